//! The record under way: its text so far, and how it is cut when it grows too long.

use super::evidence::Evidence;
use super::reason::{Continues, Reason, Starts};
use super::record::{Head, Mark, Piece, Record, RecordBuf};
use crate::decode::{Line, Place};
use crate::layout::{Header, Part};
use crate::text::{self, Span};

/// How much text a piece carries from before its window, and at least from after it.
const MARGIN_BEFORE: usize = 64 << 10;
const MARGIN_AFTER: usize = 8 << 10;

/// More blank text than this in a row ends a record.
const MAX_BLANK: usize = 16 << 10;

#[derive(Default)]
pub struct Open {
    record: RecordBuf,
    /// Where the text that no piece has carried yet starts, once a piece has been cut.
    unwritten: Option<usize>,
    evidence: Evidence,
    /// How many lines the evidence has seen. A stream with headers seldom needs any.
    weighed: usize,
}

impl Open {
    pub fn is_empty(&self) -> bool {
        self.record.marks.is_empty()
    }

    pub fn header(&self) -> &Header {
        &self.record.head.header
    }

    pub fn record_mut(&mut self) -> &mut RecordBuf {
        &mut self.record
    }

    pub fn as_record(&self) -> Record<'_> {
        self.record.as_record()
    }

    pub fn is_crash(&self) -> bool {
        self.record.marks.first().is_some_and(|mark| mark.reason == Reason::Starts(Starts::Crash))
    }

    /// Whether its last line came with the header once more.
    pub fn repeats_header(&self) -> bool {
        self.record.marks.last().is_some_and(|mark| mark.reason == Reason::Continues(Continues::Repeated))
    }

    pub fn first_line(&self) -> &str {
        self.record.marks.first().map_or("", |mark| mark.span.of(&self.record.text))
    }

    /// Where the next line would start in the text.
    pub fn next_offset(&self) -> usize {
        self.record.text.len() + 1
    }

    /// Takes in what a later line has added to the header. `parts` is left empty.
    pub fn complete(&mut self, header: Header, parts: &mut Vec<Part>) {
        self.record.head.header = header;
        self.record.parts.append(parts);
    }

    /// Whether a piece of it has been handed on.
    pub fn is_cut(&self) -> bool {
        self.unwritten.is_some()
    }

    pub fn line_count(&self) -> usize {
        self.record.marks.len()
    }

    /// Where the first line that is not yet handed on starts.
    pub fn place(&self) -> Option<Place> {
        self.record.marks.first().map(|mark| mark.place)
    }

    pub fn ends_in_blank_line(&self) -> bool {
        self.blank_bytes() > 0
    }

    fn blank_bytes(&self) -> usize {
        self.record.marks.last().map_or(0, |mark| self.record.text.len() - mark.span.end())
    }

    /// Starts a record. `parts` is traded for an empty buffer.
    pub fn start(&mut self, line: &Line<'_>, header: Header, parts: &mut Vec<Part>, reason: Reason) {
        self.record.head = Head { header, info: line.info.clone(), place: line.place, piece: None, notes: Vec::new() };
        std::mem::swap(&mut self.record.parts, parts);
        self.add(line, reason);
    }

    pub fn push(&mut self, line: &Line<'_>, reason: Reason) {
        self.record.text.push('\n');
        self.add(line, reason);
    }

    fn add(&mut self, line: &Line<'_>, reason: Reason) {
        let start = self.record.text.len();
        self.record.text.push_str(line.text);
        let span = Span::new(start, self.record.text.len());
        self.record.marks.push(Mark { span, place: line.place, last: line.last, reason });
    }

    /// Adds a further fragment of the last line.
    pub fn extend(&mut self, line: &Line<'_>) {
        self.record.text.push_str(line.text);
        if let Some(mark) = self.record.marks.last_mut() {
            mark.span = Span::new(mark.span.start(), self.record.text.len());
            mark.last = line.last;
        }
    }

    /// Adds a blank line. False if there have been too many for the record to go on.
    pub fn push_blank(&mut self, blank: &str) -> bool {
        self.record.text.push('\n');
        self.record.text.push_str(blank);
        self.blank_bytes() <= MAX_BLANK
    }

    /// What the lines so far say about the next one.
    pub fn evidence(&mut self) -> &Evidence {
        let RecordBuf { text, head, marks, .. } = &self.record;
        if self.weighed == 0 {
            self.evidence.note_level(head.header.severity);
        }
        for mark in marks.iter().skip(self.weighed) {
            let tail = head.header.tail.filter(|tail| (mark.span.start()..mark.span.end()).contains(&tail.start()));
            let end = tail.map_or(mark.span.end(), Span::start);
            self.evidence.note(Span::new(mark.span.start().max(head.header.end), end).of(text));
        }
        self.weighed = marks.len();
        &self.evidence
    }

    /// Takes back the lines from the one at `index` on.
    pub fn split_off(&mut self, index: usize) -> (String, Vec<Mark>) {
        let marks = self.record.marks.split_off(index.min(self.record.marks.len()));
        (self.record.text.clone(), marks)
    }

    pub fn finish(&mut self, out: &mut dyn FnMut(Record<'_>)) {
        if let Some(last) = self.record.marks.last() {
            let rest = |start| Piece { window: Span::new(start, last.span.end()), first: false, last: true };
            self.record.head.piece = self.unwritten.take().map(rest);
            out(self.record.as_record());
        }
        self.record.text.clear();
        self.record.marks.clear();
        if std::mem::take(&mut self.weighed) > 0 {
            self.evidence = Evidence::default();
        }
    }

    pub fn is_over(&self, limit: usize) -> bool {
        self.record.text.len() > self.unwritten.unwrap_or(self.header().end) + limit + MARGIN_AFTER
    }

    /// Hands on the next `limit` bytes at most, up to a line end if there is one.
    pub fn cut_piece(&mut self, limit: usize, out: &mut dyn FnMut(Record<'_>)) {
        self.evidence();
        let start = self.unwritten.unwrap_or(self.header().end);
        let (window, next) = text::first_lines(&self.record.text, Span::new(start, self.record.text.len()), limit);
        self.record.head.piece = Some(Piece { window, first: self.unwritten.is_none(), last: false });
        out(self.record.as_record());

        let RecordBuf { text, head, parts, marks } = &mut self.record;
        // What stood after the message is about to move.
        parts.retain(|part| part.value.end() <= head.header.end);
        head.header.tail = None;
        let kept = text.ceil_char_boundary(next.saturating_sub(MARGIN_BEFORE)).max(head.header.end);
        let dropped = text.drain(head.header.end..kept).as_str().len();
        marks.retain(|mark| mark.span.end() > next);
        for mark in marks.iter_mut() {
            mark.span = Span::new(mark.span.start().max(next) - dropped, mark.span.end() - dropped);
        }
        self.unwritten = Some(next - dropped);
        self.weighed = marks.len();
    }
}
