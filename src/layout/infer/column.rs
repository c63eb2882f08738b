//! The pieces that a header is made of: a token, and the gap after it.

use std::sync::LazyLock;

use crate::layout::pattern::{Pattern, escape};
use crate::layout::{form, pairs};
use crate::text::{self, Cursor, closer_of};

/// Longer than this, brackets hold a dump and not a tag.
const MAX_GROUP: usize = 160;

/// Tokens whose form says what they are, and how likely each is to be header. The first that fits counts.
const SELF_EVIDENT: [(&str, Odds); 19] = [
    ("[<trace_id:trace>-<span_id:trace>]", Odds::Sure),
    ("[<tags:name>,{<trace_id:trace>},{<span_id:trace>}{,<tags:word>}]", Odds::Sure),
    ("[<request_id:id>]", Odds::Sure),
    ("<pid:erlang>@<logger:identifier>:<function>:<line>", Odds::Sure),
    ("<pid:erlang>", Odds::Sure),
    ("[<file:file>:<line>]", Odds::Sure),
    ("[<file:file>:<line>:<function>]", Odds::Sure),
    ("(<file:file>:<line>)", Odds::Likely),
    (r"\{<file:file>:<line>\}", Odds::Sure),
    ("<file:file>:<line>", Odds::Likely),
    ("<logger:class>(<file:file>:<line>)", Odds::Likely),
    ("<file:file>[line:<line>]", Odds::Sure),
    ("<logger:name>:<function:identifier>:<line>", Odds::Likely),
    ("[<logger:class>:<line>]", Odds::Likely),
    ("<logger:name>:<line>", Odds::Possible),
    ("<logger:name>[<pid>]", Odds::Possible),
    ("<pid>#<thread:number>", Odds::Sure),
    ("[<pairs> ]", Odds::Sure),
    ("[<pairs>]", Odds::Likely),
];

/// A logger's context, which log4j prints in braces even when it is empty.
pub const CONTEXT: &str = r"\{{<pairs>}\}";

/// Marks that have a space on both sides. A longer one comes before its start.
const DASHES: [&str; 14] = ["---", "-->", "--", "->", "-", "=>", ">>", ">", "~", "–", "—", "»", "›", "▶"];
const MARKS: [&str; 6] = ["::", ":", "|", ",", ";", "/"];

/// How likely it is that a column is header, going by one line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Odds {
    /// Header only where the stream has made a habit of it.
    Unlikely,
    /// Header if every line has it.
    Possible,
    /// Header if most lines have it.
    Likely,
    /// Header wherever it stands.
    Sure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// The spaces that start every header.
    Margin(usize),
    Time,
    /// With its pattern.
    Level(&'static str),
    /// A token whose fields have their keys, as a pattern.
    Keyed(&'static str),
    Number,
    Name,
    /// Any text between two marks.
    Words,
    /// Any text in brackets of its own.
    Group,
    /// Nothing but the gap's mark.
    Mark,
}

/// What stands between two tokens.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Gap {
    /// Empty if there is none, and a tab if tabs part the columns.
    pub mark: &'static str,
    /// It ends in a space.
    pub is_spaced: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Column {
    /// The brackets right before and after the token. One pair may hold several columns.
    pub opener: Option<u8>,
    pub token: Token,
    pub closer: Option<u8>,
    pub gap: Gap,
}

/// A column in one line.
#[derive(Clone, Copy)]
pub struct Sighting<'a> {
    pub column: Column,
    pub text: &'a str,
    pub odds: Odds,
    /// Past the token and its closer, before the gap.
    pub end: Cursor<'a>,
}

impl Gap {
    pub fn read(cursor: &mut Cursor<'_>) -> Self {
        let mut plain = *cursor;
        let gap = Self::read_blanks(&mut plain);
        let has_lead = plain.position() > cursor.position();
        let mut marked = plain;
        let dash = || DASHES.iter().find(|dash| plain.sees(dash) && matches!(plain.peek_at(dash.len()), b' ' | 0));
        let mark = MARKS.iter().find(|mark| plain.sees(mark)).or_else(|| dash().filter(|_| has_lead));
        marked.skip(mark.map_or(0, |mark| mark.len()));
        let is_spaced = marked.spaces() > 0 || marked.is_done();
        // After a space, these start a path or an atom.
        let mark = mark.filter(|mark| !has_lead || **mark == "|" || (is_spaced && **mark != "/"));
        *cursor = if mark.is_some() { marked } else { plain };
        mark.map_or(gap, |mark| Self { mark, is_spaced })
    }

    /// As `read`, but leaves a mark that has a space before it, since that may be the message's.
    pub fn read_tight(cursor: &mut Cursor<'_>) -> Self {
        let mut ahead = *cursor;
        let gap = Self::read(&mut ahead);
        if cursor.peek() == b' ' && gap.is_spaced && gap.mark != ":" {
            return Self::read_blanks(cursor);
        }
        *cursor = ahead;
        gap
    }

    fn read_blanks(cursor: &mut Cursor<'_>) -> Self {
        let blanks = cursor.take_while(text::is_space);
        if blanks.contains('\t') {
            Self { mark: "\t", is_spaced: false }
        } else {
            Self { mark: "", is_spaced: !blanks.is_empty() || cursor.is_done() }
        }
    }

    pub fn is_none(self) -> bool {
        self == Self::default()
    }

    pub fn is_dash(self) -> bool {
        DASHES.contains(&self.mark)
    }

