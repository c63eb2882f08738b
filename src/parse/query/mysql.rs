//! The slow log of MySQL, MariaDB, Percona and TiDB:
//!
//! ```text
//! # User@Host: shop[shop] @ localhost []
//! # Query_time: 0.019991  Lock_time: 0.000136  Rows_sent: 0  Rows_examined: 0
//! use shop;
//! SET timestamp=1772442847;
//! SELECT * FROM orders;
//! ```

use super::duration::{SECOND, micros_of};
use super::sql;
use crate::event::Query;
use crate::text::{self, Cursor, Span};

/// What the server adds so that the log can be replayed.
const PREAMBLE: [&str; 4] = ["use ", "SET timestamp=", "SET insert_id=", "SET last_insert_id="];

/// The labels of an error's number, which is 0 for none.
const ERROR_LABELS: [&str; 2] = [" Errno: ", " Last_errno: "];

pub fn read(mut cursor: Cursor<'_>) -> Option<Query> {
    let start = cursor.position();
    cursor.expect(b'#')?;
    cursor.rest_of_lines("#");
    let comments = cursor.since(start);
    let after = |label| comments.split_once(label).map(|(_, value)| Cursor::new(value));
    let execution_time_us = Some(micros_of(&mut after("# Query_time: ")?, SECOND)?);
    let ok = !ERROR_LABELS.into_iter().filter_map(after).any(|number| number.peek() != b'0');

    let rest = cursor.rest();
    let first = text::lines(rest).find(|line| !line.is_empty() && !text::starts_with_any(line, &PREAMBLE))?;
    let onward = Span::within(rest, first).onward(rest);
    // The server ends the statement with a semicolon of its own. Its banner may follow, after a restart.
    let statement = onward.strip_suffix(';').or_else(|| Some(onward.rsplit_once(";\n")?.0)).unwrap_or(onward);
    let is_command = statement.starts_with("# administrator command");
    (!is_command).then(|| Query { ok, execution_time_us, ..sql::query(cursor.text(), statement) })
}
