//! Python. In a chain, the exception that escaped is the last.
//!
//! ```text
//! Traceback (most recent call last):
//!   File "/app/shop/orders.py", line 9, in charge
//!     return prices[sku]
//! KeyError: 'MUG-1'
//! ```

use super::{Found, Grammar, Kind, NAME, contains_any, sounds_like_exception};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Span};

const TITLE: &str = "Traceback (most recent call last):";

pub(super) static GRAMMAR: Grammar =
    Grammar { cues: &[TITLE], read, runtime: Runtime { name: "python", frame: read_frame, innermost_last: true } };

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    // A group's members are drawn further in than the first title, each with a trace of its own.
    let indent = |title: usize| text::indentation(Span::new(text::line_start(text, title), title).of(text));
    let first_indent = indent(at);
    let is_outermost = |&title: &usize| indent(title) < 4 || indent(title) == first_indent;
    let last = memchr::memmem::rfind_iter(text.as_bytes(), TITLE).take(256).find(is_outermost).unwrap_or(at);
    let is_group = Span::new(0, last).of(text).ends_with("Exception Group ");
    let rest = text::split_line(text.get(last..)?).1;
    // Frames stand two columns further in than the exception, unless loguru marks one with an arrow.
    let first = text::lines(rest).find(|line| !text::is_blank(line))?;
    let is_marked = |line: &str| line.trim_ascii_start().starts_with("> File \"");
    let margin = text::indentation(first).saturating_sub(if is_marked(first) { 0 } else { 2 });
    let undrawn = |line| {
        if is_group {
            str::trim_ascii_start(line).strip_prefix("| ").unwrap_or(line)
        } else {
            text::tail(line, line.len().saturating_sub(margin))
        }
    };
    // Some transports take away all indentation, and a frame's source line is then known by its place.
    let is_flat = first.starts_with("File \"");
    let is_banner = |line: &&str| match banner(line) {
        _ if !is_flat => !line.is_empty() && !text::is_indented(line) && !is_marked(line),
        Some((Kind::Printed(name), _)) => sounds_like_exception(name),
        _ => false,
    };
    let line = text::lines(rest).map(undrawn).find(is_banner)?;
    let (kind, message) = banner(if is_group { line } else { Span::within(text, line).onward(text) })?;
    let stack = text::head(rest, text::line_start(rest, Span::within(rest, line).start()));
    Some(Found { kind, message, start: at, stack })
}

/// Splits `Type: message`. The message may be missing.
pub(super) fn banner(text: &str) -> Option<(Kind<'_>, &str)> {
    let mut cursor = Cursor::new(text);
    let name = cursor.take_while(|byte| NAME.has(byte) || byte == b'<' || byte == b'>');
    let is_whole = cursor.eat(b':') || text::is_blank(text::split_line(cursor.rest()).0);
    (!name.is_empty() && is_whole).then(|| (Kind::Printed(name), cursor.rest()))
}

pub(super) fn is_library(file: &str) -> bool {
    contains_any(file, &["-packages/", "/lib/python", "<frozen"])
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let (file, rest) = line.trim_start_matches(['|', '>', ' ']).strip_prefix("File \"")?.split_once("\", line ")?;
    let (line, function) = rest.split_once(", in ").unwrap_or((rest, ""));
    Some(Frame { file, line, function, is_library: is_library(file) })
}
