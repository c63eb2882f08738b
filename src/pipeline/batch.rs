//! Records still to be rendered, perhaps by another thread. Its buffers are reused.

use std::sync::Arc;

use super::Job;
use super::render::Renderer;
use crate::event::Provenance;
use crate::join::header::{Body, Part};
use crate::join::{Head, Mark, Record};
use crate::output::split::Numbering;
use crate::parse::request::{Held, Opening, OpeningBuf, Places};
use crate::severity::Severity;
use crate::time::Time;
use crate::transform::redact::Sifted;

#[derive(Default)]
pub struct Batch {
    entries: Vec<Entry>,
    /// Each record's, and after it its opening's.
    text: String,
    parts: Vec<Part>,
    marks: Vec<Mark>,
    provenances: Vec<Arc<Provenance>>,
    /// With each, how many records it holds.
    openings: Vec<(Places, usize)>,
    held: Vec<Held>,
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
    /// The length of its opening's text. No opening is without any.
    opening: u32,
}

impl Batch {
    pub fn push(
        &mut self,
        record: Record<'_>,
        time: Time,
        provenance: &Arc<Provenance>,
        opening: Option<&mut OpeningBuf>,
    ) {
        if !self.provenances.last().is_some_and(|last| Arc::ptr_eq(last, provenance)) {
            self.provenances.push(Arc::clone(provenance));
        }
        self.text.push_str(record.text);
        match *record.parts {
            // These are not worth a call to copy them.
            [] => {}
            [part] => self.parts.push(part),
            _ => self.parts.extend_from_slice(record.parts),
        }
        if !record.marks.is_empty() {
            self.marks.extend_from_slice(record.marks);
        }
        let opening = opening.map_or(0, |opening| self.push_opening(opening));
        let Head { header, postmark, place, unmarked, .. } = record.head;
        self.entries.push(Entry {
            line: place.line,
            unmarked: *unmarked,
            header_end: header.end as u32,
            body: header.body,
            severity: header.severity.or(postmark.severity),
            time,
            text: record.text.len() as u32,
            parts: record.parts.len() as u32,
            marks: record.marks.len() as u32,
            provenance: self.provenances.len() as u32 - 1,
            opening,
        });
    }

    fn push_opening(&mut self, opening: &mut OpeningBuf) -> u32 {
        self.text.push_str(&opening.text);
        self.openings.push((opening.places, opening.held.len()));
        if !opening.held.is_empty() {
            self.held.append(&mut opening.held);
        }
        opening.text.len() as u32
    }

    pub fn has_records(&self) -> bool {
        !self.entries.is_empty()
    }

    pub fn record_bytes(&self) -> usize {
        self.text.len() + self.marks.len() * size_of::<Mark>()
    }

    pub fn render(&self, renderer: &mut Renderer<'_>) {
        let candidates = renderer.settings.transform.redactor.candidates(&self.text);
        let (mut text, mut parts, mut marks) = (Sifted::new(&self.text, &candidates), &self.parts[..], &self.marks[..]);
        let (mut openings, mut held, mut head) = (self.openings.iter(), &self.held[..], Head::default());
        for entry in &self.entries {
            let sifted = text.split_off((entry.text + entry.opening) as usize);
            let (mut own, mut opening) = (sifted.text(), None);
            if entry.opening > 0
                && let Some(&(places, count)) = openings.next()
            {
                let (record, text) = own.split_at(entry.text as usize);
                (own, opening) = (record, Some(Opening { text, places, held: take(&mut held, count) }));
            }
            (head.place.line, head.unmarked, head.header.end) = (entry.line, entry.unmarked, entry.header_end as usize);
            (head.header.body, head.header.severity) = (entry.body, entry.severity);
            let (parts, marks) = (take(&mut parts, entry.parts as usize), take(&mut marks, entry.marks as usize));
            let record = Record { text: own, head: &head, parts, marks };
            let provenance = &self.provenances[entry.provenance as usize];
            let job = Job { record, time: entry.time, provenance, opening: opening.as_ref(), sifted };
            renderer.render(&job, &mut Numbering::default());
        }
    }

    /// Overwrites the records before another thread [clears](Self::clear) and refills the batch. Where two cores
    /// share no cache, one writes far sooner to memory that the other has last written than to what it has last read.
    pub fn wipe(&mut self) {
        let mut text = std::mem::take(&mut self.text).into_bytes();
        wipe(&mut text);
        self.text = String::from_utf8(text).unwrap_or_default();
        wipe(&mut self.entries);
        wipe(&mut self.parts);
        wipe(&mut self.marks);
        wipe(&mut self.openings);
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.text.clear();
        self.parts.clear();
        self.marks.clear();
        self.provenances.clear();
        self.openings.clear();
        self.held.clear();
    }
}

fn wipe<T: Copy>(items: &mut Vec<T>) {
    if let Some(&first) = items.first() {
        items.fill(first);
    }
    items.clear();
}

fn take<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    items.split_off(..count).unwrap_or_default()
}
