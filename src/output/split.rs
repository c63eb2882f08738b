//! Writes an event as one line, or as several `part`s if it is too large for one.
//!
//! The cuts are made after redaction, so a secret that lies across one is masked on both sides.

use super::Format;
use super::json::Json;
use crate::event::{Event, Field, Message, Part, Value};
use crate::text::{self, Span};

/// Metadata up to this size is never moved into the message, however low the limit on that is.
const METADATA_ALLOWANCE: usize = 256 << 10;

/// When metadata is moved into the message, values up to this size stay.
const SMALL_VALUE: usize = 256;

/// The numbering of one record's parts, which lasts across the pieces that the joiner hands on.
#[derive(Clone, Copy, Default)]
pub struct Numbering {
    pub id: u64,
    pub next: u64,
}

impl Format {
    /// Appends the event if it fits one line.
    pub fn write_whole(&self, event: &Event<'_>, out: &mut Vec<u8>) -> bool {
        let start = out.len();
        if event.message.window.len() <= self.max_event {
            self.write_line(event, out);
            let length = out.len() - start;
            if length <= self.max_line() && (length <= METADATA_ALLOWANCE || !self.has_oversized_metadata(event)) {
                return true;
            }
        }
        out.truncate(start);
        false
    }

    /// Appends the event in parts. `ends_record`: no further piece of its record will come.
    /// `lines_in` gives the input lines that a stretch of the message came from.
    pub fn write_parts(
        &self,
        mut event: Event<'_>,
        numbering: &mut Numbering,
        ends_record: bool,
        lines_in: impl Fn(&Message<'_>, Span) -> Option<(u64, u64)>,
        out: &mut Vec<u8>,
    ) {
        if self.has_oversized_metadata(&event) {
            fold_metadata(&mut event);
        }
        let mut rest = event.message.window;
        let mut budget = self.max_event;
        loop {
            let (window, next) = text::first_lines(event.message.raw(), rest, budget);
            let is_done = next >= rest.end();
            (event.message.window, event.message.excerpt_limit) = (window, budget);
            event.part = Some(Part { id: numbering.id, index: numbering.next, last: is_done && ends_record });
            event.origin.lines = event.origin.lines.map(|all| lines_in(&event.message, window).unwrap_or(all));
            let start = out.len();
            self.write_line(&event, out);
            let length = out.len() - start;
            if length > self.max_line() && budget > SMALL_VALUE {
                // Escapes and derived fields made the line longer than its text. Less text will fit.
                out.truncate(start);
                budget =
                    (budget.min(window.len().max(SMALL_VALUE)) * 7 / 8 * self.max_line() / length).max(SMALL_VALUE);
                continue;
            }
            numbering.next += 1;
            if is_done {
                return;
            }
            rest = Span::new(next, rest.end());
            event.drop_derived();
        }
    }

    fn has_oversized_metadata(&self, event: &Event<'_>) -> bool {
        let mut written = Vec::new();
        event.metadata[..].write(&mut written);
        // A schema may spend several times a field's own size on it.
        written.len() + event.metadata.len() * 40 > self.max_event.max(METADATA_ALLOWANCE).min(self.max_line() / 2)
    }
}

/// Moves the large fields to the end of the message, as JSON, where they can be split.
fn fold_metadata(event: &mut Event<'_>) {
    let is_large = |field: &mut Field<'_>| {
        field.key.len() > SMALL_VALUE
            || matches!(field.value, Value::List(_) | Value::Map(_))
            || field.value.as_scalar().is_some_and(|text| text.len() > SMALL_VALUE)
    };
    let large: Vec<_> = event.metadata.extract_if(.., is_large).collect();
    event.message = Message::whole(format!("{}\n{}", event.message.text(), large[..].to_text()));
    event.drop_derived();
}
