//! klog and glog, where the level's letter runs into the date:
//!
//! ```text
//! I0302 09:14:07.120345   25287 main.go:98] Starting
//! ```

use super::super::{Name, Role};
use super::{Header, Part, header};
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    matches!(line, [b'I' | b'W' | b'E' | b'F' | b'D', b'0'..=b'2', ..])
}

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::new(line);
    let severity = cursor.next_byte().and_then(Severity::from_letter);
    let stamp = Stamp::read_klog(&mut cursor)?;
    cursor.spaces();
    parts.push(Part {
        role: Role::Named(Name::Pid),
        value: cursor.span_while(|byte| byte.is_ascii_hexdigit() || byte == b'x'),
    });
    cursor.spaces();
    parts.push(Part { role: Role::Word, value: cursor.span_while(|byte| byte != b']' && byte != b' ') });
    cursor.expect(b']')?;
    cursor.eat(b' ');
    Some(Header { stamp: Some(stamp), severity, ..header(cursor.position()) })
}
