//! From a secret key to its value, in any syntax that logs hold:
//!
//! ```text
//! password: "…"   "password" => "…"   password=…   \"password\":\"…\"   user[password]=…
//! {"cookie", "…"}   <password>…</password>   name="password" value="…"   --password …
//! ```

use super::value::{self, Reach};
use super::words::Sense;
use super::{harmless, shape};
use crate::text::{self, Cursor, Span};

/// What stands around a key.
struct Key<'a> {
    name: &'a str,
    /// The text of its line before it, without its own opening quote. At most a few hundred bytes.
    before: &'a str,
    /// Past its closing quote.
    after: Cursor<'a>,
    /// The last byte of its closing quote, or 0.
    quote: u8,
    sense: Sense,
}

/// The secret that `key` names. The message begins at `start`, which counts as a line's start.
pub fn value_of(text: &str, key: Span, sense: Sense, start: usize) -> Option<Span> {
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
    let before = Span::new(if key.start() >= start { start } else { 0 }, key.start()).of(text);
    let before = text::last_line(text::tail(before, 256));
    let before = if quote == 0 { before } else { before.trim_end_matches(['"', '\'', '\\', '`']) };
    let key = Key { name: key.of(text), before, after, quote, sense };
    // A tag's name may have a namespace: `<wsse:Password>`.
    let namespace = if before.ends_with(':') {
        text::ending(before, |byte| byte == b':' || byte.is_ascii_alphanumeric())
    } else {
        ""
    };
    if quote == 0 && text::head(before, before.len() - namespace.len()).ends_with('<') {
        return element(&key);
    }
    if let Some(value) = encoded(&key).or_else(|| constraint(&key)) {
        return Some(value)
            .filter(|value| !harmless::is_placeholder(value.of(text)) && sense.admits(value.of(text), true));
    }
    named_value(&key)
        .or_else(|| assignment(&key))
        .or_else(|| tuple(&key))
        .or_else(|| argument(&key))
        .or_else(|| path_segment(&key))
}

fn closing_quote(cursor: &mut Cursor<'_>) -> Option<u8> {
    cursor.span_while(|byte| byte == b'\\');
    cursor.one_of(b"\"'`")
}

/// JSON inside a URL or HTML: `%22token%22%3A%22…%22`, `&quot;token&quot;:&quot;…&quot;`.
fn encoded(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    let quote = ["%22", "&quot;", "&#34;"].into_iter().find(|quote| cursor.eat_str(quote))?;
    [":", "%3A", "%3a"].iter().find(|colon| cursor.eat_str(colon))?;
    [" ", "+", "%20"].iter().any(|space| cursor.eat_str(space));
    cursor.expect_str(quote)?;
    let value = cursor.rest().split_once(quote).map_or_else(|| cursor.until(b'\n'), |(value, _)| value);
    Some(Span::within(cursor.text(), value))
}

/// PostgreSQL's `Key (token)=(…) already exists`.
fn constraint(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    cursor.expect_str(")=").filter(|()| cursor.peek() == b'(')?;
    let start = cursor.position() + 1;
    let is_closed = cursor.bracketed();
    Some(Span::new(start, cursor.position() - usize::from(is_closed)))
}

/// `/users/reset_password/…`
fn path_segment(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    cursor.expect(b'/').filter(|()| key.before.ends_with('/'))?;
    let segment = cursor.word_with(b"-");
    (shape::is_token(segment.of(cursor.text())) && cursor.peek() != b'.').then_some(segment)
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
    if separator == ":" && key.quote == 0 && !opens_item {
        let is_sentence =
            !starts_line && key.name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b' ' || byte == b'.');
        let first_word = { cursor }.take_while(|byte| byte.is_ascii_alphanumeric());
        // A file or a logger: `token.ex:12`, `botocore.credentials:Found them`.
        let is_place = !is_spaced && key.name.contains('.');
        let is_resource = !is_spaced
            && text::ending(key.before, |byte| text::is_word(byte) || b":-".contains(&byte)).starts_with("arn:");
        if (is_place && text::is_number(first_word))
            || is_resource
            || ((is_sentence || is_place || harmless::is_remark(first_word) || harmless::is_failure(key.name))
                && harmless::is_explanation(cursor.rest()))
        {
            return None;
        }
    }
    let is_compared_name = separator == "==" && !cursor.at_quote() && { cursor }.until(b'\n').ends_with(':');
    if is_padded
        && is_spaced
        && separator.starts_with('=')
        && (is_compared_name || harmless::is_expression(cursor.rest(), key.name))
    {
        return None;
    }
    // `password= user=ann` has no password.
    if separator == "=" && is_spaced && !is_padded && crate::join::header::key_ahead(&mut { cursor }).is_some() {
        return None;
    }
    let is_variable = !key.name.bytes().any(|byte| byte.is_ascii_lowercase());
    let reach = match separator {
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
    value::read(cursor, reach, key.sense)
}

