//! Elixir. An exit that wraps an exception is known by that exception.
//!
//! ```text
//! ** (stop) exited in: GenServer.call(Shop.Stock, :reserve, 5000)
//!     ** (EXIT) an exception was raised:
//!         ** (RuntimeError) not enough stock
//!             (shop 0.1.0) lib/shop/stock.ex:10: Shop.Stock.handle_call/3
//! ```

use super::{Found, Grammar, Kind, NAME, lines_while, location};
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
fn is_library(application: &str) -> bool {
    matches!(application, "db_connection" | "thousand_island" | "gen_stage")
        || matches!(Cursor::new(application).until(b'_'),
            "elixir" | "stdlib" | "kernel" | "erts" | "phoenix" | "plug" | "ecto" | "postgrex" | "myxql" | "bandit"
            | "cowboy" | "ranch" | "telemetry" | "jason" | "oban" | "absinthe" | "broadway")
}

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let mut cursor = Cursor::at(text, at);
    let mut kind = banner(&mut cursor)?;
    let mut start = at;
    let mut message_start = cursor.position();
    let mut message_end = None;
    loop {
        cursor.until(b'\n');
        let end = cursor.position();
        cursor.skip(1);
        let line = text::split_line(cursor.rest()).0;
        let is_exit = matches!(kind, "exit" | "stop" | "EXIT");
        if cursor.spaces() > 0 && is_exit {
            let nested_start = cursor.position();
            if let Some(nested) = cursor.attempt(banner) {
                if nested != "EXIT" {
                    (kind, start, message_start) = (nested, nested_start, cursor.position());
                }
                continue;
            }
        }
        if line.trim_ascii_start().starts_with(BLAME) {
            message_end = message_end.or(Some(end));
        }
        if is_frame(line) || cursor.is_done() || (!text::is_indented(line) && text::starts_with_any(line, &SEQUELS)) {
            let message = Span::new(message_start, message_end.unwrap_or(end)).of(text);
            let stack = lines_while(Span::new(end + 1, text.len()).of(text), |line| line.starts_with("    "));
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

fn is_frame(line: &str) -> bool {
    line.starts_with("    ") && read_frame(line.trim_ascii(), "").is_some()
}

/// `(app 1.2.3) file:10: Mod.fun/2`, where the application or the location may be missing.
fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let mut cursor = Cursor::new(line);
    let application = cursor.attempt(|cursor| {
        cursor.expect(b'(')?;
        let name = cursor.word_with(b"").of(line);
        cursor.until(b')');
        cursor.expect_str(") ").map(|()| name)
    });
    let place = cursor.attempt(|cursor| {
        let place = cursor.until(b' ').strip_suffix(':')?;
        let (file, line) = location(place);
        let is_source = !line.is_empty() || file.ends_with(".ex") || file.ends_with(".erl");
        cursor.expect(b' ').filter(|()| is_source).map(|()| (file, line))
    });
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
    Some(Frame { file, line, function: call, is_library: application.map_or(place.is_none(), is_library) })
}
