//! The shapes of the names in prefixes. Each reader takes one name at the cursor.

use crate::severity::Severity;
use crate::text::{self, Cursor};

pub type Reader = for<'a> fn(&mut Cursor<'a>) -> Option<&'a str>;

/// A letter or a digit, and then more of them, `_` and `extra`.
fn word<'a>(cursor: &mut Cursor<'a>, extra: &[u8]) -> Option<&'a str> {
    cursor.peek().is_ascii_alphanumeric().then_some(())?;
    Some(cursor.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || extra.contains(&byte)))
}

/// Anything up to a space.
pub fn token<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    Some(cursor.token().of(cursor.text())).filter(|token| !token.is_empty())
}

/// Anything up to a tab.
pub fn column<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    Some(cursor.until(b'\t')).filter(|column| !column.is_empty() && !text::is_indented(column))
}

pub fn stream<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    ["stdout", "stderr"].into_iter().find(|name| cursor.eat_str(name))
}

/// `shop_web-1`, `web.1`
pub fn container<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    word(cursor, b"-.")
}

/// `app/web.1`, `2001:db8::17`
pub fn path<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    word(cursor, b"-./:@").filter(|path| !path.ends_with(':'))
}

/// `shop-7d4b9/web`
pub fn pod_and_container<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    word(cursor, b"-./").filter(|name| name.contains('/'))
}

/// The name of a namespace, a pod or a container, which Kubernetes keeps in lower case.
pub fn kubernetes<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    container(cursor).filter(|name| !name.bytes().any(|byte| byte.is_ascii_uppercase() || byte == b'_'))
}

/// `web.1`, `router`
pub fn dyno<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.peek().is_ascii_alphabetic().then(|| cursor.until(b']'))
}

/// A line about an application is no part of what the application printed, so its writer is
/// named. The application itself goes without a name.
pub fn heroku_writer<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    if cursor.eat_str("app") { Some("") } else { cursor.eat_str("heroku").then_some("heroku") }
}

/// As [`heroku_writer`].
pub fn fly_writer<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    if cursor.eat_str("app") {
        Some("")
    } else {
        ["proxy", "runner", "health"].into_iter().find(|name| cursor.eat_str(name))
    }
}

pub fn fly_machine<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    Some(cursor.take_while(|byte| byte.is_ascii_hexdigit()))
}

pub fn fly_region<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    Some(cursor.take_while(|byte| byte.is_ascii_lowercase())).filter(|region| region.len() == 3)
}

/// `0|api`, or the daemon's own `PM2`.
pub fn pm2_process<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let start = cursor.position();
    if !cursor.eat_str("PM2") {
        cursor.number().filter(|&id| id < 1000 && cursor.eat(b'|') && !cursor.peek().is_ascii_digit())?;
        (!cursor.word_with(b"-.:@/").is_empty()).then_some(())?;
    }
    Some(cursor.since(start))
}

/// Whether a name ends in a replica's number, as `web-1`, `web_1` and `web.1` do.
pub fn is_numbered(name: &str) -> bool {
    let is_replica =
        |(service, replica): (&str, &str)| text::is_number(replica) && service.contains(char::is_alphabetic);
    name.rsplit_once(['-', '_', '.']).is_some_and(is_replica)
}

/// Whether a name ends as a deployment's pods do, in a hash and five random characters.
pub fn is_generated_pod(name: &str) -> bool {
    let is_random = |part: &str| !part.contains(['a', 'e', 'i', 'o', 'u']) || part.contains(char::is_numeric);
    let parts: Vec<_> = name.rsplitn(3, '-').collect();
    matches!(parts[..], [last, hash, _] if last.len() == 5 && (8..=10).contains(&hash.len()) && is_random(last) && is_random(hash))
}

/// Whether a name is a level or holds one, which makes it a part of a program's own header:
/// `info`, `E`, `E/Tag`, `production.ERROR`, `core:error`.
pub fn holds_level(name: &str) -> bool {
    let is_level = |word: &str| Severity::from_word(word).is_some();
    let is_capitals = |word: &&str| word.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_letter =
        matches!(name.as_bytes(), [letter] | [letter, b'/', ..] if Severity::from_letter(*letter).is_some());
    is_letter
        || name.rsplit([':', '.']).next().is_some_and(is_level)
        || name.split(|character: char| !character.is_ascii_alphabetic()).filter(is_capitals).any(is_level)
}
