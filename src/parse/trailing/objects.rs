//! Fields in a JSON object that ends the message:
//!
//! ```text
//! Order placed<TAB>{"id": 7}        zap
//! Order placed {"id":7} []          Monolog
//! Order placed {"id":7}             winston
//! {"id":7,"event":"job:stop"}       Oban
//! ```

use crate::event::{Fields, MAX_KEYS, Message};
use crate::parse::json::add_object;
use crate::text::{self, Cursor, Span, json};

/// The fields end the message's last line, and a stack may follow them.
pub fn zap<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<Message<'a>> {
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
pub fn monolog<'a>(whole: &'a str, fields: &mut Fields<'a>) -> Option<&'a str> {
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

/// Copies the members of an object that is the whole message. `header` may have taken a word that announces it.
pub fn whole<'a>(header: &str, body: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    let object = Some(body.trim_ascii()).filter(|object| object.starts_with('{'))?;
    if announces_value(header) { add_plain_members(object, fields) } else { add_object(object, fields) }
}

/// Copies the members of an object that ends the message, unless the words before it announce it as a value.
pub fn last<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    let (words, object) = last_value(text::last_line(body.trim_ascii_end()))?;
    (!words.is_empty() && !announces_value(words)).then_some(())?;
    add_plain_members(object, fields)
}

fn announces_value(words: &str) -> bool {
    words.trim_ascii_end().ends_with([':', '=', ',']) || words.trim_ascii_end().ends_with("=>")
}

/// Adds the members that are one slice of the message. The words before an object may make a secret of it,
/// and only such a member can be masked along with its place in the message.
fn add_plain_members<'a>(object: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    let mut members = Fields::default();
    add_object(object, &mut members)?;
    members.retain(|member| member.value.as_scalar().is_some_and(|value| Span::of_slice(object, value).is_some()));
    (fields.len() + members.len() <= MAX_KEYS).then(|| fields.append(&mut members))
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
