//! Reads a [`Stamp`] in any of the spellings that [`Layout`] lists.

use super::{DAY, Date, Layout, Stamp, civil};
use crate::text::Cursor;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Zone names, in minutes east of UTC. A name that several zones share is read as local time.
#[rustfmt::skip]
const ZONES: [(&str, Option<i32>); 29] = [
    ("UTC", Some(0)), ("GMT", Some(0)), ("WET", Some(0)), ("WEST", Some(60)), ("CET", Some(60)),
    ("CEST", Some(120)), ("EET", Some(120)), ("EEST", Some(180)), ("MSK", Some(180)), ("SAST", Some(120)),
    ("HKT", Some(480)), ("SGT", Some(480)), ("JST", Some(540)), ("KST", Some(540)), ("AEST", Some(600)),
    ("AEDT", Some(660)), ("NZST", Some(720)), ("NZDT", Some(780)), ("BRT", Some(-180)), ("EDT", Some(-240)),
    ("EST", Some(-300)), ("CDT", Some(-300)), ("MDT", Some(-360)), ("MST", Some(-420)), ("PDT", Some(-420)),
    ("PST", Some(-480)), ("CST", None), ("IST", None), ("BST", None),
];

/// The nanoseconds that the last digit stands for, by the length of the fraction.
const SCALE: [u32; 10] = [0, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];

/// From 2001 to 2039. Outside it, ten digits are more likely an id.
const EPOCH_SECONDS: std::ops::Range<i64> = 1_000_000_000..2_200_000_000;

impl Stamp {
    /// Reads the stamp at the cursor, and moves only if there is one.
    pub fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        cursor.attempt(|cursor| {
            let stamp = match cursor.digits_ahead() {
                0 if cursor.peek().is_ascii_uppercase() => named(cursor),
                digits @ (1 | 2) if cursor.peek_at(digits) == b':' => clock(cursor, b':', false),
                1 if let Some(stamp) = cursor.attempt(scientific_epoch) => Some(stamp),
                1 | 2 => short_number_first(cursor),
                4 => year_first(cursor),
                digits @ (6 | 8 | 14 | 17) => compact(cursor, digits),
                digits @ (10 | 13 | 16 | 19) => epoch(cursor, digits),
                _ => None,
            }?;
            (!cursor.peek().is_ascii_alphanumeric()).then_some(stamp)
        })
    }

    /// Reads a text that is a stamp and nothing else.
    pub fn parse(text: &str) -> Option<Self> {
        let mut cursor = Cursor::new(text.trim_ascii());
        Self::read(&mut cursor).filter(|_| cursor.is_done())
    }
}

