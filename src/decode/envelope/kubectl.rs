//! `kubectl logs --prefix`, with or without `--timestamps`. The container is `POD/CONTAINER`, since
//! every replica's container has the same name.
//!
//! ```text
//! [pod/shop-7d4b9/web] 2026-03-02T09:14:07.120345678Z Sent 200 in 3ms
//! ```

use super::{Envelope, Sender, Unwrapped, content, near_the_start, prefix, timestamps};

pub static ENVELOPE: Envelope = Envelope { name: "kubectl", unwrap, proves: near_the_start, wraps_all: false };

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let mut cursor = prefix(line, 330);
    cursor.expect_str("[pod/")?;
    let name = cursor.take_while(|byte| byte != b']' && byte != b' ');
    cursor.expect(b']').filter(|()| name.contains('/'))?;
    Some(timestamps::optional(content(line, cursor)?, Sender { container: name.as_bytes(), ..Sender::default() }))
}
