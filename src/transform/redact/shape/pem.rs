//! A private key in PEM, whole or with each line in a record of its own:
//!
//! ```text
//! 09:14:07 INFO -----BEGIN EC PRIVATE KEY-----
//! 09:14:07 INFO MHcCAQEE…
//! 09:14:07 INFO -----END EC PRIVATE KEY-----
//! ```

use super::super::look;
use crate::text::{self, Cursor, Span};

pub const RULE: &str = "private_key";
pub const BEGIN: &str = "-----BEGIN ";
pub const END: &str = "-----END ";

/// A line of a key's body has 64 characters, or 70 or 76. Its last may have any number.
const FULL_LINE: usize = 40;

/// The largest keys, which are PGP's, are a quarter of this.
const MAX_KEY: usize = 64 << 10;

/// The end of the label of the private key that starts at `at`.
fn label_end(text: &str, at: usize) -> Option<usize> {
    let (label, _) = text::head(text.get(at + BEGIN.len()..)?, 64).split_once("-----")?;
    label.contains("PRIVATE KEY").then_some(at + BEGIN.len() + label.len())
}

/// All of a block, its first and last lines too.
pub fn private_key(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, label_end(text, at)?);
    match text::head(cursor.rest(), MAX_KEY).find(END) {
        Some(end) => {
            cursor.skip(end + END.len());
            cursor.span_while(|byte| byte.is_ascii_uppercase() || byte == b' ');
            cursor.span_while(|byte| byte == b'-');
        }
        None => drop(cursor.until(b'"')),
    }
    Some(cursor.span_from(at))
}

/// Whether a key is open at the end of `text`, if the text starts or ends one.
pub fn is_open_after(text: &str) -> Option<bool> {
    match (text.rfind(BEGIN), text.rfind(END)) {
        (Some(begin), end) if end < Some(begin) => Some(label_end(text, begin).is_some()),
        (_, end) => end.map(|_| false),
    }
}

/// What may be the lines of an open key's body, from `start` on. Other records may come between them.
pub fn body(text: &str, start: usize) -> impl Iterator<Item = Span> {
    let is_base64 = |character: char| character.is_ascii_alphanumeric() || "+/=".contains(character);
    let runs = text.get(start..).unwrap_or_default().split(move |character| !is_base64(character));
    // The key of `line=MIIE…` is no part of it.
    let runs = runs
        .map(|run| run.trim_end_matches('=').rfind('=').filter(|&sign| sign > 0).map_or(run, |sign| &run[sign + 1..]));
    runs.map(move |run| Span::within(text, run)).filter(move |span| {
        let run = span.of(text);
        let ends_line = matches!(Cursor::at(text, span.end()).peek(), 0 | b'\n' | b'"');
        let is_alone = span.start() == start && !super::harmless::is_remark(run);
        let is_last =
            run.len() % 4 == 0 && (is_alone || run.ends_with('=') || look::is_random(run) && !look::is_hex(run));
        (run.len() >= FULL_LINE && !look::is_hex(run)) || (!run.is_empty() && ends_line && is_last)
    })
}