    /// Whether a layout put it there: a sentence has only spaces and commas between its words.
    pub fn is_mark(self) -> bool {
        !matches!((self.mark, self.is_spaced), ("", _) | ("," | ";", true))
    }

    /// Whether it parts the columns of a table, which no sentence does.
    pub fn is_rule(self) -> bool {
        self.is_dash() || matches!(self.mark, "|" | "\t" | "::")
    }

    /// Whether it is a mark that may as well stand inside a word.
    pub fn is_tight(self) -> bool {
        self.is_mark() && !self.is_spaced && !self.is_rule()
    }

    /// Whether it is what usually ends a header.
    pub fn closes(self) -> bool {
        self.is_dash() || (self.mark == ":" && self.is_spaced)
    }
}

impl Column {
    /// `key` and `form` are for a token that has none of its own.
    pub fn pattern(&self, key: &str, form: &str) -> String {
        let token = match self.token {
            Token::Margin(width) => " ".repeat(width),
            Token::Time => "<time>".to_owned(),
            Token::Level(pattern) | Token::Keyed(pattern) => pattern.to_owned(),
            Token::Number => format!("<{key}:number>"),
            Token::Name => format!("<{key}:{form}>"),
            Token::Words | Token::Group => format!("<{key}:text>"),
            Token::Mark => String::new(),
        };
        let bracket =
            |bracket: Option<u8>| bracket.map_or_else(String::new, |byte| escape(&char::from(byte).to_string()));
        let Gap { mark, is_spaced } = self.gap;
        let lead = if is_spaced && self.token != Token::Mark && (self.gap.is_dash() || mark == "|") { " " } else { "" };
        [&*bracket(self.opener), &token, &bracket(self.closer), lead, &escape(mark), if is_spaced { " " } else { "" }]
            .concat()
    }
}

impl<'a> Sighting<'a> {
    pub fn new(token: Token, text: &'a str, odds: Odds, end: Cursor<'a>) -> Self {
        Self { column: Column { opener: None, token, closer: None, gap: Gap::default() }, text, odds, end }
    }

    /// Reads any token but a time, a level or pairs.
    pub fn read(cursor: Cursor<'a>) -> Option<Self> {
        Self::self_evident(cursor).or_else(|| Self::group(cursor)).or_else(|| Self::word(cursor))
    }

    fn self_evident(cursor: Cursor<'a>) -> Option<Self> {
        static PATTERNS: LazyLock<Vec<Pattern>> = LazyLock::new(|| {
            let parse =
                |(text, _): &(&str, Odds)| Pattern::parse(&format!("{text}<message>")).expect("the table is tested");
            SELF_EVIDENT.iter().map(parse).collect()
        });
        // Each of them starts with a bracket or has a number in it, which spares trying them on plain words.
        let word = { cursor }.token().bytes(cursor.text());
        (matches!(word, [b'[', ..]) || word.iter().any(u8::is_ascii_digit)).then_some(())?;
        PATTERNS.iter().zip(SELF_EVIDENT).find_map(|(pattern, (text, odds))| {
            let end = Cursor::at(cursor.text(), pattern.end_from(cursor)?);
            let stands_apart = !end.previous().is_ascii_digit() || !end.peek().is_ascii_alphanumeric();
            stands_apart.then(|| Self::new(Token::Keyed(text), end.since(cursor.position()), odds, end))
        })
    }

    fn group(cursor: Cursor<'a>) -> Option<Self> {
        let (opener, start) = (cursor.peek(), cursor.position());
        let mut end = Cursor::at(text::head(cursor.text(), start + MAX_GROUP), start);
        end.bracketed().then_some(())?;
        let inside = text::slice(cursor.text(), start + 1, end.position() - 1).trim_ascii();
        let end = Cursor::at(cursor.text(), end.position());
        if opener == b'{' && (inside.is_empty() || pairs::key_ahead(&mut Cursor::new(inside)).is_some()) {
            return Some(Self::new(Token::Keyed(CONTEXT), inside, Odds::Possible, end));
        }
        (matches!(opener, b'[' | b'(') && !inside.contains(['"', '\'', '\t'])).then_some(())?;
        let token = if text::is_number(inside) { Token::Number } else { Token::Group };
        let column = Column { opener: Some(opener), token, closer: closer_of(opener), gap: Gap::default() };
        Some(Self { column, text: inside, odds: Odds::Likely, end })
    }

    fn word(mut cursor: Cursor<'a>) -> Option<Self> {
        let start = cursor.position();
        loop {
            cursor.span_while(|byte| byte != b':' && form::is_in_name(byte));
            // Tomcat's loggers: `o.a.c.c.C.[Tomcat].[localhost].[/]`.
            if cursor.previous() == b'.' && cursor.peek() == b'[' {
                cursor.token();
            }
            if !(cursor.sees("::") && text::is_word(cursor.peek_at(2))) {
                break;
            }
            cursor.skip(2);
        }
        let word = Some(cursor.since(start)).filter(|word| !word.is_empty())?;
        Some(Self::new(if text::is_number(word) { Token::Number } else { Token::Name }, word, Odds::Unlikely, cursor))
    }

    /// Reads the gap after it, and gives the place of the next token.
    pub fn read_gap(&mut self, read: fn(&mut Cursor<'_>) -> Gap) -> Cursor<'a> {
        let mut next = self.end;
        self.column.gap = read(&mut next);
        next
    }

    /// Whether more than one space comes after it, as after a name in a column.
    pub fn is_padded(&self) -> bool {
        self.end.sees("  ")
    }
}
