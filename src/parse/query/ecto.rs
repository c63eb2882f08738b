//! Ecto's query log:
//!
//! ```text
//! QUERY OK source="users" db=1.1ms queue=0.1ms
//! SELECT u0."id" FROM "users" AS u0 WHERE u0."id" = $1 [13]
//! ↳ Shop.Accounts.get/1, at: lib/shop/accounts.ex:8
//! ```

use super::duration::micros;
use crate::event::Query;
use crate::text::{self, Cursor, Span};

pub fn read(mut cursor: Cursor<'_>) -> Option<Query> {
    cursor.expect_str("QUERY ")?;
    let ok = cursor.eat_str("OK") || cursor.expect_str("ERROR").map(|()| false)?;
    let mut query = Query { ok, ..Query::default() };
    while cursor.eat(b' ') {
        if cursor.eat_str("db=") {
            query.execution_time_us = micros(&mut cursor);
        } else if cursor.eat_str("queue=") {
            query.queue_time_us = micros(&mut cursor);
        } else if cursor.eat_str("decode=") {
            query.decode_time_us = micros(&mut cursor);
        } else if cursor.sees("source=\"") && cursor.eat_str("source=") {
            query.source = cursor.quoted();
        } else {
            cursor.token();
        }
    }
    cursor.expect(b'\n')?;
    let (text, statement) = (cursor.text(), without_caller(cursor.rest()));
    let sql = parameters(statement).map_or(statement, |start| text::head(statement, start));
    Some(Query { sql: Span::within(text, sql).trimmed(text), ..query })
}

/// Without the lines that say where the query was made. The first starts with `↳`, and any others are indented.
pub fn without_caller(statement: &str) -> &str {
    let is_caller = |line: &&str| line.trim_ascii_start().starts_with('↳');
    let ending = statement.rsplit('\n').take_while(|line| is_caller(line) || text::is_indented(line));
    let start = ending.filter(is_caller).last().and_then(|line| Span::within(statement, line).start().checked_sub(1));
    text::head(statement, start.unwrap_or(statement.len()))
}

/// Where the list of bound parameters starts, which ends the statement's last line.
fn parameters(statement: &str) -> Option<usize> {
    let line = text::line_start(statement, statement.len());
    let is_whole = statement.ends_with(']');
    let brackets = memchr::memchr_iter(b'[', &statement.as_bytes()[line..]).map(|at| Cursor::at(statement, line + at));
    let mut candidates = brackets.filter(|cursor| cursor.previous() == b' ').take(16).peekable();
    while let Some(mut cursor) = candidates.next() {
        let start = cursor.position();
        if (is_whole && candidates.peek().is_none()) || (cursor.bracketed() == is_whole && cursor.is_done()) {
            return Some(start);
        }
    }
    None
}
