//! A line that is already a JSON log object:
//!
//! ```text
//! {"level":30,"time":1772442847120,"pid":7,"msg":"listening"}
//! ```

use super::{Body, Header, LEVEL_KEYS, MESSAGE_KEYS, Part, Standing, TIME_KEYS, header};
use crate::severity::Severity;
use crate::text::{Cursor, json};
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    line.starts_with(b"{") && line.trim_ascii_end().ends_with(b"}")
}

pub fn read(line: &str, _parts: &mut Vec<Part>) -> Option<Header> {
    let (mut stamp, mut severity, mut has_message) = (None, None, false);
    let mut cursor = Cursor::new(line.trim_ascii_end());
    json::members(&mut cursor, |key, value| {
        let text = json::inside_quotes(value).unwrap_or(value);
        if stamp.is_none() && TIME_KEYS.contains(&key) {
            stamp = Stamp::parse(text);
        } else if severity.is_none() && LEVEL_KEYS.contains(&key) {
            severity = Severity::from_field(text);
        }
        // Any payload may have an `event`.
        has_message |= key != "event" && MESSAGE_KEYS.contains(&key);
    })?;
    let signs = usize::from(stamp.is_some()) + usize::from(severity.is_some()) + usize::from(has_message);
    let standing = if signs >= 2 { Standing::Strong } else { Standing::BareLevel };
    (cursor.is_done() && signs > 0).then(|| Header { stamp, severity, body: Body::Json, standing, ..header(0) })
}
