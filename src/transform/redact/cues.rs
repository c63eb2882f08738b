//! Finds the places in a text around which there may be a secret.

use aho_corasick::{AhoCorasick, AhoCorasickKind};

/// Words, each with its meaning. A word's small letter stands for a capital too, and its `0` for any digit.
pub struct Cues<T> {
    finder: AhoCorasick,
    words: Vec<(String, T)>,
}

fn fold(byte: u8) -> u8 {
    if byte.is_ascii_digit() { b'0' } else { byte.to_ascii_lowercase() }
}

impl<T: Copy> Cues<T> {
    pub fn new<'w>(words: impl IntoIterator<Item = (&'w str, T)>) -> Self {
        let words: Vec<_> = words.into_iter().map(|(word, meaning)| (word.to_owned(), meaning)).collect();
        let folded = words.iter().map(|(word, _)| word.bytes().map(fold).collect::<Vec<_>>());
        let finder = AhoCorasick::builder().kind(Some(AhoCorasickKind::DFA)).build(folded);
        Self { finder: finder.expect("only gigabytes of words are too many"), words }
    }

    /// Where each cue in `text` starts, in order. One word may be a cue for several things.
    pub fn find(&self, text: &str) -> Vec<(usize, T)> {
        let folded: Vec<_> = text.bytes().map(fold).collect();
        let found = self.finder.find_overlapping_iter(&folded).filter_map(|found| {
            let (word, meaning) = &self.words[found.pattern()];
            let mut bytes = word.bytes().zip(&text.as_bytes()[found.range()]);
            bytes.all(|(own, &byte)| own == byte || own == fold(byte)).then_some((found.start(), *meaning))
        });
        let mut found: Vec<_> = found.collect();
        found.sort_by_key(|&(start, _)| start);
        found
    }
}
