//! PostgreSQL's own log:
//!
//! ```text
//! duration: 0.791 ms  statement: SELECT 1
//! execute <unnamed>: SELECT $1
//!
//! relation "carts" does not exist at character 15
//! 2026-03-02 09:14:07.120 UTC [812] STATEMENT:  SELECT * FROM carts
//! ```

use super::duration::micros;
use super::sql;
use crate::event::Query;
use crate::text::{self, Cursor, Span};

const STEPS: [&str; 3] = ["execute ", "parse ", "bind "];

/// The server repeats the statement under an error, after two spaces.
const FAILED: &str = "STATEMENT:  ";

pub fn read(cursor: Cursor<'_>) -> Option<Query> {
    logged(cursor).or_else(|| failed(cursor))
}

fn logged(mut cursor: Cursor<'_>) -> Option<Query> {
    let is_servers = is_under_log(cursor);
    let execution_time_us = if cursor.eat_str("duration: ") { Some(micros(&mut cursor)?) } else { None };
    cursor.spaces();
    if cursor.eat_str("plan:\n") {
        return explained(cursor).map(|query| Query { execution_time_us, ..query });
    }
    (cursor.sees("statement:") || text::starts_with_any(cursor.rest(), &STEPS)).then_some(())?;
    cursor.span_until(b":\n");
    cursor.expect(b':')?;
    let statement = with_indented_lines(cursor.rest());
    // Without a duration or the server's header, the label could be any program's words.
    let is_query = execution_time_us.is_some() || is_servers || sql::is_announced(statement);
    is_query.then(|| Query { execution_time_us, ..sql::query(cursor.text(), statement) })
}

/// auto_explain prints the statement, and then a plan whose first line has a cost.
fn explained(mut cursor: Cursor<'_>) -> Option<Query> {
    cursor.spaces();
    cursor.expect_str("Query Text: ")?;
    let rest = cursor.rest();
    let plan = rest.find("  (cost=").map_or(rest.len(), |cost| text::line_start(rest, cost));
    Some(sql::query(cursor.text(), text::head(rest, plan)))
}

/// The label may be in the header, if the statement is a record of its own.
fn failed(cursor: Cursor<'_>) -> Option<Query> {
    let text = cursor.text();
    let label = if cursor.since(0).ends_with(FAILED) {
        cursor.position() - FAILED.len()
    } else {
        let under = text::split_line(cursor.rest()).1;
        Span::within(text, under).start() + memchr::memmem::find(under.as_bytes(), FAILED.as_bytes())?
    };
    let statement = with_indented_lines(Cursor::at(text, label + FAILED.len()).rest());
    // A lock wait or a temporary file is noted with its statement too, and is no failure.
    sql::keyword(statement)?;
    Some(Query { ok: is_under_log(cursor), ..sql::query(text, statement) })
}

/// Whether the header ends with the server's level for routine messages.
fn is_under_log(message: Cursor<'_>) -> bool {
    message.since(0).ends_with("LOG:  ")
}

/// A statement's further lines start with a tab. Any other is a `DETAIL` or the like.
fn with_indented_lines(text: &str) -> &str {
    let last = text::lines(text).skip(1).take_while(|line| line.is_empty() || text::is_indented(line)).last();
    last.map_or(text::split_line(text).0, |line| text::head(text, Span::within(text, line).end()))
}
