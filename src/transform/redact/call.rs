//! The arguments that a stack frame prints for a function that takes a secret:
//!
//! ```text
//! Shop.Accounts.get_user_by_email_and_password("ann@example.com", "…")
//! {shop_auth,check_password,[<<"ann">>,<<"…">>],[{line,7}]}
//! #0 /app/Db.php(9): PDO->__construct('mysql:host=db', 'ann', '…')
//!
//! The following arguments were given to Bcrypt.verify_pass/2:
//!
//!     # 1
//!     "…"
//! ```

use super::verdict::{self, Place};
use super::words::{Sense, words};
use super::{look, value};
use crate::text::{self, Cursor, Span, is_one_of};

pub const RULE: &str = "argument";

/// What a function's name says about its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    /// A password, perhaps after a user.
    Password,
    /// A user, and then perhaps a password.
    Login,
    Token,
}

/// The words in a function's name that make it take a password, a login or a token.
#[rustfmt::skip]
pub const NAMES: [&[&str]; 3] = [
    &["password", "passwd", "passphrase", "pass", "pwd", "pw", "checkpw", "hashpw"],
    &[
        "authenticate", "login", "logon", "signin", "sign_in", "log_in", "credential", "basicauth", "basic_auth",
        "ldap_bind", "simple_bind", "mysqli_", "pdo->", "amqp_params",
    ],
    &["token", "secret", "apikey", "api_key", "crypt", "hmac"],
];

/// Functions that start with these take a name first: `getPassword("db")`, `send_password("ann")`.
const FETCHES: &[&str] = &["get", "fetch", "read", "find", "load", "send", "forgot", "reset", "request"];

/// Last words of functions that take a password and do not end in the word.
const ACTIONS: &[&str] = &["salt", "hash", "verify", "valid", "check", "match", "matches", "changeset", "strength"];

/// A call's arguments are read in this much text.
const REACH: usize = 1024;

/// The secrets given to the function whose name has one of [`NAMES`] at `at`.
pub fn secrets(text: &str, at: usize) -> Vec<Span> {
    let before = text::ending(text::tail(text::head(text, at), 64), text::is_word);
    let mut cursor = Cursor::at(text::head(text, at + 96), at);
    cursor.span_while(text::is_word);
    if cursor.eat_str("->__construct") || cursor.one_of(b"?!").is_some() {
        cursor.span_while(text::is_word);
    }
    let name = cursor.since(at - before.len());
    let opener = text::head(text, at - before.len());
    let opener = opener.strip_suffix(':').unwrap_or(opener);
    // A message or a record on the BEAM, `{:login, "ann", "…"}`, is a call in all but name.
    let is_tag = opener.ends_with('{') && cursor.peek() == b',';
    let near = text::head(text, at + REACH);
    let arguments = if is_tag {
        text::split_items(&mut Cursor::at(near, opener.len() - 1)).split_off(1)
    } else {
        arguments(Cursor::at(near, cursor.position()), name)
    };
    let string = |item: &Span| value::string(&mut Cursor::at(text::head(text, item.end()), item.start()));
    let strings: Vec<_> = arguments.iter().map(|item| string(item).map(|inside| inside.of(text))).collect();
    let Some(takes) = Some(name).filter(|_| strings.iter().any(Option::is_some)).and_then(takes) else {
        return Vec::new();
    };
    let call = Call { name, takes, is_tag, strings: &strings };
    let secrets =
        strings.iter().enumerate().filter_map(|(index, string)| string.filter(|string| call.hides(index, string)));
    secrets.map(|string| Span::within(text, string)).collect()
}

struct Call<'a> {
    name: &'a str,
    takes: Takes,
    is_tag: bool,
    /// For each argument, its text if it is a string.
    strings: &'a [Option<&'a str>],
}

impl Call<'_> {
    /// Whether the argument at `index`, which is `string`, is a secret.
    fn hides(&self, index: usize, string: &str) -> bool {
        let Self { name, takes, is_tag, strings } = *self;
        let next = strings.get(index + 1).copied().flatten();
        // What comes before another string is a user, unless that one is the password's hash.
        let is_user = index == 0
            && (is_tag || text::starts_with_any(name, FETCHES) || next.is_some_and(|next| !next.starts_with('$')));
        let ends_login = index > 0 && strings[index - 1].is_some() && next.is_none();
        let is_setter =
            matches!(name, "Secret" | "ApiKey" | "SecretStr") || text::starts_with_any(name, &["set", "with"]);
        let (sense, place) = match takes {
            Takes::Password if !is_user => (Sense::Password, Place::Quoted),
            Takes::Login if ends_login => (Sense::Password, Place::Said),
            Takes::Token if is_setter && strings.len() == 1 => (Sense::Secret, Place::Quoted),
            Takes::Token if !is_tag => (Sense::Key, Place::Quoted),
            _ => (Sense::Faint, Place::Quoted),
        };
        !look::is_email(string) && verdict::is_secret(sense, string, place)
    }
}

fn takes(name: &str) -> Option<Takes> {
    let [password, login, token] = NAMES;
    let small = name.to_ascii_lowercase();
    let last = words(name).filter(|word| !is_one_of(word, ACTIONS)).last().unwrap_or_default();
    if is_one_of(last, password) && !name.eq_ignore_ascii_case("pass") {
        Some(Takes::Password)
    } else if login.iter().any(|word| small.contains(word)) || words(name).any(|word| is_one_of(word, password)) {
        Some(Takes::Login)
    } else {
        token.iter().any(|word| small.contains(word)).then_some(Takes::Token)
    }
}

/// The arguments that follow a function's name.
fn arguments(mut cursor: Cursor<'_>, name: &str) -> Vec<Span> {
    let before = text::head(cursor.text(), cursor.position() - name.len());
    if cursor.peek() == b'/' && text::last_line(text::tail(before, 160)).contains("arguments were given to ") {
        return numbered(cursor);
    }
    // Erlang's `{module,function,[…]}`, and Elixir's `{Module, :function, […]}`.
    if before.trim_end_matches([':', ' ', '\n']).ends_with(',') && cursor.eat(b',') {
        cursor.whitespace();
        return if cursor.peek() == b'[' { text::split_items(&mut cursor) } else { Vec::new() };
    }
    if cursor.peek() == b'(' { text::split_items(&mut cursor) } else { Vec::new() }
}

/// The line below each `# 1`, `# 2`.
fn numbered(cursor: Cursor<'_>) -> Vec<Span> {
    let lines = || text::lines(cursor.rest()).skip(1).take_while(|line| line.is_empty() || text::is_indented(line));
    let is_number = |line: &str| line.trim_ascii().strip_prefix("# ").is_some_and(text::is_number);
    let pairs = lines().zip(lines().skip(1)).filter(|(line, _)| is_number(line));
    pairs.map(|(_, argument)| Span::within(cursor.text(), argument.trim_ascii())).collect()
}
