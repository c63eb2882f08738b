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
use crate::text::{self, Cursor, Span, json};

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
pub fn typed<'a>(key: &str, text: &'a str) -> Value<'a> {
    match Value::bare(text) {
        Value::Literal(_) if is_always_text(key) => Value::text(text),
        value => value,
    }
}

pub fn is_always_text(key: &str) -> bool {
    ALWAYS_TEXT.contains(&key)
}

/// Adds a pair, and says whether there was room for it.
pub fn add_pair<'a>(part: Part, text: &'a str, fields: &mut Fields<'a>) -> bool {
    let value = part.value.of(text);
    match part.role {
        _ if fields.len() >= MAX_KEYS => return false,
        Role::Pair(key) => {
            let key = key.of(text);
            fields.add(key, typed(key, value));
        }
        Role::QuotedPair(key) => fields.add(key.of(text), Value::Text(json::unescape(value))),
        _ => {}
    }
    true
}

/// Adds the header's fields. Gives the text of those for which there was no room.
pub fn from_header<'a>(record: Record<'a>, custom: Option<&'a Custom>, fields: &mut Fields<'a>) -> Option<&'a str> {
    let text = record.text;
    let (mut groups, mut group_count, mut has_named_logger) = ([None; MAX_GROUPS], 0, false);
    for &part in record.parts {
        if let Role::Pair(key) | Role::QuotedPair(key) = part.role {
            if !add_pair(part, text, fields) {
                let closing_quote = |last: &Part| usize::from(matches!(last.role, Role::QuotedPair(_)));
                let end = record.parts.last().map_or(0, |last| last.value.end() + closing_quote(last));
                return (record.head.header.end > 0).then(|| Span::new(key.start(), end).of(text));
            }
            continue;
        }
        let value = part.value.of(text);
        has_named_logger |= matches!(part.role, Role::Word) && is_name(value);
        match part.role {
            _ if value.is_empty() => {}
            Role::Word | Role::Group if by_form(value, part.role, fields) => {}
            Role::Word => name_or_tag(value, fields),
            Role::Group if group_count == MAX_GROUPS => tag(value, fields),
            Role::Group => (groups[group_count], group_count) = (Some(value), group_count + 1),
            role => by_name(role, value, custom, fields),
        }
    }
    if group_count > 0 {
        name_groups(&groups[..group_count], has_named_logger, fields);
    }
    None
}

/// Adds a part that its header has named.
fn by_name<'a>(role: Role, value: &'a str, custom: Option<&'a Custom>, fields: &mut Fields<'a>) {
    let name = match role {
        Role::Named(name) => name.key(),
        Role::Captured(index) => custom.map_or("", |custom| custom.name(index)),
        Role::Scope => return scope(value, fields),
        _ => return,
    };
    fields.add(name, typed(name, value));
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Adds a part whose form shows what it is.
fn by_form<'a>(value: &'a str, role: Role, fields: &mut Fields<'a>) -> bool {
    let is_group = matches!(role, Role::Group);
    let number = value.strip_prefix('#').unwrap_or(value);
    if text::is_number(number) || (value.starts_with('<') && value.ends_with('>')) {
        return add_new("pid", number, fields) || add_new("thread", number, fields);
    }
    // Every form that a bare word has by its marks ends in a number.
    let may_have_form = is_group || value.as_bytes().last().is_some_and(u8::is_ascii_digit);
    let has_marks = may_have_form && value.bytes().any(|byte| matches!(byte, 0..=b',' | b':'..=b'='));
    (has_marks || header::is_id(value)) && by_marks(value, is_group, fields)
}

fn by_marks<'a>(value: &'a str, is_group: bool, fields: &mut Fields<'a>) -> bool {
    if header::is_id(value) {
        return (value.len() == 49 && trace_and_span(value.splitn(2, '-'), fields))
            || add_new("request_id", value, fields);
    }
    if let Some((pid, thread)) =
        value.split_once('#').filter(|(pid, thread)| text::is_number(pid) && text::is_number(thread))
    {
        return add_new("pid", pid, fields) && add_new("thread", thread, fields);
    }
    if let Some(connection) = value.strip_prefix('*').filter(|connection| text::is_number(connection)) {
        fields.add("connection", Value::bare(connection));
    } else if let Some((place, line)) = header::source_location(value).filter(|_| !fields.has("line")) {
        source(place, fields);
        fields.add("line", Value::bare(line));
    } else {
        return is_group && (pairs(value, "", fields) || labelled(value, fields) || sleuth(value, fields));
    }
    true
}

