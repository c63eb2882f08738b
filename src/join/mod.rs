//! Lines in, records out.
//!
//! A [`Joiner`] follows one stream. A line with one of the stream's own [`header`]s starts a
//! record, and any other line goes on with it. Where there are no headers, a line goes on with the
//! record only on [`evidence`]. What cannot be told yet is [`pending`]. There is no I/O here
//! and no clock: the caller says when the stream has gone quiet.

mod evidence;
pub mod header;
mod open;
mod pending;
mod reason;
mod record;

use std::sync::Arc;

use evidence::Verdict;
use evidence::writer::{self, OtherWriter};
pub use header::Part;
use header::{Body, Confidence, Custom, Header, Reader};
use open::Open;
use pending::{Context, Expectation, PendingLines, Question, Timing};
pub use reason::Reason;
use reason::{Continues, Starts};
pub use record::{Head, Mark, Record, RecordBuf};

use crate::decode::{Line, Place, Seam};
use crate::text::{self, Span};

/// After plain text has turned up between a stream's records, this many records are joined on
/// evidence alone.
const MIXED_SPELL: u32 = 200;
/// A stream that has had more records than this, and no header, is not just starting up.
const BANNER_RECORDS: u32 = 8;

/// After this many records without a header, one with a header is the exception.
const BARE_RECORDS: u32 = 3;

#[derive(Clone, Debug)]
pub struct Options {
    pub custom: Option<Arc<Custom>>,
    /// A longer record is handed on in pieces.
    pub max_record: usize,
}

type Out<'a> = &'a mut dyn FnMut(Record<'_>);

pub struct Joiner {
    reader: Reader,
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
}

impl Joiner {
    pub fn new(options: &Options) -> Self {
        Self {
            reader: Reader::new(options.custom.clone()),
            open: Open::default(),
            pending: None,
            max_record: options.max_record,
            bare_records: 0,
            mixed: 0,
            after_json: false,
            has_logger: false,
            takes_all: false,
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
        let may_have_header = self.reader.admits(line.text) || self.open.is_empty();
        match may_have_header.then(|| self.reader.read(line.text)).flatten() {
            Some(header) => self.headed(line, header, out),
            None => self.headless(line, out),
        }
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

    /// Whether the open record plainly has more to come.
    pub fn is_unfinished(&mut self) -> bool {
        let header = *self.open.header();
        (header.own_line && self.open.line_count() == 1) || self.open.evidence().is_unfinished()
    }

    fn headed(&mut self, line: &Line<'_>, header: Header, out: Out<'_>) {
        let is_known = self.reader.knows(header.shape);
        if !self.open.is_empty() {
            if self.reader.is_sequel(&header, line.text, &mut self.open) {
                return self.join(line, Continues::Sequel);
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
                || ((1..=BANNER_RECORDS).contains(&self.bare_records) && !self.reader.has_any_shape()),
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

    fn headless(&mut self, line: &Line<'_>, out: Out<'_>) {
        if let Some(OtherWriter { reason, severity }) = self.aside(line.text) {
            self.flush(out);
            self.start_bare(line, reason, out);
            self.open.record_mut().head.header.severity = severity;
        } else if self.open.is_empty() {
            self.start_bare(line, Starts::NoEvidence, out);
        } else if self.takes_all {
            self.join(line, Continues::NoHeader);
        } else {
            self.weigh(line, out);
        }
    }

    /// What the line is, if another writer has printed it after the open record.
    fn aside(&mut self, line: &str) -> Option<OtherWriter> {
        let aside = writer::of(line).or_else(|| {
            writer::uncaught(line, self.open.header().severity).filter(|_| self.open.evidence().is_uneventful())
        });
        aside.filter(|aside| self.breaks_in(aside.reason))
    }

    /// Whether another writer's line ends the open record, and is not quoted in it.
    fn breaks_in(&mut self, reason: Starts) -> bool {
        match reason {
            _ if self.reader.is_custom() => false,
            Starts::Crash => self.open.ends_in_blank_line() || !self.open.evidence().announces(),
            _ => self.expectation() == Expectation::None,
        }
    }

    /// Whether lines without a header go on with this one's record, with no other evidence.
    fn claims_lines(&self, header: &Header) -> bool {
        header.leads_records() && self.has_logger && self.mixed == 0
    }

    /// Places a line that has no header, where that alone does not settle it.
    fn weigh(&mut self, line: &Line<'_>, out: Out<'_>) {
        let (header, next) = (*self.open.header(), self.open.line_count());
        let is_on_probation = self.claims_lines(&header);
        let after_blank = self.open.ends_in_blank_line();
        let evidence = self.open.evidence();
        let is_listing = evidence.may_hold_any_text();
        let question = self.pending.as_ref().map(|pending| pending.question);
        let verdict = match evidence.judge(line.text, after_blank) {
            _ if header.own_line && next == 1 => Verdict::Continues(Continues::Announced),
            verdict => verdict,
        };
        match verdict {
            Verdict::Continues(reason) => self.join(line, reason),
            _ if is_on_probation && is_listing => self.join(line, Continues::NoHeader),
            _ if is_on_probation => {
                let pending = PendingLines::stray_header(next, header.confidence, self.bare_records >= BARE_RECORDS);
                self.pending.get_or_insert(pending).against += 1;
                return self.join_on_trial(line, Continues::NoHeader, out);
            }
            Verdict::Perhaps(reason) if question.is_none_or(|question| question == Question::Unclosed) => {
                self.pending.get_or_insert(PendingLines::unclosed(next)).against += 1;
                self.join_on_trial(line, reason, out);
            }
            _ if self.pending.as_ref().is_some_and(PendingLines::is_lost_at_end) => {
                self.retry(out);
                return self.push(line, out);
            }
            _ => {
                self.flush(out);
                self.start_bare(line, Starts::NoEvidence, out);
            }
        }
        if self.pending.as_ref().is_some_and(|pending| pending.question == Question::Unclosed)
            && !self.open.evidence().is_unclosed()
        {
            self.pending = None;
        }
    }

    fn join(&mut self, line: &Line<'_>, reason: Continues) {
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
            self.reader.forget(self.open.header().shape);
            self.has_logger &= self.reader.has_any_shape();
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
        let seen_before = self.reader.accept(&mut header, line.text);
        let reason = match header.body {
            _ if self.reader.is_custom() => Starts::Pattern,
            Body::Json => Starts::Json,
            _ if seen_before => Starts::KnownShape,
            _ => Starts::NewShape,
        };
        self.mixed = self.mixed.saturating_sub(1);
        self.has_logger |= !header.is_complaint(self.bare_records > BANNER_RECORDS) || self.reader.is_custom();
        self.takes_all = self.claims_lines(&header) && (seen_before || self.reader.is_custom());
        if self.takes_all {
            self.bare_records = 0;
        }
        self.open.start(line, header, self.reader.parts(), Reason::Starts(reason));
        self.after_json = header.body == Body::Json;
        if self.after_json {
            self.open.finish(out);
        }
    }

    fn start_bare(&mut self, line: &Line<'_>, reason: Starts, out: Out<'_>) {
        self.open.finish(out);
        let has_headers = self.has_logger && self.reader.has_proven_shape();
        if std::mem::take(&mut self.after_json) && has_headers && reason == Starts::NoEvidence {
            self.mixed = MIXED_SPELL;
        }
        self.takes_all = reason == Starts::Crash && has_headers && self.mixed == 0;
        self.bare_records = self.bare_records.saturating_add(1);
        self.reader.parts().clear();
        self.open.start(line, Header::default(), self.reader.parts(), Reason::Starts(reason));
    }
}
