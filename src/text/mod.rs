//! The tools that every parser shares.

mod cursor;
pub mod json;
mod nesting;
mod span;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use aho_corasick::{AhoCorasick, MatchKind};
pub use cursor::Cursor;
pub use nesting::{closer_of, split_items};
pub use span::{Span, slice};

/// How deep a dump or a JSON line may nest before the rest is left as text.
pub const MAX_DEPTH: usize = 64;

/// A set of bytes, for scans that test one byte at a time.
#[derive(Debug)]
pub struct ByteSet([bool; 256]);

impl ByteSet {
    pub const fn of(bytes: &[u8]) -> Self {
        Self([false; 256]).with(bytes)
    }

    /// Letters, digits, `_`, every byte of a non-ASCII character, and `extra`.
    pub const fn word_and(extra: &[u8]) -> Self {
        let mut set = Self::ascii_word_and(extra);
        set.0.split_at_mut(0x80).1.copy_from_slice(&[true; 0x80]);
        set
    }

    pub const fn ascii_word_and(extra: &[u8]) -> Self {
        Self::of(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_").with(extra)
    }

    pub const fn all_but(bytes: &[u8]) -> Self {
        Self([true; 256]).set(bytes, false)
    }

    pub const fn with(self, bytes: &[u8]) -> Self {
        self.set(bytes, true)
    }

    const fn set(mut self, bytes: &[u8], is_in: bool) -> Self {
        let mut index = 0;
        while index < bytes.len() {
            self.0[bytes[index] as usize] = is_in;
            index += 1;
        }
        self
    }

    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }
}

pub fn is_word(byte: u8) -> bool {
    static WORD: ByteSet = ByteSet::word_and(b"");
    WORD.has(byte)
}

pub fn is_space(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Whether `text` is one or more digits.
pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_blank(line: &str) -> bool {
    line.trim_ascii_end().is_empty()
}

pub fn is_indented(line: &str) -> bool {
    line.starts_with([' ', '\t'])
}

pub fn starts_with_any(text: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| text.starts_with(prefix))
}

/// Whether `word` is one of `words`, in any case.
pub fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Looks for many words at once. Of two that start in one place, it finds the earlier in the list.
pub fn finder(words: impl IntoIterator<Item: AsRef<[u8]>>) -> AhoCorasick {
    let finder = AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(words);
    finder.expect("only gigabytes of words are too many")
}

/// Whether `text` starts with `prefix`, in any case.
pub fn starts_in_any_case(text: &str, prefix: &str) -> bool {
    text.as_bytes().get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
}

/// The first line of `text`, and what follows its line end.
pub fn split_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len()));
    (line, rest.get(1..).unwrap_or(rest))
}

/// As `str::lines`, but a CR stays in its line.
pub fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        (!text.is_empty()).then(|| {
            let (line, rest) = split_line(text);
            text = rest;
            line
        })
    })
}

/// Where the line that holds offset `at` starts.
pub fn line_start(text: &str, at: usize) -> usize {
    memchr::memrchr(b'\n', text.as_bytes().get(..at).unwrap_or_default()).map_or(0, |end| end + 1)
}

/// The last line of `text`.
pub fn last_line(text: &str) -> &str {
    Span::new(line_start(text, text.len()), text.len()).of(text)
}

/// How many spaces and tabs start the line.
pub fn indentation(line: &str) -> usize {
    Cursor::new(line).spaces()
}

/// The run of `wanted` bytes at the end of `text`.
pub fn ending(text: &str, wanted: impl Fn(u8) -> bool) -> &str {
    let length = text.bytes().rev().take_while(|&byte| wanted(byte)).count();
    tail(text, length)
}

/// At most the first `bytes` of `text`. It bounds a search whose target is near or absent.
pub fn head(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// At most the last `bytes` of `text`.
pub fn tail(text: &str, bytes: usize) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(bytes))..]
}

/// `path` with `suffix` added to its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}

/// FNV-1a, and a variant of it that takes eight bytes a step. Its values are stored and published, so it must never change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StableHash(u64);

impl StableHash {
    pub fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub fn of(bytes: &[u8]) -> u64 {
        Self::new().with(bytes.iter().copied()).finish()
    }

    #[must_use]
    pub fn with(self, bytes: impl IntoIterator<Item = u8>) -> Self {
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Self(bytes.into_iter().fold(self.0, step))
    }

    #[must_use]
    pub fn with_text(self, text: &str) -> Self {
        let step = |hash: u64, word: u64| {
            let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            mixed ^ mixed >> 29
        };
        let (words, rest) = text.as_bytes().as_chunks();
        let hash = words.iter().fold(self.0, |hash, &word| step(hash, u64::from_le_bytes(word)));
        // The rest, after a byte of 1.
        Self(step(hash, rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte))))
    }

    pub fn finish(self) -> u64 {
        self.0
    }
}

/// The longest run of whole lines at the start of `span` that fits `limit`, or failing that, of
/// characters. With it comes the offset at which the rest starts.
pub fn first_lines(text: &str, span: Span, limit: usize) -> (Span, usize) {
    let all = span.of(text);
    if all.len() <= limit {
        return (span, span.end());
    }
    let line_end = memchr::memrchr(b'\n', &all.as_bytes()[..=limit]).filter(|&end| !all[..end].trim_ascii().is_empty());
    let end = span.start() + line_end.unwrap_or_else(|| all.floor_char_boundary(limit).max(all.ceil_char_boundary(1)));
    (Span::new(span.start(), end), end + usize::from(line_end.is_some()))
}
