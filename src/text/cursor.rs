//! A reading position in a text. A parser tries something on a copy and keeps the copy if it worked.

use super::{Span, is_space, is_word};

#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn at(text: &'a str, at: usize) -> Self {
        Self { text, at: at.min(text.len()) }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.text.len()
    }

    /// The next byte, or 0 at the end.
    pub fn peek(&self) -> u8 {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    /// The byte before the cursor, or 0 at the start.
    pub fn previous(&self) -> u8 {
        self.text.as_bytes().get(self.at.wrapping_sub(1)).copied().unwrap_or(0)
    }

    pub fn rest(&self) -> &'a str {
        super::slice(self.text, self.at, self.text.len())
    }

    pub fn rest_bytes(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    pub fn since(&self, start: usize) -> &'a str {
        super::slice(self.text, start, self.at)
    }

    pub fn skip(&mut self, bytes: usize) {
        self.at = (self.at + bytes).min(self.text.len());
    }

    pub fn next_byte(&mut self) -> Option<u8> {
        let byte = *self.text.as_bytes().get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    pub fn sees(&self, prefix: &str) -> bool {
        // Tables are searched with this, and most of their rows differ in the first byte.
        prefix.bytes().next().is_none_or(|first| first == self.peek())
            && self.rest_bytes().starts_with(prefix.as_bytes())
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.text.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    pub fn eat_str(&mut self, prefix: &str) -> bool {
        let found = self.sees(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    /// As `eat`, for use with `?`.
    pub fn expect(&mut self, byte: u8) -> Option<()> {
        self.eat(byte).then_some(())
    }

    pub fn expect_str(&mut self, prefix: &str) -> Option<()> {
        self.eat_str(prefix).then_some(())
    }

    /// Takes the next byte if it is one of `bytes`.
    pub fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let next = self.peek();
        bytes.iter().find(|&&byte| byte == next).and_then(|_| self.next_byte())
    }

    pub fn span_while(&mut self, mut wanted: impl FnMut(u8) -> bool) -> Span {
        let start = self.at;
        let mut at = start;
        while self.text.as_bytes().get(at).is_some_and(|&byte| wanted(byte)) {
            at += 1;
        }
        self.at = at;
        self.span_from(start)
    }

    pub fn take_while(&mut self, wanted: impl FnMut(u8) -> bool) -> &'a str {
        self.span_while(wanted).of(self.text)
    }

    /// Takes the text up to the next `byte`, or to the end.
    pub fn until(&mut self, byte: u8) -> &'a str {
        let start = self.at;
        self.at = memchr::memchr(byte, self.rest_bytes()).map_or(self.text.len(), |ahead| start + ahead);
        self.since(start)
    }

    /// Moves to the end of the line.
    pub fn rest_of_line(&mut self) -> Span {
        let start = self.at;
        self.until(b'\n');
        self.span_from(start)
    }

    /// Moves to the end of the line, and of any lines after it that have this `start`.
    pub fn rest_of_lines(&mut self, start: &str) -> Span {
        let first = self.rest_of_line();
        while self.attempt(|next| next.expect(b'\n').filter(|()| next.sees(start))).is_some() {
            self.rest_of_line();
        }
        self.span_from(first.start())
    }

    /// Moves to the next of the bytes in `ends`, or to the end.
    pub fn span_until(&mut self, ends: &[u8]) -> Span {
        self.span_while(|byte| !ends.contains(&byte))
    }

    /// Moves to the next space or control character, or to the end.
    pub fn token(&mut self) -> Span {
        self.span_while(|byte| byte > b' ')
    }

    /// Takes letters, digits, `_`, non-ASCII characters and `extra`.
    pub fn word_with(&mut self, extra: &[u8]) -> Span {
        self.span_while(|byte| is_word(byte) || extra.contains(&byte))
    }

    /// Skips spaces and tabs, and says how many there were.
    pub fn spaces(&mut self) -> usize {
        self.span_while(is_space).len()
    }

    /// Skips spaces, tabs and line ends.
    pub fn whitespace(&mut self) {
        self.span_while(|byte| byte.is_ascii_whitespace());
    }

    pub fn digits(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_digit())
    }

    /// How many digits come next.
    pub fn digits_ahead(&self) -> usize {
        self.rest_bytes().iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// Reads exactly `count` digits, nine at most.
    pub fn fixed(&mut self, count: usize) -> Option<u32> {
        let mut value = 0;
        for byte in self.rest_bytes().get(..count)? {
            let digit = byte.wrapping_sub(b'0');
            if digit > 9 {
                return None;
            }
            value = value * 10 + u32::from(digit);
        }
        self.at += count;
        Some(value)
    }

    /// Reads a number of at most twelve digits, which no unit's scale can overflow.
    pub fn number(&mut self) -> Option<u64> {
        Some(self.digits()).filter(|digits| digits.len() <= 12)?.parse().ok()
    }

    /// Reads one digit or two.
    pub fn one_or_two_digits(&mut self) -> Option<u32> {
        self.fixed(2).or_else(|| self.fixed(1))
    }

    /// Reads from an opening quote past its closing one, and gives what lies between them, escapes
    /// and all. If the quote never closes, the cursor ends up at the end of the text.
    pub fn quoted(&mut self) -> Option<Span> {
        let quote = self.next_byte()?;
        let start = self.at;
        while let Some(ahead) = memchr::memchr2(quote, b'\\', self.rest_bytes()) {
            self.at += ahead;
            let inside = self.span_from(start);
            if self.eat(quote) {
                return Some(inside);
            }
            self.skip(2);
        }
        self.at = self.text.len();
        None
    }

    /// Runs `read`, and moves only if it succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let value = read(&mut trial)?;
        *self = trial;
        Some(value)
    }
}
