//! Short ways through the two kinds of line that most logs are made of:
//!
//! ```text
//! 09:14:07.120 request_id=F1x [info] …       a time, perhaps pairs, and a common level
//! 2026-03-02T09:14:07.120Z  INFO …
//!
//! Last message: :checkout                    words that no header starts with
//! ```
//!
//! Both give what [`lead`](super::lead) and the dialects would, but that those could take the text of
//! an XML element for a level.

use std::sync::LazyLock;

use super::shape::{LevelLook, TimeLook};
use super::{Body, Header, Part, Shape, Standing, pairs, tail};
use crate::severity::Severity;
use crate::text::{ByteSet, Cursor, Prefixes};
use crate::time::Stamp;

pub fn header(line: &str, parts: &mut Vec<Part>) -> Option<(Header, tail::Start)> {
    let mut cursor = Cursor::new(line);
    let stamp = Stamp::read_iso(&mut cursor)?;
    cursor.expect(b' ')?;
    while cursor.peek().is_ascii_lowercase() {
        let key = cursor.word_with(b"");
        let is_plain = cursor.eat(b'=') && !matches!(cursor.peek(), b'=' | b'>') && parts.len() < 32;
        (is_plain && !pairs::names_level(key.bytes(line))).then_some(())?;
        parts.push(pairs::value(&mut cursor, key));
        cursor.expect(b' ')?;
    }
    cursor.eat(b' ');
    let is_bracketed = cursor.eat(b'[');
    let is_small = cursor.peek().is_ascii_lowercase();
    let severity = Severity::read_common(&mut cursor)?;
    (if is_bracketed { cursor.eat(b']') } else { !is_small && cursor.peek() == b' ' }).then_some(())?;

    let look = if is_bracketed { LevelLook::Bracketed } else { LevelLook::Bare };
    let header = Header {
        stamp: Some(stamp),
        severity: Some(severity),
        end: cursor.position(),
        body: if is_small { Body::Beam } else { Body::Text },
        shape: Shape { dialect: 0, time: Some(TimeLook::of(&stamp, false, true)), level: Some(look) },
        standing: Standing::Strong,
        own_line: false,
    };
    Some((header, tail::Start { at: cursor.position(), closer: None, beam: is_small }))
}

/// Whether the line plainly has no header. False is no proof that it has one.
pub fn is_prose(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    if cursor.eat(b'<') {
        return is_markup(cursor);
    }
    if !is_plain_word(&mut cursor) {
        // A dump's bracket, or a row of SQL.
        return line.len() == 1 || matches!(line.as_bytes(), [b'(', b'$' | b'\'', ..]);
    }
    match *cursor.rest_bytes() {
        [] | [b' ', b'[', b']'] | [b' ', b'$', b'0'..=b'9'] => true,
        // An exception's or an HTTP header's name. Monolog's `app.INFO: ` ends in a capital.
        [b'.' | b'-', ..] => {
            cursor.word_with(b".-$");
            cursor.previous().is_ascii_lowercase() && is_label(&cursor)
        }
        // An access log's line may start with `localhost`.
        [b' ', b'#' | b'A'..=b'z', ..] if !line.starts_with("localhost ") => is_second_word(cursor),
        _ => is_label(&cursor),
    }
}

/// Whether a name comes next, and after it none of the punctuation that parts a header's fields.
fn is_second_word(mut cursor: Cursor<'_>) -> bool {
    static SENTENCE: ByteSet = ByteSet::ascii_word_and(b"([\"'$#%");
    cursor.skip(1);
    cursor.eat(b'#');
    is_name(&mut cursor)
        && match *cursor.rest_bytes() {
            [] | [b':'] | [b'<' | b'(' | b',', ..] | [b' ', b'=', b' ', ..] | [b'.', b'"', ..] => true,
            [b' ', next, ..] => SENTENCE.has(next),
            _ => is_label(&cursor),
        }
}

