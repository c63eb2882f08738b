//! How far a value goes: to its closing quote or bracket, or by its setting if it has neither. One
//! that is never closed goes to the end of the text.

use super::harmless;
use super::words::Sense;
use crate::event::MASK;
use crate::join::header::key_ahead;
use crate::text::{self, ByteSet, Cursor, Span, closer_of};

/// What may stand before a value's bracket: `%Shop.User`, `#Secret`, `&pkg.Key`, `Some`.
static TYPE_NAME: ByteSet = ByteSet::word_and(b"%#&.:\\*$");

/// How far a value without quotes or brackets may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Word,
    /// A word, and each pair that a semicolon joins to it: `cookie=a=1; b=2`.
    Cookies,
    /// To the next field of a dump, spaces and all: `User(password=two words, id=7)`.
    Item,
    /// To the end of the line, or the next pair on it.
    Line,
    /// To the end of the line, pairs and all: `Cookie: a=1; b=2`.
    Header,
}

/// The part of the value at the cursor that is to be masked. Its quotes stay.
pub fn read(mut cursor: Cursor<'_>, reach: Reach, sense: Sense) -> Option<Span> {
    read_past(&mut cursor, reach, sense)
}

/// As [`read`], and leaves the cursor after the value.
pub fn read_past(cursor: &mut Cursor<'_>, reach: Reach, sense: Sense) -> Option<Span> {
    let text = cursor.text();
    if cursor.sees(MASK) {
        return None;
    }
    if let Some(inside) = cursor.attempt(string) {
        return (!harmless::is_placeholder(inside.of(text)) && sense.admits(inside.of(text), true)).then_some(inside);
    }
    let start = cursor.position();
    if let Some(opener) = cursor.attempt(|cursor| opening_bracket(cursor).map(|()| *cursor)) {
        // The keys inside it are judged on their own, so its end need not be found.
        let is_login = text::starts_with_any(cursor.rest(), &["{:bearer, ", "{:basic, ", "('", "(\""]);
        if (sense.is_weak() && !is_login)
            || harmless::is_absence(text::head(cursor.span_from(start).onward(text), 256))
            || (cursor.position() > start && harmless::is_bound_call(cursor.rest()))
        {
            return None;
        }
        skip_brackets(cursor);
        // A password may start with a bracket, and go on after its partner.
        bare(cursor, Reach::Word);
        return (!harmless::is_placeholder(cursor.since(opener.position()))).then(|| cursor.span_from(start));
    }
    let first_word = bare(&mut { *cursor }, Reach::Word).of(text);
    if harmless::is_placeholder(first_word)
        || harmless::is_stand_in(first_word)
        || is_column(first_word)
        || (sense == Sense::Plural && text::is_number(first_word))
    {
        return None;
    }
    let value = bare(cursor, reach);
    (!harmless::is_placeholder(value.of(text)) && sense.admits(value.of(text), false)).then_some(value)
}

/// `u0."password"`, `EXCLUDED.password`
fn is_column(word: &str) -> bool {
    word.split_once('.').is_some_and(|(table, column)| {
        table.eq_ignore_ascii_case("excluded") || (table.len() <= 3 && column.starts_with(['"', '`']))
    })
}

/// Reads a string, with any prefix that a language gives it, and gives what is inside its quotes.
pub fn string(cursor: &mut Cursor<'_>) -> Option<Span> {
    const PREFIXES: [&str; 10] = ["<<", "~c", "~s", "~S", "b", "u", "r", "E", "N", "^"];
    let is_binary = cursor.sees("<<");
    PREFIXES.iter().any(|prefix| cursor.eat_str(prefix));
    // PHP's `string(8) "…"`.
    cursor.attempt(|cursor| {
        cursor.expect_str("string(")?;
        cursor.digits();
        cursor.expect_str(") ")
    });
    let escapes = cursor.span_while(|byte| byte == b'\\').len();
    let quote = cursor.one_of(b"\"'`")?;
    let triple = [quote; 3];
    if cursor.rest_bytes().starts_with(&triple[1..]) && text::is_word(cursor.peek_at(2)) {
        cursor.skip(2);
        let start = cursor.position();
        cursor.skip(memchr::memmem::find(cursor.rest_bytes(), &triple).unwrap_or(cursor.rest_bytes().len()));
        let inside = cursor.span_from(start);
        cursor.skip(triple.len());
        return Some(inside);
    }
    // The quote that closes the string around the key: `"password=" <> rest`.
    let is_closing =
        matches!(cursor.peek(), b'\n' | 0) || text::starts_with_any(cursor.rest(), &[", ", "}", "]", " <> ", " + "]);
    if is_closing
        && !text::head(cursor.rest(), 256).split('\n').next().is_some_and(|line| line.contains(char::from(quote)))
        && quote != b'`'
    {
        return Some(cursor.span_from(cursor.position()));
    }
    let inside = rest_of_string(cursor, quote, escapes);
    if is_binary {
        let _ = (cursor.eat_str("/utf8"), cursor.eat_str(">>"));
    }
    Some(inside)
}

