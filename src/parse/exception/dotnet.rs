//! .NET, which prints inner exceptions before the frames.
//!
//! ```text
//! System.InvalidOperationException: No printer is free
//!  ---> System.TimeoutException: No answer
//!    at Depot.Spooler.Reserve(Int32 bay) in /src/Spooler.cs:line 31
//! ```

use super::{Found, Grammar, banner, sounds_like_exception, split_before_line};
use crate::event::{Frame, Runtime};
use crate::text;

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &["  at ", "\n at ", "\nat "],
    read,
    runtime: Runtime { name: "dotnet", frame: read_frame, innermost_last: false },
};

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let (before, stack) = split_before_line(text, at);
    read_frame(text::split_line(stack).0.trim_ascii(), "")?;
    let found = banner(before, stack, sounds_like_exception)?;
    let message = found.message.split_once(" ---> ").map_or(found.message, |(outer, _)| outer);
    Some(Found { message, ..found })
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let (function, rest) = line.strip_prefix("at ")?.split_once('(')?;
    (!function.contains(' ')).then_some(())?;
    let (file, line) = rest.split_once(") in ").and_then(|(_, place)| place.rsplit_once(":line ")).unwrap_or_default();
    Some(Frame {
        file,
        line,
        function,
        is_library: text::starts_with_any(function, &["System.", "Microsoft.", "Npgsql.", "lambda_method"]),
    })
}
