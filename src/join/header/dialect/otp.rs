//! The header that OTP prints on a line of its own:
//!
//! ```text
//! =CRASH REPORT==== 3-Dec-2026::09:14:07.133190 ===
//! ```

use super::{Body, Header, Part, header};
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    line.starts_with(b"=")
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    let (title, rest) = line.strip_prefix('=')?.split_once(" REPORT==== ")?;
    let severity = match title {
        "CRASH" | "SUPERVISOR" => Severity::Error,
        "PROGRESS" => Severity::Info,
        _ => Severity::from_word(title)?,
    };
    let mut cursor = Cursor::new(rest);
    let stamp = Stamp::read(&mut cursor).filter(|_| cursor.rest().trim_ascii() == "===")?;
    Some(Header {
        stamp: Some(stamp),
        severity: Some(severity),
        body: Body::Beam,
        own_line: true,
        ..header(line.len())
    })
}
