//! Finds the places at which a [`Finder`](crate::text::Finder)'s words may start.

use std::arch::x86_64::*;

use super::{BLOCK, HALF, LANES, gather, load_block, mask, splat, table, whole};
use crate::text::Avx2;
use crate::text::buckets::PLACES;

/// How far past a word's start the sieve gives its verdict.
const LAG: usize = PLACES[PLACES.len() - 1];

/// With no more words than this, a byte's low four bits tell enough, and take a third of the work.
const FEW_WORDS: usize = 32;

#[repr(align(32))]
pub struct Sieve {
    /// For each of [`PLACES`] and each class of byte, the buckets that have one of the class there.
    tables: [[[u8; LANES]; 2]; PLACES.len()],
    /// Whether bytes go by their [`class`], and not by their low four bits.
    is_fine: bool,
}

impl Sieve {
    pub fn new(words: usize, holding: impl Fn(usize) -> [u8; 256]) -> Self {
        let is_fine = words > FEW_WORDS;
        let class = |byte| if is_fine { class(byte) } else { usize::from(byte) % HALF };
        let tables = PLACES.map(holding).map(|buckets| {
            let mut table = [[0; HALF]; 2];
            (0..=u8::MAX).for_each(|byte| table.as_flattened_mut()[class(byte)] |= buckets[usize::from(byte)]);
            table.map(|half| std::array::from_fn(|lane| half[lane % HALF]))
        });
        Self { tables, is_fine }
    }
}

/// By their low four bits, the classes of the bytes before `0`, and of those from `0` to `?`.
const SIGNS: [u8; HALF] = [0, 28, 28, 28, 28, 28, 28, 28, 29, 28, 29, 28, 28, 30, 28, 29];
const DIGITS: [u8; HALF] = [27, 27, 27, 27, 27, 27, 27, 27, 27, 27, 30, 28, 28, 28, 28, 28];

/// Which of 32 classes a byte is in. Each letter has its own, in either case, and the digits share one.
fn class(byte: u8) -> usize {
    usize::from(match byte {
        0x40..0x80 => byte % 32,
        0x30..0x40 => DIGITS[usize::from(byte) % HALF],
        0..0x30 => SIGNS[usize::from(byte) % HALF],
        0x80.. => 0,
    })
}

impl Avx2 {
    /// As [`Avx512::sift`](crate::text::Avx512::sift), but that a block's length varies.
    pub fn sift(self, sieve: &Sieve, text: &[u8], from: usize) -> (usize, u64) {
        // SAFETY: `self` proves the extensions.
        unsafe { if sieve.is_fine { sift::<true>(sieve, text, from) } else { sift::<false>(sieve, text, from) } }
    }

    /// Appends every offset at which all places agree on a bucket. The text is under 2 GiB, and some
    /// offsets may lie past its end.
    pub fn sift_all(self, sieve: &Sieve, text: &[u8], out: &mut Vec<u32>) {
        // SAFETY: `self` proves the extensions.
        unsafe { if sieve.is_fine { sift_all::<true>(sieve, text, out) } else { sift_all::<false>(sieve, text, out) } }
    }
}

/// Each byte's class, as an index that has its high bit set for the second half of a table.
#[target_feature(enable = "avx2")]
fn classes<const FINE: bool>(bytes: __m256i) -> __m256i {
    if !FINE {
        return _mm256_and_si256(bytes, splat(0x0f));
    }
    let from = |first: u8| _mm256_cmpgt_epi8(bytes, splat(first - 1));
    let (signs, digits) = (_mm256_shuffle_epi8(table(&SIGNS), bytes), _mm256_shuffle_epi8(table(&DIGITS), bytes));
    let others = _mm256_blendv_epi8(signs, digits, from(0x30));
    _mm256_add_epi8(_mm256_blendv_epi8(others, _mm256_and_si256(bytes, splat(31)), from(0x40)), splat(0x70))
}

/// A bit for each lane of `here` at which all places have agreed on a bucket, the last of them in that lane.
#[target_feature(enable = "avx2")]
fn agreeing<const FINE: bool>(sieve: &Sieve, previous: __m256i, here: __m256i) -> u32 {
    const fn shift(place: usize) -> i32 {
        (HALF - LAG + PLACES[place]) as i32
    }
    let before = _mm256_permute2x128_si256::<0x21>(previous, here);
    let places = [
        _mm256_alignr_epi8::<{ shift(0) }>(here, before),
        _mm256_alignr_epi8::<{ shift(1) }>(here, before),
        _mm256_alignr_epi8::<{ shift(2) }>(here, before),
        _mm256_alignr_epi8::<{ shift(3) }>(here, before),
        _mm256_alignr_epi8::<{ shift(4) }>(here, before),
        here,
    ];
    let mut shared = splat(u8::MAX);
    for (classes, [first, second]) in places.into_iter().zip(&sieve.tables) {
        let first = _mm256_shuffle_epi8(whole(first), classes);
        let second = _mm256_shuffle_epi8(whole(second), _mm256_xor_si256(classes, splat(0x80)));
        shared = _mm256_and_si256(shared, if FINE { _mm256_or_si256(first, second) } else { first });
    }
    !mask(_mm256_cmpeq_epi8(shared, splat(0)))
}

/// The same for a block. `previous` has the classes before it, and is moved on.
#[target_feature(enable = "avx2")]
fn candidates<const FINE: bool>(sieve: &Sieve, previous: &mut __m256i, [first, second]: [__m256i; 2]) -> u64 {
    let (first, second) = (classes::<FINE>(first), classes::<FINE>(second));
    let found = [agreeing::<FINE>(sieve, *previous, first), agreeing::<FINE>(sieve, first, second)];
    *previous = second;
    u64::from(found[0]) | u64::from(found[1]) << LANES
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn sift<const FINE: bool>(sieve: &Sieve, text: &[u8], from: usize) -> (usize, u64) {
    let (mut previous, mut at, mut early) = (splat(0), from, LAG);
    while at < text.len() + LAG {
        // The first lanes speak of what lies before `from`.
        let found = candidates::<FINE>(sieve, &mut previous, load_block(text, at)) >> early;
        if found != 0 {
            return (at + early - LAG, found);
        }
        (at, early) = (at + BLOCK, 0);
    }
    (at, 0)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn sift_all<const FINE: bool>(sieve: &Sieve, text: &[u8], out: &mut Vec<u32>) {
    let mut previous = splat(0);
    gather(text, LAG, out, |block| candidates::<FINE>(sieve, &mut previous, block));
}