/// Adds Spring Boot's `TRACE-SPAN`, from its two pieces.
fn trace_and_span<'a>(mut pieces: impl Iterator<Item = &'a str>, fields: &mut Fields<'a>) -> bool {
    let mut id = || pieces.next().filter(|id| matches!(id.len(), 16 | 32) && header::is_id(id));
    id().zip(id()).is_some_and(|(trace, span)| add_new("trace_id", trace, fields) && add_new("span_id", span, fields))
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
    let (key, value) = match group.split_once(' ') {
        Some(("pid", rest)) if let Some((pid, thread)) = rest.split_once(":tid ") => {
            return add_new("pid", pid, fields) && add_new("thread", thread, fields);
        }
        Some(("pid", pid)) => ("pid", pid),
        Some(("tid", thread)) => ("thread", thread),
        Some(("client", address)) => ("client", address),
        _ => return false,
    };
    !value.contains(' ') && add_new(key, value, fields)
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
    if is_thread(word) && word != "main" && add_new("thread", word, fields) {
        return;
    }
    if let Some(logger) = fields.get_mut("logger") {
        // Of two names, the qualified one is the logger's.
        if let Value::Text(Cow::Borrowed(first)) = *logger
            && !header::is_qualified(first)
            && header::is_qualified(word)
        {
            *logger = Value::text(word);
            if !(is_thread(first) && add_new("thread", first, fields)) {
                tag(first, fields);
            }
            return;
        }
        return tag(word, fields);
    }
    if word.contains('@') { tag(word, fields) } else { fields.add("logger", Value::text(word)) }
}

/// Beside a logger's name, the last group is the thread. With none, it is the logger.
fn name_groups<'a>(groups: &[Option<&'a str>], has_named_logger: bool, fields: &mut Fields<'a>) {
    let group = |index: usize| groups[index].unwrap_or_default();
    let backwards = || (0..groups.len()).rev();
    let (lacks_logger, lacks_thread) = (!fields.has("logger"), !fields.has("thread"));
    let is_logger = |name| header::is_qualified(name) && !is_thread(name);
    let logger = lacks_logger.then(|| backwards().find(|&index| is_logger(group(index)))).flatten();
    let thread = backwards().find(|&index| is_thread(group(index)));
    let other = backwards().find(|&index| Some(index) != logger && Some(index) != thread);
    let thread = thread.or(other.filter(|_| has_named_logger || logger.is_some())).filter(|_| lacks_thread);
    let logger = logger.or(other.filter(|&index| lacks_logger && Some(index) != thread && !fields.has("request_id")));
    for index in 0..groups.len() {
        match Some(index) {
            place if place == logger => fields.add("logger", Value::text(group(index))),
            place if place == thread => fields.add("thread", Value::text(group(index))),
            _ => tag(group(index), fields),
        }
    }
}

fn is_thread(name: &str) -> bool {
    let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
    // More digits than a pool has threads make a code: `MY-012574`.
    let is_numbered = (1..6).contains(&digits) && matches!(name.bytes().nth_back(digits), Some(b'-' | b'#'));
    is_numbered || name == "main" || name.ends_with("Thread") || name.starts_with("Thread")
}

/// Adds a field, unless its key is taken.
fn add_new<'a>(key: &'static str, value: &'a str, fields: &mut Fields<'a>) -> bool {
    let is_free = !fields.has(key);
    if is_free {
        fields.add(key, Value::text(value));
    }
    is_free
}

fn tag<'a>(tag: &'a str, fields: &mut Fields<'a>) {
    match fields.get_mut("tags") {
        Some(Value::List(tags)) => tags.push(Value::text(tag)),
        _ => fields.add("tags", Value::List(vec![Value::text(tag)])),
    }
}

/// Adds the fields of tracing's `request{id=7}` as `request.id`, or lager's process and place.
fn scope<'a>(scope: &'a str, fields: &mut Fields<'a>) {
    if let Some((pid, place)) = scope.split_once('@').filter(|(pid, _)| pid.starts_with('<')) {
        add_new("pid", pid, fields);
        if !by_marks(place, false, fields) {
            tag(place, fields);
        }
        return;
    }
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
