//! The format of Elixir's Logger: `$time $metadata[$level] $message\n`.

use anyhow::{Context, Result};

use super::{MESSAGE, Padding, Piece};

/// The longer of any two that start alike comes first.
const PLACEHOLDERS: [(&str, &str); 7] = [
    ("date", "<time:%F>"),
    ("time", "<time:%T%.f>"),
    ("levelpad", "{ }"),
    ("level", "<level>"),
    ("node", "{<node:word>}"),
    ("metadata", "{<pairs> }"),
    ("message", MESSAGE),
];

pub fn read(format: &str) -> Result<Vec<Piece>> {
    let mut parts = format.split('$').peekable();
    let mut pieces = vec![Piece::Text(parts.next().unwrap_or_default().to_owned())];
    while let Some(part) = parts.next() {
        let known = PLACEHOLDERS.iter().find_map(|(name, slot)| Some((*slot, part.strip_prefix(name)?)));
        let (slot, text) = known.with_context(|| {
            format!("${part} is not one of $time, $date, $level, $levelpad, $node, $metadata and $message")
        })?;
        // Nothing but the message's first word, or the end of the line, shows where these pairs end.
        let is_open = part.starts_with("metadata\n")
            || (part == "metadata" && parts.peek().is_some_and(|next| next.starts_with("message")));
        pieces.extend([
            Piece::of(if is_open { "{<pairs:plain>}" } else { slot }, Padding::None),
            Piece::Text(text.to_owned()),
        ]);
    }
    Ok(pieces)
}
