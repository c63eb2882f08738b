//! The lines that a compiler or a database prints under its complaint.
//!
//! ```text
//! warning: unused variable: `x`
//!   |
//! 2 |     let x = 1;
//! ERROR:  relation "carts" does not exist
//! LINE 1: SELECT * FROM carts
//! ```

use crate::text::{self, Cursor, starts_with_any};

/// PostgreSQL puts two spaces after each.
const LABELS: [&str; 5] = ["DETAIL:  ", "HINT:  ", "CONTEXT:  ", "QUERY:  ", "STATEMENT:  "];

#[derive(Default)]
pub struct Diagnostic {
    /// The record has had the empty margin that starts a quotation of source.
    quotes_source: bool,
}

impl Diagnostic {
    pub fn note(&mut self, line: &str) {
        self.quotes_source |= text::is_indented(line) && line.trim_ascii() == "|";
    }

    pub fn goes_on(&self, line: &str, after_blank: bool) -> bool {
        let is_source = || is_numbered_source(line) || line == "..." || starts_with_any(line, &["help: ", "note: "]);
        !after_blank && (is_database_label(line) || (self.quotes_source && is_source()))
    }
}

/// `12 | let x = 1;`, or with `+`, `-` or `~` for the bar in a suggested change.
fn is_numbered_source(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    !cursor.digits().is_empty()
        && cursor.sees(" ")
        && cursor.rest().trim_ascii_start().starts_with(['|', '+', '-', '~'])
}

fn is_database_label(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    starts_with_any(line, &LABELS) || (cursor.eat_str("LINE ") && !cursor.digits().is_empty() && cursor.sees(": "))
}
