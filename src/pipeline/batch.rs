//! Records still to be rendered, perhaps by another thread, and the lines made of them. Its buffers are reused.

use std::sync::Arc;

use super::Job;
use super::render::Renderer;

use crate::event::Provenance;
use crate::hint::rarely;
use crate::join::header::{Body, Part};
use crate::join::{Head, Mark, Record};
use crate::output::split::Numbering;
use crate::parse::request::Opening;
use crate::severity::Severity;
use crate::time::Time;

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
/// Every byte of it crosses between cores, so of the head it has only what is read after dating.
#[derive(Clone, Copy)]
struct Entry {
    line: u64,
    unmarked: u32,
    header_end: u32,
    body: Body,
    severity: Option<Severity>,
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
        if rarely(!record.marks.is_empty()) {
            self.marks.extend_from_slice(record.marks);
        }
        let [text, parts, marks] =
            [record.text.len(), record.parts.len(), record.marks.len()].map(|length| length as u32);
        let (provenance, has_opening) = (self.provenances.len() as u32 - 1, opening.is_some());
        let Head { header, postmark, place, unmarked, .. } = record.head;
        let (header_end, severity) = (header.end as u32, header.severity.or(postmark.severity));
        let (line, unmarked, body) = (place.line, *unmarked, header.body);
        self.entries.push(Entry {
            line,
            unmarked,
            header_end,
            body,
            severity,
            time,
            text,
            parts,
            marks,
            provenance,
            has_opening,
        });
        if let Some(opening) = opening {
            self.openings.push(opening);
        }
    }

    pub fn has_records(&self) -> bool {
        !self.entries.is_empty()
    }

    #[inline]
    pub fn record_bytes(&self) -> usize {
        self.text.len() + self.marks.len() * size_of::<Mark>()
    }

    pub fn render(&mut self, renderer: &mut Renderer<'_>) {
        let (mut text, mut parts, mut marks) = (self.text.as_str(), &self.parts[..], &self.marks[..]);
        let (mut openings, mut head) = (self.openings.iter(), Head::default());
        let mut candidates = renderer.settings.transform.redactor.candidates(text).into_iter();
        let mut next_candidate = candidates.next().unwrap_or(usize::MAX);
        for entry in &self.entries {
            let (own, rest) = text.split_at(entry.text as usize);
            text = rest;
            let (end, mut sifted) = (self.text.len() - rest.len(), own);
            if rarely(next_candidate < end) {
                (next_candidate, sifted) = (candidates.find(|&at| at >= end).unwrap_or(usize::MAX), "");
            }
            let parts = parts.split_off(..entry.parts as usize).unwrap_or_default();
            let marks = marks.split_off(..entry.marks as usize).unwrap_or_default();
            (head.place.line, head.unmarked, head.header.end) = (entry.line, entry.unmarked, entry.header_end as usize);
            (head.header.body, head.header.severity) = (entry.body, entry.severity);
            let record = Record { text: own, head: &head, parts, marks };
            let provenance = &self.provenances[entry.provenance as usize];
            let opening = if entry.has_opening { openings.next().map(Box::as_ref) } else { None };
            let job = Job { record, time: entry.time, provenance, opening, sifted };
            renderer.render(&job, &mut Numbering::default(), &mut self.lines);
        }
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        self.clear_records();
    }

    pub fn clear_records(&mut self) {
        self.entries.clear();
        self.text.clear();
        self.parts.clear();
        self.marks.clear();
        self.provenances.clear();
        self.openings.clear();
    }
}
