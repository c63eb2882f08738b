//! Google Cloud's structured logging, and Error Reporting:
//!
//! ```json
//! {"severity":"INFO","time":"2026-05-02T01:23:45.678Z","message":"Sent 200 in 3ms",
//!  "httpRequest":{"requestMethod":"GET","requestUrl":"/cart","status":200,"latency":"0.003s"},
//!  "logging.googleapis.com/operation":{"id":"F1x"},"request_id":"F1x"}
//! ```

use std::borrow::Cow;

use super::own::{Kind, Names};
use super::source::{self, Source};
use super::{Context, Place, Schema, basic, is_shared_key, spread};
use crate::event::{Event, Exception, Field, Request, Value};
use crate::output::json::{Decimal, Hex, Joined, Object, Plain};
use crate::severity::Severity;
use crate::text::{self, Span};

/// An entry may have about 256 KiB, of which the agent's labels take some.
pub static SCHEMA: Schema = Schema { name: "gcp", write, max_line: 250_000 };

const SEVERITIES: [&str; 8] = ["DEBUG", "INFO", "NOTICE", "WARNING", "ERROR", "CRITICAL", "ALERT", "EMERGENCY"];
const ERROR_EVENT: &str = "type.googleapis.com/google.devtools.clouderrorreporting.v1beta1.ReportedErrorEvent";

const LABELS: &str = "logging.googleapis.com/labels";
const TRACE: &str = "logging.googleapis.com/trace";

/// The special fields that an application may fill itself.
#[rustfmt::skip]
const NAMES: &Names = &[
    (Kind::Text, &[
        "httpRequest.protocol", "httpRequest.referer", "httpRequest.remoteIp", "httpRequest.requestMethod",
        "httpRequest.requestUrl", "httpRequest.serverIp", "httpRequest.userAgent",
        "logging.googleapis.com/insertId", "logging.googleapis.com/labels.**", "logging.googleapis.com/spanId",
        "logging.googleapis.com/operation.id", "logging.googleapis.com/operation.producer",
        "logging.googleapis.com/sourceLocation.file", "logging.googleapis.com/sourceLocation.function",
        "@type", "stack_trace", "serviceContext.service", "serviceContext.version", "context.user",
        "context.reportLocation.filePath", "context.reportLocation.functionName",
    ]),
    (Kind::Integer, &["httpRequest.status", "context.reportLocation.lineNumber"]),
    (Kind::Long, &[
        "httpRequest.cacheFillBytes", "httpRequest.requestSize", "httpRequest.responseSize",
        "logging.googleapis.com/sourceLocation.line",
    ]),
    (Kind::Flag, &[
        "httpRequest.cacheHit", "httpRequest.cacheLookup", "httpRequest.cacheValidatedWithOriginServer",
        "logging.googleapis.com/operation.first", "logging.googleapis.com/operation.last",
        "logging.googleapis.com/trace_sampled",
    ]),
    (Kind::Seconds, &["httpRequest.latency"]),
    (Kind::TraceName, &[TRACE]),
];

#[rustfmt::skip]
fn is_reserved(name: &str) -> bool {
    matches!(name,
        "severity" | "message" | "log" | "time" | "timestamp" | "timestampSeconds" | "timestampNanos" | "httpRequest"
        | "logging" | "@type" | "stack_trace" | "exception" | "serviceContext" | "context" | "eventTime" | "error")
}

fn write(event: &Event<'_>, context: &Context, line: &mut Object<'_>) {
    line.put("severity", Plain(SEVERITIES[event.severity as usize]));
    line.put("time", event.time);
    line.put("message", event.message.text());
    let source = Source::of(event);
    line.nest("logging.googleapis.com/sourceLocation", |location| {
        location.put("file", source.file);
        location.put("line", source.line);
        location.put("function", source.function());
    });
    line.nest("logging.googleapis.com/operation", |operation| {
        operation.put("id", &event.ids.request);
        operation.put("producer", source.process());
    });
    // The application's own name for the trace says which project it is in.
    let is_named = event.metadata.get(TRACE).is_some_and(|name| Kind::TraceName.admits(name));
    match (&context.gcp_project, event.ids.trace.as_deref().filter(|_| !is_named)) {
        (Some(project), Some(trace)) => line.put(TRACE, Joined(["projects/", project, "/traces/", trace])),
        (_, trace) => line.put(TRACE, trace),
    }
    line.put("logging.googleapis.com/spanId", &event.ids.span);
    if let Some(request) = &event.request {
        line.nest("httpRequest", |object| http_request(request, object));
    }
    let is_first_part = event.part.is_none_or(|part| part.index == 0);
    if is_first_part && (event.severity >= Severity::Error || event.error.is_some()) {
        error_report(event, &source, line);
    }
    basic::shared(event, line);
    let domain = source::domain(event);
    line.put("domain", &domain);
    spread(&event.metadata, NAMES, line, |Field { key, value }, first| match &**key {
        key if source.locates(key) => Place::Used,
        "pid" if source.pid.is_some() => Place::Used,
        "domain" if domain.is_some() => Place::Used,
        "trace_id" | TRACE
            if !is_named && value.as_scalar().is_some() && value.as_scalar() == event.ids.trace.as_deref() =>
        {
            Place::Used
        }
        "span_id" if value.as_scalar().is_some() && value.as_scalar() == event.ids.span.as_deref() => Place::Used,
        LABELS if has_inner_map(value) => Place::Aside,
        // Google does not read a dotted key as a path.
        key if is_reserved(first) && !key.trim_start_matches("logging.googleapis.com/").contains('.') => Place::Vendors,
        _ if is_reserved(first) || is_shared_key(first) || first == "domain" => Place::Aside,
        _ => Place::Top,
    });
}

