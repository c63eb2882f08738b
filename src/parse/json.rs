//! A line that is already a JSON log object:
//!
//! ```text
//! {"level":50,"time":1772442847120,"pid":7,"msg":"no stock","err":{"stack":"Error: no stock\n at …"}}
//! ```

use std::borrow::Cow;

use super::metadata;
use crate::event::{Event, Fields, MAX_KEYS, Message, Request, Value};
use crate::join::Record;
use crate::layout::{MESSAGE_KEYS, level_member, time_member};
use crate::severity::Severity;
use crate::text::{Cursor, MAX_DEPTH, json};
use crate::time::Stamp;

/// What logstitch writes after `metadata`.
const DERIVED_KEYS: [&str; 9] = ["error", "request", "query", "report", "trace", "span", "data", "origin", "part"];

/// Where the message is if none of the usual keys has it. A dot goes into an object. A key that any program may use
/// counts only in a line that has the text beside it, which shows the logger.
///
/// Serilog's template is not filled in: that would copy a secret away from the key that shows it to be one.
#[rustfmt::skip]
const MESSAGE_PATHS: [(&str, &str); 12] = [
    // Rust's tracing, loguru, Serilog and Logback.
    ("fields.message", ""), ("record.message", ""), ("MessageTemplate", ""), ("formattedMessage", ""),
    // Google's entries.
    ("textPayload", ""), ("jsonPayload.message", ""),
    // OpenTelemetry.
    ("body.stringValue", ""), ("body", "\"severityText\""), ("body", "\"severity_text\""), ("Body", "\"SeverityText\""),
    // zap's development keys.
    ("M", "\"L\""), ("Msg", ""),
];

type Member<'a> = (&'a str, &'a str);

pub fn read<'a>(record: Record<'a>, event: &mut Event<'a>) {
    let mut members = Vec::new();
    json::members(&mut Cursor::new(record.text), |key, value| members.push((key, value)));
    let is_own = is_own_output(&members);
    let time = time_member(&members).map(|(_, used)| used);
    let level = level_member(&members).map(|(_, used)| used);
    let mut nested = Vec::new();
    for (path, used) in [time, level].into_iter().flatten().flatten() {
        if take(&mut members, |member| member == (path, used)).is_none() {
            nested.push(path);
        }
    }
    let message = MESSAGE_KEYS.iter().find_map(|name| take(&mut members, |(key, _)| key == *name));
    let text = message.map(|value| json::inside_quotes(value).map_or(value.into(), json::unescape));
    event.message = Message::whole(text.unwrap_or_default());
    if is_own {
        return pass_through(&members, event);
    }
    let (kept, overflow) = members.split_at(members.len().min(MAX_KEYS));
    kept.iter().for_each(|&member| add_member(member, &mut event.metadata));
    for path in nested {
        event.metadata.take(path);
    }
    if message.is_none() {
        event.message = Message::whole(other_message(&mut event.metadata, record.text).unwrap_or_default());
    }
    if !overflow.is_empty() {
        let openers = std::iter::once("{\"").chain(std::iter::repeat(",\""));
        let pieces = openers.zip(overflow).flat_map(|(opener, &(key, value))| [opener, key, "\":", value]);
        event.message.append(&pieces.chain(["}"]).collect::<String>());
    }
}

fn other_message<'a>(metadata: &mut Fields<'a>, line: &str) -> Option<Cow<'a, str>> {
    let is_there =
        |(path, sign): &&(&str, &str)| matches!(metadata.at(path), Some(Value::Text(_))) && line.contains(sign);
    let (path, _) = MESSAGE_PATHS.iter().find(is_there)?;
    let Value::Text(message) = metadata.take(path)? else { return None };
    // loguru has the traceback only in `text`, which is the record as it would have printed it.
    let printed = metadata.scalar("text").filter(|_| metadata.at("record.exception.type").is_some());
    Some(match printed.and_then(|printed| printed.split_once(&format!("{message}\n"))) {
        Some((_, traceback)) => format!("{message}\n{}", traceback.trim_ascii_end()).into(),
        None => message,
    })
}

fn take<'a>(members: &mut Vec<Member<'a>>, wanted: impl Fn(Member<'a>) -> bool) -> Option<&'a str> {
    let index = members.iter().position(|&member| wanted(member))?;
    Some(members.remove(index).1)
}

/// Adds the members of `object`, if it is one JSON object and they all fit.
pub fn add_object<'a>(object: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    let mut members = Vec::new();
    let mut cursor = Cursor::new(object);
    json::members(&mut cursor, |key, value| members.push((key, value)))?;
    (cursor.is_done() && fields.len() + members.len() <= MAX_KEYS).then_some(())?;
    members.into_iter().for_each(|member| add_member(member, fields));
    Some(())
}

fn add_member<'a>((key, value): Member<'a>, fields: &mut Fields<'a>) {
    let value = match Value::from_json(value, MAX_DEPTH - 1) {
        Value::Literal(number) if metadata::is_always_text(key) && json::is_number(&number) => Value::Text(number),
        value => value,
    };
    fields.add(json::unescape(key), value);
}

/// Whether the line has the basic schema, which LoggerJSON's Basic formatter writes too.
fn is_own_output(members: &[Member<'_>]) -> bool {
    const ALWAYS: [(&str, char); 4] = [("time", '"'), ("severity", '"'), ("message", '"'), ("metadata", '{')];
    let count = |name: &str| members.iter().filter(|(key, _)| *key == name).count();
    let has = |(name, opener)| members.iter().any(|&(key, value)| key == name && value.starts_with(opener));
    let is_read = |&(key, value): &Member<'_>| match (key, json::inside_quotes(value)) {
        ("time", Some(time)) => Stamp::parse(time).is_some(),
        ("severity", Some(level)) => Severity::from_word(level).is_some(),
        _ => key == "message" || key == "metadata" || DERIVED_KEYS.contains(&key),
    };
    ALWAYS.into_iter().all(has) && members.iter().all(|member| is_read(member) && count(member.0) == 1)
}

fn pass_through<'a>(members: &[Member<'a>], event: &mut Event<'a>) {
    let mut passed = Fields::default();
    for &(key, value) in members {
        match (key, Value::from_json(value, MAX_DEPTH + 1)) {
            ("metadata", Value::Map(fields)) => event.metadata = fields,
            (key, value) => passed.add(key, value),
        }
    }
    // The other schemas derive the rest from the message again, but a request was paired from several.
    if let Some(Value::Map(request)) = passed.get("request") {
        event.request = Some(written_request(request));
    }
    event.passed = Some(passed);
}

fn written_request<'a>(request: &Fields<'_>) -> Request<'a> {
    let inside = |outer, key| match request.get(outer) {
        Some(Value::Map(fields)) => fields.scalar(key),
        _ => None,
    };
    let owned = |text: Option<&str>| text.map(|text| text.to_owned().into());
    Request {
        method: owned(inside("connection", "method")),
        target: owned(inside("connection", "path")),
        protocol: owned(inside("connection", "protocol")),
        controller: owned(request.scalar("controller")),
        action: owned(request.scalar("action")),
        ip: owned(inside("client", "ip")),
        user_agent: owned(inside("client", "user_agent")),
        referer: owned(inside("client", "referer")),
        status: inside("connection", "status").and_then(|status| status.parse().ok()),
        duration_us: request.scalar("duration_us").and_then(super::query::count),
        response_bytes: None,
    }
}
