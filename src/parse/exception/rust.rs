//! Rust, whose panics have no type.
//!
//! ```text
//! thread 'main' panicked at src/orders.rs:21:29:
//! index out of bounds: the len is 2 but the index is 7
//! stack backtrace:
//!    3: shop::orders::pick
//!              at ./src/orders.rs:21:29
//! ```

use super::{Found, Grammar, Kind, frame, lines_while};
use crate::event::{Frame, Runtime};
use crate::text;

const CUE: &str = " panicked at ";

pub(super) static GRAMMAR: Grammar =
    Grammar { cues: &[CUE], read, runtime: Runtime { name: "rust", frame: read_frame, innermost_last: false } };

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let line_start = text::line_start(text, at);
    let start = line_start + text.get(line_start..at)?.find("thread '")?;
    let (place, rest) = text::split_line(text.get(at + CUE.len()..)?);
    // Before Rust 1.73 the message came first: `panicked at 'boom', src/main.rs:2:5`.
    let quoted = place.strip_prefix('\'').and_then(|place| place.rsplit_once("', "));
    let below = || lines_while(rest, |line| !text::starts_with_any(line, &["stack backtrace:", "note: "]));
    Some(Found {
        kind: Kind::Implied("panic"),
        message: quoted.map_or_else(below, |(message, _)| message),
        start,
        stack: text.get(start..)?,
    })
}

/// The place of the panic is the one frame that is always printed, so it alone counts as the
/// application's: a backtrace must not change the fingerprint.
fn read_frame<'a>(line: &'a str, after: &'a str) -> Option<Frame<'a>> {
    if let Some((_, place)) = line.split_once(CUE) {
        return Some(frame(place.rsplit(' ').next()?.trim_end_matches(':'), "", false));
    }
    let (_, function) = line.split_once(": ").filter(|(number, _)| text::is_number(number))?;
    Some(frame(text::split_line(after).0.trim_ascii().strip_prefix("at ").unwrap_or_default(), function, true))
}
