//! Docker's json-file driver. A piece of a longer line has no `\n` at its end.
//!
//! ```text
//! {"log":"Sent 200 in 3ms\n","stream":"stdout","time":"2026-03-02T09:14:07.120345678Z"}
//! ```

use std::borrow::Cow;

use super::{Envelope, Sender, Unwrapped, near_the_start};
use crate::text::{Cursor, json};
use crate::time::Stamp;

pub static ENVELOPE: Envelope = Envelope { name: "docker", unwrap, proves: near_the_start, wraps_all: false };

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    line.starts_with(b"{").then_some(())?;
    let text = simdutf8::basic::from_utf8(line).map_or_else(|_| String::from_utf8_lossy(line), Cow::Borrowed);
    let (mut log, mut stream, mut time, mut foreign) = (None, None, None, false);
    let mut cursor = Cursor::new(text.trim_ascii_end());
    json::members(&mut cursor, |key, value| match key {
        "log" => log = json::inside_quotes(value),
        "stream" => stream = ["stdout", "stderr"].into_iter().find(|&name| json::inside_quotes(value) == Some(name)),
        "time" => time = json::inside_quotes(value),
        _ => foreign |= key != "attrs",
    })?;
    (cursor.is_done() && !foreign).then_some(())?;
    let mut content = json::unescape(log?).into_owned().into_bytes();
    let partial = content.pop_if(|byte| *byte == b'\n').is_none();
    let sender = Sender { stream: stream?.as_bytes(), ..Sender::default() };
    let escaped = content.contains(&b'\n');
    Some(Unwrapped {
        content: Cow::Owned(content),
        partial,
        escaped,
        ..Unwrapped::new(b"", sender, time.and_then(Stamp::parse))
    })
}