pub(super) fn date(year: Option<u32>, month: u32, day: u32) -> Option<Date> {
    let last = match month {
        2 if year.is_some_and(|year| year % 4 != 0) => 28,
        2 => 29,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    (1..=last).contains(&day).then_some(())?;
    let (month, day) = (month as u8, day as u8);
    match year {
        None => Some(Date::NoYear { month, day }),
        Some(year @ 1900..2200) => Some(Date::Full { year: year as u16, month, day }),
        Some(_) => None,
    }
}

fn year_first(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let year = cursor.fixed(4)?;
    let mark = cursor.one_of(b"-/. ")?;
    let month = cursor.one_or_two_digits().or_else(|| month_name(cursor))?;
    cursor.expect(mark)?;
    let date = date(Some(year), month, cursor.one_or_two_digits()?)?;
    with_clock(cursor, date, Layout::YearFirst)
}

fn short_number_first(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let first = cursor.one_or_two_digits()?;
    let mark = cursor.one_of(b"-/. ")?;
    if let Some(month) = month_name(cursor) {
        let year = cursor.attempt(|cursor| cursor.expect(mark).and_then(|()| year(cursor)));
        return with_clock(cursor, date(year, month, first)?, Layout::DayFirst);
    }
    let second = cursor.one_or_two_digits().filter(|_| mark != b' ')?;
    if !cursor.eat(mark) {
        let date = date(None, first, second).or_else(|| date(None, second, first))?;
        return with_clock(cursor, date, Layout::MonthAndDay);
    }
    let short_year = cursor.digits_ahead() == 2;
    let last = year(cursor)?;
    let (date, layout) = match mark {
        b'-' | b'/' if short_year && (mark == b'-' || first > 12) => {
            (date(Some(2000 + first), second, last % 100), Layout::YearFirst)
        }
        b'/' if first <= 12 => (date(Some(last), first, second), Layout::Slashed),
        b'/' => (date(Some(last), second, first), Layout::Slashed),
        _ => (date(Some(last), second, first).or_else(|| date(Some(last), first, second)), Layout::DayFirst),
    };
    let mut stamp = with_clock(cursor, date?, layout)?;
    stamp.spelling.day_first = layout == Layout::Slashed && first > 12;
    Some(stamp)
}

/// Four digits, or two that are not the start of a clock.
fn year(cursor: &mut Cursor<'_>) -> Option<u32> {
    match cursor.digits_ahead() {
        4 => cursor.fixed(4),
        2 if cursor.peek_at(2) != b':' => Some(2000 + cursor.fixed(2)?),
        _ => None,
    }
}

fn named(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    if weekday(cursor).is_some() {
        cursor.eat(b',');
        cursor.expect(b' ')?;
        if cursor.peek().is_ascii_digit() {
            return Stamp::read(cursor);
        }
    }
    let month = month_name(cursor)?;
    let mark = cursor.one_of(b" -/")?;
    cursor.eat(b' ');
    let day = cursor.one_or_two_digits()?;
    let long_year = |cursor: &mut Cursor<'_>| {
        cursor.eat(b',');
        cursor.expect(mark)?;
        cursor.fixed(4).filter(|year| (1970..2100).contains(year) && !cursor.peek().is_ascii_alphanumeric())
    };
    let year = cursor.attempt(long_year);
    let mut stamp = with_clock(cursor, date(year, month, day)?, Layout::MonthName)?;
    if year.is_none()
        && let Some(year) = cursor.attempt(long_year)
    {
        stamp.date = date(Some(year), month, day)?;
    }
    Some(stamp)
}

pub(super) fn month_name(cursor: &mut Cursor<'_>) -> Option<u32> {
    name(cursor, &MONTHS).map(|index| index as u32 + 1)
}

pub(super) fn weekday(cursor: &mut Cursor<'_>) -> Option<usize> {
    name(cursor, &WEEKDAYS)
}

/// Reads one of `names`, whole or cut to three letters.
fn name(cursor: &mut Cursor<'_>, names: &[&str]) -> Option<usize> {
    let start = cursor.rest_bytes().first_chunk::<3>()?.map(|byte| byte | 0x20);
    let index = names.iter().position(|name| name.as_bytes().starts_with(&start))?;
    cursor.attempt(|cursor| {
        let word = cursor.take_while(|byte| byte.is_ascii_alphabetic());
        (word.len() == 3 || word.eq_ignore_ascii_case(names[index])).then_some(index)
    })
}

fn compact(cursor: &mut Cursor<'_>, digits: usize) -> Option<Stamp> {
    let year = if digits == 6 { 2000 + cursor.fixed(2)? } else { cursor.fixed(4)? };
    let date = date(Some(year), cursor.fixed(2)?, cursor.fixed(2)?)?;
    if digits <= 8 {
        cursor.one_of(b"T _-.")?;
    }
    cursor.eat(b' ');
    let stamp = clock(cursor, if cursor.digits_ahead() >= 6 { 0 } else { b':' }, true)?;
    Some(Stamp { date, spelling: Layout::Compact.into(), ..stamp })
}

pub(super) fn epoch(cursor: &mut Cursor<'_>, digits: usize) -> Option<Stamp> {
    let seconds = i64::from(cursor.fixed(1)?) * 1_000_000_000 + i64::from(cursor.fixed(9)?);
    if digits == 10 && cursor.peek_at(1).is_ascii_digit() {
        cursor.eat(b'.');
    }
    since_epoch(seconds, fraction(cursor))
}

