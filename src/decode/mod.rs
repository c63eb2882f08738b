//! Bytes in, lines out, by stream.
//!
//! The bytes pass through [`encoding`] (to UTF-8, where the whole input needs it), are cut at line
//! ends, lose their [`layers`] of [`envelope`]s, and are made clean text by [`terminal`]. The lines
//! of a [`pretty`]-printed log object become one. No step depends on how the bytes were cut into reads.

mod encoding;
pub mod envelope;
mod fields;
mod label;
mod layers;
mod pretty;
mod splitter;
mod streams;
mod terminal;

use std::sync::Arc;

use encoding::Transcoder;
pub use encoding::whole_text;
use encoding_rs::Encoding;
pub use label::Label;
use serde::{Deserialize, Serialize};
use splitter::Splitter;
pub use streams::StreamId;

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
    /// The last input line that it came from: a later one if it was cut into pieces or pretty-printed.
    pub last: u64,
    pub info: &'a EnvelopeInfo,
    pub seam: Seam,
}

/// A line that is kept back, or the pieces of one so far.
struct Held {
    bytes: Vec<u8>,
    place: Place,
    last: u64,
    info: EnvelopeInfo,
    seam: Seam,
}

impl Held {
    fn new(bytes: &[u8], line: &Line<'_>) -> Self {
        Self { bytes: bytes.to_vec(), place: line.place, last: line.last, info: line.info.clone(), seam: line.seam }
    }

    /// The line, but for its text.
    fn line(&self) -> Line<'_> {
        Line { text: "", place: self.place, last: self.last, info: &self.info, seam: self.seam }
    }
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
    pub given: Arc<envelope::Given>,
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

    /// The input has gone quiet: decides its encoding and its envelopes on the bytes that have come.
    pub fn settle(&mut self, out: &mut impl Lines) {
        self.transcoder.settle(|bytes| self.splitter.feed(bytes, out));
        self.settle_envelopes(out);
    }

    /// Hands on the lines that wait for a prefix to be proved.
    pub fn settle_envelopes(&mut self, out: &mut impl Lines) {
        self.splitter.layers.settle(out);
    }

    /// Hands on every unfinished line.
    pub fn flush(&mut self, out: &mut impl Lines) {
        self.transcoder.settle(|bytes| self.splitter.feed(bytes, out));
        self.splitter.flush(out);
    }

    pub fn finish(&mut self, out: &mut impl Lines) {
        self.transcoder.finish(|bytes| self.splitter.feed(bytes, out));
        self.splitter.flush(out);
    }

    /// Whether any bytes are held, such as those that wait for the end of their line.
    pub fn has_unfinished(&self) -> bool {
        self.transcoder.is_holding() || self.unread() != self.splitter.place || !self.splitter.unended.is_empty()
    }

    /// Whether bytes are held until more of them show the encoding or a prefix.
    pub fn is_undecided(&self) -> bool {
        self.transcoder.is_holding() || self.splitter.layers.streams.is_undecided()
    }

    /// Whether the next line of `stream` has begun, and its end is awaited.
    pub fn is_mid_line(&self, stream: StreamId) -> bool {
        let streams = &self.splitter.layers.streams;
        streams.held_from(stream).is_some() || (!self.splitter.unended.is_empty() && stream == streams.latest())
    }

    /// The first byte that has not been handed on.
    pub fn unread(&self) -> Place {
        self.splitter.layers.streams.earliest_held().unwrap_or(self.splitter.place)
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
        self.splitter.layers.saw_legacy_text
    }
}
