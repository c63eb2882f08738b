//! What libraries print before and after a statement:
//!
//! ```text
//! Product Load (0.3ms)  SELECT * FROM "products" LIMIT ?  [["LIMIT", 1]]
//! (0.001) SELECT * FROM "auth_group" LIMIT 5; args=(); alias=default
//! Executed (default): SELECT 1 Elapsed time: 3ms
//! ```

use std::sync::LazyLock;

use super::duration::{MILLISECOND, SECOND, micros, micros_of};
use super::template::{self, Fill, Table};
use super::{ecto, sql};
use crate::event::Query;
use crate::text::{self, Cursor};

struct Format {
    /// A [`template`] of what comes before the statement.
    before: &'static str,
    /// Templates of what may end it. Each starts with text to search for.
    after: &'static [&'static str],
    /// Any program might print the words before the statement, so its first keyword is not proof enough.
    is_common: bool,
    ok: bool,
}

const fn format(before: &'static str, after: &'static [&'static str]) -> Format {
    Format { before, after, is_common: false, ok: true }
}

impl Format {
    const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    const fn failed(self) -> Self {
        Self { ok: false, ..self }
    }
}

const TYPEORM: &[&str] = &[" -- PARAMETERS: ", "\nerror: ", "\nexecution time: "];

const FORMATS: &[Format] = &[
    // Django, Sequel and Rails
    format("({seconds}) ", &["; args="]).common(),
    format("({duration}) ", &["  [[", "; ["]).common(),
    format("TRANSACTION ({duration}) ", &[]),
    format("{name} ({duration}) (db time {*}) ", &["  [["]),
    format("{name} ({duration}) ", &["  [["]).common(),
    // Sequelize
    format("Executing ({*}): ", &[]).common(),
    format("Executed ({*}): ", &[" Elapsed time: {duration}"]),
    // TypeORM, Drizzle, Prisma, MikroORM and Knex
    format("query: ", TYPEORM).common(),
    format("query failed: ", TYPEORM).common().failed(),
    format("query is slow: ", TYPEORM).common(),
    format("Query: ", &[" -- params: ", "\nParams: "]).common(),
    format("prisma:query ", &[]),
    format("[query] ", &[" [took {duration}"]).common(),
    format("knex:query ", &[" undefined$", " undefined +", " trx{#}"]),
    // Hibernate, MyBatis, jOOQ, Spring's JdbcTemplate and Exposed
    format("Hibernate:", &[]),
    format("[Hibernate]", &[]),
    format("Slow query took {milliseconds} milliseconds [", &["]$"]),
    format("==> Preparing: ", &[]),
    format("Executing query : ", &[]),
    format("Executing prepared SQL statement [", &["]$"]),
    format("Executing SQL {_} [", &["]$"]),
    format("SQL: ", &[]).common(),
    // Entity Framework Core and NHibernate
    format("Executed DbCommand ({duration}) [{*}CommandTimeout='{#}']", &[]),
    format("Failed executing DbCommand ({duration}) [{*}CommandTimeout='{#}']", &[]).failed(),
    format("NHibernate:", &[";@p0 = "]),
    // GORM, with its caller and any error on the line before, and XORM and ent
    format("[{duration}] [rows:{_} ", &[]),
    format("{caller}[{duration}] [rows:{_} ", &[]),
    format("[SQL] ", &[" [{*}] - {duration}"]).common(),
    format("driver.{_} query=", &[" args=["]),
    // Doctrine and peewee
    format("Executing query: ", &[]).common(),
    format("Executing statement: ", &[" (parameters: "]).common(),
    format("('", &["', [", "', (", "', None)"]).common(),
    // The general log of MySQL and MariaDB, with or without the connection's number, and ClickHouse
    format("{#} Query ", &[]),
    format("{#} Execute ", &[]),
    format("Query\t", &[]),
    format("Execute\t", &[]),
    format("(from {*}) ", &[" (stage: "]).common(),
];

/// Rails names a query in at most this many words, as in `CACHE Shop::Product Exists?`.
const MAX_NAME_WORDS: usize = 5;

/// An ending is looked for at this many places.
const MAX_ENDINGS: usize = 16;

pub fn read(cursor: Cursor<'_>) -> Option<Query> {
    static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(FORMATS.iter().map(|format| format.before)));
    let mut fits = TABLE.fits(cursor, &Query { ok: true, ..Query::default() });
    fits.find_map(|fit| FORMATS[fit.row].read(fit.end, fit.slots))
}

impl Format {
    /// Reads on from the statement's start. `query` has what came before it.
    fn read(&self, cursor: Cursor<'_>, mut query: Query) -> Option<Query> {
        query.ok &= self.ok;
        let rest = ecto::without_caller(cursor.rest());
        let end = self.after.iter().filter_map(|after| ending(after, rest, &mut query)).min();
        let statement = text::head(rest, end.unwrap_or(rest.len()));
        let is_query = if self.is_common { sql::is_announced(statement) } else { sql::keyword(statement).is_some() };
        is_query.then(|| Query { sql: sql::query(cursor.text(), statement).sql, ..query })
    }
}

/// Where the template `after` last fits in `text`. An earlier place may be inside a string of the statement.
fn ending(after: &'static str, text: &str, query: &mut Query) -> Option<usize> {
    let literal = Cursor::new(after).take_while(|byte| byte != b'{' && byte != b'$');
    let mut places = text.rmatch_indices(literal).map(|(at, _)| at).take(MAX_ENDINGS);
    places.find(|&at| template::read(&after[literal.len()..], &mut Cursor::at(text, at + literal.len()), query))
}

impl Fill<'_> for Query {
    fn fill(&mut self, slot: &str, cursor: &mut Cursor<'_>) -> Option<()> {
        match slot {
            "duration" => self.execution_time_us = Some(micros(cursor)?),
            "seconds" => self.execution_time_us = Some(micros_of(cursor, SECOND)?),
            "milliseconds" => self.execution_time_us = Some(micros_of(cursor, MILLISECOND)?),
            "name" => {
                cursor.peek().is_ascii_uppercase().then_some(())?;
                cursor.token();
                for _ in 1..MAX_NAME_WORDS {
                    if cursor.peek() == b' ' && cursor.peek_at(1).is_ascii_alphabetic() {
                        cursor.skip(1);
                        cursor.token();
                    }
                }
            }
            "caller" => {
                let line = cursor.until(b'\n');
                cursor.expect(b'\n')?;
                let remark = match line.split_once(".go:") {
                    Some((_, rest)) => rest.trim_start_matches(|next: char| next.is_ascii_digit()),
                    None => line,
                };
                self.ok = text::is_blank(remark) || remark.contains("SLOW SQL");
            }
            _ => return None,
        }
        Some(())
    }
}
