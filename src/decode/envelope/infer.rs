//! Infers a prefix that no row describes.
//!
//! ```text
//! [web] 09:14:07.120 [error] Task failed
//! [web]     at book (/srv/depot/slots.js:14:9)
//! ```
//!
//! A candidate is a run of times and names, and no level, that every line starts with. A program's
//! own header can be just that, so a candidate is proved only by what no header has behind it: a
//! stack frame, or, after a time, another header with a time of its own.

use super::content::Content;
use super::slots::end;
use super::{Role, Start, Unwrapped, names, times};
use crate::text::{self, Cursor};

const MAX_PARTS: usize = 4;

/// A tool may print this many lines of its own before those with its prefix.
const TITLE_LINES: usize = 2;

/// How far below an exception's name its first frame may be.
const LINES_TO_FRAME: usize = 16;

/// What may stand before and after a time or a name.
const BRACKETS: [(&str, &str); 7] =
    [("[[", "]]"), ("<<", ">>"), ("[", "]"), ("(", ")"), ("{", "}"), ("<", ">"), ("", "")];

/// What may end a part, after any spaces that pad it.
const MARKS: [&str; 13] = ["|", "||", "|>", "│", "┃", ">", ">>", ">>>", "->", "=>", "›", "»", "::"];

/// What may end a part that is not padded.
const CLOSE_MARKS: [&str; 4] = [":", " -", " --", ""];

/// The look of one time or name in a prefix.
#[derive(Clone, Copy)]
struct Part {
    is_time: bool,
    brackets: (&'static str, &'static str),
    mark: &'static str,
}

impl Part {
    /// The part at the cursor. A prefix has one time at most: a second one starts the header.
    fn learn(cursor: &mut Cursor<'_>, may_be_time: bool) -> Option<Self> {
        let brackets = BRACKETS.into_iter().find(|(opener, _)| cursor.sees(opener))?;
        let is_time = times::any(&mut Cursor::at(cursor.text(), cursor.position() + brackets.0.len())).is_some();
        (may_be_time || !is_time).then_some(())?;
        let mut parts = MARKS.into_iter().chain(CLOSE_MARKS).map(|mark| Self { is_time, brackets, mark });
        parts.find(|part| cursor.attempt(|cursor| part.read(cursor, &mut Unwrapped::default())).is_some())
    }

    fn read<'a>(self, cursor: &mut Cursor<'a>, inner: &mut Unwrapped<'a>) -> Option<()> {
        cursor.expect_str(self.brackets.0)?;
        if self.is_time {
            inner.info.stamp = Some(times::any(cursor)?);
        } else {
            inner.add_name(Role::Container, self.name(cursor)?);
        }
        cursor.expect_str(self.brackets.1)?;
        if !CLOSE_MARKS.contains(&self.mark) {
            cursor.spaces();
        }
        cursor.expect_str(self.mark)?;
        end(cursor)
    }

    fn name<'a>(self, cursor: &mut Cursor<'a>) -> Option<&'a str> {
        let start = cursor.position();
        if self.in_brackets() {
            cursor.span_while(|byte| text::is_word(byte) || b"-./:@# ".contains(&byte));
        } else {
            // A colon or a bracket may be inside a name, as in `web:dev` and `shop[412]`.
            while !cursor.word_with(b"-./@#$").is_empty() || cursor.peek() == b'[' {
                if cursor.peek() == b'[' {
                    cursor.bracketed().then_some(())?;
                } else if cursor.peek() == b':' && cursor.peek_at(1) > b' ' && !cursor.sees(":: ") {
                    cursor.skip(1);
                }
            }
        }
        let name = cursor.since(start).trim_ascii();
        // Rails tags each line of a record with the request's id.
        let is_request_id =
            self.in_brackets() && name.len() >= 20 && name.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
        let is_word_of_sentence = !self.is_marked() && name.starts_with(char::is_uppercase);
        let is_name = name.contains(char::is_alphanumeric) && !name.split(' ').any(names::holds_level);
        (is_name && !is_request_id && !is_word_of_sentence).then_some(name)
    }

    fn in_brackets(self) -> bool {
        !self.brackets.0.is_empty()
    }

    /// Whether something tells it from the first word of a message.
    fn is_marked(self) -> bool {
        self.is_time || self.in_brackets() || !self.mark.is_empty()
    }
}

pub struct Prefix(Vec<Part>);

impl Prefix {
    pub fn read<'a>(&self, start: &'a Start<'_>) -> Option<Unwrapped<'a>> {
        let (mut cursor, mut inner) = (start.cursor(), Unwrapped::default());
        for (index, part) in self.0.iter().enumerate() {
            if index > 0 {
                cursor.spaces();
            }
            part.read(&mut cursor, &mut inner)?;
        }
        let padding = if self.0.last()?.is_time { 0 } else { usize::MAX };
        Some(Unwrapped { content: start.after(cursor.position()).into(), padding, ..inner })
    }

