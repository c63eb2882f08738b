//! Finds where a bracketed value ends, in any language's dump syntax, without parsing it.

use super::{ByteSet, Cursor, Span, is_word};

static MEANINGFUL: ByteSet = ByteSet::of(b"()[]{}<>\"'\\=-");

pub fn closer_of(opener: u8) -> Option<u8> {
    match opener {
        b'(' => Some(b')'),
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        b'<' => Some(b'>'),
        _ => None,
    }
}

impl Cursor<'_> {
    /// Reads from an opening bracket past its partner. If there is none, gives false at the end of
    /// the text. Brackets inside quotes do not count.
    pub fn bracketed(&mut self) -> bool {
        let opener = self.peek();
        let Some(closer) = closer_of(opener) else { return false };
        let mut depth = 0_usize;
        while !self.is_done() {
            self.span_while(|byte| !MEANINGFUL.has(byte));
            if self.at_quote() {
                self.quoted();
            } else if !(self.eat_str("=>") || self.eat_str("->")) {
                match self.next_byte() {
                    Some(b'\\') => self.skip(1),
                    Some(byte) if byte == opener => depth += 1,
                    Some(byte) if byte == closer && depth == 1 => return true,
                    Some(byte) if byte == closer => depth -= 1,
                    _ => {}
                }
            }
        }
        false
    }

    /// Whether a string starts here. An apostrophe inside a word starts none.
    pub fn at_quote(&self) -> bool {
        self.peek() == b'"' || (self.peek() == b'\'' && !is_word(self.previous()))
    }
}

/// Reads from an opening bracket past its partner, and gives the comma-separated items in it.
pub fn split_items(cursor: &mut Cursor<'_>) -> Vec<Span> {
    let closer = cursor.next_byte().and_then(closer_of);
    let mut items = Vec::new();
    loop {
        cursor.whitespace();
        let start = cursor.position();
        while !cursor.is_done() && cursor.peek() != b',' && Some(cursor.peek()) != closer {
            let is_term = cursor.sees("<<") || (cursor.peek() == b'<' && is_word(cursor.previous()));
            if cursor.at_quote() {
                cursor.quoted();
            } else if is_term || matches!(cursor.peek(), b'(' | b'[' | b'{') {
                cursor.bracketed();
            } else {
                cursor.skip(1);
            }
        }
        items.push(Span::new(start, start + cursor.since(start).trim_ascii_end().len()));
        if cursor.next_byte() != Some(b',') {
            return items;
        }
    }
}
