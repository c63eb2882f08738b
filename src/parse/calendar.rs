//! Gives each record a whole time in UTC, though its header may lack the zone, the year or the date.

use jiff::tz::TimeZone;

use crate::join::Head;
use crate::time::{DAY, Date, Layout, Stamp, Time, days_from_civil, offsets};

/// A clock may go back this far without a new day having begun: the hour that daylight saving
/// repeats, and a little disorder.
const DISORDER: i64 = 65 * 60;

/// How far the writer's clock may be ahead of ours.
const SKEW: i64 = 5 * 60;

const YEAR: i64 = 365 * DAY + DAY / 4;

#[derive(Clone, Debug)]
pub struct Options {
    pub zone: TimeZone,
    /// The first event's date, in days since 1970.
    pub first_day: Option<i64>,
}

/// Reads a file ahead, and says by how many seconds its last event would come after its
/// modification time if its first were dated by that time.
pub type Survey = Box<dyn FnOnce() -> i64>;

/// What is known of an input's age.
pub struct Basis {
    options: Options,
    /// A file's modification time, or for a pipe the time of the latest read.
    pub reference: Time,
    pub is_live: bool,
    survey: Option<Survey>,
    overshoot: i64,
    /// Set when a date had to be assumed for an event that is plainly not new.
    pub assumed: Option<Time>,
}

impl Basis {
    pub fn live(options: Options) -> Self {
        Self { is_live: true, ..Self::file(options, Time::now(), None) }
    }

    pub fn file(options: Options, modified: Time, survey: Option<Survey>) -> Self {
        Self { options, reference: modified, is_live: false, survey, overshoot: 0, assumed: None }
    }

    fn local(&self, seconds: i64) -> i64 {
        let offset = self.options.zone.to_offset(jiff::Timestamp::from_second(seconds).unwrap_or_default());
        seconds + i64::from(offset.seconds())
    }

    /// Dates the first stamp of a stream.
    fn anchor(&mut self, stamp: &Stamp) -> i64 {
        if let Some(day) = self.options.first_day {
            let first = day * DAY;
            return if stamp.date == Date::Missing { first + i64::from(stamp.clock) } else { nearest(stamp, first) };
        }
        if let Some(survey) = self.survey.take() {
            self.overshoot = survey();
        }
        let period = if stamp.date == Date::Missing { DAY } else { YEAR };
        // A year is only missing from a stamp whose zone is missing too, and may be any.
        let latest = self.local(self.reference.seconds) + if stamp.date == Date::Missing { SKEW } else { DAY };
        let periods =
            (self.overshoot - if stamp.date == Date::Missing { SKEW } else { DAY } + period - 1).max(0) / period;
        let unshifted = nearest(stamp, latest - period / 2);
        nearest(stamp, unshifted - periods * period)
    }
}

/// The dates of one stream.
#[derive(Default)]
pub struct Calendar {
    last: Option<Time>,
    /// The latest local time so far.
    latest: Option<i64>,
    /// When the last record came, on a live input.
    heard: i64,
    /// The stream has shown that `03/02` is the third of February.
    day_first: bool,
}

impl Calendar {
    /// Goes on from an event that an earlier run wrote.
    pub fn after(last: Time, basis: &Basis) -> Self {
        Self { last: Some(last), latest: Some(basis.local(last.seconds)), heard: last.seconds, ..Self::default() }
    }

    pub fn last(&self) -> Option<Time> {
        self.last
    }

    pub fn time(&mut self, head: &Head, basis: &mut Basis) -> Time {
        let time = match (&head.header.stamp, &head.info.stamp) {
            (Some(own), Some(envelope)) if !matches!(own.date, Date::Full { .. }) => {
                let around = self.resolve(envelope, basis).seconds;
                let around = own.offset.map_or_else(|| basis.local(around), |offset| around + i64::from(offset));
                self.instant(own, nearest(own, around), basis)
            }
            (Some(stamp), _) | (None, Some(stamp)) => self.resolve(stamp, basis),
            (None, None) if basis.is_live => basis.reference,
            (None, None) => self.last.unwrap_or(basis.reference),
        };
        self.last = Some(time);
        time
    }

    fn resolve(&mut self, stamp: &Stamp, basis: &mut Basis) -> Time {
        let stamp = &self.in_streams_order(*stamp);
        if let Some(local) = stamp.local_seconds() {
            self.latest = Some(local);
            self.heard = basis.reference.seconds;
            return self.instant(stamp, local, basis);
        }
        // After a long silence the clock alone cannot say how many days have passed.
        let is_stale =
            basis.is_live && basis.reference.seconds - self.heard > DAY / 2 && basis.options.first_day.is_none();
        self.heard = basis.reference.seconds;
        let Some(latest) = self.latest.filter(|_| !is_stale) else { return self.first(stamp, basis) };
        let local = match stamp.date {
            Date::Missing => latest - DISORDER + (i64::from(stamp.clock) - latest + DISORDER).rem_euclid(DAY),
            _ => nearest(stamp, latest + YEAR / 2 - 31 * DAY),
        };
        self.latest = Some(latest.max(local));
        self.instant(stamp, local, basis)
    }

    fn first(&mut self, stamp: &Stamp, basis: &mut Basis) -> Time {
        let local = basis.anchor(stamp);
        self.latest = Some(local);
        let time = self.instant(stamp, local, basis);
        if basis.options.first_day.is_none() && (Time::now().seconds - time.seconds).abs() > SKEW {
            basis.assumed = Some(time);
        }
        time
    }

    fn in_streams_order(&mut self, mut stamp: Stamp) -> Stamp {
        if let (Layout::Slashed, Date::Full { year, month, day }) = (stamp.spelling.layout, stamp.date) {
            let day_first = stamp.spelling.day_first;
            self.day_first = day_first || (self.day_first && day <= 12);
            if self.day_first && !day_first {
                stamp.date = Date::Full { year, month: day, day: month };
            }
        }
        stamp
    }

    fn instant(&self, stamp: &Stamp, local: i64, basis: &Basis) -> Time {
        let named = stamp.offset.map(|offset| [offset, offset - i32::from(stamp.repeats_after) * 60]);
        let [early, late] = named.unwrap_or_else(|| offsets(&basis.options.zone, local)).map(i64::from);
        // In the hour that comes twice, a clock that has gone back is on its second round.
        let has_gone_back = self.last.is_some_and(|last| local - early < last.seconds - 60);
        stamp.at(local - if has_gone_back { late } else { early })
    }
}

/// The local time with the stamp's clock, and day if it has one, that is nearest to `around`.
fn nearest(stamp: &Stamp, around: i64) -> i64 {
    let clock = i64::from(stamp.clock);
    let Date::NoYear { month, day } = stamp.date else {
        return around - DAY / 2 + 1 + (clock - around + DAY / 2 - 1).rem_euclid(DAY);
    };
    let year = 1970 + around.div_euclid(YEAR);
    let candidates = [year - 1, year, year + 1].map(|year| days_from_civil(year, month, day) * DAY + clock);
    candidates.into_iter().min_by_key(|local| (local - around).abs()).unwrap_or(around)
}
