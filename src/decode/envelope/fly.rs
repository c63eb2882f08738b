//! `fly logs`, and Fly.io's dashboard, which leaves out the zone and adds a space. The container is
//! the machine.
//!
//! ```text
//! 2026-03-02T09:14:07Z app[148e21ea7e2089] ams [info]Sent 200 in 3ms
//! 2026-03-02T09:14:07.120 app[148e21ea7e2089] ams [info] Sent 200 in 3ms
//! ```

use super::{Envelope, Sender, Unwrapped, near_the_start, prefix};
use crate::severity::Severity;
use crate::time::Stamp;

pub static ENVELOPE: Envelope = Envelope { name: "fly", unwrap, proves: near_the_start, wraps_all: false };

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let mut cursor = prefix(line, 96);
    let stamp = (cursor.peek_at(10) == b'T').then(|| Stamp::read(&mut cursor))??;
    cursor.expect(b' ')?;
    let writer = cursor.take_while(|byte| byte.is_ascii_lowercase());
    cursor.expect(b'[').filter(|()| matches!(writer, "app" | "proxy" | "runner" | "health"))?;
    let machine = cursor.take_while(|byte| byte.is_ascii_hexdigit());
    cursor.expect_str("] ")?;
    let region = cursor.take_while(|byte| byte.is_ascii_lowercase());
    cursor.expect_str(" [").filter(|()| region.len() == 3)?;
    let severity = Severity::from_word(cursor.until(b']'))?;
    cursor.expect(b']')?;
    if stamp.offset.is_none() {
        cursor.eat(b' ');
    }
    // The platform's lines about a machine are no part of what the machine printed.
    let host = if writer == "app" { "" } else { writer };
    let sender = Sender { container: machine.as_bytes(), host: host.as_bytes(), ..Sender::default() };
    let mut inner = Unwrapped::new(line.get(cursor.position()..)?, sender, Some(Stamp { offset: Some(0), ..stamp }));
    // All that an application prints is marked `info`.
    inner.info.severity = Some(severity).filter(|&severity| severity != Severity::Info);
    Some(inner)
}
