//! `heroku logs`. The container is the dyno.
//!
//! ```text
//! 2026-03-02T09:14:07.120345+00:00 app[web.1]: Sent 200 in 3ms
//! ```

use super::{Envelope, Sender, Unwrapped, content, near_the_start, prefix, rfc3339};

pub static ENVELOPE: Envelope = Envelope { name: "heroku", unwrap, proves: near_the_start, wraps_all: false };

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let mut cursor = prefix(line, 128);
    let stamp = rfc3339(&mut cursor)?;
    // The platform's lines about a dyno are no part of what the dyno printed.
    let host: &[u8] = if cursor.eat_str(" app[") { b"" } else { cursor.expect_str(" heroku[").map(|()| b"heroku")? };
    let dyno = cursor.until(b']');
    cursor.expect_str("]:").filter(|()| dyno.starts_with(|first: char| first.is_ascii_alphabetic()))?;
    let sender = Sender { container: dyno.as_bytes(), host, ..Sender::default() };
    Some(Unwrapped::new(content(line, cursor)?, sender, Some(stamp)))
}
