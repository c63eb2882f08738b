//! Bytes in, lines out, by stream.
//!
//! The bytes pass through [`encoding`] (to UTF-8, where the whole input needs it), are cut at line
//! ends, lose their [`envelope`], and are made clean text by [`terminal`]. No step depends on how
//! the bytes were cut into reads.

mod encoding;
pub mod envelope;
mod splitter;
mod streams;
mod terminal;

use std::sync::Arc;

use encoding::Transcoder;
pub use encoding::whole_text;
use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};
use splitter::Splitter;
pub use streams::{Label, StreamId};

use crate::severity::Severity;
use crate::time::Stamp;

/// Where a line starts in its input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    /// In bytes, after conversion to UTF-8.
    pub offset: u64,
    /// How many lines come before it.
    pub line: u64,
}

/// What a line's envelopes say about it.
#[derive(Clone, Debug, Default)]
pub struct EnvelopeInfo {
    pub stamp: Option<Stamp>,
    pub severity: Option<Severity>,
    /// A JSON object, whose members become metadata of the record that the line starts.
    pub fields: Option<Arc<str>>,
    /// The envelopes' names from the outermost in, as `--explain` shows them.
    pub layers: Option<Arc<str>>,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub place: Place,
    /// The last input line that it came from: a later one if a runtime cut it into pieces.
    pub last: u64,
    pub info: &'a EnvelopeInfo,
    pub seam: Seam,
}

/// How a line is attached to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seam {
    /// By a line end in the input.
    LineEnd,
    /// By a line end inside one syslog or journal entry, so both are of one record.
    SameEntry,
    /// By nothing: the line was too long, or too slow, to wait for its end.
    Cut,
}

/// What takes the lines.
pub trait Lines {
    fn line(&mut self, stream: StreamId, line: Line<'_>);

    /// `stream` stands for `label` from now on. Whatever it stood for before is over.
    fn open(&mut self, stream: StreamId, label: Label);
}

#[derive(Clone, Debug)]
pub struct Options {
    pub encoding: Option<&'static Encoding>,
    pub envelope: envelope::Choice,
    /// A longer line is handed on in fragments of this size.
    pub max_line: usize,
}

/// The decoder of one input.
pub struct Decoder {
    transcoder: Transcoder,
    splitter: Splitter,
}

impl Decoder {
    pub fn new(options: Options) -> Self {
        Self { transcoder: Transcoder::new(options.encoding), splitter: Splitter::new(options) }
    }

    pub fn feed(&mut self, bytes: &[u8], out: &mut impl Lines) {
        self.transcoder.feed(bytes, |bytes| self.splitter.feed(bytes, out));
    }

    /// The input has gone quiet: decides its encoding on the bytes that have come.
    pub fn settle(&mut self, out: &mut impl Lines) {
        self.transcoder.settle(|bytes| self.splitter.feed(bytes, out));
    }

    /// Hands on every unfinished line.
    pub fn flush(&mut self, out: &mut impl Lines) {
        self.settle(out);
        self.splitter.flush(out);
    }

    pub fn finish(&mut self, out: &mut impl Lines) {
        self.transcoder.finish(|bytes| self.splitter.feed(bytes, out));
        self.splitter.flush(out);
    }

    /// Whether any bytes wait for the end of their line.
    pub fn has_unfinished(&self) -> bool {
        self.transcoder.is_holding() || self.unread() != self.splitter.place || !self.splitter.unended.is_empty()
    }

    /// Whether the first bytes are held until more of them show the encoding.
    pub fn is_undecided(&self) -> bool {
        self.transcoder.is_holding()
    }

    /// Whether the next line of `stream` has begun, and its end is awaited.
    pub fn is_mid_line(&self, stream: StreamId) -> bool {
        self.splitter.streams.partial_place(stream).is_some()
            || (!self.splitter.unended.is_empty() && stream == self.splitter.streams.latest())
    }

    /// The first byte that has not been handed on.
    pub fn unread(&self) -> Place {
        self.splitter.streams.earliest_partial().unwrap_or(self.splitter.place)
    }

    /// Says that the next bytes lie at `place`. What the decoder has learned of the input stays.
    pub fn jump_to(&mut self, place: Place) {
        self.splitter.place = place;
        self.splitter.seam = Seam::LineEnd;
    }

    /// Whether offsets in the text differ from offsets in the input.
    pub fn is_transcoding(&self) -> bool {
        self.transcoder.changes_offsets()
    }

    pub fn lines_read(&self) -> u64 {
        self.splitter.place.line + u64::from(self.splitter.seam == Seam::Cut)
    }

    /// Whether a line has been read as Windows-1252.
    pub fn saw_legacy_text(&self) -> bool {
        self.splitter.saw_legacy_text
    }
}
