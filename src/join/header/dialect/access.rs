//! The common and combined access-log formats. The whole line stays as the message.
//!
//! ```text
//! 192.0.2.14 - ann [02/Mar/2026:09:14:07 +0000] "GET /cart HTTP/1.1" 200 512
//! ```

use super::{Body, Header, Part, header};
use crate::text::{self, Cursor};
use crate::time::Stamp;

/// The first field is an address or a host name, and no clock or date.
pub fn may_start(line: &[u8]) -> bool {
    let is_time =
        matches!(line, [b'0'..=b'2', _, b':', b'0'..=b'5', _, b':', ..] | [b'2', b'0', _, _, b'-' | b'/', ..]);
    let has_mark = || line.iter().position(|byte| b" .:-".contains(byte)).is_some_and(|at| line[at] != b' ');
    !is_time && (has_mark() || line.starts_with(b"localhost "))
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    let (fields, rest) = text::head(line, 256).split_once('[')?;
    let mut cursor = Cursor::new(rest);
    let stamp = Stamp::read(&mut cursor).filter(|_| cursor.sees("] \""))?;
    // Address, identity and user, perhaps after a virtual host.
    let is_access = matches!(fields.split_ascii_whitespace().count(), 3 | 4) && fields.contains(" - ");
    is_access.then(|| Header { stamp: Some(stamp), body: Body::Access, ..header(0) })
}
