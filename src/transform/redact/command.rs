//! Passwords on the command lines of programs whose options do not say so, as a shell or a list prints them:
//!
//! ```text
//! docker login -u builder -p … registry.example.com
//! ["smbclient", "//files/scans", "-U", "scanner%…"]
//! ```
//!
//! An option such as `--password` is a key, whatever the program.

use Takes::{After, Attached, Login, Next, Operand};

use super::value::{self, Reach};
use super::verdict::{self, Place};
use super::words::Sense;
use super::{harmless, look};
use crate::text::{self, Cursor, Span};

pub const RULE: &str = "login";

/// How a program is given a password.
#[derive(Clone, Copy)]
enum Takes {
    /// After one of these options, with or without a space.
    Next(&'static [&'static str]),
    /// Joined to the option. With a space, the program asks for it.
    Attached(&'static str),
    /// As a user's name, this mark and the password, after one of these options.
    Login(&'static [&'static str], char),
    /// In any argument, after this.
    After(&'static str),
    /// As the argument at this place after the command, from 0, among those that are no options.
    Operand(usize),
}

pub struct Program {
    pub names: &'static [&'static str],
    /// One of these has to come first, if there are any.
    commands: &'static [&'static str],
    takes: Takes,
}

const fn program(names: &'static [&'static str], commands: &'static [&'static str], takes: Takes) -> Program {
    Program { names, commands, takes }
}

#[rustfmt::skip]
pub static PROGRAMS: &[Program] = &[
    program(&[
        "mysql", "mysqldump", "mysqladmin", "mysqlimport", "mysqlcheck", "mysqlpump", "mysqlshow", "mysqlbinlog", "mysqlsh",
        "mariadb", "mariadb-dump", "mariadb-admin", "7z", "7za", "7zz", "rar", "unrar",
    ], &[], Attached("-p")),
    program(&[
        "mongo", "mongosh", "mongodump", "mongorestore", "mongoexport", "mongoimport", "mongostat", "sshpass", "cqlsh",
        "cypher-shell", "rabbitmqadmin", "couchbase-cli", "beeline", "useradd", "usermod", "xfreerdp", "rdesktop",
    ], &[], Next(&["-p"])),
    program(&["docker", "podman", "buildah", "skopeo", "nerdctl", "helm", "oras", "crane", "az", "oc", "cf", "fly"], &["login", "auth"], Next(&["-p"])),
    program(&["redis-cli", "valkey-cli", "keydb-cli", "redis-benchmark"], &[], Next(&["-a"])),
    program(&["ldapsearch", "ldapadd", "ldapmodify", "ldapdelete", "ldapwhoami", "ldapcompare", "ldappasswd"], &[], Next(&["-w"])),
    program(&["ldappasswd", "slappasswd"], &[], Next(&["-s"])),
    program(&["sqlcmd", "bcp", "osql", "isql", "tsql", "zip", "unzip", "ipmitool", "mosquitto_pub", "mosquitto_sub"], &[], Next(&["-P"])),
    program(&["ssh-keygen"], &[], Next(&["-N", "-P"])),
    program(&["snmpwalk", "snmpget", "snmpset", "snmpbulkwalk"], &[], Next(&["-c", "-A", "-X"])),
    program(&["security"], &["unlock-keychain", "create-keychain", "import"], Next(&["-p", "-P"])),
    program(&["security"], &["add-generic-password", "add-internet-password"], Next(&["-w"])),
    program(&["signtool"], &["sign"], Next(&["/p"])),
    program(&["nuget"], &["push"], Next(&["-k"])),
    program(&["twine"], &["upload"], Next(&["-p"])),
    program(&["openssl"], &[], Next(&["-k", "-K", "-hmac"])),
    program(&["openssl"], &[], After("pass:")),
    program(&["openssl"], &["passwd"], Operand(0)),
    program(&["curl"], &[], Login(&["-u", "--user", "-U", "--proxy-user"], ':')),
    program(&["curl"], &[], Next(&["-b"])),
    program(&["http", "https", "xh"], &[], Login(&["-a", "--auth"], ':')),
    program(&["etcdctl"], &[], Login(&["--user", "-u"], ':')),
    program(&["skopeo", "podman", "buildah"], &[], Login(&["--creds", "--src-creds", "--dest-creds"], ':')),
    program(&["ab"], &[], Login(&["-A"], ':')),
    program(&["lftp"], &[], Login(&["-u"], ',')),
    program(&["smbclient", "rpcclient", "smbget", "net", "winexe"], &[], Login(&["-U", "--user"], '%')),
    program(&["sqlplus", "expdp", "impdp", "sqlldr", "rman"], &[], Login(&[], '/')),
    program(&["rabbitmqctl"], &["add_user", "change_password", "authenticate_user"], Operand(1)),
    program(&["htpasswd"], &["-b", "-bc", "-cb", "-bB", "-Bb", "-bBc", "-Bbc", "-cbB"], Operand(2)),
    program(&["htpasswd"], &["-nb", "-bn", "-nbB", "-Bbn", "-nBb", "-bnB"], Operand(1)),
    program(&["mosquitto_passwd"], &["-b"], Operand(2)),
    program(&["mysqladmin"], &["password"], Operand(0)),
    program(&["vault"], &["login", "unseal"], Operand(0)),
    program(&["mc"], &["set"], Operand(3)),
    program(&["net"], &["user"], Operand(1)),
    program(&["ConvertTo-SecureString"], &[], Operand(0)),
    program(&["ansible-vault"], &["encrypt_string"], Operand(0)),
    program(&["consul", "nomad", "serf"], &["agent"], Next(&["-encrypt"])),
    program(&["wpa_passphrase"], &[], Operand(1)),
    program(&["gh"], &["secret"], Next(&["--body", "-b"])),
    program(&["aws"], &["create-secret", "put-secret-value", "put-parameter"], Next(&["--value"])),
];

