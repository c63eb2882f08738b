//! The SQL statement in a message, with its timings.
//!
//! [`orm`] has a table of what libraries print around a statement. [`ecto`], [`postgres`] and
//! [`mysql`] read the logs that take more than a row, and [`sql`] tells a statement from a sentence.

pub(super) mod duration;
mod ecto;
mod mysql;
mod orm;
mod postgres;
mod sql;
pub(super) mod template;

pub use duration::count;

use crate::event::{Fields, Query};
use crate::text::{self, Cursor, Span};

/// Loggers whose messages are statements: a key of the metadata, and how its value starts.
const SQL_LOGGERS: [(&str, &str); 4] = [
    ("mfa", "LoggerJSON.Ecto."),
    ("logger", "sqlalchemy.engine"),
    ("logger", "org.hibernate.SQL"),
    ("logger", "o.h.SQL"),
];

/// Reads the message that starts at `start` and ends with `text`.
pub fn read(text: &str, start: usize, metadata: &Fields<'_>) -> Option<Query> {
    let mut cursor = Cursor::at(text, start);
    cursor.whitespace();
    let readers = [ecto::read, postgres::read, mysql::read, orm::read];
    let query = readers.iter().find_map(|read| read(cursor)).or_else(|| bare(cursor, metadata));
    query.filter(|query| !query.sql.is_empty())
}

/// A message that starts with a statement.
fn bare(cursor: Cursor<'_>, metadata: &Fields<'_>) -> Option<Query> {
    let statement = cursor.rest();
    sql::keyword(statement)?;
    if let Some(query) = header_words(cursor).find_map(orm::read) {
        return Some(query);
    }
    let is_from = |&(key, name): &(&str, &str)| metadata.scalar(key).is_some_and(|value| value.starts_with(name));
    let is_query = SQL_LOGGERS.iter().any(is_from) || sql::has_grammar(statement);
    is_query.then(|| sql::query(cursor.text(), statement))
}

/// The last two words of the header, which may have taken `(0.001)` or `knex:query` for a part of its own.
fn header_words(message: Cursor<'_>) -> impl Iterator<Item = Cursor<'_>> {
    let (text, header) = (message.text(), text::last_line(message.since(0)));
    header.split_ascii_whitespace().rev().take(2).map(move |word| Cursor::at(text, Span::within(text, word).start()))
}
