//! Tells the user, and the counters, of what a follower has lost or cannot read.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::input::follow::{Loss, Tail, Trouble};
use crate::notice::say;
use crate::run::monitor::Monitor;
use crate::run::{advice, cause};
use crate::settings::Settings;

/// A sidecar starts before its application, so a glob has this long to match something.
const GLOBS_WAIT: Duration = Duration::from_secs(3);

/// How many unreadable files are remembered as named. After that they are named anew.
const MOST_NAMED: usize = 100_000;

pub struct Report<'s> {
    settings: &'s Settings,
    monitor: &'s Monitor,
    started: Instant,
    named: HashSet<PathBuf>,
}

impl<'s> Report<'s> {
    pub fn new(settings: &'s Settings, monitor: &'s Monitor) -> Self {
        Self { settings, monitor, started: Instant::now(), named: HashSet::new() }
    }

    pub fn after_sweep(&mut self, tail: &mut Tail, is_last: bool) {
        let backlog = tail.backlog();
        let mut counts = self.monitor.counts();
        (counts.files, counts.bytes_behind) = backlog;
        drop(counts);
        self.troubles(tail);
        if is_last || self.started.elapsed() > GLOBS_WAIT {
            for glob in tail.take_unmatched() {
                self.settings.warnings.each(format_args!("{glob} has matched no file so far; check the glob"));
            }
        }
    }

    pub fn troubles(&mut self, tail: &mut Tail) {
        for trouble in tail.take_troubles() {
            match trouble {
                Trouble::Lost { log, bytes, why } => self.loss(&log, bytes, why),
                Trouble::Damaged(path, error) => {
                    self.monitor.counts().losses += 1;
                    say(format_args!("{}: the rest of it cannot be read: {}", path.display(), cause(&error)));
                }
                Trouble::Unreadable(path, error) if error.kind() != ErrorKind::NotFound && self.is_news(&path) => {
                    self.monitor.counts().read_errors += 1;
                    let (path, cause, advice) = (path.display(), cause(&error), advice(&error));
                    self.settings.warnings.each(format_args!("{path} is not being followed: {cause}{advice}"));
                }
                Trouble::Unreadable(..) => {}
            }
        }
    }

    fn is_news(&mut self, path: &Path) -> bool {
        if self.named.len() >= MOST_NAMED {
            self.named.clear();
        }
        self.named.insert(path.to_owned())
    }

    fn loss(&self, log: &Path, bytes: u64, why: Loss) {
        let mut counts = self.monitor.counts();
        (counts.losses, counts.lost_bytes) = (counts.losses + 1, counts.lost_bytes.saturating_add(bytes));
        drop(counts);
        let keep = "keep rotated files beside it for longer";
        let what = match why {
            Loss::Gone => format!(
                "was deleted or truncated, with {bytes} bytes known to be unread and any that it had gained since; {keep}"
            ),
            Loss::Away => format!(
                "is missing, with {bytes} bytes known to be unread and any that it had gained since; they are read if it comes back"
            ),
            Loss::ShortCopy => {
                format!("lost {bytes} bytes between being copied and being truncated; rotate it by renaming")
            }
            Loss::Unseen => {
                format!("was rotated unseen, and an unknown number of bytes may have been deleted unread; {keep}")
            }
            Loss::Stray(path) => {
                format!("may have been rotated to {}, which is not read; add it to the globs if so", path.display())
            }
            Loss::Unwritten => {
                format!("no longer has {bytes} bytes that the last run had read and not yet written; {keep}")
            }
        };
        // `--quiet` hides a doubt, and never a certain loss.
        let message = format_args!("{} {what}", log.display());
        if bytes > 0 { say(message) } else { self.settings.warnings.each(message) }
    }

    pub fn half_line(&self, log: &Path) {
        let what = "ends in half a line, which is left with its record for the next start";
        self.settings.warnings.each(format_args!("{} {what}", log.display()));
    }
}
