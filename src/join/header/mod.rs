//! Finds the header at the start of a line.
//!
//! A header is known by its parts, not as a whole format. [`lead`] reads up to the time and the
//! level, which anchor it. [`tail`] decides which of the tokens after them are still header, with
//! the help of what the stream's [`shape`] has shown so far. A [`dialect`] is only for a real quirk.

mod custom;
mod dialect;
mod habits;
mod lead;
mod level;
mod odds;
mod pairs;
mod shape;
mod tail;
mod token;

use std::sync::Arc;

pub use custom::Custom;
pub use dialect::{MESSAGE_KEYS, level_member, time_member};
pub use pairs::{key_ahead, pair};
pub use shape::Shape;
use shape::{LevelLook, Shapes};
pub use token::{is_id, is_qualified, source_location};

use super::open::Open;
use crate::severity::Severity;
use crate::text::{self, Span};
use crate::time::Stamp;

/// A header that is not a whole line of fields lies within this many bytes.
const MAX_HEADER: usize = 8 << 10;

/// The default is the header of a record that has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Header {
    pub stamp: Option<Stamp>,
    pub severity: Option<Severity>,
    /// Where the message starts.
    pub end: usize,
    pub body: Body,
    pub shape: Shape,
    pub confidence: Confidence,
    /// The message is on the lines after it.
    pub own_line: bool,
}

/// How the text after the header is to be read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Body {
    /// Nothing was recognised: all of the text is the message.
    #[default]
    Bare,
    /// A message, perhaps with fields trailing it.
    Text,
    /// A message from Elixir or Erlang, whose loggers put no fields after it unless told to.
    Beam,
    /// A message whose every line the logger has indented.
    Indented,
    /// A message, and under it the logger's fields as indented `key: value` lines, as pino-pretty prints them.
    Listed,
    /// The header held the message as a field. Any text after it is further lines.
    Fields,
    /// A JSON log object.
    Json,
    /// An access-log line, whose time is in the middle and which has no further lines.
    Access,
}

/// How unlikely it is that ordinary text looks like this header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Confidence {
    /// `ERROR row 7`
    #[default]
    BareLevel,
    /// `[error] text`, `ERROR: text`
    MarkedLevel,
    TimeOnly,
    /// A time and a level, or a dialect's own syntax.
    Strong,
}

/// A part of a header other than its time and level.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub role: Role,
    pub value: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The value of `key=value`.
    Pair(Span),
    /// The value of `key="value"`, with its escapes.
    QuotedPair(Span),
    /// A token that stood bare: a logger, a pid, a source location.
    Word,
    /// What stood between brackets: a thread, a logger, a tag.
    Group,
    /// A token with fields inside it: tracing's `request{id=7}`, lager's `<0.301.0>@cart:add:12`.
    Scope,
    /// A field that a dialect knows the name of.
    Named(Name),
    /// The group with this index in `--start` or `--pattern`.
    Captured(u32),
    /// The message of a [`Body::Fields`] record.
    Message { quoted: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    Logger,
    Function,
    Pid,
    Role,
    EventId,
}

impl Name {
    pub fn key(self) -> &'static str {
        ["logger", "function", "pid", "role", "event_id"][self as usize]
    }
}

impl Header {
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
        matches!(self.shape, Shape { dialect: 0, time: None, level } if was_bare || level == Some(LevelLook::Punctuated))
            && self.severity >= Some(Severity::Warning)
    }
}

/// Reads the headers of one stream, and learns their shapes.
pub struct Reader {
    custom: Option<Arc<Custom>>,
    shapes: Shapes,
    /// Of the header last read.
    parts: Vec<Part>,
    /// Where the tail of the header last read starts, if it is still to be read.
    tail: Option<tail::Start>,
}

impl Reader {
    pub fn new(custom: Option<Arc<Custom>>) -> Self {
        Self { custom, shapes: Shapes::default(), parts: Vec::new(), tail: None }
    }

    pub fn is_custom(&self) -> bool {
        self.custom.is_some()
    }

    /// A quick test that turns away most lines of a dump or a trace.
    pub fn admits(&self, line: &str) -> bool {
        self.shapes.admits(line) || self.is_custom()
    }

    /// Reads as much of a header as it takes to know its shape.
    pub fn read(&mut self, line: &str) -> Option<Header> {
        self.parts.clear();
        self.tail = None;
        match self.custom.as_ref().map(|custom| custom.read(line, &mut self.parts)) {
            None => self.detect(line),
            Some(custom::Match::No) => None,
            Some(custom::Match::Header(header)) => Some(header),
            Some(custom::Match::StartOnly(plain)) => {
                let found = self.detect(line);
                if found.is_none() {
                    self.parts.clear();
                }
                found.or(Some(plain))
            }
        }
    }

    fn detect(&mut self, line: &str) -> Option<Header> {
        if let Some(header) = dialect::read(line, &mut self.parts) {
            return Some(header);
        }
        let (header, tail) = lead::read(text::head(line, MAX_HEADER), &mut self.parts, &self.shapes)?;
        self.tail = Some(tail);
        Some(header)
    }

    pub fn knows(&self, shape: Shape) -> bool {
        self.shapes.knows(shape) || self.is_custom()
    }

    pub fn has_any_shape(&self) -> bool {
        self.shapes.any()
    }

    pub fn has_proven_shape(&self) -> bool {
        self.shapes.any_proven()
    }

    pub fn forget(&mut self, shape: Shape) {
        self.shapes.forget(shape);
    }

    /// Whether the header last read adds to the open record, as a dialect's second line does.
    pub fn is_sequel(&self, header: &Header, line: &str, open: &mut Open) -> bool {
        dialect::is_sequel(header, line, open)
    }

    /// Takes the header last read as one of the stream's, and reads the rest of it. True if its
    /// shape has been seen before.
    pub fn accept(&mut self, header: &mut Header, line: &str) -> bool {
        let (habits, seen_before) = self.shapes.learn(header, line);
        if let Some(start) = self.tail.take() {
            read_tail(header, line, start, habits, &mut self.parts);
        }
        seen_before
    }

    pub fn parts(&mut self) -> &mut Vec<Part> {
        &mut self.parts
    }
}

fn read_tail(header: &mut Header, line: &str, start: tail::Start, habits: &mut habits::Habits, parts: &mut Vec<Part>) {
    header.end = tail::read(text::head(line, MAX_HEADER), start, habits, parts);
    // OTP ends the line with `error:` when the message is on the next.
    if header.end == line.len() && line.ends_with(':') {
        header.own_line = true;
    }
}
