//! The progress bar and the closing summary, which only a terminal gets.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};

use crate::notice::say;
use crate::pipeline::Stats;

pub struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn new(total_bytes: u64, is_wanted: bool) -> Self {
        let style =
            || ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}  {bytes_per_sec}  {eta} left").ok();
        Self(
            (is_wanted && io::stderr().is_terminal())
                .then(style)
                .flatten()
                .map(|style| ProgressBar::new(total_bytes).with_style(style)),
        )
    }

    pub fn advance(&self, bytes: u64) {
        self.0.iter().for_each(|bar| bar.inc(bytes));
    }

    /// Takes the bar off the screen while `print` writes there.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn finish(&self, files: usize, stats: &Stats) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
            say(format_args!(
                "{files} file{}, {} lines in, {} events out",
                if files == 1 { "" } else { "s" },
                stats.lines,
                stats.events()
            ));
        }
    }

    pub fn is_shown(&self) -> bool {
        self.0.is_some()
    }
}