/// Reads a plain word, or a column's or a module's full name: `o.status`, `Shop.Cart`.
fn is_name(cursor: &mut Cursor<'_>) -> bool {
    let is_alias = matches!(cursor.rest_bytes(), [b'a'..=b'z', b'.', ..]);
    let is_plain = is_plain_word(cursor);
    if !matches!(cursor.rest_bytes(), [b'.', b'A'..=b'z', ..]) {
        return is_plain;
    }
    cursor.word_with(b".");
    (is_plain || is_alias) && cursor.previous().is_ascii_lowercase()
}

/// A tag or an element of XML, from past its first bracket.
fn is_markup(mut cursor: Cursor<'_>) -> bool {
    let line = cursor.text();
    let is_tag = cursor.one_of(b"/?!").is_some() || is_plain_word(&mut cursor);
    cursor.until(b'>');
    cursor.skip(1);
    cursor.take_while(|byte| !b"< \t".contains(&byte));
    is_tag && line.ends_with('>') && (cursor.is_done() || cursor.sees("</"))
}

fn is_label(cursor: &Cursor<'_>) -> bool {
    cursor.sees(": ") && cursor.peek_at(2) != b'-'
}

fn is_plain_word(cursor: &mut Cursor<'_>) -> bool {
    // Three letters tell nearly every word from a level and a date, and need not wait for its end to be found.
    static STARTS: LazyLock<Prefixes> = LazyLock::new(|| {
        let mut starts: Vec<_> = Severity::spellings().chain(Stamp::names()).map(|word| &word[..3]).collect();
        starts.sort_unstable();
        starts.dedup();
        Prefixes::folding(starts, |byte| byte.to_ascii_lowercase())
    });
    let start = *cursor;
    let word = cursor.word_with(b"");
    let is_special = || Stamp::may_be_named(&start) || Severity::from_word(word.of(start.text())).is_some();
    word.len() > 1 && start.peek() >= b'A' && !(STARTS.may_start(start.rest_bytes()) && is_special())
}

#[cfg(test)]
mod tests {
    use super::super::{Shapes, dialect, lead};
    use super::*;

    #[rustfmt::skip]
    const TOKENS: [&str; 73] = [
        "09:14:07.120", "2026-03-02T09:14:07.120Z", "2026-03-02 09:14:07,120", "Mar  2 09:14:07", "[info]", "[ERROR]",
        "[warning]", "[info ]", "INFO", "WARN", "WARNING", "info", "INFOS", "E", "a=1", "level=info", "b=\"c d\"", "c==",
        "info=", "Last", "message", "State:", "Error", "fail:", "app.INFO:", "[main]", "-", "|", ":", "", "7", "x",
        "localhost", "[02/Mar/2026:09:14:07 +0000]", "\"GET", "Mon", "#PID<0.1.0>", "p0.\"id\"", "(from", "id,", "f(x)",
        "#12", "▶", "E0302", "warn:", "INFO,", "[7]", "=", "Content-Type:", "[]", "$1", "{", "(1,", "a.b.IOException:", "绿茶", "</a>", "_x", "\"x\"",
        "[notice]", "TRACE", "TRACE1", "[critical]", "CRITICAL", "FATAL", "[alert]", "[emergency]", "alert", "('a',", "o.id", "Shop.Cart", "e.info",
        "i.id,", "value:",
    ];

    #[test]
    fn the_short_ways_agree_with_the_long_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut headers, mut prose) = (0, 0);
        for _ in 0..300_000 {
            let length = random.usize(1..6);
            let first = random.bool().then(|| TOKENS[random.usize(..3)]);
            let tokens = std::iter::repeat_with(|| TOKENS[random.usize(..TOKENS.len())]).take(length);
            let line = first.into_iter().chain(tokens).collect::<Vec<_>>().join(" ");

            let (mut ours, mut theirs) = (Vec::new(), Vec::new());
            let long = dialect::read(&line, &mut theirs)
                .or_else(|| Some(lead::read(&line, &mut theirs, &Shapes::default())?.0));
            if let Some((short, _)) = header(&line, &mut ours) {
                assert_eq!(format!("{:?} {ours:?}", Some(short)), format!("{long:?} {theirs:?}"), "{line}");
                headers += 1;
            } else if is_prose(&line) {
                assert!(long.is_none(), "{line}");
                prose += 1;
            }
        }
        assert!(headers > 1000 && prose > 1000);
    }
}
