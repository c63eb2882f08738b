//! Shares a [`Finder`](super::Finder)'s words among its buckets.
//!
//! A bucket lets through any mix of its words' letters: with `pwd` and `aiza`, it lets `pid` through.
//! Each word starts in a bucket of its own, and the two that add the fewest such false alarms to
//! ordinary text are merged until few enough are left.

const BUCKETS: usize = 8;

/// A longer list starts with several words to a bucket, which bounds the work.
const MOST_AT_FIRST: usize = 64;

/// The places in a word that a vector scan tests. The far one tells a card number from a date.
pub const PLACES: [usize; 6] = [0, 1, 2, 3, 4, 7];

/// The bucket of each word.
pub fn assign(words: &[Vec<u8>]) -> Vec<usize> {
    let mut homes: Vec<_> = (0..words.len()).map(|index| index % MOST_AT_FIRST).collect();
    let mut buckets = vec![Bucket::default(); words.len().min(MOST_AT_FIRST)];
    for (word, &home) in words.iter().zip(&homes) {
        buckets[home] = buckets[home].with(&Bucket::of(word));
    }
    let cost = |one: &Bucket, other: &Bucket| one.with(other).chance() - one.chance() - other.chance();
    let mut left: Vec<_> = (0..buckets.len()).collect();
    let pairs = left.iter().flat_map(|&one| (0..one).map(move |other| (one, other)));
    let mut merges: Vec<_> = pairs.map(|(one, other)| (cost(&buckets[one], &buckets[other]), one, other)).collect();
    while left.len() > BUCKETS
        && let Some(&(_, kept, gone)) = merges.iter().min_by(|one, other| one.0.total_cmp(&other.0))
    {
        buckets[kept] = buckets[kept].with(&buckets[gone]);
        homes.iter_mut().filter(|home| **home == gone).for_each(|home| *home = kept);
        left.retain(|&home| home != gone);
        merges.retain(|&(_, one, other)| one != gone && other != gone);
        for (known, one, other) in merges.iter_mut().filter(|(_, one, other)| *one == kept || *other == kept) {
            *known = cost(&buckets[*one], &buckets[*other]);
        }
    }
    homes.iter().map(|home| left.partition_point(|other| other < home)).collect()
}

/// For each place, the bytes that it lets through, and their share of a text.
#[derive(Clone, Copy, Default)]
struct Bucket([(u128, f32); PLACES.len()]);

impl Bucket {
    fn of(word: &[u8]) -> Self {
        Self(PLACES.map(|place| word.get(place).map_or((u128::MAX, 1.0), |&byte| (1 << (byte % 128), share(byte)))))
    }

    fn with(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|place| {
            let ((ours, our_share), (theirs, their_share)) = (self.0[place], other.0[place]);
            if ours == u128::MAX || theirs == u128::MAX {
                return (u128::MAX, 1.0);
            }
            let low = super::bits((ours & theirs) as u64);
            let both = low.chain(super::bits(((ours & theirs) >> 64) as u64).map(|bit| bit + 64));
            (ours | theirs, our_share + their_share - both.map(|byte| share(byte as u8)).sum::<f32>())
        }))
    }

    fn chance(&self) -> f32 {
        self.0.iter().map(|(_, share)| share.min(1.0)).product()
    }
}

/// Roughly how much of a log is this byte. A zero stands for every digit, and those come in runs.
fn share(byte: u8) -> f32 {
    match byte {
        b'0' => 0.3,
        b' ' | b'e' => 0.1,
        b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.06,
        b'c' | b'd' | b'l' | b'p' | b'u' | b'm' | b'.' => 0.03,
        b'h' | b'g' | b'f' | b'b' | b'/' | b':' | b'-' => 0.015,
        _ => 0.005,
    }
}
