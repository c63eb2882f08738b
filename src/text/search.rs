//! Searches whose target is near. They test sixteen bytes at a time, and need no setting up, which
//! is most of what `memchr` and `str::find` cost on a log line.

use wide::u8x16;

const LANES: usize = 16;

/// The offset of the first byte for which `test` sets its lane.
pub fn position(bytes: &[u8], test: impl Fn(u8x16) -> u8x16) -> Option<usize> {
    let first = |mask: u32, from: usize| (mask != 0).then(|| from + mask.trailing_zeros() as usize);
    let Some(last) = bytes.last_chunk::<LANES>() else {
        return first(test(padded(bytes)).to_bitmask() & ((1 << bytes.len()) - 1), 0);
    };
    let mut at = 0;
    while let Some(chunk) = bytes[at..].first_chunk::<LANES>() {
        if let Some(found) = first(test(u8x16::from(*chunk)).to_bitmask(), at) {
            return Some(found);
        }
        at += LANES;
    }
    first(test(u8x16::from(*last)).to_bitmask(), bytes.len() - LANES)
}

/// The offset of the last byte for which `test` sets its lane.
pub fn last(mut bytes: &[u8], test: impl Fn(u8x16) -> u8x16) -> Option<usize> {
    while let Some((before, chunk)) = bytes.split_last_chunk::<LANES>() {
        if let Some(lane) = test(u8x16::from(*chunk)).to_bitmask().checked_ilog2() {
            return Some(before.len() + lane as usize);
        }
        bytes = before;
    }
    (test(padded(bytes)).to_bitmask() & ((1 << bytes.len()) - 1)).checked_ilog2().map(|lane| lane as usize)
}

/// The first sixteen bytes, with zeros for any that are missing.
pub fn first_lanes(bytes: &[u8]) -> u8x16 {
    bytes.first_chunk().map_or_else(|| padded(bytes), |chunk| u8x16::from(*chunk))
}

/// Fewer than sixteen bytes with zeros after them, from two loads that overlap.
pub fn padded(bytes: &[u8]) -> u8x16 {
    let length = bytes.len();
    let halves = if let Some((start, end)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        [u64::from_le_bytes(*start), u64::from_le_bytes(*end) >> 8 >> (8 * (15 - length))]
    } else if let Some((start, end)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        [u64::from(u32::from_le_bytes(*start)) | u64::from(u32::from_le_bytes(*end)) << (8 * (length - 4)), 0]
    } else {
        [bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0]
    };
    u8x16::from((u128::from(halves[0]) | u128::from(halves[1]) << 64).to_le_bytes())
}

pub fn is(bytes: u8x16, byte: u8) -> u8x16 {
    bytes.simd_eq(u8x16::splat(byte))
}

pub fn is_within(bytes: u8x16, low: u8, high: u8) -> u8x16 {
    let above_low = bytes - u8x16::splat(low);
    above_low.min(u8x16::splat(high - low)).simd_eq(above_low)
}

pub fn is_any(bytes: u8x16, of: &[u8]) -> u8x16 {
    of.iter().fold(u8x16::splat(0), |found, &byte| found | is(bytes, byte))
}

pub fn is_letter(bytes: u8x16) -> u8x16 {
    is_within(bytes | u8x16::splat(0x20), b'a', b'z')
}

/// As [`is_word`](super::is_word).
pub fn is_word(bytes: u8x16) -> u8x16 {
    is_letter(bytes) | is_within(bytes, b'0', b'9') | is(bytes, b'_') | is_within(bytes, 0x80, 0xff)
}

pub fn byte(text: &[u8], byte: u8) -> Option<usize> {
    position(text, |bytes| is(bytes, byte))
}

/// As [`byte`], for one that is not 0 and may be a line away.
pub fn far_byte(text: &[u8], byte: u8) -> Option<usize> {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = super::Avx512::detect() {
        return processor.position(text, byte);
    }
    far_byte_narrowly(text, byte)
}

/// With no AVX-512.
fn far_byte_narrowly(text: &[u8], byte: u8) -> Option<usize> {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = super::Avx2::detect() {
        return processor.position(text, byte);
    }
    memchr::memchr(byte, text)
}

