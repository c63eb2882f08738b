//! PHP's error log, whose zone has its full name and whose level is a part of the message:
//!
//! ```text
//! [02-Mar-2026 09:14:07 Europe/Berlin] PHP Parse error:  syntax error in /srv/a.php on line 3
//! ```

use jiff::tz::TimeZone;

use super::{Header, Part, header};
use crate::severity::Severity;
use crate::text::{self, Cursor};
use crate::time::{Stamp, offsets};

pub fn may_start(line: &[u8]) -> bool {
    matches!(line, [b'[', _, _, b'-', b'A'..=b'Z', ..])
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::at(line, 1);
    let mut stamp = Stamp::read(&mut cursor)?;
    if cursor.eat(b' ') {
        let zone = TimeZone::get(cursor.until(b']')).ok()?;
        let [early, late] = offsets(&zone, stamp.local_seconds()?);
        stamp.offset = Some(early);
        stamp.repeats_after = u8::try_from((early - late) / 60).unwrap_or(0);
    }
    cursor.expect_str("] ").filter(|()| stamp.offset.is_some())?;

    let kind = cursor.rest().strip_prefix("PHP ").and_then(|rest| text::split_at_word(text::head(rest, 32), ":  "));
    let severity = kind.and_then(|(kind, _)| match kind {
        "Fatal error" => Some(Severity::Critical),
        "Deprecated" | "Strict Standards" => Some(Severity::Warning),
        _ => Severity::from_word(kind.rsplit(' ').next()?),
    });
    Some(Header { stamp: Some(stamp), severity, ..header(cursor.position()) })
}
