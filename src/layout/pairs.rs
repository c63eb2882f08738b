//! `key=value` in a header.

use super::header::{Part, Role};
use crate::text::{Cursor, Span};

/// What Elixir's Logger and its usual libraries put in metadata. They show where a run of pairs
/// ends, though a value may hold spaces and a message may start with a pair.
const LOGGER_KEYS: [&str; 12] = [
    "pid",
    "line",
    "file",
    "mfa",
    "module",
    "function",
    "application",
    "domain",
    "request_id",
    "trace_id",
    "span_id",
    "registered_name",
];

/// Reads `key=`, and moves only if it is there.
pub fn key_ahead(cursor: &mut Cursor<'_>) -> Option<Span> {
    cursor.attempt(|cursor| {
        matches!(cursor.peek(), b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'@').then_some(())?;
        let key = cursor.word_with(b".-@?");
        (cursor.eat(b'=') && !matches!(cursor.peek(), b'=' | b'>')).then_some(key)
    })
}

/// Reads a pair whose value is quoted or runs to the next space.
pub fn pair(cursor: &mut Cursor<'_>) -> Option<Part> {
    let key = key_ahead(cursor)?;
    Some(value(cursor, key))
}

fn value(cursor: &mut Cursor<'_>, key: Span) -> Part {
    if cursor.peek() == b'"'
        && let Some(value) = cursor.attempt(Cursor::quoted)
    {
        return Part { role: Role::QuotedPair(key), value };
    }
    let start = cursor.position();
    // The credential after a scheme must not be left in the message without its key.
    if matches!(cursor.span_until(b" ").bytes(cursor.text()), b"Bearer" | b"Basic" | b"bearer" | b"basic" | b"Token")
        && key.of(cursor.text()).ends_with("ization")
        && cursor.eat(b' ')
    {
        cursor.until(b' ');
    }
    Part { role: Role::Pair(key), value: cursor.span_from(start) }
}

/// The pair without a comma that parts it from the next.
pub fn without_comma(part: Part, line: &str) -> Part {
    let has_comma = matches!(part.role, Role::Pair(_)) && part.value.of(line).ends_with(',');
    Part { value: Span::new(part.value.start(), part.value.end() - usize::from(has_comma)), ..part }
}

/// Reads the pairs that stand between a level and a message, if there are any, and the space after them. True if
/// they are surely metadata.
pub fn run(cursor: &mut Cursor<'_>, parts: &mut Vec<Part>) -> Option<bool> {
    let line = cursor.text();
    let mut certain = (*cursor, parts.len());
    let start = parts.len();
    while let Some(mut part) =
        cursor.attempt(|cursor| pair(cursor).filter(|part| !part.value.of(line).starts_with(['{', '[', '%', '('])))
    {
        let (Role::Pair(key) | Role::QuotedPair(key)) = part.role else { break };
        let is_loggers = LOGGER_KEYS.contains(&key.of(line));
        if !is_loggers && let Some(end) = cursor.attempt(rest_of_value) {
            part.value = Span::new(part.value.start(), end);
        }
        parts.push(part);
        if !cursor.eat(b' ') || part.value.of(line).ends_with(',') {
            // No message follows, so the pairs are the message.
            *cursor = certain.0;
            parts.truncate(certain.1);
            break;
        }
        if is_loggers || key.of(line).ends_with("_id") {
            certain = (*cursor, parts.len());
        }
    }
    (parts.len() > start).then_some(certain.1 > start)
}

/// Reads the further words of an unquoted value, if one of Logger's own keys is still to come.
fn rest_of_value(cursor: &mut Cursor<'_>) -> Option<usize> {
    let mut end = None;
    let mut ahead = *cursor;
    for _ in 0..24 {
        let before = ahead;
        ahead.expect(b' ')?;
        if let Some(key) = key_ahead(&mut ahead) {
            let end = *end.get_or_insert(before);
            if LOGGER_KEYS.contains(&key.of(ahead.text())) {
                *cursor = end;
                return Some(end.position());
            }
        }
        ahead.until(b' ');
    }
    None
}
