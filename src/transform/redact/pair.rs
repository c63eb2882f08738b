//! From a secret key to its value, in any syntax that logs hold:
//!
//! ```text
//! password: "…"   "password" => "…"   password=…   \"password\":\"…\"   user[password]=…
//! {"cookie", "…"}   <password>…</password>   --password …
//! ```

use super::value::{self, Reach};
use super::verdict::{self, Place};
use super::words::Sense;
use super::{code, label};
use crate::text::{self, Cursor, Span};

/// A secret key, and what stands around it.
#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub name: &'a str,
    /// The text of its line before it, without its own opening quote. At most a few hundred bytes.
    pub before: &'a str,
    /// Past its closing quote.
    pub after: Cursor<'a>,
    /// The last byte of its closing quote, or 0.
    pub quote: u8,
    pub sense: Sense,
    pub is_in_header: bool,
    /// At the start of the message.
    pub message: Cursor<'a>,
}

impl<'a> Key<'a> {
    /// The message begins at `start`, which counts as a line's start.
    pub fn new(text: &'a str, key: Span, sense: Sense, start: usize) -> Self {
        let mut after = Cursor::at(text, key.end());
        let mut quote = after.attempt(closing_quote).unwrap_or(0);
        let _ = after.eat_str(">>") || after.eat_str("%5D") || after.eat_str("%5d");
        if text::ending(text::tail(key.before(text), 8), |byte| b"[\"':\\".contains(&byte)).contains('[') {
            after.attempt(|cursor| {
                cursor.expect(b']')?;
                // A form's field as a key: `"user[password]" => …`.
                let outer = if quote == 0 { cursor.attempt(closing_quote) } else { None };
                matches!(cursor.peek(), b'=' | b' ' | b':').then(|| quote = outer.unwrap_or(quote))
            });
        }
        let is_in_header = key.start() < start;
        let before = Span::new(if is_in_header { 0 } else { start }, key.start()).of(text);
        let before = text::last_line(text::tail(before, 256));
        let before = if quote == 0 { before } else { before.trim_end_matches(['"', '\'', '\\', '`']) };
        Self { name: key.of(text), before, after, quote, sense, is_in_header, message: Cursor::at(text, start) }
    }

    fn value(&self, cursor: Cursor<'_>, reach: Reach) -> Option<Span> {
        value::secret(cursor, reach, self.sense, Place::Bare)
    }

    /// `value`, whose ends the syntax shows, if it is a secret.
    pub fn delimited(&self, value: Span) -> Option<Span> {
        verdict::is_secret(self.sense, value.of(self.after.text()), Place::Quoted).then_some(value)
    }
}

/// The secret that stands right after `key`.
pub fn value_of(key: &Key<'_>) -> Option<Span> {
    // A tag's name may have a namespace: `<wsse:Password>`.
    let namespace = if key.before.ends_with(':') {
        text::ending(key.before, |byte| byte == b':' || byte.is_ascii_alphanumeric())
    } else {
        ""
    };
    if key.quote == 0 && text::head(key.before, key.before.len() - namespace.len()).ends_with('<') {
        return element(key);
    }
    [encoded, constraint, content, assignment, tuple, argument].iter().find_map(|syntax| syntax(key))
}

pub fn closing_quote(cursor: &mut Cursor<'_>) -> Option<u8> {
    cursor.span_while(|byte| byte == b'\\');
    cursor.one_of(b"\"'`")
}

/// JSON inside a URL, HTML or an access log: `%22token%22%3A%22…%22`, `&quot;token&quot;:&quot;…&quot;`.
fn encoded(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    let quote = ["%22", "&quot;", "&#34;", "\\x22", "\\u0022"].into_iter().find(|quote| cursor.eat_str(quote))?;
    [":", "%3A", "%3a"].iter().find(|colon| cursor.eat_str(colon))?;
    [" ", "+", "%20"].iter().any(|space| cursor.eat_str(space));
    cursor.expect_str(quote)?;
    let ahead = text::head(cursor.rest(), 16 << 10);
    let value = ahead.split_once(quote).map_or_else(|| text::split_line(ahead).0, |(value, _)| value);
    key.delimited(Span::within(cursor.text(), value))
}

/// PostgreSQL's `Key (token)=(…) already exists`, also with other columns beside it.
fn constraint(key: &Key<'_>) -> Option<Span> {
    let is_column = |byte: u8| text::is_word(byte) || b", \"".contains(&byte);
    let earlier = text::ending(key.before, is_column);
    text::head(key.before, key.before.len() - earlier.len()).ends_with('(').then_some(())?;
    let mut cursor = Cursor::at(text::head(key.after.text(), key.after.position() + 4096), key.after.position());
    let later = cursor.take_while(is_column);
    cursor.expect_str(")=").filter(|()| cursor.peek() == b'(')?;
    let start = cursor.position() + 1;
    let is_closed = cursor.bracketed();
    let all = Span::new(start, cursor.position() - usize::from(is_closed)).of(cursor.text());
    let (place, values) = (earlier.matches(',').count(), all.split(", ").collect::<Vec<_>>());
    let is_aligned = values.len() == place + 1 + later.matches(',').count();
    key.delimited(Span::within(cursor.text(), if is_aligned { values[place] } else { all }))
}

