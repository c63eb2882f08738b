//! `--explain`: each line, with the decision on it and the reason.
//!
//! ```text
//!      2 start  header of a known shape       │ 09:14:07.120 [error] Task failed
//!      3   join no header                     │ ** (RuntimeError) no stock
//! ```

use crate::event::{Fields, MASK, Message, Value};
use crate::join::{Reason, Record};
use crate::text::Span;
use crate::transform::redact::{Redactor, Tally};

pub fn write(record: Record<'_>, metadata: &Fields<'_>, redactor: &Redactor, tally: &mut Tally, out: &mut Vec<u8>) {
    let mut message = Message::new(record.text, Span::new(record.head.header.end, record.text.len()));
    redactor.redact_message(&mut message, tally);
    // Only the parsers know a value that ran on over spaces, or its key's whole path.
    let mut secrets = Vec::new();
    let logged = Value::Map(metadata.clone());
    find_masked(&logged, &redactor.redacted(logged.clone()), record.text, &mut secrets);
    message.replace(secrets, MASK);
    // The header once more on its own, since the user's patterns and a line's start apply to it too.
    let mut header = Message::whole(message.excerpt(Span::new(0, message.window.start())));
    redactor.redact_message(&mut header, &mut Tally::default());
    for (topic, note) in &record.head.notes {
        out.extend_from_slice(format!("{:6} {topic}: {note}\n", "").as_bytes());
    }
    let end = record.head.piece.map_or(record.text.len(), |piece| piece.window.end());
    for mark in record.marks.iter().take_while(|mark| mark.span.start() < end) {
        let decision = if matches!(mark.reason, Reason::Starts(_)) { "start " } else { "  join" };
        let header = if mark.span.start() < message.window.start() { header.text() } else { "".into() };
        let own =
            |text: &'_ str| text.replace(|character: char| character.is_control() && character != '\t', "\u{fffd}");
        let line_of_header = header.split('\n').nth(usize::from(mark.span.start() > 0)).unwrap_or_default();
        let body = message.excerpt(Span::new(mark.span.start().max(message.window.start()), mark.span.end().min(end)));
        let row = format!(
            "{:>6} {decision} {:<29} │ {}{}\n",
            mark.place.line + 1,
            mark.reason.describe(),
            own(line_of_header),
            own(&body)
        );
        out.extend_from_slice(row.as_bytes());
    }
}

/// Adds the place in `text` of each value that redaction has masked whole.
fn find_masked(logged: &Value<'_>, redacted: &Value<'_>, text: &str, secrets: &mut Vec<Span>) {
    fn inside<'v, 'a>(value: &'v Value<'a>) -> Vec<&'v Value<'a>> {
        match value {
            Value::List(items) => items.iter().collect(),
            Value::Map(fields) => fields.iter().map(|field| &field.value).collect(),
            Value::Text(_) | Value::Literal(_) => Vec::new(),
        }
    }
    if redacted.as_scalar() == Some(MASK) {
        secrets.extend(logged.as_scalar().and_then(|value| Span::of_slice(text, value)));
    }
    // What is inside a masked value has that mask for its counterpart.
    let counterparts = inside(redacted).into_iter().chain(std::iter::repeat(redacted));
    for (logged, redacted) in inside(logged).into_iter().zip(counterparts) {
        find_masked(logged, redacted, text, secrets);
    }
}