/// zap's `1.77244284712e+09`, which has no zeros on its end.
fn scientific_epoch(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let billions = i64::from(cursor.fixed(1)?);
    cursor.expect(b'.')?;
    let decimals = cursor.digits();
    cursor.expect_str("e+09")?;
    let (whole, part) = decimals.split_at(decimals.len().min(9));
    // A double holds no more than microseconds.
    let part = fraction(&mut Cursor::new(&part[..part.len().min(6)]));
    since_epoch(billions * 1_000_000_000 + i64::from(fraction(&mut Cursor::new(whole)).0), part)
}

fn since_epoch(seconds: i64, (nanos, digits): (u32, u8)) -> Option<Stamp> {
    EPOCH_SECONDS.contains(&seconds).then_some(())?;
    let day = civil(seconds);
    Some(Stamp {
        date: date(Some(day.year() as u32), day.month() as u32, day.day() as u32)?,
        clock: (seconds % DAY) as u32,
        nanos,
        digits,
        offset: Some(0),
        repeats_after: 0,
        spelling: Layout::Epoch.into(),
    })
}

/// Reads what parts a date from its clock, and the clock.
fn with_clock(cursor: &mut Cursor<'_>, date: Date, layout: Layout) -> Option<Stamp> {
    cursor.one_of(b"T _-:,|\t@/")?;
    if !cursor.peek().is_ascii_digit() {
        let _ = cursor.eat_str("- ") || cursor.eat_str("| ") || cursor.eat_str("at ") || cursor.one_of(b" :").is_some();
    }
    let separator = [b'.', b'-'].into_iter().find(|&byte| cursor.peek_at(2) == byte).unwrap_or(b':');
    let stamp = clock(cursor, separator, true)?;
    Some(Stamp { date, spelling: layout.into(), ..stamp })
}

/// Reads a time of day and its zone. A `separator` of 0 stands for none. Only after a date may a
/// minute or a second lack its leading zero.
fn clock(cursor: &mut Cursor<'_>, separator: u8, has_date: bool) -> Option<Stamp> {
    let mut hour = cursor.one_or_two_digits()?;
    (separator == 0 || cursor.eat(separator)).then_some(())?;
    let two_digits = |cursor: &mut Cursor<'_>| {
        if has_date && separator == b':' { cursor.one_or_two_digits() } else { cursor.fixed(2) }
    };
    let minute = two_digits(cursor)?;
    let second = if separator == 0 || cursor.eat(separator) { Some(two_digits(cursor)?) } else { None };
    if matches!(cursor.peek(), b'.' | b',' | b':') && has_fraction(cursor) {
        cursor.skip(1);
    }
    let (nanos, digits) = fraction(cursor);
    match cursor.attempt(is_afternoon) {
        Some(afternoon) if hour <= 12 => hour = hour % 12 + if afternoon { 12 } else { 0 },
        _ => drop(second?),
    }
    let second = second.unwrap_or(0);
    (hour < 24 && minute < 60 && second <= 60).then_some(())?;
    let clock = hour * 3600 + minute * 60 + second.min(59);
    Some(Stamp { clock, nanos, digits, offset: cursor.attempt(zone).flatten(), ..Stamp::default() })
}

/// After a comma or a colon, digits may be the next field; a fraction there has 3, 6 or 9.
fn has_fraction(cursor: &Cursor<'_>) -> bool {
    if cursor.peek() == b'.' {
        return cursor.peek_at(1).is_ascii_digit();
    }
    let digits = Cursor::at(cursor.text(), cursor.position() + 1).digits_ahead();
    matches!(digits, 3 | 6 | 9) || (cursor.peek() == b',' && digits > 0 && cursor.peek_at(1 + digits) != b',')
}

