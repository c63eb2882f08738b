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
        "exit with reason ",
        "neighbors crashed with reason: ",
        "neighbors exited with reason: ",
        " terminated with reason: ",
        "  Context: ",
        "exception: error, reason: ",
        "exception: exit, reason: ",
        "exception: throw, reason: ",
        "terminating in do_boot",
        "terminating during boot",
        "Kernel pid terminated",
    ],
    read,
    runtime: Runtime { name: "erlang", frame: read_frame, innermost_last: false },
};

/// Cues that a sentence might have too, each with signs of which one must have been seen by then.
const RUN_UPS: [(&str, &[&str]); 5] = [
    (". Reason: ", &["terminating. Reason: "]),
    ("exit value:", &["with exit value:"]),
    ("exit with reason ", &["<0."]),
    (" terminated with reason: ", &["gen_server ", "gen_fsm ", "gen_statem ", "gen_event "]),
    ("  Context: ", &["Supervisor: "]),
];

/// What stands right before the reason.
const LEADS: [&str; 12] = [
    "termination =",
    "Reason ==",
    "Reason: ",
    "reason: ",
    "with reason ",
    "exit value:",
    "exception exit: ",
    "exception error: ",
    "exception throw: ",
    ", exit: ",
    ", error: ",
    ", throw: ",
];

/// The runtime's last words. The reason follows in brackets or quotes, and may be cut off.
const LAST_WORDS: [&str; 3] = ["terminating in do_boot", "terminating during boot", "Kernel pid terminated"];

/// What may follow a reason that is one atom, in the words of lager, CouchDB and Cowboy.
const SEQUELS: [&str; 3] = [" in ", " at ", " and stacktrace "];

/// The reasons that a crash report or lager puts into words.
const WORDINGS: [(&str, &str); 20] = [
    ("no try clause matching", "try_clause"),
    ("no such process or port", "noproc"),
    ("call to undefined function", "undef"),
    ("bad arithmetic expression", "badarith"),
    ("bad return value", "bad_return_value"),
    ("bad record", "badrecord"),
    ("fun called with wrong arity", "badarity"),
    ("a system limit has been reached", "system_limit"),
    ("system limit", "system_limit"),
    ("maximum number of file descriptors", "emfile"),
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
    let so_far = text::head(text, at + "exit value:".len());
    let is_vouched = |(cue, signs): &(&str, &[&str])| !near.starts_with(cue) || contains_any(so_far, signs);
    RUN_UPS.iter().all(is_vouched).then_some(())?;
    if text::starts_with_any(near, &LAST_WORDS) {
        return last_words(text, at);
    }
    let (offset, lead) = LEADS.iter().filter_map(|lead| Some((near.find(lead)?, lead))).min()?;
    let mut cursor = Cursor::at(text, at + offset + lead.len());
    cursor.span_while(|byte| b"=,* \n".contains(&byte));
    let _ = cursor.eat_str("error:") || cursor.eat_str("exit:") || cursor.eat_str("throw:");
    reason(cursor)
}

fn last_words(text: &str, at: usize) -> Option<Found<'_>> {
    let line = text::split_line(text.get(at..)?).0;
    let mut cursor = Cursor::at(line, line.find(['(', ','])?);
    // `Kernel pid terminated` names the process first.
    if line.starts_with("Kernel") {
        cursor.skip(1);
        cursor.span_until(b"(,");
    }
    let message = cursor.rest().trim_start_matches(['(', ',', '"', ' ']).trim_end_matches([')', '"']);
    let start = Span::within(text, message).start();
    let cut_off = || {
        let atom = Cursor::new(message.trim_start_matches('{')).take_while(text::is_word);
        let is_atom = atom.starts_with(|first: char| first.is_ascii_lowercase());
        Found { kind: if is_atom { Kind::Printed(atom) } else { Kind::Implied("exit") }, message, start, stack: "" }
    };
    Some(reason(Cursor::at(text, start)).unwrap_or_else(cut_off))
}

fn reason(mut cursor: Cursor<'_>) -> Option<Found<'_>> {
    let (text, start) = (cursor.text(), cursor.position());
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
    let is_whole = matches!(cursor.peek(), b'.' | b',' | b';' | b'\n' | 0) || is_located(cursor);
    (is_atom && (is_tuple || is_whole)).then_some(())?;
    // lager reports an orderly stop in the same words as a crash.
    (is_tuple || !is_orderly(atom, text::head(text, start))).then_some(())?;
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

/// Whether a function, a stack or a supervisor's context comes next. Any other words make a sentence.
fn is_located(mut cursor: Cursor<'_>) -> bool {
    SEQUELS.iter().any(|words| cursor.eat_str(words)) && {
        let word = cursor.token().of(cursor.text());
        word == "context" || word.starts_with('[') || (word.contains(':') && word.contains('/'))
    }
}

fn is_orderly(reason: &str, before: &str) -> bool {
    matches!(reason, "normal" | "shutdown") && before.ends_with(" with reason ")
}

/// The frames in words on the next lines, or the term under a label of its own.
fn stack_after(mut cursor: Cursor<'_>) -> &str {
    let rest = cursor.rest();
    let worded =
        lines_while(text::split_line(rest).1, |line| text::starts_with_any(line.trim_ascii(), &["in ", "called as "]));
    let Some(label) = ["** Stacktrace =", ". Stack: ", " and stacktrace [", ", stacktrace: ["]
        .iter()
        .find_map(|label| rest.find(label))
        .filter(|_| worded.is_empty())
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
