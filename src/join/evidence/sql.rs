//! A statement that runs over several lines.
//!
//! ```text
//! SELECT o.id
//! FROM orders o
//! ```

use crate::text::{Cursor, is_one_of};

const STATEMENTS: [&str; 9] = ["SELECT", "INSERT", "UPDATE", "DELETE", "WITH", "CREATE", "ALTER", "MERGE", "EXPLAIN"];

const CLAUSES: [&str; 27] = [
    "FROM",
    "WHERE",
    "JOIN",
    "LEFT",
    "RIGHT",
    "INNER",
    "OUTER",
    "FULL",
    "CROSS",
    "ON",
    "AND",
    "OR",
    "GROUP",
    "ORDER",
    "HAVING",
    "LIMIT",
    "OFFSET",
    "FETCH",
    "SET",
    "VALUES",
    "RETURNING",
    "UNION",
    "EXCEPT",
    "INTERSECT",
    "INTO",
    "USING",
    "FOR",
];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Statement {
    #[default]
    None,
    Open,
    /// The last line ended a `WITH` clause or a `UNION`, so a new statement is part of this one.
    Compound,
}

impl Statement {
    pub fn note(&mut self, line: &str) {
        let line = line.trim_ascii();
        // A statement may come after labels: `worker: query: SELECT`.
        let labels = || std::iter::successors(Some(line), |rest| Some(rest.split_once(": ")?.1)).take(8);
        if *self == Self::None && !labels().any(|rest| starts_with(rest, &STATEMENTS)) {
            return;
        }
        let last = line.rsplit(' ').next().unwrap_or_default();
        *self = if line.ends_with(';') {
            Self::None
        } else if line == ")" || is_one_of(last, &["UNION", "ALL", "AS", "EXCEPT", "INTERSECT"]) {
            Self::Compound
        } else {
            Self::Open
        };
    }

    pub fn goes_on(self, line: &str) -> bool {
        self != Self::None
            && (line.starts_with('(')
                || starts_with(line, &CLAUSES)
                || (self == Self::Compound && starts_with(line, &STATEMENTS)))
    }
}

/// A keyword is all in one case: `Order 7 placed` is a sentence.
fn starts_with(line: &str, keywords: &[&str]) -> bool {
    let mut cursor = Cursor::new(line);
    let is_capital = cursor.peek().is_ascii_uppercase();
    let word = cursor.take_while(|byte| byte.is_ascii_alphabetic() && byte.is_ascii_uppercase() == is_capital);
    let lacks_by = || is_one_of(word, &["ORDER", "GROUP"]) && !cursor.sees(" BY") && !cursor.sees(" by");
    matches!(cursor.peek(), b' ' | b'(' | 0) && is_one_of(word, keywords) && !lacks_by()
}
