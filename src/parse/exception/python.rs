//! Python. In a chain, the exception that escaped is the last.
//!
//! ```text
//! Traceback (most recent call last):
//!   File "/app/shop/orders.py", line 9, in charge
//!     return prices[sku]
//! KeyError: 'MUG-1'
//! ```

use super::{Found, Grammar, Kind, NAME, contains_any};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Span};

const TITLE: &str = "Traceback (most recent call last):";

pub(super) static GRAMMAR: Grammar =
    Grammar { cues: &[TITLE], read, runtime: Runtime { name: "python", frame: read_frame, innermost_last: true } };

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    // A group's members are drawn further in, each with a trace of its own.
    let is_outermost = |&title: &usize| !Span::new(text::line_start(text, title), title).of(text).starts_with("    ");
    let last = memchr::memmem::rfind_iter(text.as_bytes(), TITLE).take(256).find(is_outermost).unwrap_or(at);
    let is_group = Span::new(0, last).of(text).ends_with("Exception Group ");
    let rest = text::split_line(text.get(last..)?).1;
    let margin = if is_group { 0 } else { text::indentation(rest).saturating_sub(2) };
    let undrawn = |line| {
        if is_group {
            str::trim_ascii_start(line).strip_prefix("| ").unwrap_or(line)
        } else {
            text::tail(line, line.len().saturating_sub(margin))
        }
    };
    let banner = text::lines(rest).map(undrawn).find(|line| !line.is_empty() && !text::is_indented(line))?;
    let mut cursor = Cursor::at(text, Span::within(text, banner).start());
    let name = cursor.take_while(|byte| NAME.has(byte) || byte == b'<' || byte == b'>');
    (!name.is_empty() && (cursor.eat(b':') || matches!(cursor.peek(), b'\n' | 0))).then_some(())?;
    let message = if is_group { cursor.until(b'\n') } else { cursor.rest() };
    let stack = text::head(rest, text::line_start(rest, Span::within(rest, banner).start()));
    Some(Found { kind: Kind::Printed(name), message, start: at, stack })
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let (file, rest) = line.trim_start_matches(['|', ' ']).strip_prefix("File \"")?.split_once("\", line ")?;
    let (line, function) = rest.split_once(", in ").unwrap_or((rest, ""));
    Some(Frame { file, line, function, is_library: contains_any(file, &["-packages/", "/lib/python", "<frozen"]) })
}
