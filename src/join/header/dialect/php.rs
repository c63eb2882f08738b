//! PHP's error log, whose zone has its full name and whose level is a part of the message:
//!
//! ```text
//! [02-Mar-2026 09:14:07 Europe/Berlin] PHP Parse error:  syntax error in /srv/a.php on line 3
//! NOTICE: PHP message: PHP Warning:  Undefined variable $x in /srv/a.php on line 3
//! ```

use jiff::tz::TimeZone;

use super::{Header, Part, header};
use crate::severity::Severity;
use crate::text::{self, Cursor};
use crate::time::{Stamp, offsets};

/// What a worker of php-fpm prints before each entry, whatever its level.
const FPM: &str = "NOTICE: PHP message: ";

pub fn may_start(line: &[u8]) -> bool {
    matches!(line, [b'[', _, _, b'-', b'A'..=b'Z', ..]) || line.starts_with(FPM.as_bytes())
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    if let Some(message) = line.strip_prefix(FPM) {
        return Some(Header { severity: level(message).or(Some(Severity::Notice)), ..header(FPM.len()) });
    }
    let mut cursor = Cursor::at(line, 1);
    let mut stamp = Stamp::read(&mut cursor)?;
    if cursor.eat(b' ') {
        let zone = TimeZone::get(cursor.until(b']')).ok()?;
        let [early, late] = offsets(&zone, stamp.local_seconds()?);
        stamp.offset = Some(early);
        stamp.repeats_after = u8::try_from((early - late) / 60).unwrap_or(0);
    }
    cursor.expect_str("] ").filter(|()| stamp.offset.is_some())?;

    Some(Header { stamp: Some(stamp), severity: level(cursor.rest()), ..header(cursor.position()) })
}

fn level(message: &str) -> Option<Severity> {
    match text::head(message.strip_prefix("PHP ")?, 32).split_once(":  ")?.0 {
        "Fatal error" => Some(Severity::Critical),
        "Deprecated" | "Strict Standards" => Some(Severity::Warning),
        kind => Severity::from_word(kind.rsplit(' ').next()?),
    }
}
