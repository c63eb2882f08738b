//! OTP's reports, in Elixir's wording and in Erlang's two:
//!
//! ```text
//! GenServer Shop.Cart terminating
//! ** (KeyError) key :id not found
//! Last message: :checkout
//!
//! ** Generic server shop_cart terminating
//! ** Last message in was checkout
//!
//! Generic server shop_cart terminating. Reason: badarg. Last message: checkout.
//! ```

use crate::event::Report;
use crate::text::{self, Cursor, Span};

struct Title {
    kind: &'static str,
    /// The words before the process's name, and those after it.
    before: &'static str,
    after: &'static str,
}

const fn title(kind: &'static str, before: &'static str, after: &'static str) -> Title {
    Title { kind, before, after }
}

const TITLES: [Title; 14] = [
    title("gen_server", "gen_server ", " terminated with reason: "),
    title("gen_server", "GenServer ", " terminating"),
    title("gen_server", "Generic server ", " terminating"),
    title("gen_statem", ":gen_statem ", " terminating"),
    title("gen_statem", "State machine ", " terminating"),
    title("gen_event", ":gen_event handler ", " terminating"),
    title("gen_event", "gen_event handler ", " crashed"),
    title("gen_event", "Generic event handler ", " crashed"),
    title("task", "Task ", " terminating"),
    title("process", "Process ", " raised an exception"),
    title("process", "Process ", " terminating"),
    title("process", "Error in process ", " with exit value"),
    title("supervisor", "Child ", " of Supervisor "),
    title("application", "Application ", " exited: "),
];

/// Words inside a title that end the process's name and start another part.
const TITLE_PARTS: [(&str, &str); 3] =
    [(" started from ", "started_from"), (" installed in ", "installed_in"), (" on node ", "node")];

/// Erlang's reports that are only labelled parts: the kind, the first label, the label that names
/// the process, and a part that it must have.
const UNTITLED: [(&str, &str, &str, &[&str]); 3] = [
    ("process", "crasher:", "pid", &["initial_call"]),
    ("supervisor", "supervisor: ", "supervisor", &["context", "started"]),
    ("application", "application: ", "application", &["reason"]),
];

/// Each label, in any case and with `_` for a space, and its key. A longer label comes first.
#[rustfmt::skip]
const LABELS: [(&str, &str); 54] = [
    ("last message in was", "last_message"), ("last message", "last_message"), ("last event was", "last_event"),
    ("last event", "last_event"), ("when server state", "state"), ("when handler state", "state"), ("state", "state"),
    ("reason for termination", "reason"), ("reason", "reason"), ("exited", "reason"), ("exception exit", "reason"),
    ("exception error", "reason"), ("exception throw", "reason"), ("exit", "reason"), ("error", "reason"),
    ("throw", "reason"), ("client stacktrace", "client_stack"), ("client", "client"), ("function", "function"), ("args", "args"),
    ("queued", "queue"), ("queue", "queue"), ("postponed", "postponed"), ("callback modules", "callback_modules"),
    ("callback mode", "callback_mode"), ("process label", "process_label"), ("initial call", "initial_call"),
    ("ancestors", "ancestors"), ("message queue length", "message_queue_length"),
    ("message queue len", "message_queue_length"), ("messages", "messages"), ("links", "links"),
    ("dictionary", "dictionary"), ("trapping exits", "trapping_exits"), ("trap exit", "trapping_exits"),
    ("status", "status"), ("heap size", "heap_size"), ("stack size", "stack_size"), ("stacktrace", "stack"),
    ("stack", "stack"), ("reductions", "reductions"), ("neighbours", "neighbours"), ("pid", "pid"),
    ("registered name", "registered_name"), ("start call", "start_call"), ("start module", "start_module"),
    ("restart", "restart"), ("shutdown", "shutdown"), ("type", "type"), ("errorcontext", "context"),
    ("context", "context"), ("offender", "offender"), ("started", "started"), ("was installed in", "installed_in"),
];

/// Reads the message that starts at `start` and ends with `text`.
pub fn read(text: &str, start: usize) -> Option<Report> {
    let mut cursor = Cursor::at(text, start);
    cursor.spaces();
    cursor.eat_str("** ");
    titled(cursor).or_else(|| untitled(cursor))
}

