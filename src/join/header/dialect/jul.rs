//! java.util.logging, whose header takes two lines:
//!
//! ```text
//! Mar 02, 2026 9:14:07 AM com.example.Cart checkout
//! SEVERE: Payment failed
//! ```

use super::super::{Name, Role};
use super::{Header, Part};
use crate::join::RecordBuf;
use crate::text::{Cursor, Span};
use crate::time::Stamp;

/// If `line` is the second line of the open record's header, completes that header.
pub fn take_level(header: &Header, line: &str, open: &mut RecordBuf) -> bool {
    let mut cursor = Cursor::new(&open.text);
    let is_first_line =
        open.marks.len() == 1 && open.head.header.severity.is_none() && Stamp::read(&mut cursor).is_some();
    let Some(message) = line.get(header.end..).and_then(|rest| rest.strip_prefix(':')).filter(|_| is_first_line) else {
        return false;
    };
    let mut names = cursor.rest().split_ascii_whitespace();
    let (Some(class), method, None) = (names.next(), names.next(), names.next()) else { return false };
    if !open.text.starts_with(|first: char| first.is_ascii_alphabetic()) && !class.contains('.') {
        return false;
    }
    let part = |name, value| Part { role: Role::Named(name), value: Span::within(&open.text, value) };
    open.parts = [Some(part(Name::Logger, class)), method.map(|method| part(Name::Function, method))]
        .into_iter()
        .flatten()
        .collect();
    open.head.header.severity = header.severity;
    open.head.header.end = open.text.len() + 1 + line.len() - message.trim_ascii_start().len();
    true
}
