//! Looks for many words at once.
//!
//! The words are shared among eight buckets. A table says, for each byte, in which buckets some word
//! has it first, second, and so on. Only where several bytes in a row agree on a bucket are the words
//! themselves tried. That is a few instructions a byte at most with nothing to set up, which on a message
//! of a line or two beats aho-corasick's vector search and the copy in small letters that it needs.

#[cfg(target_arch = "x86_64")]
use super::avx512::Sieve;
use super::buckets;
use super::prefixes::{Prefixes, WINDOW};
#[cfg(target_arch = "x86_64")]
use super::{Avx2, Avx512, avx2};

/// How many bytes one portable step takes. With the window, they fill the eight bytes of its state.
const STEP: usize = 4;

pub struct Finder {
    #[cfg(target_arch = "x86_64")]
    sieve: Sieve,
    #[cfg(target_arch = "x86_64")]
    coarse_sieve: avx2::Sieve,
    /// For each byte, the buckets that lack it in each place, shifted for each byte of a step.
    misses: Box<[[u64; 256]; STEP]>,
    words: Prefixes,
}

/// Where a word was found, and its place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    pub at: usize,
    pub word: usize,
}

impl Finder {
    pub fn new(words: &[impl AsRef<[u8]>]) -> Self {
        Self::of(Prefixes::new(words))
    }

    /// A word's small letter stands for a capital too, and its `0` for any digit.
    pub fn in_any_spelling(words: &[impl AsRef<[u8]>]) -> Self {
        Self::of(Prefixes::folding(words, |byte| if byte.is_ascii_digit() { b'0' } else { byte.to_ascii_lowercase() }))
    }

    fn of(words: Prefixes) -> Self {
        let homes = buckets::assign(words.words());
        let holding = |place| words.table(place, |word| 1 << homes[word]).map(|buckets| buckets as u8);
        let window: [_; WINDOW] = std::array::from_fn(holding);
        let misses = |byte: usize| window.iter().fold(0, |misses, place| misses << 8 | u64::from(!place[byte]));
        Self {
            #[cfg(target_arch = "x86_64")]
            sieve: Sieve::new(holding),
            #[cfg(target_arch = "x86_64")]
            coarse_sieve: avx2::Sieve::new(words.words().len(), holding),
            misses: Box::new(std::array::from_fn(|shift| std::array::from_fn(|byte| misses(byte) << (8 * shift)))),
            words,
        }
    }

    /// The first word that starts at `from` or later. Of two in one place, the earlier in the list.
    pub fn find(&self, text: &[u8], from: usize) -> Option<Found> {
        #[cfg(target_arch = "x86_64")]
        if let Some(processor) = Avx512::detect() {
            let (block, candidates) = processor.sift(&self.sieve, text, from);
            return (candidates != 0).then(|| self.find_among(processor, text, block, candidates))?;
        }
        self.find_narrowly(text, from)
    }

    /// With no AVX-512.
    fn find_narrowly(&self, text: &[u8], from: usize) -> Option<Found> {
        #[cfg(target_arch = "x86_64")]
        if let Some(processor) = Avx2::detect() {
            let mut from = from;
            loop {
                let (block, candidates) = processor.sift(&self.coarse_sieve, text, from);
                let last = candidates.checked_ilog2()?;
                if let Some(found) = super::bits(candidates).find_map(|bit| self.confirm(text, block + bit)) {
                    return Some(found);
                }
                from = block + last as usize + 1;
            }
        }
        self.find_portably(text, from)
    }

    /// Every offset at which a word starts. On a long text this is far cheaper than asking of each short part.
    pub fn offsets(&self, text: &[u8]) -> Vec<usize> {
        #[cfg(target_arch = "x86_64")]
        if let Some(processor) = Avx512::detect() {
            let (mut blocks, mut offsets) = (Vec::new(), Vec::new());
            processor.sift_all(&self.sieve, text, &mut blocks);
            for (block, candidates) in blocks {
                offsets.extend(super::bits(candidates).filter_map(|bit| Some(self.confirm(text, block + bit)?.at)));
            }
            return offsets;
        }
        self.offsets_narrowly(text)
    }

    fn offsets_narrowly(&self, text: &[u8]) -> Vec<usize> {
        #[cfg(target_arch = "x86_64")]
        if let Some(processor) = Avx2::detect() {
            let mut candidates = Vec::with_capacity(text.len() / 8);
            processor.sift_all(&self.coarse_sieve, text, &mut candidates);
            return candidates.into_iter().filter_map(|at| Some(self.confirm(text, at as usize)?.at)).collect();
        }
        self.offsets_portably(text)
    }

