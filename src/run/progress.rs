//! How far a run through files has got: for the counters, and as a bar and a summary that only a terminal gets.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::monitor::Monitor;
use super::{advice, cause};
use crate::notice::say;
use crate::settings::Settings;

pub struct Progress<'m> {
    pub monitor: &'m Monitor,
    bar: Option<ProgressBar>,
}

impl<'m> Progress<'m> {
    pub fn new(monitor: &'m Monitor, sizes: impl Iterator<Item = u64>, wants_bar: bool) -> Self {
        let (files, bytes) = sizes.fold((0, 0), |(files, bytes), size| (files + 1, bytes + size));
        let mut counts = monitor.counts();
        (counts.files, counts.bytes_behind) = (files, bytes);
        let style =
            || ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}  {bytes_per_sec}  {eta} left").ok();
        let style = (wants_bar && io::stderr().is_terminal()).then(style).flatten();
        Self { monitor, bar: style.map(|style| ProgressBar::new(bytes).with_style(style)) }
    }

    pub fn advance(&self, bytes: u64) {
        self.bar.iter().for_each(|bar| bar.inc(bytes));
        self.monitor.progress();
        let mut counts = self.monitor.counts();
        counts.bytes_behind = counts.bytes_behind.saturating_sub(bytes);
    }

    pub fn finish_file(&self) {
        self.monitor.counts().files -= 1;
    }

    /// Takes the bar off the screen while `print` writes there.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Says why an input could not be opened.
    pub fn unreadable(&self, name: impl Display, error: &io::Error) {
        self.monitor.counts().read_errors += 1;
        self.suspend(|| say(format_args!("{name}: {}{}", cause(error), advice(error))));
    }

    /// Says why an input could not be read to its end.
    pub fn damaged(&self, name: impl Display, error: &io::Error) {
        if error.kind() == io::ErrorKind::OutOfMemory {
            return self.unreadable(name, error);
        }
        self.unreadable(
            name,
            &io::Error::other(format!("damaged or cut off: {}; restore it from a copy", cause(error))),
        );
    }

    pub fn skipped(&self, settings: &Settings, path: &Path, why: &str) {
        self.suspend(|| settings.warnings.each(format_args!("{} is skipped: {why}", path.display())));
    }

    pub fn finish(&self, files: usize) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
            let stats = &self.monitor.counts().stats;
            let plural = if files == 1 { "" } else { "s" };
            say(format_args!("{files} file{plural}, {} lines in, {} events out", stats.lines, stats.events()));
        }
    }

    pub fn is_shown(&self) -> bool {
        self.bar.is_some()
    }
}
