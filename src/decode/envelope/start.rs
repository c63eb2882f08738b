//! The start of a line as a prefix is read from it: without colours, and without the invisible
//! characters that pasting brings. The content is still cut from the line's own bytes, since a
//! runtime may have cut it inside a character or an escape.

use std::borrow::Cow;

use crate::decode::terminal::{self, ESCAPE};
use crate::text::Cursor;

/// No prefix is longer than this.
const LONGEST_PREFIX: usize = 4096;

const ZERO_WIDTH: [char; 5] = ['\u{200b}', '\u{200c}', '\u{200d}', '\u{2060}', '\u{feff}'];
const NO_BREAK: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

pub struct Start<'a> {
    pub line: &'a [u8],
    /// The line's first bytes, as far as they are UTF-8.
    raw: &'a str,
    plain: Cow<'a, str>,
}

impl<'a> Start<'a> {
    pub fn of(line: &'a [u8]) -> Self {
        let bytes = &line[..line.len().min(LONGEST_PREFIX)];
        let valid = simdutf8::basic::from_utf8(bytes).ok().or_else(|| Some(bytes.utf8_chunks().next()?.valid()));
        let raw = valid.unwrap_or_default().trim_end_matches('\r');
        let is_plain = raw.is_ascii() && memchr::memchr(ESCAPE, bytes).is_none();
        let plain = if is_plain { raw.into() } else { visible(raw).map(|(character, _)| character).collect() };
        Self { line, raw, plain }
    }

    pub fn text(&self) -> &str {
        &self.plain
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.plain)
    }

    /// The line's bytes after the first `length` of the text.
    pub fn after(&self, length: usize) -> &'a [u8] {
        if matches!(self.plain, Cow::Borrowed(_)) {
            return &self.line[length..];
        }
        let characters = crate::text::head(&self.plain, length).chars().count();
        &self.line[visible(self.raw).take(characters).last().map_or(0, |(_, end)| end)..]
    }
}

/// Each character that shows, with the offset at which it ends.
fn visible(text: &str) -> impl Iterator<Item = (char, usize)> {
    let mut cursor = Cursor::new(text);
    std::iter::from_fn(move || {
        loop {
            let character = cursor.rest().chars().next()?;
            cursor.skip(character.len_utf8());
            if character == char::from(ESCAPE) {
                terminal::skip_escape(&mut cursor);
            } else if !ZERO_WIDTH.contains(&character) {
                return Some((if NO_BREAK.contains(&character) { ' ' } else { character }, cursor.position()));
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::Start;

    #[test]
    fn the_content_keeps_what_the_prefix_loses() {
        let start = Start::of("\u{200b}\x1b[36mwéb\u{a0}|\x1b[0m \x1b[1ma\u{a0}b".as_bytes());
        assert_eq!(start.text(), "wéb | a b");
        assert_eq!(start.after("wéb | ".len()), "\x1b[1ma\u{a0}b".as_bytes());
    }
}
