//! Secrets that are known by their own look, with no key beside them.

mod card;
mod key;
mod login;
mod url;

pub use card::names_id;
pub use url::is_token;

use super::harmless;
use crate::text::{ByteSet, Span};

pub struct Shape {
    /// What `--stats` calls the rule.
    pub name: &'static str,
    /// Text that it starts with or holds. A small letter stands for a capital too, and a `0` for any digit.
    pub cues: &'static [&'static str],
    /// Reads around a cue's offset. It may move the last argument past text that holds no other.
    pub read: fn(&str, usize, &mut usize) -> Option<Span>,
}

pub static SHAPES: [Shape; 17] = [
    Shape { name: "url_password", cues: &["://", ":\\/\\/"], read: url::password },
    Shape { name: "url_password", cues: &["@tcp(", "@unix("], read: url::dsn_password },
    Shape { name: "url_password", cues: &["oracle:"], read: url::oracle_password },
    Shape { name: "url_password", cues: &["userinfo"], read: url::userinfo },
    Shape { name: "url_token", cues: &url::PARAMETERS, read: url::parameter },
    Shape { name: "url_token", cues: &url::PATHS, read: url::path_token },
    Shape { name: "login", cues: &["mysql"], read: login::mysql },
    Shape { name: "login", cues: &["redis-cli ", "sshpass "], read: login::option },
    Shape { name: "login", cues: &["plain,", "scram_sha_"], read: login::sasl },
    Shape { name: "http_credentials", cues: &["curl "], read: login::curl },
    Shape { name: "http_credentials", cues: &["bearer ", "basic "], read: key::http_credentials },
    Shape { name: "jwt", cues: &["eyJ"], read: key::jwt },
    Shape { name: "private_key", cues: &["-BEGIN "], read: key::private_key },
    Shape { name: "key_prefix", cues: &key::CUES, read: key::prefixed },
    Shape { name: "password_hash", cues: &["$2a$", "$2b$", "$2y$", "$argon2"], read: key::password_hash },
    Shape { name: "card_number", cues: &["0000000000000", "0000 0000", "0000-0000"], read: card::number },
    Shape { name: "sql", cues: &["IDENTIFIED "], read: login::identified_by },
];

static BASE64_URL: ByteSet = ByteSet::word_and(b"-");

/// Whether a token may start at `at`. An escape before it, such as `\n` or `%20`, is no word.
fn starts_word(text: &str, at: usize) -> bool {
    let before = &text.as_bytes()[at.saturating_sub(3)..at];
    !before.last().is_some_and(u8::is_ascii_alphanumeric) || matches!(before, [.., b'\\', _] | [b'%', _, _])
}

fn login_password(text: &str, login: &str) -> Option<Span> {
    let (_, password) = login.rsplit("://").next()?.split_once(':')?;
    real_password(text, password)
}

fn real_password(text: &str, password: &str) -> Option<Span> {
    (!harmless::is_placeholder(password) && !harmless::is_stand_in(password)).then(|| Span::within(text, password))
}
