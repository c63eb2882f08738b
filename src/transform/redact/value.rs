//! How far a value goes: to its closing quote or bracket, or by its setting if it has neither. One
//! that is never closed goes to the end of the text.

use super::verdict::{self, Place};
use super::words::Sense;
use super::{harmless, look};
use crate::event::Message;
use crate::text::{self, ByteSet, Cursor, Span, closer_of};

/// What may stand before a value's bracket: `%Shop.User`, `#Secret`, `&pkg.Key`, `Some`.
static TYPE_NAME: ByteSet = ByteSet::word_and(b"%#&.:\\*$->!");

/// How far a value without quotes or brackets may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Word,
    /// In a query that is itself a parameter: `%3Ftoken%3D…%26lang%3Dfr`.
    Encoded,
    /// A word, and each pair that a semicolon joins to it: `cookie=a=1; b=2`.
    Cookies,
    /// To the next field of a dump, spaces and all: `User(password=two words, id=7)`.
    Item,
    /// To the end of the line, or the next pair on it.
    Line,
    /// To the end of the line, pairs and all: `Cookie: a=1; b=2`.
    Header,
}

/// The part of the value at the cursor that is to be masked, if it is a secret. Its quotes stay.
/// `place` is where it stands if it has none.
pub fn secret(cursor: Cursor<'_>, reach: Reach, sense: Sense, place: Place) -> Option<Span> {
    let text = cursor.text();
    Message::mask_at(cursor.rest()).is_none().then_some(())?;
    // A harmless value is searched for keys in its turn. Judging it by its start keeps that linear.
    let sample = Cursor::at(text::head(text, cursor.position() + verdict::SAMPLE), cursor.position());
    let is_secret = match read(&mut { sample }, reach) {
        Value::String(inside) => {
            let is_doubtful = place == Place::Near || (place == Place::Said && sense != Sense::Password);
            verdict::is_secret(sense, inside.of(text), if is_doubtful { place } else { Place::Quoted })
        }
        Value::Dump(dump) => {
            matches!(place, Place::Bare | Place::Argument | Place::Query)
                && verdict::is_secret_dump(sense, dump.of(text))
        }
        Value::Bare(all) => {
            let first = bare(&mut { sample }, Reach::Word).of(text);
            // What follows a harmless word is a comment on it: `not set (using the default)`.
            (verdict::is_secret(sense, first, place) || reach == Reach::Header && look::is_random(all.of(text)))
                && (first.len() == all.len() || sense > Sense::Store || verdict::is_secret(sense, all.of(text), place))
        }
    };
    let reach = if sense > Sense::Store && reach != Reach::Encoded { Reach::Word } else { reach };
    is_secret.then(|| read(&mut { cursor }, reach).span())
}

#[derive(Clone, Copy)]
pub enum Value {
    /// What is inside the quotes.
    String(Span),
    /// A list, a map, a struct or a call.
    Dump(Span),
    Bare(Span),
}

impl Value {
    pub fn span(self) -> Span {
        let (Self::String(span) | Self::Dump(span) | Self::Bare(span)) = self;
        span
    }
}

/// Reads past a value.
pub fn read(cursor: &mut Cursor<'_>, reach: Reach) -> Value {
    let start = cursor.position();
    if let Some(inside) = cursor.attempt(string) {
        return Value::String(inside);
    }
    if cursor.attempt(opening_bracket).is_none() {
        return Value::Bare(bare(cursor, reach));
    }
    skip_brackets(cursor);
    // Go's `[]string{…}`.
    if cursor.since(start) == "[]" && cursor.attempt(opening_bracket).is_some() {
        skip_brackets(cursor);
    }
    // A password may start with a bracket, and go on after its partner.
    bare(cursor, Reach::Word);
    Value::Dump(cursor.span_from(start))
}

