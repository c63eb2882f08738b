//! `pm2 logs`, which names the process, and the time that `pm2 start --time` puts before every line:
//!
//! ```text
//! 0|api      | Sent 200 in 3ms
//! 0|api      | 2026-03-02T09:14:07: Sent 200 in 3ms
//! 2026-03-02T09:14:07: Sent 200 in 3ms
//! ```

use super::{Before, Envelope, Sender, Unwrapped, content, prefix};
use crate::text::Cursor;
use crate::time::Stamp;

pub static ENVELOPE: Envelope = Envelope { name: "pm2", unwrap, proves, wraps_all: false };

/// `pm2 logs` starts with this many lines at most about the files that it tails.
const TITLE_LINES: usize = 4;

fn proves(line: &[u8], before: &Before) -> bool {
    before.log_lines <= if process(&mut prefix(line, 128)).is_some() { TITLE_LINES } else { 0 }
}

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let mut cursor = prefix(line, 128);
    let name = cursor.attempt(process);
    let stamp = cursor.attempt(|cursor| {
        name.map_or(Some(()), |_| cursor.expect(b' '))?;
        (cursor.peek_at(10) == b'T' && cursor.peek_at(19) == b':').then_some(())?;
        Stamp::read(cursor).filter(|_| cursor.eat(b':'))
    });
    (name.is_some() || stamp.is_some()).then_some(())?;
    let sender = Sender { container: name.unwrap_or_default().as_bytes(), ..Sender::default() };
    Some(Unwrapped::new(content(line, cursor)?, sender, stamp))
}

/// Reads `0|api  |`, or the daemon's own `PM2  |`.
fn process<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    if !cursor.eat_str("PM2") {
        cursor.number().filter(|&id| id < 1000 && cursor.eat(b'|') && cursor.peek().is_ascii_alphabetic())?;
        cursor.word_with(b"-.:@/");
    }
    let name = cursor.since(0);
    (cursor.spaces() > 0 && cursor.eat(b'|')).then_some(name)
}
