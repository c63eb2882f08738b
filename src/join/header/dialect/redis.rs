//! Redis and Valkey, whose level is a punctuation mark:
//!
//! ```text
//! 1:M 02 Mar 2026 09:14:07.120 * Ready to accept connections
//! ```

use super::super::{Name, Role};
use super::{Header, Part, header};
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::Stamp;

pub fn may_start(line: &[u8]) -> bool {
    line.first().is_some_and(u8::is_ascii_digit)
}

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::new(line);
    parts.push(Part { role: Role::Named(Name::Pid), value: cursor.span_while(|byte| byte.is_ascii_digit()) });
    cursor.expect(b':')?;
    parts.push(Part { role: Role::Named(Name::Role), value: cursor.span_while(|byte| b"MSCX".contains(&byte)) });
    cursor.expect(b' ')?;
    let stamp = Stamp::read(&mut cursor)?;
    cursor.expect(b' ')?;
    let severity = match cursor.one_of(b".-*#")? {
        b'*' => Severity::Notice,
        b'#' => Severity::Warning,
        _ => Severity::Debug,
    };
    cursor.spaces();
    Some(Header { stamp: Some(stamp), severity: Some(severity), ..header(cursor.position()) })
}