/// The offset of the first line end that `start`, which is short and has no 0, does not follow.
pub fn line_end_without<const N: usize>(text: &[u8], start: &[u8; N]) -> Option<usize> {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = super::Avx512::detect() {
        return processor.line_end_without(text, start);
    }
    line_end_without_narrowly(text, start)
}

/// With no AVX-512.
fn line_end_without_narrowly<const N: usize>(text: &[u8], start: &[u8; N]) -> Option<usize> {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = super::Avx2::detect() {
        return processor.line_end_without(text, start);
    }
    line_end_without_portably(text, start)
}

fn line_end_without_portably<const N: usize>(text: &[u8], start: &[u8; N]) -> Option<usize> {
    memchr::memchr_iter(b'\n', text).find(|&end| !text[end + 1..].starts_with(start))
}

/// Appends the offsets of `byte`, which is not 0, in a text that has it often and is under 2 GiB.
pub fn all(text: &[u8], byte: u8, offsets: &mut Vec<u32>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = super::Avx512::detect() {
        return processor.offsets(text, byte, offsets);
    }
    all_narrowly(text, byte, offsets);
}

/// With no AVX-512.
fn all_narrowly(text: &[u8], byte: u8, offsets: &mut Vec<u32>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = super::Avx2::detect() {
        return processor.offsets(text, byte, offsets);
    }
    all_portably(text, byte, offsets);
}

fn all_portably(text: &[u8], byte: u8, offsets: &mut Vec<u32>) {
    let (blocks, rest) = text.as_chunks::<64>();
    let last = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
    for (block, base) in blocks.iter().chain([&last]).zip((0..).step_by(64)) {
        let chunks = block.as_chunks::<LANES>().0.iter().rev();
        let mask = chunks.fold(0, |mask, &chunk| mask << LANES | u64::from(is(u8x16::from(chunk), byte).to_bitmask()));
        super::bits(mask).for_each(|bit| offsets.push(base + bit as u32));
    }
}

/// Where `word`, which is short, first stands in `text`.
pub fn word(text: &str, word: &str) -> Option<usize> {
    let (text, word) = (text.as_bytes(), word.as_bytes());
    // A word's start is too often a space to search by.
    let ahead = word.iter().position(|&byte| byte != b' ').unwrap_or(0);
    let mut from = 0;
    loop {
        from += byte(text.get(from + ahead..)?, *word.get(ahead)?)?;
        if text.get(from + word.len() - 1)? == word.last()? && text[from..].starts_with(word) {
            return Some(from);
        }
        from += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_the_plain_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..20_000 {
            let text: String = (0..random.usize(..if round % 100 == 0 { 5000 } else { 140 }))
                .filter_map(|_| random.choice(['a', 'a', 'a', 'Z', '9', 'é', ' ', '\0']))
                .collect();
            let bytes = text.as_bytes();
            assert_eq!(byte(bytes, 0), text.find('\0'));
            let far = [text.replace('Z', "").as_str(), &text].concat();
            for far in [&text, &far] {
                assert_eq!([far_byte, far_byte_narrowly].map(|find| find(far.as_bytes(), b'Z')), [far.find('Z'); 2]);
            }
            assert_eq!(word(&text, " aZ"), text.find(" aZ"));
            let lines = text.replace('Z', "\naa");
            let expected = lines.match_indices('\n').map(|(at, _)| at).find(|&at| !lines[at..].starts_with("\naaa"));
            for find in [line_end_without, line_end_without_narrowly, line_end_without_portably] {
                assert_eq!(find(lines.as_bytes(), b"aaa"), expected);
            }
            for all in [all, all_narrowly, all_portably] {
                let mut offsets = Vec::new();
                all(bytes, b'a', &mut offsets);
                assert!(offsets.into_iter().eq(text.match_indices('a').map(|(at, _)| at as u32)));
            }
            assert_eq!(
                position(bytes, |bytes| !is_word(bytes)),
                bytes.iter().position(|&byte| !crate::text::is_word(byte))
            );
        }
    }
}
