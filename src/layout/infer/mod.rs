//! Works out the layout of a program that the catalogue does not know.
//!
//! A [`guess`] cuts one line's start into [`column`]s. Those up to the time and the level are the head, which tells
//! one logger from another. Any column after that may as well be the start of the message, so an [`Inference`]
//! counts in how many of the logger's lines each has stood, and takes only those that keep coming:
//!
//! ```text
//! 09:14:07 INFO [main] shop.cart - [sync] 3 of 9 done
//! 09:14:08 INFO [pool-1] shop.mail - Sent
//! <time> <level:upper> [<thread>] <logger:name> - <message>
//! ```

mod column;
mod guess;
mod level;
mod naming;
mod tail;

use column::{Column, Odds, Sighting, Token};
pub use guess::{Guess, guess, margin};
use naming::Values;

use super::header::Body;
use super::pattern::Pattern;
use super::{Layout, Source};
use crate::text;

/// After this many headers a layout changes only for a line that it does not match.
const SETTLED_LINES: u32 = 32;
/// The most columns that are counted after the head.
const MAX_COLUMNS: usize = 16;
/// A column that may be a word of the message has to stand in this many lines, and in every one.
const POSSIBLE_LINES: u32 = 2;
/// After a column has stood in every one of this many lines, a plain word in its place is taken for it.
const HABIT_LINES: u32 = 3;

/// What the lines with one head have shown.
#[derive(Clone)]
pub struct Inference {
    head: Vec<Tally>,
    tail: Vec<Tally>,
    lines: u32,
    body: Body,
}

#[derive(Clone)]
struct Tally {
    column: Column,
    values: Values,
    /// In how many lines it has stood, and in how many of those it was likely to be header.
    seen: u32,
    likely: u32,
    is_sure: bool,
}

impl Tally {
    fn new(column: Column) -> Self {
        Self { column, values: Values::default(), seen: 0, likely: 0, is_sure: false }
    }

    fn count(&mut self, sighting: &Sighting<'_>) {
        self.values.note(sighting.text);
        self.seen = self.seen.saturating_add(1);
        self.likely = self.likely.saturating_add(u32::from(sighting.odds >= Odds::Likely));
        self.is_sure |= sighting.odds == Odds::Sure;
    }

    fn is_header(&self, lines: u32) -> bool {
        self.is_sure || self.likely > lines / 2 || (self.seen == lines && (self.likely > 0 || lines >= POSSIBLE_LINES))
    }
}

impl Inference {
    pub fn new(guess: &Guess<'_>) -> Self {
        let head = guess.head.iter().map(|sighting| Tally::new(sighting.column)).collect();
        Self { head, tail: Vec::new(), lines: 0, body: if guess.is_beam { Body::Beam } else { Body::Text } }
    }

    pub fn lines(&self) -> u32 {
        self.lines
    }

    pub fn is_settled(&self) -> bool {
        self.lines >= SETTLED_LINES
    }

    pub fn has_head_of(&self, guess: &Guess<'_>) -> bool {
        self.head.iter().map(|tally| tally.column).eq(guess.head.iter().map(|sighting| sighting.column))
    }

    /// Whether its headers are indented just as the line is.
    pub fn has_margin_of(&self, line: &str) -> bool {
        self.head.first().is_some_and(|first| first.column.token == Token::Margin(text::indentation(line)))
    }

    /// Counts one more line.
    #[must_use]
    pub fn with(mut self, guess: &Guess<'_>) -> Self {
        self.head.iter_mut().zip(&guess.head).for_each(|(tally, sighting)| tally.count(sighting));
        let mut next = 0;
        for sighting in &guess.tail {
            let known =
                self.tail[next..].iter().position(|tally| tally.column == sighting.column).map(|ahead| next + ahead);
            let is_habit = known == Some(next) && self.lines >= HABIT_LINES && self.tail[next].seen == self.lines;
            if (sighting.odds == Odds::Unlikely && !is_habit) || (known.is_none() && self.tail.len() == MAX_COLUMNS) {
                break;
            }
            if known.is_none() {
                self.tail.insert(next, Tally::new(sighting.column));
            }
            next = known.unwrap_or(next) + 1;
            self.tail[next - 1].count(sighting);
        }
        self.lines = self.lines.saturating_add(1);
        self
    }

    pub fn layout(&self) -> Option<Layout> {
        // A column that has always stood after a part of the message is message too.
        let (mut tail, mut is_in_message) = (Vec::new(), 0);
        for tally in &self.tail {
            if !tally.is_header(self.lines) {
                is_in_message += tally.seen;
            } else if is_in_message < self.lines {
                tail.push((tally, tally.seen == self.lines && is_in_message == 0));
            }
        }
        let columns: Vec<_> = self.head.iter().map(|tally| (tally, true)).chain(tail).collect();
        let keys =
            naming::keys(&columns.iter().map(|(tally, _)| (tally.column.token, tally.values)).collect::<Vec<_>>());
        let mut pattern = String::new();
        for (index, ((tally, is_always), key)) in columns.into_iter().zip(keys).enumerate() {
            // Where a column may be missing, only its form tells it from the message's first word.
            let is_usual = tally.seen >= self.lines - self.lines / 10 && tally.column.gap.is_mark();
            let form = if index < self.head.len() {
                "word"
            } else if is_always || is_usual {
                "name"
            } else {
                "class"
            };
            let text = tally.column.pattern(key, form);
            pattern += &if is_always { text } else { format!("{{{}}}", text.replace('|', r"\|")) };
        }
        Some(Layout::new(Source::Inference, Pattern::parse(&(pattern + "<message>")).ok()?, self.body))
    }
}
