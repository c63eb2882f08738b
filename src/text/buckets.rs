//! Shares a [`Finder`](super::Finder)'s words among its buckets.
//!
//! A bucket lets through any mix of its words' letters: with `pwd` and `aiza`, it lets `pid` through.
//! Each word goes where it adds the fewest such false alarms to ordinary text.

use super::prefixes::WINDOW;

const BUCKETS: usize = 8;

/// The bucket of each word.
pub fn assign(words: &[Vec<u8>]) -> Vec<usize> {
    let mut homes = vec![BUCKETS; words.len()];
    let mut order: Vec<_> = (0..words.len()).collect();
    order.sort_by_key(|&index| words[index].len());
    // The first round fills the buckets, and the second lets the early words move.
    for &index in order.iter().chain(&order) {
        homes[index] = BUCKETS;
        let mut buckets = [Bucket::default(); BUCKETS + 1];
        words.iter().zip(&homes).for_each(|(word, &home)| buckets[home] = buckets[home].with(word));
        let cost = |&home: &usize| buckets[home].with(&words[index]).chance() - buckets[home].chance();
        homes[index] = (0..BUCKETS).min_by(|one, other| cost(one).total_cmp(&cost(other))).unwrap_or(0);
    }
    homes
}

/// For each place, the bytes that it lets through, and their share of a text.
#[derive(Clone, Copy, Default)]
struct Bucket([(u128, f32); WINDOW]);

impl Bucket {
    fn with(mut self, word: &[u8]) -> Self {
        for (place, (bytes, total)) in self.0.iter_mut().enumerate() {
            let (bits, more) = word.get(place).map_or((u128::MAX, 1.0), |&byte| (1 << (byte % 128), share(byte)));
            if *bytes & bits != bits {
                (*bytes, *total) = (*bytes | bits, (*total + more).min(1.0));
            }
        }
        self
    }

    fn chance(&self) -> f32 {
        self.0.iter().map(|(_, share)| share).product()
    }
}

/// Roughly how much of a log is this byte. A zero stands for every digit, and those come in runs.
fn share(byte: u8) -> f32 {
    match byte {
        b'0' => 0.3,
        b' ' | b'e' => 0.1,
        b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.06,
        b'c' | b'd' | b'l' | b'p' | b'u' | b'm' | b'.' => 0.03,
        _ => 0.01,
    }
}
