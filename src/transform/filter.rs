//! Which events are not wanted:
//!
//! ```text
//! --min-level info   --since 2h   --until '2026-03-02 10:00'   --drop request.connection.path=^/health
//! ```

use std::cell::LazyCell;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use regex::Regex;

use crate::event::{Event, Fields};
use crate::severity::Severity;

/// What the first line of a request says. Its other fields come with later lines.
const KNOWN_AT_ONCE: [&str; 3] = ["request.connection.method", "request.connection.path", "request.client.ip"];

/// An event is dropped by the first of these rules that it meets.
pub struct Filter(pub Vec<Rule>);

#[derive(Clone)]
pub enum Rule {
    MinLevel(Severity),
    Since(Moment),
    Until(Moment),
    /// The path of a field in the basic schema, and what is looked for in it.
    Drop(String, Regex),
}

#[derive(Clone, Copy)]
pub enum Moment {
    Exact(Timestamp),
    /// It is in the same zone as the log's times that name none.
    Local(DateTime),
}

impl Moment {
    pub fn unix_nanos(self, zone: &TimeZone) -> i128 {
        match self {
            Self::Exact(instant) => instant,
            Self::Local(local) => {
                zone.to_timestamp(local).unwrap_or(if local.year() < 0 { Timestamp::MIN } else { Timestamp::MAX })
            }
        }
        .as_nanosecond()
    }
}

impl Rule {
    /// What `--stats` calls it.
    pub fn name(&self) -> String {
        match self {
            Self::MinLevel(_) => "--min-level".into(),
            Self::Since(_) => "--since".into(),
            Self::Until(_) => "--until".into(),
            Self::Drop(path, regex) => format!("--drop {path}={}", regex.as_str().replace('\n', "\\n")),
        }
    }
}

impl Filter {
    /// The place of the rule that drops the event, if one does. `basic` gives it as the basic schema shows it.
    pub fn judge(&self, event: &Event<'_>, zone: &TimeZone, basic: impl FnOnce() -> Fields<'static>) -> Option<usize> {
        let basic = LazyCell::new(basic);
        self.0.iter().position(|rule| match rule {
            Rule::MinLevel(level) => event.severity < *level,
            Rule::Since(moment) => event.time.unix_nanos() < moment.unix_nanos(zone),
            Rule::Until(moment) => event.time.unix_nanos() >= moment.unix_nanos(zone),
            Rule::Drop(path, regex) => basic.at(path).is_some_and(|value| value.holds(&|text| regex.is_match(text))),
        })
    }

    /// Whether the first lines of a request can only be judged once its response has come.
    pub fn awaits_responses(&self) -> bool {
        let is_late = |path: &str| path.starts_with("request") && !KNOWN_AT_ONCE.contains(&path);
        self.0.iter().any(|rule| matches!(rule, Rule::Drop(path, _) if is_late(path)))
    }
}
