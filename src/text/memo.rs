//! Remembers what came of reading a long text, for texts that recur.

use std::hash::BuildHasher;

use foldhash::HashMap;

/// It holds about this much, and then starts again.
const MAX_BYTES: usize = 256 << 10;

/// A text is filed by its length and this much of its start. Only one that is the same throughout is a match.
const FILED_BY: usize = 256;

/// `C` is all that a result depends on besides the text.
pub struct Memo<C, T> {
    entries: HashMap<u64, Entry<C, T>>,
    bytes: usize,
}

struct Entry<C, T> {
    text: Box<str>,
    context: C,
    result: T,
}

impl<C, T> Default for Memo<C, T> {
    fn default() -> Self {
        Self { entries: HashMap::default(), bytes: 0 }
    }
}

impl<C: PartialEq, T: Copy> Memo<C, T> {
    /// What `read` gives, or gave before for this text and context.
    pub fn get(&mut self, text: &str, context: C, read: impl FnOnce() -> T) -> T {
        let file = self.entries.hasher().hash_one((text.len(), super::head(text, FILED_BY)));
        if let Some(entry) = self.entries.get(&file).filter(|entry| entry.context == context && *entry.text == *text) {
            return entry.result;
        }
        let result = read();
        self.bytes += text.len() + size_of::<Entry<C, T>>();
        if self.bytes > MAX_BYTES {
            *self = Self::default();
        } else {
            self.entries.insert(file, Entry { text: text.into(), context, result });
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_what_reading_would_and_stays_small() {
        let (mut random, mut memo, mut readings) = (fastrand::Rng::with_seed(1), Memo::default(), 0);
        let mut asked = (0, 0, 0);
        for _ in 0..10_000 {
            if random.bool() {
                asked = (random.usize(..3) * FILED_BY, random.u8(..), random.u8(..2));
            }
            let (start, end, context) = asked;
            let read = || {
                readings += 1;
                asked
            };
            assert_eq!(memo.get(&format!("{}{end}", " ".repeat(start)), context, read), asked);
            assert!(memo.entries.values().map(|entry| entry.text.len()).sum::<usize>() <= MAX_BYTES);
        }
        assert!(readings < 6000);
    }
}
