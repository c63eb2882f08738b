//! Source code, which names a secret and does not hold it. Tracebacks and compilers print it:
//!
//! ```text
//!   File "/app/auth.py", line 41, in login
//!     connect(user=user, password=password)
//! 27 |     let secret: SecretString = load(path)?;
//! ```

use super::words::mentions_secret;
use super::{harmless, look};
use crate::text::{self, Cursor, is_one_of};

/// Words that start a statement.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "let", "const", "var", "val", "def", "defp", "fn", "func", "function", "pub", "return", "if", "elif", "assert", "await",
    "private", "public", "final", "raise", "throw",
];

/// What code reads a secret from.
#[rustfmt::skip]
const OWNERS: &[&str] = &[
    "self", "this", "req", "request", "params", "config", "conf", "cfg", "settings", "os", "process", "env", "ctx", "args",
    "opts", "options", "var", "data", "body", "form", "user",
];

/// What a dump puts around a value that it shows.
const WRAPPERS: &[&str] = &["map", "array", "bytearray", "bytes", "list", "set", "string", "dict", "some", "just"];

/// Whether the value at `at` is source code. A parser quotes a file of settings in the same ways as a compiler
/// does, so a word that mixes letters and digits is taken for a value on any line.
pub fn is_source(text: &str, at: usize) -> bool {
    let mut value = Cursor::new(text::head(Cursor::at(text, at).rest(), 64));
    let word = value.take_while(|byte| text::is_word(byte) || b"-!#$%^*+@".contains(&byte));
    let is_value = look::is_mixed(word) && word.contains(char::is_numeric) && !b"(.[<".contains(&value.peek());
    !is_value && is_source_line(text, at)
}

fn is_source_line(text: &str, at: usize) -> bool {
    let before = text::tail(text::head(text, at), 400);
    let line = text::last_line(before);
    let above = text::last_line(text::head(before, (before.len() - line.len()).saturating_sub(1)));
    let below = text::split_line(text::split_line(text::head(Cursor::at(text, at).rest(), 400)).1).0;

    let mut cursor = Cursor::new(line.trim_ascii_start().trim_start_matches(['>', ' ']));
    let has_gutter = !cursor.digits().is_empty() && (cursor.eat_str(" |") || cursor.eat_str(" │"));
    let starts_statement = text::is_indented(line) && KEYWORDS.contains(&cursor.until(b' '));
    let is_underlined = below.contains('^') && below.bytes().all(|byte| b" \t|^~".contains(&byte));
    let follows_frame =
        above.trim_ascii_start().starts_with("File \"") && text::indentation(line) > text::indentation(above);
    has_gutter || starts_statement || is_underlined || follows_frame
}

/// Whether a value is an expression that only fetches one: `get_token(user)`, `request.form["password"]`, `b.token`.
pub fn is_expression(code: &str) -> bool {
    // A statement's `md5(?)` and `crypt($1, gen_salt('bf'))`.
    let first_argument = code.split_once('(').and_then(|(_, inside)| inside.split([',', ')']).next());
    if first_argument.is_some_and(|first| first.starts_with(['$', '?', '@']) && harmless::is_parameter(first)) {
        return true;
    }
    let mut cursor = Cursor::new(code.trim_start_matches(['$', '@', '&', '*']));
    let name = cursor.take_while(|byte| byte.is_ascii_alphabetic() || b"_.:->?!".contains(&byte));
    let (owner, _) = name.split_once(['.', '-', ':']).unwrap_or((name, ""));
    let member = text::ending(name.trim_end_matches(['?', '!']), text::is_word);
    let is_member = name.contains('.') || name.contains("->") || name.contains("::");
    if cursor.is_done() {
        let is_type = member.starts_with(char::is_uppercase) && text::starts_with_any(member, &["Secret", "Secure"]);
        let is_field = is_member
            && !member.is_empty()
            && (is_one_of(owner, OWNERS) || (mentions_secret(member) && !name.ends_with('!')));
        return is_field
            || (is_type && member.len() > "Secret".len() && harmless::is_word(member) && member.contains("Str"));
    }
    let is_function = member.starts_with(char::is_lowercase) && (is_member || !is_one_of(member, WRAPPERS));
    let is_lookup = matches!(name, "ENV" | "_ENV" | "_POST" | "_GET" | "_SERVER" | "Optional" | "Option" | "VALUES")
        || (is_member && member.starts_with("Get"));
    let is_argument = |token: &str| {
        let token = token.trim_start_matches('$').trim_end_matches('-');
        let is_name = harmless::is_word(token) || harmless::is_name(token) || harmless::is_parameter(token);
        (is_name || !look::is_mixed(token)) && !look::is_random(token)
    };
    // `md5('sesame')` holds what it is given, and `getenv('TOKEN')` does not.
    let takes_literal = cursor.peek() == b'(' && matches!(cursor.peek_at(1), b'\'' | b'"');
    let fetches =
        is_member || text::starts_with_any(member, &["get", "env", "read", "load", "fetch", "input", "config"]);
    let is_wrapped = name == "Optional" && !look::tokens(cursor.rest()).all(harmless::is_remark);
    matches!(cursor.peek(), b'(' | b'[')
        && cursor.rest().contains([')', ']'])
        && (is_function || is_lookup)
        && (fetches || !takes_literal)
        && !is_wrapped
        && look::tokens(cursor.rest()).all(is_argument)
}

/// Whether an expression starts here with a keyword: `await vault.read(…)`, `new Token(…)`.
pub fn starts_expression(mut cursor: Cursor<'_>) -> bool {
    let word = cursor.take_while(|byte| byte.is_ascii_lowercase());
    matches!(word, "await" | "new" | "yield" | "lambda") && cursor.peek() == b' '
}
