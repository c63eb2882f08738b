//! An exception that was logged without its trace. Its type must start the message.
//!
//! ```text
//! java.net.SocketTimeoutException: Read timed out
//! TypeError: Cannot read properties of undefined
//! ```

use super::{Found, Kind, sounds_like_exception};
use crate::event::Runtime;
use crate::text::Cursor;

pub(super) static RUNTIME: Runtime = Runtime { name: "unknown", frame: |_, _| None, innermost_last: false };

pub(super) fn read(text: &str) -> Option<Found<'_>> {
    let mut cursor = Cursor::new(text);
    let name = cursor.word_with(b".$").of(text);
    cursor.expect_str(": ")?;
    // `Error: no such file` is as often a sentence.
    let is_type =
        sounds_like_exception(name) && ["Error", "Exception"].iter().any(|word| name.ends_with(word) && name != *word);
    is_type.then(|| Found { kind: Kind::Printed(name), message: cursor.rest(), start: 0, stack: "" })
}
