//! Writes text as a JSON string.

use std::arch::x86_64::*;

use super::{BLOCK, HALF, LANES, half, load, mask, splat, table, whole};
use crate::text::Avx2;

impl Avx2 {
    /// Appends `text` as a JSON string. One that has a control byte with no short escape is left to `otherwise`.
    pub fn quote(self, text: &[u8], out: &mut Vec<u8>, otherwise: fn(&[u8], &mut Vec<u8>)) {
        // SAFETY: `self` proves the extensions.
        unsafe { quote(text, out, otherwise) }
    }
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

/// By their low four bits, the bytes that have a short escape, and what turns each into its letter.
const ESCAPES: [[u8; HALF]; 2] = {
    let (mut escapes, mut pairs) = ([[0x80; HALF], [0; HALF]], b"\tt\nn\rr\"\"\\\\".as_slice());
    while let [byte, letter, rest @ ..] = pairs {
        let index = *byte as usize % HALF;
        (escapes[0][index], escapes[1][index], pairs) = (*byte, *byte ^ *letter, rest);
    }
    escapes
};

/// The bytes with each short escape's letter in its place, and a bit for each of those.
#[target_feature(enable = "avx2")]
fn lettered(bytes: __m256i) -> (__m256i, u32) {
    let escaped = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table(&ESCAPES[0]), bytes), bytes);
    let changes = _mm256_and_si256(_mm256_shuffle_epi8(table(&ESCAPES[1]), bytes), escaped);
    (_mm256_xor_si256(bytes, changes), mask(escaped))
}

#[target_feature(enable = "avx2")]
fn controls(bytes: __m256i) -> u32 {
    mask(_mm256_cmpeq_epi8(_mm256_min_epu8(bytes, splat(0x1f)), bytes))
}

/// Writes a vector's bytes with a backslash before those that are `escaped`. Eight at a time are spread out, which
/// takes no branch and costs less than guessing wrong which vectors need it.
///
/// # Safety
///
/// There must be room for a block at `to`.
#[target_feature(enable = "avx2,bmi2,popcnt")]
unsafe fn spread(bytes: __m256i, escaped: u32, mut to: *mut u8) {
    let (even, odd) = (_mm256_unpacklo_epi64(bytes, splat(b'\\')), _mm256_unpackhi_epi64(bytes, splat(b'\\')));
    let (low, high) = (_mm256_castsi256_si128, _mm256_extracti128_si256::<1>);
    for (eight, marks) in [low(even), low(odd), high(even), high(odd)].into_iter().zip(escaped.to_le_bytes()) {
        // SAFETY: each eight before has taken sixteen bytes at most.
        unsafe {
            _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(eight, half(&SPREADS[usize::from(marks)])));
            to = to.add(8 + marks.count_ones() as usize);
        }
    }
}

/// Most strings are short and need no escape. Those are copied.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn quote(text: &[u8], out: &mut Vec<u8>, otherwise: fn(&[u8], &mut Vec<u8>)) {
    if text.len() <= LANES && out.capacity() - out.len() >= LANES + 2 {
        let (bytes, escaped) = lettered(load(text, 0));
        if _bzhi_u32(escaped | controls(bytes), text.len() as u32) == 0 {
            // SAFETY: there is room for a vector and two quotes, and all between the quotes is written.
            return unsafe {
                _mm256_storeu_si256(out.as_mut_ptr().add(out.len() + 1).cast(), bytes);
                enclose(out, out.len() + 1 + text.len());
            };
        }
    }
    quote_any(text, out, otherwise);
}

/// Puts quotes at the end of `out` and at `end`, and takes in both.
///
/// # Safety
///
/// Both must lie in what is reserved, and all between them must have been written.
unsafe fn enclose(out: &mut Vec<u8>, end: usize) {
    let (start, length) = (out.as_mut_ptr(), out.len());
    // SAFETY: the caller's.
    unsafe {
        start.add(length).write(b'"');
        start.add(end).write(b'"');
        out.set_len(end + 1);
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn quote_any(text: &[u8], out: &mut Vec<u8>, otherwise: fn(&[u8], &mut Vec<u8>)) {
    out.reserve(2 * text.len() + 2 + BLOCK);
    let (start, mut end, mut least) = (out.as_mut_ptr(), out.len() + 1, splat(u8::MAX));
    let (vectors, rest) = text.as_chunks();
    for vector in vectors {
        let (bytes, escaped) = lettered(whole(vector));
        // SAFETY: each byte before has taken two at most, so a block fits what is reserved.
        unsafe { spread(bytes, escaped, start.add(end)) };
        (end, least) = (end + LANES + escaped.count_ones() as usize, _mm256_min_epu8(least, bytes));
    }
    let (bytes, escaped) = lettered(load(text, text.len() - rest.len()));
    if controls(least) | _bzhi_u32(controls(bytes), rest.len() as u32) != 0 {
        return otherwise(text, out);
    }
    // SAFETY: as above.
    unsafe {
        spread(bytes, escaped, start.add(end));
        enclose(out, end + rest.len() + escaped.count_ones() as usize);
    }
}
