//! Android's brief format, where a letter is all that marks the header:
//!
//! ```text
//! W/ActivityManager(  585): Launch timeout has expired
//! ```

use super::super::{Name, Role};
use super::{Header, Part, header};
use crate::severity::Severity;
use crate::text::{Cursor, Span};

pub fn may_start(line: &[u8]) -> bool {
    matches!(line, [b'V' | b'D' | b'I' | b'W' | b'E' | b'F', b'/', ..])
}

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::new(line);
    let severity = cursor.next_byte().and_then(Severity::from_letter);
    cursor.skip(1);
    let tag = cursor.take_while(|byte| byte != b'(' && byte != b':').trim_ascii_end();
    (tag.len() > 1 && !tag.contains(' ')).then_some(())?;
    parts.push(Part { role: Role::Named(Name::Logger), value: Span::within(line, tag) });
    if cursor.eat(b'(') {
        cursor.spaces();
        parts.push(Part { role: Role::Named(Name::Pid), value: cursor.span_while(|byte| byte.is_ascii_digit()) });
        cursor.expect(b')')?;
    }
    cursor.expect_str(": ")?;
    Some(Header { severity, ..header(cursor.position()) })
}
