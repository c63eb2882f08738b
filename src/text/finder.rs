//! Looks for many words at once.
//!
//! The words are shared among eight buckets. A table says, for each byte, in which buckets no word
//! has it first, second, and so on to fifth. OR-ing the entries of neighbouring bytes, each shifted by
//! its distance, leaves a bit clear only where one of a bucket's words may start. That is a few
//! instructions a byte with nothing to set up, which on a message of a line or two beats
//! aho-corasick's vector search and the copy in small letters that it needs.

const BUCKETS: usize = 8;
/// How many bytes of a word the table knows, and how many bytes of text one step takes. Between them
/// they fill the eight bytes of the state.
const WINDOW: usize = 5;
const STEP: usize = 4;

pub struct Finder {
    /// The table, shifted for each byte of a step.
    misses: Box<[[u64; 256]; STEP]>,
    /// Each byte as it is compared.
    folded: [u8; 256],
    /// Folded words, with their places in the list.
    buckets: [Vec<(Vec<u8>, usize)>; BUCKETS],
}

/// Where a word was found, and its place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    pub at: usize,
    pub word: usize,
}

impl Finder {
    pub fn new(words: &[impl AsRef<[u8]>]) -> Self {
        Self::folding(words, |byte| byte)
    }

    /// Finds the words in any case, and with any digit for a digit.
    pub fn in_any_spelling(words: &[impl AsRef<[u8]>]) -> Self {
        Self::folding(words, |byte| if byte.is_ascii_digit() { b'0' } else { byte.to_ascii_lowercase() })
    }

    fn folding(words: &[impl AsRef<[u8]>], fold: fn(u8) -> u8) -> Self {
        let mut words: Vec<_> =
            words.iter().map(|word| word.as_ref().iter().copied().map(fold).collect::<Vec<_>>()).zip(0..).collect();
        // Words that are alike rule out more when they share a bucket, and a short one rules out least.
        words.sort_by(|(one, _), (other, _)| (one.len().min(WINDOW), one).cmp(&(other.len().min(WINDOW), other)));
        let buckets: [Vec<_>; BUCKETS] = std::array::from_fn(|bucket| {
            words[bucket * words.len() / BUCKETS..(bucket + 1) * words.len() / BUCKETS].to_vec()
        });

        let (mut hits, mut past_the_end) = ([0_u64; 256], 0);
        for (bucket, words) in buckets.iter().enumerate() {
            for ((word, _), place) in words.iter().flat_map(|word| (0..WINDOW).map(move |place| (word, place))) {
                let entry = word.get(place).map_or(&mut past_the_end, |&byte| &mut hits[usize::from(byte)]);
                *entry |= 1 << (8 * (WINDOW - 1 - place) + bucket);
            }
        }
        let folded: [u8; 256] = std::array::from_fn(|byte| fold(byte as u8));
        let misses = folded.map(|byte| !(hits[usize::from(byte)] | past_the_end) & ((1 << (8 * WINDOW)) - 1));
        Self {
            misses: Box::new(std::array::from_fn(|shift| misses.map(|entry| entry << (8 * shift)))),
            folded,
            buckets,
        }
    }

    /// The first word that starts at `from` or later. Of two in one place, the earlier in the list.
    pub fn find(&self, text: &[u8], from: usize) -> Option<Found> {
        let rest = text.get(from..)?;
        // Its low half is the verdict on the four places before the latest step.
        let mut state = u64::MAX;
        let mut may_match = |bytes: &[u8; STEP]| {
            state = bytes
                .iter()
                .zip(&*self.misses)
                .fold(state >> 32, |state, (&byte, misses)| state | misses[usize::from(byte)]);
            (state as u32 != u32::MAX).then_some(!state as u32)
        };
        let (steps, last) = rest.as_chunks();
        for bytes in steps {
            if let Some(candidates) = may_match(bytes)
                && let Some(found) = self.confirm(text, steps.element_offset(bytes)? * STEP + from, candidates)
            {
                return Some(found);
            }
        }
        let (end, last) = (text.len() - last.len(), std::array::from_fn(|at| last.get(at).copied().unwrap_or(0)));
        may_match(&last)
            .and_then(|candidates| self.confirm(text, end, candidates))
            .or_else(|| self.confirm(text, end + STEP, may_match(&[0; STEP])?))
    }

    /// `candidates` has a byte for each of the four places before `end`, and in it a bit for each bucket.
    #[cold]
    fn confirm(&self, text: &[u8], end: usize, mut candidates: u32) -> Option<Found> {
        let mut first: Option<Found> = None;
        while candidates != 0 {
            let bit = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            let at = end + bit / BUCKETS - STEP;
            let rest = text.get(at..).unwrap_or_default();
            for (letters, word) in &self.buckets[bit % BUCKETS] {
                // A bucket's words start alike, so their ends tell them apart sooner.
                let is_alike = |(&letter, &byte): (&u8, &u8)| letter == self.folded[usize::from(byte)];
                let is_there =
                    rest.get(..letters.len()).is_some_and(|bytes| letters.iter().zip(bytes).rev().all(is_alike));
                if is_there && first.is_none_or(|first| (at, *word) < (first.at, first.word)) {
                    first = Some(Found { at, word: *word });
                }
            }
        }
        first
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_trying_each_word_at_each_place_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..5000 {
            let mut text =
                |most| (0..random.usize(1..most)).map(|_| random.choice(*b"abAB07 ").unwrap()).collect::<Vec<_>>();
            let words: Vec<_> = (0..round % 20).map(|_| text(9)).collect();
            let (text, from) = (text(40), round % 5);
            let plain = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase().replace('7', "0");
            let expected = (from..text.len()).find_map(|at| {
                Some(Found { at, word: words.iter().position(|word| plain(&text[at..]).starts_with(&plain(word)))? })
            });
            assert_eq!(Finder::in_any_spelling(&words).find(&text, from), expected, "{words:?} in {text:?}");
        }
    }
}
