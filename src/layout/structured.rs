//! Lines that name their own fields:
//!
//! ```text
//! {"level":30,"time":1772442847120,"pid":7,"msg":"listening"}
//! {"instant":{"epochSecond":1772442847,"nanoOfSecond":120000000},"log":{"level":"WARN"},"message":"no cache"}
//! ts=2026-03-02T09:14:07.120Z level=info component=mail msg="Sent receipt" to=ann
//! ```

mod epoch;

use super::header::{Body, Part, Role};
use super::matcher::Match;
use super::pairs;
use crate::severity::Severity;
use crate::text::{self, Cursor, json};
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

/// Where else a JSON record may have its time. A dot goes into an object, or is a part of a key.
#[rustfmt::skip]
const TIME_PATHS: [&str; 13] = [
    "t.$date",                                      // MongoDB
    "syslog.timestamp", "_timestamp", "eventTime",  // Datadog, Google's Error Reporting
    "record.time.repr",                             // loguru
    "timeUnixNano", "time_unix_nano",               // OpenTelemetry
    "_meta.date",                                   // tslog
    "T",                                            // zap's development keys
    "Time", "timeStamp", "TimeStamp", "@time",
];

/// Times in two members: the seconds since 1970, and the nanoseconds.
const SPLIT_TIME_PATHS: [[&str; 2]; 4] = [
    ["timestamp.seconds", "timestamp.nanos"],
    ["timestampSeconds", "timestampNanos"],
    ["instant.epochSecond", "instant.nanoOfSecond"],
    ["timestamp.epochSecond", "timestamp.nanoOfSecond"],
];

type Scale = fn(u16) -> Option<Severity>;

/// Where else a JSON record may have its level, and what a number means there.
const LEVEL_PATHS: [(&str, Scale); 16] = [
    ("log.level", Severity::from_number),
    ("syslog.severity", Severity::from_number),
    ("logging.googleapis.com/severity", Severity::from_google_number),
    ("record.level.name", Severity::from_python_number),
    ("record.level.no", Severity::from_python_number),
    ("levelno", Severity::from_python_number),
    ("severityText", Severity::from_otel_number),
    ("severity_text", Severity::from_otel_number),
    ("SeverityText", Severity::from_otel_number),
    ("severityNumber", Severity::from_otel_number),
    ("severity_number", Severity::from_otel_number),
    ("SeverityNumber", Severity::from_otel_number),
    ("_meta.logLevelName", Severity::from_number),
    ("log_level", Severity::from_number),
    ("logLevel", Severity::from_number),
    ("Severity", Severity::from_number),
];

/// A longer line of pairs is read as text, so that it can be split.
const MAX_LOGFMT: usize = 256 << 10;

/// A key of a JSON object, and the text of its value.
type Member<'a> = (&'a str, &'a str);

/// A record's time or level, and the members that said no more than that, each under its path.
type Found<'a, T> = (T, Vec<Member<'a>>);

fn scalar(value: &str) -> &str {
    json::inside_quotes(value).unwrap_or(value)
}

fn stamp(value: &str) -> Option<Stamp> {
    Stamp::parse(value).or_else(|| epoch::from_number(value))
}

fn member_at<'a>(members: &[Member<'a>], path: &'a str) -> Option<Member<'a>> {
    members.iter().find_map(|&(key, value)| match path.strip_prefix(key)? {
        "" => Some((path, value)),
        rest => {
            let (rest, mut inner) = (rest.strip_prefix('.')?, Vec::new());
            json::members(&mut Cursor::new(value), |key, value| inner.push((key, value)))?;
            Some((path, member_at(&inner, rest)?.1))
        }
    })
}

/// The time of the JSON record that has these members.
pub fn time_member<'a>(members: &[Member<'a>]) -> Option<Found<'a, Stamp>> {
    let usual = members.iter().copied().filter(|(key, _)| TIME_KEYS.contains(key));
    let others = TIME_PATHS.iter().filter_map(|path| member_at(members, path));
    let split = |&[seconds, nanos]: &[&'a str; 2]| {
        let (seconds, nanos) = (member_at(members, seconds)?, member_at(members, nanos));
        // Protocol Buffers leave out a zero.
        let stamp = epoch::from_seconds_and_nanos(scalar(seconds.1), nanos.map_or("0", |nanos| scalar(nanos.1)))?;
        Some((stamp, [seconds].into_iter().chain(nanos).collect()))
    };
    let whole = usual.chain(others).find_map(|member| Some((stamp(scalar(member.1))?, vec![member])));
    whole.or_else(|| SPLIT_TIME_PATHS.iter().find_map(split))
}

/// The level of the JSON record that has these members.
pub fn level_member<'a>(members: &[Member<'a>]) -> Option<Found<'a, Severity>> {
    let read = |member: Member<'a>, scale: Scale| {
        let value = scalar(member.1);
        Some((value.parse().map_or_else(|_| Severity::from_field(value), scale)?, vec![member]))
    };
    let usual = members.iter().filter(|(key, _)| LEVEL_KEYS.contains(key)).find_map(|&member| match member.0 {
        // Google and Monolog both count in hundreds, and differently.
        "severity" => read(member, |number| Severity::from_google_number(number).or(Severity::from_number(number))),
        _ => read(member, Severity::from_number),
    });
    usual
        .or_else(|| LEVEL_PATHS.iter().find_map(|&(path, scale)| read(member_at(members, path)?, scale)))
        .or_else(|| level_by_habit(members))
}

/// The levels whose keys are too common to trust, unless the rest of the record shows which logger wrote it.
fn level_by_habit<'a>(members: &[Member<'a>]) -> Option<Found<'a, Severity>> {
    let has = |path| member_at(members, path).is_some();
    // MongoDB and zap.
    for (key, sign) in [("s", "t.$date"), ("L", "M")] {
        if let Some(member) = member_at(members, key).filter(|_| has(sign)) {
            // MongoDB's debug levels are D1 to D5.
            let level = scalar(member.1).trim_end_matches(|last: char| last.is_ascii_digit());
            return Some((Severity::from_field(level)?, vec![member]));
        }
    }
    // Serilog's compact format leaves out this one level.
    if has("@t") && (has("@mt") || has("@m")) && !has("@l") {
        return Some((Severity::Info, Vec::new()));
    }
    // Datadog reads `status` as the level. It may be a job's status as well, so it stays in the metadata.
    let status = scalar(member_at(members, "status")?.1);
    let is_level = (text::is_one_of(status, &Severity::NAMES) || text::is_one_of(status, &["warn", "emerg"]))
        && has("message")
        && time_member(members).is_some();
    Some((Severity::from_word(status).filter(|_| is_level)?, Vec::new()))
}

pub fn json(cursor: &mut Cursor<'_>) -> Option<Match> {
    let (start, mut members) = (cursor.position(), Vec::new());
    json::members(cursor, |key, value| members.push((key, value)))?;
    cursor.whitespace();
    let stamp = time_member(&members).map(|(stamp, _)| stamp);
    let severity = level_member(&members).map(|(severity, _)| severity);
    // Any payload may have an `event`.
    let has_message = members.iter().any(|(key, _)| *key != "event" && MESSAGE_KEYS.contains(key));
    let signs = usize::from(stamp.is_some()) + usize::from(severity.is_some()) + usize::from(has_message);
    let found = Match { body: Some(Body::Json), kept: Some(start), stamp, severity, ..Match::default() };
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
            && let Some(stamp) = stamp(value)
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