fn titled(cursor: Cursor<'_>) -> Option<Report> {
    let text = cursor.text();
    let mut alike = TITLES.iter().filter(|title| cursor.sees(title.before));
    let (title, line, (subject, rest)) = alike.find_map(|title| {
        let line = text::split_line(cursor.rest()).0;
        Some((title, line, line.strip_prefix(title.before)?.split_once(title.after)?))
    })?;
    let place = |part| Span::within(text, part);
    let is_one_word = !subject.contains(' ');
    let mut splits = TITLE_PARTS.iter().filter(|_| !is_one_word);
    let split = splits.find_map(|(words, key)| Some((subject.split_once(words)?, *key)));
    let (process, mut parts) = (split.map_or(subject, |((process, _), _)| process), Parts::default());
    parts.add("process", place(process));
    if let Some(((_, other), key)) = split {
        parts.add(key, place(other));
    }
    // A name is one word or a term, and a sentence that happens to start alike is neither.
    (is_one_word || !process.contains(' ') || process.contains(['{', '(', '"'])).then_some(())?;
    let after = Span::new(place(rest).start(), text.len());
    match title.after {
        " exited: " | " with exit value" | " terminated with reason: " => {
            parts.add("reason", place(after.of(text).trim_start_matches([':', ',', ' ', '\n'])));
            return Some(parts.into_report(title.kind));
        }
        " of Supervisor " => {
            let events = [" terminated", " started", " failed to start", " caused shutdown"];
            let supervisor = events.iter().find_map(|event| rest.strip_suffix(event))?;
            parts.add("supervisor", place(supervisor));
            parts.add("context", Span::new(place(supervisor).end() + 1, place(rest).end()));
        }
        _ if !matches!(rest.trim_ascii(), "" | ".") && !rest.starts_with(". ") => return None,
        _ => {}
    }
    let is_one_line = place(line).end() == text.len();
    labelled(
        Cursor::at(text, if is_one_line { after.start() } else { place(line).end() }),
        is_one_line,
        None,
        &mut parts,
    );
    Some(parts.into_report(title.kind))
}

fn untitled(mut cursor: Cursor<'_>) -> Option<Report> {
    let &(kind, first, names_process, needed) =
        UNTITLED.iter().find(|(_, first, ..)| text::starts_in_any_case(cursor.rest(), first))?;
    cursor.skip(first.len());
    let is_one_line = !cursor.rest().contains('\n');
    let mut parts = Parts::default();
    parts.add(first.trim_end_matches([':', ' ']), Span::default());
    if is_one_line && first == "crasher:" {
        cursor = Cursor::at(cursor.text(), cursor.position() - 1);
    }
    let indent = text::indentation(text::last_line(cursor.since(0)));
    let first_end = labelled(cursor, is_one_line, (indent > 4).then_some(indent), &mut parts);
    parts.list[0].1 = Span::new(cursor.position(), first_end).trimmed(cursor.text());
    parts.list[0] = ("process", parts.get(names_process)?);
    needed.iter().any(|key| parts.get(key).is_some()).then(|| parts.into_report(kind))
}

/// A report's parts so far.
#[derive(Default)]
struct Parts {
    list: Vec<(&'static str, Span)>,
}

impl Parts {
    fn add(&mut self, key: &'static str, value: Span) {
        self.list.push((key, value));
    }

    fn get(&self, key: &str) -> Option<Span> {
        self.list.iter().find(|part| part.0 == key).map(|part| part.1)
    }

