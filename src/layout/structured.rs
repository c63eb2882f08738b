//! Lines that name their own fields:
//!
//! ```text
//! {"level":30,"time":1772442847120,"pid":7,"msg":"listening"}
//! ts=2026-03-02T09:14:07.120Z level=info component=mail msg="Sent receipt" to=ann
//! ```

use super::header::{Body, Part, Role};
use super::matcher::Match;
use super::pairs;
use crate::severity::Severity;
use crate::text::{Cursor, json};
use crate::time::Stamp;

/// The names that structured loggers give to the three fields of every record, the likeliest first.
const TIME_KEYS: [&str; 11] =
    ["time", "timestamp", "@timestamp", "ts", "@t", "datetime", "asctime", "Timestamp", "t", "date", "timeMillis"];
#[rustfmt::skip]
const LEVEL_KEYS: [&str; 12] = [
    "level", "severity", "lvl", "levelname", "log.level", "level_name", "loglevel", "@l", "@level", "LogLevel", "Level", "at",
];
pub const MESSAGE_KEYS: [&str; 9] =
    ["message", "msg", "@m", "@message", "Message", "RenderedMessage", "@mt", "short_message", "event"];

/// A longer line of pairs is read as text, so that it can be split.
const MAX_LOGFMT: usize = 256 << 10;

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

pub fn json(cursor: &mut Cursor<'_>) -> Option<Match> {
    let line = cursor.text();
    let mut found = Match { body: Some(Body::Json), kept: Some(cursor.position()), ..Match::default() };
    let mut has_message = false;
    json::members(cursor, |key, value| {
        found.stamp = found.stamp.or_else(|| time_member(key, value));
        found.severity = found.severity.or_else(|| level_member(key, value, line));
        // Any payload may have an `event`.
        has_message |= key != "event" && MESSAGE_KEYS.contains(&key);
    })?;
    cursor.whitespace();
    let signs = usize::from(found.stamp.is_some()) + usize::from(found.severity.is_some()) + usize::from(has_message);
    (cursor.is_done() && signs > 0).then_some(Match { is_doubtful: signs == 1, ..found })
}

pub fn logfmt(cursor: &mut Cursor<'_>, parts: &mut Vec<Part>) -> Option<Match> {
    let line = Some(cursor.text()).filter(|line| line.len() <= MAX_LOGFMT)?;
    let start = cursor.position();
    let mut found = Match { body: Some(Body::Fields), ..Match::default() };
    let mut has_message = false;
    while !cursor.is_done() {
        let Some(mut part) = pairs::pair(cursor) else {
            // Plain words after a time and a level are the message.
            let is_header = found.stamp.is_some() && found.severity.is_some() && !has_message;
            return is_header.then_some(Match { body: Some(Body::Text), ..found });
        };
        cursor.spaces();
        let (key, value) = (part.key(line)?, part.value.of(line));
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
    // With no message of its own, the line is its own best description.
    found.kept = (!has_message).then_some(start);
    (found.stamp.is_some() || found.severity.is_some() || (has_message && line.contains("msg="))).then_some(found)
}
