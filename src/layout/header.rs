//! What a layout finds in a line.

use serde::Deserialize;

use super::matcher::Match;
use super::{Layout, Source};
use crate::severity::Severity;
use crate::text::{Cursor, Span, StableHash};
use crate::time::Stamp;

/// The default is the header of a record that has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Header {
    pub stamp: Option<Stamp>,
    pub severity: Option<Severity>,
    /// Where the message starts.
    pub end: usize,
    /// The fields after the message, which are no part of it.
    pub tail: Option<Span>,
    pub body: Body,
    pub shape: Shape,
    pub confidence: Confidence,
    /// The message is on the lines after it.
    pub own_line: bool,
    /// Which of its layout's patterns matched.
    pub(super) pattern: usize,
}

/// How the text after the header is to be read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Body {
    /// No logger stands behind it, so the next line belongs to it only on evidence.
    #[default]
    Bare,
    /// A message, perhaps with fields trailing it.
    Text,
    /// A message from Elixir or Erlang, whose loggers put no fields after it unless told to.
    Beam,
    /// A message whose further lines the logger has indented.
    Indented,
    /// A message, and under it the logger's fields as indented `key: value` lines, as pino-pretty prints them.
    Listed,
    /// The header held the message as a field. Any text after it is further lines.
    Fields,
    /// A JSON log object.
    Json,
    /// A server's line about one request, which has no further lines.
    Access,
}

/// How unlikely it is that ordinary text looks like this header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Confidence {
    /// `ERROR row 7`
    #[default]
    BareLevel,
    /// `[error] text`, `ERROR: text`, or a known program's own words.
    Marked,
    TimeOnly,
    /// A time and a level, or either of them in a known program's layout.
    Strong,
}

/// A field of a header, other than its time and level.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub role: Role,
    pub value: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The layout gives its key.
    Field(&'static str),
    /// The value of `key=value`.
    Pair(Span),
    /// The value of `key="value"`, with its escapes.
    QuotedPair(Span),
    /// The message of a [`Body::Fields`] record.
    Message { quoted: bool },
}

/// What stays the same in all the headers that one logger prints, whichever fields come and go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// A hash of the catalogue's name for the program, if that is known.
    program: Option<u64>,
    /// A hash of the punctuation in the time and before it.
    time: Option<u64>,
    level: Option<LevelLook>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LevelLook {
    /// `INFO text`, and any level without brackets that has a time beside it.
    Bare,
    /// `[info] text`
    Bracketed,
    /// `INFO: text`, `INFO - text`
    Punctuated,
    /// `INFO:name:text`
    Tight,
}

impl LevelLook {
    fn of(level: Span, line: &str, has_time: bool) -> Self {
        let mut after = Cursor::at(line, level.end());
        let is_spaced = after.spaces() > 0;
        match (after.peek(), after.peek_at(1)) {
            (b']' | b')' | b'>', _) => Self::Bracketed,
            _ if has_time => Self::Bare,
            (b':' | b'-' | b'|', b' ' | 0) => Self::Punctuated,
            _ if is_spaced || after.is_done() => Self::Bare,
            _ => Self::Tight,
        }
    }
}

/// A zone's sign and the padding of a day change from line to line, so they do not count.
fn time_look(time: Span, line: &str) -> u64 {
    let marks = time.bytes(line).iter().copied().filter(|byte| b"/.,:T".contains(byte));
    let before = Cursor::at(line, time.start()).previous();
    StableHash::new().with(marks.take(4)).with([if time.start() > 1 { b'+' } else { before.max(b' ') }]).finish()
}

impl Header {
    pub(super) fn new(found: Match, line: &str, layout: &Layout) -> Self {
        let Match { stamp, severity, end, tail, own_line, time, level, .. } = found;
        let level = level.map(|level| LevelLook::of(level, line, stamp.is_some()));
        let shape = match &layout.source {
            Source::Catalogue { name, is_common: false } => {
                Shape { program: Some(StableHash::of(name.as_bytes())), ..Shape::default() }
            }
            _ => Shape { program: None, time: time.map(|time| time_look(time, line)), level },
        };
        let confidence = match (stamp, severity) {
            _ if found.is_doubtful => Confidence::BareLevel,
            (Some(_), Some(_)) => Confidence::Strong,
            (None, None) => Confidence::Marked,
            _ if layout.is_specific() => Confidence::Strong,
            (Some(_), None) => Confidence::TimeOnly,
            _ if level == Some(LevelLook::Bare) => Confidence::BareLevel,
            _ => Confidence::Marked,
        };
        let body = found.body.unwrap_or(layout.body);
        Self { stamp, severity, end, tail, body, shape, confidence, own_line, pattern: 0 }
    }

    pub fn is_present(&self) -> bool {
        self.body != Body::Bare
    }

    /// Whether lines without a header are likely to belong to it.
    pub fn leads_records(&self) -> bool {
        !matches!(self.body, Body::Bare | Body::Json | Body::Access)
    }

    /// Whether it is just `warning:`, `error:` or the like, which programs with no logger print too.
    /// In a stream that `was_bare` for long, so is `[warn]` or `ERROR`.
    pub fn is_complaint(&self, was_bare: bool) -> bool {
        matches!(self.shape, Shape { program: None, time: None, level } if was_bare || level == Some(LevelLook::Punctuated))
            && self.severity >= Some(Severity::Warning)
    }
}

impl Part {
    /// The same part, of a text that has `by` more bytes before it.
    pub fn shifted(self, by: usize) -> Self {
        let role = match self.role {
            Role::Pair(key) => Role::Pair(key.shifted(by)),
            Role::QuotedPair(key) => Role::QuotedPair(key.shifted(by)),
            other => other,
        };
        Self { role, value: self.value.shifted(by) }
    }

    pub fn key(self, text: &str) -> Option<&str> {
        match self.role {
            Role::Field(key) => Some(key),
            Role::Pair(key) | Role::QuotedPair(key) => Some(key.of(text)),
            Role::Message { .. } => None,
        }
    }
}