pub(super) fn fraction(cursor: &mut Cursor<'_>) -> (u32, u8) {
    let printed = cursor.digits_ahead();
    let digits = printed.min(9);
    let value = cursor.fixed(digits).unwrap_or(0);
    cursor.skip(printed - digits);
    (value * SCALE[digits], digits as u8)
}

pub(super) fn is_afternoon(cursor: &mut Cursor<'_>) -> Option<bool> {
    // Newer Java and Node put a narrow no-break space here.
    let _ = cursor.eat(b' ') || cursor.eat_str("\u{202f}");
    let half = cursor.one_of(b"APap")?;
    cursor.one_of(b"Mm")?;
    (!cursor.peek().is_ascii_alphanumeric()).then_some(half | 0x20 == b'p')
}

/// Reads a zone. The inner `None` is one that does not tell its offset.
pub(super) fn zone(cursor: &mut Cursor<'_>) -> Option<Option<i32>> {
    if cursor.eat(b'Z') {
        return Some(Some(0));
    }
    let spaced = cursor.eat(b' ');
    if cursor.peek().is_ascii_uppercase() {
        let named = zone_name(cursor)?;
        return Some(cursor.attempt(|cursor| offset(cursor, false)).or(named.map(|minutes| minutes * 60)));
    }
    let offset = offset(cursor, spaced)?;
    // Go prints both: `+0100 CET`.
    cursor.attempt(|cursor| cursor.expect(b' ').and_then(|()| zone_name(cursor)));
    Some(Some(offset))
}

fn zone_name(cursor: &mut Cursor<'_>) -> Option<Option<i32>> {
    let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    matches!(word.as_bytes().last()?, b'T' | b'C' | b'K').then_some(())?;
    ZONES.iter().find(|(name, _)| *name == word).map(|(_, minutes)| *minutes)
}

fn offset(cursor: &mut Cursor<'_>, spaced: bool) -> Option<i32> {
    let sign = if cursor.one_of(b"+-")? == b'-' { -1 } else { 1 };
    let hours = cursor.fixed(2).filter(|&hours| hours <= 14)?;
    let minutes = cursor.attempt(|cursor| {
        cursor.eat(b':');
        cursor.fixed(2).filter(|minutes| minutes % 15 == 0)
    });
    // ` -12 degrees` is text; PostgreSQL's ` +03 [812]` is a zone.
    let stands_alone = minutes.is_some() || !spaced || cursor.sees(" [");
    (stands_alone && !cursor.peek().is_ascii_alphanumeric())
        .then(|| sign * (hours * 3600 + minutes.unwrap_or(0) * 60) as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_second() {
        let expected = Stamp::parse("2026-03-14T21:14:07Z").unwrap().local_seconds();
        for text in [
            "2026-03-14 21:14:07,120",
            "2026/03/14 - 21:14:07",
            "2026.03.14 21.14.07",
            "2026-Mar-14 21:14:07.1",
            "14.03.2026 21:14:07",
            "14/03/2026 21:14:07",
            "03/14/2026, 9:14:07 PM",
            "3/14/26 21:14:07",
            "26/03/14 21:14:07",
            "14/Mar/2026:21:14:07 +0100",
            "14-Mar-2026::21:14:07.133190",
            "Sat, 14 Mar 2026 21:14:07 GMT",
            "Sat Mar 14 21:14:07.120 2026",
            "Sat Mar 14 21:14:07 CET 2026",
            "March 14, 2026 9:14:07\u{202f}PM",
            "20260314T211407Z",
            "20260314211407",
            "20260314211407120",
            "260314 21:14:07",
            "260314 211407",
            "1773522847",
            "1773522847.5",
            "1773522847120",
        ] {
            assert_eq!(Stamp::parse(text).and_then(|stamp| stamp.local_seconds()), expected, "{text}");
        }
    }

    #[test]
    fn look_alikes_are_not_stamps() {
        for text in ["2026-02-30 10:00:00", "2026-03-14", "25:00:00", "12:30", "10.0.0.1", "9999999999", "May 5"] {
            assert_eq!(Stamp::parse(text), None, "{text}");
        }
    }
}
