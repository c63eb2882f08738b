//! Whole lines that are in no envelope and need no cleaning, as most of a log's are.

use super::{Line, Place, Postmark, Seam};

/// A reading position among such lines. They lie one after another in one text, so several can be
/// taken as one slice.
#[derive(Clone, Copy)]
pub struct PlainLines<'a> {
    text: &'a str,
    /// The offsets of the line ends that are still to come.
    ends: &'a [u32],
    /// Where the next line starts in the text, and in the input.
    start: usize,
    place: Place,
}

impl<'a> PlainLines<'a> {
    pub(super) fn new(text: &'a str, ends: &'a [u32], place: Place) -> Self {
        Self { text, ends, start: 0, place }
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<Line<'a>> {
        Some(Line {
            text: self.text.get(self.start..*self.ends.first()? as usize)?,
            place: self.place,
            last: self.place.line,
            postmark: &Postmark { stamp: None, severity: None },
            seam: Seam::LineEnd,
        })
    }

    /// Moves past `line`, which `peek` gave.
    #[inline(always)]
    pub fn pass(&mut self, line: &Line<'_>) {
        let length = line.text.len() + 1;
        self.ends.split_off_first();
        self.start += length;
        self.place = Place { offset: self.place.offset + length as u64, line: self.place.line + 1 };
    }

    /// How many bytes lie between `earlier` and this position.
    #[inline(always)]
    pub fn distance_from(&self, earlier: &Self) -> usize {
        self.start - earlier.start
    }

    /// The next `length` bytes.
    #[inline(always)]
    pub fn text(&self, length: usize) -> &'a str {
        self.text.get(self.start..self.start + length).unwrap_or_default()
    }
}

impl<'a> Iterator for PlainLines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        self.peek().inspect(|line| self.pass(line))
    }
}
