//! Secrets that are known by their own look, with no key beside them.

mod card;
mod key;
mod login;
pub mod pem;
mod url;
pub mod vendor;

pub use card::names_other_number;

use super::verdict::{self, Place};
use super::words::Sense;
use super::{command, harmless};
use crate::text::{ByteSet, Span};

pub struct Shape {
    /// What `--stats` calls the rule.
    pub name: &'static str,
    /// Text that it starts with or holds. A small letter stands for a capital too, and a `0` for any digit.
    pub cues: &'static [&'static str],
    /// Reads around a cue's offset. Unless it finds a secret, it reads only a bounded stretch.
    pub read: fn(&str, usize) -> Option<Span>,
}

pub static SHAPES: [Shape; 15] = [
    Shape { name: "url_password", cues: &["://", ":\\/\\/"], read: url::password },
    Shape { name: "url_password", cues: &["@tcp(", "@unix("], read: url::dsn_password },
    Shape { name: "url_password", cues: &["@"], read: url::bare_login },
    Shape { name: "url_password", cues: &["oracle:"], read: url::oracle_password },
    Shape { name: "url_password", cues: &["userinfo"], read: url::userinfo },
    Shape { name: "url_token", cues: url::LINKS, read: url::path_token },
    Shape { name: "login", cues: &["plain,", "scram_sha_"], read: login::sasl },
    Shape { name: "login", cues: &["AUTH"], read: command::auth },
    Shape { name: "login", cues: &["chpasswd", "password-stdin", "passwd --stdin", "sudo -S"], read: login::piped },
    Shape { name: "http_credentials", cues: &["bearer ", "basic ", "bearer%20"], read: key::http_credentials },
    Shape { name: "jwt", cues: &["eyJ"], read: key::jwt },
    Shape { name: pem::RULE, cues: &[pem::BEGIN], read: pem::private_key },
    Shape { name: "password_hash", cues: key::HASHES, read: key::password_hash },
    Shape { name: "card_number", cues: &["0000000000000", "0000 0000", "0000-0000"], read: card::number },
    Shape { name: "sql", cues: &["identified "], read: login::identified_by },
];

static BASE64_URL: ByteSet = ByteSet::word_and(b"-");

/// Whether a token may start at `at`. An escape before it, such as `\n` or `%20`, is no word.
pub fn starts_word(text: &str, at: usize) -> bool {
    let before = text.as_bytes().get(at.saturating_sub(3)..at).unwrap_or_default();
    !before.last().is_some_and(u8::is_ascii_alphanumeric) || matches!(before, [.., b'\\', _] | [b'%', _, _])
}

fn login_password(text: &str, login: &str) -> Option<Span> {
    let (_, password) = login.rsplit("://").next()?.split_once(':')?;
    real_password(text, password)
}

/// The syntax leaves no doubt that this is a password, so even a word such as `required` is one.
fn real_password(text: &str, password: &str) -> Option<Span> {
    let is_secret = verdict::is_secret(Sense::Custom, password, Place::Bare) && !harmless::is_usage(password);
    is_secret.then(|| Span::within(text, password))
}
