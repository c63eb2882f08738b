//! Lines in, records out.
//!
//! A [`Joiner`] follows one stream. A line with a header of one of the stream's own [`shapes`] starts a record, unless
//! the program [`repeat`]s its header, and any other line goes on with it. Where there are no headers, a line goes
//! on with the record only on [`evidence`]. What cannot be told yet is [`pending`]. There is no I/O here and no
//! clock: the caller says when the stream has gone quiet.

mod evidence;
mod headless;
mod open;
mod pasted;
mod pending;
mod reason;
mod record;
mod repeat;
mod shapes;

use std::sync::Arc;

use open::Open;
use pending::{Context, Expectation, PendingLines, Question, Timing};
pub use reason::Reason;
use reason::{Continues, Starts};
pub use record::{Head, Mark, Record, RecordBuf};
use shapes::Shapes;

use crate::decode::{Line, Place, Seam};
pub use crate::layout::Part;
use crate::layout::{Body, Confidence, Given, Header, Reader};
use crate::text::{self, Span};

/// After plain text has turned up between a stream's records, this many records are joined on
/// evidence alone.
const MIXED_SPELL: u32 = 200;
/// A stream that has had more records than this, and no header, is not just starting up.
const BANNER_RECORDS: u32 = 8;

#[derive(Clone, Debug)]
pub struct Options {
    pub given: Option<Given>,
    /// A longer record is handed on in pieces.
    pub max_record: usize,
}

