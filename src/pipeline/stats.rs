//! What `--stats` prints, and `--metrics` serves.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use super::Converter;
use crate::severity::Severity;
use crate::transform::filter::Filter;
use crate::transform::redact::Tally;

#[derive(Default)]
pub struct Stats {
    pub lines: u64,
    /// The events written, by their severity, in the order of [`Severity::ALL`].
    pub by_severity: [u64; Severity::ALL.len()],
    /// The events dropped, by the place of the rule in the filter.
    pub dropped: BTreeMap<usize, u64>,
    pub redactions: Tally,
}

impl Stats {
    pub fn events(&self) -> u64 {
        self.by_severity.iter().sum()
    }

    pub fn filtered(&self) -> u64 {
        self.dropped.values().sum()
    }

    /// The line that `--stats` prints.
    pub fn summary(&self, Filter(rules): &Filter) -> String {
        let (lines, events, filtered) = (self.lines, self.events(), self.filtered());
        let masks: u64 = self.redactions.values().sum();
        let mut summary = format!("{lines} lines in, {events} events out, {filtered} filtered, {masks} redactions");
        if masks > 0 {
            let by_rule: Vec<_> = self.redactions.iter().map(|(rule, count)| format!("{rule}={count}")).collect();
            summary += &format!(" ({})", by_rule.join(" "));
        }
        for (place, rule) in rules.iter().enumerate() {
            summary += &format!("; {} dropped by {}", self.dropped.get(&place).unwrap_or(&0), rule.name());
        }
        summary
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
        add_counts(&mut self.dropped, other.dropped);
        add_counts(&mut self.redactions, other.redactions);
    }
}

fn add_counts<K: Ord>(counts: &mut BTreeMap<K, u64>, more: BTreeMap<K, u64>) {
    for (key, count) in more {
        *counts.entry(key).or_default() += count;
    }
}
