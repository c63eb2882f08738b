//! Cuts UTF-8 into lines, and takes each out of its envelope and to its stream.

use super::envelope::{self, Detector, Unwrapped};
use super::streams::{Partial, Streams};
use super::{EnvelopeInfo, Line, Lines, Options, Place, Seam, StreamId, encoding, terminal};
use crate::text;

pub struct Splitter {
    max_line: usize,
    /// The start of a line whose end has not come.
    pub unended: Vec<u8>,
    /// Where the next line, or `unended`, starts.
    pub place: Place,
    pub seam: Seam,
    detector: Detector,
    pub streams: Streams,
    /// The width of the latest envelope prefix.
    entry_width: usize,
    pub saw_legacy_text: bool,
}

impl Splitter {
    pub fn new(options: Options) -> Self {
        Self {
            max_line: options.max_line,
            unended: Vec::new(),
            place: Place::default(),
            seam: Seam::LineEnd,
            detector: Detector::new(options.envelope),
            streams: Streams::default(),
            entry_width: 0,
            saw_legacy_text: false,
        }
    }

    pub fn feed(&mut self, mut bytes: &[u8], out: &mut impl Lines) {
        while let Some(end) = memchr::memchr(b'\n', bytes) {
            self.extend_unended(&bytes[..end], out);
            let mut line = std::mem::take(&mut self.unended);
            self.line(&line, true, out);
            line.clear();
            (self.unended, bytes) = (line, &bytes[end + 1..]);
        }
        self.extend_unended(bytes, out);
    }

    /// Adds to the line under way, and hands on fragments of it if it has grown too long.
    fn extend_unended(&mut self, bytes: &[u8], out: &mut impl Lines) {
        let mut line = std::mem::take(&mut self.unended);
        line.extend_from_slice(bytes);
        // The slack lets the cut step back to a character's start, and keeps CR with its LF.
        while line.len() > self.max_line + 1 {
            let cut = terminal::character_start(&line, self.max_line);
            self.line(&line[..cut], false, out);
            line.drain(..cut);
        }
        self.unended = line;
    }

    pub fn flush(&mut self, out: &mut impl Lines) {
        let line = std::mem::take(&mut self.unended);
        if !line.is_empty() {
            self.line(&line, false, out);
        }
        for (stream, partial) in self.streams.take_partials() {
            self.release(stream, &partial, out);
        }
    }

    /// Takes one input line, or a fragment of one.
    fn line(&mut self, bytes: &[u8], ended: bool, out: &mut impl Lines) {
        let (place, seam) = (self.place, self.seam);
        self.place =
            Place { offset: place.offset + bytes.len() as u64 + u64::from(ended), line: place.line + u64::from(ended) };
        self.seam = if ended { Seam::LineEnd } else { Seam::Cut };
        let bytes = if place.offset == 0 { bytes.strip_prefix(encoding::UTF8_MARK).unwrap_or(bytes) } else { bytes };
        let info = &EnvelopeInfo::default();
        let line = Line { text: "", place, last: place.line, info, seam };
        match seam {
            Seam::Cut => self.emit(self.streams.latest(), bytes, line, out),
            _ => self.unwrap(bytes, line, out),
        }
    }

    fn unwrap(&mut self, bytes: &[u8], line: Line<'_>, out: &mut impl Lines) {
        let Some(inner) = self.detector.unwrap(bytes) else {
            self.streams.set_latest(StreamId::BARE);
            return self.emit(StreamId::BARE, bytes, line, out);
        };
        let Unwrapped { content, info, partial, sender, escaped, width } = inner;
        let Some(sender) = sender else {
            let indent = content.iter().take(self.entry_width).take_while(|&&byte| byte == b' ').count();
            return self.emit(self.streams.latest(), &content[indent..], Line { seam: Seam::SameEntry, ..line }, out);
        };
        self.entry_width = width;
        let stream = self.streams.find(&sender).unwrap_or_else(|| self.open(&sender, out));
        let line = Line { info: &info, ..line };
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
                self.emit(stream, bytes, Line { seam, ..line }, out);
            }
        } else {
            self.emit(stream, &content, line, out);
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
        let Partial { bytes, place, last, info, seam } = partial;
        self.emit(stream, bytes, Line { text: "", place: *place, last: *last, info, seam: *seam }, out);
    }

    fn emit(&mut self, stream: StreamId, bytes: &[u8], line: Line<'_>, out: &mut impl Lines) {
        let text = encoding::decode_line(bytes, &mut self.saw_legacy_text);
        // A lone CR that was no redraw has become a line end.
        let text = terminal::clean(&text);
        let (first, rest) = text::split_line(&text);
        out.line(stream, Line { text: first, ..line });
        let seam = if line.seam == Seam::Cut { Seam::LineEnd } else { line.seam };
        text::lines(rest).for_each(|text| out.line(stream, Line { text, seam, ..line }));
    }
}
