//! A record in, an [`Event`] out.
//!
//! Two things depend on earlier records, and are settled in order beforehand: the [`calendar`]
//! dates each record, and [`request`] pairs a response with its request. The rest looks at one
//! record only, and may run on any thread.

pub mod calendar;
mod derived;
mod exception;
mod json;
mod metadata;
pub mod query;
pub mod report;
pub mod request;
pub mod term;
mod trailing;

use std::borrow::Cow;
use std::sync::Arc;

use request::Opening;

use crate::event::{Event, Fields, Ids, Message, Origin, Value};
use crate::join::Record;
use crate::join::header::{Body, Custom, Role};
use crate::severity::Severity;
use crate::text::{self, Span};
use crate::time::Time;

pub struct Parser {
    custom: Option<Arc<Custom>>,
    derived: derived::Reader,
}

impl Parser {
    pub fn new(custom: Option<Arc<Custom>>, wants_dumps: bool) -> Self {
        Self { custom, derived: derived::Reader::new(wants_dumps) }
    }

    /// Fills in an event that [`plain`] made. `opening` is the request that the record answers.
    pub fn parse<'a>(&'a self, event: &mut Event<'a>, record: Record<'a>, opening: Option<&'a Opening>) {
        let header = &record.head.header;
        let mut severity = header.severity.or(record.head.info.severity);
        self.read_fields(event, record);
        for held in opening.map_or(&[][..], |opening| &opening.held) {
            self.merge(event, held.record.as_record());
        }
        if let Some(fields) = &record.head.info.fields {
            json::add_object(fields, &mut event.metadata);
        }
        read_ids(&event.metadata, &mut event.ids);
        if record.head.piece.is_none_or(|piece| piece.first) {
            self.derived.read(event, record, severity);
            if event.request.is_none() {
                request::read(event, header.body, opening);
            }
        }
        if event.error.is_some() && event.passed.is_none() {
            severity = severity.or(Some(Severity::Error));
        }
        event.severity = severity.unwrap_or(Severity::Info);
    }

    /// Parts the message from the metadata.
    fn read_fields<'a>(&'a self, event: &mut Event<'a>, record: Record<'a>) {
        let body = record.head.header.body;
        let overflow = metadata::from_header(record, self.custom.as_deref(), &mut event.metadata);
        if record.head.piece.is_none() {
            if matches!(body, Body::Bare | Body::Text | Body::Beam | Body::Listed) {
                trailing::read(record, event);
            } else {
                read_structured(event, record);
            }
            if let Some(overflow) = overflow {
                event.message.append(overflow);
            }
        }
    }

    /// Adds an earlier record of the same request to the event.
    fn merge<'a>(&'a self, event: &mut Event<'a>, earlier: Record<'a>) {
        let mut other = plain(earlier, event.time, event.origin);
        self.read_fields(&mut other, earlier);
        event.message.append(&other.message.text());
        other.metadata.retain(|field| event.metadata.get(&field.key) != Some(&field.value));
        // Each line has its own source location, and the event keeps the response's.
        other.metadata.retain(|field| !(metadata::is_location(&field.key) && event.metadata.has(&field.key)));
        event.metadata.append(&mut other.metadata);
    }
}

/// Finds the message in a body that is more than text.
fn read_structured<'a>(event: &mut Event<'a>, record: Record<'a>) {
    match record.head.header.body {
        Body::Json => json::read(record, event),
        Body::Fields => event.message = field_message(record),
        Body::Indented => event.message = Message::whole(unindented(record.body())),
        Body::Bare | Body::Text | Body::Beam | Body::Listed | Body::Access => {}
    }
}

/// The event of a record before any parser has seen its body.
pub fn plain<'a>(record: Record<'a>, time: Time, origin: Origin<'a>) -> Event<'a> {
    let header = &record.head.header;
    let window = record.head.piece.map_or(Span::new(header.end, record.text.len()), |piece| piece.window);
    // The header's fields stay in sight: one that looks like a logger's name may be a secret's key.
    let start = record.parts.first().map_or(header.end, |part| match part.role {
        Role::Pair(key) | Role::QuotedPair(key) => key.start(),
        Role::Captured(_) => 0,
        _ => part.value.start(),
    });
    let start = start.min(header.end);
    let text = text::slice(record.text, start, record.text.len());
    let mut window = Span::new(window.start().saturating_sub(start), window.end().saturating_sub(start));
    // A header on a line of its own leaves its line end before the message.
    if text.as_bytes().get(window.start()) == Some(&b'\n') && record.head.piece.is_none_or(|piece| piece.first) {
        window = Span::new(window.start() + 1, window.end());
    }
    let mut event = Event::new(time, Message::new(text, window), origin);
    event.severity = header.severity.unwrap_or(Severity::Info);
    event
}

/// The message of a logfmt record: the field's text, and any lines printed after the record.
fn field_message(record: Record<'_>) -> Message<'_> {
    let field = record.parts.iter().find_map(|part| match part.role {
        Role::Message { quoted: true } => Some(text::json::unescape(part.value.of(record.text))),
        Role::Message { quoted: false } => Some(part.value.of(record.text).into()),
        _ => None,
    });
    match (field, record.body()) {
        (None, body) => Message::whole(body),
        (Some(field), "") => Message::whole(field),
        (Some(field), body) => Message::whole(field.into_owned() + body),
    }
}

/// Takes away the indentation that the logger gave to every line.
fn unindented(body: &str) -> Cow<'_, str> {
    let body = body.strip_prefix('\n').unwrap_or(body);
    let margin = text::indentation(body);
    let lines = text::lines(body).map(|line| text::tail(line, line.len() - text::indentation(line).min(margin)));
    if margin == 0 { body.into() } else { lines.collect::<Vec<_>>().join("\n").into() }
}

fn read_ids<'a>(metadata: &Fields<'a>, ids: &mut Ids<'a>) {
    for field in metadata.iter() {
        let (slot, is_otel) = match &*field.key {
            "request_id" => (&mut ids.request, false),
            "trace_id" | "traceId" => (&mut ids.trace, false),
            "span_id" | "spanId" => (&mut ids.span, false),
            "otel_trace_id" => (&mut ids.trace, true),
            "otel_span_id" => (&mut ids.span, true),
            _ => continue,
        };
        if let Value::Text(id) = &field.value
            && !id.is_empty()
            && (is_otel || slot.is_none())
        {
            *slot = Some(id.clone());
            ids.is_otel |= is_otel;
        }
    }
}
