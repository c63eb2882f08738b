//! Whole lines that are in no envelope and need no cleaning, as most of a log's are.

use super::{Line, Place, Postmark, Seam};
use crate::text;

/// A reading position among such lines. They lie one after another in one text, so several can be
/// taken as one slice.
#[derive(Clone, Copy)]
pub struct PlainLines<'a> {
    text: &'a str,
    /// The offsets of the line ends that are still to come.
    ends: &'a [u32],
    /// Where the next line starts in the text.
    start: usize,
    /// Where the text ends in the input.
    after: &'a Place,
}

impl<'a> PlainLines<'a> {
    pub(super) fn new(text: &'a str, ends: &'a [u32], after: &'a Place) -> Self {
        Self { text, ends, start: 0, after }
    }

    pub fn peek(&self) -> Option<&'a str> {
        Some(text::slice(self.text, self.start, *self.ends.first()? as usize))
    }

    /// Where the next line starts in the input.
    pub fn place(&self) -> Place {
        let bytes_left = self.text.len() - self.start;
        Place { offset: self.after.offset - bytes_left as u64, line: self.after.line - self.ends.len() as u64 }
    }

    /// Moves past one line.
    pub fn pass(&mut self) {
        if let Some(&end) = self.ends.split_off_first() {
            self.start = end as usize + 1;
        }
    }

    /// Moves past the lines whose first two bytes are `wanted`. A line's end counts as a byte.
    pub fn pass_while(&mut self, wanted: impl Fn([u8; 2]) -> bool) {
        while let Some(&[first, second]) = self.text.as_bytes().get(self.start..self.start + 2)
            && wanted([first, second])
            && let Some(&end) = self.ends.split_off_first()
        {
            self.start = end as usize + 1;
        }
    }

    pub fn distance_to(&self, later: &Self) -> usize {
        later.start - self.start
    }

    /// The lines from here to `later`, without the last one's end.
    pub fn before(&self, later: &Self) -> &'a str {
        text::slice(self.text, self.start, later.start.wrapping_sub(1))
    }
}

impl<'a> Iterator for PlainLines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        let (text, place) = (self.peek()?, self.place());
        self.pass();
        let postmark = &Postmark { stamp: None, severity: None };
        Some(Line { text, place, last: place.line, postmark, seam: Seam::LineEnd })
    }
}
