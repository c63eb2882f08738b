//! Rails with only the request's id before each message. It tags every line of an exception, whose
//! first line is blank.
//!
//! ```text
//! [3f2a1b4c-1111-4697-b07a-ac58fc914c95] Completed 500 Internal Server Error in 3ms
//! [3f2a1b4c-1111-4697-b07a-ac58fc914c95]
//! [3f2a1b4c-1111-4697-b07a-ac58fc914c95] NoMethodError (undefined method `x' for nil):
//! ```

use super::super::{Role, is_id};
use super::{Confidence, Header, Part, header};
use crate::join::Record;
use crate::severity::Severity;
use crate::text::{self, Cursor, Span};
use crate::time::Stamp;

const TAG: Span = Span::new(1, 37);

pub fn may_start(line: &[u8]) -> bool {
    line.first() == Some(&b'[') && line.get(TAG.end()) == Some(&b']')
}

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::at(line, TAG.end() + 1);
    cursor.eat(b' ');
    // A header that only starts with the id has more to be read.
    let goes_on = cursor.peek() == b'[' || Stamp::read(&mut { cursor }).is_some() || starts_with_level(cursor);
    (is_id(TAG.of(line)) && !goes_on).then_some(())?;
    parts.push(Part { role: Role::Group, value: TAG });
    Some(Header { confidence: Confidence::BareLevel, ..header(cursor.position()) })
}

fn starts_with_level(mut cursor: Cursor<'_>) -> bool {
    Severity::from_word(cursor.take_while(|byte| byte.is_ascii_uppercase())).is_some()
}

/// Whether the line repeats the tag of an open record that has a fuller header, or is an exception.
pub fn is_sequel(line: &str, open: Record<'_>) -> bool {
    let is_ours = may_start(line.as_bytes()) && open.parts.iter().any(|part| part.value.of(open.text) == TAG.of(line));
    if !is_ours {
        return false;
    }
    let title = text::split_line(open.body()).0.trim_ascii();
    open.head.header.stamp.is_some() || title.is_empty() || title.ends_with("):")
}
