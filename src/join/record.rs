//! What the joiner hands on.

use super::reason::Reason;
use crate::decode::{EnvelopeInfo, Place};
use crate::layout::{Header, Part};
use crate::text::{self, Span};

/// The lines of one log call.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    /// From the first byte of the header to the end of the last non-blank line.
    pub text: &'a str,
    pub head: &'a Head,
    pub parts: &'a [Part],
    /// One for each non-blank line.
    pub marks: &'a [Mark],
}

/// What is known of a record as a whole.
#[derive(Clone, Debug, Default)]
pub struct Head {
    pub header: Header,
    pub info: EnvelopeInfo,
    /// Where its first line starts.
    pub place: Place,
    pub piece: Option<Piece>,
    /// For `--explain`: what has changed in how the stream is read, each as a topic and a text.
    pub notes: Vec<(&'static str, String)>,
}

/// A stretch of a record that was too long to hold whole.
///
/// The text is the header, some of what came before, the window, and some of what comes after.
/// Only the window is to be written. The margins let a secret be recognised across a cut.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub window: Span,
    pub first: bool,
    pub last: bool,
}

/// One line of a record.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub span: Span,
    pub place: Place,
    /// The last input line that it came from.
    pub last: u64,
    pub reason: Reason,
}

impl<'a> Record<'a> {
    /// The text after the header.
    pub fn body(&self) -> &'a str {
        text::slice(self.text, self.head.header.end, self.text.len())
    }

    /// The first and the last input line, from 1, that `window` has anything of.
    pub fn lines_in(&self, window: Span) -> Option<(u64, u64)> {
        let first = self.marks.partition_point(|mark| mark.span.end() <= window.start());
        let last = self.marks.partition_point(|mark| mark.span.start() < window.end());
        let marks = self.marks.get(first..last)?;
        Some((marks.first()?.place.line + 1, marks.last()?.last + 1))
    }

    /// The last input line that it came from.
    pub fn last_line(&self) -> u64 {
        self.marks.last().map_or(self.head.place.line, |mark| mark.last)
    }

    pub fn is_one_line(&self) -> bool {
        self.marks.len() == 1
    }
}

/// A record that owns its text.
#[derive(Clone, Default)]
pub struct RecordBuf {
    pub text: String,
    pub head: Head,
    pub parts: Vec<Part>,
    pub marks: Vec<Mark>,
}

impl RecordBuf {
    pub fn as_record(&self) -> Record<'_> {
        let end = self.marks.last().map_or(self.text.len(), |mark| mark.span.end());
        Record { text: Span::new(0, end).of(&self.text), head: &self.head, parts: &self.parts, marks: &self.marks }
    }
}

impl From<Record<'_>> for RecordBuf {
    fn from(record: Record<'_>) -> Self {
        Self {
            text: record.text.into(),
            head: record.head.clone(),
            parts: record.parts.into(),
            marks: record.marks.into(),
        }
    }
}
