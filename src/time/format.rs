//! Reads a [`Stamp`] that is spelled as a `strftime` format says, such as `%d-%b-%Y %H:%M:%S.%3f`.

use anyhow::{Result, bail};
use jiff::tz::TimeZone;

use super::{Stamp, spelling};
use crate::text::Cursor;

/// Directives that stand for several others.
const SHORTHANDS: [(&str, &str); 3] = [("+", "%FT%T%.f%z"), ("F", "%Y-%m-%d"), ("T", "%H:%M:%S")];

#[rustfmt::skip]
const DIRECTIVES: [(&str, Step); 21] = [
    ("Y", Step::Year), ("y", Step::ShortYear), ("m", Step::Month), ("b", Step::MonthName), ("d", Step::Day),
    ("a", Step::Weekday), ("H", Step::Hour), ("I", Step::Hour), ("M", Step::Minute), ("S", Step::Second),
    ("p", Step::HalfOfDay), ("f", Step::Fraction(None)), ("3f", Step::Fraction(Some(3))), ("6f", Step::Fraction(Some(6))),
    ("9f", Step::Fraction(Some(9))), (".f", Step::OptionalFraction), ("z", Step::Zone), ("?z", Step::OptionalZone),
    ("o", Step::OffsetInMinutes), ("s", Step::Epoch), ("%", Step::Byte(b'%')),
];

#[derive(Debug)]
pub struct Format(Vec<Step>);

#[derive(Clone, Copy, Debug)]
enum Step {
    Byte(u8),
    /// One or more, since a day or an hour may be padded with one.
    Spaces,
    Year,
    ShortYear,
    Month,
    MonthName,
    Day,
    Weekday,
    Hour,
    Minute,
    Second,
    HalfOfDay,
    /// Of so many digits, or of any number.
    Fraction(Option<usize>),
    /// With its point or comma.
    OptionalFraction,
    Zone,
    /// With any space before it.
    OptionalZone,
    /// Db2's `+060` for an hour east of UTC.
    OffsetInMinutes,
    Epoch,
}

/// What has been read so far.
#[derive(Default)]
struct Fields {
    stamp: Stamp,
    year: Option<u32>,
    month: Option<u32>,
    day: Option<u32>,
    /// The hour, the minute and the second.
    clock: Option<[u32; 3]>,
    is_afternoon: Option<bool>,
    zone: Option<TimeZone>,
}

impl Format {
    pub fn parse(format: &str) -> Result<Self> {
        let (mut cursor, mut steps) = (Cursor::new(format), Vec::new());
        while let Some(byte) = cursor.next_byte() {
            match byte {
                b' ' => {
                    cursor.spaces();
                    steps.push(Step::Spaces);
                }
                b'%' if let Some((_, long)) = SHORTHANDS.iter().find(|(name, _)| cursor.eat_str(name)) => {
                    steps.extend(Self::parse(long)?.0);
                }
                b'%' => match DIRECTIVES.iter().find(|(name, _)| cursor.eat_str(name)) {
                    Some(&(_, step)) => steps.push(step),
                    None => bail!("%{} is not a part of a time", cursor.rest().chars().next().unwrap_or(' ')),
                },
                other => steps.push(Step::Byte(other)),
            }
        }
        Ok(Self(steps))
    }

    /// Adds what the text at the cursor says to `stamp`, since a header may hold its time in several pieces.
    pub fn read(&self, cursor: &mut Cursor<'_>, stamp: Stamp) -> Option<Stamp> {
        let mut fields = Fields { stamp, ..Fields::default() };
        self.0.iter().try_for_each(|&step| fields.read(step, cursor))?;
        fields.into_stamp()
    }
}

impl Fields {
    fn read(&mut self, step: Step, cursor: &mut Cursor<'_>) -> Option<()> {
        match step {
            Step::Byte(byte) => cursor.expect(byte)?,
            Step::Spaces => (cursor.spaces() > 0 || cursor.eat_str("\u{202f}")).then_some(())?,
            Step::Year => self.year = Some(cursor.fixed(4)?),
            Step::ShortYear => self.year = Some(2000 + cursor.fixed(2)?),
            Step::Month => self.month = Some(cursor.one_or_two_digits()?),
            Step::MonthName => self.month = Some(spelling::month_name(cursor)?),
            Step::Day => self.day = Some(cursor.one_or_two_digits()?),
            Step::Weekday => drop(spelling::weekday(cursor)?),
            Step::Hour => self.clock.get_or_insert_default()[0] = cursor.one_or_two_digits()?,
            Step::Minute => self.clock.get_or_insert_default()[1] = cursor.one_or_two_digits()?,
            Step::Second => self.clock.get_or_insert_default()[2] = cursor.one_or_two_digits()?,
            Step::HalfOfDay => self.is_afternoon = Some(spelling::is_afternoon(cursor)?),
            Step::Fraction(digits) => {
                let printed = cursor.digits_ahead();
                (printed > 0 && digits.is_none_or(|digits| digits == printed)).then_some(())?;
                (self.stamp.nanos, self.stamp.digits) = spelling::fraction(cursor);
            }
            Step::OptionalFraction => {
                if cursor.peek_at(1).is_ascii_digit() && cursor.one_of(b".,").is_some() {
                    self.read(Step::Fraction(None), cursor)?;
                }
            }
            Step::Zone => self.read_zone(cursor)?,
            Step::OptionalZone => self.stamp.offset = cursor.attempt(spelling::zone).flatten(),
            Step::OffsetInMinutes => {
                let sign = if cursor.one_of(b"+-")? == b'-' { -1 } else { 1 };
                self.stamp.offset = Some(sign * 60 * cursor.fixed(3).filter(|&minutes| minutes <= 14 * 60)? as i32);
            }
            Step::Epoch => {
                self.stamp = spelling::epoch(cursor, Some(cursor.digits_ahead()).filter(|&digits| digits >= 10)?)?
            }
        }
        Some(())
    }

    /// An offset, a name such as `Europe/Berlin`, or an abbreviation. One that is not known stands for local time.
    fn read_zone(&mut self, cursor: &mut Cursor<'_>) -> Option<()> {
        let mut after_name = *cursor;
        let name = after_name.word_with(b"/-").of(cursor.text());
        if name.contains('/') {
            (self.zone, *cursor) = (Some(TimeZone::get(name).ok()?), after_name);
        } else if let Some(offset) = cursor.attempt(spelling::zone) {
            self.stamp.offset = offset;
        } else {
            let is_abbreviation = (3..=5).contains(&name.len()) && name.ends_with('T');
            *cursor = is_abbreviation.then_some(after_name)?;
        }
        Some(())
    }

    fn into_stamp(self) -> Option<Stamp> {
        let mut stamp = self.stamp;
        if let Some((month, day)) = self.month.zip(self.day) {
            stamp.date = spelling::date(self.year, month, day)?;
        }
        if let Some([hour, minute, second]) = self.clock {
            let hour = self.is_afternoon.filter(|_| hour <= 12).map_or(hour, |late| hour % 12 + 12 * u32::from(late));
            (hour < 24 && minute < 60 && second <= 60).then_some(())?;
            stamp.clock = hour * 3600 + minute * 60 + second.min(59);
        }
        Some(self.zone.map_or(stamp, |zone| stamp.in_zone(&zone)))
    }
}