/// A part of a form, whose value follows an empty line, and `<entry key="password">…</entry>`.
fn content(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    (key.quote != 0 && text::is_one_of(key.before.rsplit(' ').next()?, &["name=", "key="])).then_some(())?;
    if key.before.contains("form-data;") {
        let gap = ["\\r\\n\\r\\n", "\n\n"].into_iter().find(|gap| cursor.eat_str(gap))?;
        let line = text::split_line(text::head(cursor.rest(), 16 << 10)).0;
        let value = if gap.starts_with('\\') { line.split("\\r\\n").next()? } else { line };
        return key.delimited(Span::within(cursor.text(), value));
    }
    cursor.expect(b'>')?;
    let inside = cursor.span_until(b"<\n").trimmed(cursor.text());
    key.delimited(inside).filter(|_| cursor.sees("</"))
}

/// `key: value`, `key=value`, `key => value`.
fn assignment(key: &Key<'_>) -> Option<Span> {
    const SEPARATORS: [&str; 9] = ["=>", ":=", "==", "=", "::", ":", "->", "%3D", "%3d"];
    let mut cursor = key.after;
    let is_padded = cursor.spaces() > 0;
    let separator = *SEPARATORS.iter().find(|separator| cursor.eat_str(separator))?;
    let is_spaced = cursor.spaces() > 0;
    let opens_item = key.before.trim_ascii_end().ends_with(['{', '[', '(', ',', '<']);
    let starts_line = key.before.bytes().all(|byte| b" \t-<>|".contains(&byte))
        || key.before.ends_with("export ")
        || key.before.ends_with("\\n");
    let is_named = |name: &str| text::tail(key.name, name.len()).eq_ignore_ascii_case(name);
    let is_header = is_named("authorization") || is_named("cookie");
    if separator == "::"
        || (separator == "->" && !is_spaced)
        || (separator == ":" && key.before.ends_with('/') && key.quote == 0)
    {
        return None;
    }
    if matches!(cursor.peek(), b'\n' | 0) || value::is_block_sign(cursor) {
        return value::below(cursor, text::indentation(key.before), key.sense);
    }
    let mut place = if code::is_source(cursor.text(), cursor.position()) { Place::Text } else { Place::Bare };
    if separator == ":" && key.quote == 0 {
        if label::is_part_of_name(key, cursor) {
            return None;
        }
        if (!opens_item || key.is_in_header) && label::introduces_sentence(key, cursor) {
            let is_word = text::is_word(cursor.peek());
            return value::secret(cursor, Reach::Word, key.sense, Place::Text).filter(|_| is_word);
        }
    }
    let is_compared = separator == "==" && text::split_line(text::head(cursor.rest(), 256)).0.ends_with(':');
    let is_member = is_padded && text::starts_with_any(key.name, &["self.", "this."]);
    if is_compared || is_member || separator == ":=" && is_padded || code::starts_expression(cursor) {
        place = Place::Text;
    }
    // Ruby's setter in a stack frame: ``in `password=': …``.
    if cursor.peek() == b'\''
        && matches!(cursor.peek_at(1), b':' | b' ' | b'\n' | 0)
        && key.before.ends_with(['`', '#', '\''])
    {
        return None;
    }
    // `password= user=ann` has no password.
    if separator == "=" && is_spaced && !is_padded && value::sees_pair(cursor) {
        return None;
    }
    if key.before.ends_with(['?', '&']) || key.before.ends_with("&amp;") || separator.starts_with('%') {
        place = Place::Query;
    }
    let is_variable = !key.name.bytes().any(|byte| byte.is_ascii_lowercase());
    let reach = match separator {
        "%3D" | "%3d" => Reach::Encoded,
        ":" if is_header && (is_spaced || starts_line) && !opens_item && key.quote == 0 => Reach::Header,
        ":" if starts_line && is_spaced && key.quote == 0 => Reach::Line,
        "=" if starts_line && (is_variable || is_padded) => Reach::Line,
        "=" if is_named("cookie") && !opens_item => Reach::Cookies,
        "=" | ":" | "->" if opens_item && (separator == "=" || is_spaced) && key.before.contains(['{', '(', '[']) => {
            Reach::Item
        }
        "=" if key.before.ends_with(';') => Reach::Item,
        _ => Reach::Word,
    };
    // A form's `pass` is never a compiler's.
    let is_field = place == Place::Query && text::is_one_of(key.name, &["pass", "pw"]);
    value::secret(cursor, reach, if is_field { Sense::Password } else { key.sense }, place)
}

