//! The query logs of Ecto and PostgreSQL:
//!
//! ```text
//! QUERY OK source="users" db=1.1ms queue=0.1ms
//! SELECT u0."id" FROM "users" AS u0 WHERE u0."id" = $1 [13]
//! ↳ Shop.Accounts.get/1, at: lib/shop/accounts.ex:8
//!
//! duration: 0.791 ms  statement: SELECT 1
//! ```

use crate::event::{Fields, Query};
use crate::text::{self, Cursor, Span};

/// Reads the message that starts at `start` and ends with `text`.
pub fn read(text: &str, start: usize, metadata: &Fields<'_>) -> Option<Query> {
    let cursor = Cursor::at(text, start);
    match cursor.peek() {
        b'Q' => ecto(cursor),
        b'd' => postgres(cursor),
        // LoggerJSON.Ecto logs the bare statement.
        b'A'..=b'Z' if metadata.scalar("mfa").is_some_and(|mfa| mfa.starts_with("LoggerJSON.Ecto.")) => {
            Some(Query { sql: Span::new(start, text.len()), ok: true, ..Query::default() })
        }
        _ => None,
    }
}

fn ecto(mut cursor: Cursor<'_>) -> Option<Query> {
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

/// Without the `↳` lines that say where the query was made.
pub fn without_caller(mut statement: &str) -> &str {
    loop {
        let line = text::last_line(statement);
        if !line.trim_ascii_start().starts_with('↳') || line.len() == statement.len() {
            return statement;
        }
        statement = text::head(statement, statement.len() - line.len() - 1);
    }
}

/// Where the list of bound parameters starts, which ends the statement's last line.
pub fn parameters(statement: &str) -> Option<usize> {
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

fn postgres(mut cursor: Cursor<'_>) -> Option<Query> {
    cursor.expect_str("duration: ")?;
    let execution_time_us = Some(micros(&mut cursor)?);
    cursor.spaces();
    let label = cursor.take_while(|byte| byte != b':' && byte != b'\n');
    (label == "statement" || text::starts_with_any(label, &["execute ", "parse ", "bind "])).then_some(())?;
    cursor.expect(b':')?;
    // The statement's further lines start with a tab. Any other is a DETAIL or the like.
    let mut lines = text::lines(cursor.rest());
    let first = lines.next()?;
    let last = lines.take_while(|line| line.is_empty() || text::is_indented(line)).last().unwrap_or(first);
    let text = cursor.text();
    let sql = Span::within(text, first).through(Span::within(text, last)).trimmed(text);
    Some(Query { sql, ok: true, execution_time_us, ..Query::default() })
}

/// Reads a duration such as `1.1ms`, `86µs` or `0.791 ms`.
pub fn micros(cursor: &mut Cursor<'_>) -> Option<u64> {
    const UNITS: [(&str, u64); 5] = [("ms", 1000), ("µs", 1), ("μs", 1), ("us", 1), ("s", 1_000_000)];
    let whole = cursor.number()?;
    let fraction = if cursor.eat(b'.') { text::head(cursor.digits(), 6) } else { "" };
    cursor.eat(b' ');
    let scale = UNITS.iter().find(|(unit, _)| cursor.eat_str(unit))?.1;
    let fraction = count(fraction).map_or(0, |digits| digits * scale / 10_u64.pow(fraction.len() as u32));
    Some(whole * scale + fraction).filter(|&micros| micros < 10_u64.pow(15))
}

/// A text that is all one number.
pub fn count(digits: &str) -> Option<u64> {
    let mut cursor = Cursor::new(digits);
    cursor.number().filter(|_| cursor.is_done())
}
