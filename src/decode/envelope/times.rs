//! The times in prefixes, with the forms that only an envelope has.
//!
//! ```text
//! févr. 17 17:36:33          journalctl, in the reader's language
//! 2026-03-02 09:14 +01:00    pm2, with no seconds
//! ```

use crate::text::{self, Cursor};
use crate::time::{Date, Layout, Stamp};

/// The short month names of glibc's locales, without their dots, where they are not English.
#[rustfmt::skip]
const MONTHS: [&[&str]; 12] = [
    &["jan", "janv", "jän", "ene", "gen", "ian", "tammi", "sty", "led", "oca", "янв", "січ"],
    &["feb", "févr", "fev", "febr", "helmi", "lut", "úno", "şub", "фев", "лют"],
    &["mar", "mars", "mär", "mrt", "márc", "maalis", "bře", "мар", "бер"],
    &["apr", "avril", "avr", "abr", "april", "ápr", "huhti", "kwi", "dub", "nis", "апр", "кві"],
    &["may", "mai", "mag", "mei", "maj", "máj", "touko", "kvě", "мая", "май", "тра"],
    &["jun", "juin", "giu", "juni", "jún", "iun", "kesä", "cze", "čen", "haz", "июн", "чер"],
    &["jul", "juil", "lug", "juli", "júl", "iul", "heinä", "lip", "čec", "tem", "июл", "лип"],
    &["aug", "août", "ago", "agu", "elo", "sie", "srp", "ağu", "авг", "сер"],
    &["sep", "sept", "set", "szept", "syys", "wrz", "zář", "eyl", "сен", "вер"],
    &["oct", "okt", "ott", "out", "loka", "paź", "říj", "eki", "окт", "жов"],
    &["nov", "marras", "lis", "kas", "ноя", "лис"],
    &["dec", "déc", "dez", "dic", "des", "joulu", "gru", "pro", "ara", "дек", "гру"],
];

/// What container tools print.
pub fn rfc3339(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    iso(cursor).filter(|stamp| stamp.offset.is_some())
}

/// As RFC 3339, perhaps without the zone.
pub fn iso(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    (cursor.peek_at(10) == b'T').then_some(())?;
    whole_words(cursor).filter(|stamp| stamp.spelling.layout == Layout::YearFirst)
}

pub fn unmarked_utc(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    iso(cursor).filter(|stamp| stamp.offset.is_none()).map(|stamp| Stamp { offset: Some(0), ..stamp })
}

pub fn clock(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    whole_words(cursor).filter(|stamp| stamp.date == Date::Missing)
}

/// `2026-03-02 09:14:07`
pub fn whole_seconds(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    (cursor.peek_at(4) == b'-' && cursor.peek_at(10) == b' ').then_some(())?;
    whole_words(cursor).filter(|stamp| stamp.digits == 0 && stamp.offset.is_none())
}

/// `Mar  2 09:14:07`, in any of the languages.
pub fn month_first(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let english =
        |cursor: &mut Cursor<'_>| whole_words(cursor).filter(|stamp| stamp.spelling.layout == Layout::MonthName);
    cursor.attempt(english).or_else(|| localised(cursor))
}

pub fn any(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    cursor.attempt(whole_words).or_else(|| cursor.attempt(whole_minutes))
}

/// Reads a stamp that takes no part of the name after it, as it would the year from the host in
/// `Mar  2 09:14:07 2001:db8::17`, or a zone from `EST-proxy`.
pub fn whole_words(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let (start, mut ahead) = (cursor.position(), *cursor);
    let stamp = Stamp::read(&mut ahead)?;
    let is_inside_word = b":-._".contains(&ahead.peek()) && ahead.peek_at(1) > b' ';
    let shorter = ahead.since(start).rsplit_once(' ').filter(|_| is_inside_word);
    let shorter = shorter.and_then(|(text, _)| Some((text.len(), Stamp::parse(text)?)));
    let (length, stamp) = shorter.unwrap_or((ahead.position() - start, stamp));
    cursor.skip(length);
    Some(stamp)
}

fn localised(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    // Japanese and Korean pad the month's number.
    cursor.eat(b' ');
    let word = cursor.token().of(cursor.text());
    let day = (cursor.spaces() > 0).then(|| cursor.one_or_two_digits())??;
    cursor.expect(b' ').filter(|()| (1..=31).contains(&day))?;
    let stamp = clock(cursor)?;
    Some(Stamp { date: Date::NoYear { month: month(word)?, day: day as u8 }, ..stamp })
}

fn month(word: &str) -> Option<u8> {
    if let Some(number) = word.strip_suffix(['月', '월']) {
        return number.parse().ok().filter(|month| (1..=12).contains(month));
    }
    let word = word.trim_end_matches('.').to_lowercase();
    (1..).zip(MONTHS).find(|(_, names)| names.contains(&word.as_str())).map(|(month, _)| month)
}

fn whole_minutes(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    const LENGTH: usize = "2026-03-02 09:14".len();
    (cursor.peek_at(LENGTH - 3) == b':' && cursor.digits_ahead() >= 2).then_some(())?;
    let (minutes, rest) = text::head(cursor.rest(), 32).split_at_checked(LENGTH)?;
    let completed = format!("{minutes}:00{rest}");
    let mut reader = Cursor::new(&completed);
    let stamp = Stamp::read(&mut reader)?;
    cursor.skip(reader.position().checked_sub(":00".len())?);
    Some(stamp)
}
