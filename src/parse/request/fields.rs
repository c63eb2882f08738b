//! Requests that a logger gave as fields, as lograge, Heroku, echo, Caddy and pino-http do:
//!
//! ```text
//! method=GET path=/cart format=html controller=CartsController action=show status=200 duration=3.07
//! {"msg":"request completed","req":{"method":"GET","url":"/cart"},"res":{"statusCode":200},"responseTime":3}
//! ```
//!
//! The client's address and agent are left to the metadata, where a user may have named them for redaction.

use super::line;
use crate::event::{Fields, Request, Value};
use crate::parse::query::duration::{MILLISECOND, SECOND, micros, micros_of};
use crate::text::Cursor;

// In these keys, a slash goes into an object.
#[rustfmt::skip]
const METHOD_KEYS: [&str; 9] = [
    "method", "verb", "request_method", "http_method", "http.method", "request.method", "RequestMethod", "req/method",
    "request/method",
];

#[rustfmt::skip]
const TARGET_KEYS: [&str; 13] = [
    "path", "uri", "url", "URI", "request_uri", "request_path", "http.path", "http.target", "RequestPath", "req/url",
    "request.uri", "request/uri", "request/path",
];

#[rustfmt::skip]
const STATUS_KEYS: [&str; 10] = [
    "status", "status_code", "statusCode", "StatusCode", "code", "resp", "http.status_code", "DownstreamStatus",
    "res/statusCode", "response/status",
];

/// Keys whose value is a duration if it has a unit.
const DURATION_KEYS: [&str; 6] = ["duration", "latency", "latency_human", "elapsed", "took", "service"];

/// Keys whose value is a bare number, with its unit, and a key that shows whose habit that unit is.
const BARE_DURATION_KEYS: [(&str, u64, &str); 8] = [
    ("duration", MILLISECOND, "controller"),
    ("duration", SECOND, "resp_headers"),
    ("Duration", 1, "DownstreamStatus"),
    ("Elapsed", MILLISECOND, "RequestPath"),
    ("responseTime", MILLISECOND, "res"),
    ("request_time", SECOND, "request_time"),
    ("duration_ms", MILLISECOND, "duration_ms"),
    ("latency_ms", MILLISECOND, "latency_ms"),
];

pub fn read<'a>(fields: &Fields<'_>) -> Option<Request<'a>> {
    let values = |keys: &'static [&str]| keys.iter().filter_map(|key| scalar(fields, key));
    let method = values(&METHOD_KEYS).find(|method| line::is_method(method))?;
    // A whole URL is a call that the program made.
    let target = values(&TARGET_KEYS).find(|target| target.starts_with('/'))?;
    let status = values(&STATUS_KEYS).find_map(|status| whole(status, line::status))?;
    let bare_duration = || {
        let mut keys = BARE_DURATION_KEYS.iter().filter(|(_, _, sign)| fields.has(sign));
        keys.find_map(|&(key, unit, _)| whole(fields.scalar(key)?, |cursor| micros_of(cursor, unit)))
    };
    let owned = |text: &str| text.to_owned().into();
    let controller = fields.scalar("controller");
    Some(Request {
        method: Some(owned(method)),
        target: Some(owned(target)),
        status: Some(status),
        duration_us: values(&DURATION_KEYS).find_map(|duration| whole(duration, micros)).or_else(bare_duration),
        controller: controller.map(owned),
        action: controller.and(fields.scalar("action")).map(owned),
        ..Request::default()
    })
}

fn scalar<'f>(fields: &'f Fields<'_>, key: &str) -> Option<&'f str> {
    fields.iter().find_map(|field| match &field.value {
        Value::Map(object) => object.scalar(key.strip_prefix(&*field.key)?.strip_prefix('/')?),
        value => value.as_scalar().filter(|_| field.key == key),
    })
}

/// What `read` finds, if that is all of `text`.
fn whole<T>(text: &str, read: impl FnOnce(&mut Cursor<'_>) -> Option<T>) -> Option<T> {
    let mut cursor = Cursor::new(text);
    read(&mut cursor).filter(|_| cursor.is_done())
}
