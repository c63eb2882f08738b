//! A panic that Gin has recovered. It prints each frame's place first, and may dump the request.
//!
//! ```text
//! [Recovery] 2026/03/02 - 09:14:07 panic recovered:
//! assignment to entry in nil map
//! /usr/local/go/src/runtime/panic.go:770 (0x43b0d1)
//!     gopanic: fn()
//! /app/orders.go:57 (0x6f2a44)
//!     place: totals[id] = 1
//! ```

use super::{Found, Grammar, Kind, contains_any, frame, lines_while};
use crate::event::{Frame, Runtime};
use crate::text::{self, Span};

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &["panic recovered:\n"],
    read,
    runtime: Runtime { name: "go", frame: read_frame, innermost_last: false },
};

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let rest = text::split_line(text.get(at..)?).1;
    let said = lines_while(rest, |line| read_frame(line, "").is_none());
    let stack = Some(Span::within(rest, said).after(rest).trim_ascii_start()).filter(|stack| !stack.is_empty())?;
    Some(Found { kind: Kind::Implied("panic"), message: text::last_line(said.trim_ascii_end()), start: at, stack })
}

fn read_frame<'a>(line: &'a str, after: &'a str) -> Option<Frame<'a>> {
    let (place, _) = line.split_once(" (0x").filter(|(place, _)| place.contains(".go:"))?;
    let function = text::split_line(after).0.trim_ascii().split_once(": ").map_or("", |(function, _)| function);
    Some(frame(place, function, contains_any(place, &["/pkg/mod/", "/src/runtime/", "/src/net/http/"])))
}