    /// Whether it is a time and nothing else.
    pub fn is_time(&self) -> bool {
        self.0.iter().all(|part| part.is_time)
    }
}

/// What has stood behind a part.
#[derive(Default)]
struct Tally {
    headers: usize,
    whole_headers: usize,
    /// Lines that were neither a header nor of a trace.
    texts: usize,
}

#[derive(Default)]
pub struct Inference {
    /// The parts that all lines have started with. Each ends a candidate.
    parts: Vec<(Part, Tally)>,
    lines: usize,
    title_lines: usize,
    /// How many more lines may wait for the proof.
    patience: usize,
}

impl Inference {
    /// Weighs one more line, and gives the prefix if that proves it.
    pub fn observe(&mut self, line: &str, may_wait_for: usize) -> Option<Prefix> {
        let mut proof = self.weigh(line);
        if self.parts.is_empty() && self.title_lines <= TITLE_LINES {
            *self = Self { parts: learn(line), title_lines: self.title_lines + 1, ..Self::default() };
            proof = self.weigh(line);
            self.patience = self.patience.max(may_wait_for * usize::from(self.starts_with_names()));
        }
        Some(Prefix(self.parts[..proof?].iter().map(|(part, _)| *part).collect()))
    }

    /// Gives the number of parts that the line proves.
    fn weigh(&mut self, line: &str) -> Option<usize> {
        let (mut cursor, mut inner) = (Cursor::new(line), Unwrapped::default());
        let (mut fitting, mut is_marked) = (0, true);
        self.lines += 1;
        self.patience = self.patience.saturating_sub(1);
        for (part, tally) in &mut self.parts {
            if part.read(&mut cursor, &mut inner).is_none() {
                break;
            }
            (fitting, is_marked) = (fitting + 1, is_marked && part.is_marked());
            let content = Content::of(cursor.rest());
            let is_second_header = inner.info.stamp.is_some() && content.is_whole_header(inner.info.stamp);
            tally.headers += usize::from(content.is_header());
            tally.whole_headers += usize::from(is_second_header);
            tally.texts += usize::from(content == Content::Text);
            // Any sentence starts with words, so those need most lines to speak for them.
            let has_identifier = inner.sender.iter().any(|(_, name)| !name.chars().all(char::is_alphabetic));
            let is_credible = is_marked || has_identifier || 2 * tally.texts <= self.lines;
            match content {
                Content::Frame if is_credible && self.lines > 1 => return Some(fitting),
                _ if is_second_header && 2 * tally.whole_headers > tally.texts + tally.headers => return Some(fitting),
                Content::Exception | Content::Blank
                    if is_credible && (is_marked || tally.headers > 0 || line.ends_with(' ')) =>
                {
                    self.patience = self.patience.max(LINES_TO_FRAME);
                }
                _ => {}
            }
            cursor.spaces();
        }
        self.parts.truncate(fitting);
        None
    }

    /// Whether the lines are unlike an ordinary log's from the first one on, with names that are
    /// set off or that a header follows. Only then may they wait for a trace that might never come.
    fn starts_with_names(&self) -> bool {
        let is_set_off = |part: &Part| part.is_marked() && part.mark != ":";
        let has_header = self.parts.iter().any(|(_, tally)| tally.headers > 0);
        let has_bar = self.parts.iter().any(|(part, _)| !part.is_time && part.mark == "|");
        has_bar || self.parts.first().is_some_and(|(part, _)| !part.is_time && (is_set_off(part) || has_header))
    }

    /// Whether the latest line should be held back, since the proof may be near.
    pub fn is_waiting(&self) -> bool {
        self.patience > 0 && !self.parts.is_empty()
    }

    pub fn stop_waiting(&mut self) {
        self.patience = 0;
    }

    /// Gives up the candidates that would part the input into streams.
    pub fn forget_names(&mut self) {
        self.parts.truncate(self.parts.iter().take_while(|(part, _)| part.is_time).count());
    }

    pub fn has_candidate(&self) -> bool {
        !self.parts.is_empty()
    }

    /// Whether the lines so far had headers behind `prefix`.
    pub fn saw_headers(&self, prefix: &Prefix) -> bool {
        self.parts.get(prefix.0.len() - 1).is_some_and(|(_, tally)| tally.headers > tally.whole_headers)
    }
}

fn learn(line: &str) -> Vec<(Part, Tally)> {
    let (mut cursor, mut parts) = (Cursor::new(line), Vec::<(Part, Tally)>::new());
    while parts.len() < MAX_PARTS
        && let Some(part) = Part::learn(&mut cursor, !parts.iter().any(|(part, _)| part.is_time))
    {
        parts.push((part, Tally::default()));
        cursor.spaces();
    }
    parts
}