/// Programs that another one runs. The options after them are their own: the `-p` of `ssh` is a port.
const INNER: &[&str] = &["&&", "||", "|", ";", "ssh", "scp", "sftp", "rsync"];

/// A command's options are looked for in this much text.
const REACH: usize = 1024;

impl Program {
    /// The passwords of the command whose program's name starts at `at`.
    pub fn secrets(&self, text: &str, at: usize) -> Vec<Span> {
        let mut cursor = Cursor::at(text::head(text, at + REACH), at);
        let starts_name = super::shape::starts_word(text, at) && !matches!(cursor.previous(), b'-' | b'_' | b'.');
        let name = cursor.word_with(b"-").of(text);
        cursor.eat_str(".exe");
        if !starts_name || !self.names.contains(&name) || !b" \"',\\".contains(&cursor.peek()) {
            return Vec::new();
        }
        let all: Vec<_> = arguments(cursor).take_while(|word| !INNER.contains(word) && *word != name).collect();
        // `mysql is ready` is a sentence.
        if all.first().is_some_and(|word| word.len() > 1 && harmless::is_small_word(word)) {
            return Vec::new();
        }
        let command = all.iter().position(|word| self.commands.contains(word));
        let Some(own) = command.map(|place| &all[place + 1..]).or(self.commands.is_empty().then_some(&all)) else {
            return Vec::new();
        };
        let is_secret = |password: &&str| verdict::is_secret(Sense::Password, password, Place::Argument);
        let whole = |password: &str| match Span::within(text, password) {
            cut if cut.end() == cursor.text().len() => {
                cut.through(value::read(&mut Cursor::at(text, cut.start()), Reach::Word).span())
            }
            password => password,
        };
        self.takes.passwords(own).into_iter().filter(is_secret).map(whole).collect()
    }
}

impl Takes {
    fn passwords<'a>(self, arguments: &[&'a str]) -> Vec<&'a str> {
        let words = || arguments.iter().copied();
        let values = |options: &'static [&'static str]| {
            words().enumerate().filter_map(move |(place, word)| {
                let rest = options.iter().find_map(|option| {
                    word.strip_prefix(option)
                        .filter(|rest| option.len() == 2 || rest.is_empty() || rest.starts_with('='))
                })?;
                // `-port` is another option, and `-psesame1` is not.
                let is_joined = rest.starts_with('=') || look::is_mixed(rest) || rest.contains([':', '%']);
                if rest.is_empty() {
                    arguments.get(place + 1).copied().filter(|next| !next.starts_with('-'))
                } else {
                    is_joined.then(|| unquoted(rest.trim_start_matches('=')))
                }
            })
        };
        match self {
            Next(options) => values(options).collect(),
            Attached(option) => words().filter_map(|word| word.strip_prefix(option)).map(unquoted).collect(),
            Login([], mark) => {
                let logins = words()
                    .take(3)
                    .filter_map(|word| word.split_once(mark))
                    .filter(|(user, _)| text::is_word(user.bytes().next().unwrap_or(0)));
                logins.take(1).map(|(_, rest)| rest.rsplit_once('@').map_or(rest, |(password, _)| password)).collect()
            }
            Login(options, mark) => values(options).filter_map(|login| Some(login.split_once(mark)?.1)).collect(),
            After(start) => words().filter_map(|word| word.strip_prefix(start)).collect(),
            Operand(place) => {
                let operands =
                    words().filter(|word| !word.starts_with(['-', '/']) || place == 2 && word.starts_with('/'));
                // Such words are in sentences too: `vault login failed`.
                let operands = operands.take_while(|word| !harmless::is_small_word(word) && !harmless::is_remark(word));
                operands
                    .skip(place)
                    .take(1)
                    .filter(|word| !word.contains('=') && (place > 0 || look::is_mixed(word)))
                    .collect()
            }
        }
    }
}

