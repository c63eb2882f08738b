//! Elixir. An exit that wraps an exception is known by that exception.
//!
//! ```text
//! ** (stop) exited in: GenServer.call(Shop.Stock, :reserve, 5000)
//!     ** (EXIT) an exception was raised:
//!         ** (RuntimeError) not enough stock
//!             (shop 0.1.0) lib/shop/stock.ex:10: Shop.Stock.handle_call/3
//! ```

use super::{Found, Grammar, Kind, NAME};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Span};

pub(super) static GRAMMAR: Grammar =
    Grammar { cues: &["** ("], read, runtime: Runtime { name: "elixir", frame: read_frame, innermost_last: false } };

/// What follows an exception's message, other than its frames.
const SEQUELS: [&str; 10] = [
    "Last message",
    "State: ",
    "Function: ",
    "Queue: ",
    "Initial Call: ",
    "Pid: ",
    "Start Call: ",
    "Process Label: ",
    "Last event",
    "Ancestors: ",
];

/// Elixir lists the arguments and clauses after the message. They are no part of it.
const BLAME: &str = "The following arguments were given to ";

/// A library's name also stands for those that extend it, such as `ecto_sql`.
#[rustfmt::skip]
const LIBRARIES: [&str; 20] = [
    "elixir", "stdlib", "kernel", "erts", "phoenix", "plug", "ecto", "postgrex", "myxql", "bandit", "cowboy", "ranch",
    "telemetry", "jason", "oban", "absinthe", "broadway", "db_connection", "thousand_island", "gen_stage",
];

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let mut cursor = Cursor::at(text, at);
    let mut kind = banner(&mut cursor)?;
    let mut start = at;
    let mut message_start = cursor.position();
    let mut message_end = None;
    loop {
        let end = cursor.rest_of_line().end();
        cursor.skip(1);
        let onward = cursor.rest();
        let indent = cursor.spaces();
        if indent > 0 && matches!(kind, "exit" | "stop" | "EXIT") {
            let nested_start = cursor.position();
            if let Some(nested) = cursor.attempt(banner) {
                if nested != "EXIT" {
                    (kind, start, message_start) = (nested, nested_start, cursor.position());
                }
                continue;
            }
        }
        if cursor.sees(BLAME) {
            message_end = message_end.or(Some(end));
        }
        let is_frame =
            onward.starts_with("    ") && read_frame({ cursor }.rest_of_line().of(text).trim_ascii_end(), "").is_some();
        if is_frame || cursor.is_done() || (indent == 0 && text::starts_with_any(onward, &SEQUELS)) {
            let message = Span::new(message_start, message_end.unwrap_or(end)).of(text);
            let stack = indented_lines(onward);
            let kind = if kind == "EXIT" { Kind::Implied("exit") } else { Kind::Printed(kind) };
            return Some(Found { kind, message, start, stack });
        }
    }
}

fn banner<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.expect_str("** (")?;
    let kind = cursor.word_with(b".$").of(cursor.text());
    if cursor.eat_str(" from #PID<") {
        cursor.span_while(|byte| byte != b')' && byte != b'\n');
    }
    cursor.expect(b')')?;
    (kind.starts_with(|first: char| first.is_ascii_uppercase()) || matches!(kind, "exit" | "stop" | "throw" | "error"))
        .then_some(kind)
}

/// The lines at the start of `text` that are indented as frames are.
fn indented_lines(text: &str) -> &str {
    if text.starts_with("    ") { Cursor::new(text).rest_of_lines("    ").of(text) } else { "" }
}

/// Reads `(app 1.2.3) `, and says whether the application is a library.
fn application(cursor: &mut Cursor<'_>) -> Option<bool> {
    cursor.expect(b'(')?;
    let name = cursor.word_with(b"").of(cursor.text());
    let is_library = [name.split('_').next()?, name].iter().any(|name| text::is_one_of(name, &LIBRARIES));
    cursor.span_until(b")");
    cursor.expect_str(") ").map(|()| is_library)
}

/// Reads `lib/cart.ex:10: `.
fn place<'a>(cursor: &mut Cursor<'a>) -> Option<(&'a str, &'a str)> {
    let start = cursor.position();
    // A drive's letter.
    cursor.skip(if cursor.peek_at(1) == b':' && cursor.peek_at(2) == b'/' { 2 } else { 0 });
    cursor.span_until(b": ");
    let file = cursor.since(start);
    cursor.expect(b':')?;
    let line = cursor.digits();
    if line.is_empty() {
        return cursor.expect(b' ').filter(|()| file.ends_with(".ex") || file.ends_with(".erl")).map(|()| (file, line));
    }
    if !cursor.eat_str(": ") {
        // A column.
        cursor.expect(b':')?;
        cursor.number()?;
        cursor.expect_str(": ")?;
    }
    Some((file, line))
}

/// `(app 1.2.3) file:10: Mod.fun/2`, where the application or the location may be missing.
fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let mut cursor = Cursor::new(line);
    let application = cursor.attempt(application);
    let place = cursor.attempt(place);
    let call = cursor.rest();
    if place.is_none() {
        let function = cursor.take_while(|byte| NAME.has(byte) || b":!?".contains(&byte));
        let is_named =
            function.starts_with(|first: char| first == ':' || first.is_ascii_uppercase()) && function.contains('.');
        let is_call =
            (cursor.peek() == b'(' && call.ends_with(')')) || (cursor.eat(b'/') && text::is_number(cursor.rest()));
        // `Decimal.new("1.5")` alone on a line is a value in the message.
        let is_value = function.ends_with(".new") && application.is_none();
        (is_named && is_call && !is_value).then_some(())?;
    }
    let (file, line) = place.unwrap_or_default();
    Some(Frame { file, line, function: call, is_library: application.unwrap_or(place.is_none()) })
}
