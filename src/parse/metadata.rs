//! Names the parts of a header.
//!
//! ```text
//! INFO 1 --- [storefront] [nio-8080-exec-1] com.example.Cart :
//!      pid    tags         thread           logger
//! ```

use std::borrow::Cow;

use crate::event::{Fields, MAX_KEYS, Value};
use crate::join::Record;
use crate::join::header::{self, Custom, Part, Role};
use crate::text::{self, Cursor, Span, json, search};

/// Keys whose values are names, however much they look like numbers.
const ALWAYS_TEXT: [&str; 12] = [
    "pid",
    "thread",
    "logger",
    "file",
    "request_id",
    "trace_id",
    "span_id",
    "otel_trace_id",
    "otel_span_id",
    "traceId",
    "spanId",
    "requestId",
];

/// A thread's or a logger's name is looked for among this many of a header's bracketed groups.
const MAX_GROUPS: usize = 8;

/// The keys that say where a line was logged.
pub fn is_location(key: &str) -> bool {
    matches!(key, "file" | "line" | "mfa" | "module" | "function" | "application" | "domain")
}

/// The value of an unquoted `key=text`.
#[inline]
pub fn typed<'a>(key: &str, text: &'a str) -> Value<'a> {
    match Value::bare(text) {
        Value::Literal(_) if is_always_text(key) => Value::text(text),
        value => value,
    }
}

#[inline]
pub fn is_always_text(key: &str) -> bool {
    ALWAYS_TEXT.contains(&key)
}

/// Adds a pair, and says whether there was room for it.
#[inline]
pub fn add_pair<'a>(part: Part, text: &'a str, fields: &mut Fields<'a>) -> bool {
    let value = part.value.of(text);
    match part.role {
        _ if fields.len() >= MAX_KEYS => return false,
        Role::Pair(key) => fields.add(key.of(text), typed(key.of(text), value)),
        Role::QuotedPair(key) => fields.add(key.of(text), Value::Text(json::unescape(value))),
        _ => {}
    }
    true
}

/// Adds the header's fields. Gives the text of those for which there was no room.
#[inline]
pub fn from_header<'a>(record: Record<'a>, custom: Option<&'a Custom>, fields: &mut Fields<'a>) -> Option<&'a str> {
    let text = record.text;
    fields.reserve(record.parts.len());
    let has_named_logger = || record.parts.iter().any(|part| part.role == Role::Word && is_name(part.value.of(text)));
    let (mut groups, mut group_count) = ([""; MAX_GROUPS], 0);
    for &part in record.parts {
        let value = part.value.of(text);
        match part.role {
            Role::Pair(key) | Role::QuotedPair(key) => {
                if !add_pair(part, text, fields) {
                    let end = record
                        .parts
                        .last()
                        .map_or(0, |last| last.value.end() + usize::from(matches!(last.role, Role::QuotedPair(_))));
                    return (record.head.header.end > 0).then(|| Span::new(key.start(), end).of(text));
                }
            }
            Role::Message { .. } => {}
            _ if value.is_empty() => {}
            Role::Named(name) => fields.add(name, typed(name, value)),
            Role::Captured(index) => {
                let name = custom.map_or("", |custom| custom.name(index));
                fields.add(name, typed(name, value));
            }
            Role::Scope => scope(value, fields),
            Role::Word | Role::Group if by_form(value, part.role, fields) => {}
            Role::Word => name_or_tag(value, fields),
            Role::Group if group_count == MAX_GROUPS => tag(value, fields),
            Role::Group => (groups[group_count], group_count) = (value, group_count + 1),
        }
    }
    if group_count > 0 {
        name_groups(&groups[..group_count], has_named_logger(), fields);
    }
    None
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Adds a part whose form shows what it is.
#[inline]
fn by_form<'a>(value: &'a str, role: Role, fields: &mut Fields<'a>) -> bool {
    let number = value.strip_prefix('#').unwrap_or(value);
    if text::is_number(number) || (value.starts_with('<') && value.ends_with('>')) {
        return first_free(&["pid", "thread"], number, fields);
    }
    if search::position(value.as_bytes(), |bytes| search::is_any(bytes, b"#*:=, ")).is_none() {
        return header::is_id(value)
            && ((value.len() == 49 && trace_and_span(value.splitn(2, '-'), fields))
                || first_free(&["request_id"], value, fields));
    }
    if let Some((pid, thread)) =
        text::split_at_byte(value, b'#').filter(|(pid, thread)| text::is_number(pid) && text::is_number(thread))
    {
        return first_free(&["pid"], pid, fields) && first_free(&["thread"], thread, fields);
    }
    if let Some(connection) = value.strip_prefix('*').filter(|connection| text::is_number(connection)) {
        fields.add("connection", Value::bare(connection));
    } else if let Some((place, line)) = header::source_location(value).filter(|_| !fields.has("line")) {
        source(place, fields);
        fields.add("line", Value::bare(line));
    } else {
        return role == Role::Group && (pairs(value, "", fields) || labelled(value, fields) || sleuth(value, fields));
    }
    true
}

