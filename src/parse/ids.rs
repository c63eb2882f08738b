//! The ids of a request, a trace and a span, under any of the names that tracers give them:
//!
//! ```text
//! trace_id=5b8aa5a2d2c872e8321cf37308d69df2 span_id=c1d4e7a09b3f6285
//! {"dd":{"trace_id":"7141592653589793238","span_id":"2718281828459045235"}}
//! ```

use std::borrow::Cow;

use crate::event::{Fields, Ids, Value};

const OTEL_KEYS: [&str; 2] = ["otel_trace_id", "otel_span_id"];

/// The keys of a trace and its span. Of several in one event, the first here counts.
const TRACE_AND_SPAN_KEYS: [[&str; 2]; 10] = [
    OTEL_KEYS,
    ["trace_id", "span_id"],
    ["traceId", "spanId"],
    ["trace.id", "span.id"],
    ["dd.trace_id", "dd.span_id"],
    ["logging.googleapis.com/trace", "logging.googleapis.com/spanId"],
    // .NET, Serilog's compact format, Grafana's programs, and OpenTelemetry for Python.
    ["TraceId", "SpanId"],
    ["@tr", "@sp"],
    ["traceID", "spanID"],
    ["otelTraceID", "otelSpanID"],
];

pub fn read<'a>(metadata: &Fields<'a>) -> Ids<'a> {
    let first = |column: usize| TRACE_AND_SPAN_KEYS.iter().find_map(|keys| id(metadata, keys[column]));
    Ids {
        request: id(metadata, "request_id"),
        trace: first(0).map(without_project),
        span: first(1),
        is_otel: OTEL_KEYS.iter().any(|key| id(metadata, key).is_some()),
    }
}

fn id<'a>(metadata: &Fields<'a>, path: &str) -> Option<Cow<'a, str>> {
    let (Value::Text(id) | Value::Literal(id)) = metadata.at(path)? else { return None };
    // Outside a trace, Datadog's and OpenTelemetry's loggers write 0.
    let is_none = matches!(&**id, "" | "null" | "true" | "false") || (id == "0" && path != "request_id");
    (!is_none).then(|| id.clone())
}

/// Google names a trace `projects/PROJECT/traces/ID`.
fn without_project(trace: Cow<'_, str>) -> Cow<'_, str> {
    match trace.strip_prefix("projects/").and_then(|name| name.split_once("/traces/")) {
        Some((_, id)) => id.to_owned().into(),
        None => trace,
    }
}
