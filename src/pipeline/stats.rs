//! What `--stats` prints.

use std::fmt;
use std::ops::AddAssign;

use crate::transform::redact::Tally;

#[derive(Default)]
pub struct Stats {
    pub lines: u64,
    pub events: u64,
    pub filtered: u64,
    pub redactions: Tally,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.lines += other.lines;
        self.events += other.events;
        self.filtered += other.filtered;
        for (rule, count) in other.redactions {
            *self.redactions.entry(rule).or_default() += count;
        }
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lines, events, filtered, redactions } = self;
        write!(
            out,
            "{lines} lines in, {events} events out, {filtered} filtered, {} redactions",
            redactions.values().sum::<u64>()
        )?;
        let by_rule: Vec<_> = redactions.iter().map(|(rule, count)| format!("{rule}={count}")).collect();
        if by_rule.is_empty() { Ok(()) } else { write!(out, " ({})", by_rule.join(" ")) }
    }
}
