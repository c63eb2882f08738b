//! Writes text as a JSON string.

pub fn write(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    escape(text, out);
    out.push(b'"');
}

pub fn escape(mut text: &[u8], out: &mut Vec<u8>) {
    while let Some(at) = next_to_escape(text) {
        out.extend_from_slice(&text[..at]);
        match text[at] {
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\t' => out.extend_from_slice(b"\\t"),
            b'\r' => out.extend_from_slice(b"\\r"),
            control @ ..b' ' => out.extend_from_slice([*b"\\u", *b"00", hex(control)].as_flattened()),
            quote_or_backslash => out.extend_from_slice(&[b'\\', quote_or_backslash]),
        }
        text = &text[at + 1..];
    }
    out.extend_from_slice(text);
}

fn next_to_escape(text: &[u8]) -> Option<usize> {
    let is_special = |&byte: &u8| byte < b' ' || byte == b'"' || byte == b'\\';
    // With no way out in its middle, a block is tested all at once.
    let is_plain = |block: &&[u8; 16]| !block.iter().fold(false, |found, byte| found | is_special(byte));
    let plain = 16 * text.as_chunks().0.iter().take_while(is_plain).count();
    text[plain..].iter().position(is_special).map(|ahead| plain + ahead)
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
                write(text.as_bytes(), &mut out);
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
            let mut out = Vec::new();
            write(text.as_bytes(), &mut out);
            assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
        }
    }
}
