//! Finds the places in a text around which there may be a secret.

use aho_corasick::{AhoCorasick, Input};

use crate::text;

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
        Self { finder: text::finder(words.iter().map(|(word, _)| word.bytes().map(fold).collect::<Vec<_>>())), words }
    }

    /// A search of `text`, which gives the first cue from an offset on.
    pub fn search(&self, text: &str) -> impl Fn(usize) -> Option<(usize, T)> {
        let folded: Vec<_> = text.bytes().map(fold).collect();
        move |mut from| loop {
            let found = self.finder.find(Input::new(&folded).range(from.min(folded.len())..))?;
            let (word, meaning) = &self.words[found.pattern()];
            if word.bytes().zip(&text.as_bytes()[found.range()]).all(|(own, &byte)| own == byte || own == fold(byte)) {
                return Some((found.start(), *meaning));
            }
            from = found.start() + 1;
        }
    }

    pub fn are_in(&self, text: &str) -> bool {
        self.search(text)(0).is_some()
    }
}
