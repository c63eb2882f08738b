//! One level and primitives only, after StructuredLogger:
//!
//! ```json
//! {"time":"2026-05-02T01:23:45.678Z","level":"error","msg":"** (KeyError) key :id not found",
//!  "user_id":13,"req.method":"GET","exception.type":"KeyError","exception.message":"key :id not found"}
//! ```

use super::dotted::{self, Primitive};
use super::{Context, Schema, first_segment, is_shared_key};
use crate::event::{Event, Field, Value};
use crate::output::json::{Hex, Joined, Object};

pub static SCHEMA: Schema = Schema { name: "flat", write, max_line: usize::MAX };

fn write(event: &Event<'_>, _context: &Context, line: &mut Object<'_>) {
    line.put("time", event.time);
    line.put("level", event.severity);
    line.put("msg", event.message.text());
    event.metadata.iter().for_each(|field| metadata(field, line));
    if let Some(error) = &event.error {
        line.put("exception.type", &error.kind);
        line.put("exception.message", event.message.excerpt(error.message));
        line.put("exception.fingerprint", Hex(error.fingerprint));
    }
    if let Some(request) = &event.request {
        line.put("request.method", &request.method);
        line.put("request.path", request.path());
        line.put("request.status", request.status);
        line.put("request.duration_us", request.duration_us);
        line.put("request.controller", &request.controller);
        line.put("request.action", &request.action);
        line.put("request.ip", &request.ip);
        line.put("request.user_agent", &request.user_agent);
    }
    if let Some(query) = &event.query {
        line.put("query.sql", event.message.excerpt(query.sql));
        line.put("query.source", query.source.map(|source| event.message.excerpt(source)));
    }
    line.put("trace", &event.ids.trace);
    line.put("span", &event.ids.span);
    dotted::facts(event, |group, key, value| match value {
        Primitive::Text(text) => line.put_any(Joined([group, key]), text),
        Primitive::Number(number) => line.put_any(Joined([group, key]), number),
        Primitive::Flag(flag) => line.put_any(Joined([group, key]), flag),
    });
}

fn metadata(Field { key, value }: &Field<'_>, line: &mut Object<'_>) {
    let first = first_segment(key);
    let is_reserved = is_shared_key(first)
        || matches!(first, "time" | "level" | "msg" | "exception" | "request" | "trace" | "span" | "metadata");
    let aside = if is_reserved { "metadata." } else { "" };
    match value {
        Value::Map(members) => {
            for member in members.iter().filter(|member| member.value.as_scalar().is_some()) {
                line.put_any(Joined([aside, key, ".", &member.key]), &member.value);
            }
        }
        _ if value.as_scalar().is_some() => line.put_any(Joined([aside, key]), value),
        _ => {}
    }
}
