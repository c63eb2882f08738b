//! The format of Elixir's Logger: `$time $metadata[$level] $message\n`.

use anyhow::{Result, bail};

use crate::layout::pattern::escape;

/// The longer of any two that start alike comes first.
const PLACEHOLDERS: [(&str, &str); 6] = [
    ("date", "<time:%F>"),
    ("time", "<time:%T%.f>"),
    ("levelpad", "{ }"),
    ("level", "<level:lower>"),
    ("node", "{<node:word>}"),
    ("metadata", "{<pairs> }"),
];

pub fn translate(format: &str) -> Result<String> {
    let format = format.replace("\\n", "\n").replace("\\t", "\t");
    let header = format.split("$message").next().unwrap_or_default().trim_start_matches('\n');
    // Nothing but the message's first word shows where these pairs end.
    let (header, last) = header.strip_suffix("$metadata").map_or((header, ""), |header| (header, "{<pairs:plain>}"));
    let mut pieces = header.split('$');
    let mut pattern = escape(pieces.next().unwrap_or_default());
    for piece in pieces {
        let Some((slot, text)) = PLACEHOLDERS.iter().find_map(|(name, slot)| Some((slot, piece.strip_prefix(name)?)))
        else {
            bail!("${piece} is not one of $time, $date, $level, $levelpad, $node, $metadata and $message")
        };
        pattern = pattern + slot + &escape(text);
    }
    Ok(pattern + last + "<message>")
}
