//! The counts of a run, kept where `--stats` and `--metrics` can read them, and whether it is making progress.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::output::sink::lines_within;
use crate::pipeline::{Converter, Stats};

#[derive(Default)]
pub struct Monitor(Mutex<Counts>);

#[derive(Default)]
pub struct Counts {
    pub stats: Stats,
    /// The inputs that are being followed, or are still to be finished, and how much of them has not been read.
    pub files: u64,
    pub bytes_behind: u64,
    /// How often input was lost or may have been, and the bytes known to be.
    pub losses: u64,
    pub lost_bytes: u64,
    pub read_errors: u64,
    pub write_errors: u64,
    /// How many pieces of work are under way, and when one last got any further.
    working: usize,
    progressed: Option<Instant>,
}

impl Counts {
    /// Since when there has been work and no progress.
    pub fn stuck_since(&self) -> Option<Instant> {
        self.progressed.filter(|_| self.working > 0)
    }
}

impl Monitor {
    pub fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes over what the converter has counted so far.
    pub fn collect(&self, converter: &mut Converter<'_, '_>) {
        let stats = converter.take_stats();
        self.counts().stats += stats;
    }

    /// There is work until the guard is dropped.
    pub fn work(&self) -> Work<'_> {
        let mut counts = self.counts();
        counts.working += 1;
        counts.progressed = Some(Instant::now());
        Work(self)
    }

    pub fn progress(&self) {
        self.counts().progressed = Some(Instant::now());
    }
}

pub struct Work<'m>(&'m Monitor);

impl Drop for Work<'_> {
    fn drop(&mut self) {
        self.0.counts().working -= 1;
    }
}

/// An output whose writes are work.
pub struct Monitored<'m, W>(pub W, pub &'m Monitor);

impl<W: Write> Write for Monitored<'_, W> {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        let _work = self.1.work();
        // One long write to a slow reader would look like no progress.
        self.0.write(lines_within(lines, 64 << 10))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