    fn into_report(self, kind: &'static str) -> Report {
        Report { kind, parts: self.list }
    }
}

/// Adds each labelled part. Gives the offset at which the text before the first of them ends.
/// `margin` is how far the labels are indented, if that is known.
fn labelled(mut cursor: Cursor<'_>, is_one_line: bool, mut margin: Option<usize>, parts: &mut Parts) -> usize {
    let text = cursor.text();
    let mut first_end = text.len();
    let mut open: Option<(&'static str, usize)> = None;

    loop {
        let end = if is_one_line { next_clause(&mut cursor) } else { next_line(&mut cursor, margin) };
        let indent = cursor.position().saturating_sub(end + 1);
        let found = cursor.attempt(label).filter(|(key, _)| parts.get(key).is_none());
        if found.is_none() && !cursor.is_done() {
            continue;
        }
        match open.take() {
            Some((key, start)) => add(key, Span::new(start, end.max(start)), text, is_one_line, parts),
            None => first_end = first_end.min(end),
        }
        let Some((key, from)) = found else { return first_end };
        if let Some(from) = from {
            parts.add("from", from);
        }
        margin = margin.or(Some(indent));
        open = Some((key, cursor.position()));
    }
}

fn add(key: &'static str, value: Span, text: &str, is_one_line: bool, parts: &mut Parts) {
    let mut value = value.of(text).trim_ascii();
    value = value.strip_prefix("** ").map_or(value, str::trim_ascii_start);
    if key == "client" {
        value = [" is ", " stacktrace"]
            .iter()
            .find_map(|words| text::split_line(value).0.split_once(words))
            .map_or(value, |(client, _)| client);
    } else if is_one_line {
        value = value.strip_suffix('.').unwrap_or(value);
    }
    if !value.is_empty() && parts.get(key).is_none() {
        parts.add(key, Span::within(text, value));
    }
}

/// Moves to the text of the next line that may hold a label, and gives the end of the line before.
fn next_line(cursor: &mut Cursor<'_>, margin: Option<usize>) -> usize {
    loop {
        let end = cursor.rest_of_lines("    (").end();
        if !cursor.eat(b'\n') || cursor.peek().is_ascii_alphabetic() {
            return end;
        }
        let indent = cursor.spaces();
        // A value's own lines are indented further than its label, and so is Elixir's `Args:`.
        if (indent <= margin.unwrap_or(4) && cursor.peek() != b'(' && cursor.peek() != b'\n') || cursor.sees("Args: ") {
            return end;
        }
    }
}

/// Moves past the next `. `, `, ` or `; ` outside brackets, and gives its offset.
fn next_clause(cursor: &mut Cursor<'_>) -> usize {
    while !cursor.is_done() {
        let end = cursor.position();
        match cursor.peek() {
            b'{' | b'[' | b'(' => drop(cursor.bracketed()),
            b'"' => drop(cursor.quoted()),
            b'.' | b',' | b';' | b':' if cursor.peek_at(1) == b' ' => {
                let is_clause = cursor.peek() != b':' || cursor.sees(": initial call");
                cursor.skip(2);
                if is_clause {
                    return end;
                }
            }
            _ => cursor.skip(1),
        }
    }
    cursor.position()
}

/// Reads a label. With its key comes the sender, in `Last message (from #PID<0.5.0>):`.
fn label(cursor: &mut Cursor<'_>) -> Option<(&'static str, Option<Span>)> {
    cursor.eat_str("** ");
    let ahead = cursor.rest_bytes();
    let is_alike = |(letter, &byte): (u8, &u8)| letter == if byte == b'_' { b' ' } else { byte.to_ascii_lowercase() };
    let &(words, key) =
        LABELS.iter().find(|(words, _)| words.len() <= ahead.len() && words.bytes().zip(ahead).all(is_alike))?;
    cursor.skip(words.len());
    if cursor.eat(b':') {
        return Some((key, None));
    }
    let from = cursor.attempt(|cursor| {
        cursor.expect_str(" (from ")?;
        let from = cursor.span_while(|byte| byte != b')' && byte != b'\n');
        cursor.expect(b')').map(|()| from)
    });
    let is_spaced = cursor.spaces() > 0;
    let is_marked = !cursor.span_while(|byte| byte == b'=').is_empty() || (!is_spaced && cursor.eat(b':'));
    let needs_no_mark =
        is_spaced && (words.ends_with(" was") || words.ends_with(" in") || (key == "client" && ahead[0] == b'C'));
    (is_marked || needs_no_mark).then_some((key, from))
}

/// Every key that a report may have.
pub fn keys() -> impl Iterator<Item = &'static str> {
    let labelled = LABELS.iter().chain(&TITLE_PARTS).map(|(_, key)| *key);
    ["kind", "process", "supervisor", "from"].into_iter().chain(labelled)
}
