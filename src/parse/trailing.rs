//! Fields that trail the message:
//!
//! ```text
//! Order placed<TAB>{"id": 7}        zap
//! Order placed {"id":7} []          Monolog
//! "Order placed" id=7               klog
//! Order placed          id=7        logrus, structlog
//! Order placed id=7                 tracing, slog, or the application's own words
//! ```
//!
//! They leave the message only where the syntax shows that a logger put them there. The last kind
//! is copied to the metadata and stays in the message too.

use super::{json::add_object, metadata};
use crate::event::{Event, Fields, Message, Value};
use crate::join::Record;
use crate::layout::{self, Body, Part, Role};
use crate::text::{self, Cursor, Span, json};

/// Fields are looked for in lines up to this long.
const MAX_LINE: usize = 64 << 10;

pub fn read<'a>(record: Record<'a>, event: &mut Event<'a>) {
    // Logger ends each pair with a space.
    if record.head.header.body != Body::Beam || record.text.ends_with(' ') {
        read_any(record, event);
    }
}

fn read_any<'a>(record: Record<'a>, event: &mut Event<'a>) {
    let body = text::tail(record.text, event.message.window.len());
    // zap ends its header with a tab too, which spares searching every other logger's traces.
    let may_be_zap = body.ends_with('}') || Cursor::at(record.text, record.head.header.end).previous() == b'\t';
    let fields = &mut event.metadata;
    let kept = match (record.head.header.body, body.as_bytes()) {
        (Body::Beam, _) => beam(body, fields),
        (Body::Bare, _) => pairs(body, record.is_one_line(), fields).and(None),
        (_, [b'"', ..]) if let Some(message) = klog(body, fields) => return event.message = message,
        (_, [.., b']' | b'}'] | [.., b']' | b'}', b' ']) if let Some(kept) = monolog(body, fields) => Some(kept),
        _ if may_be_zap && let Some(message) = zap(body, fields) => {
            return event.message = message;
        }
        _ => pairs(body, record.is_one_line(), fields),
    };
    if let Some(kept) = kept {
        let start = event.message.window.start();
        event.message.window = Span::new(start, start + kept.len());
    }
}

/// The fields end the message's last line, and a stack may follow them.
fn zap<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<Message<'a>> {
    let brace =
        memchr::memchr_iter(b'{', body.as_bytes()).take(64).find(|&at| Cursor::at(body, at).previous() == b'\t')?;
    let object = Cursor::at(body, brace).until(b'\n');
    let message = text::head(body, brace - 1);
    (!message.ends_with(['\n', '\t'])).then_some(())?;
    add_object(object, fields)?;
    let stack = Span::within(body, object).after(body);
    Some(if stack.is_empty() { Message::whole(message) } else { Message::whole([message, stack].concat()) })
}

/// Two values end the record, the context and the extra, each `[]` when it is empty. Laravel leaves out an empty
/// extra, but not the space before it.
fn monolog<'a>(whole: &'a str, fields: &mut Fields<'a>) -> Option<&'a str> {
    let body = whole.trim_ascii_end();
    let (rest, last) = last_value(body)?;
    let (message, first) = last_value(rest).or_else(|| whole.ends_with("} ").then_some((rest, "[]")))?;
    let before = fields.len();
    if [first, last].into_iter().any(|value| value != "[]" && add_object(value, fields).is_none()) {
        fields.truncate(before);
        return None;
    }
    // An exception's trace belongs in the message.
    let count = fields.len();
    fields.retain(|field| {
        !field.value.as_scalar().is_some_and(|text| text.starts_with("[object] (") && text.contains("(code: "))
    });
    Some(if fields.len() == count { message } else { body.strip_suffix(" []").unwrap_or(body) })
}

/// Splits off the JSON object or the `[]` that ends `text`.
fn last_value(text: &str) -> Option<(&str, &str)> {
    if let Some(rest) = text.strip_suffix("[]") {
        return Some((rest.strip_suffix(' ').or(rest.is_empty().then_some(rest))?, "[]"));
    }
    text.ends_with('}').then_some(())?;
    let mut starts = memchr::memchr_iter(b'{', text.as_bytes())
        .map(|at| Cursor::at(text, at))
        .filter(|at| matches!(at.previous(), b' ' | 0) && at.peek_at(1) == b'"')
        .take(8);
    starts.find_map(|mut cursor| {
        let value = json::value(&mut cursor).filter(|_| cursor.is_done())?;
        Some((Span::within(text, value).before(text).trim_end_matches(' '), value))
    })
}

