//! Gives one fault one name. Dashboards group by it, so a change here breaks them.
//!
//! It is a hash of the type and of the application's three innermost frames, without their line
//! numbers, directories, arguments and generated numbers. Where the type says little, or there are
//! no frames, the plain words that start the message count too.

use crate::event::{Frame, Runtime};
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

pub fn of(kind: &str, message: &str, stack: &str, runtime: &'static Runtime) -> u64 {
    let (mut hash, has_own_frame) = with_frames(StableHash::new().with_text(kind), runtime.frames(stack));
    let class = ["java.lang.", "System."].iter().find_map(|package| kind.strip_prefix(package)).unwrap_or(kind);
    if !has_own_frame || GENERIC.contains(&class) {
        // An exit's cause is on its last line.
        let cause = message.rsplit_once("** (EXIT) ").map(|(_, cause)| cause);
        hash = [Some(message), cause].into_iter().flatten().fold(hash, with_words);
    }
    hash.finish()
}

/// With the hash comes whether any of the frames was the application's.
fn with_frames<'a>(hash: StableHash, frames: impl Iterator<Item = Frame<'a>> + Clone) -> (StableHash, bool) {
    let own = frames.clone().take(SEARCHED_FRAMES).filter(|frame| !frame.is_library).take(FRAMES);
    match own.fold(None, |so_far, frame| Some(with_frame(so_far.unwrap_or(hash), &frame))) {
        Some(hash) => (hash, true),
        None => (frames.take(1).fold(hash, |hash, innermost| with_frame(hash, &innermost)), false),
    }
}

fn with_frame(hash: StableHash, frame: &Frame<'_>) -> StableHash {
    let directory = frame.file.rfind(['/', '\\']);
    let mut name = Cursor::at(frame.file, directory.map_or(0, |slash| slash + 1));
    // A bundler puts a hash in a file's name.
    let mut hash = hash.with_text(name.span_until(b".-").of(frame.file));
    let mut cursor = Cursor::new(frame.function);
    loop {
        let plain = cursor.span_until(b"0123456789($");
        hash = hash.with_text(plain.of(frame.function));
        let follows_word = text::is_word(cursor.previous());
        match cursor.peek() {
            _ if cursor.is_done() || cursor.sees("$$") => return hash,
            b'(' if follows_word => return hash,
            b'(' | b'$' => cursor.skip(1),
            // A digit that follows a letter is part of a name. Any other is a counter or an arity.
            _ if follows_word => hash = hash.with_text(cursor.digits()),
            _ => drop(cursor.digits()),
        }
    }
}

/// The words up to the first that may be data: a number, a quotation, a path, an address.
fn with_words(mut hash: StableHash, message: &str) -> StableHash {
    let mut cursor = Cursor::new(text::head(message, 256));
    cursor.span_while(|byte| b" \t{[:".contains(&byte));
    for _ in 0..WORDS {
        cursor.eat_str("{:");
        let is_quoted = cursor.peek() == b'\'';
        let plain = cursor.span_while(|byte| byte.is_ascii_alphabetic() || b"_'".contains(&byte));
        let is_last = matches!(cursor.peek(), b',' | b'}' | b'(');
        cursor.one_of(b":.;");
        if plain.is_empty() || is_quoted || !(is_last || cursor.is_done() || cursor.peek().is_ascii_whitespace()) {
            break;
        }
        hash = hash.with_text(plain.of(cursor.text()));
        if cursor.span_while(text::is_space).is_empty() {
            break;
        }
    }
    hash
}
