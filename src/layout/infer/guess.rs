//! Cuts the start of one line into columns.
//!
//! The head runs to the time and the level. Either may come first, either may be missing, and tags, names and pairs
//! may stand before and between them:
//!
//! ```text
//! 09:14:07.120 request_id=F1x [info]
//! INFO  [main] 2026-03-02 09:14:07,120
//! [2026-03-02T09:14:07Z INFO  shop::db]
//! ```

use super::column::{Gap, Odds, Sighting, Token};
use super::level::{self, Site};
use super::tail;
use crate::layout::matcher::LEVEL_WIDTHS;
use crate::layout::{form, pairs};
use crate::text::{self, Cursor, closer_of};
use crate::time::{self, Stamp};

const MAX_COLUMNS: usize = 12;
/// A header lies within this many bytes.
const MAX_HEADER: usize = 8 << 10;
/// How many words a value may hold, in pairs that a level follows.
const MAX_PAIR_WORDS: usize = 300;

pub struct Guess<'a> {
    pub(super) head: Vec<Sighting<'a>>,
    pub(super) tail: Vec<Sighting<'a>>,
    /// The level is written as Elixir and Erlang write it.
    pub(super) is_beam: bool,
}

impl Guess<'_> {
    fn level(&self) -> Option<&Sighting<'_>> {
        self.head.iter().find(|sighting| matches!(sighting.column.token, Token::Level(_)))
    }

    fn has_time(&self) -> bool {
        self.head.iter().any(|sighting| sighting.column.token == Token::Time)
    }

    pub fn has_level(&self) -> bool {
        self.level().is_some()
    }
}

/// `lines_like` says how many of the stream's lines have had the head of a guess.
pub fn guess<'a>(line: &'a str, lines_like: impl Fn(&Guess<'_>) -> u32) -> Option<Guess<'a>> {
    let line = text::head(line, MAX_HEADER);
    let guess = Head::read(line, true)?;
    let Some(odds @ (Odds::Possible | Odds::Likely)) = guess.level().map(|level| level.odds) else {
        return Some(guess);
    };
    // What may be a level or the message's first word is what the stream has mostly had there.
    let Some(plain) = Head::read(line, false) else { return guess.has_time().then_some(guess) };
    let (with, without) = (lines_like(&guess), lines_like(&plain));
    let is_level_first =
        guess.level().map(|level| level.end.position()) < plain.head.last().map(|last| last.end.position());
    Some(if is_level_first || with > without || (with == without && odds == Odds::Likely) { guess } else { plain })
}

/// How far the line is indented. The padding of an hour or a level does not count, since it comes and goes.
pub fn margin(line: &str) -> usize {
    let mut cursor = Cursor::new(line);
    let width = cursor.spaces();
    let is_hour = width == 1 && cursor.digits_ahead() == 1;
    let capitals = cursor.span_while(|byte| byte.is_ascii_uppercase()).len();
    if is_hour || (capitals > 2 && LEVEL_WIDTHS.contains(&(width + capitals))) { 0 } else { width }
}

struct Head<'a> {
    cursor: Cursor<'a>,
    columns: Vec<Sighting<'a>>,
    /// How many of the columns are sure to be head.
    anchored: usize,
    time: Option<Stamp>,
    wants_level: bool,
    has_level: bool,
    /// What ends the bracket that the time or the level stands in.
    closer: Option<u8>,
    /// Words so far that could be the start of a sentence.
    plain_words: usize,
    /// The first of the time and the level could be a word or a number of a sentence.
    needs_both: bool,
}

impl<'a> Head<'a> {
    fn read(line: &'a str, wants_level: bool) -> Option<Guess<'a>> {
        let mut head = Self {
            cursor: Cursor::new(line),
            columns: Vec::new(),
            anchored: 0,
            time: None,
            wants_level,
            has_level: false,
            closer: None,
            plain_words: 0,
            needs_both: false,
        };
        head.cursor.spaces();
        if let width @ 1.. = margin(line) {
            head.columns.push(Sighting::new(Token::Margin(width), "", Odds::Sure, head.cursor));
        }
        while (head.time.is_none() || head.wants_level || head.closer.is_some()) && head.columns.len() < MAX_COLUMNS {
            if head.column().is_none() {
                break;
            }
        }
        let has_both = head.time.is_some() && head.has_level;
        (has_both || !head.needs_both).then_some(())?;
        head.columns.truncate(head.anchored);
        let last = head.columns.last_mut()?;
        let (next, gap) = (last.read_gap(Gap::read_tight), last.column.gap);
        let is_beam = head.is_beam();
        Some(Guess { tail: tail::read(next, gap, is_beam, head.has_pairs()), head: head.columns, is_beam })
    }

    fn has_pairs(&self) -> bool {
        self.columns.iter().any(|sighting| sighting.column.token == Token::Keyed("<pairs>"))
    }

    fn is_beam(&self) -> bool {
        let is_beam_level = |Sighting { column, text, end, .. }: &Sighting<'_>| {
            let is_otp = column.gap.mark == ":" && self.time.is_some_and(|stamp| stamp.digits == 6);
            matches!(column.token, Token::Level(_))
                && text.starts_with(char::is_lowercase)
                && (is_otp || (column.closer == Some(b']') && !end.since(0).ends_with(" ]")))
        };
        self.columns.iter().any(is_beam_level)
            && !self
                .columns
                .first()
                .is_some_and(|first| first.column.token == Token::Time && first.column.opener.is_some())
    }

