//! OTLP/JSON, one whole `LogsData` a line, as the Collector's file receiver reads it:
//!
//! ```json
//! {"resourceLogs":[{"resource":{"attributes":[]},"scopeLogs":[{"scope":{"name":"logstitch"},"logRecords":[
//!  {"timeUnixNano":"1777685025678000000","observedTimeUnixNano":"1777685025678000000","severityNumber":9,
//!   "severityText":"info","body":{"stringValue":"Sent 200 in 3ms"},
//!   "attributes":[{"key":"http.response.status_code","value":{"intValue":"200"}}]}]}]}]}
//! ```

use super::dotted::{self, Primitive};
use super::own::{Kind, Names};
use super::source::Source;
use super::{Context, Schema, basic, first_segment, is_hex, is_shared_key};
use crate::event::{Event, Field, Value};
use crate::output::json::{Array, Decimal, Hex, Joined, Json, Object, Plain};

/// The receiver cuts a line at 1 MiB.
pub static SCHEMA: Schema = Schema { name: "otel", write, max_line: 1_000_000 };

const SEVERITY_NUMBERS: [u16; 8] = [5, 9, 10, 13, 17, 18, 19, 21];

/// The names of the semantic conventions that an application may fill itself, in the namespaces that logstitch uses.
#[rustfmt::skip]
const NAMES: &Names = &[
    (Kind::Text, &[
        "client.address", "code.file.path", "code.function.name", "db.collection.name", "db.namespace",
        "db.operation.name", "db.query.text", "db.system.name", "exception.message", "exception.stacktrace",
        "exception.type", "http.request.method", "http.route", "thread.name", "url.full", "url.path", "url.query",
        "url.scheme", "user_agent.original",
    ]),
    (Kind::Integer, &[
        "client.port", "code.line.number", "http.request.body.size", "http.response.body.size",
        "http.response.status_code", "thread.id",
    ]),
];

fn write(event: &Event<'_>, context: &Context, line: &mut Object<'_>) {
    let source = Source::of(event);
    // What `--add` sets is true of the whole process, which is what a resource is.
    let added = || event.metadata.iter().filter(|field| context.is_added(&field.key));
    let resource = |attributes: &mut Array<'_>| {
        for Field { key, value } in added() {
            let is_service = *key == "service" && !context.is_added("service.name");
            attribute(attributes, if is_service { "service.name" } else { key }, Any(value));
        }
    };
    line.array("resourceLogs", |logs| {
        logs.object(|logs| {
            logs.nest("resource", |object| object.array("attributes", resource));
            logs.array("scopeLogs", |scopes| {
                scopes.object(|scope| {
                    scope.nest("scope", |scope| scope.put("name", source.logger.unwrap_or("logstitch")));
                    scope.array("logRecords", |records| {
                        records.object(|object| record(event, context, &source, object))
                    });
                });
            });
        });
    });
}

fn record(event: &Event<'_>, context: &Context, source: &Source<'_>, record: &mut Object<'_>) {
    // The observed time is the event's too, so that the same bytes always give the same line.
    let mut nanos = itoa::Buffer::new();
    let nanos = nanos.format(u64::try_from(event.time.unix_nanos()).unwrap_or(0));
    record.put("timeUnixNano", Plain(nanos));
    record.put("observedTimeUnixNano", Plain(nanos));
    record.put("severityNumber", SEVERITY_NUMBERS[event.severity as usize]);
    record.put("severityText", event.severity);
    record.put("body", Text(event.message.text()));
    record.put("traceId", event.ids.trace.as_deref().filter(|id| is_hex(id, 32)));
    record.put("spanId", event.ids.span.as_deref().filter(|id| is_hex(id, 16)));
    record.array("attributes", |attributes| {
        derived(event, source, attributes);
        for Field { key, value } in event.metadata.iter() {
            let is_used = source.locates(key)
                || (*key == "logger" && source.logger.is_some())
                || (*key == "thread" && source.thread.is_some());
            if is_used || context.is_added(key) {
                continue;
            }
            match (is_filled(first_segment(key), event, source), Kind::of(key, NAMES).and_then(|kind| kind.fit(value)))
            {
                (None, _) => attribute(attributes, key, Any(value)),
                (Some(false), Some(conventional)) => attribute(attributes, key, Any(&conventional)),
                _ => attribute(attributes, Joined(["metadata.", key]), Any(value)),
            }
        }
    });
}

