//! MySQL's slow-query log, whose header is a comment on a line of its own:
//!
//! ```text
//! # Time: 2026-03-02T09:14:07.120345Z
//! ```

use super::{Header, Part, header};
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    line.starts_with(b"# ")
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    let stamp = Stamp::parse(line.strip_prefix("# Time: ")?)?;
    Some(Header { stamp: Some(stamp), own_line: true, ..header(line.len()) })
}
