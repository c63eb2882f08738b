//! The CRI format of containerd and CRI-O. `P` marks a piece of a longer line, `F` its end.
//!
//! ```text
//! 2026-03-02T09:14:07.120345678Z stdout F Sent 200 in 3ms
//! ```

use super::{Envelope, Sender, Unwrapped, content, near_the_start, prefix, rfc3339};

pub static ENVELOPE: Envelope = Envelope { name: "cri", unwrap, proves: near_the_start, wraps_all: false };

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let mut cursor = prefix(line, 64);
    let stamp = rfc3339(&mut cursor)?;
    let stream =
        if cursor.eat_str(" stdout ") { b"stdout" } else { cursor.expect_str(" stderr ").map(|()| b"stderr")? };
    let partial = cursor.one_of(b"FP")? == b'P';
    if cursor.eat(b':') {
        cursor.until(b' ');
    }
    let sender = Sender { stream, ..Sender::default() };
    Some(Unwrapped { partial, ..Unwrapped::new(content(line, cursor)?, sender, Some(stamp)) })
}
