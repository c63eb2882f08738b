//! Node, Deno and Bun.
//!
//! ```text
//! TypeError: Cannot read properties of undefined (reading 'net')
//!     at total (/app/src/checkout.js:5:57)
//!     at /app/server.js:12:17
//! ```

use super::{Found, Grammar, banner, contains_any, frame, sounds_like_exception, split_before_line};
use crate::event::{Frame, Runtime};
use crate::text;

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &["  at ", "\n at ", "\nat "],
    read,
    runtime: Runtime { name: "node", frame: read_frame, innermost_last: false },
};

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let (before, stack) = split_before_line(text, at);
    read_frame(text::split_line(stack).0.trim_ascii(), "")?;
    // An error with no stack of its own is printed in brackets, and those that it holds come after.
    let first_line = text::split_line(before).0;
    if let Some(bracketed) = first_line.strip_suffix("] {")
        && let Some(found) = banner(bracketed, stack, sounds_like_exception)
    {
        return Some(found);
    }
    let is_class = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_uppercase())
            && name.bytes().skip(1).any(|byte| byte.is_ascii_uppercase())
    };
    banner(before, stack, sounds_like_exception)
        .or_else(|| banner(before, stack, |name| is_class(name) || name == "error"))
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let call = line.strip_prefix("at ")?.trim_end_matches([' ', '{', ',']);
    let call = call.strip_prefix("async ").unwrap_or(call);
    let (function, place) = call.strip_suffix(')').and_then(|call| call.split_once(" (")).unwrap_or(("", call));
    let frame = frame(
        place,
        function,
        place.starts_with("internal/") || contains_any(place, &["node:", "node_modules", "<anonymous>", "index "]),
    );
    let has_column =
        !frame.line.is_empty() && frame.file.len() + frame.line.len() + 1 < place.len() && !text::is_number(frame.file);
    (has_column || (frame.is_library && !function.is_empty())).then_some(frame)
}