fn unquoted(word: &str) -> &str {
    word.trim_matches(['"', '\'', '\\'])
}

/// The words after a program's name, without the quotes, commas and brackets of a list.
fn arguments(mut cursor: Cursor<'_>) -> impl Iterator<Item = &str> {
    // The rest of the name's own quotes.
    cursor.span_while(|byte| b"\\\"'".contains(&byte));
    let is_list = cursor.peek() == b',';
    let mut is_over = false;
    std::iter::from_fn(move || {
        (!is_over).then_some(())?;
        loop {
            cursor.span_while(|byte| text::is_space(byte) || is_list && b",\n[".contains(&byte));
            if !(cursor.eat_str("\\\n") || cursor.eat_str("args: [") || cursor.eat_str("args=[")) {
                break;
            }
        }
        if let Some(inside) = cursor.attempt(value::string) {
            is_over = matches!(cursor.peek(), b']' | b')');
            return Some(inside.of(cursor.text()));
        }
        let start = cursor.position();
        while cursor.peek() > b' ' {
            // `-p'two words'`
            if cursor.since(start).len() == 2 && cursor.attempt(value::string).is_some() {
                break;
            }
            cursor.skip(1);
        }
        let word = cursor.since(start);
        let word = if is_list { word.trim_end_matches(',') } else { word };
        let bare = word.trim_end_matches([']', ')', '"', '\'', '\\', ';', ',']);
        is_over = word[bare.len()..].contains([']', ')', ';']) && !bare.contains(['(', '[']);
        Some(if is_over || !bare.contains(['(', '[']) { bare } else { word }).filter(|word| !word.is_empty())
    })
}

/// Redis's `AUTH` as a client sends it, in any wrapping, and SMTP's `AUTH PLAIN …`:
///
/// ```text
/// ["AUTH", "ann", "…"]   *2\r\n$4\r\nAUTH\r\n$7\r\n…\r\n   [<<"AUTH">>,<<"\r\n">>],[<<"$7">>,<<"\r\n">>,<<"…">>
/// ```
pub fn auth(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text::head(text, at + 512), at + "AUTH".len());
    let is_wrapped = matches!(cursor.peek(), b'"' | b'\'' | b'\\') && cursor.peek_at(1) != b':';
    (super::shape::starts_word(text, at) && !text::head(text, at).ends_with('_')).then_some(())?;
    (is_wrapped || cursor.peek() == b' ').then_some(())?;
    let is_counted = text::head(cursor.rest(), 48).contains("\\r\\n");
    let words = std::iter::from_fn(|| {
        while cursor.eat_str("\\r")
            || cursor.eat_str("\\n")
            || cursor.one_of(b" \\\"',<>[").is_some()
            || (is_counted && cursor.one_of(b"]\n").is_some())
        {}
        Some(cursor.span_until(b" \\\"',]\n").of(text)).filter(|word| !word.is_empty())
    });
    let is_length = |word: &&str| {
        word.strip_prefix('$').unwrap_or(word).bytes().all(|byte| byte.is_ascii_digit()) && word.len() <= 4
    };
    let words: Vec<_> = words.filter(|word| !is_length(word)).take(2).collect();
    let sense = if is_wrapped { Sense::Password } else { Sense::Faint };
    let secrets = words.into_iter().filter(|word| verdict::is_secret(sense, word, Place::Said));
    secrets.max_by_key(|word| look::is_random(word)).map(|word| Span::within(text, word))
}
