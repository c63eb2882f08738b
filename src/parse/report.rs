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
    rest: Rest,
}

/// What follows a title.
#[derive(Clone, Copy)]
enum Rest {
    /// Labelled parts, on the same line or under it.
    Labels,
    /// The reason, to the end of the message.
    Reason,
    /// The reason, and any labelled parts under it, as lager and CouchDB print them.
    ReasonAndLabels,
    /// lager's `0 neighbours exited with reason: …`.
    NeighboursAndReason,
    /// Elixir's `Shop.Supervisor terminated`, and labelled parts under it.
    SupervisorAndContext,
    /// lager's `cart started with … exit with reason … in context …`.
    ChildAndReason,
}

const fn title(kind: &'static str, before: &'static str, after: &'static str, rest: Rest) -> Title {
    Title { kind, before, after, rest }
}

const TITLES: [Title; 24] = [
    title("gen_server", "GenServer ", " terminating", Rest::Labels),
    title("gen_server", "Generic server ", " terminating", Rest::Labels),
    title("gen_server", "gen_server ", " terminated with reason: ", Rest::ReasonAndLabels),
    title("gen_statem", ":gen_statem ", " terminating", Rest::Labels),
    title("gen_statem", "GenStateMachine ", " terminating", Rest::Labels),
    title("gen_statem", "State machine ", " terminating", Rest::Labels),
    title("gen_statem", "gen_statem ", " terminated with reason: ", Rest::ReasonAndLabels),
    title("gen_statem", "gen_fsm ", " terminated with reason: ", Rest::ReasonAndLabels),
    title("gen_event", ":gen_event handler ", " terminating", Rest::Labels),
    title("gen_event", "GenEvent handler ", " terminating", Rest::Labels),
    title("gen_event", "gen_event handler ", " crashed", Rest::Labels),
    title("gen_event", "Generic event handler ", " crashed", Rest::Labels),
    title("gen_event", "gen_event ", " terminated with reason: ", Rest::ReasonAndLabels),
    title("task", "Task ", " terminating", Rest::Labels),
    title("process", "Process ", " raised an exception", Rest::Labels),
    title("process", "Process ", " terminating", Rest::Labels),
    title("process", "Error in process ", " with exit value", Rest::Reason),
    title("process", "CRASH REPORT Process ", " with ", Rest::NeighboursAndReason),
    title("supervisor", "Child ", " of Supervisor ", Rest::SupervisorAndContext),
    title("supervisor", "Children ", " of Supervisor ", Rest::SupervisorAndContext),
    title("supervisor", "Supervisor ", " had child ", Rest::ChildAndReason),
    title("supervisor", "Supervisor ", " had children ", Rest::ChildAndReason),
    title("application", "Application ", " exited: ", Rest::Reason),
    title("application", "Application ", " exited with reason: ", Rest::Reason),
];

/// Words inside a title that end the process's name and start another part.
const TITLE_PARTS: [(&str, &str); 4] = [
    (" started from ", "started_from"),
    (" installed in ", "installed_in"),
    (" on node ", "node"),
    (" in state ", "state"),
];

/// What Elixir says has happened to a supervisor's child.
const CONTEXTS: [&str; 5] =
    [" terminated", " started", " failed to start", " caused shutdown", " shut down abnormally"];

/// CouchDB lines its labels up on their colons, at most this far in.
const ALIGNED_MARGIN: usize = 5;

/// Erlang's reports that are only labelled parts: the kind, the first label, the label that names
/// the process, and a part that it must have.
const UNTITLED: [(&str, &str, &str, &[&str]); 3] = [
    ("process", "crasher:", "pid", &["initial_call"]),
    ("supervisor", "supervisor: ", "supervisor", &["context", "started"]),
    ("application", "application: ", "application", &["reason"]),
];

/// Each label, in any case and with `_` for a space, and its key.
#[rustfmt::skip]
const LABELS: [(&str, &str); 57] = [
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
    ("last msg", "last_message"), ("extra", "extra"), ("when function", "function"),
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
    let (title, (subject, rest)) = alike.find_map(|title| {
        let line = text::split_line(cursor.rest()).0;
        Some((title, line.strip_prefix(title.before)?.split_once(title.after)?))
    })?;
    let place = |part| Span::within(text, part);
    let is_one_word = !subject.contains(' ');
    let mut splits = TITLE_PARTS.iter().filter(|_| !is_one_word);
    let split = splits.find_map(|(words, key)| Some((subject.split_once(words)?, *key)));
    let (process, mut parts) = (split.map_or(subject, |((process, _), _)| process).trim_ascii(), Parts::default());
    // CouchDB puts the pid in brackets after the name, even if there is no name.
    let process = process.strip_prefix('(').and_then(|pid| pid.strip_suffix(')')).unwrap_or(process);
    parts.add("process", place(process));
    if let Some(((_, other), key)) = split {
        parts.add(key, place(other));
    }
    // A name is one word or a term, and a sentence that happens to start alike is neither.
    (is_one_word || !process.contains(' ') || process.contains(['{', '(', '"'])).then_some(())?;
    title.rest.read(text, place(rest), &mut parts)?;
    Some(parts.into_report(title.kind))
}

impl Rest {
    /// Adds the parts that follow a title. `line` is what is left of the title's line.
    fn read(self, text: &str, line: Span, parts: &mut Parts) -> Option<()> {
        let place = |part| Span::within(text, part);
        let (rest, onward, under) = (line.of(text), line.onward(text), Cursor::at(text, line.end()));
        match self {
            Self::Labels => {
                (matches!(rest.trim_ascii(), "" | ".") || rest.starts_with(". ")).then_some(())?;
                let is_one_line = under.is_done();
                labelled(if is_one_line { Cursor::at(text, line.start()) } else { under }, is_one_line, None, parts);
            }
            Self::Reason => parts.add("reason", place(onward.trim_start_matches([':', ',', ' ', '\n']))),
            Self::ReasonAndLabels => {
                parts.add("reason", line);
                let index = parts.list.len() - 1;
                let end = labelled(under, false, Some(ALIGNED_MARGIN), parts);
                parts.list[index].1 = Span::new(line.start(), end).trimmed(text);
            }
            Self::NeighboursAndReason => parts.add("reason", place(onward.split_once(" with reason: ")?.1)),
            Self::SupervisorAndContext => {
                let supervisor = CONTEXTS.iter().find_map(|context| rest.strip_suffix(context))?;
                parts.add("supervisor", place(supervisor));
                parts.add("context", Span::new(place(supervisor).end() + 1, line.end()));
                labelled(under, false, None, parts);
            }
            Self::ChildAndReason => {
                let (child, exit) = onward.split_once(" exit with reason ")?;
                let (reason, context) = exit.rsplit_once(" in context ")?;
                for (key, part) in [("offender", child), ("reason", reason), ("context", context)] {
                    parts.add(key, place(part));
                }
            }
        }
        Some(())
    }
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
    let alike = LABELS.iter().filter(|(words, _)| words.len() <= ahead.len() && words.bytes().zip(ahead).all(is_alike));
    let &(words, key) = alike.max_by_key(|(words, _)| words.len())?;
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
