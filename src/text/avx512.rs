//! The scans that read every byte, for processors with AVX-512 (Ice Lake, Zen 4 and later).
//!
//! This and [`avx2`](super::avx2) are the only `unsafe` code. What it buys here is loads that stop at a
//! text's end, so a short text takes no branch on its length, and lookups in a 128-byte table. Each scan
//! has a portable twin where it is called, and a property test there holds the two to the same result.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::Avx512;
use super::buckets::PLACES;

const LANES: usize = 64;

/// For each of [`PLACES`] and each byte, the buckets that have it there. A byte's high bit is ignored.
#[repr(align(64))]
pub struct Sieve([[u8; 2 * LANES]; PLACES.len()]);

impl Sieve {
    /// The bytes in a block. The last lanes of a vector lack the bytes after them, and are left to the next.
    pub const BLOCK: usize = LANES - PLACES[PLACES.len() - 1];
    pub fn new(holding: impl Fn(usize) -> [u8; 256]) -> Self {
        Self(PLACES.map(holding).map(|buckets| std::array::from_fn(|byte| buckets[byte] | buckets[byte + 2 * LANES])))
    }
}

impl Avx512 {
    /// The first block from `from` on in which all places agree on a bucket: its offset, and a bit for each
    /// byte at which they do. There are no bits if there is no such block.
    pub fn sift(self, sieve: &Sieve, text: &[u8], from: usize) -> (usize, u64) {
        // SAFETY: `self` proves the extensions.
        unsafe { sift(sieve, text, from) }
    }

    /// Appends every such block. A block with no candidate takes no branch, and neither does one with.
    pub fn sift_all(self, sieve: &Sieve, text: &[u8], blocks: &mut Vec<(usize, u64)>) {
        // SAFETY: `self` proves the extensions.
        unsafe { sift_all(sieve, text, blocks) }
    }

    /// Appends `text` as a JSON string. `letters` has the letter of each control byte's escape, or a
    /// space. If the text needs an escape that has no letter, gives false and appends nothing.
    pub fn quote(self, text: &[u8], letters: &[u8; 32], out: &mut Vec<u8>) -> bool {
        out.reserve(2 * text.len() + 2 + LANES);
        // SAFETY: `self` proves the extensions, and the room has been reserved.
        unsafe { quote(text, letters, out) }
    }

    /// The offset of the first `byte`, which is not 0.
    pub fn position(self, text: &[u8], byte: u8) -> Option<usize> {
        // SAFETY: `self` proves the extensions.
        unsafe { position(text, byte) }
    }

