//! Makes one line of a JSON log object that was printed over several.
//!
//! ```text
//! {
//!   "level": "info",
//!   "msg": "Ready"
//! }
//! ```
//!
//! An object that is a dump inside another record, or that is no log object, goes on line by line.

use super::envelope::content::Content;
use super::fields::{LEVEL_KEYS, MESSAGE_KEYS, Object, TIME_KEYS};
use super::{Held, Line, Place, Seam};
use crate::severity::Severity;
use crate::text;

/// Only a stream's first lines are searched for headers. One that goes on without any is no JSON logger's.
const BANNER_LINES: usize = 100;

#[derive(Default)]
pub struct Pretty {
    /// The lines of an object that has not closed yet.
    held: Vec<Held>,
    held_bytes: usize,
    text_lines: usize,
    /// The stream's records are text, so an object in it is a dump.
    has_text_records: bool,
    has_objects: bool,
    /// The latest line of text leads up to something, as `Response:` does.
    is_announced: bool,
}

type Out<'a> = &'a mut dyn FnMut(Line<'_>);

impl Pretty {
    pub fn push(&mut self, line: Line<'_>, max_bytes: usize, out: Out<'_>) {
        let text = line.text.trim_ascii_end();
        if let Some(first) = self.held.first() {
            let is_member = text::is_indented(text) && could_be_json(text.trim_ascii_start());
            let fits = line.seam != Seam::Cut && self.held_bytes + line.text.len() < max_bytes;
            if fits && (is_member || text == "}") {
                let (place, info) = (first.place, first.info.clone());
                self.hold(&line);
                if text == "}" {
                    self.close(Line { place, info: &info, seam: Seam::LineEnd, ..line }, out);
                }
                return;
            }
            self.release(out);
        }
        let may_be_record = !self.is_announced && (self.has_objects || !self.has_text_records);
        if text == "{" && line.seam == Seam::LineEnd && may_be_record {
            return self.hold(&line);
        }
        self.note(text);
        out(line);
    }

    fn hold(&mut self, line: &Line<'_>) {
        self.held_bytes += line.text.len() + size_of::<Held>();
        self.held.push(Held::new(line.text.as_bytes(), line));
    }

    fn note(&mut self, line: &str) {
        if line.is_empty() {
            return;
        }
        self.is_announced = line.ends_with([':', '=', '>', ',', '[', '(']);
        if !self.has_text_records && !line.starts_with('{') {
            self.text_lines += 1;
            self.has_text_records = self.text_lines > BANNER_LINES || Content::of(line).is_header();
        }
    }

    fn close(&mut self, whole: Line<'_>, out: Out<'_>) {
        let text: String = self.held.iter().map(|line| String::from_utf8_lossy(line.bytes.trim_ascii())).collect();
        // After other text, an object is more likely a dump, and has to look the part in full.
        let needed = if self.text_lines == 0 || (self.has_objects && !self.has_text_records) { 2 } else { 3 };
        if Object::parse(&text).is_none_or(|object| signs_of_a_record(&object) < needed) {
            return self.release(out);
        }
        (self.held_bytes, self.has_objects) = (0, true);
        self.held.clear();
        out(Line { text: &text, ..whole });
    }

    /// Hands on the held lines as they came.
    pub fn release(&mut self, out: Out<'_>) {
        self.held_bytes = 0;
        for held in self.held.drain(..) {
            out(Line { text: &String::from_utf8_lossy(&held.bytes), ..held.line() });
        }
    }

    pub fn held_from(&self) -> Option<Place> {
        self.held.first().map(|line| line.place)
    }
}

fn could_be_json(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_digit() || "\"{}[]-".contains(first))
        || text::starts_with_any(line, &["true", "false", "null"])
}

/// How many of a time, a level and a message the object has.
fn signs_of_a_record(object: &Object<'_>) -> usize {
    let has_level =
        LEVEL_KEYS.iter().any(|key| object.text(key).is_some_and(|level| Severity::from_field(&level).is_some()));
    let has_time = TIME_KEYS.iter().chain(&["instant"]).any(|key| object.get(key).is_some());
    // structlog calls its message the event, but so may any payload that has no level.
    let has_message =
        MESSAGE_KEYS.iter().any(|key| object.get(key).is_some()) || (has_level && object.get("event").is_some());
    [has_time, has_level, has_message].into_iter().filter(|&has| has).count()
}
