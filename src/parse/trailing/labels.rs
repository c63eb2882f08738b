//! Fields as `key: value`, in a list under the message or in a row after it:
//!
//! ```text
//! Order placed                      pino-pretty
//!     id: 7
//!     customer: "Ann Lee"
//!
//! clientid: pump-12, msg: authentication_failure, reason: not_authorized                  EMQX
//! open() failed, client: 192.0.2.14, server: shop, request: "GET /a HTTP/1.1"             nginx
//! ```

use crate::event::{Fields, MAX_KEYS, Value};
use crate::parse::metadata;
use crate::text::{self, Cursor, MAX_DEPTH, Span, json};

/// What comes before each key of a list.
const MARGIN: &str = "\n    ";

/// Adds the list that ends the message, and gives the message without it. A value that is no JSON is an error with
/// its stack, and the list then stays in the message.
pub fn list<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<&'a str> {
    let indented = body.rsplit('\n').take_while(|line| line.starts_with("    ") || line.is_empty());
    let first =
        indented.filter(|line| line.get(4..).is_some_and(|line| key(&mut Cursor::new(line)).is_some())).last()?;
    let start = Span::within(body, first).start().checked_sub(1)?;
    let mut cursor = Cursor::at(body, start);
    let mut is_all_read = true;
    while cursor.eat_str(MARGIN) {
        let field = cursor.attempt(|cursor| {
            let (key, value) = (key(cursor)?, json::value(cursor)?);
            (cursor.is_done() || cursor.peek() == b'\n').then_some((key, value))
        });
        // pino-pretty halves each pair of backslashes, so a value that has one may be read wrongly.
        is_all_read &= field.is_none_or(|(_, value)| !value.contains('\\'));
        match field.filter(|_| fields.len() < MAX_KEYS) {
            Some((key, value)) if value.starts_with(['"', '[', '{']) || value == "null" => {
                fields.add(key, Value::from_json(value, MAX_DEPTH - 1));
            }
            Some((key, value)) => fields.add(key, metadata::typed(key, value)),
            None => {
                is_all_read = false;
                cursor.rest_of_lines("     ");
            }
        }
    }
    (is_all_read && cursor.is_done()).then(|| text::head(body, start))
}

/// Copies a row of fields. Sentences have colons and commas too, so the row must have a key that shows its logger.
pub fn row<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    emqx_row(body, fields).or_else(|| nginx_row(text::last_line(body), fields))
}

fn emqx_row<'a>(body: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    let mut cursor = Cursor::new(body);
    // Some versions put `client@address` first.
    cursor.attempt(|cursor| cursor.token().of(body).find('@').and(cursor.expect(b' ')));
    add_row(cursor, "msg", fields)
}

fn nginx_row<'a>(line: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    let comma = memchr::memrchr_iter(b',', line.as_bytes()).find(|&at| Cursor::at(line, at).sees(", client: "))?;
    add_row(Cursor::at(line, comma + ", ".len()), "server", fields)
}

/// Adds the fields from the cursor to the end, if the `needed` key is among them.
fn add_row<'a>(mut cursor: Cursor<'a>, needed: &str, fields: &mut Fields<'a>) -> Option<()> {
    let mut found = Fields::default();
    while !cursor.is_done() {
        let key = key(&mut cursor).filter(|_| fields.len() + found.len() < MAX_KEYS)?;
        let value = value(&mut cursor);
        found.add(key, json::inside_quotes(value).map_or_else(|| metadata::typed(key, value), Value::text));
        cursor.eat_str(", ");
    }
    (found.has(needed) && found.len() > 1).then(|| fields.append(&mut found))
}

/// Reads `key: `.
fn key<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let key = cursor.word_with(b".-@").of(cursor.text());
    cursor.expect_str(": ").filter(|()| !key.is_empty()).map(|()| key)
}

/// Reads up to the next `, key: ` that is outside quotes and brackets.
fn value<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.position();
    let is_at_key = |mut ahead: Cursor<'_>| ahead.eat_str(", ") && key(&mut ahead).is_some();
    while !cursor.is_done() && !is_at_key(*cursor) {
        match cursor.peek() {
            b'{' | b'[' => drop(cursor.bracketed()),
            b'"' => drop(cursor.quoted()),
            _ => cursor.skip(1),
        }
    }
    cursor.since(start)
}
