//! Writes text as a JSON string.

use wide::u8x16;

use crate::text::search;

/// The letter of each control byte's short escape, or a space if it has none.
const LETTERS: &[u8; 32] = b"         tn  r                  ";

pub fn write(text: &[u8], out: &mut Vec<u8>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = crate::text::Avx512::detect()
        && processor.quote(text, LETTERS, out)
    {
        return;
    }
    write_narrowly(text, out);
}

/// With no AVX-512.
fn write_narrowly(text: &[u8], out: &mut Vec<u8>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = crate::text::Avx2::detect() {
        return processor.quote(text, out, write_portably);
    }
    write_portably(text, out);
}

/// A copy of a fixed size needs no call and no branch, so the excess is copied and taken back.
pub fn append_first<const N: usize>(out: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = out.len() + length;
    out.extend_from_slice(bytes);
    out.truncate(end);
}

/// Most strings are short and need no escape. Those are two loads, and two stores that overlap.
fn write_portably(text: &[u8], out: &mut Vec<u8>) {
    let (start, length) = (out.len(), text.len());
    let (first, last) = match text.first_chunk().zip(text.last_chunk()) {
        Some((first, last)) => (u8x16::from(*first), u8x16::from(*last)),
        None => (search::padded(text), u8x16::splat(b' ')),
    };
    if length <= 32 && (to_escape(first) | to_escape(last)).to_bitmask() & ((1 << length.min(16)) - 1) == 0 {
        out.extend_from_slice(&[b'"'; 48]);
        let quoted = &mut out[start..start + 48];
        quoted[1 + length.saturating_sub(16)..][..16].copy_from_slice(&last.to_array());
        quoted[1..17].copy_from_slice(&first.to_array());
        quoted[1 + length] = b'"';
        return out.truncate(start + length + 2);
    }
    out.push(b'"');
    escape(text, out);
    out.push(b'"');
}

/// Copies a block at a time, and takes back what lies past a byte that needs an escape.
pub fn escape(mut text: &[u8], out: &mut Vec<u8>) {
    while let Some(chunk) = text.first_chunk::<32>() {
        let halves = chunk.as_chunks().0;
        let mask =
            to_escape(u8x16::from(halves[0])).to_bitmask() | to_escape(u8x16::from(halves[1])).to_bitmask() << 16;
        if mask == 0 {
            out.extend_from_slice(chunk);
            text = &text[32..];
        } else {
            let clean = mask.trailing_zeros() as usize;
            append_first(out, chunk, clean);
            escape_byte(chunk[clean], out);
            text = &text[clean + 1..];
        }
    }
    while !text.is_empty() {
        let chunk = search::first_lanes(text);
        let clean = (to_escape(chunk).to_bitmask() | 1 << 16).trailing_zeros() as usize;
        append_first(out, &chunk.to_array(), clean);
        text = &text[clean..];
        if let (..16, [byte, rest @ ..]) = (clean, text) {
            escape_byte(*byte, out);
            text = rest;
        }
    }
}

/// The bytes that JSON does not allow in a string.
fn to_escape(bytes: u8x16) -> u8x16 {
    search::is_within(bytes, 0, 0x1f) | search::is_any(bytes, b"\"\\")
}

fn escape_byte(byte: u8, out: &mut Vec<u8>) {
    match LETTERS.get(usize::from(byte)).copied().unwrap_or(byte) {
        b' ' => out.extend_from_slice([*b"\\u", *b"00", hex(byte)].as_flattened()),
        letter => out.extend_from_slice(&[b'\\', letter]),
    }
}

pub fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte % 16].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_character_reads_back_from_each_place() {
        for (character, place) in (0..=u8::MAX).flat_map(|byte| (0..70).map(move |place| (char::from(byte), place))) {
            for after in [0, 1, 40] {
                let text = format!("{}{character}{}", "a".repeat(place), "z".repeat(after));
                let mut out = Vec::with_capacity(place);
                write_narrowly(text.as_bytes(), &mut out);
                assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
            }
        }
    }

    #[test]
    fn any_string_reads_back_as_it_was() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabets = ["\"", "aaaaaaaaaaaa \"\\\n\t\x7fé🎁", "aaaaaaaaaaaa \"\\\n\0\x1f", "aaaaaaaaaaaa\r\x19"];
        for alphabet in alphabets.iter().cycle().take(9000) {
            let alphabet: Vec<_> = alphabet.chars().collect();
            let text: String = (0..random.usize(..300)).filter_map(|_| random.choice(&alphabet)).collect();
            let [mut fastest, mut narrow, mut portable] = [b" "; 3].map(|start| start.to_vec());
            write(text.as_bytes(), &mut fastest);
            write_narrowly(text.as_bytes(), &mut narrow);
            write_portably(text.as_bytes(), &mut portable);
            assert_eq!(serde_json::from_slice::<String>(&fastest).unwrap(), text);
            assert_eq!([&fastest, &narrow], [&portable; 2]);
        }
    }
}
