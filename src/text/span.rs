//! A place in a text.

/// A range of bytes in a record or a message. Both are far smaller than 4 GiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

/// The text between two offsets; empty if they do not fit it.
pub fn slice(text: &str, start: usize, end: usize) -> &str {
    text.get(start..end).unwrap_or_default()
}

impl Span {
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: if end < start { start } else { end } as u32 }
    }

    /// Where `part`, a slice of `whole`, lies in it.
    pub fn within(whole: &str, part: &str) -> Self {
        let start = part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr()).min(whole.len());
        Self::new(start, (start + part.len()).min(whole.len()))
    }

    /// As `within`, for a `part` that may be a copy.
    pub fn of_slice(whole: &str, part: &str) -> Option<Self> {
        whole.as_bytes().as_ptr_range().contains(&part.as_ptr()).then(|| Self::within(whole, part))
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn through(self, last: Self) -> Self {
        Self::new(self.start(), last.end())
    }

    /// The same span, of a text that has `by` more bytes before it.
    pub fn shifted(self, by: usize) -> Self {
        Self::new(self.start() + by, self.end() + by)
    }

    /// The span without the white space at its ends.
    pub fn trimmed(self, text: &str) -> Self {
        let started = self.bytes(text).trim_ascii_start();
        let start = if started.is_empty() { self.start() } else { self.end() - started.len() };
        Self::new(start, start + started.trim_ascii_end().len())
    }

    /// The text that the span covers; empty if it does not fit `text`.
    pub fn of(self, text: &str) -> &str {
        slice(text, self.start(), self.end())
    }

    /// As `of`, with no test for the edges of characters.
    pub fn bytes(self, text: &str) -> &[u8] {
        text.as_bytes().get(self.start()..self.end()).unwrap_or_default()
    }

    pub fn before(self, text: &str) -> &str {
        slice(text, 0, self.start())
    }

    pub fn after(self, text: &str) -> &str {
        slice(text, self.end(), text.len())
    }

    /// The span and all the text after it.
    pub fn onward(self, text: &str) -> &str {
        slice(text, self.start(), text.len())
    }
}