/// Reads past the quote that closes a string. Each time that a text is put in a string again, its
/// quotes gain backslashes; `escapes` is how many the opening one had.
fn rest_of_string(cursor: &mut Cursor<'_>, quote: u8, escapes: usize) -> Span {
    let start = cursor.position();
    loop {
        let backslashes = text::ending(cursor.until(quote), |byte| byte == b'\\').len();
        let end = cursor.position();
        if !cursor.eat(quote) {
            return Span::new(
                start,
                end - if cursor.since(start).ends_with(" (truncated)") { " (truncated)".len() } else { 0 },
            );
        }
        // SQL doubles a quote to escape it.
        let is_doubled = quote == b'\'' && escapes == 0 && backslashes == 0 && cursor.eat(quote);
        // Fewer backslashes than the opening quote had close the string around this one.
        if !is_doubled && (backslashes % (2 * escapes + 2) == escapes || backslashes < escapes) {
            return Span::new(start, end - backslashes.min(escapes));
        }
    }
}

/// Moves to the bracket that opens a nested value, past the name of its type if it has one.
fn opening_bracket(cursor: &mut Cursor<'_>) -> Option<()> {
    let name = Cursor::new(text::head(cursor.rest(), 128)).take_while(|byte| TYPE_NAME.has(byte));
    cursor.skip(name.len());
    let is_type = name.trim_start_matches(['%', '#', '&']).starts_with(|first: char| first.is_ascii_uppercase())
        || matches!(name, "map" | "array");
    // Rust's and Node's `Name { … }`, and PHP's `Array` with its bracket on the next line.
    cursor.attempt(|cursor| {
        cursor.whitespace();
        (is_type && (cursor.peek() == b'{' || (cursor.peek() == b'(' && name.eq_ignore_ascii_case("array"))))
            .then_some(())
    });
    let is_angled =
        cursor.sees("<<") || name.starts_with('#') || (name.is_empty() && text::head(cursor.rest(), 256).contains('>'));
    let is_opener = matches!(cursor.peek(), b'(' | b'[' | b'{') || (cursor.peek() == b'<' && is_angled);
    // `p4ss(word` is a password with a bracket in it.
    let closes_soon =
        || closer_of(cursor.peek()).is_some_and(|closer| text::head(cursor.rest(), 4096).as_bytes().contains(&closer));
    let is_named = name.starts_with(['%', '#', '&']) || name.is_empty();
    (is_opener && (is_named || closes_soon())).then_some(())
}

/// Reads from an opening bracket past its partner.
pub fn skip_brackets(cursor: &mut Cursor<'_>) {
    let opener = cursor.peek();
    let closer = closer_of(opener).unwrap_or(opener);
    let mut depth = 0_usize;
    loop {
        let follows_word = text::is_word(cursor.previous()) && !matches!(cursor.previous(), b'b' | b'c');
        let escapes = cursor.span_while(|byte| byte == b'\\').len();
        let is_arrow = matches!(cursor.previous(), b'=' | b'-');
        match cursor.next_byte() {
            None => return,
            Some(b'\'') if follows_word => {}
            Some(quote @ (b'"' | b'\'')) => drop(rest_of_string(cursor, quote, escapes)),
            Some(byte) if byte == opener => depth += 1,
            Some(b'>') if is_arrow => {}
            Some(byte) if byte == closer && depth <= 1 => return,
            Some(byte) if byte == closer => depth -= 1,
            Some(_) => {}
        }
    }
}

