//! Times that a structured logger gives as numbers:
//!
//! ```text
//! "ts":1772442847120.25      "timestamp":1.77244284712E9      "timestamp":{"seconds":1772442847,"nanos":120000000}
//! ```

use crate::text::{self, json};
use crate::time::Stamp;

/// How many digits the seconds since 1970 have, from 2001 on.
const SECONDS_DIGITS: usize = 10;

/// Seconds, milliseconds, microseconds or nanoseconds, with any fraction and exponent. The size tells the unit.
pub fn from_number(number: &str) -> Option<Stamp> {
    json::is_number(number).then_some(())?;
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let whole_digits = whole.len() + usize::from(exponent.parse::<u8>().ok()?);
    matches!(whole_digits, 10 | 13 | 16 | 19).then_some(())?;
    let digits = format!("{:0<whole_digits$}", [whole, fraction].concat());
    let (seconds, fraction) = digits.split_at(SECONDS_DIGITS);
    Stamp::parse(format!("{seconds}.{fraction}").trim_end_matches('.'))
}

pub fn from_seconds_and_nanos(seconds: &str, nanos: &str) -> Option<Stamp> {
    (seconds.len() == SECONDS_DIGITS && text::is_number(seconds)).then_some(())?;
    let nanos = nanos.parse().ok().filter(|&nanos| nanos < 1_000_000_000)?;
    // As Protocol Buffers print them: with no more groups of three digits than are needed.
    let digits = [(1_000_000, 3), (1_000, 6)].iter().find(|(unit, _)| nanos % unit == 0).map_or(9, |row| row.1);
    Some(Stamp { nanos, digits, ..Stamp::parse(seconds)? })
}
