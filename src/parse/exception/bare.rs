//! An exception that was logged without frames.
//!
//! ```text
//! TypeError: Cannot read properties of undefined
//!
//! ActionController::RoutingError (No route matches [GET] "/favicon.ico"):
//!
//! Order 7 was not saved
//! java.lang.NullPointerException
//! ```

use super::{Found, Kind, ruby, sounds_like_exception};
use crate::event::Runtime;
use crate::text::{self, Cursor, Span};

pub(super) static RUNTIME: Runtime = Runtime { name: "unknown", frame: |_, _| None, innermost_last: false };

/// A type that starts the message.
pub(super) fn opening(text: &str) -> Option<Found<'_>> {
    let mut cursor = Cursor::new(text);
    let name = cursor.word_with(b".$\\:").of(text).strip_suffix(':')?;
    cursor.expect(b' ')?;
    let is_one_name = name.split("::").all(|part| !part.contains(':'));
    (is_one_name && is_type(name)).then(|| Found {
        kind: Kind::Printed(name),
        message: cursor.rest(),
        start: 0,
        stack: "",
    })
}

/// A type that is not simply the message's first word.
pub(super) fn further_in(text: &str) -> Option<Found<'_>> {
    rails(text).or_else(|| on_its_own_line(text))
}

/// Rails starts with a blank line, and has no frames to show for a request that reached none of the application's code.
fn rails(text: &str) -> Option<Found<'_>> {
    let line = text::lines(text).map(ruby::without_tags).find(|line| !line.is_empty())?;
    let (class, rest) = line.split_once(" (")?;
    (ruby::is_class(class) && (class.contains("::") || is_type(class))).then_some(())?;
    // The message may have several lines.
    let onward = Span::within(text, rest).onward(text);
    let last = text::lines(onward).find_map(|line| line.trim_ascii_end().strip_suffix("):"))?;
    let message = text::head(onward, Span::within(onward, last).end());
    Some(Found { kind: Kind::Printed(class), message, start: Span::within(text, class).start(), stack: "" })
}

/// The JVM stops printing the frames of an exception that is thrown often. The type, with its package, starts a line.
/// So does Python's `SyntaxError`, under the place of the fault.
fn on_its_own_line(text: &str) -> Option<Found<'_>> {
    let is_python = text.trim_ascii_start().starts_with("File \"");
    text::lines(text).find_map(|line| {
        let mut cursor = Cursor::new(line);
        let name = cursor.word_with(b".$").of(line);
        ((is_python || name.contains('.')) && is_type(name) && (cursor.is_done() || cursor.eat_str(": ")))
            .then_some(())?;
        let message = Span::within(text, cursor.rest()).onward(text);
        Some(Found { kind: Kind::Printed(name), message, start: Span::within(text, line).start(), stack: "" })
    })
}

/// `Error: no such file` is as often a sentence.
fn is_type(name: &str) -> bool {
    sounds_like_exception(name) && ["Error", "Exception"].iter().any(|word| name.ends_with(word) && name != *word)
}
