//! Rules out most patterns for a line without running them.
//!
//! Every line of a trace or a dump is offered to the whole catalogue, since another logger may speak up at any time.
//! Such a line seldom has a time in it, or a header's start and punctuation.

use super::Layout;
use super::pattern::{Item, Level, Pattern, Value};
use crate::text::{Cursor, is_word};

/// A header lies within this many bytes.
const REACH: usize = 1024;
/// A time with no marks in it has at least this many digits.
const COMPACT_DIGITS: usize = 6;

/// The bit for two spaces or more at a line's start. One may be the padding of an hour or a day.
const INDENTED: u128 = 1 << b' ';

/// What a line has, or what a pattern asks of one.
#[derive(Clone, Copy)]
struct Signs {
    /// A bit for each ASCII byte that may come first after any indentation, and [`INDENTED`]. Other bytes count as 0.
    first: u128,
    /// Likewise for the bytes that it holds.
    holds: u128,
    has_time: bool,
}

fn bit(byte: u8) -> u128 {
    1 << if byte.is_ascii() { byte } else { 0 }
}

fn all_bits(bytes: &[u8]) -> u128 {
    bytes.iter().fold(0, |all, &byte| all | bit(byte))
}

fn bits(wanted: impl Fn(u8) -> bool) -> u128 {
    (0..=u8::MAX).filter(|&byte| wanted(byte)).map(bit).fold(0, |all, bit| all | bit)
}

/// Tells which of many layouts could match a line.
pub struct Sieve {
    /// What each pattern asks for, and its layout's place. Those that ask for no time come first.
    needs: Vec<(Signs, usize)>,
    timeless: usize,
}

impl Sieve {
    pub fn new<'a>(layouts: impl Iterator<Item = &'a Layout>) -> Self {
        let needs = |(index, layout): (usize, &'a Layout)| {
            layout.patterns.iter().map(move |pattern| (Signs::of_pattern(pattern), index))
        };
        let mut needs: Vec<_> = layouts.enumerate().flat_map(needs).collect();
        needs.sort_by_key(|(signs, _)| signs.has_time);
        Self { timeless: needs.partition_point(|(signs, _)| !signs.has_time), needs }
    }

    /// The places of the layouts, some perhaps more than once.
    pub fn admitted(&self, line: &str) -> impl Iterator<Item = usize> {
        let line = Signs::of_line(line);
        let needs = if line.has_time { &self.needs } else { &self.needs[..self.timeless] };
        needs
            .iter()
            .filter(move |(needs, _)| line.first & !needs.first == 0 && needs.holds & !line.holds == 0)
            .map(|&(_, index)| index)
    }
}

impl Signs {
    fn of_line(line: &str) -> Self {
        let start = &line.as_bytes()[..line.len().min(REACH)];
        let is_clock =
            |at: usize| at > 0 && start[at - 1].is_ascii_digit() && start.get(at + 1).is_some_and(u8::is_ascii_digit);
        let is_compact = |run: &[u8]| {
            run.len() >= COMPACT_DIGITS && run.iter().filter(|byte| byte.is_ascii_digit()).count() >= COMPACT_DIGITS
        };
        let has_time = memchr::memchr_iter(b':', start).any(is_clock)
            || start.split(|byte| !matches!(byte, b'-'..=b'9')).any(is_compact);
        let margin = if line.starts_with("  ") { INDENTED } else { 0 };
        Self { first: margin | bit(Cursor::new(line.trim_ascii_start()).peek()), holds: all_bits(start), has_time }
    }

    fn of_pattern(Pattern { head, .. }: &Pattern) -> Self {
        let texts = head.iter().map(|item| if let Item::Text(text) = item { all_bits(text.as_bytes()) } else { 0 });
        Self {
            first: first_of(head, u128::MAX),
            holds: texts.fold(0, |all, bits| all | bits),
            has_time: head.iter().any(|item| matches!(item, Item::Time(_))),
        }
    }
}

/// The bytes that `items` may start with, given those that may come after them.
fn first_of(items: &[Item], after: u128) -> u128 {
    let Some((item, rest)) = items.split_first() else { return after };
    let words = |words: &mut dyn Iterator<Item = &String>| {
        words.map(|word| word.bytes().next().map_or(u128::MAX, bit)).fold(0, |all, bit| all | bit)
    };
    let margin = match item {
        Item::Blanks(_) | Item::Padding | Item::Width(_) | Item::Level(_) => INDENTED,
        Item::Text(text) if text.starts_with(' ') => INDENTED,
        _ => 0,
    };
    let first = match item {
        Item::Text(text) => text.trim_ascii_start().bytes().next().map_or_else(|| first_of(rest, after), bit),
        Item::Blanks(_) | Item::Padding | Item::Width(_) | Item::Keep | Item::Zone(_) => first_of(rest, after),
        Item::Choice { options, .. } => {
            let after = first_of(rest, after);
            options.iter().fold(after, |first, option| first | first_of(option, after))
        }
        Item::Level(Level::Spelled(spellings)) => words(&mut spellings.iter().map(|(word, _)| word)),
        Item::Field { value: Value::OneOf(values), .. } => words(&mut values.iter()),
        Item::Field { value: Value::Form(form), .. } if (form.fits)("") => u128::MAX,
        Item::Field { value: Value::Form(form), .. } => bits(|byte| form.holds.has(byte)),
        Item::Level(Level::Upper | Level::Letter) => bits(|byte| byte.is_ascii_uppercase()),
        Item::Json => bit(b'{'),
        Item::Time(_) | Item::Level(_) | Item::Pairs(_) | Item::Logfmt => bits(|byte| is_word(byte) || byte == b'@'),
    };
    margin | first
}
