//! The short way through an envelope. A busy stream's next line has the prefix of the last, but for the
//! fraction of its time:
//!
//! ```text
//! 2026-03-02T09:14:07.120345678Z stdout F GenServer Shop.Cart terminating
//! 2026-03-02T09:14:07.120398112Z stdout F ** (KeyError) key :id not found
//! ```

use super::Postmark;
use crate::time::{self, Stamp};

/// Where the fraction of an RFC 3339 time starts.
const FRACTION: usize = 20;

/// How much of the prefix follows the fraction.
const REST: usize = "Z stdout F ".len();

#[derive(Clone, Copy)]
pub struct Prefix {
    start: [u8; FRACTION],
    rest: [u8; REST],
    stamp: Stamp,
}

impl Prefix {
    /// `None` unless the prefix has the usual lengths.
    pub fn of(prefix: &[u8], stamp: Stamp) -> Option<Self> {
        let (start, rest) = prefix.split_first_chunk()?;
        let rest = rest.get(usize::from(stamp.digits)..)?.try_into().ok()?;
        (stamp.digits > 0 && prefix.ends_with(b" ")).then_some(Self { start: *start, rest, stamp })
    }

    /// The line's postmark and its content, if it has this prefix.
    pub fn unwrap<'a>(&self, line: &'a str) -> Option<(Postmark, &'a str)> {
        let after = line.as_bytes().strip_prefix(&self.start)?;
        let (nanos, digits) = time::fraction(after)?;
        after.get(digits..)?.starts_with(&self.rest).then_some(())?;
        let stamp = Stamp { nanos, digits: digits as u8, ..self.stamp };
        Some((Postmark { stamp: Some(stamp), severity: None }, line.get(FRACTION + digits + REST..)?))
    }
}
