//! The scans that read every byte, for processors that have AVX2 but lack [AVX-512](super::avx512).
//!
//! A lookup here is in a table of 16 bytes, and no load stops at a text's end, so each scan takes its own
//! way. It has a portable twin where it is called, and a property test there holds the two to the same result.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::sync::LazyLock;

use super::buckets::PLACES;
use super::search;
use crate::hint::{mostly, rarely};

const LANES: usize = 32;
const HALF: usize = LANES / 2;

/// For each of [`PLACES`] and each [`class`] of byte, the buckets that have one of the class there.
pub struct Sieve([[[u8; HALF]; 2]; PLACES.len()]);

impl Sieve {
    pub fn new(holding: impl Fn(usize) -> [u8; 256]) -> Self {
        Self(PLACES.map(holding).map(|buckets| {
            let mut table = [[0; HALF]; 2];
            (0..=u8::MAX).for_each(|byte| table.as_flattened_mut()[class(byte)] |= buckets[usize::from(byte)]);
            table
        }))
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

/// Proof that the processor has every extension that the functions below enable.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        static IS_SUPPORTED: LazyLock<bool> = LazyLock::new(|| {
            is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt")
        });
        mostly(*IS_SUPPORTED).then_some(Self(()))
    }

    /// Offers `confirm` each offset from `from` on at which all places agree on a bucket, until it takes one.
    #[inline(always)]
    pub fn sift<T>(
        self,
        sieve: &Sieve,
        text: &[u8],
        from: usize,
        confirm: impl FnMut(usize) -> Option<T>,
    ) -> Option<T> {
        // SAFETY: `self` proves the extensions.
        unsafe { sift(sieve, text, from, confirm) }
    }

    /// As [`Avx512::quote`](super::Avx512::quote).
    #[inline(always)]
    pub fn quote(self, text: &[u8], letters: &[u8; 32], out: &mut Vec<u8>) -> bool {
        out.reserve(2 * text.len() + 2 + 2 * LANES);
        // SAFETY: `self` proves the extensions, and the room has been reserved.
        unsafe { quote(text, letters, out) }
    }

    /// Appends the offset of each `byte`, which is not 0.
    pub fn offsets(self, text: &[u8], byte: u8, out: &mut Vec<u32>) {
        // SAFETY: `self` proves the extensions.
        unsafe { offsets(text, byte, out) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn half(bytes: &[u8; HALF]) -> __m128i {
    // SAFETY: the array is as long as the vector.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

/// A table for lookups, which each half of a vector makes for itself.
#[inline]
#[target_feature(enable = "avx2")]
fn table(bytes: &[u8; HALF]) -> __m256i {
    _mm256_broadcastsi128_si256(half(bytes))
}

/// The 32 bytes from `at` on, with zeros for any that the text lacks.
#[inline]
#[target_feature(enable = "avx2")]
fn load(text: &[u8], at: usize) -> __m256i {
    // Most texts are shorter than this, so that their length does not decide the branch.
    match text.get(at..at + 4 * LANES) {
        // SAFETY: the slice is longer than the vector.
        Some(bytes) => unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) },
        None => load_near_end(text, at),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_near_end(text: &[u8], at: usize) -> __m256i {
    let Some(last) = text.len().checked_sub(HALF) else {
        return _mm256_zextsi128_si256(half(&search::padded(text.get(at..).unwrap_or_default()).to_array()));
    };
    // A half that would pass the end is loaded from further back and moved down, which takes no branch.
    let [low, high] = [at, at + HALF].map(|at| {
        static MOVES: [u8; LANES] = *b"\0\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\
            \x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80";
        let (start, moved) = (at.min(last), at.saturating_sub(last).min(HALF));
        let window = |bytes: &[u8], at| half(bytes[at..].first_chunk().unwrap_or(&[0; HALF]));
        _mm_shuffle_epi8(window(text, start), window(&MOVES, moved))
    });
    _mm256_set_m128i(high, low)
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte as i8)
}

#[inline]
#[target_feature(enable = "avx2")]
fn mask(lanes: __m256i) -> u32 {
    _mm256_movemask_epi8(lanes) as u32
}

/// Each byte's [`class`], as an index that has its high bit set for the second half of a table.
#[inline]
#[target_feature(enable = "avx2")]
fn classes(bytes: __m256i) -> __m256i {
    let from = |first: u8| _mm256_cmpgt_epi8(bytes, splat(first - 1));
    let (signs, digits) = (_mm256_shuffle_epi8(table(&SIGNS), bytes), _mm256_shuffle_epi8(table(&DIGITS), bytes));
    let others = _mm256_blendv_epi8(signs, digits, from(0x30));
    _mm256_add_epi8(_mm256_blendv_epi8(others, _mm256_and_si256(bytes, splat(31)), from(0x40)), splat(0x70))
}

/// A bit for each lane of `here` at which all places agree on a bucket. The `next` classes follow them.
#[inline]
#[target_feature(enable = "avx2")]
fn candidates(sieve: &Sieve, here: __m256i, next: __m256i) -> u32 {
    let after = _mm256_permute2x128_si256::<0x21>(here, next);
    let places = [
        here,
        _mm256_alignr_epi8::<{ PLACES[1] as i32 }>(after, here),
        _mm256_alignr_epi8::<{ PLACES[2] as i32 }>(after, here),
        _mm256_alignr_epi8::<{ PLACES[3] as i32 }>(after, here),
        _mm256_alignr_epi8::<{ PLACES[4] as i32 }>(after, here),
        _mm256_alignr_epi8::<{ PLACES[5] as i32 }>(after, here),
    ];
    let mut shared = splat(u8::MAX);
    for (classes, [first, second]) in places.into_iter().zip(&sieve.0) {
        let first = _mm256_shuffle_epi8(table(first), classes);
        let second = _mm256_shuffle_epi8(table(second), _mm256_xor_si256(classes, splat(0x80)));
        shared = _mm256_and_si256(shared, _mm256_or_si256(first, second));
    }
    !mask(_mm256_cmpeq_epi8(shared, splat(0)))
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn sift<T>(sieve: &Sieve, text: &[u8], mut at: usize, mut confirm: impl FnMut(usize) -> Option<T>) -> Option<T> {
    let mut here = classes(load(text, at));
    while at < text.len() {
        let next = classes(load(text, at + LANES));
        let found = candidates(sieve, here, next);
        if rarely(found != 0)
            && let Some(taken) = super::bits(found.into()).find_map(|bit| confirm(at + bit))
        {
            return Some(taken);
        }
        (here, at) = (next, at + LANES);
    }
    None
}

/// For each set of eight bytes' marks, the order that puts lane 8 before each marked byte.
static SPREADS: [[u8; HALF]; 256] = {
    let (mut spreads, mut index) = ([[8; HALF]; 256], 0usize);
    while index < 256 * 8 {
        let (marks, lane) = (index / 8, index % 8);
        spreads[marks][lane + (marks % (2 << lane)).count_ones() as usize] = lane as u8;
        index += 1;
    }
    spreads
};

/// A block that needs no escape is copied. In any other, eight bytes at a time are spread out to let the
/// backslashes in, which takes no branch.
///
/// # Safety
///
/// `out` must have room for twice the text, two quotes and two vectors.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
unsafe fn quote(text: &[u8], letters: &[u8; 32], out: &mut Vec<u8>) -> bool {
    let (start, mut end, mut has_no_letter) = (out.as_mut_ptr(), out.len() + 1, 0);
    let mut at = 0;
    loop {
        let length = (text.len() - at).min(LANES);
        let bytes = load(text, at);
        let is = |bytes, byte| _mm256_cmpeq_epi8(bytes, splat(byte));
        let is_below = |byte: u8| _mm256_cmpeq_epi8(_mm256_min_epu8(bytes, splat(byte - 1)), bytes);
        let (controls, signs) = (is_below(0x20), _mm256_or_si256(is(bytes, b'"'), is(bytes, b'\\')));
        let escaped = _bzhi_u32(mask(_mm256_or_si256(controls, signs)), length as u32);
        if escaped == 0 {
            // SAFETY: each byte before the block has taken two at most, so two vectors fit what is reserved.
            unsafe { _mm256_storeu_si256(start.add(end).cast(), bytes) };
        } else {
            // Only the first sixteen control bytes have letters, and any later one is looked up as the last of those.
            let letters = _mm256_shuffle_epi8(table(&letters.as_chunks().0[0]), _mm256_min_epu8(bytes, splat(15)));
            let shown = _mm256_blendv_epi8(bytes, letters, controls);
            has_no_letter |= escaped & mask(is(shown, b' '));
            let (even, odd) = (_mm256_unpacklo_epi64(shown, splat(b'\\')), _mm256_unpackhi_epi64(shown, splat(b'\\')));
            let (low, high) = (_mm256_castsi256_si128, _mm256_extracti128_si256::<1>);
            let mut to = end;
            for (eight, marks) in [low(even), low(odd), high(even), high(odd)].into_iter().zip(escaped.to_le_bytes()) {
                let spread = _mm_shuffle_epi8(eight, half(&SPREADS[usize::from(marks)]));
                // SAFETY: as above.
                unsafe { _mm_storeu_si128(start.add(to).cast(), spread) };
                to += 8 + marks.count_ones() as usize;
            }
        }
        (end, at) = (end + length + escaped.count_ones() as usize, at + LANES);
        if at >= text.len() {
            break;
        }
    }
    if has_no_letter == 0 {
        // SAFETY: both quotes lie in what is reserved, and all between them has been written.
        unsafe {
            start.add(out.len()).write(b'"');
            start.add(end).write(b'"');
            out.set_len(end + 1);
        }
    }
    has_no_letter == 0
}

/// Several offsets are written for each block and the excess is taken back, so that their count takes no branch.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn offsets(text: &[u8], byte: u8, out: &mut Vec<u32>) {
    const AT_ONCE: usize = 4;
    for base in (0..text.len()).step_by(2 * LANES) {
        let found = |at| u64::from(mask(_mm256_cmpeq_epi8(load(text, at), splat(byte))));
        let mut found = found(base) | found(base + LANES) << LANES;
        let end = out.len() + found.count_ones() as usize;
        loop {
            out.extend([(); AT_ONCE].map(|()| {
                let offset = base as u32 + found.trailing_zeros();
                found = _blsr_u64(found);
                offset
            }));
            if found == 0 {
                break;
            }
        }
        out.truncate(end);
    }
}
