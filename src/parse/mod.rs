//! A record in, an [`Event`] out.
//!
//! Two things depend on earlier records, and are settled in order beforehand: the [`calendar`]
//! dates each record, and [`request`] pairs a response with its request. The rest looks at one
//! record only, and may run on any thread.

pub mod calendar;
mod derived;
mod exception;
mod ids;
mod json;
mod metadata;
pub mod query;
pub mod report;
pub mod request;
pub mod term;
mod trailing;

use request::Opening;

use crate::event::{Event, Message, Origin};
use crate::join::Record;
use crate::layout::{Body, Header, Role};
use crate::severity::Severity;
use crate::text::{self, Span};
use crate::time::Time;

pub struct Parser {
    derived: derived::Reader,
}

impl Parser {
    pub fn new(wants_dumps: bool) -> Self {
        Self { derived: derived::Reader::new(wants_dumps) }
    }

    /// Fills in an event that [`plain`] made. `opening` is the request that the record answers.
    pub fn parse<'a>(&self, event: &mut Event<'a>, record: Record<'a>, opening: Option<&'a Opening>) {
        let header = &record.head.header;
        let mut severity = header.severity.or(record.head.info.severity);
        read_fields(event, record);
        for held in opening.map_or(&[][..], |opening| &opening.held) {
            merge(event, held.record.as_record());
        }
        if let Some(fields) = &record.head.info.fields {
            json::add_object(fields, &mut event.metadata);
        }
        event.ids = ids::read(&event.metadata);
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
}

/// The event of a record before any parser has seen its body.
pub fn plain<'a>(record: Record<'a>, time: Time, origin: Origin<'a>) -> Event<'a> {
    let (header, piece) = (&record.head.header, record.head.piece);
    let text = if piece.is_some() { record.text } else { around_tail(record).0.text };
    let mut window = piece.map_or(Span::new(header.end, text.len()), |piece| piece.window);
    // A header on a line of its own leaves its line end before the message.
    if window.bytes(text).starts_with(b"\n") && piece.is_none_or(|piece| piece.first) {
        window = Span::new(window.start() + 1, window.end());
    }
    // The header stays in sight, since it may hold a secret's key.
    let mut event = Event::new(time, Message::new(text, window), origin);
    event.severity = header.severity.unwrap_or(Severity::Info);
    event
}

/// The record as far as the fields after its message, and the lines after those: a stack trace.
fn around_tail(record: Record<'_>) -> (Record<'_>, &str) {
    let Some(tail) = record.head.header.tail else { return (record, "") };
    (Record { text: tail.before(record.text), ..record }, text::split_line(tail.after(record.text)).1)
}

/// Parts the message from the metadata.
fn read_fields<'a>(event: &mut Event<'a>, record: Record<'a>) {
    let overflow = metadata::from_header(record, &mut event.metadata);
    if record.head.piece.is_some() {
        return;
    }
    let (record, after_tail) = around_tail(record);
    let body = record.head.header.body;
    match body {
        Body::Bare | Body::Text | Body::Beam | Body::Listed => trailing::read(record, event),
        Body::Json => json::read(record, event),
        Body::Fields => event.message = field_message(record),
        Body::Indented | Body::Access => {}
    }
    if !after_tail.is_empty() {
        event.message.append(after_tail);
    }
    if body == Body::Indented {
        event.message = Message::whole(unindented(event.message.window.of(event.message.raw()), &record.head.header));
    }
    if let Some(overflow) = overflow {
        event.message.append(overflow);
    }
}

/// Adds an earlier record of the same request to the event.
fn merge<'a>(event: &mut Event<'a>, earlier: Record<'a>) {
    let mut other = plain(earlier, event.time, event.origin);
    read_fields(&mut other, earlier);
    event.message.append(&other.message.text());
    other.metadata.retain(|field| event.metadata.get(&field.key) != Some(&field.value));
    // Each line has its own source location, and the event keeps the response's.
    other.metadata.retain(|field| !(metadata::is_location(&field.key) && event.metadata.has(&field.key)));
    event.metadata.append(&mut other.metadata);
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

/// Takes away the indentation that the logger gave to every line, and the padding that fills each to the edge.
fn unindented(message: &str, header: &Header) -> String {
    let margin = if header.own_line { text::indentation(message) } else { header.end };
    let lines = text::lines(message).map(|line| line[text::indentation(line).min(margin)..].trim_ascii_end());
    lines.collect::<Vec<_>>().join("\n")
}
