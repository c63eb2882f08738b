//! Java, Kotlin, Scala and Clojure. In a chain, the exception that escaped is the first.
//!
//! ```text
//! java.lang.IllegalStateException: no rate
//!     at com.example.Tax.rate(Tax.java:88)
//! Caused by: java.io.IOException: closed
//! ```

use super::{Found, Grammar, banner, frame, sounds_like_exception, split_before_line};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor};

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &["\tat ", "  at ", "! at ", "\n at ", "\nat "],
    read,
    runtime: Runtime { name: "jvm", frame: read_frame, innermost_last: false },
};

#[rustfmt::skip]
const LIBRARIES: [&str; 20] = [
    "java.", "javax.", "jakarta.", "jdk.", "sun.", "com.sun.", "kotlin", "scala.", "clojure.", "akka.", "android.",
    "org.springframework.", "org.apache.", "org.hibernate.", "org.eclipse.", "org.postgresql.", "com.fasterxml.",
    "com.zaxxer.", "io.netty.", "reactor.",
];

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let (before, stack) = split_before_line(text, at);
    let first = read_frame(text::split_line(stack).0.trim_ascii(), "")?;
    // .NET's frames look much the same, with parameters where these have a file.
    let is_source = first.file.contains('.') && !first.file.contains(' ')
        || matches!(first.file, "Native Method" | "Unknown Source" | "SourceFile");
    is_source.then_some(())?;
    let before = before.strip_prefix("! ").unwrap_or(before);
    let is_class = |name: &str| {
        name.rsplit_once('.').is_some_and(|(_, class)| class.starts_with(|first: char| first.is_ascii_uppercase()))
    };
    let found = banner(before, stack, |name| sounds_like_exception(name) && name.contains('.'));
    let found =
        found.or_else(|| banner(before, stack, is_class)).or_else(|| banner(before, stack, sounds_like_exception))?;
    Some(Found { start: text::Span::within(text, before).start() + found.start, ..found })
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let mut cursor = Cursor::new(line.strip_prefix("at ").or_else(|| line.strip_prefix("! at "))?);
    let mut function = cursor.span_until(b"(/ ");
    // A module or a class loader may come first: `java.base/`, `app//`.
    if cursor.peek() == b'/' {
        let is_address = cursor.sees("/0x");
        cursor.span_while(|byte| byte == b'/');
        let rest = cursor.span_until(b"( ");
        function = if is_address { function.through(rest) } else { rest };
    }
    cursor.expect(b'(')?;
    let (function, place) = (function.of(cursor.text()), cursor.until(b')'));
    cursor.expect(b')')?;
    Some(frame(place, function, text::starts_with_any(function, &LIBRARIES) || place == "<generated>"))
}
