//! The short way through a stream that has settled, where every record starts with a known header.
//!
//! Nothing is in doubt there, so a record is handed on as a slice of what was read, with no copy. At a
//! line that needs more thought, the record under way is left to [`Joiner::push`]. Either way gives the
//! same records.

use super::evidence::writer;
use super::header::{Header, Standing};
use super::open::MAX_BLANK;
use super::reason::{Reason, Starts};
use super::{Head, Joiner, Mark, Out, Record};
use crate::decode::PlainLines;
use crate::text::{self, Span};

const REASON: Reason = Reason::Starts(Starts::KnownShape);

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
    pub fn push_steady(&mut self, lines: &mut PlainLines<'_>, out: Out<'_>) {
        // So short a record is neither cut into pieces nor ended by its blank lines.
        let limit = self.max_record.min(MAX_BLANK);
        let (mut head, mut ahead) = (Head::default(), *lines);
        // The header line of the record under way.
        let mut first: Option<&str> = None;
        while let Some(line) = ahead.peek() {
            let is_admitted =
                line.as_bytes().first().is_some_and(u8::is_ascii_digit) || self.reader.admits(line.as_bytes());
            match if is_admitted { self.reader.read(line) } else { None } {
                None if first.is_some() && writer::of(line).is_none() => {}
                Some(header) if self.is_routine(&header) && line.len() <= limit => {
                    let whole = lines.before(&ahead);
                    if first.is_none() {
                        self.open.finish(out);
                    } else if whole.len() > limit {
                        break;
                    } else {
                        let (text, blanks) = without_blank_end(whole);
                        let last = ahead.place().line - 1 - blanks;
                        let marks = &[Mark { span: Span::new(0, text.len()), place: head.place, last, reason: REASON }];
                        out(Record { text, head: &head, parts: &self.steady_parts, marks });
                    }
                    (*lines, first) = (ahead, Some(line));
                    (head.header, head.place) = (header, ahead.place());
                    self.reader.accept(&mut head.header, line);
                    std::mem::swap(&mut self.steady_parts, self.reader.parts());
                }
                _ => break,
            }
            ahead.pass();
            ahead.pass_while(self.reader.turns_away());
        }
        if let Some(line) = first.and_then(|_| lines.next()) {
            self.open.start(&line, head.header, &mut self.steady_parts, REASON);
        }
    }

    #[inline(always)]
    fn is_routine(&self, header: &Header) -> bool {
        header.standing == Standing::Strong && header.leads_records() && self.reader.knows(header.shape)
    }
}

/// The text up to the end of its last line that is not blank, and how many lines come after that.
#[inline(always)]
fn without_blank_end(text: &str) -> (&str, u64) {
    if text.as_bytes().last().is_none_or(|&last| last > b' ') {
        return (text, 0);
    }
    let (_, end) = text.split_at(text.trim_ascii_end().len());
    let kept = text::head(text, text.len() - end.len() + text::split_line(end).0.len());
    (kept, end.bytes().filter(|&byte| byte == b'\n').count() as u64)
}
