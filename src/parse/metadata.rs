//! Makes metadata of a header's parts.

use crate::event::{Fields, MAX_KEYS, Value};
use crate::join::Record;
use crate::layout::{self, Part, Role};
use crate::text::{Cursor, Span, json};

/// Keys whose values are names, however much they look like numbers.
const ALWAYS_TEXT: [&str; 12] = [
    "pid",
    "thread",
    "logger",
    "file",
    "request_id",
    "trace_id",
    "span_id",
    "otel_trace_id",
    "otel_span_id",
    "traceId",
    "spanId",
    "requestId",
];

/// The keys that say where a line was logged.
pub fn is_location(key: &str) -> bool {
    matches!(key, "file" | "line" | "mfa" | "module" | "function" | "application" | "domain")
}

/// The value of an unquoted `key=text`.
pub fn typed<'a>(key: &str, text: &'a str) -> Value<'a> {
    match Value::bare(text) {
        Value::Literal(_) if is_always_text(key) => Value::text(text),
        value => value,
    }
}

pub fn is_always_text(key: &str) -> bool {
    ALWAYS_TEXT.contains(&key)
}

/// Adds a pair, and says whether there was room for it.
pub fn add_pair<'a>(part: Part, text: &'a str, fields: &mut Fields<'a>) -> bool {
    let value = part.value.of(text);
    match part.role {
        _ if fields.len() >= MAX_KEYS => return false,
        Role::Pair(key) => {
            let key = key.of(text);
            fields.add(key, typed(key, value));
        }
        Role::QuotedPair(key) => fields.add(key.of(text), Value::Text(json::unescape(value))),
        _ => {}
    }
    true
}

/// Adds the header's fields. Gives the text of those for which there was no room.
pub fn from_header<'a>(record: Record<'a>, fields: &mut Fields<'a>) -> Option<&'a str> {
    let text = record.text;
    for &part in record.parts {
        match (part.role, part.value.of(text)) {
            (Role::Pair(key) | Role::QuotedPair(key), _) if !add_pair(part, text, fields) => {
                let closing_quote = |last: &Part| usize::from(matches!(last.role, Role::QuotedPair(_)));
                let end = record.parts.last().map_or(0, |last| last.value.end() + closing_quote(last));
                return (record.head.header.end > 0).then(|| Span::new(key.start(), end).of(text));
            }
            (Role::Field(_), "" | "-") => {}
            (Role::Field("tags"), value) => tag(value, fields),
            (Role::Field("spans"), value) => span(value, fields),
            (Role::Field(key), value) => fields.add(key, typed(key, value)),
            _ => {}
        }
    }
    None
}

fn tag<'a>(tag: &'a str, fields: &mut Fields<'a>) {
    match fields.get_mut("tags") {
        Some(Value::List(tags)) => tags.push(Value::text(tag)),
        _ => fields.add("tags", Value::List(vec![Value::text(tag)])),
    }
}

/// Adds the fields of tracing's `request{id=7}` as `request.id`.
fn span<'a>(span: &'a str, fields: &mut Fields<'a>) {
    let parts = span.strip_suffix('}').and_then(|open| open.split_once('{'));
    if !parts.is_some_and(|(name, inside)| pairs(inside, name, fields)) {
        tag(span, fields);
    }
}

/// Adds `a=1, b=2`, if that is all of `text`.
fn pairs<'a>(text: &'a str, prefix: &str, fields: &mut Fields<'a>) -> bool {
    let mut cursor = Cursor::new(text);
    let before = fields.len();
    while let Some(mut part) = layout::pair(&mut cursor) {
        if matches!(part.role, Role::Pair(_)) {
            part.value = Span::within(text, part.value.of(text).trim_end_matches(','));
        }
        if !add_pair(part, text, fields) {
            break;
        }
        cursor.span_while(|byte| byte == b' ' || byte == b',');
    }
    if !cursor.is_done() {
        fields.truncate(before);
    } else {
        fields[before..].iter_mut().for_each(|field| field.key = format!("{prefix}.{}", field.key).into());
    }
    cursor.is_done()
}