    /// The offset of the first line end that `start`, which is short and has no 0, does not follow.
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

/// Up to 64 bytes, with zeros after them.
#[target_feature(enable = "avx512bw,bmi2")]
fn load(bytes: &[u8]) -> __m512i {
    let lanes = _bzhi_u64(u64::MAX, bytes.len().min(LANES) as u32);
    // SAFETY: only the lanes that the slice covers are read.
    unsafe { _mm512_maskz_loadu_epi8(lanes, bytes.as_ptr().cast()) }
}

/// Each lane's own index, plus `ahead`.
#[target_feature(enable = "avx512bw,bmi2")]
fn indices(ahead: usize) -> __m512i {
    load(&std::array::from_fn::<u8, LANES, _>(|lane| (lane + ahead) as u8))
}

/// A bit for each byte of the first block at which all places agree on a bucket.
#[target_feature(enable = "avx512vbmi,bmi1,bmi2")]
fn candidates(sieve: &Sieve, text: &[u8]) -> u64 {
    let (bytes, mut shared) = (load(text), _mm512_set1_epi8(-1));
    for (ahead, table) in PLACES.into_iter().zip(&sieve.0) {
        let entries = _mm512_permutex2var_epi8(load(&table[..LANES]), bytes, load(&table[LANES..]));
        shared = _mm512_and_si512(shared, _mm512_permutexvar_epi8(indices(ahead), entries));
    }
    _mm512_test_epi8_mask(shared, shared) & ((1 << Sieve::BLOCK) - 1)
}

#[target_feature(enable = "avx512vbmi,bmi1,bmi2")]
fn sift(sieve: &Sieve, text: &[u8], mut at: usize) -> (usize, u64) {
    while at < text.len() {
        let found = candidates(sieve, &text[at..]);
        if found != 0 {
            return (at, found);
        }
        at += Sieve::BLOCK;
    }
    (at, 0)
}

#[target_feature(enable = "avx512vbmi,bmi1,bmi2")]
fn sift_all(sieve: &Sieve, text: &[u8], blocks: &mut Vec<(usize, u64)>) {
    const AT_ONCE: usize = 64;
    let (mut kept, mut at) = ([(0, 0); AT_ONCE], 0);
    while at < text.len() {
        let mut count = 0;
        while at < text.len() && count < AT_ONCE {
            let found = candidates(sieve, &text[at..]);
            kept[count] = (at, found);
            (count, at) = (count + usize::from(found != 0), at + Sieve::BLOCK);
        }
        blocks.extend_from_slice(&kept[..count]);
    }
}

/// A short text that needs no escape is copied. Otherwise each byte is written after a backslash, and the
/// backslashes that are not needed are squeezed out, which takes no branch.
///
/// # Safety
///
/// `out` must have room for twice the text, two quotes and one vector.
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vl,bmi2,popcnt")]
unsafe fn quote(mut text: &[u8], letters: &[u8; 32], out: &mut Vec<u8>) -> bool {
    const ODD: u64 = u64::MAX / 3 * 2;
    let (start, mut end, mut has_no_letter) = (out.as_mut_ptr(), out.len() + 1, 0);
    loop {
        let (bytes, length) = (load(text), text.len().min(LANES));
        let lanes = _bzhi_u64(u64::MAX, length as u32);
        let is = |bytes, byte: u8| _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte as i8));
        let controls = _mm512_mask_cmplt_epu8_mask(lanes, bytes, _mm512_set1_epi8(0x20));
        let escaped = controls | is(bytes, b'"') | is(bytes, b'\\');
        if escaped | (text.len() - length) as u64 == 0 {
            // SAFETY: each byte before the block has taken two at most, so a whole vector fits what is reserved.
            unsafe { _mm512_storeu_si512(start.add(end).cast(), bytes) };
            end += length;
            break;
        }
        let shown = _mm512_mask_permutexvar_epi8(bytes, controls, bytes, load(letters));
        has_no_letter |= controls & is(shown, b' ');
        for (half, shift) in [(_mm512_castsi512_si256(shown), 0), (_mm512_extracti64x4_epi64::<1>(shown), 32)] {
            let pairs = _mm512_slli_epi16::<8>(_mm512_cvtepu8_epi16(half));
            let pairs = _mm512_or_si512(pairs, _mm512_set1_epi16(b'\\'.into()));
            let kept = _pdep_u64(lanes >> shift, ODD) | _pdep_u64(escaped >> shift, !ODD);
            // SAFETY: as above.
            unsafe { _mm512_storeu_si512(start.add(end).cast(), _mm512_maskz_compress_epi8(kept, pairs)) };
            end += kept.count_ones() as usize;
        }
        text = &text[length..];
        if text.is_empty() {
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

#[target_feature(enable = "avx512bw,bmi1,bmi2")]
fn position(text: &[u8], byte: u8) -> Option<usize> {
    let mut at = 0;
    while at < text.len() {
        let found = _mm512_cmpeq_epi8_mask(load(&text[at..]), _mm512_set1_epi8(byte as i8));
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += LANES;
    }
    None
}

#[target_feature(enable = "avx512bw,bmi1,bmi2")]
fn line_end_without<const N: usize>(text: &[u8], start: &[u8; N]) -> Option<usize> {
    let mut at = 0;
    while at < text.len() {
        let bytes = load(&text[at..]);
        let is = |byte: u8| _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte as i8));
        let mut followed = u64::MAX;
        for (ahead, &byte) in start.iter().enumerate() {
            followed &= is(byte) >> (ahead + 1);
        }
        // The last lanes lack the bytes after them, and are left to the next block.
        let found = is(b'\n') & !followed & (u64::MAX >> N);
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize);
        }
        at += LANES - N;
    }
    None
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn offsets(text: &[u8], byte: u8, out: &mut Vec<u32>) {
    const AT_ONCE: usize = 16;
    for (chunk, base) in text.chunks(LANES).zip((0..).step_by(LANES)) {
        let found = _mm512_cmpeq_epi8_mask(load(chunk), _mm512_set1_epi8(byte as i8));
        let (mut lanes, end) = (_mm512_maskz_compress_epi8(found, indices(0)), out.len() + found.count_ones() as usize);
        loop {
            let offsets = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(lanes));
            let offsets = _mm512_add_epi32(offsets, _mm512_set1_epi32(base));
            // SAFETY: the two types have one size, and any bits are valid in both.
            out.extend_from_slice(&unsafe { std::mem::transmute::<__m512i, [u32; AT_ONCE]>(offsets) });
            if out.len() >= end {
                break;
            }
            lanes = _mm512_permutexvar_epi8(indices(AT_ONCE), lanes);
        }
        out.truncate(end);
    }
}