/// `{"cookie", "…"}`, `{password,<<"…">>}`, `('token', '…')`, and Rails' `[["token", "…"]]`.
fn tuple(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    cursor.expect(b',')?;
    cursor.whitespace();
    if key.quote != 0 && is_in_raw_headers(cursor) {
        return key.value(cursor, Reach::Word);
    }
    let before = key.before.trim_end_matches(['<', ':', 'b', '~', 'c']).trim_ascii_end();
    let (outer, opener) = before.split_at_checked(before.len().checked_sub(1)?)?;
    let outer = outer.trim_ascii_end();
    let closer = match opener {
        // `{:invalid_token, reason}` is a result, and `{ token, user }` is JavaScript.
        "{" if !text::starts_with_any(key.name, &["invalid", "bad", "no_", "expired", "wrong"])
            && !key.before.ends_with(' ') =>
        {
            b'}'
        }
        "(" if key.quote == b'\''
            || (key.quote == b'"' && outer.ends_with(|last: char| last.is_alphabetic()) && !before.ends_with(" (")) =>
        {
            b')'
        }
        "[" if key.quote != 0
            && (outer.ends_with(['[', ',']) || outer.is_empty())
            && !key.before.trim_ascii().eq("[") =>
        {
            b']'
        }
        _ => return None,
    };
    let mut end = Cursor::new(text::head(cursor.rest(), 4096));
    let is_bare = matches!(value::read(&mut end, Reach::Word), value::Value::Bare(_));
    end.whitespace();
    ((closer == b'}' && !is_bare) || end.peek() == closer || end.is_done()).then(|| key.value(cursor, Reach::Word))?
}

/// Whether the cursor is in Node's `rawHeaders: ['Host', '…', 'Cookie', '…']`, where names and values alternate.
fn is_in_raw_headers(cursor: Cursor<'_>) -> bool {
    let list = text::tail(cursor.since(0), 2048).rsplit_once("rawHeaders");
    list.is_some_and(|(_, items)| !["\n  ]", "' ]", "\"]"].iter().any(|end| items.contains(end)))
}

/// `<password>…</password>`
fn element(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    let attributes = Cursor::new(text::head(cursor.rest(), 512)).until(b'>');
    if !(attributes.is_empty() || attributes.starts_with(' ')) {
        return assignment(key);
    }
    if attributes.ends_with('/') {
        cursor.skip(attributes.find("value=")? + "value=".len());
        return key.value(cursor, Reach::Word);
    }
    cursor.skip(attributes.len());
    cursor.expect(b'>')?;
    let (text, rest) = (cursor.text(), cursor.rest());
    let is_ours = |&at: &usize| Cursor::new(text::head(&rest[at..], 512)).until(b'>').ends_with(key.name);
    if let Some(end) = memchr::memmem::find_iter(text::head(rest, 16 << 10).as_bytes(), "</").take(64).find(is_ours) {
        return key.delimited(Span::within(text, text::head(rest, end)).trimmed(text));
    }
    // With no closing tag it is cut off, or it is the `<password>` of a usage text.
    let sample = text::split_line(text::head(rest, verdict::SAMPLE)).0;
    sample.starts_with(char::is_alphanumeric).then_some(())?;
    key.delimited(Span::within(text, sample).trimmed(text)).map(|_| cursor.rest_of_line().trimmed(text))
}

/// `--password …`, also in a list of arguments, and SQL's `PASSWORD '…'`.
fn argument(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    if key.name.starts_with('-') && !key.before.ends_with(|last: char| last.is_alphanumeric() || last == '}') {
        let is_listed = cursor.eat(b',');
        let gap = if is_listed { cursor.span_while(|byte| byte.is_ascii_whitespace()).len() } else { cursor.spaces() };
        let is_option = cursor.rest().trim_start_matches(['"', '\'', '\\']).starts_with('-');
        // `unknown flag "--token" in …` has a quoted option and no argument.
        let is_alike = key.quote == 0 || cursor.at_quote() || cursor.peek() == b'\\' || cursor.sees("<<");
        ((is_listed || gap > 0) && !is_option && is_alike).then_some(())?;
        // An option's name is chosen with care, so `--pass` is as sure as `--password`.
        let sense = if key.name.ends_with("-pass") || key.name == "-pw" { Sense::Password } else { key.sense };
        return value::secret(cursor, Reach::Word, sense, Place::Argument);
    }
    // `"password" "text"` is a column and its type, but this key has no quotes.
    (key.quote == 0 && key.sense == Sense::Password && cursor.eat(b' ') && cursor.at_quote()).then_some(())?;
    key.value(cursor, Reach::Word)
}
