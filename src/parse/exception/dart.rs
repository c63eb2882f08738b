//! Dart and Flutter. A thrown value prints itself, and need not name its type.
//!
//! ```text
//! Unhandled exception:
//! FormatException: height is not a number
//! #0      TideTable.parse (package:tides/table.dart:41:7)
//! <asynchronous suspension>
//! ```

use super::{Found, Grammar, Kind, banner, frame, sounds_like_exception, split_before_line};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Span};

pub(super) const CUE: &str = "#0      ";

pub(super) static GRAMMAR: Grammar =
    Grammar { cues: &[CUE], read, runtime: Runtime { name: "dart", frame: read_frame, innermost_last: false } };

const TITLES: [&str; 2] = ["Unhandled exception:", "Unhandled Exception:"];

/// How the core library's errors start, where that is not with their type.
const WORDINGS: [(&str, &str); 8] = [
    ("Bad state", "StateError"),
    ("Invalid argument", "ArgumentError"),
    ("Unsupported operation", "UnsupportedError"),
    ("Concurrent modification", "ConcurrentModificationError"),
    ("Stack Overflow", "StackOverflowError"),
    ("Out of Memory", "OutOfMemoryError"),
    ("Null check operator", "TypeError"),
    ("type '", "TypeError"),
];

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let (before, stack) = split_before_line(text, at);
    read_frame(text::split_line(stack).0.trim_ascii(), "")?;
    let titled = TITLES.iter().find_map(|title| Some(before.split_once(title)?.1));
    let message = titled.unwrap_or(before).trim_ascii();
    let named = |kind| Found { kind, message, start: Span::within(text, message).start(), stack };
    if let Some(instance) = message.strip_prefix("Instance of '") {
        return Some(named(Kind::Printed(Cursor::new(instance).until(b'\''))));
    }
    if let Some((_, kind)) = WORDINGS.iter().find(|(words, _)| message.starts_with(words)) {
        return Some(named(Kind::Implied(kind)));
    }
    let printed = banner(message, stack, |name| sounds_like_exception(name.trim_start_matches('_')));
    let printed = printed.map(|found| Found { message: found.message, ..named(found.kind) });
    // Frames with neither a type nor a title were printed for information.
    printed.or_else(|| titled.map(|_| named(Kind::Implied("exception"))))
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let (_, call) = line.strip_prefix('#')?.split_once(' ')?;
    let (function, place) = call.trim_ascii_start().strip_suffix(')')?.rsplit_once(" (")?;
    let is_library = text::starts_with_any(place, &["dart:", "package:flutter/"]);
    (is_library || place.contains(".dart")).then(|| frame(place, function, is_library))
}
