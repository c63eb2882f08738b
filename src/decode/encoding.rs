//! Character encodings, and files whose lines end in a lone CR.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// The encoding is told from the first line, or from this much of it.
const SAMPLE: usize = 256;

/// Text that has CRs and no LF for this long has CR for its line end.
const LINE_END_SAMPLE: usize = 64 << 10;

/// Converts a whole input to UTF-8 with LF line ends, where it needs that.
pub struct Transcoder {
    forced: Option<&'static Encoding>,
    charset: Charset,
    line_ends: LineEnds,
}

enum Charset {
    /// The input's first bytes, too few to tell.
    Undecided(Vec<u8>),
    /// UTF-8, with any line that is not decoded on its own.
    AsItIs,
    Converted(encoding_rs::Decoder),
}

enum LineEnds {
    /// The text so far, which has no LF.
    Undecided(Vec<u8>),
    /// CR ends a line, until the first LF proves otherwise.
    Cr,
    /// LF ends a line, and a CR inside one is a redraw.
    Lf,
}

impl Transcoder {
    pub fn new(forced: Option<&'static Encoding>) -> Self {
        Self { forced, charset: Charset::Undecided(Vec::new()), line_ends: LineEnds::Undecided(Vec::new()) }
    }

    pub fn feed(&mut self, bytes: &[u8], mut out: impl FnMut(&[u8])) {
        match &mut self.charset {
            Charset::AsItIs => self.line_ends.feed(bytes, &mut out),
            Charset::Converted(decoder) => self.line_ends.feed(convert(decoder, bytes, false).as_bytes(), &mut out),
            Charset::Undecided(start) => {
                start.extend_from_slice(bytes);
                if sample(start).is_some() {
                    self.decide(&mut out);
                }
            }
        }
    }

    fn decide(&mut self, out: &mut dyn FnMut(&[u8])) {
        let Charset::Undecided(start) = &mut self.charset else { return };
        let start = std::mem::take(start);
        let marked = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
        self.charset = match marked.or(self.forced).or_else(|| unmarked_utf16(sample(&start).unwrap_or(&start))) {
            Some(encoding) if encoding != UTF_8 || self.forced == Some(UTF_8) => {
                Charset::Converted(encoding.new_decoder())
            }
            _ => Charset::AsItIs,
        };
        self.feed(&start, out);
    }

    /// Decides on what has come so far, if anything has.
    pub fn settle(&mut self, mut out: impl FnMut(&[u8])) {
        if self.is_holding() {
            self.decide(&mut out);
            self.line_ends.decide(&mut out);
        }
    }

    pub fn finish(&mut self, mut out: impl FnMut(&[u8])) {
        self.settle(&mut out);
        if let Charset::Converted(mut decoder) = std::mem::replace(&mut self.charset, Charset::AsItIs) {
            self.line_ends.feed(convert(&mut decoder, &[], true).as_bytes(), &mut out);
            self.line_ends.decide(&mut out);
            self.charset = Charset::Converted(decoder.encoding().new_decoder());
        }
    }

    pub fn is_holding(&self) -> bool {
        matches!(&self.charset, Charset::Undecided(start) if !start.is_empty())
            || matches!(&self.line_ends, LineEnds::Undecided(start) if !start.is_empty())
    }

    pub fn changes_offsets(&self) -> bool {
        matches!(self.charset, Charset::Converted(_))
    }
}

impl LineEnds {
    fn feed(&mut self, bytes: &[u8], out: &mut dyn FnMut(&[u8])) {
        match self {
            Self::Lf => out(bytes),
            Self::Undecided(start) => {
                start.extend_from_slice(bytes);
                if start.len() >= LINE_END_SAMPLE || bytes.contains(&b'\n') {
                    self.decide(out);
                }
            }
            Self::Cr => {
                let (before, from_lf) = bytes.split_at(memchr::memchr(b'\n', bytes).unwrap_or(bytes.len()));
                out(&before.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect::<Vec<_>>());
                if !from_lf.is_empty() {
                    *self = Self::Lf;
                    out(from_lf);
                }
            }
        }
    }

    fn decide(&mut self, out: &mut dyn FnMut(&[u8])) {
        let Self::Undecided(start) = self else { return };
        let start = std::mem::take(start);
        let sample = &start[..start.len().min(LINE_END_SAMPLE)];
        *self = if sample.contains(&b'\n') { Self::Lf } else { Self::Cr };
        self.feed(&start, out);
    }
}

/// The first line, once it has come. A line end in the first bytes is too little to judge by.
fn sample(start: &[u8]) -> Option<&[u8]> {
    let line_end = start.iter().take(SAMPLE).skip(3).position(|&byte| byte == b'\n');
    start.get(..line_end.map_or(SAMPLE, |at| at + 4))
}

/// In UTF-16, every other byte of the ASCII in a log line is NUL.
fn unmarked_utf16(sample: &[u8]) -> Option<&'static Encoding> {
    let pairs = sample.as_chunks::<2>().0;
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let little = pairs.iter().filter(|[low, high]| is_text(*low) && *high == 0).count();
    let big = pairs.iter().filter(|[high, low]| is_text(*low) && *high == 0).count();
    let (encoding, most, least) = if little > big { (UTF_16LE, little, big) } else { (UTF_16BE, big, little) };
    (most >= 2 && most * 2 >= pairs.len() && least * 8 <= most).then_some(encoding)
}

fn convert(decoder: &mut encoding_rs::Decoder, bytes: &[u8], last: bool) -> String {
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
    // With room for the worst case, all of the input is taken.
    let _ = decoder.decode_to_string(bytes, &mut text, last);
    text
}

/// Decodes all of a small file, such as a config file.
pub fn whole_text(bytes: &[u8]) -> String {
    let mut text = Vec::new();
    let mut transcoder = Transcoder::new(None);
    transcoder.feed(bytes, |bytes| text.extend_from_slice(bytes));
    transcoder.finish(|bytes| text.extend_from_slice(bytes));
    decode_line(text.strip_prefix(UTF8_MARK).unwrap_or(&text), &mut false).into_owned()
}

/// Decodes one line of an input that is taken to be UTF-8.
pub fn decode_line<'a>(bytes: &'a [u8], saw_legacy_text: &mut bool) -> Cow<'a, str> {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    // Legacy text seldom forms a multi-byte character by chance, or two thirds of one.
    let (mut characters, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count()
            + usize::from(is_cut_character(chunk.invalid()));
        faults += usize::from(!chunk.invalid().is_empty());
    }
    if characters >= faults {
        return String::from_utf8_lossy(bytes);
    }
    *saw_legacy_text = true;
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

/// `é` before a no-break space or a closing quote is common in Windows-1252; the rest is not.
fn is_cut_character(invalid: &[u8]) -> bool {
    matches!(invalid, [0xe2..=0xe7 | 0xf0, _, ..])
}
