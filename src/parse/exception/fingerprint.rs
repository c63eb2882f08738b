//! Gives one fault one name. Dashboards group by it, so a change here breaks them.
//!
//! It is a hash of the type and of the application's three innermost frames, without their line
//! numbers, directories, arguments and generated numbers. Where the type says little, or there are
//! no frames, the plain words that start the message count too.

use std::cell::RefCell;

use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Memo, StableHash, search};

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

/// A hash with a stack's frames added, and whether any of them was the application's.
type Framed = (StableHash, bool);

pub fn of(kind: &str, message: &str, stack: &str, runtime: &'static Runtime) -> u64 {
    thread_local!(static STACKS: RefCell<Memo<(StableHash, &'static str), Framed>> = RefCell::default());
    let typed = StableHash::new().with_text(kind);
    // A fault that is logged once is mostly logged again.
    let (mut hash, has_own_frame) = STACKS.with_borrow_mut(|stacks| {
        stacks.get(stack, (typed, runtime.name), || with_frames(typed, runtime.frames(stack)))
    });
    let class = ["java.lang.", "System."].iter().find_map(|package| kind.strip_prefix(package)).unwrap_or(kind);
    if !has_own_frame || GENERIC.contains(&class) {
        // An exit's cause is on its last line.
        let mut cause = None;
        while let Some(at) = search::far_byte(cause.unwrap_or(message).as_bytes(), b'*')
            && let Some((_, rest)) = text::split_at_word(&cause.unwrap_or(message)[at..], "** (EXIT) ")
        {
            cause = Some(rest);
        }
        hash = [Some(message), cause].into_iter().flatten().fold(hash, with_words);
    }
    hash.finish()
}

fn with_frames<'a>(hash: StableHash, frames: impl Iterator<Item = Frame<'a>> + Clone) -> Framed {
    let own = frames.clone().take(SEARCHED_FRAMES).filter(|frame| !frame.is_library).take(FRAMES);
    match own.fold(None, |so_far, frame| Some(with_frame(so_far.unwrap_or(hash), &frame))) {
        Some(hash) => (hash, true),
        None => (frames.take(1).fold(hash, |hash, innermost| with_frame(hash, &innermost)), false),
    }
}

fn with_frame(hash: StableHash, frame: &Frame<'_>) -> StableHash {
    let directory = search::last(frame.file.as_bytes(), |bytes| search::is_any(bytes, b"/\\"));
    let mut name = Cursor::at(frame.file, directory.map_or(0, |slash| slash + 1));
    // A bundler puts a hash in a file's name.
    let mut hash = hash.with_text(name.span_until(|bytes| search::is_any(bytes, b".-")).of(frame.file));
    let mut cursor = Cursor::new(frame.function);
    loop {
        let plain = cursor.span_until(|bytes| search::is_within(bytes, b'0', b'9') | search::is_any(bytes, b"($"));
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
        let plain = cursor.span_until(|bytes| !(search::is_letter(bytes) | search::is_any(bytes, b"_'")));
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
