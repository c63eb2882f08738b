//! The default, after LoggerJSON's Basic formatter:
//!
//! ```json
//! {"time":"2026-05-02T01:23:45.678Z","severity":"info","message":"Sent 200 in 3ms",
//!  "metadata":{"request_id":"F1x"},
//!  "request":{"connection":{"method":"GET","path":"/cart","status":200},"duration_us":3000}}
//! ```

use super::{Context, Schema};
use crate::event::{Event, Request, Value, clash};
use crate::output::json::{Hex, Object, Plain};
use crate::parse::{report, term};

pub static SCHEMA: Schema = Schema { name: "basic", write, max_line: usize::MAX };

#[rustfmt::skip]
const FIELDS: [&str; 46] = [
    "time", "severity", "message", "metadata", "error", "error.type", "error.message", "error.fingerprint", "request",
    "request.connection", "request.connection.protocol", "request.connection.method", "request.connection.path",
    "request.connection.status", "request.client", "request.client.ip", "request.client.user_agent",
    "request.client.referer", "request.duration_us", "request.controller", "request.action", "query", "query.sql",
    "query.source", "query.ok", "query.execution_time_us", "query.queue_time_us", "query.decode_time_us",
    "query.latency_us", "report", "trace", "span", "data", "origin", "origin.stream", "origin.container", "origin.host",
    "origin.pid", "origin.file", "origin.line", "origin.end", "part", "part.id", "part.index", "part.last", "report.kind",
];

/// The path of every field but those inside the metadata.
pub fn fields() -> impl Iterator<Item = String> {
    FIELDS.into_iter().map(String::from).chain(report::keys().map(|key| format!("report.{key}")))
}

fn write(event: &Event<'_>, _context: &Context, line: &mut Object<'_>) {
    line.put("time", event.time);
    line.put("severity", event.severity);
    line.put("message", event.message.text());
    line.put("metadata", &event.metadata[..]);
    if let Some(passed) = event.passed.as_ref() {
        // This run's own origin and parts take the place of the earlier run's.
        let is_replaced =
            |key: &str| (key == "origin" && event.origin.lines.is_some()) || (key == "part" && event.part.is_some());
        passed.iter().filter(|field| !is_replaced(&field.key)).for_each(|field| line.field(field));
        if is_replaced("origin") || !passed.has("origin") {
            line.nest("origin", |object| origin(event, object));
        }
        return part(event, line);
    }
    if let Some(error) = &event.error {
        line.nest("error", |object| {
            object.put("type", &error.kind);
            object.put("message", event.message.excerpt(error.message));
            object.put("fingerprint", Hex(error.fingerprint));
        });
    }
    if let Some(found) = &event.request {
        line.nest("request", |object| request(found, object));
    }
    line.put("trace", event.ids.trace.as_ref());
    line.put("span", event.ids.span.as_ref());
    shared(event, line);
}

fn request(request: &Request<'_>, object: &mut Object<'_>) {
    object.nest("connection", |connection| {
        connection.put("protocol", &request.protocol);
        connection.put("method", &request.method);
        connection.put("path", request.path());
        connection.put("status", request.status);
    });
    object.nest("client", |client| {
        client.put("ip", &request.ip);
        client.put("user_agent", &request.user_agent);
        client.put("referer", &request.referer);
    });
    object.put("duration_us", request.duration_us);
    object.put("controller", &request.controller);
    object.put("action", &request.action);
}

/// Writes the keys that no vendor has a name for, which their schemas share with this one.
pub(super) fn shared(event: &Event<'_>, line: &mut Object<'_>) {
    if let Some(query) = &event.query {
        line.nest("query", |object| {
            object.put("sql", event.message.excerpt(query.sql));
            object.put("source", query.source.map(|source| event.message.excerpt(source)));
            object.put("ok", query.ok);
            object.put("execution_time_us", query.execution_time_us);
            object.put("queue_time_us", query.queue_time_us);
            object.put("decode_time_us", query.decode_time_us);
            object.put("latency_us", query.latency_us());
        });
    }
    if let Some(report) = &event.report {
        line.nest("report", |object| {
            object.put("kind", Plain(report.kind));
            report.parts.iter().for_each(|&(key, value)| object.put_any(key, event.message.excerpt(value)));
        });
    }
    line.put("data", data(event));
    if event.origin.is_known() {
        line.nest("origin", |object| origin(event, object));
    }
    part(event, line);
}

/// The dumps, read again from the redacted text.
pub(super) fn data(event: &Event<'_>) -> Option<Value<'static>> {
    (!event.dumps.is_empty()).then(|| dumps(event))
}

fn dumps(event: &Event<'_>) -> Value<'static> {
    // A part holds only the dumps that start in it.
    let dumps = event.dumps.iter().filter(|dump| dump.start() < event.message.window.end());
    let mut data = Value::List(dumps.map(|&dump| term::to_value(&event.message.excerpt(dump)).into_owned()).collect());
    clash::make_safe_within(&mut data);
    data
}

fn origin(event: &Event<'_>, object: &mut Object<'_>) {
    let label = event.origin.label;
    object.put("stream", &label.stream);
    object.put("container", &label.container);
    object.put("host", &label.host);
    object.put("pid", &label.pid);
    if let Some((line, end)) = event.origin.lines {
        object.put("file", event.origin.file);
        object.put("line", line);
        object.put("end", end);
    }
}

fn part(event: &Event<'_>, line: &mut Object<'_>) {
    if let Some(part) = event.part {
        line.nest("part", |object| {
            object.put("id", Hex(part.id));
            object.put("index", part.index);
            object.put("last", part.last);
        });
    }
}
