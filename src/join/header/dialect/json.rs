//! A line that is already a JSON log object:
//!
//! ```text
//! {"level":30,"time":1772442847120,"pid":7,"msg":"listening"}
//! ```

use super::{Body, Confidence, Header, LEVEL_KEYS, MESSAGE_KEYS, Part, TIME_KEYS, header};
use crate::severity::Severity;
use crate::text::{Cursor, json};
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    line.starts_with(b"{") && line.trim_ascii_end().ends_with(b"}")
}

/// MongoDB wraps its time, and calls its level `s`.
const MONGO_DATE: &str = "{\"$date\":";

fn scalar(value: &str) -> &str {
    json::inside_quotes(value).unwrap_or(value)
}

/// The time of the record, if this member of it holds one.
pub fn time_member(key: &str, value: &str) -> Option<Stamp> {
    TIME_KEYS.contains(&key).then_some(())?;
    Stamp::parse(scalar(value.strip_prefix(MONGO_DATE).and_then(|date| date.strip_suffix('}')).unwrap_or(value)))
}

/// The level of the record, if this member of `line` holds one.
pub fn level_member(key: &str, value: &str, line: &str) -> Option<Severity> {
    if key == "s" && line.strip_prefix("{\"t\":").is_some_and(|time| time.starts_with(MONGO_DATE)) {
        return Severity::from_letter(scalar(value).bytes().next()?);
    }
    Severity::from_field(LEVEL_KEYS.contains(&key).then(|| scalar(value))?)
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    let (mut stamp, mut severity, mut has_message) = (None, None, false);
    let mut cursor = Cursor::new(line.trim_ascii_end());
    json::members(&mut cursor, |key, value| {
        stamp = stamp.or_else(|| time_member(key, value));
        severity = severity.or_else(|| level_member(key, value, line));
        // Any payload may have an `event`.
        has_message |= key != "event" && MESSAGE_KEYS.contains(&key);
    })?;
    let signs = usize::from(stamp.is_some()) + usize::from(severity.is_some()) + usize::from(has_message);
    let confidence = if signs >= 2 { Confidence::Strong } else { Confidence::BareLevel };
    (cursor.is_done() && signs > 0).then(|| Header { stamp, severity, body: Body::Json, confidence, ..header(0) })
}
