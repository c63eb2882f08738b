//! Messages on standard error: one line each, and never a word of the log.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering};

/// Says something that `--quiet` does not hide.
pub fn say(message: impl Display) {
    let line = format!("logstitch: {}\n", message.to_string().replace(char::is_control, " "));
    // If standard error is gone there is nowhere left to say so.
    let _ = std::io::stderr().write_all(line.as_bytes());
}

#[derive(Clone, Copy)]
pub enum Warning {
    AssumedDate,
    NotUtf8,
    Oversized,
    ParserFault,
    DamagedState,
    UnmatchedPattern,
}

/// What `--quiet` hides.
#[derive(Debug)]
pub struct Warnings {
    is_quiet: bool,
    said: AtomicU32,
}

impl Warnings {
    pub fn new(quiet: bool) -> Self {
        Self { is_quiet: quiet, said: AtomicU32::new(0) }
    }

    /// Prints each kind of warning once in a run.
    pub fn once(&self, kind: Warning, message: impl Display) {
        let bit = 1 << kind as u8;
        if self.said.fetch_or(bit, Ordering::Relaxed) & bit == 0 {
            self.each(message);
        }
    }

    /// Prints a warning that names one file of perhaps many.
    pub fn each(&self, message: impl Display) {
        if !self.is_quiet {
            say(message);
        }
    }
}

/// The valid name that the user most likely meant.
pub fn nearest<T: AsRef<str> + Default>(wrong: &str, names: impl Iterator<Item = T>) -> T {
    let likeness = |name: &T| strsim::jaro_winkler(wrong, name.as_ref());
    names.max_by(|one, other| likeness(one).total_cmp(&likeness(other))).unwrap_or_default()
}
