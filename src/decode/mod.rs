//! Bytes in, lines out, by stream.
//!
//! The bytes pass through [`encoding`] (to UTF-8, where the whole input needs it), are cut at line
//! ends, lose their [`envelope`], and are made clean text by [`terminal`]. No step depends on how
//! the bytes were cut into reads.

mod encoding;
pub mod envelope;
mod plain;
mod repeat;
mod streams;
mod terminal;

use std::borrow::Cow;

use encoding::Transcoder;
pub use encoding::whole_text;
use encoding_rs::Encoding;
use envelope::{Detector, Unwrapped};
pub use plain::PlainLines;
use serde::{Deserialize, Serialize};
pub use streams::{Label, StreamId};
use streams::{Partial, Streams};

use crate::severity::Severity;
use crate::text::{self, search};
use crate::time::Stamp;

/// Where a line starts in its input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    /// In bytes, after conversion to UTF-8.
    pub offset: u64,
    /// How many lines come before it.
    pub line: u64,
}

/// What an envelope says about the line in it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Postmark {
    pub stamp: Option<Stamp>,
    pub severity: Option<Severity>,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub place: Place,
    /// The last input line that it came from: a later one if a runtime cut it into pieces.
    pub last: u64,
    pub postmark: &'a Postmark,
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
    fn plain_lines(&mut self, lines: PlainLines<'_>) {
        lines.for_each(|line| self.line(StreamId::BARE, line));
    }

    /// `stream` stands for `label` from now on. Whatever it stood for before is over.
    fn open(&mut self, stream: StreamId, label: Label);
}

#[derive(Clone, Copy, Debug)]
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
        let splitter = Splitter {
            max_line: options.max_line,
            unended: Vec::new(),
            ends: Vec::new(),
            place: Place::default(),
            seam: Seam::LineEnd,
            detector: Detector::new(options.envelope),
            streams: Streams::default(),
            entry_width: 0,
            repeated: None,
            saw_legacy_text: false,
        };
        Self { transcoder: Transcoder::new(options.encoding), splitter }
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

struct Splitter {
    max_line: usize,
    /// The start of a line whose end has not come.
    unended: Vec<u8>,
    /// The offsets of the line ends in the latest read.
    ends: Vec<u32>,
    /// Where the next line, or `unended`, starts.
    place: Place,
    seam: Seam,
    detector: Detector,
    streams: Streams,
    /// The width of the latest envelope prefix.
    entry_width: usize,
    /// The latest line's prefix, if the next line may have it too.
    repeated: Option<repeat::Prefix>,
    saw_legacy_text: bool,
}

impl Splitter {
    fn feed(&mut self, mut bytes: &[u8], out: &mut impl Lines) {
        if !self.unended.is_empty() {
            let end = memchr::memchr(b'\n', bytes).map_or(bytes.len(), |end| end + 1);
            let (rest_of_line, after) = bytes.split_at(end);
            self.extend_unended(rest_of_line, out);
            bytes = after;
        }
        let (whole, unended) = bytes.split_at(memchr::memrchr(b'\n', bytes).map_or(0, |end| end + 1));
        // Most reads are clean UTF-8 throughout, and one vectorised check spares one for each line.
        let clean = terminal::as_clean(whole).filter(|text| text.len() <= self.max_line);
        let mut ends = std::mem::take(&mut self.ends);
        ends.clear();
        search::all(whole, b'\n', &mut ends);
        if let Some(text) =
            clean.filter(|_| self.detector.is_bare() && self.seam == Seam::LineEnd && self.place.offset > 0)
        {
            self.place =
                Place { offset: self.place.offset + text.len() as u64, line: self.place.line + ends.len() as u64 };
            out.plain_lines(PlainLines::new(text, &ends, &self.place));
        } else {
            let mut start = 0;
            for end in ends.iter().map(|&end| end as usize) {
                match clean {
                    Some(text) => self.clean_line(text.get(start..end).unwrap_or_default(), out),
                    None => self.extend_unended(&whole[start..=end], out),
                }
                start = end + 1;
            }
        }
        self.ends = ends;
        self.extend_unended(unended, out);
    }

    /// Adds `bytes`, which hold a line end only as their last byte, to the line under way.
    fn extend_unended(&mut self, bytes: &[u8], out: &mut impl Lines) {
        let mut line = std::mem::take(&mut self.unended);
        line.extend_from_slice(bytes);
        let ended = line.pop_if(|byte| *byte == b'\n').is_some();
        // The slack lets the cut step back to a character's start, and keeps CR with its LF.
        while line.len() > self.max_line + 1 {
            let cut = terminal::character_start(&line, self.max_line);
            self.line(&line[..cut], None, false, out);
            line.drain(..cut);
        }
        if ended {
            self.line(&line, None, true, out);
            line.clear();
        }
        self.unended = line;
    }

    fn flush(&mut self, out: &mut impl Lines) {
        let line = std::mem::take(&mut self.unended);
        if !line.is_empty() {
            self.line(&line, None, false, out);
        }
        for (stream, partial) in self.streams.take_partials() {
            self.release(stream, &partial, out);
        }
    }

