//! The short way through a stream that has settled, where every record starts with a known header.
//!
//! A record is handed on there as a slice of what was read, with no copy. It may quote a few foreign headers,
//! since the known one that ends it settles any [`Doubt`] about them. At a line that needs more thought, the
//! record under way is left to [`Joiner::push`]. Either way gives the same records.

use super::doubt::{Doubt, Invitation, Setting, Timing};
use super::evidence::{Evidence, writer};
use super::header::{Header, Part, Reading, Standing};
use super::open::MAX_BLANK;
use super::reason::{Reason, Starts};
use super::{Head, Joiner, Out, Record};
use crate::decode::PlainLines;
use crate::text;

impl Joiner {
    pub fn is_steady(&self) -> bool {
        self.takes_all
            && self.doubt.is_none()
            && self.open.header().standing == Standing::Strong
            && !self.reader.is_custom()
    }

    /// Takes as many of the lines as it can, which may be none, and says how many of the next are for
    /// [`Joiner::push`]. After a fault, `lines` is at the first that has not been handed on.
    pub fn push_steady(&mut self, lines: &mut PlainLines<'_>, out: Out<'_>) -> usize {
        // So short a record is neither cut into pieces nor ended by its blank lines.
        let limit = self.max_record.min(MAX_BLANK);
        let [current, next] = &mut self.steady;
        let (mut current, mut next, mut ahead) = (current, next, *lines);
        let mut is_under_way = false;
        while let Some(line) = ahead.peek().filter(|line| lines.distance_to(&ahead) + line.len() <= limit) {
            match self.reader.take_routine(line, &mut next.head.header, &mut next.parts) {
                Reading::Routine => {
                    (next.head.place, next.patience) = (ahead.place(), None);
                    if std::mem::replace(&mut is_under_way, true) {
                        current.hand_on(lines.before(&ahead), next.head.place.line, out);
                    } else {
                        self.open.finish(out);
                    }
                    (*lines, current, next) = (ahead, next, current);
                }
                Reading::NoHeader if is_under_way && !current.may_end_at(line) => {}
                Reading::Foreign if is_under_way && current.quotes(&next.head.header, lines.before(&ahead)) => {}
                _ => {
                    break;
                }
            }
            ahead.pass();
            ahead.pass_while(self.reader.turns_away());
        }
        if is_under_way && let Some(line) = lines.next() {
            self.open.start(&line, current.head.header, &mut current.parts, Reason::Starts(Starts::KnownShape));
        }
        (ahead.place().line - lines.place().line) as usize + 1
    }
}

/// All of a record but its text.
#[derive(Default)]
pub struct Start {
    head: Head,
    parts: Vec<Part>,
    /// Once it has a foreign header, it takes at least this many more to end it.
    patience: Option<u32>,
}

impl Start {
    /// Whether a line without a header could be another writer's.
    fn may_end_at(&self, line: &str) -> bool {
        writer::of(line).is_some() || writer::uncaught(line, self.head.header.severity).is_some()
    }

    /// Counts a foreign header, and says whether its line stays in the record should a known shape come next.
    /// `text` is the record so far.
    fn quotes(&mut self, header: &Header, text: &str) -> bool {
        let timing = Timing::of(header.stamp, self.head.header.stamp);
        let patience = |invitation| {
            let setting = Setting { invitation, in_bare_record: false, may_be_banner: false, timing };
            Doubt::foreign_header(0, header.shape, header.standing, setting).map_or(0, |doubt| doubt.patience)
        };
        // Most weak headers are quotations whatever the record says, which spares weighing it.
        let least = match self.patience {
            None if header.standing == Standing::Strong => patience(self.invitation(text)),
            left => Invitation::ALL.map(patience).into_iter().chain(left).min().unwrap_or(0),
        };
        self.patience = least.checked_sub(1);
        least > 1
    }

    fn invitation(&self, text: &str) -> Invitation {
        let (header, mut evidence) = (&self.head.header, Evidence::default());
        evidence.note_level(header.severity);
        let mut lines = text::lines(text::slice(text, header.end, text.len()));
        let first = lines.next();
        first.into_iter().chain(lines.filter(|line| !text::is_blank(line))).for_each(|line| evidence.note(line));
        Invitation::of(&evidence)
    }

    /// `next` is the input line that comes after `text`.
    fn hand_on(&mut self, text: &str, next: u64, out: Out<'_>) {
        let (text, blanks) = without_blank_end(text);
        self.head.unmarked = (next - blanks - self.head.place.line) as u32;
        out(Record { text, head: &self.head, parts: &self.parts, marks: &[] });
    }
}

/// The text up to the end of its last line that is not blank, and how many lines come after that.
fn without_blank_end(text: &str) -> (&str, u64) {
    if text.as_bytes().last().is_none_or(|&last| last > b' ') {
        return (text, 0);
    }
    let (_, end) = text.split_at(text.trim_ascii_end().len());
    let kept = text::head(text, text.len() - end.len() + text::split_line(end).0.len());
    (kept, end.bytes().filter(|&byte| byte == b'\n').count() as u64)
}
