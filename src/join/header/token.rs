//! The tokens of a header, and the punctuation between them.

use crate::text::{self, ByteSet, Cursor, Span, closer_of};

/// What a name may hold besides letters and digits.
const NAME: &[u8] = b".-$@#*/\\";

/// Longer than this, brackets hold a dump and not a tag.
const MAX_GROUP: usize = 160;

/// What stands between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    None,
    Space,
    /// Two spaces or more, as after a name in a column.
    Padding,
    Tab,
    /// ` - `, ` --- `, ` > `
    Dash,
    Bar,
    /// `: `, ` : `, ` -- : `
    Colon,
    /// `:`, `/`, `,` or `;` with no space after it.
    Tight(u8),
    Comma,
}

impl Gap {
    pub fn read(cursor: &mut Cursor<'_>) -> Self {
        let tabbed = cursor.peek() == b'\t';
        let spaces = cursor.spaces();
        let gap = match cursor.peek() {
            b':' | b'|' | b'-' | b'>' | b'=' | b',' | b';' | b'/' | b'~' | 0xc2 | 0xe2 => {
                cursor.attempt(|cursor| Self::mark(cursor, spaces > 0))
            }
            _ => None,
        };
        gap.unwrap_or(match spaces {
            0 => Self::None,
            _ if tabbed => Self::Tab,
            1 => Self::Space,
            _ => Self::Padding,
        })
    }

    fn mark(cursor: &mut Cursor<'_>, spaced: bool) -> Option<Self> {
        const DASHES: [&str; 14] = ["---", "-->", "--", "->", "-", "=>", ">>", ">", "~", "–", "—", "»", "›", "▶"];
        let gap = match cursor.one_of(b":|,;/") {
            Some(b'|') => Self::Bar,
            Some(b':') if cursor.eat_str(": ") || cursor.peek() == b' ' || cursor.is_done() => Self::Colon,
            Some(_) if spaced => return None,
            Some(b',' | b';') if cursor.peek() == b' ' => Self::Comma,
            Some(mark) => return Some(Self::Tight(mark)),
            None => {
                DASHES.iter().find(|dash| cursor.eat_str(dash))?;
                (cursor.eat(b' ') || cursor.is_done()).then_some(())?;
                // Ruby's, where the program has no name.
                if cursor.eat_str(": ") || (cursor.rest() == ":" && cursor.eat(b':')) {
                    Self::Colon
                } else {
                    Self::Dash
                }
            }
        };
        cursor.spaces();
        Some(gap)
    }

    /// Whether a layout put it there: a sentence has only spaces and commas between its words.
    pub fn is_mark(self) -> bool {
        !matches!(self, Self::None | Self::Space | Self::Padding | Self::Comma)
    }
}

/// Reads a name such as `com.x.Cart`, `shop::db`, `main.go:98` or `312#312`. Where colons part the
/// fields, as `after` shows, a single one ends the name.
pub fn word(cursor: &mut Cursor<'_>, after: Gap) -> Span {
    let start = cursor.position();
    loop {
        cursor.word_with(NAME);
        // Tomcat's loggers: `o.a.c.c.C.[Tomcat].[localhost].[/]`.
        if cursor.previous() == b'.' && cursor.peek() == b'[' {
            cursor.until(b' ');
        }
        if cursor.peek() != b':' || cursor.position() == start {
            return cursor.span_from(start);
        }
        let goes_on = |cursor: &mut Cursor<'_>| {
            cursor.skip(1);
            if cursor.eat(b':') {
                return text::is_word(cursor.peek()).then_some(());
            }
            // `module:function:12` and `module:<module>:12`, as loguru prints them.
            if !cursor.peek().is_ascii_digit() {
                cursor.span_while(|byte| text::is_word(byte) || NAME.contains(&byte) || byte == b'<' || byte == b'>');
                cursor.expect(b':')?;
            }
            (after != Gap::Tight(b':') && cursor.peek().is_ascii_digit()).then_some(())
        };
        if cursor.attempt(goes_on).is_none() {
            return cursor.span_from(start);
        }
    }
}

/// Reads a short bracketed group, and gives what it holds without the padding.
pub fn group(cursor: &mut Cursor<'_>) -> Option<Span> {
    let opener = cursor.peek();
    let closer = closer_of(opener)?;
    let mut ahead = *cursor;
    ahead.skip(1);
    ahead.spaces();
    let (start, mut depth) = (ahead.position(), 1);
    while depth > 0 {
        ahead.span_until(&[opener, closer, b'"', b'\'']);
        match ahead.next_byte()? {
            b'"' | b'\'' => return None,
            byte => depth += if byte == opener { 1 } else { -1 },
        }
        (ahead.position() - cursor.position() <= MAX_GROUP).then_some(())?;
    }
    *cursor = ahead;
    let inside = Span::new(start, cursor.position() - 1);
    Some(if cursor.text().as_bytes()[inside.end() - 1] > b' ' { inside } else { inside.trimmed(cursor.text()) })
}

/// Whether a word has the form of a module's or a class's full name, and is no file or host.
pub fn is_qualified(word: &str) -> bool {
    const ENDINGS: [&str; 20] = [
        "com", "org", "net", "io", "local", "test", "json", "yaml", "yml", "toml", "xml", "conf", "txt", "csv", "log",
        "html", "js", "py", "rb", "sh",
    ];
    let word = if word.ends_with(']') { word.split_once(".[").map_or(word, |(class, _)| class) } else { word };
    let Some(at) = word.rfind(['.', ':']) else { return false };
    let (path, last) = (&word[..=at], &word[at + 1..]);
    let starts_name = |part: &str| part.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
    starts_name(path)
        && starts_name(last)
        && (path.ends_with("::") || (path.ends_with('.') && (last.len() > 5 || !ENDINGS.contains(&last))))
        && !word.contains(['/', '@', ' '])
}

/// The two halves of `lib/cart.ex:12` or `web:123`.
pub fn source_location(word: &str) -> Option<(&str, &str)> {
    let line = Some(text::ending(word, |byte| byte.is_ascii_digit())).filter(|line| !line.is_empty())?;
    let file = word.get(..word.len() - line.len())?.strip_suffix(':')?;
    file.ends_with(|last: char| last.is_ascii_alphabetic() || "_>)".contains(last)).then_some((file, line))
}

/// Whether a tag is a UUID, or a long run of hex digits.
pub fn is_id(tag: &str) -> bool {
    static ID: ByteSet = ByteSet::of(b"0123456789abcdefABCDEF-");
    tag.len() >= 16 && tag.bytes().all(|byte| ID.has(byte))
}