/// Adds Spring Boot's `TRACE-SPAN`, from its two pieces.
fn trace_and_span<'a>(mut pieces: impl Iterator<Item = &'a str>, fields: &mut Fields<'a>) -> bool {
    let mut id = || pieces.next().filter(|id| matches!(id.len(), 16 | 32) && header::is_id(id));
    id().zip(id())
        .is_some_and(|(trace, span)| first_free(&["trace_id"], trace, fields) && first_free(&["span_id"], span, fields))
}

/// Adds Spring Cloud Sleuth's `application,TRACE,SPAN`. Whatever follows them stays as a tag.
fn sleuth<'a>(group: &'a str, fields: &mut Fields<'a>) -> bool {
    let mut pieces = group.split(',');
    let application = pieces.next();
    let is_traced = trace_and_span(&mut pieces, fields);
    application
        .into_iter()
        .chain(pieces)
        .filter(|piece| is_traced && !piece.is_empty())
        .for_each(|piece| tag(piece, fields));
    is_traced
}

/// Adds a group that says what it holds: `pid 812:tid 90`, `client 192.0.2.1:5000`.
fn labelled<'a>(group: &'a str, fields: &mut Fields<'a>) -> bool {
    let (key, value) = match text::split_at_byte(group, b' ') {
        Some(("pid", rest)) if let Some((pid, thread)) = rest.split_once(":tid ") => {
            return first_free(&["pid"], pid, fields) && first_free(&["thread"], thread, fields);
        }
        Some(("pid", pid)) => ("pid", pid),
        Some(("tid", thread)) => ("thread", thread),
        Some(("client", address)) => ("client", address),
        _ => return false,
    };
    !value.contains(' ') && first_free(&[key], value, fields)
}

/// Names what stands before a line number: a file, a logger, or loguru's `module:function`.
fn source<'a>(place: &'a str, fields: &mut Fields<'a>) {
    let extension = place.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is_file = place.contains(['/', '\\'])
        || ((1..=5).contains(&extension.len()) && extension.bytes().all(|byte| byte.is_ascii_lowercase()));
    match place.rsplit_once(':').filter(|(module, _)| !is_file && !module.ends_with(':')) {
        Some((module, function)) => {
            name_or_tag(module, fields);
            fields.add("function", Value::text(function));
        }
        None if is_file || fields.has("logger") => fields.add("file", Value::text(place)),
        None => fields.add("logger", Value::text(place)),
    }
}

