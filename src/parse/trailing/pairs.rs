//! Fields as `key=value` pairs:
//!
//! ```text
//! "Order placed" id=7               klog
//! Order placed          id=7        logrus, structlog
//! Order placed id=7                 tracing, slog, or the application's own words
//! order placed: id=7                HashiCorp's tools
//! ```

use crate::event::{Fields, Message, Value};
use crate::layout::{self, Part, Role};
use crate::parse::metadata;
use crate::text::{self, Cursor, Span, json};

/// Fields are looked for in lines up to this long.
const MAX_LINE: usize = 64 << 10;

/// A quoted message and its pairs. A value of several lines stands between `<` and ` >`.
pub fn klog<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<Message<'a>> {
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
pub fn beam<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<&'a str> {
    let line = text::last_line(body).trim_ascii_end();
    let start = add_pairs(line, fields)?;
    Some(Span::new(0, Span::within(body, line).start() + start).of(body).trim_ascii_end())
}

/// Gives the message without the pairs, if padding sets them apart.
pub fn run<'a>(body: &'a str, is_one_line: bool, fields: &mut Fields<'a>) -> Option<&'a str> {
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