/// A quoted message and its pairs. A value of several lines stands between `<` and ` >`.
fn klog<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<Message<'a>> {
    let mut cursor = Cursor::new(body);
    let mut message = Message::whole(json::unescape(cursor.quoted()?.of(body)));
    let mut found = Fields::default();
    while cursor.eat(b' ') {
        let key = layout::key_ahead(&mut cursor)?;
        let start = cursor.position();
        if cursor.eat_str("<\n") {
            let block = cursor.rest().split_once("\n >")?.0;
            cursor.skip(block.len() + 3);
            let lines: Vec<_> = text::lines(block).map(|line| line.strip_prefix('\t').unwrap_or(line)).collect();
            // It is most often a stack trace, which is searched for in the message.
            message.append(Span::new(key.start(), cursor.position()).of(body));
            found.add(key.of(body), Value::text(lines.join("\n")));
            continue;
        }
        let part = match cursor.peek() {
            b'"' => Part { role: Role::QuotedPair(key), value: cursor.quoted()? },
            b'{' | b'[' if cursor.bracketed() => Part { role: Role::Pair(key), value: cursor.span_from(start) },
            _ => Part { role: Role::Pair(key), value: cursor.span_while(|byte| !byte.is_ascii_whitespace()) },
        };
        metadata::add_pair(part, body, &mut found).then_some(())?;
    }
    if cursor.eat(b'\n') {
        message.append(cursor.rest());
    } else if !cursor.is_done() {
        return None;
    }
    // A lone quoted string is the application's own, unless klog's source location vouches for it.
    (!found.is_empty() || fields.has("line")).then_some(())?;
    fields.append(&mut found);
    Some(message)
}

/// `$message $metadata`.
fn beam<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<&'a str> {
    let line = text::last_line(body).trim_ascii_end();
    let start = add_pairs(line, fields)?;
    Some(Span::new(0, Span::within(body, line).start() + start).of(body).trim_ascii_end())
}

/// Gives the message without the pairs, if padding sets them apart.
fn pairs<'a>(body: &'a str, is_one_line: bool, fields: &mut Fields<'a>) -> Option<&'a str> {
    if !is_one_line {
        // A logger puts them after the whole message. An application puts them before what it dumps.
        let last = text::last_line(body).trim_ascii();
        let is_on_first = add_pairs(text::split_line(body).0.trim_ascii_end(), fields).is_some();
        if !is_on_first && key_starts(last).is_some_and(|at| at > 0) {
            add_pairs(last, fields);
        }
        return None;
    }
    let message = Span::new(0, add_pairs(body.trim_ascii_end(), fields)?).of(body);
    (message.ends_with("  ") || message.ends_with('\t')).then(|| message.trim_ascii_end())
}

/// The start of the first word that holds an `=`.
fn key_starts(line: &str) -> Option<usize> {
    let first = line.find('=').filter(|_| line.len() <= MAX_LINE)?;
    Some(text::head(line, first).rfind([' ', '\t']).map_or(0, |space| space + 1))
}

/// Adds the run of pairs that ends `line`, and gives its offset.
fn add_pairs<'a>(line: &'a str, fields: &mut Fields<'a>) -> Option<usize> {
    add_run(Cursor::at(line, key_starts(line)?), fields)
}

fn add_run<'a>(mut cursor: Cursor<'a>, fields: &mut Fields<'a>) -> Option<usize> {
    let line = cursor.text();
    let mut run: Vec<Part> = Vec::new();
    // Words after the last unquoted value, which belong to it only if it is one pair among several.
    let mut loose_words = 0;
    while !cursor.is_done() {
        if let Some(part) = pair(&mut cursor) {
            run.push(part);
            loose_words = 0;
        } else {
            let word = cursor.span_while(|byte| !text::is_space(byte));
            loose_words += 1;
            match run.last_mut() {
                Some(Part { role: Role::Pair(_), value }) if loose_words <= 6 && !ends_clause(value.of(line)) => {
                    *value = value.through(word)
                }
                _ => run.clear(),
            }
        }
        cursor.spaces();
    }
    // A clause of a sentence, or of SQL.
    let is_clause = |value: &str| ends_clause(value) || value == "?" || value.starts_with("? ");
    let is_prose = run.iter().any(|part| matches!(part.role, Role::Pair(_)) && is_clause(part.value.of(line)));
    let (Role::Pair(key) | Role::QuotedPair(key)) = run.first()?.role else { return None };
    if is_prose || (loose_words > 0 && run.len() == 1) {
        return None;
    }
    // A value that runs on over a secret's spaces is no worse than one cut short: it is redacted whole.
    let all_fit = run.into_iter().all(|part| metadata::add_pair(part, line, fields));
    all_fit.then_some(key.start())
}

fn pair(cursor: &mut Cursor<'_>) -> Option<Part> {
    cursor.attempt(|cursor| {
        let key = layout::key_ahead(cursor)?;
        let start = cursor.position();
        let part = match cursor.peek() {
            b'"' => Part {
                role: Role::QuotedPair(key),
                value: cursor.quoted().unwrap_or(Span::new(start + 1, cursor.position())),
            },
            b'\'' if let Some(value) = cursor.quoted() => Part { role: Role::QuotedPair(key), value },
            opener => {
                if matches!(opener, b'[' | b'{' | b'(') {
                    cursor.bracketed();
                }
                cursor.span_while(|byte| !text::is_space(byte));
                Part { role: Role::Pair(key), value: cursor.span_from(start) }
            }
        };
        Some(part)
    })
}

fn ends_clause(value: &str) -> bool {
    value.ends_with([',', ';']) || (value.ends_with(')') && !value.contains('('))
}
