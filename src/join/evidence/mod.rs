//! Whether a line goes on with a record, judged without headers.
//!
//! Each kind of evidence keeps a little state: it is told of every line in the record, and asked
//! about the next.

mod beam;
mod crash;
mod diagnostic;
mod dump;
mod listing;
pub mod outline;
mod pem;
mod sql;
mod trace;
pub mod writer;

use super::reason::Continues;
use crate::severity::Severity;
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Continues(Continues),
    /// It does, if what is open gets closed further down.
    Perhaps(Continues),
    Starts,
}

#[derive(Default)]
pub struct Evidence {
    dump: dump::Dump,
    trace: trace::Trace,
    beam: beam::Message,
    diagnostic: diagnostic::Diagnostic,
    sql: sql::Statement,
    pem: pem::Block,
    listing: listing::Listing,
    lines: usize,
    /// The first line is indented too, so one space is the program's margin.
    has_margin: bool,
}

impl Evidence {
    /// Takes in the record's level, before its lines. It may report a failure, whatever the words are.
    pub fn note_level(&mut self, severity: Option<Severity>) {
        if severity >= Some(Severity::Error) {
            self.trace = trace::Trace::Failure;
        }
    }

    /// Takes in one more line of the record, without its header.
    pub fn note(&mut self, line: &str) {
        if line.is_empty() {
            return;
        }
        let first = self.lines == 0;
        self.has_margin |= first && text::is_indented(line);
        let was_open = self.dump.is_open();
        self.dump.note(line);
        self.trace.note(line, first);
        self.beam.note(line, first);
        self.diagnostic.note(line);
        self.sql.note(line);
        self.pem.note(line);
        self.listing.note(line, first);
        if self.trace.has_frames() || (was_open && !self.dump.is_open()) {
            self.listing.close();
        }
        self.lines += 1;
    }

    pub fn judge(&self, line: &str, after_blank: bool) -> Verdict {
        use Continues::{Alike, Announced, Indented, InsideDump, KnownMessage, Sql, Trace};
        let is_at_margin =
            self.has_margin && matches!(line.as_bytes(), [b' ', first, ..] if text::is_word(*first) && *first != b'_');
        if text::is_indented(line) && !is_at_margin {
            Verdict::Continues(Indented)
        } else if self.dump.goes_on(line) || self.pem.goes_on(line) {
            Verdict::Continues(InsideDump)
        } else if self.beam.goes_on(line) || self.diagnostic.goes_on(line, after_blank) {
            Verdict::Continues(KnownMessage)
        } else if beam::starts_message(line) || self.beam.is_complete() {
            Verdict::Starts
        } else if self.trace.goes_on(line) {
            Verdict::Continues(Trace)
        } else if self.sql.goes_on(line) {
            Verdict::Continues(Sql)
        } else if self.listing.announces() {
            Verdict::Continues(Announced)
        } else if self.listing.goes_on(line, after_blank) && !self.trace.has_frames() {
            Verdict::Continues(Alike)
        } else if self.trace.may_go_on(line) {
            Verdict::Perhaps(Trace)
        } else if self.dump.is_open() {
            Verdict::Perhaps(InsideDump)
        } else {
            Verdict::Starts
        }
    }

    /// Whether the record is one line that tells of no failure and leads up to nothing.
    pub fn is_uneventful(&self) -> bool {
        self.lines == 1 && self.trace == trace::Trace::None && self.beam.is_no_report() && !self.expects_any_text()
    }

    pub fn has_frames(&self) -> bool {
        self.trace.has_frames()
    }

    pub fn is_in_trace(&self) -> bool {
        self.trace.has_frames() || self.trace.awaits_frames()
    }

    pub fn announces(&self) -> bool {
        self.listing.announces()
    }

    /// Whether the next line is part of the record, whatever it looks like.
    pub fn expects_any_text(&self) -> bool {
        self.listing.announces() || self.dump.is_plainly_open()
    }

    /// Whether the record is in the middle of something that can quote anything.
    pub fn may_hold_any_text(&self) -> bool {
        self.listing.is_open() || (self.lines > 1 && self.trace.awaits_frames())
    }

    pub fn is_unclosed(&self) -> bool {
        self.dump.is_open() || self.trace.awaits_frames()
    }

    pub fn is_unfinished(&self) -> bool {
        self.expects_any_text()
            || self.dump.is_in_string()
            || self.pem.is_open()
            || self.trace.is_unfinished()
            || self.beam.is_unfinished()
    }
}