/// For a namespace that logstitch uses, whether it does in this event. An attribute's key must be unique.
fn is_filled(namespace: &str, event: &Event<'_>, source: &Source<'_>) -> Option<bool> {
    Some(match namespace {
        "code" => source.file.is_some() || source.line.is_some() || source.function().is_some(),
        "thread" => source.thread.is_some(),
        "exception" => event.error.is_some(),
        "http" | "url" | "client" | "user_agent" | "request" => event.request.is_some(),
        "db" => event.query.is_some(),
        other => (other == "metadata" || is_shared_key(other)).then_some(true)?,
    })
}

fn derived(event: &Event<'_>, source: &Source<'_>, list: &mut Array<'_>) {
    attribute(list, Plain("code.file.path"), source.file.map(Text));
    attribute(list, Plain("code.line.number"), source.line.map(Integer));
    attribute(list, Plain("code.function.name"), source.function().map(Text));
    attribute(list, Plain("thread.name"), source.thread.map(Text));
    if let Some(error) = &event.error {
        attribute(list, Plain("exception.type"), Text(&error.kind));
        attribute(list, Plain("exception.message"), Text(event.message.excerpt(error.message)));
        attribute(list, Plain("exception.stacktrace"), Text(event.message.excerpt(error.extent)));
        attribute(list, Plain("exception.fingerprint"), Text(Hex(error.fingerprint)));
    }
    if let Some(request) = &event.request {
        attribute(list, Plain("http.request.method"), request.method.as_ref().map(Text));
        attribute(list, Plain("http.response.status_code"), request.status.map(|status| Integer(status.into())));
        attribute(list, Plain("http.response.body.size"), request.response_bytes.map(Integer));
        attribute(list, Plain("url.path"), request.path().map(Text));
        attribute(list, Plain("url.query"), request.query_string().map(Text));
        attribute(list, Plain("client.address"), request.ip.as_ref().map(Text));
        attribute(list, Plain("user_agent.original"), request.user_agent.as_ref().map(Text));
        attribute(list, Plain("request.duration_us"), request.duration_us.map(Integer));
        attribute(list, Plain("request.controller"), request.controller.as_ref().map(Text));
        attribute(list, Plain("request.action"), request.action.as_ref().map(Text));
    }
    if let Some(query) = &event.query {
        attribute(list, Plain("db.query.text"), Text(event.message.excerpt(query.sql)));
        attribute(list, Plain("db.collection.name"), query.source.map(|source| Text(event.message.excerpt(source))));
    }
    attribute(list, Plain("data"), basic::data(event).as_ref().map(Any));
    dotted::facts(event, |group, key, value| match value {
        Primitive::Text(text) => attribute(list, Joined([group, key]), Text(text)),
        Primitive::Number(number) => attribute(list, Joined([group, key]), Integer(number)),
        Primitive::Flag(flag) => {
            attribute(list, Joined([group, key]), Any(&Value::bare(if flag { "true" } else { "false" })))
        }
    });
}

fn attribute(list: &mut Array<'_>, key: impl Json, value: impl Json) {
    if value.is_known() {
        list.object(|pair| {
            pair.put("key", key);
            pair.put("value", value);
        });
    }
}

/// The kinds of OTLP's `AnyValue`.
struct Text<T>(T);
struct Integer(u64);
struct Any<'v, 'a>(&'v Value<'a>);

impl<T: Json> Json for Text<T> {
    fn write(&self, out: &mut Vec<u8>) {
        Object::write(out, |any| any.put("stringValue", &self.0));
    }
}

impl Json for Integer {
    fn write(&self, out: &mut Vec<u8>) {
        Object::write(out, |any| any.put("intValue", Decimal(self.0)));
    }
}

impl Json for Any<'_, '_> {
    fn write(&self, out: &mut Vec<u8>) {
        Object::write(out, |any| match self.0 {
            Value::Text(text) => any.put("stringValue", text),
            Value::Literal(literal) => match &**literal {
                "null" => {}
                "true" | "false" => any.put("boolValue", self.0),
                number if number.parse::<i64>().is_ok() => any.put("intValue", Plain(number)),
                number if number.contains(['.', 'e', 'E']) => any.put("doubleValue", self.0),
                too_large => any.put("stringValue", too_large),
            },
            Value::List(items) => any.nest("arrayValue", |array| {
                array.array("values", |values| items.iter().for_each(|item| values.push(Any(item))))
            }),
            Value::Map(fields) => any.nest("kvlistValue", |map| {
                map.array("values", |values| {
                    fields.iter().for_each(|field| attribute(values, &field.key, Any(&field.value)))
                });
            }),
        });
    }
}
