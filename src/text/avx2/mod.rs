//! The scans that read every byte, for processors that have AVX2 but lack [AVX-512](super::avx512).
//!
//! A lookup here is in a table of 16 bytes, and a load cannot stop at any byte, so each scan takes its own
//! way. It has a portable twin where it is called, and a property test there holds the two to the same result.

#![allow(unsafe_code)]

mod quote;
mod sieve;

use std::arch::x86_64::*;

pub use sieve::Sieve;

use super::Avx2;

const LANES: usize = 32;
const HALF: usize = LANES / 2;
/// How many bytes a step of a search takes.
const BLOCK: usize = 2 * LANES;

impl Avx2 {
    /// The offset of the first `byte`, which is not 0.
    pub fn position(self, text: &[u8], byte: u8) -> Option<usize> {
        // SAFETY: `self` proves the extensions.
        unsafe { position(text, byte) }
    }

    /// As [`search::line_end_without`](super::search::line_end_without).
    pub fn line_end_without<const N: usize>(self, text: &[u8], start: &[u8; N]) -> Option<usize> {
        // SAFETY: `self` proves the extensions.
        unsafe { line_end_without(text, start) }
    }

    /// Appends the offset of each `byte`, which is not 0.
    pub fn offsets(self, text: &[u8], byte: u8, out: &mut Vec<u32>) {
        // SAFETY: `self` proves the extensions.
        unsafe { offsets(text, byte, out) }
    }
}

#[target_feature(enable = "avx2")]
fn half(bytes: &[u8; HALF]) -> __m128i {
    // SAFETY: the array is as long as the vector.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[target_feature(enable = "avx2")]
fn whole(bytes: &[u8; LANES]) -> __m256i {
    // SAFETY: the array is as long as the vector.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

/// A table for lookups, which each half of a vector makes for itself.
#[target_feature(enable = "avx2")]
fn table(bytes: &[u8; HALF]) -> __m256i {
    _mm256_broadcastsi128_si256(half(bytes))
}

/// The 32 bytes from `at` on, with zeros for any that the text lacks. A load can stop after any four bytes, and
/// what is left over is taken from the text's last four, so the length takes no branch.
#[target_feature(enable = "avx2,bmi2")]
fn load(text: &[u8], at: usize) -> __m256i {
    let length = text.len().saturating_sub(at).min(LANES);
    let last = match text.last_chunk() {
        Some(&last) => u32::from_le_bytes(last),
        None => u32::from_be_bytes(std::array::from_fn(|back| text.iter().nth_back(back).copied().unwrap_or(0))),
    };
    let left_over = _mm256_set1_epi32((u64::from(last) << (8 * (length % 4)) >> 32) as i32);
    let (fours, indices) = (_mm256_set1_epi32(length as i32 / 4), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    // SAFETY: only the lanes that the slice covers are read.
    let bytes =
        unsafe { _mm256_maskload_epi32(text.as_ptr().wrapping_add(at).cast(), _mm256_cmpgt_epi32(fours, indices)) };
    _mm256_or_si256(bytes, _mm256_and_si256(left_over, _mm256_cmpeq_epi32(fours, indices)))
}

#[target_feature(enable = "avx2")]
fn whole_block(block: &[u8; BLOCK]) -> [__m256i; 2] {
    let vectors = block.as_chunks().0;
    [whole(&vectors[0]), whole(&vectors[1])]
}

/// As [`load`], for a block.
#[target_feature(enable = "avx2,bmi2")]
fn load_block(text: &[u8], at: usize) -> [__m256i; 2] {
    match text.get(at..).and_then(<[u8]>::first_chunk) {
        Some(block) => whole_block(block),
        None => [load(text, at), load(text, at + LANES)],
    }
}

#[target_feature(enable = "avx2")]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte as i8)
}

#[target_feature(enable = "avx2")]
fn mask(lanes: __m256i) -> u32 {
    _mm256_movemask_epi8(lanes) as u32
}

/// A bit for each lane of the block that holds `byte`.
#[target_feature(enable = "avx2")]
fn equal([first, second]: [__m256i; 2], byte: u8) -> u64 {
    let is = |bytes| u64::from(mask(_mm256_cmpeq_epi8(bytes, splat(byte))));
    is(first) | is(second) << LANES
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn position(text: &[u8], byte: u8) -> Option<usize> {
    let is = |bytes| u64::from(mask(_mm256_cmpeq_epi8(bytes, splat(byte))));
    let Some(last) = text.len().checked_sub(LANES) else { return super::bits(is(load(text, 0))).next() };
    let mut at = 0;
    loop {
        // Near the end the vectors overlap.
        let second = last.min(at + LANES);
        let found = is(whole(text[at..].first_chunk()?)) | is(whole(text[second..].first_chunk()?)) << (second - at);
        if found != 0 || second == last {
            return super::bits(found).next().map(|bit| at + bit);
        }
        at = last.min(at + BLOCK);
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn line_end_without<const N: usize>(text: &[u8], start: &[u8; N]) -> Option<usize> {
    for at in (0..text.len()).step_by(BLOCK) {
        let mut ends = super::bits(equal(load_block(text, at), b'\n')).map(|bit| at + bit);
        if let Some(end) = ends.find(|&end| !text[end + 1..].starts_with(start)) {
            return Some(end);
        }
    }
    None
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn offsets(text: &[u8], byte: u8, out: &mut Vec<u32>) {
    gather(text, 0, out, |block| equal(block, byte));
}

/// Appends the offset of each byte that `marks` gives a bit for, less `lag`, which may wrap. Zeros follow the text.
/// Several offsets are written for a block and the excess is taken back, so that their count takes no branch.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn gather(text: &[u8], lag: usize, out: &mut Vec<u32>, mut marks: impl FnMut([__m256i; 2]) -> u64) {
    const AT_ONCE: usize = 3;
    const GROUP: usize = 32;
    let (blocks, rest) = text.as_chunks();
    let mut last = [[0; BLOCK]; 2];
    last[0][..rest.len()].copy_from_slice(rest);
    let (mut found, mut base) = ([0; GROUP], 0_u32.wrapping_sub(lag as u32));
    for group in blocks.chunks(GROUP).chain([&last[..(rest.len() + lag).div_ceil(BLOCK)]]) {
        out.reserve(group.len() * BLOCK + AT_ONCE);
        let (start, mut end) = (out.as_mut_ptr(), out.len());
        // Apart from the loop below, so that a wrong guess there throws away none of this work.
        let found = &mut found[..group.len()];
        group.iter().zip(&mut *found).for_each(|(block, found)| *found = marks(whole_block(block)));
        for &mut mut found in found {
            let mut to = end;
            end += found.count_ones() as usize;
            loop {
                for _ in 0..AT_ONCE {
                    // SAFETY: there is room for an offset for each byte of the group, and for the excess.
                    unsafe { start.add(to).write(base.wrapping_add(found.trailing_zeros())) };
                    (found, to) = (_blsr_u64(found), to + 1);
                }
                if found == 0 {
                    break;
                }
            }
            base = base.wrapping_add(BLOCK as u32);
        }
        // SAFETY: all up to `end` has been written.
        unsafe { out.set_len(end) };
    }
}
