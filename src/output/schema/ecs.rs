//! The Elastic Common Schema:
//!
//! ```json
//! {"@timestamp":"2026-05-02T01:23:45.678Z","log.level":"info","message":"Sent 200 in 3ms",
//!  "ecs.version":"8.11.0","log.logger":"Elixir.Phoenix.Logger","http.request.method":"GET",
//!  "http.response.status_code":200,"url.path":"/cart","event.duration":3000000,"request_id":"F1x"}
//! ```

use std::net::IpAddr;

use super::source::{Source, module_name};
use super::{Context, Place, Schema, basic, ecs_fields, elastic, is_shared_key, spread};
use crate::event::{Event, Field, Value};
use crate::output::json::{Hex, Joined, Object, Plain};

pub static SCHEMA: Schema = Schema { name: "ecs", write, max_line: 10_000_000 };

/// The top-level fields and field sets of ECS, and what Filebeat adds.
#[rustfmt::skip]
fn is_reserved(name: &str) -> bool {
    matches!(name,
        "@timestamp" | "@metadata" | "message" | "labels" | "tags" | "agent" | "client" | "cloud" | "container"
        | "data_stream" | "destination" | "device" | "dll" | "dns" | "ecs" | "email" | "entity" | "error" | "event" | "faas"
        | "file" | "gen_ai" | "group" | "host" | "http" | "input" | "log" | "network" | "observer" | "orchestrator"
        | "organization" | "package" | "process" | "registry" | "related" | "rule" | "server" | "service" | "source" | "span"
        | "threat" | "tls" | "trace" | "transaction" | "url" | "user" | "user_agent" | "volume" | "vulnerability")
}

fn write(event: &Event<'_>, context: &Context, line: &mut Object<'_>) {
    line.put("@timestamp", event.time);
    line.put("log.level", event.severity);
    line.put("message", event.message.text());
    line.put("ecs.version", Plain("8.11.0"));
    let source = Source::of(event);
    let (module, function) = source.module_and_function().unzip();
    line.put("log.logger", source.logger.map(|logger| Joined(["", logger])).or(module));
    line.nest("log.origin", |origin| {
        origin.put("file.name", source.file);
        origin.put("file.line", source.line);
        origin.put("function", function);
    });
    let pid = source.pid.and_then(|pid| pid.parse::<u32>().ok()).map(u64::from);
    line.put("process.pid", pid);
    line.put("process.thread.name", source.thread);
    if let Some(error) = &event.error {
        line.put(
            "error.type",
            if error.runtime.name == "elixir" { module_name(&error.kind) } else { Joined(["", &error.kind]) },
        );
        line.put("error.message", event.message.excerpt(error.message));
        line.put("error.stack_trace", event.message.excerpt(error.extent));
        line.put("error.fingerprint", Hex(error.fingerprint));
    }
    if let Some(request) = &event.request {
        line.put("http.request.method", &request.method);
        line.put("http.request.id", &event.ids.request);
        line.put("http.request.referrer", &request.referer);
        line.put("http.response.status_code", request.status);
        line.put("http.response.body.bytes", request.response_bytes);
        line.put("http.version", request.protocol.as_deref().map(|protocol| protocol.trim_start_matches("HTTP/")));
        line.put("url.path", request.path());
        line.put("url.query", request.query_string());
        match request.ip.as_deref() {
            Some(ip) if ip.parse::<IpAddr>().is_ok() => line.put("client.ip", ip),
            name => line.put("client.address", name),
        }
        line.put("user_agent.original", &request.user_agent);
        line.put("event.duration", request.duration_ns());
    }
    line.put("trace.id", &event.ids.trace);
    line.put("span.id", &event.ids.span);
    let service = event
        .metadata
        .scalar("service")
        .filter(|_| context.is_added("service") && event.metadata.at("service.name").is_none());
    line.put("service.name", service);
    basic::shared(event, line);
    let is_id = |id: &Option<_>, value: &Value<'_>| id.as_deref().is_some_and(|id: &str| value.as_scalar() == Some(id));
    let mut metadata = event.metadata.clone();
    elastic::mend(&mut metadata, 0);
    spread(&metadata, ecs_fields::NAMES, line, |field @ Field { key, value }, first| match &**key {
        "mfa" if function.is_none() => Place::Top,
        key if source.locates(key) => Place::Used,
        "logger" if source.logger.is_some() => Place::Used,
        "thread" if source.thread.is_some() => Place::Used,
        "pid" if pid.is_some() => Place::Used,
        "service" if service.is_some() => Place::Used,
        "trace_id" if is_id(&event.ids.trace, value) => Place::Used,
        "span_id" if is_id(&event.ids.span, value) => Place::Used,
        "tags" if matches!(value, Value::List(tags) if tags.iter().all(|tag| matches!(tag, Value::Text(_)))) => {
            Place::Top
        }
        key if first == "labels" && key != first && context.is_added(key) => Place::Top,
        _ if is_reserved(first) => Place::Vendors,
        _ if is_shared_key(first) || elastic::rejects(field) => Place::Aside,
        _ => Place::Top,
    });
}
