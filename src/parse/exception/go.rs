//! Go, whose panics have no type.
//!
//! ```text
//! panic: assignment to entry in nil map
//!
//! goroutine 1 [running]:
//! main.crash()
//!     /app/orders.go:57 +0x109
//! ```

use super::{Found, Grammar, Kind, contains_any, frame, split_before_line};
use crate::event::{Frame, Runtime};
use crate::text::{self, Span};

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &["goroutine ", "runtime.gopanic"],
    read,
    runtime: Runtime { name: "go", frame: read_frame, innermost_last: false },
};

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let (before, stack) = split_before_line(text, at);
    let title = text::split_line(stack).0.trim_ascii();
    // echo prints the stack on the line of the message.
    if let Some((_, message)) = text::head(text, at).split_once("[PANIC RECOVER] ") {
        return Some(Found { kind: Kind::Implied("panic"), message, start: 0, stack: after_panic(text.get(at..)?) });
    }
    (title == "runtime.gopanic" || (title.starts_with("goroutine ") && title.ends_with("]:"))).then_some(())?;
    let crash = text::lines(before).find_map(|line| {
        ["panic", "fatal error"]
            .into_iter()
            .find_map(|word| Some((word, line, line.strip_prefix(word)?.strip_prefix(": ")?)))
    });
    if let Some((word, line, message)) = crash {
        return Some(Found { kind: Kind::Implied(word), message, start: Span::within(text, line).start(), stack });
    }
    // A recovered panic shows in the frames. Any other stack was printed for information.
    let line = text::split_line(before).0;
    let line = line.strip_prefix("http: ").unwrap_or(line);
    (line.starts_with("panic serving ") || contains_any(stack, &["panic(", "runtime.gopanic"])).then_some(())?;
    Some(Found {
        kind: Kind::Implied("panic"),
        message: line.split_once(": ").map_or(line, |(_, cause)| cause),
        start: 0,
        stack: after_panic(stack),
    })
}

/// The frames above a recovered panic are the handler's, and the same for every fault.
fn after_panic(stack: &str) -> &str {
    let is_panic = |line: &&str| text::starts_with_any(line.trim_ascii_start(), &["panic(", "runtime.gopanic"]);
    text::lines(stack).find(is_panic).map_or(stack, |line| Span::within(stack, line).onward(stack))
}

fn read_frame<'a>(line: &'a str, after: &'a str) -> Option<Frame<'a>> {
    let place = text::split_line(after).0.trim_ascii().split(' ').next().filter(|place| place.contains(".go:"))?;
    let function = line.rsplit_once('(').filter(|_| line.ends_with(')')).map_or(line, |(name, _)| name);
    let is_library = text::starts_with_any(function, &["runtime", "panic", "created by ", "net/http.", "reflect."])
        || place.contains("/pkg/mod/");
    Some(frame(place, function, is_library))
}
