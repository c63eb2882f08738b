//! Text that has been searched for secrets' cues already.
//!
//! One search of many records costs far less than one for each field. Nearly every field is a slice of its
//! record, so its address tells what the search found in it.

use std::ops::Range;

/// A text, and the address of each candidate in it: a place around which there may be a secret.
#[derive(Clone, Copy, Default)]
pub struct Sifted<'a> {
    text: &'a str,
    candidates: &'a [usize],
}

impl<'a> Sifted<'a> {
    /// `candidates` is as [`Redactor::candidates`](super::Redactor::candidates) gave it for `text`.
    pub fn new(text: &'a str, candidates: &'a [usize]) -> Self {
        Self { text, candidates }
    }

    /// Takes away the first `length` bytes.
    pub fn split_off(&mut self, length: usize) -> Self {
        let text;
        (text, self.text) = self.text.split_at(length);
        let count = self.candidates.iter().take_while(|&&address| address < self.text.as_ptr().addr()).count();
        Self { text, candidates: self.candidates.split_off(..count).unwrap_or_default() }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    /// All that comes before the first candidate.
    pub(super) fn clean(&self) -> Clean {
        let Clean(all) = Clean::of(self.text);
        Clean(all.start..self.candidates.first().copied().unwrap_or(all.end))
    }

    /// The offsets of the candidates in `slice`, if it is one of this text.
    pub(super) fn within(&self, slice: &str) -> Option<impl Iterator<Item = usize> + use<'a>> {
        let Clean(range) = Clean::of(slice);
        let start = range.start;
        let inside = self.candidates.iter().filter(move |address| range.contains(address));
        Clean::of(self.text).has(slice).then_some(inside.map(move |address| address - start))
    }
}

/// The addresses of text that holds no candidate, so that no slice of it does.
#[derive(Default)]
pub(super) struct Clean(Range<usize>);

impl Clean {
    pub fn of(text: &str) -> Self {
        Self(text.as_ptr().addr()..text.as_ptr().addr() + text.len())
    }

    pub fn has(&self, text: &str) -> bool {
        let Self(slice) = Self::of(text);
        (self.0.start <= slice.start) & (slice.end <= self.0.end)
    }
}
