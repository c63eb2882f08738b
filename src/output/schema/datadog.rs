//! Datadog's standard attributes:
//!
//! ```json
//! {"syslog":{"timestamp":"2026-05-02T01:23:45.678Z","severity":"info"},"message":"Sent 200 in 3ms",
//!  "http":{"method":"GET","status_code":200,"url":"/cart","url_details":{"path":"/cart"}},
//!  "duration":3000000,"request_id":"F1x"}
//! ```

use super::own::{Kind, Names};
use super::source::{self, Source};
use super::{Context, Place, Schema, basic, is_hex, is_shared_key, spread};
use crate::event::{Event, Field, Request, Value};
use crate::output::json::{Decimal, Hex, Joined, Object, Plain};
use crate::severity::Severity;
use crate::text::{self, Cursor};

/// The intake takes 1 MB, but the Agent cuts a line at this length.
pub static SCHEMA: Schema = Schema { name: "datadog", write, max_line: 256_000 };

/// Reserved keys that the user may set with `--add`.
const TAGGING: [&str; 5] = ["service", "host", "hostname", "ddsource", "ddtags"];

/// The standard attributes that an application may fill itself.
#[rustfmt::skip]
const NAMES: &Names = &[
    (Kind::Text, &[
        "dd.*", "ddsource", "ddtags", "db.instance", "db.operation", "db.statement", "db.user",
        "error.fingerprint", "error.kind", "error.message", "error.stack",
        "http.method", "http.referer", "http.request_id", "http.url", "http.url_details.host", "http.url_details.path",
        "http.url_details.scheme", "http.useragent", "http.version",
        "logger.method_name", "logger.name", "logger.thread_name", "logger.version",
        "network.client.ip", "network.destination.ip", "syslog.appname", "syslog.env", "syslog.hostname",
    ]),
    (Kind::Integer, &[
        "http.status_code", "http.url_details.port",
        "network.bytes_read", "network.bytes_written", "network.client.port", "network.destination.port",
    ]),
];

#[rustfmt::skip]
fn is_reserved(name: &str) -> bool {
    matches!(name,
        "message" | "msg" | "log" | "status" | "severity" | "level" | "service" | "host" | "hostname" | "source" | "ddsource"
        | "ddtags" | "@timestamp" | "timestamp" | "_timestamp" | "Timestamp" | "eventTime" | "date" | "published_date"
        | "syslog" | "logger" | "error" | "http" | "network" | "db" | "duration" | "dd")
}

fn write(event: &Event<'_>, context: &Context, line: &mut Object<'_>) {
    line.nest("syslog", |syslog| {
        syslog.put("timestamp", event.time);
        syslog.put("severity", event.severity);
        syslog.put("hostname", &event.origin.label.host);
    });
    let message = event.message.text();
    line.put("message", &message);
    let source = Source::of(event);
    line.nest("logger", |logger| {
        logger.put("name", source.logger);
        logger.put("thread_name", source.thread.map(|thread| Joined(["", thread])).or(source.process()));
        logger.put("method_name", source.function());
        logger.put("file_name", source.file);
        logger.put("line", source.line);
    });
    match &event.error {
        Some(error) => line.nest("error", |object| {
            let is_module = error.runtime.name == "elixir";
            object.put("kind", if is_module { text::ending(&error.kind, |byte| byte != b'.') } else { &error.kind });
            object.put("message", event.message.excerpt(error.message));
            // Error Tracking reads the other runtimes' traces from their first line.
            object.put(
                "stack",
                (!error.stack.is_empty())
                    .then(|| event.message.excerpt(if is_module { error.stack } else { error.extent })),
            );
            object.put("fingerprint", Hex(error.fingerprint));
        }),
        None if event.severity >= Severity::Error && event.part.is_none() => line.nest("error", |object| {
            let lacks = |path| event.metadata.at(path).and_then(Value::as_scalar).is_none();
            object.put("kind", lacks("error.kind").then_some(Plain("error")));
            object.put("message", lacks("error.message").then_some(&message));
        }),
        None => {}
    }
    if let Some(request) = &event.request {
        line.nest("http", |object| http(request, event, object));
        line.nest("network", |network| {
            network.nest("client", |client| client.put("ip", &request.ip));
            network.put("bytes_written", request.response_bytes);
        });
        line.put("duration", request.duration_ns());
    } else if let Some(query) = &event.query {
        let sql = event.message.excerpt(query.sql);
        line.nest("db", |db| {
            db.put("statement", &sql);
            db.put(
                "operation",
                Some(Cursor::new(&sql).take_while(|byte| byte.is_ascii_alphabetic())).filter(|word| !word.is_empty()),
            );
        });
        line.put("duration", query.latency_us().map(|micros| micros * 1000));
    }
    for (key, id) in [("dd.trace_id", &event.ids.trace), ("dd.span_id", &event.ids.span)] {
        // Datadog's own ids are the low 64 bits of OpenTelemetry's, in decimal.
        let otel = id.as_deref().filter(|id| event.ids.is_otel && (is_hex(id, 32) || is_hex(id, 16)));
        match otel.and_then(|id| u64::from_str_radix(text::tail(id, 16), 16).ok()) {
            Some(low_bits) => line.put(key, Decimal(low_bits)),
            None => line.put(key, id),
        }
    }
    basic::shared(event, line);
    let domain = source::domain(event);
    line.put("domain", &domain);
    spread(&event.metadata, NAMES, line, |Field { key, .. }, first| match &**key {
        key if source.locates(key) => Place::Used,
        "logger" if source.logger.is_some() => Place::Used,
        "thread" if source.thread.is_some() => Place::Used,
        "pid" if source.pid.is_some() && source.thread.is_none() => Place::Used,
        "domain" if domain.is_some() => Place::Used,
        key if context.is_added(key) && TAGGING.contains(&key) => Place::Top,
        _ if is_reserved(first) => Place::Vendors,
        _ if is_shared_key(first) || first == "domain" => Place::Aside,
        _ => Place::Top,
    });
}

fn http(request: &Request<'_>, event: &Event<'_>, object: &mut Object<'_>) {
    object.put("method", &request.method);
    object.put("status_code", request.status);
    object.put("url", &request.target);
    object.nest("url_details", |details| {
        details.put("path", request.path());
        details.put("queryString", request.query_string());
    });
    object.put("version", request.protocol.as_deref().map(|protocol| protocol.trim_start_matches("HTTP/")));
    object.put("referer", &request.referer);
    object.put("useragent", &request.user_agent);
    object.put("request_id", &event.ids.request);
}
