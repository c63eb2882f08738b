//! Erlang, which prints a reason and a stack as terms, or in words in a crash report. The type is
//! the reason's first atom.
//!
//! ```text
//! {badarith,[{shop_stock,split,2,[{file,"src/shop_stock.erl"},{line,14}]}]}
//!
//! exception error: no match of right hand side value {error,closed}
//!   in function  shop_stock:split/2 (src/shop_stock.erl, line 14)
//! ```

use super::{Found, Grammar, Kind, contains_any, lines_while};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Span};

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &[
        "Reason for termination =",
        ". Reason: ",
        "exit value:",
        "crasher:",
        "errorContext: ",
        ". Context: ",
        "** exception ",
        "** Reason ==",
        "neighbours crashed with reason: ",
        "neighbours exited with reason: ",
        "exit with reason: ",
    ],
    read,
    runtime: Runtime { name: "erlang", frame: read_frame, innermost_last: false },
};

/// What must come before two of the cues. It is too common to search by.
const RUN_UPS: [(&str, &str); 2] = [("terminating", ". Reason: "), ("with ", "exit value:")];

/// What stands right before the reason.
const LEADS: [&str; 11] = [
    "termination =",
    "Reason ==",
    "Reason: ",
    "reason: ",
    "exit value:",
    "exception exit: ",
    "exception error: ",
    "exception throw: ",
    ", exit: ",
    ", error: ",
    ", throw: ",
];

/// The reasons that a crash report puts into words.
const WORDINGS: [(&str, &str); 10] = [
    ("no match of right hand ", "badmatch"),
    ("no function clause matching", "function_clause"),
    ("no case clause matching", "case_clause"),
    ("no true branch found", "if_clause"),
    ("an error occurred when evaluating an arithmetic", "badarith"),
    ("bad argument", "badarg"),
    ("bad key", "badkey"),
    ("bad map", "badmap"),
    ("bad function", "badfun"),
    ("undefined function", "undef"),
];

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let near = text::head(text.get(at..)?, 1024);
    RUN_UPS
        .iter()
        .all(|(run_up, cue)| !near.starts_with(cue) || text::head(text, at).ends_with(run_up))
        .then_some(())?;
    let (offset, lead) = LEADS.iter().filter_map(|lead| Some((near.find(lead)?, lead))).min()?;
    let mut cursor = Cursor::at(text, at + offset + lead.len());
    cursor.span_while(|byte| b"=,* \n".contains(&byte));
    let _ = cursor.eat_str("error:") || cursor.eat_str("exit:") || cursor.eat_str("throw:");
    let start = cursor.position();
    if let Some((_, kind)) = WORDINGS.iter().find(|(words, _)| cursor.sees(words)) {
        let message = cursor.until(b'\n');
        return Some(Found { kind: Kind::Implied(kind), message, start, stack: stack_after(cursor) });
    }
    let mut inner = cursor;
    inner.span_while(|byte| byte == b'{');
    // Under Elixir, Ranch's reason is printed by `inspect`.
    let is_struct = inner.one_of(b":%") == Some(b'%');
    let atom = match inner.peek() {
        b'\'' => inner.quoted()?.of(text),
        _ => inner.word_with(if is_struct { b"." } else { b"" }).of(text),
    };
    let is_atom = atom.starts_with(|first: char| first.is_ascii_lowercase() || is_struct) || inner.previous() == b'\'';
    let is_tuple = cursor.peek() == b'{' && cursor.bracketed();
    if !is_tuple {
        cursor = inner;
    }
    (is_atom && (is_tuple || matches!(cursor.peek(), b'.' | b',' | b'\n' | 0))).then_some(())?;
    let reason = cursor.since(start);
    // `{Reason, Stack}`.
    let items = if is_tuple { text::split_items(&mut Cursor::at(text, start)) } else { Vec::new() };
    let (message, stack) = match items[..] {
        [message, stack]
            if stack.of(text).starts_with("[{") && contains_any(stack.of(text), &["{line,", ", line: "]) =>
        {
            (message.of(text), stack.of(text))
        }
        _ => (reason, stack_after(cursor)),
    };
    Some(Found { kind: Kind::Printed(atom), message, start, stack })
}

/// The frames in words on the next lines, or the term under a label of its own.
fn stack_after(mut cursor: Cursor<'_>) -> &str {
    let rest = cursor.rest();
    let worded =
        lines_while(text::split_line(rest).1, |line| text::starts_with_any(line.trim_ascii(), &["in ", "called as "]));
    let Some(label) =
        ["** Stacktrace =", ". Stack: "].iter().find_map(|label| rest.find(label)).filter(|_| worded.is_empty())
    else {
        return worded;
    };
    cursor.skip(label);
    cursor.until(b'[');
    let start = cursor.position();
    cursor.bracketed();
    cursor.since(start)
}

/// Reads the first frame that starts on the line.
fn read_frame<'a>(line: &'a str, after: &'a str) -> Option<Frame<'a>> {
    let is_library = |function: &str| {
        let modules = ["erlang", "gen_", "gen,", "gen:", "proc_lib", "lists", "maps", "supervisor"];
        text::starts_with_any(function.trim_start_matches(':'), &modules)
    };
    if let Some(call) = ["in function ", "in call from "].iter().find_map(|words| line.strip_prefix(words)) {
        let (function, place) = call.trim_ascii().rsplit_once(" (").unwrap_or((call, ""));
        let (file, line) = place.trim_end_matches(')').split_once(", line ").unwrap_or_default();
        return Some(Frame { file, line, function, is_library: is_library(function) });
    }
    let calls = line.match_indices('{').filter_map(|(at, _)| {
        let mut cursor = Cursor::at(line, at + 1);
        let is_inspected = cursor.eat(b':') || cursor.peek().is_ascii_uppercase();
        let previous = Cursor::at(line, at).previous();
        let is_item = matches!(previous, 0 | b'[' | b',') || (is_inspected && previous == b' ');
        (is_item && !cursor.word_with(b".").is_empty()).then_some(())?;
        cursor.expect_str(if is_inspected { ", :" } else { "," })?;
        (cursor.peek().is_ascii_lowercase() || cursor.peek() == b'\'').then_some(())?;
        cursor.span_while(|byte| !b",{}".contains(&byte));
        (cursor.peek() == b',').then(|| cursor.span_from(at + 1))
    });
    let call = calls.take(8).min_by_key(|call| is_library(call.of(line)))?;
    let rest = if contains_any(line, &["{file,"]) { call.after(line) } else { text::head(after, 512) };
    let field = |name: &str, end: u8| rest.split_once(name).map_or("", |(_, value)| Cursor::new(value).until(end));
    let function = Span::of(call, line);
    Some(Frame {
        file: field("{file,\"", b'"'),
        line: field("{line,", b'}'),
        function,
        is_library: is_library(function),
    })
}
