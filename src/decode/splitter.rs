//! Cuts UTF-8 into lines, and takes each out of its envelope and to its stream.

use std::borrow::Cow;

use super::envelope::{self, Detector, Unwrapped};
use super::streams::{Partial, Streams};
use super::{Line, Lines, Options, Place, PlainLines, Postmark, Seam, StreamId, encoding, repeat, terminal};
use crate::text::{self, search};

pub struct Splitter {
    max_line: usize,
    /// The start of a line whose end has not come.
    pub unended: Vec<u8>,
    /// The offsets of the line ends in the latest read.
    ends: Vec<u32>,
    /// Where the next line, or `unended`, starts.
    pub place: Place,
    pub seam: Seam,
    detector: Detector,
    pub streams: Streams,
    /// The width of the latest envelope prefix.
    entry_width: usize,
    /// The latest line's prefix, if the next line may have it too.
    repeated: Option<repeat::Prefix>,
    pub saw_legacy_text: bool,
}

impl Splitter {
    pub fn new(options: Options) -> Self {
        Self {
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
        }
    }

    pub fn feed(&mut self, mut bytes: &[u8], out: &mut impl Lines) {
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

    pub fn flush(&mut self, out: &mut impl Lines) {
        let line = std::mem::take(&mut self.unended);
        if !line.is_empty() {
            self.line(&line, None, false, out);
        }
        for (stream, partial) in self.streams.take_partials() {
            self.release(stream, &partial, out);
        }
    }

    fn clean_line(&mut self, line: &str, out: &mut impl Lines) {
        let Some((postmark, text)) = &self.repeated.as_ref().and_then(|prefix| prefix.unwrap(line)) else {
            return self.line(line.as_bytes(), Some(line), true, out);
        };
        let place = self.place;
        self.place = Place { offset: place.offset + line.len() as u64 + 1, line: place.line + 1 };
        out.line(self.streams.latest(), Line { text, place, last: place.line, postmark, seam: Seam::LineEnd });
    }

    /// Takes one input line, or a fragment of one. `clean` is the same bytes, if known to be clean.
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
fn slice_of<'a>(text: &'a str, part: &[u8]) -> Option<&'a str> {
    let start = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    text.get(start..start + part.len())
}
