//! Cuts UTF-8 into lines, and a line that is too long into fragments.

use super::layers::Layers;
use super::{EnvelopeInfo, Line, Lines, Options, Place, Seam, encoding, terminal};

pub struct Splitter {
    max_line: usize,
    /// The start of a line whose end has not come.
    pub unended: Vec<u8>,
    /// Where the next line, or `unended`, starts.
    pub place: Place,
    pub seam: Seam,
    pub layers: Layers,
}

impl Splitter {
    pub fn new(options: Options) -> Self {
        Self {
            max_line: options.max_line,
            unended: Vec::new(),
            place: Place::default(),
            seam: Seam::LineEnd,
            layers: Layers::new(options),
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
        self.layers.flush(out);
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
        self.layers.push(bytes, line, out);
    }
}
