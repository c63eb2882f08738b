//! Text that was copied from a web page or a chat, which put no-break and zero-width spaces into it.

use crate::text;

/// A header's own odd spaces lie within this many bytes.
const REACH: usize = 256;

/// What an odd space stands for.
fn plain(character: char) -> Option<&'static str> {
    match character {
        '\u{a0}' | '\u{2007}' => Some(" "),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => Some(""),
        _ => None,
    }
}

pub fn has_odd_spaces(line: &str) -> bool {
    let start = text::head(line, REACH);
    !start.is_ascii() && start.chars().any(|character| plain(character).is_some())
}

/// The line, with plain spaces in as much of it as makes `length` bytes. The rest is the message's, and stays.
pub fn with_plain_start(line: &str, length: usize) -> String {
    let mut tidy = String::with_capacity(line.len());
    for character in line.chars() {
        match plain(character).filter(|space| tidy.len() < length || (tidy.len() == length && space.is_empty())) {
            Some(space) => tidy.push_str(space),
            None => tidy.push(character),
        }
    }
    tidy
}