type Out<'a> = &'a mut dyn FnMut(Record<'_>);

pub struct Joiner {
    reader: Reader,
    shapes: Shapes,
    open: Open,
    pending: Option<PendingLines>,
    max_record: usize,
    /// Records without a header since a shape last proved itself.
    bare_records: u32,
    /// What is left of [`MIXED_SPELL`].
    mixed: u32,
    /// The last record was a JSON line, after which plain text can only be a record of its own.
    after_json: bool,
    /// Some header has been more than a [complaint](Header::is_complaint).
    has_logger: bool,
    /// Every line without a header goes on with the open record.
    takes_all: bool,
    /// The envelopes of the last record.
    layers: Option<Arc<str>>,
}

impl Joiner {
    pub fn new(options: &Options) -> Self {
        Self {
            reader: Reader::new(options.given.clone()),
            shapes: Shapes::default(),
            open: Open::default(),
            pending: None,
            max_record: options.max_record,
            bare_records: 0,
            mixed: 0,
            after_json: false,
            has_logger: false,
            takes_all: false,
            layers: None,
        }
    }

    pub fn push(&mut self, line: &Line<'_>, out: Out<'_>) {
        let is_open = !self.open.is_empty();
        if line.seam == Seam::Cut && is_open && !self.open.ends_in_blank_line() {
            self.open.extend(line);
        } else if text::is_blank(line.text) {
            if is_open && !self.open.push_blank(line.text) {
                self.flush(out);
            }
            return;
        } else if line.seam == Seam::SameEntry && is_open {
            self.join(line, Continues::SameEntry);
        } else {
            self.place(line, out);
        }
        self.keep_to_limit(out);
    }

    fn place(&mut self, line: &Line<'_>, out: Out<'_>) {
        let tidy = pasted::has_odd_spaces(line.text).then(|| self.with_plain_header(line.text));
        let line = &Line { text: tidy.as_deref().unwrap_or(line.text), ..*line };
        if self.is_sequel(line.text) {
            return self.join(line, Continues::Sequel);
        }
        match self.reader.read(line.text, self.open.is_empty()) {
            Some(header) => self.headed(line, header, out),
            None => self.headless(line, out),
        }
    }

    /// The line with plain spaces in its header, or if it has none in its indentation.
    fn with_plain_header(&mut self, line: &str) -> String {
        let plain = pasted::with_plain_start(line, line.len());
        let header = self.reader.read(&plain, self.open.is_empty());
        let tidy = pasted::with_plain_start(line, header.map_or(text::indentation(&plain), |header| header.end));
        // It has been counted as a line with text, and has to stay one.
        if text::is_blank(&tidy) { line.to_owned() } else { tidy }
    }

    /// Whether the open record's layout knows the line as a further one of its own.
    fn is_sequel(&mut self, line: &str) -> bool {
        if self.open.is_empty() || self.open.is_cut() || !self.open.header().is_present() {
            return false;
        }
        if self.open.line_count() == 1
            && let Some(header) = self.reader.read_second(self.open.header(), line, self.open.next_offset())
        {
            self.open.complete(header, &mut self.reader.parts);
            return true;
        }
        self.reader.read_sequel(line) && repeat::agree(&self.reader.parts, line, &self.open)
    }

    fn keep_to_limit(&mut self, out: Out<'_>) {
        while self.open.is_over(self.max_record) {
            self.pending = None;
            self.open.cut_piece(self.max_record, out);
        }
    }

    /// Ends the open record.
    pub fn flush(&mut self, out: Out<'_>) {
        while self.pending.as_ref().is_some_and(PendingLines::is_lost_at_end) {
            self.retry(out);
        }
        self.pending = None;
        self.open.finish(out);
    }

    /// After a fault in `push`: hands on what is open, and the line as a record without a header.
    pub fn recover(&mut self, line: &Line<'_>, out: Out<'_>) {
        self.pending = None;
        self.start_bare(line, Starts::NoEvidence, out);
        self.open.finish(out);
    }

    /// Where the first line that has not been handed on starts.
    pub fn pending(&self) -> Option<Place> {
        self.open.place()
    }

    /// Whether any line has had a logger's header.
    pub fn has_logger(&self) -> bool {
        self.has_logger
    }

    /// Whether the open record plainly has more to come.
    pub fn is_unfinished(&mut self) -> bool {
        let header = *self.open.header();
        (header.own_line && self.open.line_count() == 1) || self.open.evidence().is_unfinished()
    }

    fn headed(&mut self, line: &Line<'_>, header: Header, out: Out<'_>) {
        if !self.open.is_empty() {
            let lack_levels = header.severity.or(self.open.header().severity).is_none();
            let is_known = self.shapes.has(header.shape)
                || self.reader.is_given()
                || (lack_levels && self.shares_outline(line.text));
            let (parts, repeats) = (&self.reader.parts, self.reader.repeats());
            if let Some(text) = repeat::rest_of_message(line.text, &header, parts, repeats, &mut self.open) {
                self.pending = None;
                return self.join(&Line { text, ..*line }, Continues::Repeated);
            }
            let timing = || Timing::of(header.stamp, self.open.header().stamp);
            // A time alone proves little: a list of old dates may be spelled just as the header is.
            let is_suspect =
                header.confidence == Confidence::TimeOnly && matches!(timing(), Timing::Earlier | Timing::LongBefore);
            let is_embedded = header.body == Body::Json && header.stamp.is_none();
            if !is_known || ((is_suspect || is_embedded) && self.expectation() != Expectation::None) {
                return self.foreign(line, header, out);
            }
            if self.pending.as_ref().is_some_and(|pending| pending.question == Question::Unclosed) {
                return self.settle_and_push(line, out);
            }
            self.pending = None;
        }
        self.start(line, header, out);
    }

    /// Takes a line with a header that is not, so far, one of this stream's.
    fn foreign(&mut self, line: &Line<'_>, header: Header, out: Out<'_>) {
        if let Some(PendingLines { question: Question::Quotation(first), against, .. }) = &mut self.pending {
            *against += u32::from(*first == header.shape);
            return self.join_on_trial(line, Continues::Quoted, out);
        }
        let context = Context {
            expectation: self.expectation(),
            in_bare_record: !self.open.header().is_present(),
            may_be_banner: self.open.is_crash()
                || ((1..=BANNER_RECORDS).contains(&self.bare_records) && self.shapes.is_empty()),
            may_quote: self.open.header().body == Body::Beam && header.body == Body::Text,
            is_long: self.open.line_count() > 1,
            timing: Timing::of(header.stamp, self.open.header().stamp),
        };
        match PendingLines::foreign_header(self.open.line_count(), header.shape, header.confidence, context) {
            Some(pending) => {
                self.pending.get_or_insert(pending).against += 1;
                self.join_on_trial(line, Continues::Quoted, out);
            }
            None if self.pending.is_some() => self.settle_and_push(line, out),
            None => self.start(line, header, out),
        }
    }

    /// Settling the pending lines reads other headers, so this line's is read again afterwards.
    fn settle_and_push(&mut self, line: &Line<'_>, out: Out<'_>) {
        self.flush(out);
        self.push(line, out);
    }

    fn expectation(&mut self) -> Expectation {
        Expectation::of(self.open.evidence())
    }

    /// Whether lines without a header go on with this one's record, with no other evidence.
    fn claims_lines(&self, header: &Header) -> bool {
        header.leads_records() && self.has_logger && self.mixed == 0
    }

    fn join(&mut self, line: &Line<'_>, reason: Continues) {
        if self.pending.is_none()
            && !self.open.is_cut()
            && let Some(header) = self.reader.read_tail(self.open.header(), line.text, self.open.next_offset())
        {
            self.open.complete(header, &mut self.reader.parts);
        }
        self.open.push(line, Reason::Continues(reason));
        if let Some(pending) = &mut self.pending {
            pending.infos.push(line.info.clone());
        }
    }

    fn join_on_trial(&mut self, line: &Line<'_>, reason: Continues, out: Out<'_>) {
        self.join(line, reason);
        if self.pending.as_ref().is_some_and(PendingLines::is_lost) {
            self.retry(out);
        }
    }

    /// Ends the record before the lines on trial, and reads those again.
    fn retry(&mut self, out: Out<'_>) {
        let Some(pending) = self.pending.take() else { return };
        if pending.question == Question::StrayHeader {
            self.shapes.forget(self.open.header().shape);
            self.has_logger &= !self.shapes.is_empty();
        }
        let (held, marks) = self.open.split_off(pending.from);
        self.open.finish(out);
        let mut ends = marks.iter().skip(1).map(|next| next.span.start());
        for (mark, info) in marks.iter().zip(&pending.infos) {
            let seam =
                if mark.reason == Reason::Continues(Continues::SameEntry) { Seam::SameEntry } else { Seam::LineEnd };
            let line = Line { text: mark.span.of(&held), place: mark.place, last: mark.last, info, seam };
            self.push(&line, out);
            let blanks = Span::new(mark.span.end() + 1, ends.next().unwrap_or(held.len() + 1).min(held.len()));
            text::lines(blanks.of(&held)).for_each(|text| self.push(&Line { text, seam: Seam::LineEnd, ..line }, out));
        }
    }

    fn start(&mut self, line: &Line<'_>, mut header: Header, out: Out<'_>) {
        self.open.finish(out);
        let layouts = self.reader.accept(&mut header);
        let seen_before = self.shapes.learn(&header);
        let reason = match header.body {
            _ if self.reader.is_given() => Starts::Pattern,
            Body::Json => Starts::Json,
            _ if seen_before => Starts::KnownShape,
            _ => Starts::NewShape,
        };
        self.mixed = self.mixed.saturating_sub(1);
        self.has_logger |= !header.is_complaint(self.bare_records > BANNER_RECORDS) || self.reader.is_given();
        self.takes_all = self.claims_lines(&header) && (seen_before || self.reader.is_given());
        if self.takes_all {
            self.bare_records = 0;
        }
        self.open.start(line, header, &mut self.reader.parts, Reason::Starts(reason));
        self.add_notes(line, layouts);
        self.after_json = header.body == Body::Json;
        if self.after_json {
            self.open.finish(out);
        }
    }

    fn start_bare(&mut self, line: &Line<'_>, reason: Starts, out: Out<'_>) {
        self.open.finish(out);
        let has_headers = self.has_logger && self.shapes.has_proven();
        if std::mem::take(&mut self.after_json) && has_headers && reason == Starts::NoEvidence {
            self.mixed = MIXED_SPELL;
        }
        self.takes_all = reason == Starts::Crash && has_headers && self.mixed == 0;
        self.bare_records = self.bare_records.saturating_add(1);
        self.reader.parts.clear();
        self.open.start(line, Header::default(), &mut self.reader.parts, Reason::Starts(reason));
        self.add_notes(line, Vec::new());
    }

    /// Notes on the new record what has changed in how the stream is read.
    fn add_notes(&mut self, line: &Line<'_>, layouts: Vec<String>) {
        let notes = &mut self.open.record_mut().head.notes;
        if self.layers != line.info.layers {
            self.layers.clone_from(&line.info.layers);
            notes.push(("envelope", self.layers.as_deref().unwrap_or("none").to_owned()));
        }
        notes.extend(layouts.into_iter().map(|layout| ("layout", layout)));
    }
}