fn name_or_tag<'a>(word: &'a str, fields: &mut Fields<'a>) {
    if is_thread(word) && word != "main" && first_free(&["thread"], word, fields) {
        return;
    }
    if let Some(logger) = fields.iter_mut().find(|field| field.key == "logger") {
        // Of two names, the qualified one is the logger's.
        if let Value::Text(Cow::Borrowed(first)) = logger.value
            && !header::is_qualified(first)
            && header::is_qualified(word)
        {
            logger.value = Value::text(word);
            if !(is_thread(first) && first_free(&["thread"], first, fields)) {
                tag(first, fields);
            }
            return;
        }
        return tag(word, fields);
    }
    if search::byte(word.as_bytes(), b'@').is_some() {
        tag(word, fields)
    } else {
        fields.add("logger", Value::text(word))
    }
}

/// Beside a logger's name, the last group is the thread. With none, it is the logger.
fn name_groups<'a>(groups: &[&'a str], has_named_logger: bool, fields: &mut Fields<'a>) {
    let is_free = |key| !fields.has(key);
    let logger =
        groups.iter().rposition(|group| header::is_qualified(group) && !is_thread(group)).filter(|_| is_free("logger"));
    let thread = groups.iter().rposition(|group| is_thread(group)).filter(|&index| Some(index) != logger);
    let other = (0..groups.len()).rfind(|&index| Some(index) != logger && Some(index) != thread);
    let thread = thread.or(other.filter(|_| has_named_logger || logger.is_some())).filter(|_| is_free("thread"));
    let logger =
        logger.or(other.filter(|&index| is_free("logger") && Some(index) != thread && !fields.has("request_id")));
    for (index, &group) in groups.iter().enumerate() {
        match Some(index) {
            place if place == logger => fields.add("logger", Value::text(group)),
            place if place == thread => fields.add("thread", Value::text(group)),
            _ => tag(group, fields),
        }
    }
}

fn is_thread(name: &str) -> bool {
    let digits = text::ending(name, |byte| byte.is_ascii_digit()).len();
    // More digits than a pool has threads make a code: `MY-012574`.
    let is_numbered = (1..6).contains(&digits) && matches!(name.bytes().nth_back(digits), Some(b'-' | b'#'));
    is_numbered || name == "main" || name.ends_with("Thread") || name.starts_with("Thread")
}

fn first_free<'a>(keys: &[&'static str], value: &'a str, fields: &mut Fields<'a>) -> bool {
    keys.iter().find(|key| !fields.has(key)).map(|&key| fields.add(key, Value::text(value))).is_some()
}

fn tag<'a>(tag: &'a str, fields: &mut Fields<'a>) {
    match fields.iter_mut().find(|field| field.key == "tags").map(|field| &mut field.value) {
        Some(Value::List(tags)) => tags.push(Value::text(tag)),
        _ => fields.add("tags", Value::List(vec![Value::text(tag)])),
    }
}

/// Adds the fields of tracing's `request{id=7}` as `request.id`.
fn scope<'a>(scope: &'a str, fields: &mut Fields<'a>) {
    let parts = scope.strip_suffix('}').and_then(|open| open.split_once('{'));
    if !parts.is_some_and(|(name, inside)| pairs(inside, name, fields)) {
        tag(scope, fields);
    }
}

/// Adds `a=1, b=2`, if that is all of `text`.
fn pairs<'a>(text: &'a str, prefix: &str, fields: &mut Fields<'a>) -> bool {
    let mut cursor = Cursor::new(text);
    let before = fields.len();
    while let Some(mut part) = header::pair(&mut cursor) {
        if matches!(part.role, Role::Pair(_)) {
            part.value = Span::within(text, part.value.of(text).trim_end_matches(','));
        }
        if !add_pair(part, text, fields) {
            break;
        }
        cursor.span_while(|byte| byte == b' ' || byte == b',');
    }
    if !cursor.is_done() {
        fields.truncate(before);
    } else if !prefix.is_empty() {
        fields[before..].iter_mut().for_each(|field| field.key = format!("{prefix}.{}", field.key).into());
    }
    cursor.is_done()
}