    /// Reads one more column. `None` if the head cannot go on.
    fn column(&mut self) -> Option<()> {
        let anchor = self.bracketed_anchor().or_else(|| self.anchor(self.cursor, self.closer));
        let mut sighting = anchor.or_else(|| self.pairs()).or_else(|| Sighting::read(self.cursor))?;
        self.closer = self.closer.or(sighting.column.opener.filter(|_| anchor.is_some()).and_then(closer_of));
        let is_in_bracket = self.closer.is_some();
        if sighting.column.closer.is_none()
            && let Some(closer) = self.closer
            && sighting.end.attempt(|end| Some(end.spaces()).and_then(|_| end.expect(closer))).is_some()
        {
            sighting.column.closer = self.closer.take();
        }
        self.cursor = sighting.read_gap(Gap::read);
        match sighting.column.token {
            Token::Time => self.note_time(&sighting),
            Token::Level(_) => {
                self.needs_both |= self.time.is_none() && sighting.odds < Odds::Sure;
                (self.wants_level, self.has_level) = (false, true);
            }
            Token::Name | Token::Number if sighting.column.opener.is_none() && !is_in_bracket => {
                self.note_word(&sighting)?
            }
            _ => {}
        }
        self.push(sighting);
        if anchor.is_some() || (is_in_bracket && self.closer.is_none()) {
            self.anchored = self.columns.len();
        }
        Some(())
    }

    /// A name with a space in it is one column.
    fn push(&mut self, sighting: Sighting<'a>) {
        let is_word = |sighting: &Sighting<'_>| matches!(sighting.column.token, Token::Name | Token::Words);
        match self.columns.last_mut() {
            Some(last)
                if is_word(last)
                    && !last.column.gap.is_mark()
                    && is_word(&sighting)
                    && self.plain_words > 0
                    && sighting.column.gap.is_rule() =>
            {
                (last.column.token, last.column.gap, last.end) = (Token::Words, sighting.column.gap, sighting.end);
            }
            _ => self.columns.push(sighting),
        }
    }

    fn note_time(&mut self, sighting: &Sighting<'_>) {
        self.time = Stamp::parse(sighting.text);
        let is_epoch = self.time.is_some_and(|stamp| stamp.spelling.layout == time::Layout::Epoch);
        self.needs_both |= self.plain_words > 0 || (is_epoch && !self.columns.is_empty());
    }

    /// `None` if there are now too many words that could be a sentence's.
    fn note_word(&mut self, word: &Sighting<'_>) -> Option<()> {
        let (gap, has_time) = (word.column.gap, self.time.is_some());
        let is_module = gap.closes() && form::is_class(word.text) && !word.text.contains(char::is_uppercase);
        let is_field = gap.is_rule()
            || is_module
            || (has_time
                && ((gap.is_mark() && !gap.closes()) || !word.text.bytes().all(|byte| byte.is_ascii_alphabetic())))
            || (word.column.token == Token::Number && self.cursor.peek() == b'[');
        self.plain_words += usize::from(!is_field);
        // After a level, a sentence may well hold a time. After a time, it seldom holds a level.
        let most = match (self.has_level, has_time) {
            (true, _) => 0,
            (_, true) => 2,
            _ => usize::from(!gap.closes()),
        };
        (self.plain_words <= most && (!gap.is_none() || self.cursor.peek() == b'[')).then_some(())
    }

    fn bracketed_anchor(&self) -> Option<Sighting<'a>> {
        let mut inside = self.cursor;
        let opener = inside.one_of(b"[(<").filter(|_| self.closer.is_none())?;
        inside.spaces();
        let mut anchor = self.anchor(inside, closer_of(opener))?;
        // A word that only starts the bracket is a level if it is in capitals, and not in `[error handler]`.
        let fills = anchor.end.rest().trim_ascii_start().as_bytes().first() == closer_of(opener).as_ref();
        anchor.column.opener = Some(opener);
        (fills || anchor.column.token != Token::Level("<level>")).then_some(anchor)
    }

    /// The time or the level, whichever is still missing.
    fn anchor(&self, cursor: Cursor<'a>, closer: Option<u8>) -> Option<Sighting<'a>> {
        let mut end = cursor;
        if self.time.is_none() && Stamp::read(&mut end).is_some() {
            return Some(Sighting::new(Token::Time, end.since(cursor.position()), Odds::Sure, end));
        }
        let site = Site { has_time: self.time.is_some(), after_words: self.plain_words > 0, closer };
        self.wants_level.then(|| level::read(cursor, site))?
    }

    /// Pairs, as far as the next thing that may be the time or the level. Only before a bracketed level may a value
    /// run on over spaces.
    fn pairs(&self) -> Option<Sighting<'a>> {
        let mut end = self.cursor;
        pairs::pair(&mut end)?;
        let (mut next, mut plain_end) = (end, None);
        for _ in 0..MAX_PAIR_WORDS {
            let before = next;
            if next.spaces() == 0 {
                break;
            }
            let site = Site { has_time: true, after_words: false, closer: Some(b']') };
            if next.peek() == b'['
                && level::read(Cursor::at(next.text(), next.position() + 1), site)
                    .is_some_and(|level| level.end.peek() == b']')
            {
                return Some(Sighting::new(Token::Keyed("<pairs>"), "", Odds::Sure, before));
            }
            if self.anchor(next, None).is_some() || pairs::pair(&mut next).is_none() {
                plain_end.get_or_insert(before);
                next.token();
            }
        }
        Some(Sighting::new(Token::Keyed("<pairs>"), "", Odds::Sure, plain_end.unwrap_or(next)))
    }
}
