//! Gives one fault one name. Dashboards group by it, so a change here breaks them.
//!
//! It is a hash of the type and of the application's three innermost frames, without their line
//! numbers, directories, arguments and generated numbers. Where the type says little, or there are
//! no frames, the plain words that start the message count too.

use crate::event::Frame;
use crate::text::{self, Cursor, StableHash};

const FRAMES: usize = 3;

/// The application's frames are looked for this far down.
const SEARCHED_FRAMES: usize = 64;

const WORDS: usize = 8;

/// Types that are raised for any fault at all.
#[rustfmt::skip]
const GENERIC: [&str; 20] = [
    "RuntimeError", "ErlangError", "ArgumentError", "exit", "stop", "throw", "panic", "fatal error", "Error", "TypeError",
    "Exception", "ValueError", "StandardError", "RuntimeException", "IllegalStateException", "IllegalArgumentException",
    "InvalidOperationException", "LogicException", "AssertionError", "error",
];

pub fn of<'a>(kind: &str, message: &str, frames: impl Iterator<Item = Frame<'a>>) -> u64 {
    let mut hash = StableHash::new().with(kind.bytes());
    let (mut innermost, mut counted) = (None, 0);
    for frame in frames.take(SEARCHED_FRAMES) {
        innermost = innermost.or(Some(frame));
        if !frame.is_library {
            hash = with_frame(hash, &frame);
            counted += 1;
            if counted == FRAMES {
                break;
            }
        }
    }
    if let Some(frame) = innermost.filter(|_| counted == 0) {
        hash = with_frame(hash, &frame);
    }
    let class = text::ending(kind, |byte| byte != b'.' && byte != b'\\');
    if counted == 0
        || GENERIC.contains(&kind)
        || (GENERIC.contains(&class) && text::starts_with_any(kind, &["java.", "System."]))
    {
        // An exit's cause is on its last line.
        let cause = std::iter::successors(Some(message), |rest| Some(text::split_at_word(rest, "** (EXIT) ")?.1))
            .skip(1)
            .last();
        hash = [Some(message), cause].into_iter().flatten().fold(hash, with_words);
    }
    hash.finish()
}

fn with_frame(hash: StableHash, frame: &Frame<'_>) -> StableHash {
    let name = text::ending(frame.file, |byte| byte != b'/' && byte != b'\\');
    // A bundler puts a hash in a file's name.
    let stem = Cursor::new(name).take_while(|byte| byte != b'.' && byte != b'-');
    let mut hash = hash.with([0]).with(stem.bytes()).with([0]);
    let mut cursor = Cursor::new(frame.function);
    loop {
        // A digit that follows a letter is part of a name. Any other is a counter or an arity.
        hash = hash.with(
            cursor
                .take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                .trim_start_matches(|first: char| first.is_ascii_digit())
                .bytes(),
        );
        let are_arguments = cursor.peek() == b'(' && text::is_word(cursor.previous());
        if are_arguments || cursor.sees("$$") || cursor.next_byte().is_none() {
            return hash;
        }
    }
}

/// The words up to the first that may be data: a number, a quotation, a path, an address.
fn with_words(mut hash: StableHash, message: &str) -> StableHash {
    let line = text::split_line(text::head(message, 256)).0;
    for (index, word) in line.split_ascii_whitespace().take(WORDS).enumerate() {
        let word = if index == 0 { word.trim_start_matches(['{', '[', ':']) } else { word };
        let word = word.strip_prefix("{:").unwrap_or(word);
        let mut cursor = Cursor::new(word);
        let plain = cursor.take_while(|byte| {
            byte.is_ascii_alphabetic() || byte == b'_' || (byte == b'\'' && !word.starts_with('\''))
        });
        let goes_on = cursor.is_done() || matches!(cursor.rest(), ":" | "." | ";");
        if plain.is_empty() || !(goes_on || matches!(cursor.peek(), b',' | b'}' | b'(')) {
            break;
        }
        hash = hash.with([0]).with(plain.bytes());
        if !goes_on {
            break;
        }
    }
    hash
}