    #[inline(always)]
    fn clean_line(&mut self, line: &str, out: &mut impl Lines) {
        let Some((postmark, text)) = &self.repeated.as_ref().and_then(|prefix| prefix.unwrap(line)) else {
            return self.line(line.as_bytes(), Some(line), true, out);
        };
        let place = self.place;
        self.place = Place { offset: place.offset + line.len() as u64 + 1, line: place.line + 1 };
        out.line(self.streams.latest(), Line { text, place, last: place.line, postmark, seam: Seam::LineEnd });
    }

    /// Takes one input line, or a fragment of one. `clean` is the same bytes, if known to be clean.
    #[inline]
    fn line(&mut self, bytes: &[u8], clean: Option<&str>, ended: bool, out: &mut impl Lines) {
        let (place, seam) = (self.place, self.seam);
        self.repeated = None;
        self.place =
            Place { offset: place.offset + bytes.len() as u64 + u64::from(ended), line: place.line + u64::from(ended) };
        self.seam = if ended { Seam::LineEnd } else { Seam::Cut };
        let bytes = if place.offset == 0 { bytes.strip_prefix(encoding::UTF8_MARK).unwrap_or(bytes) } else { bytes };
        let clean = clean.filter(|text| text.len() == bytes.len());
        let postmark = &Postmark::default();
        let line = Line { text: "", place, last: place.line, postmark, seam };
        match seam {
            Seam::Cut => self.emit(self.streams.latest(), bytes, clean, line, out),
            _ => self.unwrap(bytes, clean, line, out),
        }
    }

    fn unwrap(&mut self, bytes: &[u8], clean: Option<&str>, line: Line<'_>, out: &mut impl Lines) {
        let Some(inner) = self.detector.unwrap(bytes) else {
            self.streams.set_latest(StreamId::BARE);
            return self.emit(StreamId::BARE, bytes, clean, line, out);
        };
        let Unwrapped { content, postmark, partial, sender, escaped, width, may_repeat } = inner;
        let Some(sender) = sender else {
            let indent = content.iter().take(self.entry_width).take_while(|&&byte| byte == b' ').count();
            return self.emit(
                self.streams.latest(),
                &content[indent..],
                None,
                Line { seam: Seam::SameEntry, ..line },
                out,
            );
        };
        self.entry_width = width;
        let stream = self.streams.find(&sender).unwrap_or_else(|| self.open(&sender, out));
        let line = Line { postmark: &postmark, ..line };
        if partial || self.streams.partial_place(stream).is_some() {
            // Runtimes cut inside characters, so the pieces are joined before they are decoded.
            let full = self.streams.extend_partial(stream, &content, &line) > self.max_line;
            if (full || !partial)
                && let Some(whole) = self.streams.take_partial(stream, partial)
            {
                self.release(stream, &whole, out);
            }
        } else if escaped {
            for (index, bytes) in content.split(|&byte| byte == b'\n').enumerate() {
                let seam = if index == 0 { line.seam } else { Seam::SameEntry };
                self.emit(stream, bytes, None, Line { seam, ..line }, out);
            }
        } else {
            let clean = clean.filter(|_| matches!(content, Cow::Borrowed(_))).and_then(|text| slice_of(text, &content));
            self.emit(stream, &content, clean, line, out);
            if let Some(stamp) = postmark.stamp.filter(|_| may_repeat && self.seam == Seam::LineEnd) {
                self.repeated = repeat::Prefix::of(&bytes[..bytes.len() - content.len()], stamp);
            }
        }
    }

    fn open(&mut self, sender: &envelope::Sender<'_>, out: &mut impl Lines) -> StreamId {
        if let Some((stream, partial)) = self.streams.make_room() {
            self.release(stream, &partial, out);
        }
        let (stream, label) = self.streams.open(sender);
        out.open(stream, label);
        stream
    }

    fn release(&mut self, stream: StreamId, partial: &Partial, out: &mut impl Lines) {
        let Partial { bytes, place, last, postmark, seam } = partial;
        self.emit(stream, bytes, None, Line { text: "", place: *place, last: *last, postmark, seam: *seam }, out);
    }

    #[inline]
    fn emit(&mut self, stream: StreamId, bytes: &[u8], clean: Option<&str>, line: Line<'_>, out: &mut impl Lines) {
        if let Some(text) = clean {
            return out.line(stream, Line { text, ..line });
        }
        let text = encoding::decode_line(bytes, &mut self.saw_legacy_text);
        // A lone CR that was no redraw has become a line end.
        let text = terminal::clean(&text);
        let (first, rest) = text::split_line(&text);
        out.line(stream, Line { text: first, ..line });
        let seam = if line.seam == Seam::Cut { Seam::LineEnd } else { line.seam };
        text::lines(rest).for_each(|text| out.line(stream, Line { text, seam, ..line }));
    }
}

/// `part`, a slice of the bytes of `text`, as text.
#[inline]
fn slice_of<'a>(text: &'a str, part: &[u8]) -> Option<&'a str> {
    let start = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    text.get(start..start + part.len())
}
