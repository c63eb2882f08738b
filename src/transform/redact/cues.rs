//! Finds the places in a text around which there may be a secret.

use aho_corasick::Anchored;
use aho_corasick::automaton::Automaton;
use aho_corasick::dfa::DFA;

/// Words, each with its meaning. A word's small letter stands for a capital too, and its `0` for any digit.
pub struct Cues<T> {
    finder: DFA,
    words: Vec<(String, T)>,
}

/// A text may have a cue at every byte, so those of only this many bytes are held at once.
const STRETCH: usize = 16 << 10;

/// The byte that a word has for each byte of a text.
const FOLDED: [u8; 256] = {
    let (mut folded, mut index) = ([0; 256], 0);
    while index < folded.len() {
        let byte = index as u8;
        folded[index] = if byte.is_ascii_digit() { b'0' } else { byte.to_ascii_lowercase() };
        index += 1;
    }
    folded
};

fn fold(byte: u8) -> u8 {
    FOLDED[usize::from(byte)]
}

impl<T: Copy> Cues<T> {
    pub fn new<'w>(words: impl IntoIterator<Item = (&'w str, T)>) -> Self {
        let words: Vec<_> = words.into_iter().map(|(word, meaning)| (word.to_owned(), meaning)).collect();
        let folded = words.iter().map(|(word, _)| word.bytes().map(fold).collect::<Vec<_>>());
        let finder = DFA::builder().prefilter(false).build(folded);
        Self { finder: finder.expect("only gigabytes of words are too many"), words }
    }

    /// Where each cue in `text` starts, in order. One word may be a cue for several things.
    pub fn find(&self, text: &str) -> impl Iterator<Item = (usize, T)> {
        (0..text.len()).step_by(STRETCH).flat_map(|from| self.in_stretch(text.as_bytes(), from))
    }

    fn in_stretch(&self, text: &[u8], from: usize) -> Vec<(usize, T)> {
        let ahead = text[from..].iter().take(STRETCH + self.finder.max_pattern_len());
        let mut state = self.finder.start_state(Anchored::No).expect("that is the default kind of start");
        let mut found = Vec::new();
        for (end, &byte) in (from + 1..).zip(ahead) {
            state = self.finder.next_state(Anchored::No, state, fold(byte));
            if self.finder.is_match(state) {
                let words = (0..self.finder.match_len(state)).map(|index| self.finder.match_pattern(state, index));
                found.extend(words.filter_map(|word| self.ending(word.as_usize(), &text[..end])));
            }
        }
        found.retain(|&(start, _)| start < from + STRETCH);
        found.sort_by_key(|&(start, _)| start);
        found
    }

    /// The cue that ends `text`, unless the word has a capital or a digit that the text lacks.
    fn ending(&self, word: usize, text: &[u8]) -> Option<(usize, T)> {
        let (word, meaning) = &self.words[word];
        let start = text.len() - word.len();
        word.bytes()
            .zip(&text[start..])
            .all(|(own, &byte)| own == byte || own == fold(byte))
            .then_some((start, *meaning))
    }
}

#[cfg(test)]
mod tests {
    use super::{Cues, STRETCH};

    #[test]
    fn a_cue_is_found_once_wherever_a_stretch_ends() {
        let cues = Cues::new([("password", 'p'), ("word", 'w')]);
        for at in STRETCH - 9..=STRETCH {
            let found: Vec<_> = cues.find(&(" ".repeat(at) + "Password")).collect();
            assert_eq!(found, [(at, 'p'), (at + 4, 'w')]);
        }
    }
}
