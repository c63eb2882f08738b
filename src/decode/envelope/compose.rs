//! `docker compose logs` and `up`, perhaps coloured, perhaps with `-t`:
//!
//! ```text
//! web-1     | Sent 200 in 3ms
//! worker-1  | 2026-03-02T09:14:07.120345678Z export finished
//! ```

use super::{Before, Envelope, Sender, Unwrapped, content, prefix, timestamps};
use crate::severity::Severity;
use crate::text::{Cursor, is_number};

pub static ENVELOPE: Envelope = Envelope { name: "compose", unwrap, proves, wraps_all: false };

struct Prefix<'a> {
    name: &'a str,
    padding: usize,
    content: &'a [u8],
}

/// A bar is common in ordinary logs, so the first line has to be just as compose prints it.
fn proves(line: &[u8], before: &Before) -> bool {
    let Some(Prefix { name, padding, content }) = split(line) else { return false };
    let is_numbered = name.rsplit_once(['-', '_']).is_some_and(|(_, replica)| is_number(replica));
    let is_column = content.windows(2).any(|pair| pair == b" |");
    let is_name = name.starts_with(|first: char| first.is_ascii_lowercase()) && Severity::from_word(name).is_none();
    let follows_status = before.log_lines == 0 && before.lines > 0;
    // `up --build` prints any amount of other text first.
    is_name
        && if is_numbered {
            padding >= 2 || follows_status
        } else {
            before.log_lines == 0 && padding >= 2 && !is_column
        }
}

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let Prefix { name, content, .. } = split(line)?;
    Some(timestamps::optional(content, Sender { container: name.as_bytes(), ..Sender::default() }))
}

fn split(line: &[u8]) -> Option<Prefix<'_>> {
    let mut cursor = prefix(line, 160);
    skip_colours(&mut cursor);
    cursor.peek().is_ascii_alphanumeric().then_some(())?;
    let name = cursor.take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
    let padding = cursor.spaces();
    cursor.expect(b'|').filter(|()| padding > 0)?;
    skip_colours(&mut cursor);
    let content = content(line, cursor)?;
    Some(Prefix { name, padding, content: content.strip_prefix(b"\x1b[0m").unwrap_or(content) })
}

fn skip_colours(cursor: &mut Cursor<'_>) {
    while cursor.eat_str("\x1b[") {
        cursor.span_while(|byte| !byte.is_ascii_alphabetic());
        cursor.skip(1);
    }
}