    fn offsets_portably(&self, text: &[u8]) -> Vec<usize> {
        let find = |from| self.find_portably(text, from).map(|found| found.at);
        std::iter::successors(find(0), |at| find(at + 1)).collect()
    }

    #[cfg(target_arch = "x86_64")]
    fn find_among(&self, processor: Avx512, text: &[u8], mut block: usize, mut candidates: u64) -> Option<Found> {
        while candidates != 0 {
            if let Some(found) = super::bits(candidates).find_map(|bit| self.confirm(text, block + bit)) {
                return Some(found);
            }
            (block, candidates) = processor.sift(&self.sieve, text, block + Sieve::BLOCK);
        }
        None
    }

    fn find_portably(&self, text: &[u8], from: usize) -> Option<Found> {
        // Its low half is the verdict on the four places before the latest step.
        let mut state = u64::MAX;
        let mut step = |bytes: &[u8; STEP], end: usize| {
            let misses = bytes.iter().zip(&*self.misses).map(|(&byte, misses)| misses[usize::from(byte)]);
            state = misses.fold(state >> 32, |state, misses| state | misses);
            (state as u32 != u32::MAX).then(|| self.confirm_step(text, end, !state as u32))?
        };
        let (steps, last) = text.get(from..)?.as_chunks();
        for (index, bytes) in steps.iter().enumerate() {
            if let Some(found) = step(bytes, from + index * STEP) {
                return Some(found);
            }
        }
        let (end, last) = (text.len() - last.len(), std::array::from_fn(|at| last.get(at).copied().unwrap_or(0)));
        step(&last, end).or_else(|| step(&[0; STEP], end + STEP))
    }

    /// `candidates` has a byte for each of the four places before `end`.
    fn confirm_step(&self, text: &[u8], end: usize, mut candidates: u32) -> Option<Found> {
        while candidates != 0 {
            let place = candidates.trailing_zeros() as usize / 8;
            if let Some(found) = self.confirm(text, end + place - STEP) {
                return Some(found);
            }
            candidates &= !(0xff << (8 * place));
        }
        None
    }

    /// The word that starts at `at`.
    pub fn confirm(&self, text: &[u8], at: usize) -> Option<Found> {
        self.words.starting(text.get(at..)?).map(|word| Found { at, word })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_byte_may_be_in_a_word() {
        for byte in 0..=u8::MAX {
            let word = [byte; 8];
            let text = [&[!byte; 30][..], &word].concat();
            let finder = Finder::new(&[word]);
            assert_eq!([finder.find(&text, 0), finder.find_narrowly(&text, 0)], [Some(Found { at: 30, word: 0 }); 2]);
        }
    }

    #[test]
    fn it_finds_what_trying_each_word_at_each_place_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..1000 {
            let mut text = |most| {
                (0..random.usize(1..most)).map(|_| random.choice(*b"abAB07 \xe1\0").unwrap()).collect::<Vec<_>>()
            };
            let words: Vec<_> = (0..round % 90).map(|_| text(12)).filter(|word| word.len() > round % 7).collect();
            let (text, from) = (text(200), round % 5);
            let fits = |(&letter, &byte): (&u8, &u8)| {
                letter == byte || letter == byte.to_ascii_lowercase() || (letter, byte) == (b'0', b'7')
            };
            let starts = |word: &[u8], rest: &[u8]| word.len() <= rest.len() && word.iter().zip(rest).all(fits);
            let expected = (from..text.len())
                .find_map(|at| Some(Found { at, word: words.iter().position(|word| starts(word, &text[at..]))? }));
            let finder = Finder::in_any_spelling(&words);
            assert_eq!(finder.find(&text, from), expected, "{words:?} in {text:?}");
            assert_eq!(finder.find_narrowly(&text, from), expected, "{words:?} in {text:?}");
            assert_eq!(finder.find_portably(&text, from), expected, "{words:?} in {text:?}");
            let text = text.repeat(if round % 50 == 0 { 60 } else { 1 });
            let all: Vec<_> =
                (0..text.len()).filter(|&at| words.iter().any(|word| starts(word, &text[at..]))).collect();
            assert_eq!(finder.offsets(&text), all, "{words:?} in {text:?}");
            assert_eq!(finder.offsets_narrowly(&text), all, "{words:?} in {text:?}");
            assert_eq!(finder.offsets_portably(&text), all, "{words:?} in {text:?}");
        }
    }
}
