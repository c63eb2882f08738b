//! Open brackets and quotes.
//!
//! ```text
//! cart: %Shop.Cart{
//!   id: 7025
//! }
//! ```

use crate::text::{Cursor, is_word};

#[derive(Default)]
pub struct Dump {
    depth: usize,
    /// Open `#Name<`, counted apart since `<` and `>` are so often something else.
    angles: usize,
    in_string: bool,
    /// The last line stopped where a dump breaks its lines.
    broke_off: bool,
    /// The last line was PHP's `Array` or `X Object`, whose bracket is on the next.
    bracket_follows: bool,
}

impl Dump {
    pub fn note(&mut self, line: &str) {
        let mut cursor = Cursor::new(line);
        loop {
            cursor.span_until(b"\\\"'([{)]}<");
            let previous = cursor.previous();
            let Some(byte) = cursor.next_byte() else { break };
            match byte {
                b'\\' => cursor.skip(1),
                // A quote after a word is inches or seconds, unless it closes a string.
                b'"' => self.in_string = !self.in_string && (!is_word(previous) || previous == b'c'),
                _ if self.in_string => {}
                b'\'' if !is_word(previous) => drop(cursor.attempt(|cursor| {
                    cursor.until(b'\'');
                    cursor.expect(b'\'')
                })),
                b'(' | b'[' | b'{' => self.depth += 1,
                b')' | b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                b'<' if cursor.is_done() && (is_word(previous) || previous == b'=') => self.angles += 1,
                _ => {}
            }
        }
        let line = line.trim_ascii();
        self.angles = self.angles.saturating_sub(usize::from(line.starts_with('>')));
        self.broke_off = line.ends_with(['(', '[', '{', '<', ',']) || line.ends_with("=>");
        self.bracket_follows = line.ends_with("Array") || line.ends_with(" Object");
        // Logger cut the message here, so what it opened will never close.
        if line.ends_with(" (truncated)") {
            *self = Self::default();
        }
    }

    pub fn is_open(&self) -> bool {
        self.depth > 0 || self.angles > 0 || self.in_string
    }

    /// Open beyond what a stray bracket in a sentence explains.
    pub fn is_plainly_open(&self) -> bool {
        self.is_open() && self.broke_off
    }

    pub fn is_in_string(&self) -> bool {
        self.in_string
    }

    pub fn goes_on(&self, line: &str) -> bool {
        self.is_plainly_open()
            || (self.is_open() && line.starts_with([')', ']', '}', '>']))
            || (self.bracket_follows && line == "(")
    }
}