/// A label's name may have dots, but labels do not nest.
fn has_inner_map(labels: &Value<'_>) -> bool {
    matches!(labels, Value::Map(labels) if labels.iter().any(|label| matches!(label.value, Value::Map(_))))
}

fn http_request(request: &Request<'_>, object: &mut Object<'_>) {
    object.put("requestMethod", &request.method);
    object.put("requestUrl", &request.target);
    object.put("protocol", &request.protocol);
    object.put("status", request.status);
    object.put("responseSize", request.response_bytes.map(Decimal));
    object.put("userAgent", &request.user_agent);
    object.put("remoteIp", &request.ip);
    object.put("referer", &request.referer);
    if let Some(micros) = request.duration_us {
        let (mut seconds, mut fraction) = (itoa::Buffer::new(), itoa::Buffer::new());
        // The leading 1 keeps the fraction's zeros.
        let fraction = fraction.format(1_000_000 + micros % 1_000_000)[1..].trim_end_matches('0');
        object.put(
            "latency",
            Joined([seconds.format(micros / 1_000_000), if fraction.is_empty() { "" } else { "." }, fraction, "s"]),
        );
    }
}

fn error_report(event: &Event<'_>, source: &Source<'_>, line: &mut Object<'_>) {
    line.put("@type", Plain(ERROR_EVENT));
    line.nest("serviceContext", |service| {
        let known = |paths: &[&str]| paths.iter().find_map(|path| event.metadata.at(path)?.as_scalar());
        if let Some(name) = known(&["serviceContext.service", "service", "service.name", "node"]).or(event
            .origin
            .label
            .container
            .as_deref())
        {
            service.put("service", name);
            service.put("version", known(&["serviceContext.version", "version", "service.version"]));
        }
    });
    let stack = event
        .error
        .as_ref()
        .filter(|_| source.file.is_none())
        .map(|error| (error.runtime, event.message.excerpt(error.stack)));
    let frame =
        stack.as_ref().and_then(|(runtime, stack)| runtime.frames(stack).take(8).find(|frame| !frame.file.is_empty()));
    line.nest("context", |context| {
        context.nest("reportLocation", |location| {
            location.put("filePath", frame.map(|frame| frame.file).or(source.file));
            location
                .put("lineNumber", frame.map_or(source.line, |frame| frame.line.parse::<u32>().ok().map(u64::from)));
            location.put("functionName", frame.map(|frame| Joined(["", frame.function])).or(source.function()));
        });
    });
    if let Some(error) = &event.error {
        line.put("stack_trace", stack_trace(event, error));
        line.nest("error", |object| {
            object.put("type", &error.kind);
            object.put("message", event.message.excerpt(error.message));
            object.put("fingerprint", Hex(error.fingerprint));
        });
    }
}

/// Error Reporting cannot read Elixir's frames, so they are written as Ruby's, as LoggerJSON does.
fn stack_trace<'e>(event: &'e Event<'_>, error: &Exception<'_>) -> Cow<'e, str> {
    if error.runtime.name != "elixir" || error.stack.is_empty() {
        return event.message.excerpt(error.extent);
    }
    let mut trace = String::with_capacity(error.extent.len() * 9 / 8);
    trace.push_str(event.message.excerpt(Span::new(error.extent.start(), error.stack.start())).trim_ascii_end());
    for line in text::lines(&event.message.excerpt(error.stack)).map(str::trim_ascii) {
        trace.push_str("\n    ");
        match line
            .split_once(':')
            .and_then(|(_, rest)| rest.split_once(':'))
            .filter(|(number, _)| text::is_number(number))
        {
            Some((_, function)) => {
                trace.extend([text::head(line, line.len() - function.len()), "in `", function.trim_ascii_start(), "'"])
            }
            None => trace.push_str(line),
        }
    }
    trace.into()
}
