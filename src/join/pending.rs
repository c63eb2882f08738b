//! Lines that are in a record on trial.
//!
//! Some lines cannot be placed until later ones have come. They join the open record, and a
//! [`PendingLines`] remembers where they began. If it is settled against them, the record ends there and
//! they are read again.

use super::evidence::Evidence;
use crate::decode::EnvelopeInfo;
use crate::layout::{Confidence, Shape};
use crate::time::{DAY, Date, Stamp};

pub struct PendingLines {
    pub question: Question,
    /// The index of the first line on trial.
    pub from: usize,
    /// One for each line on trial.
    pub infos: Vec<EnvelopeInfo>,
    /// How many lines have spoken against joining.
    pub against: u32,
    pub patience: Patience,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    /// Is this header a quotation, or has the stream changed shape? A quotation, if a known shape
    /// comes back.
    Quotation(Shape),
    /// Does this stream have headers, or was the last one a stray? It has, if the shape comes again.
    StrayHeader,
    /// Is the open bracket, quote or exception closed further down?
    Unclosed,
}

/// How many lines have to speak against joining before the pending ones are taken back.
#[derive(Clone, Copy)]
pub struct Patience {
    while_open: u32,
    /// If the record ends with no other answer.
    at_end: u32,
}

const fn patience(while_open: u32, at_end: u32) -> Patience {
    Patience { while_open, at_end }
}

const NEVER: u32 = u32::MAX;
/// A message of a screen's length is closed by then. One that never closes had a stray bracket.
const UNCLOSED: Patience = patience(32, 1);
/// A stream's first header is followed by a long trace or banner more often than by bare records.
const FIRST_HEADER: Patience = patience(50, 12);
/// In a stream that began without headers, a trace ends its record unless a second header says otherwise.
const AFTER_FRAMES: Patience = patience(50, 1);
/// Among bare records, a time and a level still vouch for a trace, but not for much that has no end.
const STRONG_AMONG_BARE: Patience = patience(50, 3);
/// A sign that is as likely chance as not: a few more lines settle it.
const WEAK: Patience = patience(8, 1);
/// An announced excerpt may be a screen long, and is not given up for ending the log.
const EXCERPT: Patience = patience(40, NEVER);
/// A stream without headers never shows where its excerpt ends, so that is kept short.
const BARE_EXCERPT: Patience = patience(4, NEVER);
/// A banner may end in a colon, and still announce nothing.
const AFTER_BANNER: Patience = patience(4, 1);
/// An excerpt is older than the record that quotes it, so two newer lines are the log going on.
const NEWER_EXCERPT: Patience = patience(4, 2);
/// The rows of a table may start with old dates or with levels.
const ROWS: Patience = patience(20, 6);

impl PendingLines {
    fn new(question: Question, from: usize, patience: Patience) -> Self {
        Self { question, from, infos: Vec::new(), against: 0, patience }
    }

    pub fn unclosed(from: usize) -> Self {
        Self::new(Question::Unclosed, from, UNCLOSED)
    }

    /// `was_bare`: the stream has had several records without a header.
    pub fn stray_header(from: usize, confidence: Confidence, was_bare: bool, after_frames: bool) -> Self {
        let patience = match (was_bare, confidence) {
            (true, Confidence::Strong) => STRONG_AMONG_BARE,
            (true, _) => WEAK,
            (false, _) if after_frames => AFTER_FRAMES,
            (false, _) => FIRST_HEADER,
        };
        Self::new(Question::StrayHeader, from, patience)
    }

