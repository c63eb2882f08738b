//! Keys and tokens that show what they are.

use super::super::harmless;
use super::{BASE64_URL, starts_word};
use crate::text::{self, ByteSet, Cursor, Span};

#[rustfmt::skip]
pub const CUES: [&str; 18] = [
    "AKIA", "ASIA", "ghp_", "gho_", "ghu_", "ghs_", "ghr_", "github_pat_", "xox", "xapp-", "k_live_", "k_test_", "whsec_",
    "glpat-", "AIza", "hooks.slack", "sk-proj-", "sk-ant-",
];

/// Each well-known prefix, and the fewest characters that follow it.
#[rustfmt::skip]
const PREFIXES: [(&str, usize); 25] = [
    ("AKIA", 16), ("ASIA", 16), ("ghp_", 20), ("gho_", 20), ("ghu_", 20), ("ghs_", 20), ("ghr_", 20), ("github_pat_", 20),
    ("xoxb-", 10), ("xoxp-", 10), ("xoxa-", 10), ("xoxr-", 10), ("xoxs-", 10), ("xoxe-", 10), ("xoxc-", 10), ("xapp-", 10),
    ("sk_live_", 10), ("sk_test_", 10), ("rk_live_", 10), ("rk_test_", 10), ("whsec_", 16), ("glpat-", 20), ("AIza", 35),
    ("sk-proj-", 20), ("sk-ant-", 20),
];

static CREDENTIAL: ByteSet = ByteSet::word_and(b"-.~+/=|:%");

/// `Bearer …`, `Basic …`
pub fn http_credentials(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    let is_basic = cursor.until(b' ').len() == "basic".len();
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
    (is_random && starts_word(text, at) && !harmless::is_placeholder(credential))
        .then(|| Span::within(text, credential))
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

pub fn jwt(text: &str, at: usize, from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    (cursor.sees("eyJ") && starts_word(text, at)).then_some(())?;
    let header = cursor.span_while(|byte| BASE64_URL.has(byte));
    *from = cursor.position();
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

/// All of a PEM block, its first and last lines too.
pub fn private_key(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    // The cue starts with the last of the five hyphens.
    let at = at + 1;
    let start = at.checked_sub(5).filter(|_| text::head(text, at).ends_with("-----"))?;
    let (label, _) = text::head(text.get(at..)?, 64).split_once("-----")?;
    label.contains("PRIVATE KEY").then_some(())?;
    let mut cursor = Cursor::at(text, at + label.len());
    match cursor.rest().find("-----END ") {
        Some(end) => {
            cursor.skip(end + "-----END ".len());
            cursor.span_while(|byte| byte.is_ascii_uppercase() || byte == b' ');
            cursor.span_while(|byte| byte == b'-');
        }
        None => drop(cursor.until(b'"')),
    }
    Some(cursor.span_from(start))
}

pub fn prefixed(text: &str, at: usize, from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    if cursor.eat_str("hooks.slack.com/services/") {
        return Some(cursor.span_while(|byte| text::is_word(byte) || byte == b'/')).filter(|path| path.len() >= 20);
    }
    let start = at.checked_sub(usize::from(cursor.sees("k_"))).filter(|&start| starts_word(text, start))?;
    let mut cursor = Cursor::at(text, start);
    let (prefix, fewest) = PREFIXES.iter().find(|(prefix, _)| cursor.eat_str(prefix))?;
    let is_aws = *fewest == 16 && prefix.starts_with('A');
    let rest = cursor.take_while(|byte| if is_aws { byte.is_ascii_alphanumeric() } else { BASE64_URL.has(byte) });
    *from = cursor.position().max(*from);
    let fits = if is_aws {
        rest.len() == 16 && !rest.bytes().any(|byte| byte.is_ascii_lowercase())
    } else {
        rest.len() >= *fewest
    };
    fits.then(|| cursor.span_from(start))
}

/// A hash of bcrypt or Argon2: `$2b$12$…`.
pub fn password_hash(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    loop {
        cursor.span_while(|byte| byte.is_ascii_alphanumeric() || b"$./+=".contains(&byte));
        // Argon2's costs: `m=65536,t=3,p=4`.
        if !(cursor.peek_at(2) == b'=' && cursor.eat(b',')) {
            break;
        }
    }
    Some(cursor.span_from(at)).filter(|hash| hash.len() >= 50)
}
