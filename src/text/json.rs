//! Reads JSON in place: members come back as slices of the line, numbers keep their spelling, and
//! a raw line end or a lone surrogate inside a string is let through, as loggers do print them.

use std::borrow::Cow;

use super::Cursor;

/// Calls `each` with the key (escapes and all) and the text of each member of the object at the
/// cursor. Gives `None` unless all of it is JSON.
pub fn members<'a>(cursor: &mut Cursor<'a>, mut each: impl FnMut(&'a str, &'a str)) -> Option<()> {
    sequence(cursor, b'{', b'}', |cursor| {
        each(key(cursor)?, value(cursor)?);
        Some(())
    })
}

/// As [`members`], for the elements of an array.
pub fn elements<'a>(cursor: &mut Cursor<'a>, mut each: impl FnMut(&'a str)) -> Option<()> {
    sequence(cursor, b'[', b']', |cursor| value(cursor).map(&mut each))
}

fn sequence<'a>(
    cursor: &mut Cursor<'a>,
    opener: u8,
    closer: u8,
    mut item: impl FnMut(&mut Cursor<'a>) -> Option<()>,
) -> Option<()> {
    cursor.expect(opener)?;
    cursor.whitespace();
    if cursor.eat(closer) {
        return Some(());
    }
    loop {
        item(cursor)?;
        cursor.whitespace();
        if !cursor.eat(b',') {
            return cursor.expect(closer);
        }
    }
}

fn key<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.whitespace();
    let key = (cursor.peek() == b'"').then(|| cursor.quoted())??.of(cursor.text());
    cursor.whitespace();
    cursor.expect(b':')?;
    Some(key)
}

/// Reads one value. It keeps its own stack, so no depth of nesting can overflow the thread's.
pub fn value<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.whitespace();
    let start = cursor.position();
    let mut closers = Vec::new();
    loop {
        cursor.whitespace();
        if let Some(opener) = cursor.one_of(b"{[") {
            let closer = if opener == b'{' { b'}' } else { b']' };
            cursor.whitespace();
            if !cursor.eat(closer) {
                closers.push(closer);
                if closer == b'}' {
                    key(cursor)?;
                }
                continue;
            }
        } else {
            scalar(cursor)?;
        }
        loop {
            let Some(&closer) = closers.last() else { return Some(cursor.since(start)) };
            cursor.whitespace();
            if cursor.eat(b',') {
                if closer == b'}' {
                    key(cursor)?;
                }
                break;
            }
            cursor.expect(closer)?;
            closers.pop();
        }
    }
}

fn scalar(cursor: &mut Cursor<'_>) -> Option<()> {
    if cursor.peek() == b'"' {
        return cursor.quoted().map(drop);
    }
    let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    // Python's encoder writes the last three.
    let named = matches!(word, "true" | "false" | "null" | "NaN" | "Infinity" | "-Infinity");
    (named || is_number(word)).then_some(())
}

/// Whether `text` is a number by JSON's grammar.
pub fn is_number(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    cursor.eat(b'-');
    let whole = cursor.digits();
    let mut valid = whole == "0" || !(whole.is_empty() || whole.starts_with('0'));
    if cursor.eat(b'.') {
        valid &= !cursor.digits().is_empty();
    }
    if cursor.one_of(b"eE").is_some() {
        cursor.one_of(b"+-");
        valid &= !cursor.digits().is_empty();
    }
    valid && cursor.is_done()
}

/// What lies between the quotes of `value`, if it is a string.
pub fn inside_quotes(value: &str) -> Option<&str> {
    value.strip_prefix('"')?.strip_suffix('"')
}

/// Resolves the escapes of JSON, and those that Elixir, Go and Rust add. An unknown one stays.
pub fn unescape(text: &str) -> Cow<'_, str> {
    let mut cursor = Cursor::new(text);
    let plain = cursor.until(b'\\');
    if cursor.is_done() {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len());
    out.push_str(plain);
    while cursor.eat(b'\\') {
        out.push(cursor.attempt(escape).unwrap_or('\\'));
        out.push_str(cursor.until(b'\\'));
    }
    Cow::Owned(out)
}

fn escape(cursor: &mut Cursor<'_>) -> Option<char> {
    Some(match cursor.next_byte()? {
        b'n' => '\n',
        b't' => '\t',
        b'r' => '\r',
        b'b' => '\x08',
        b'f' => '\x0c',
        b'a' => '\x07',
        b'v' => '\x0b',
        b'e' => '\x1b',
        b'0' => '\0',
        b'x' => char::from_u32(hex(cursor, 2)?)?,
        b'u' => return unicode(cursor),
        byte @ (b'"' | b'\'' | b'\\' | b'/' | b'#') => char::from(byte),
        _ => return None,
    })
}

fn unicode(cursor: &mut Cursor<'_>) -> Option<char> {
    if cursor.eat(b'{') {
        let code = u32::from_str_radix(cursor.take_while(|byte| byte.is_ascii_hexdigit()), 16).ok()?;
        cursor.expect(b'}')?;
        return char::from_u32(code);
    }
    let first = hex(cursor, 4)?;
    let pair = |cursor: &mut Cursor<'_>| {
        cursor.expect_str("\\u")?;
        char::decode_utf16([first as u16, hex(cursor, 4)? as u16]).next()?.ok()
    };
    char::from_u32(first).or_else(|| cursor.attempt(pair)).or(Some(char::REPLACEMENT_CHARACTER))
}

fn hex(cursor: &mut Cursor<'_>, digits: usize) -> Option<u32> {
    (0..digits).try_fold(0, |code, _| Some(code * 16 + char::from(cursor.next_byte()?).to_digit(16)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_json_is_a_value() {
        let is_value = |text| value(&mut Cursor::new(text)) == Some(text);
        assert!(is_value(r#"{"a": [1, {"b": null}, []], "c": {}}"#));
        for text in [r#"{"a": 1,}"#, "[1 2]", "{a: 1}", "[01]", r#"{"a": "b"#, "[[1]"] {
            assert!(!is_value(text), "{text}");
        }
    }

    #[test]
    fn escapes_resolve_and_unknown_ones_stay() {
        assert_eq!(unescape(r"a\n\ud83c\udf81\ud83c C:\dir"), "a\n🎁\u{fffd} C:\\dir");
    }
}