/// `{"cookie", "…"}`, `{password,<<"…">>}`, `('token', '…')`, and Rails' `[["token", "…"]]`.
fn tuple(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    cursor.expect(b',')?;
    cursor.whitespace();
    if key.quote == b'\'' && is_in_raw_headers(cursor) {
        return value::read(cursor, Reach::Word, key.sense);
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
    let mut end = cursor;
    let value = value::read_past(&mut end, Reach::Word, key.sense)?;
    end.whitespace();
    (closer == b'}' || end.peek() == closer || end.is_done()).then_some(value)
}

/// Whether the cursor is in Node's `rawHeaders: ['Host', '…', 'Cookie', '…']`, where names and values alternate.
fn is_in_raw_headers(cursor: Cursor<'_>) -> bool {
    let list = text::tail(cursor.since(0), 2048).rsplit_once("rawHeaders: [");
    list.is_some_and(|(_, items)| !items.contains("\n  ]") && !items.contains("' ]"))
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
        return value::read(cursor, Reach::Word, key.sense);
    }
    cursor.skip(attributes.len());
    cursor.expect(b'>')?;
    let (text, rest) = (cursor.text(), cursor.rest());
    let is_ours = |&(at, _): &(usize, &str)| Cursor::at(rest, at).until(b'>').ends_with(key.name);
    // With no closing tag it is cut off, or it is the `<password>` of a usage text.
    let inside = match text::head(rest, 16 << 10).match_indices("</").take(64).find(is_ours) {
        Some((end, _)) => text::head(rest, end),
        None => {
            Some(text::split_line(rest).0).filter(|line| line.starts_with(|first: char| first.is_alphanumeric()))?
        }
    };
    let inside = Span::new(cursor.position(), cursor.position() + inside.len()).trimmed(text);
    (!harmless::is_placeholder(inside.of(text)) && key.sense.admits(inside.of(text), true)).then_some(inside)
}

/// `name="password" value="…"`, and the same in JSON and YAML.
fn named_value(key: &Key<'_>) -> Option<Span> {
    let label = key.before.trim_end_matches([' ', '"', '\'', '\\', ':', '=', '>']);
    (label.len() < key.before.len() && text::is_one_of(text::ending(label, text::is_word), &["name", "key"]))
        .then_some(())?;
    let mut cursor = key.after;
    if key.before.contains("form-data;") {
        // A part of a form: its value follows an empty line, which may be escaped.
        let escaped = ["\\r\\n\\r\\n", "\n\n"].into_iter().find(|gap| cursor.eat_str(gap))?.starts_with('\\');
        let line = cursor.rest_of_line().of(cursor.text());
        let value = if escaped { line.split("\\r\\n").next()? } else { line };
        return (!harmless::is_placeholder(value)).then(|| Span::within(cursor.text(), value));
    }
    if key.quote != 0 && cursor.eat(b'>') {
        // `<entry key="password">…</entry>`
        let inside = cursor.span_while(|byte| byte != b'<' && byte != b'\n').trimmed(cursor.text());
        return Some(inside).filter(|inside| cursor.sees("</") && !harmless::is_placeholder(inside.of(cursor.text())));
    }
    let is_tag = cursor.sees("</");
    let gap = text::head(cursor.rest(), 64).to_ascii_lowercase().find("value")?;
    let between = text::head(cursor.rest(), gap);
    (is_tag || between.bytes().all(|byte| b" \t\n,\"'\\:".contains(&byte)) || between.contains("type="))
        .then_some(())?;
    cursor.skip(gap + "value".len());
    if is_tag {
        return element(&Key {
            name: Span::new(cursor.position() - "value".len(), cursor.position()).of(cursor.text()),
            after: cursor,
            ..*key
        });
    }
    cursor.attempt(closing_quote);
    cursor.spaces();
    (cursor.eat_str("=>") || cursor.one_of(b":=").is_some()).then_some(())?;
    cursor.spaces();
    value::read(cursor, if between.contains('\n') && key.quote == 0 { Reach::Line } else { Reach::Word }, key.sense)
}

/// `--password …`, SQL's `PASSWORD '…'`, and `Secret("…")`.
fn argument(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    if key.name.starts_with("--") || key.name == "-setcookie" {
        cursor.eat(b',');
        (cursor.spaces() > 0 && cursor.peek() != b'-').then_some(())?;
        return value::read(cursor, Reach::Word, key.sense);
    }
    let is_password = text::tail(key.name, 8).eq_ignore_ascii_case("password");
    // `getSecret("db")` takes a name, and `Token("(")` is a lexer's.
    let takes_secret = is_password
        || key.name.starts_with("set")
        || key.name.starts_with("with")
        || key.name == "Secret"
        || key.name == "ApiKey";
    let is_call = takes_secret && !key.name.starts_with("get") && cursor.eat(b'(');
    (key.quote == 0 && (is_call || (is_password && cursor.eat(b' '))) && cursor.at_quote()).then_some(())?;
    // `"password" "text"` is a column and its type, but this key has no quotes.
    value::read(cursor, Reach::Word, key.sense)
}
