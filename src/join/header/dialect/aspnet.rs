//! The console logger of .NET, with its header on a line of its own and the message indented:
//!
//! ```text
//! info: Microsoft.Hosting.Lifetime[14]
//!       Now listening on: http://[::]:5080
//! ```

use super::super::{Name, Role};
use super::{Body, Header, Part, header};
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::Stamp;

const LEVELS: [&str; 6] = ["trce: ", "dbug: ", "info: ", "warn: ", "fail: ", "crit: "];

/// A time may come first, and the level has the line's first small letters.
pub fn may_start(line: &[u8]) -> bool {
    let level = line.iter().position(u8::is_ascii_lowercase);
    level.is_some_and(|at| matches!(line[at..], [_, _, _, _, b':', b' ', ..]))
}

pub fn read(line: &str, parts: &mut Vec<Part>) -> Option<Header> {
    let mut cursor = Cursor::new(line);
    cursor.eat(b'[');
    let stamp = Stamp::read(&mut cursor);
    if stamp.is_some() {
        cursor.eat(b']');
        cursor.spaces();
    }
    let level = LEVELS.iter().find(|level| cursor.eat_str(level))?;
    parts.push(Part { role: Role::Named(Name::Logger), value: cursor.span_while(|byte| byte != b'[' && byte != b' ') });
    cursor.expect(b'[')?;
    let event = cursor.span_while(|byte| byte.is_ascii_digit());
    cursor.expect(b']').filter(|()| !event.is_empty())?;
    parts.push(Part { role: Role::Named(Name::EventId), value: event });
    cursor.spaces();
    let severity = Severity::from_word(level.trim_end_matches([':', ' ']));
    Some(Header { stamp, severity, body: Body::Indented, own_line: cursor.is_done(), ..header(cursor.position()) })
}
