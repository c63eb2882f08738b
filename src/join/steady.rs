//! The short way through a stream that has settled, where every record starts with a known header.
//!
//! Nothing is in doubt there, so a record is handed on as a slice of what was read, with no copy. At
//! the first line that needs more thought, the record under way becomes the open one. Either way gives
//! the same records.

use super::header::{Header, Standing};
use super::open::MAX_BLANK;
use super::reason::{Continues, Reason, Starts};
use super::{Head, Joiner, Mark, Record, evidence};
use crate::decode::{Line, PlainLines};
use crate::text::{self, Span};

/// What a line is to a steady stream.
enum Role {
    /// Its header has been read.
    Starts,
    Continues,
    Blank,
    NeedsThought,
}

impl Joiner {
    #[inline]
    pub fn is_steady(&self) -> bool {
        self.takes_all
            && self.doubt.is_none()
            && self.open.header().standing == Standing::Strong
            && !self.reader.is_custom()
    }

    /// Takes as many of the lines as it can, which may be none. After a fault, `lines` is at the first
    /// that has not been handed on.
    #[inline(never)]
    pub fn push_steady(&mut self, lines: &mut PlainLines<'_>, mut out: impl FnMut(Record<'_>)) {
        // So short a record is neither cut into pieces nor ended by its blank lines.
        let limit = self.max_record.min(MAX_BLANK);
        let (mut ahead, mut header) = (*lines, Header::default());
        let mut is_under_way = false;
        while let Some(line) = ahead.peek() {
            let mut start = ahead.distance_from(lines);
            let role = if start + line.text.len() > limit { Role::NeedsThought } else { self.role(&line, &mut header) };
            let reason = match role {
                Role::Starts => {
                    if is_under_way {
                        out(self.lent.with_text(lines.text(self.lent.length())));
                    } else {
                        self.open.finish(&mut out);
                    }
                    (*lines, start, is_under_way) = (ahead, 0, true);
                    self.lend(&line, &header);
                    Reason::Starts(Starts::KnownShape)
                }
                Role::Continues if is_under_way => Reason::Continues(Continues::NoHeader),
                Role::Blank if is_under_way => {
                    ahead.pass(&line);
                    continue;
                }
                _ => break,
            };
            let span = Span::new(start, start + line.text.len());
            self.lent.marks.push(Mark { span, place: line.place, last: line.last, reason });
            ahead.pass(&line);
        }
        if is_under_way {
            self.lent.text.push_str(lines.text(ahead.distance_from(lines) - 1));
            std::mem::swap(self.open.record_mut(), &mut self.lent);

            *lines = ahead;
        }
    }

    #[inline(always)]
    fn role(&mut self, line: &Line<'_>, header: &mut Header) -> Role {
        if text::is_blank(line.text) {
            return Role::Blank;
        }
        if !self.reader.admits(line.text) {
            return Role::Continues;
        }
        match self.reader.read(line.text) {
            None if !evidence::is_crash(line.text) => Role::Continues,
            Some(read)
                if read.standing == Standing::Strong && read.leads_records() && self.reader.knows(read.shape) =>
            {
                *header = read;
                Role::Starts
            }
            _ => Role::NeedsThought,
        }
    }

    #[inline(always)]
    fn lend(&mut self, line: &Line<'_>, header: &Header) {
        self.lent.head = Head { header: *header, postmark: *line.postmark, place: line.place, piece: None };
        self.reader.accept(&mut self.lent.head.header, line.text);
        std::mem::swap(&mut self.lent.parts, self.reader.parts());
        self.lent.marks.clear();
    }
}
