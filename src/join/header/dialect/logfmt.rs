//! A line made of pairs, one of which is the message:
//!
//! ```text
//! ts=2026-03-02T09:14:07.120Z level=info component=mail msg="Sent receipt" to=ann
//! ```

use super::super::{MAX_HEADER, Role, pairs};
use super::{Body, Header, LEVEL_KEYS, MESSAGE_KEYS, Part, TIME_KEYS, header};
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    memchr::memchr2(b' ', b'=', line).is_some_and(|at| line[at] == b'=') && line.len() <= 32 * MAX_HEADER
}

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::new(line);
    let mut found = Header { body: Body::Fields, ..header(line.len()) };
    let mut has_message = false;
    while !cursor.is_done() {
        let Some(mut part) = pairs::pair(&mut cursor) else {
            // Plain words after a time and a level are the message.
            let is_header = found.stamp.is_some() && found.severity.is_some() && !has_message;
            return is_header.then_some(Header { body: Body::Text, end: cursor.position(), ..found });
        };
        cursor.spaces();
        let (Role::Pair(key) | Role::QuotedPair(key)) = part.role else { return None };
        let (key, value) = (key.of(line), part.value.of(line));
        if found.stamp.is_none()
            && TIME_KEYS.contains(&key)
            && let Some(stamp) = Stamp::parse(value)
        {
            found.stamp = Some(stamp);
        } else if found.severity.is_none()
            && LEVEL_KEYS.contains(&key)
            && let Some(severity) = Severity::from_word(value)
        {
            found.severity = Some(severity);
        } else {
            if !has_message && MESSAGE_KEYS.contains(&key) {
                has_message = true;
                part.role = Role::Message { quoted: matches!(part.role, Role::QuotedPair(_)) };
            }
            parts.push(part);
        }
    }
    if !has_message {
        // With no message of its own, the line is its own best description.
        found.end = 0;
    }
    (found.stamp.is_some() || found.severity.is_some() || (has_message && line.contains("msg="))).then_some(found)
}
