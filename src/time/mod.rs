//! Times: as a log prints them ([`Stamp`]), and as an event carries them ([`Time`]).

mod format;
mod spelling;

pub use format::Format;
use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use serde::{Deserialize, Serialize};

pub const DAY: i64 = 86_400;

/// An instant, and the precision with which it was printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Time {
    /// Since 1970, in UTC.
    pub seconds: i64,
    pub nanos: u32,
    /// How many digits the fraction had.
    pub digits: u8,
}

impl Time {
    pub fn now() -> Self {
        Timestamp::now().into()
    }

    pub fn unix_nanos(self) -> i128 {
        i128::from(self.seconds) * 1_000_000_000 + i128::from(self.nanos)
    }
}

impl From<Timestamp> for Time {
    fn from(at: Timestamp) -> Self {
        Self { seconds: at.as_second(), nanos: at.subsec_millisecond().unsigned_abs() * 1_000_000, digits: 3 }
    }
}

/// A time as printed, which may lack the zone, the year or the whole date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    pub date: Date,
    /// Seconds since midnight.
    pub clock: u32,
    pub nanos: u32,
    pub digits: u8,
    /// Seconds east of UTC.
    pub offset: Option<i32>,
    /// If the stamp names a zone whose clock shows this time twice, the minutes between the two.
    pub repeats_after: u8,
    pub spelling: Spelling,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Date {
    #[default]
    Missing,
    NoYear {
        month: u8,
        day: u8,
    },
    Full {
        year: u16,
        month: u8,
        day: u8,
    },
}

/// How a stamp was written, which says how far its date can be trusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    pub layout: Layout,
    /// The date is slashed, and its first number is too large for a month.
    pub day_first: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// `09:14:07.120`
    #[default]
    ClockOnly,
    /// `2026-03-02 09:14:07`, `26/03/02 09:14:07`
    YearFirst,
    /// `02.03.2026 09:14:07`, `02/Mar/2026:09:14:07`
    DayFirst,
    /// `03/02/2026 9:14:07 AM`, where only a number over 12 proves which one is the day.
    Slashed,
    /// `Mar  2 09:14:07`, `Mon Mar 02 09:14:07 2026`
    MonthName,
    /// `03-02 09:14:07.120`
    MonthAndDay,
    /// `20260302T091407`, `260302 09:14:07`
    Compact,
    /// `1772442847.120`
    Epoch,
}

impl From<Layout> for Spelling {
    fn from(layout: Layout) -> Self {
        Self { layout, day_first: false }
    }
}

/// The two offsets that a local time may have in `zone`, the earlier instant's first.
pub fn offsets(zone: &TimeZone, local: i64) -> [i32; 2] {
    let offsets = match zone.to_ambiguous_timestamp(civil(local)).offset() {
        AmbiguousOffset::Unambiguous { offset } | AmbiguousOffset::Gap { before: offset, .. } => [offset; 2],
        AmbiguousOffset::Fold { before, after } => [before, after],
    };
    offsets.map(|offset| offset.seconds())
}

impl Stamp {
    /// Seconds since 1970 on the stamp's own clock, if it has a whole date.
    pub fn local_seconds(&self) -> Option<i64> {
        let Date::Full { year, month, day } = self.date else { return None };
        Some(days_from_civil(year.into(), month, day) * DAY + i64::from(self.clock))
    }

    /// The stamp, if it has no offset, with the one that it has in `zone`. With no date, that is today's.
    #[must_use]
    pub fn in_zone(self, zone: &TimeZone) -> Self {
        let [early, late] = offsets(zone, self.local_seconds().unwrap_or_else(|| Time::now().seconds));
        let repeats_after = u8::try_from((early - late) / 60).unwrap_or(0);
        if self.offset.is_some() { self } else { Self { offset: Some(early), repeats_after, ..self } }
    }

    /// The stamp's fraction on a whole second.
    pub fn at(&self, seconds: i64) -> Time {
        Time { seconds, nanos: self.nanos, digits: self.digits }
    }
}

/// Days since 1970. A day past the month's end runs on into the next month.
pub fn days_from_civil(year: i64, month: u8, day: u8) -> i64 {
    // A year that starts in March has its leap day last, and months whose lengths follow a line.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year / 4 - year / 100 + year / 400;
    year * 365 + leap_days + (153 * i64::from(month) + 2) / 5 + i64::from(day) - 719_469
}

/// The calendar date of a count of seconds since 1970.
pub fn civil(seconds: i64) -> jiff::civil::DateTime {
    Offset::UTC.to_datetime(Timestamp::from_second(seconds).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn day_counts_agree_with_the_calendar() {
        for days in (-30_000..90_000).step_by(13) {
            let date = civil(days * DAY);
            assert_eq!(days_from_civil(date.year().into(), date.month() as u8, date.day() as u8), days);
        }
    }
}
