//! Rules out most patterns for a line without running them.
//!
//! Every line of a trace or a dump is offered to the whole catalogue, since another logger may speak up at any time.
//! Such a line seldom has a time in it, or starts as a header does.

use super::pattern::{Item, Level, Pattern, Value};
use crate::text::{Cursor, is_word};

/// A header's time lies within this many bytes.
const REACH: usize = 512;
/// A time with no marks in it has at least this many digits.
const COMPACT_DIGITS: usize = 6;

/// What a line has, or what a pattern asks of one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signs {
    /// A bit for each ASCII byte that may come first after any indentation. Other bytes count as 0.
    first: u128,
    has_time: bool,
}

fn bit(byte: u8) -> u128 {
    1 << if byte.is_ascii() { byte } else { 0 }
}

fn bits(wanted: impl Fn(u8) -> bool) -> u128 {
    (0..=u8::MAX).filter(|&byte| wanted(byte)).map(bit).fold(0, |all, bit| all | bit)
}

impl Signs {
    pub fn of_line(line: &str) -> Self {
        let start = &line.as_bytes()[..line.len().min(REACH)];
        let is_clock =
            |at: usize| at > 0 && start[at - 1].is_ascii_digit() && start.get(at + 1).is_some_and(u8::is_ascii_digit);
        let has_time = memchr::memchr_iter(b':', start).any(is_clock)
            || start
                .split(|byte| !byte.is_ascii_digit() && *byte != b'.' && *byte != b'-')
                .any(|run| run.len() >= COMPACT_DIGITS);
        Self { first: bit(Cursor::new(line.trim_ascii_start()).peek()), has_time }
    }

    pub fn of_patterns(patterns: &[Pattern]) -> Self {
        let has_time = |pattern: &Pattern| pattern.head.iter().any(|item| matches!(item, Item::Time(_)));
        Self {
            first: patterns.iter().fold(0, |first, pattern| first | first_of(&pattern.head, u128::MAX)),
            has_time: patterns.iter().all(has_time),
        }
    }

    pub fn admit(self, line: Self) -> bool {
        self.first & line.first != 0 && (line.has_time || !self.has_time)
    }
}

/// The bytes that `items` may start with, given those that may come after them.
fn first_of(items: &[Item], after: u128) -> u128 {
    let Some((item, rest)) = items.split_first() else { return after };
    let words = |words: &mut dyn Iterator<Item = &String>| {
        words.map(|word| word.bytes().next().map_or(u128::MAX, bit)).fold(0, |all, bit| all | bit)
    };
    match item {
        Item::Text(text) => text.trim_ascii_start().bytes().next().map_or_else(|| first_of(rest, after), bit),
        Item::Blanks(_) | Item::Padding | Item::Width(_) | Item::Keep | Item::Zone(_) => first_of(rest, after),
        Item::Choice { options, .. } => {
            let after = first_of(rest, after);
            options.iter().fold(after, |first, option| first | first_of(option, after))
        }
        Item::Level(Level::Spelled(spellings)) => words(&mut spellings.iter().map(|(word, _)| word)),
        Item::Field { value: Value::OneOf(values), .. } => words(&mut values.iter()),
        Item::Field { value: Value::Form(form), .. } if (form.fits)("") => u128::MAX,
        Item::Field { value: Value::Form(form), .. } => bits(form.holds),
        Item::Level(Level::Upper | Level::Letter) => bits(|byte| byte.is_ascii_uppercase()),
        Item::Json => bit(b'{'),
        Item::Time(_) | Item::Level(_) | Item::Pairs(_) | Item::Logfmt => bits(|byte| is_word(byte) || byte == b'@'),
    }
}