/// Whether a `key=` starts here.
pub fn sees_pair(cursor: Cursor<'_>) -> bool {
    let mut cursor = Cursor::new(text::head(cursor.rest(), 128));
    let starts_key = cursor.peek().is_ascii_alphabetic() || matches!(cursor.peek(), b'_' | b'@');
    cursor.word_with(b".-@?");
    starts_key && cursor.eat(b'=') && !matches!(cursor.peek(), b'=' | b'>')
}

/// Reads a string, with any prefix that a language gives it, and gives what is inside its quotes.
pub fn string(cursor: &mut Cursor<'_>) -> Option<Span> {
    const PREFIXES: [&str; 11] = ["<<", "~c", "~s", "~S", "b", "u", "r", "f", "E", "N", "^"];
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
    let ahead = text::head(cursor.rest(), 4096);
    let closes_soon = || {
        matches!(cursor.peek_at(1), b'"' | b'\'' | b'\n' | b' ')
            || closer_of(cursor.peek()).is_some_and(|closer| ahead.as_bytes().contains(&closer))
    };
    let is_named = name.starts_with(['%', '#', '&']) || name.is_empty();
    (is_opener && (is_named || (is_type && harmless::is_word(name)) || closes_soon())).then_some(())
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
        && Message::mask_at(cursor.rest()).is_some()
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
        sees_pair(ahead)
            || (!ahead.take_while(|byte| text::is_word(byte) || b"-[]%".contains(&byte)).is_empty()
                && (ahead.sees(": ") || ahead.sees("=") || ahead.sees(" ->")))
    };
    let is_boundary = |byte: u8| byte == 0 || byte.is_ascii_whitespace() || b",;)]}>\"'\\".contains(&byte);
    let is_open_ended = matches!(reach, Reach::Line | Reach::Header);
    match cursor.next_byte().unwrap_or(b'\n') {
        b'\n' | b'\r' => true,
        b' ' | b'\t' => match reach {
            Reach::Word | Reach::Encoded => true,
            Reach::Cookies => !cursor.since(0).ends_with("; "),
            Reach::Item => is_field(cursor),
            Reach::Line => sees_pair(cursor),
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
        b'%' => reach == Reach::Encoded && cursor.sees("26"),
        b'&' => cursor.is_done() || is_field(cursor),
        b';' if reach == Reach::Cookies => !is_field(cursor),
        b',' | b';' => {
            is_boundary(cursor.peek())
                || is_field(cursor)
                || matches!(cursor.peek(), b'{' | b'[' | b'<')
                || cursor.sees("@p")
        }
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
    let sample = Cursor::new(text::head(cursor.rest(), verdict::SAMPLE));
    let mut string_end = sample;
    let is_string = string(&mut string_end).is_some();
    let is_key = is_string && string_end.peek() == b':';
    let is_delimited = is_string || opening_bracket(&mut { sample }).is_some();
    if is_delimited && !is_block && !is_key {
        return secret(cursor, Reach::Word, sense, Place::Bare);
    }
    let is_inside = |line: &&str| {
        text::indentation(line) > margin
            || (text::indentation(line) == margin && line.trim_ascii_start().starts_with("- "))
    };
    let first = text::lines(lines).next().filter(is_inside)?;
    let word = text::head(first, verdict::SAMPLE).trim_ascii().trim_end_matches([',', '}', ']']);
    // A stack trace under `Could not refresh token:` is no value.
    let is_trace = text::starts_with_any(word, &["at ", "** (", "(", "File \"", "Traceback"]);
    let is_secret = match word.split_once(": ") {
        Some(_) if !is_block => sense <= Sense::Store && verdict::is_secret_dump(sense, word),
        _ => verdict::is_secret(sense, word.trim_start_matches("- "), Place::Bare),
    };
    let is_explanation = !is_block && sense != Sense::Custom && !word.contains(": ") && harmless::is_sentence(word);
    (is_secret && !is_trace && !is_explanation && Message::mask_at(word).is_none()).then_some(())?;
    let last = text::lines(lines).take_while(is_inside).last()?;
    Some(Span::within(text, first).through(Span::within(text, last)).trimmed(text))
}
