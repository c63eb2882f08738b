//! Hashes of a few parts of a file, by which its text is known under any name, compressed or not.
//!
//! Many logs start with the same banner, so the samples reach well past the start, and one is always
//! of the last bytes that were read.

use std::io;

use serde::{Deserialize, Serialize};

use crate::input::Content;
use crate::text::StableHash;

/// The most bytes in one sample.
pub const SAMPLE: u64 = 1024;

/// Where the samples of a file's start end.
const MARKS: [u64; 6] = [64, 256, 1 << 10, 4 << 10, 16 << 10, 64 << 10];

/// Less text than this may well be printed twice, so it does not show that one file is a copy of another.
pub const PROOF: u64 = 256;

/// No banner is taken to be this long.
pub const SURE: u64 = 4 << 10;

/// This is part of the state file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sample {
    pub start: u64,
    pub end: u64,
    pub hash: u64,
}

impl Sample {
    /// Of the last of `bytes`, which end at `end`.
    pub fn ending(bytes: &[u8], end: u64) -> Self {
        let bytes = &bytes[bytes.len().saturating_sub(SAMPLE as usize)..];
        Self { start: end - bytes.len() as u64, end, hash: StableHash::of(bytes) }
    }

    /// Of the bytes before `end`, and not before `start`, if the text reaches that far.
    pub fn take(content: &mut Content, start: u64, end: u64) -> io::Result<Option<Self>> {
        let mut bytes = [0; SAMPLE as usize];
        let bytes = &mut bytes[..end.saturating_sub(start).min(SAMPLE) as usize];
        let is_whole = content.read_at(bytes, end - bytes.len() as u64)? == bytes.len();
        Ok(is_whole.then(|| Self::ending(bytes, end)))
    }

    /// Whether the text has these bytes in this place. `None` if it ends before.
    pub fn is_in(&self, content: &mut Content) -> io::Result<Option<bool>> {
        Ok(Self::take(content, self.start, self.end)?.map(|found| found == *self))
    }
}

/// This is part of the state file's format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fingerprint {
    /// Samples of the start, in order. A file that has no text has none.
    pub marks: Vec<Sample>,
    /// The last bytes read, so its end is how far the file has been read.
    pub tail: Sample,
}

/// How a text compares with the one that a fingerprint was taken of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Different,
    /// It ends before the last sample, and agrees up to this offset.
    Shorter(u64),
    /// It has every sample, and so all that was read.
    Whole,
}

impl Fingerprint {
    pub fn blank() -> Self {
        Self { marks: Vec::new(), tail: Sample::ending(&[], 0) }
    }

    /// Adds the marks that a text of `length` bytes has room for.
    pub fn extend(&mut self, content: &mut Content, length: u64) -> io::Result<()> {
        let first = self.marks.is_empty().then(|| length.min(MARKS[0]));
        for end in first.into_iter().chain(MARKS).filter(|&end| end <= length) {
            let start = self.marks.last().map_or(0, |mark| mark.end);
            if start < end {
                let Some(mark) = Sample::take(content, start, end)? else { break };
                self.marks.push(mark);
            }
        }
        Ok(())
    }

    pub fn compare(&self, content: &mut Content) -> io::Result<Likeness> {
        let (mut agreed, mut is_whole) = (0, true);
        for sample in self.marks.iter().chain([&self.tail]) {
            match sample.is_in(content)? {
                Some(true) => agreed = agreed.max(sample.end),
                None if agreed > 0 => is_whole = false,
                Some(false) | None => return Ok(Likeness::Different),
            }
        }
        Ok(if is_whole { Likeness::Whole } else { Likeness::Shorter(agreed) })
    }

    /// How far into the text the samples reach.
    pub fn reach(&self) -> u64 {
        self.marks.last().map_or(0, |mark| mark.end).max(self.tail.end)
    }
}
