//! Docker's json-file driver. A piece of a longer line has no `\n` at its end.
//!
//! ```text
//! {"log":"Sent 200 in 3ms\n","stream":"stdout","time":"2026-03-02T09:14:07.120345678Z"}
//! ```

use super::{Role, Start, Unwrapped, wrapper};
use crate::text::{Cursor, json};
use crate::time::Stamp;

pub fn read<'a>(start: &'a Start<'_>) -> Option<Unwrapped<'a>> {
    let text = wrapper::object_text(start)?;
    let (mut inner, mut log, mut stream, mut foreign) = (Unwrapped::default(), None, None, false);
    let mut cursor = Cursor::new(&text);
    json::members(&mut cursor, |key, value| match key {
        "log" => log = json::inside_quotes(value),
        "stream" => stream = ["stdout", "stderr"].into_iter().find(|&name| json::inside_quotes(value) == Some(name)),
        "time" => inner.info.stamp = json::inside_quotes(value).and_then(Stamp::parse),
        // The labels and variables that the daemon was told to log.
        "attrs" => inner.info.fields = Some(format!("{{\"attrs\":{value}}}").into()),
        _ => foreign = true,
    })?;
    (cursor.is_done() && !foreign).then_some(())?;
    inner.add_name(Role::Stream, stream?);
    let mut content = json::unescape(log?).into_owned().into_bytes();
    let partial = content.pop_if(|byte| *byte == b'\n').is_none();
    Some(Unwrapped { escaped: content.contains(&b'\n'), content: content.into(), partial, ..inner })
}
