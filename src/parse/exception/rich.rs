//! Python's tracebacks as rich draws them, which structlog and Typer do too:
//!
//! ```text
//! ╭───── Traceback (most recent call last) ──────╮
//! │ /app/shop/orders.py:9 in charge              │
//! │                                              │
//! │ ❱  9 │   return prices[sku]                  │
//! ╰──────────────────────────────────────────────╯
//! KeyError: 'MUG-1'
//! ```

use super::{Found, Grammar, frame, lines_while, python};
use crate::event::{Frame, Runtime};
use crate::text::{self, Span};

/// The title of Python's own traceback ends in a colon.
pub(super) const TITLE: &str = " Traceback (most recent call last) ";

pub(super) static GRAMMAR: Grammar =
    Grammar { cues: &[TITLE], read, runtime: Runtime { name: "python", frame: read_frame, innermost_last: true } };

/// What the lines of a box start with, on a terminal that has the characters and on one that does not.
const EDGES: [char; 8] = ['╭', '│', '╰', '┌', '└', '|', '+', '┃'];

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    // A group's members are drawn in boxes inside boxes.
    let is_outermost = |&title: &usize| !Span::new(text::line_start(text, title), title).of(text).contains(['│', '|']);
    let last = memchr::memmem::rfind_iter(text.as_bytes(), TITLE).take(256).find(is_outermost)?;
    let rest = text::split_line(text.get(last..)?).1;
    let stack = Some(lines_while(rest, is_drawn)).filter(|stack| !stack.is_empty())?;
    let said = lines_while(Span::within(rest, stack).after(rest).trim_ascii_start(), |line| !is_drawn(line));
    let (kind, message) = python::banner(said)?;
    Some(Found { kind, message, start: text::line_start(text, at), stack })
}

fn is_drawn(line: &str) -> bool {
    line.trim_ascii_start().starts_with(EDGES)
}

/// A frame's heading stands at the box's edge, and its source lines further in.
fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let heading = line.strip_prefix(EDGES)?.strip_suffix(EDGES)?.strip_prefix(' ')?.trim_ascii_end();
    let (place, function) = heading.rsplit_once(" in ").filter(|_| !heading.starts_with([' ', '❱', '>', '│']))?;
    Some(frame(place, function, python::is_library(place))).filter(|frame| !frame.line.is_empty())
}
