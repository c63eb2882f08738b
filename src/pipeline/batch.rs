//! Records on their way to another thread, and the lines made of them. Its buffers are reused.

use std::sync::Arc;

use super::Job;
use super::render::Renderer;
use crate::event::Provenance;
use crate::join::header::Part;
use crate::join::{Head, Mark, Record};
use crate::output::split::Numbering;
use crate::parse::request::Opening;
use crate::time::Time;

const FULL_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Batch {
    /// JSON lines. Those of the records are added after any that are there.
    pub lines: Vec<u8>,
    entries: Vec<Entry>,
    text: String,
    parts: Vec<Part>,
    marks: Vec<Mark>,
    provenances: Vec<Arc<Provenance>>,
    #[allow(clippy::vec_box, reason = "they come boxed")]
    openings: Vec<Box<Opening>>,
}

/// A record, whose text, parts and marks follow those of the one before.
#[derive(Clone, Copy)]
struct Entry {
    head: Head,
    time: Time,
    text: u32,
    parts: u32,
    marks: u32,
    provenance: u32,
    has_opening: bool,
}

impl Batch {
    #[inline(always)]
    pub fn push(
        &mut self,
        record: Record<'_>,
        time: Time,
        provenance: &Arc<Provenance>,
        opening: Option<Box<Opening>>,
    ) {
        if !self.provenances.last().is_some_and(|last| Arc::ptr_eq(last, provenance)) {
            self.provenances.push(Arc::clone(provenance));
        }
        self.text.push_str(record.text);
        // There are too few of these to be worth a call to copy them.
        record.parts.iter().for_each(|&part| self.parts.push(part));
        record.marks.iter().for_each(|&mark| self.marks.push(mark));
        let [text, parts, marks] =
            [record.text.len(), record.parts.len(), record.marks.len()].map(|length| length as u32);
        let (provenance, has_opening) = (self.provenances.len() as u32 - 1, opening.is_some());
        // Made in its place, the entry is copied once and not twice.
        let entry = || Entry { head: *record.head, time, text, parts, marks, provenance, has_opening };
        self.entries.extend(std::iter::once_with(entry));
        if let Some(opening) = opening {
            self.openings.push(opening);
        }
    }

    pub fn has_records(&self) -> bool {
        !self.entries.is_empty()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.lines.len() + self.text.len() + self.marks.len() * size_of::<Mark>() >= FULL_BYTES
    }

    pub fn render(&mut self, renderer: &mut Renderer<'_>) {
        let (mut text, mut parts, mut marks) = (self.text.as_str(), &self.parts[..], &self.marks[..]);
        let mut openings = self.openings.iter();
        for entry in &self.entries {
            let (own, rest) = text.split_at(entry.text as usize);
            text = rest;
            let parts = parts.split_off(..entry.parts as usize).unwrap_or_default();
            let marks = marks.split_off(..entry.marks as usize).unwrap_or_default();
            let record = Record { text: own, head: &entry.head, parts, marks };
            let provenance = &self.provenances[entry.provenance as usize];
            let opening = if entry.has_opening { openings.next().map(Box::as_ref) } else { None };
            let job = Job { record, time: entry.time, provenance, opening };
            renderer.render(&job, &mut Numbering::default(), &mut self.lines);
        }
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        self.entries.clear();
        self.text.clear();
        self.parts.clear();
        self.marks.clear();
        self.provenances.clear();
        self.openings.clear();
    }
}
