//! What `--stats` prints, and `--metrics` serves.

use std::fmt;
use std::ops::AddAssign;

use super::Converter;
use crate::severity::Severity;
use crate::transform::redact::Tally;

#[derive(Default)]
pub struct Stats {
    pub lines: u64,
    /// The events written, by their severity, in the order of [`Severity::ALL`].
    pub by_severity: [u64; Severity::ALL.len()],
    pub filtered: u64,
    pub redactions: Tally,
}

impl Stats {
    pub fn events(&self) -> u64 {
        self.by_severity.iter().sum()
    }
}

impl Converter<'_, '_> {
    /// What has been counted since the last call.
    pub fn take_stats(&mut self) -> Stats {
        let mut stats = self.pool.take_stats();
        stats += self.renderer.take_stats();
        stats
    }
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.lines += other.lines;
        std::iter::zip(&mut self.by_severity, other.by_severity).for_each(|(ours, theirs)| *ours += theirs);
        self.filtered += other.filtered;
        for (rule, count) in other.redactions {
            *self.redactions.entry(rule).or_default() += count;
        }
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lines, by_severity: _, filtered, redactions } = self;
        let events = self.events();
        write!(
            out,
            "{lines} lines in, {events} events out, {filtered} filtered, {} redactions",
            redactions.values().sum::<u64>()
        )?;
        let by_rule: Vec<_> = redactions.iter().map(|(rule, count)| format!("{rule}={count}")).collect();
        if by_rule.is_empty() { Ok(()) } else { write!(out, " ({})", by_rule.join(" ")) }
    }
}
