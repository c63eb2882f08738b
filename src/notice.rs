//! Messages on standard error: one line each, and never a word of the log.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicU32, Ordering};

/// Says something that `--quiet` does not hide.
pub fn say(message: impl Display) {
    let line = format!("logstitch: {}\n", message.to_string().replace(['\n', '\r'], " "));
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
    LostFile,
    Unreadable,
    UnmatchedPattern,
}

/// Prints each kind of warning once in a run.
#[derive(Debug)]
pub struct Warnings {
    silenced: AtomicU32,
}

impl Warnings {
    pub fn new(quiet: bool) -> Self {
        Self { silenced: AtomicU32::new(if quiet { u32::MAX } else { 0 }) }
    }

    pub fn once(&self, kind: Warning, message: impl Display) {
        let bit = 1 << kind as u8;
        if self.silenced.fetch_or(bit, Ordering::Relaxed) & bit == 0 {
            say(message);
        }
    }
}

/// The valid name that the user most likely meant.
pub fn nearest<T: AsRef<str> + Default>(wrong: &str, names: impl Iterator<Item = T>) -> T {
    let likeness = |name: &T| strsim::jaro_winkler(wrong, name.as_ref());
    names.max_by(|one, other| likeness(one).total_cmp(&likeness(other))).unwrap_or_default()
}
