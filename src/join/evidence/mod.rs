//! Whether a line goes on with a record, judged without headers.
//!
//! Each kind of evidence keeps a little state: it is told of every line in the record, and asked
//! about the next.

mod beam;
mod dump;
mod listing;
mod sql;
mod trace;

pub use trace::is_crash;

use super::reason::Continues;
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
    sql: sql::Statement,
    listing: listing::Listing,
    lines: usize,
}

impl Evidence {
    /// Takes in one more line of the record, without its header.
    pub fn note(&mut self, line: &str) {
        if line.is_empty() {
            return;
        }
        let first = self.lines == 0;
        let was_open = self.dump.is_open();
        self.dump.note(line);
        self.trace.note(line, first);
        self.beam.note(line, first);
        self.sql.note(line);
        self.listing.note(line, first);
        if self.trace.has_frames() || (was_open && !self.dump.is_open()) {
            self.listing.close();
        }
        self.lines += 1;
    }

    pub fn judge(&self, line: &str, after_blank: bool) -> Verdict {
        use Continues::{Alike, Announced, Indented, InsideDump, KnownMessage, Sql, Trace};
        let is_own_message = beam::starts_message(line);
        let reason = match () {
            () if text::is_indented(line) => Indented,
            () if self.dump.goes_on(line) => InsideDump,
            () if self.beam.goes_on(line) => KnownMessage,
            () if is_own_message || self.beam.is_complete() => return Verdict::Starts,
            () if self.trace.goes_on(line) => Trace,
            () if self.sql.goes_on(line) => Sql,
            () if self.listing.announces() => Announced,
            () if self.listing.goes_on(line, after_blank) && !self.trace.has_frames() => Alike,
            () if self.trace.may_go_on(line) => return Verdict::Perhaps(Trace),
            () if self.dump.is_open() => return Verdict::Perhaps(InsideDump),
            () => return Verdict::Starts,
        };
        Verdict::Continues(reason)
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
        self.expects_any_text() || self.dump.is_in_string() || self.trace.is_unfinished() || self.beam.is_unfinished()
    }
}
