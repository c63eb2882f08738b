//! Headers with a quirk that reading part by part cannot follow.

mod access;
mod aspnet;
mod json;
mod jul;
mod klog;
mod logcat;
mod logfmt;
mod mysql;
mod otp;
mod php;
mod postgres;
mod redis;
mod tagged;

pub use json::{level_member, time_member};

use super::{Body, Confidence, Header, Part};
use crate::join::open::Open;

/// The names that structured loggers give to the three fields of every record, the likeliest first.
const TIME_KEYS: [&str; 11] =
    ["time", "timestamp", "@timestamp", "ts", "@t", "datetime", "asctime", "Timestamp", "t", "date", "timeMillis"];
const LEVEL_KEYS: [&str; 12] = [
    "level",
    "severity",
    "lvl",
    "levelname",
    "log.level",
    "level_name",
    "loglevel",
    "@l",
    "@level",
    "LogLevel",
    "Level",
    "at",
];
pub const MESSAGE_KEYS: [&str; 9] =
    ["message", "msg", "@m", "@message", "Message", "RenderedMessage", "@mt", "short_message", "event"];

type Read = fn(&str, &mut Vec<Part>) -> Option<Header>;

/// Each dialect's reader, behind a test of the line's first bytes that most lines fail.
#[allow(clippy::type_complexity)]
const DIALECTS: [(fn(&[u8]) -> bool, Read); 11] = [
    (json::may_start, json::read),
    (otp::may_start, otp::read),
    (klog::may_start, klog::read),
    (logcat::may_start, logcat::read),
    (mysql::may_start, mysql::read),
    (php::may_start, php::read),
    (tagged::may_start, tagged::read),
    (aspnet::may_start, aspnet::read),
    (redis::may_start, redis::read),
    (access::may_start, access::read),
    (logfmt::may_start, logfmt::read),
];

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    for (place, (may_start, read)) in (1..).zip(DIALECTS) {
        if may_start(line.as_bytes()) {
            match read(line, parts) {
                Some(header) => {
                    return Some(Header { shape: super::Shape { dialect: place, ..header.shape }, ..header });
                }
                None => parts.clear(),
            }
        }
    }
    None
}

/// Whether a line with a header of its own still belongs to the open record.
pub fn is_sequel(header: &Header, line: &str, open: &mut Open) -> bool {
    match header.confidence {
        Confidence::TimeOnly => postgres::is_sequel(line, open.as_record()),
        Confidence::MarkedLevel => jul::take_level(header, line, open.record_mut()),
        Confidence::BareLevel => tagged::is_sequel(line, open.as_record()),
        Confidence::Strong => false,
    }
}

/// What a dialect starts from.
fn header(end: usize) -> Header {
    Header { end, body: Body::Text, confidence: Confidence::Strong, ..Header::default() }
}
