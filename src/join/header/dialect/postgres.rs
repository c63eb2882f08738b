//! PostgreSQL repeats its prefix on the further lines of an entry:
//!
//! ```text
//! 2026-03-02 09:14:07.120 UTC [812] ERROR:  column o.totl does not exist
//! 2026-03-02 09:14:07.120 UTC [812] HINT:  Perhaps you meant "o.total".
//! ```

use crate::join::Record;
use crate::text;

const LABELS: [&str; 7] = ["DETAIL", "HINT", "STATEMENT", "CONTEXT", "QUERY", "LOCATION", "BACKTRACE"];

pub fn is_sequel(line: &str, open: Record<'_>) -> bool {
    let Some((prefix, _)) = text::head(line, 256).split_once(":  ") else { return false };
    let Some(prefix) = LABELS.iter().find_map(|label| prefix.strip_suffix(label)) else { return false };
    // One entry is written at once, so only another backend's pid can show it to be a different one.
    fn pid(prefix: &str) -> Option<&str> {
        Some(text::Cursor::new(prefix.split_once('[')?.1).digits())
    }
    open.head.header.severity.is_some() && pid(prefix).is_none_or(|ours| pid(open.text) == Some(ours))
}
