//! Keys and tokens that show what they are.

use super::super::{harmless, look};
use super::{BASE64_URL, starts_word};
use crate::text::{self, ByteSet, Cursor, Span};

/// What a password's hash starts with: bcrypt, Argon2, scrypt, yescrypt, SHA-crypt, PBKDF2, LDAP's and PostgreSQL's.
#[rustfmt::skip]
pub const HASHES: &[&str] = &[
    "$2a$", "$2b$", "$2y$", "$argon2", "$scrypt$", "$y$", "$5$", "$6$", "$apr1$", "$pbkdf2", "pbkdf2_sha", "{SSHA",
    "SCRAM-SHA-256$",
];

static CREDENTIAL: ByteSet = ByteSet::word_and(b"-.~+/=|:%");

/// `Bearer …`, `Basic …`
pub fn http_credentials(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    let is_basic = cursor.span_while(|byte| byte.is_ascii_alphabetic()).len() == "basic".len();
    cursor.eat_str("%20");
    cursor.spaces();
    let credential = cursor.take_while(|byte| CREDENTIAL.has(byte)).trim_end_matches(['.', ':']);
    let count = |wanted: fn(&u8) -> bool| credential.bytes().skip(1).filter(wanted).count();
    let (digits, capitals, small) =
        (count(u8::is_ascii_digit), count(u8::is_ascii_uppercase), count(u8::is_ascii_lowercase));
    let is_random = if is_basic {
        is_base64_login(credential)
    } else {
        // `Bearer authentication`, `Bearer realm=…`
        let is_parameter = credential.trim_end_matches('=').contains('=')
            || cursor.peek() == b'"' && credential.ends_with('=') && credential.len() < 12;
        credential.len() >= 8 && !is_parameter && (digits > 0 || (capitals > 1 && small > 0) || credential.len() >= 24)
    };
    let is_harmless = [harmless::is_placeholder, harmless::is_method, harmless::is_failure, harmless::is_path];
    let is_harmless = !look::is_random(credential) && is_harmless.iter().any(|holds| holds(credential));
    (is_random && starts_word(text, at) && !is_harmless).then(|| Span::within(text, credential))
}

/// Whether `encoded` is Base64 for text with a colon in it.
fn is_base64_login(encoded: &str) -> bool {
    const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut bits, mut count, mut has_colon) = (0_usize, 0, false);
    for letter in encoded.trim_end_matches('=').bytes().take(256) {
        let Some(value) = ALPHABET.iter().position(|&known| known == letter) else { return false };
        (bits, count) = ((bits << 6 | value) & 0xffff, count + 6);
        if count >= 8 {
            count -= 8;
            match (bits >> count) as u8 {
                b':' => has_colon = true,
                ..0x20 => return false,
                0x80.. if !has_colon => return false,
                _ => {}
            }
        }
    }
    has_colon && encoded.len() >= 4
}

pub fn jwt(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    // One that starts inside another's first part has been read with that.
    let run = text::ending(text::tail(text::head(text, at), 256), |byte| BASE64_URL.has(byte));
    (cursor.sees("eyJ") && starts_word(text, at) && !run.contains("eyJ")).then_some(())?;
    text::head(cursor.rest(), 8192).contains('.').then_some(())?;
    let header = cursor.span_while(|byte| BASE64_URL.has(byte));
    let mut parts = 1;
    while cursor.peek() == b'.'
        && (BASE64_URL.has(cursor.peek_at(1)) || cursor.peek_at(1) == b'.' || parts == 2)
        && parts < 5
    {
        cursor.skip(1);
        cursor.span_while(|byte| BASE64_URL.has(byte));
        parts += 1;
    }
    // One that was cut off has only its second part's start to show for it.
    (header.len() >= 10 && (parts >= 3 || header.after(text).starts_with(".eyJ"))).then(|| cursor.span_from(at))
}

pub fn password_hash(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text::head(text, at + 256), at);
    loop {
        cursor.span_while(|byte| byte.is_ascii_alphanumeric() || b"$./+=_-{".contains(&byte));
        // Argon2's costs, `m=65536,t=3,p=4`, SCRAM's colons and the end of LDAP's label.
        let goes_on = (cursor.peek_at(2) == b'=' && cursor.eat(b','))
            || (cursor.since(at).starts_with(['S', '{'])
                && text::is_word(cursor.peek_at(1))
                && cursor.one_of(b":}").is_some());
        if !goes_on {
            break;
        }
    }
    Some(cursor.span_from(at)).filter(|hash| hash.len() >= 36 && look::is_random(hash.of(text)))
}