    /// Weighs a header of a shape that the stream has not shown. `None` if it starts a record.
    pub fn foreign_header(from: usize, shape: Shape, confidence: Confidence, context: Context) -> Option<Self> {
        use Timing::{Earlier, JustAfter, Later, LongBefore, Near, Unknown};
        let pending = |patience| Some(Self::new(Question::Quotation(shape), from, patience));
        let Context { expectation, in_bare_record, may_be_banner, may_quote, is_long, timing } = context;
        match (expectation, confidence, timing) {
            // A banner may end in a colon, and nothing quotes a time that is still to come.
            (Expectation::Earlier, Confidence::Strong, _) if may_be_banner => None,
            (Expectation::Direct, Confidence::Strong, _) if may_be_banner => pending(AFTER_BANNER),
            (Expectation::Direct | Expectation::Earlier, _, _) if in_bare_record => pending(BARE_EXCERPT),
            (Expectation::Direct, _, JustAfter | Later) => pending(NEWER_EXCERPT),
            (Expectation::Earlier, Confidence::Strong | Confidence::TimeOnly, JustAfter | Later) => None,
            (Expectation::Direct | Expectation::Earlier, _, _) => pending(EXCERPT),
            (Expectation::None, _, _) if in_bare_record => None,
            (Expectation::None, Confidence::Strong, Earlier | LongBefore) if may_quote => pending(EXCERPT),
            (Expectation::None, Confidence::Marked, _) if may_quote && is_long => pending(ROWS),
            (Expectation::None, Confidence::Strong, LongBefore) => pending(WEAK),
            (Expectation::None, Confidence::Strong | Confidence::Marked, _) => None,
            (Expectation::None, Confidence::TimeOnly, JustAfter | Near | Later) => None,
            (Expectation::None, Confidence::TimeOnly, Unknown) => pending(WEAK),
            (Expectation::None, Confidence::TimeOnly, Earlier | LongBefore)
            | (Expectation::None, Confidence::BareLevel, _) => pending(ROWS),
        }
    }

    pub fn is_lost(&self) -> bool {
        self.against >= self.patience.while_open
    }

    pub fn is_lost_at_end(&self) -> bool {
        self.against >= self.patience.at_end
    }
}

/// Where a foreign header turned up.
#[derive(Clone, Copy)]
pub struct Context {
    pub expectation: Expectation,
    pub in_bare_record: bool,
    /// The program may be starting: the record is a crash, or one of the stream's first few with no header.
    pub may_be_banner: bool,
    /// The record is Elixir's or Erlang's, and the header is not. There, all that a program logs goes through one logger.
    pub may_quote: bool,
    /// The record has several lines already.
    pub is_long: bool,
    pub timing: Timing,
}

/// Whether the open record leads one to expect quoted text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expectation {
    None,
    /// Its first line announced something, which may not be over.
    Earlier,
    /// The line before announces, or a dump is open.
    Direct,
}

impl Expectation {
    pub fn of(evidence: &Evidence) -> Self {
        if evidence.expects_any_text() {
            Self::Direct
        } else if evidence.may_hold_any_text() {
            Self::Earlier
        } else {
            Self::None
        }
    }
}

/// A header's time against the open record's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    Unknown,
    /// By more than any difference of zones explains.
    LongBefore,
    Earlier,
    /// A little before, as two loggers of one program can be.
    Near,
    JustAfter,
    Later,
}

impl Timing {
    pub fn of(stamp: Option<Stamp>, record: Option<Stamp>) -> Self {
        let (Some(stamp), Some(record)) = (stamp, record) else { return Self::Unknown };
        let day_of_year = |stamp: &Stamp| match stamp.date {
            Date::Missing => None,
            Date::NoYear { month, day } | Date::Full { month, day, .. } => Some((month, day)),
        };
        let ahead = match (stamp.local_seconds(), record.local_seconds(), day_of_year(&stamp), day_of_year(&record)) {
            (Some(ours), Some(theirs), ..) => ours - theirs,
            (.., Some(ours), Some(theirs)) if ours != theirs => {
                if ours > theirs {
                    DAY
                } else {
                    -DAY
                }
            }
            _ => i64::from(stamp.clock) - i64::from(record.clock),
        };
        match ahead {
            ..-86_400 => Self::LongBefore,
            -86_400..-5 => Self::Earlier,
            -5..0 => Self::Near,
            0 if stamp.nanos <= record.nanos => Self::Near,
            0..600 => Self::JustAfter,
            600.. => Self::Later,
        }
    }
}