/// Reads a value that has no quotes. Punctuation ends it only where what follows shows that it
/// is the syntax's and not the password's.
fn bare(cursor: &mut Cursor<'_>, reach: Reach) -> Span {
    let start = cursor.position();
    // The scheme of `Bearer abc` is not all of the value.
    if ["Bearer ", "Basic ", "bearer ", "basic ", "Token ", "Digest "].iter().any(|scheme| cursor.eat_str(scheme))
        && cursor.sees(MASK)
    {
        return Span::new(start, start);
    }
    while !cursor.is_done() && !ends_value(*cursor, reach) {
        cursor.skip(1);
    }
    cursor.span_from(start).trimmed(cursor.text())
}

fn ends_value(mut cursor: Cursor<'_>, reach: Reach) -> bool {
    let is_field = |cursor: Cursor<'_>| {
        let mut ahead = Cursor::new(text::head(cursor.rest(), 64));
        ahead.spaces();
        key_ahead(&mut { ahead }).is_some()
            || (!ahead.take_while(|byte| text::is_word(byte) || b"-[]%".contains(&byte)).is_empty()
                && (ahead.sees(": ") || ahead.sees("=") || ahead.sees(" ->")))
    };
    let is_boundary = |byte: u8| byte == 0 || byte.is_ascii_whitespace() || b",;)]}>\"'\\".contains(&byte);
    let is_open_ended = matches!(reach, Reach::Line | Reach::Header);
    match cursor.next_byte().unwrap_or(b'\n') {
        b'\n' | b'\r' => true,
        b' ' | b'\t' => match reach {
            Reach::Word => true,
            Reach::Cookies => !cursor.since(0).ends_with("; "),
            Reach::Item => is_field(cursor),
            Reach::Line => key_ahead(&mut cursor).is_some(),
            Reach::Header => false,
        },
        b'\\' => {
            matches!(cursor.peek(), b'"' | b'\\')
                || (matches!(cursor.peek(), b'n' | b'r') && reach != Reach::Word)
                || cursor.sees("u0026")
        }
        b'"' | b'\'' if reach == Reach::Header => {
            is_boundary(cursor.peek()) && !cursor.sees(", ") && cursor.peek() != b';'
        }
        b',' if reach == Reach::Line => {
            cursor.is_done() || cursor.peek() == b'\n' || (cursor.peek() == b' ' && is_field(cursor))
        }
        _ if is_open_ended => false,
        b'&' => cursor.is_done() || is_field(cursor),
        b';' if reach == Reach::Cookies => !is_field(cursor),
        b',' | b';' => is_boundary(cursor.peek()) || is_field(cursor) || matches!(cursor.peek(), b'{' | b'[' | b'<'),
        b')' | b']' | b'}' | b'>' | b'"' | b'\'' => is_boundary(cursor.peek()) || matches!(cursor.peek(), b'.' | b':'),
        b'<' => cursor.peek() == b'/',
        _ => false,
    }
}

/// Whether YAML's `|` or `>` ends the line.
pub fn is_block_sign(mut cursor: Cursor<'_>) -> bool {
    let has_sign = cursor.one_of(b"|>").is_some();
    cursor.one_of(b"+-");
    has_sign && cursor.peek() == b'\n'
}

/// A value that starts on the line after its key, whose own line is indented by `margin`.
pub fn below(mut cursor: Cursor<'_>, margin: usize, sense: Sense) -> Option<Span> {
    let is_block = !cursor.until(b'\n').is_empty();
    cursor.expect(b'\n')?;
    let (text, lines) = (cursor.text(), cursor.rest());
    cursor.whitespace();
    let mut string_end = cursor;
    let is_key = string(&mut string_end).is_some() && string_end.peek() == b':';
    let is_delimited = string(&mut { cursor }).is_some() || opening_bracket(&mut { cursor }).is_some();
    if is_delimited && !is_block && !is_key {
        return read(cursor, Reach::Word, sense);
    }
    let is_inside = |line: &&str| {
        text::indentation(line) > margin
            || (text::indentation(line) == margin && line.trim_ascii_start().starts_with("- "))
    };
    let first = text::lines(lines).next().filter(is_inside).filter(|_| !sense.is_weak())?;
    let word = first.trim_ascii().trim_end_matches([',', '}', ']']);
    // A stack trace under `Could not refresh token:` is no value.
    let is_trace = text::starts_with_any(word, &["at ", "** (", "(", "File \"", "Traceback"]);
    (!is_trace && !harmless::is_placeholder(word) && !word.starts_with(MASK)).then_some(())?;
    let last = text::lines(lines).take_while(is_inside).last()?;
    Some(Span::within(text, first).through(Span::within(text, last)).trimmed(text))
}
