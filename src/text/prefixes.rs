//! Tells which of many words a text starts with.
//!
//! A table gives, for each of the first five places and each byte, the words that have it there. What
//! the five entries share is nearly always one word or none, so no list is walked.

/// How many bytes of a word the table knows.
pub const WINDOW: usize = 5;

/// Gives the byte of a word that a byte of text can stand for, besides itself.
pub type Fold = fn(u8) -> u8;

pub struct Prefixes {
    /// Words that are 64 apart in the list share a bit.
    holders: Box<[[u64; 256]; WINDOW]>,
    folded: [u8; 256],
    words: Vec<Vec<u8>>,
}

impl Prefixes {
    pub fn new(words: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        Self::folding(words, |byte| byte)
    }

    pub fn folding(words: impl IntoIterator<Item: AsRef<[u8]>>, fold: Fold) -> Self {
        let words = words.into_iter().map(|word| word.as_ref().to_vec()).collect();
        let folded = std::array::from_fn(|byte| fold(byte as u8));
        let mut prefixes = Self { holders: Box::new([[0; 256]; WINDOW]), folded, words };
        *prefixes.holders = std::array::from_fn(|place| prefixes.table(place, |word| 1 << (word % 64)));
        prefixes
    }

    pub(super) fn words(&self) -> &[Vec<u8>] {
        &self.words
    }

    /// For each byte, the `bit` of every word that has it at `place` or is shorter.
    pub(super) fn table(&self, place: usize, bit: impl Fn(usize) -> u64) -> [u64; 256] {
        let (mut by_letter, mut shorter) = ([0; 256], 0);
        for (index, word) in self.words.iter().enumerate() {
            *word.get(place).map_or(&mut shorter, |&letter| &mut by_letter[usize::from(letter)]) |= bit(index);
        }
        std::array::from_fn(|byte| by_letter[byte] | by_letter[usize::from(self.folded[byte])] | shorter)
    }

    /// The place in the list of the first word that starts `text`.
    pub fn starting(&self, text: &[u8]) -> Option<usize> {
        let holders = self.holders(text);
        (holders != 0).then(|| self.first_of(holders, text))?
    }

    /// Whether a word starts `text`, going by its first five bytes.
    pub fn may_start(&self, text: &[u8]) -> bool {
        self.holders(text) != 0
    }

    /// As `starting`, going by the first five bytes. The list must have 64 words at most.
    pub fn guess(&self, text: &[u8]) -> Option<usize> {
        super::bits(self.holders(text)).next()
    }

    fn holders(&self, text: &[u8]) -> u64 {
        let shared = |window: &[u8; WINDOW]| {
            window.iter().zip(&*self.holders).fold(u64::MAX, |all, (&byte, of)| all & of[usize::from(byte)])
        };
        match text.first_chunk() {
            Some(window) => shared(window),
            None => shared(&std::array::from_fn(|place| text.get(place).copied().unwrap_or(0))),
        }
    }

    fn first_of(&self, holders: u64, text: &[u8]) -> Option<usize> {
        // A bit of its own proves that a word fits the window.
        let proven = if self.words.len() <= 64 { WINDOW } else { 0 };
        let is_there = |word: &[u8]| {
            let is_alike = |(&letter, &byte): (&u8, &u8)| (letter == byte) | (letter == self.folded[usize::from(byte)]);
            word.len() <= text.len()
                && (word.len() <= proven || word[proven..].iter().zip(&text[proven..]).all(is_alike))
        };
        let (mut base, mut left) = (0, holders);
        loop {
            let index = base + left.trailing_zeros() as usize;
            if is_there(self.words.get(index)?) {
                return Some(index);
            }
            left &= left - 1;
            if left == 0 {
                (base, left) = (base + 64, holders);
            }
        }
    }
}
