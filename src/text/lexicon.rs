//! Looks a short word up, in any case, with one multiplication and one comparison.

use super::search;

const SLOT_BITS: u32 = 10;

/// `N` words of fifteen bytes at most, each with its meaning. It is built while compiling. The words
/// are made of letters, digits and `_`.
pub struct Lexicon<T, const N: usize> {
    /// No two words share a slot under this multiplier.
    multiplier: u64,
    slots: [u8; 1 << SLOT_BITS],
    keys: [u128; N],
    rows: [(&'static str, T); N],
}

impl<T: Copy, const N: usize> Lexicon<T, N> {
    pub const fn new(rows: [(&'static str, T); N]) -> Self {
        let mut lexicon = Self { multiplier: 1, slots: [u8::MAX; _], keys: [0; N], rows };
        let mut row = 0;
        assert!(N < 100, "no multiplier would be found in time");
        while row < N {
            let (word, mut bytes) = (rows[row].0.as_bytes(), [0; 16]);
            bytes.split_at_mut(word.len()).0.copy_from_slice(word);
            lexicon.keys[row] = key(bytes, word.len());
            let slot = lexicon.slot(lexicon.keys[row]);
            if lexicon.slots[slot] == u8::MAX {
                lexicon.slots[slot] = row as u8;
                row += 1;
            } else {
                assert!(lexicon.keys[lexicon.slots[slot] as usize] != lexicon.keys[row], "a word is listed twice");
                (lexicon.multiplier, lexicon.slots, row) =
                    (lexicon.multiplier.wrapping_mul(0x9e37_79b9_7f4a_7c15), [u8::MAX; _], 0);
            }
        }
        lexicon
    }

    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        self.rows.iter().map(|(word, _)| *word)
    }

    pub fn get(&self, word: &str) -> Option<T> {
        self.get_first(word.as_bytes(), word.len())
    }

    /// Looks up the first `length` bytes of `text`. With sixteen to load, their number takes no branch.
    pub fn get_first(&self, text: &[u8], length: usize) -> Option<T> {
        let key = key(search::first_lanes(text).to_array(), Some(length).filter(|&length| length < 16)?);
        let row = usize::from(self.slots[self.slot(key)]);
        (*self.keys.get(row)? == key).then(|| self.rows[row].1)
    }

    const fn slot(&self, key: u128) -> usize {
        ((key as u64 ^ (key >> 63) as u64).wrapping_mul(self.multiplier) >> (u64::BITS - SLOT_BITS)) as usize
    }
}

impl<const N: usize> Lexicon<(), N> {
    pub const fn of(words: [&'static str; N]) -> Self {
        let (mut rows, mut row) = ([("", ()); N], 0);
        while row < N {
            rows[row].0 = words[row];
            row += 1;
        }
        Self::new(rows)
    }

    pub fn has(&self, word: &str) -> bool {
        self.get(word).is_some()
    }

    pub fn has_first(&self, text: &[u8], length: usize) -> bool {
        self.get_first(text, length).is_some()
    }
}

/// The first `length` bytes in small letters, and zeros after them.
const fn key(bytes: [u8; 16], length: usize) -> u128 {
    const KEPT: [[u8; 16]; 2] = [[0xff; 16], [0; 16]];
    let Some(kept) = KEPT.as_flattened().split_at(16 - length).1.first_chunk() else { return 0 };
    (u128::from_le_bytes(bytes) | u128::from_le_bytes([0x20; 16])) & u128::from_le_bytes(*kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_are_found() {
        let lexicon = Lexicon::new([("warn", 1), ("warning", 2), ("informational", 3)]);
        let words = ["WARN", "Warning", "informational", "war", "warnings", "", "informational text"];
        assert_eq!(words.map(|word| lexicon.get(word)), [Some(1), Some(2), Some(3), None, None, None, None]);
        assert_eq!(lexicon.get_first(b"warning: the disk is full", 4), Some(1));
    }
}
