//! `docker logs -t` and `kubectl logs --timestamps`. The fraction always has nine digits, which
//! is what tells it from an application's own time.
//!
//! ```text
//! 2026-03-02T09:14:07.120345678Z Sent 200 in 3ms
//! ```

use std::borrow::Cow;

use super::{Before, Envelope, Sender, Unwrapped, content, prefix, rfc3339};
use crate::time::Stamp;

pub static ENVELOPE: Envelope = Envelope { name: "timestamps", unwrap, proves, wraps_all: true };

/// Docker cuts a long line into pieces of this size, and stamps each.
const PIECE: usize = 16 << 10;

fn proves(line: &[u8], before: &Before) -> bool {
    // Go, in which the tools are written, spells UTC as `Z`.
    before.log_lines == 0 && split(line).is_some() && line.get(29..35) != Some(b"+00:00")
}

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let mut cursor = prefix(line, 40);
    let stamp = rfc3339(&mut cursor)?;
    Some(rejoined(content(line, cursor)?, Sender::default(), stamp))
}

/// The content after another envelope's prefix, which may start with a stamp too.
pub fn optional<'a>(content: &'a [u8], sender: Sender<'a>) -> Unwrapped<'a> {
    split(content).map_or(Unwrapped::new(content, sender, None), |(stamp, content)| rejoined(content, sender, stamp))
}

fn split(line: &[u8]) -> Option<(Stamp, &[u8])> {
    let mut cursor = prefix(line, 40);
    Some((rfc3339(&mut cursor).filter(|stamp| stamp.digits == 9)?, content(line, cursor)?))
}

/// Takes out the stamps that Docker put in the middle of a long line.
fn rejoined<'a>(mut rest: &'a [u8], sender: Sender<'a>, stamp: Stamp) -> Unwrapped<'a> {
    let mut whole = Vec::new();
    while let Some((piece, after)) = rest.split_at_checked(PIECE)
        && let Some((_, content)) = split(after)
    {
        whole.extend_from_slice(piece);
        rest = content;
    }
    let content = if whole.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned([&whole, rest].concat()) };
    Unwrapped { content, ..Unwrapped::new(b"", sender, Some(stamp)) }
}
