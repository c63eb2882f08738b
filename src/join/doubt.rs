//! Lines that are in a record on trial.
//!
//! Some lines cannot be placed until later ones have come. They join the open record, and a
//! [`Doubt`] remembers where they began. If it is settled against them, the record ends there and
//! they are read again.

use super::evidence::Evidence;
use super::header::{Shape, Standing};
use crate::decode::Postmark;
use crate::time::{DAY, Date, Stamp};

pub struct Doubt {
    pub question: Question,
    /// The index of the first line on trial.
    pub from: usize,
    /// One for each line on trial.
    pub postmarks: Vec<Postmark>,
    /// How many lines have spoken against joining.
    pub against: u32,
    /// This many settle it.
    pub patience: u32,
    /// This many settle it if the record ends with no other answer.
    pub patience_at_end: u32,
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

const NEVER: u32 = u32::MAX;

impl Doubt {
    fn new(question: Question, from: usize, patience: u32, patience_at_end: u32) -> Self {
        Self { question, from, postmarks: Vec::new(), against: 0, patience, patience_at_end }
    }

    pub fn unclosed(from: usize) -> Self {
        Self::new(Question::Unclosed, from, 32, 1)
    }

    /// `was_bare`: the stream has had several records without a header.
    pub fn stray_header(from: usize, standing: Standing, was_bare: bool) -> Self {
        let (patience, patience_at_end) = match (was_bare, standing) {
            (true, Standing::Strong) => (50, 3),
            (true, _) => (8, 1),
            (false, _) => (50, 12),
        };
        Self::new(Question::StrayHeader, from, patience, patience_at_end)
    }

    /// Weighs a header of a shape that the stream has not shown. `None` if it starts a record.
    pub fn foreign_header(from: usize, shape: Shape, standing: Standing, setting: Setting) -> Option<Self> {
        use Timing::{Earlier, JustAfter, Later, LongBefore, Near, Unknown};
        let doubt =
            |patience, patience_at_end| Some(Self::new(Question::Quotation(shape), from, patience, patience_at_end));
        let Setting { invitation, in_bare_record, may_be_banner, timing } = setting;
        match (invitation, standing, timing) {
            // A banner may end in a colon, and nothing quotes a time that is still to come.
            (Invitation::Earlier, Standing::Strong, _) if may_be_banner => None,
            (Invitation::Direct, Standing::Strong, _) if may_be_banner => doubt(4, 1),
            (Invitation::Direct | Invitation::Earlier, _, _) if in_bare_record => doubt(4, NEVER),
            (Invitation::Direct, _, JustAfter) => doubt(4, 2),
            (Invitation::Earlier, Standing::Strong, JustAfter) => None,
            (Invitation::Direct | Invitation::Earlier, _, _) => doubt(40, NEVER),
            (Invitation::None, _, _) if in_bare_record => None,
            (Invitation::None, Standing::Strong, LongBefore) => doubt(8, 1),
            (Invitation::None, Standing::Strong | Standing::MarkedLevel, _) => None,
            (Invitation::None, Standing::TimeOnly, JustAfter | Near) => None,
            (Invitation::None, Standing::TimeOnly, Later | Unknown) => doubt(8, 1),
            (Invitation::None, Standing::TimeOnly, Earlier | LongBefore)
            | (Invitation::None, Standing::BareLevel, _) => doubt(20, 6),
        }
    }

    pub fn is_lost(&self) -> bool {
        self.against >= self.patience
    }

    pub fn is_lost_at_end(&self) -> bool {
        self.against >= self.patience_at_end
    }
}

/// Where a foreign header turned up.
#[derive(Clone, Copy)]
pub struct Setting {
    pub invitation: Invitation,
    pub in_bare_record: bool,
    /// The program may be starting: the record is a crash, or one of the stream's first few with no header.
    pub may_be_banner: bool,
    pub timing: Timing,
}

/// Whether the open record leads one to expect quoted text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Invitation {
    None,
    /// Its first line announced something, which may not be over.
    Earlier,
    /// The line before announces, or a dump is open.
    Direct,
}

impl Invitation {
    pub const ALL: [Self; 3] = [Self::None, Self::Earlier, Self::Direct];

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
