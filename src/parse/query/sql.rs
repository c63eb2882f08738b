//! Tells a statement from a sentence that starts with the same word:
//!
//! ```text
//! DELETE FROM carts WHERE id = 7        DELETE FROM carts failed twice
//! select u.id, u.name from users u      select a plan from the list
//! ```

use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

use crate::event::Query;
use crate::text::{self, Cursor, Span};

#[rustfmt::skip]
const KEYWORDS: [&str; 34] = [
    "SELECT", "INSERT", "UPDATE", "DELETE", "WITH", "MERGE", "REPLACE", "UPSERT", "CREATE", "ALTER", "DROP", "TRUNCATE",
    "BEGIN", "START", "COMMIT", "ROLLBACK", "SAVEPOINT", "RELEASE", "SET", "SHOW", "PRAGMA", "EXPLAIN", "CALL", "EXEC",
    "DECLARE", "LOCK", "COPY", "VACUUM", "ANALYZE", "DESCRIBE", "DEALLOCATE", "GRANT", "COMMENT", "IF",
];

/// How statements start, as regular expressions in which a space is any white space and `NAME` is
/// a table or a column. Each goes far enough that a sentence would have parted ways with it.
const GRAMMAR: [&str; 12] = [
    // A list that has a star, a call, a quoted or qualified name, or several columns.
    r#"select (distinct |top \d+ )?(\*|\w+\(|["`\[]|\w+\.["`\w*]|NAME( as NAME)?,|[\d?$:@'(]|case when )(.*\s)?from (\(|NAME ENDING)"#,
    r"select NAME from NAME( as)?( NAME)? (where \(*NAME\s*([=<>!(]|in |is |like )|order by |group by |limit \d|(\w+ )?join )",
    r"(?-i:SELECT NAME FROM NAME)\s*;?\s*$",
    r"select (\d+|[\w.]+\([^()]*\)|@@\w+)( as NAME)?\s*;?\s*$",
    r"(insert|replace|upsert)( or \w+| ignore)? into NAME(\s*\(\s*NAME\s*(,|\)\s*(values|select|output))| (values\s*\(|select |default values|set NAME\s*=))",
    r"update NAME( as)?( NAME)? set NAME\s*=",
    r"delete from NAME(( as)?( NAME)? (where \(*NAME\s*([=<>!(]|in |is |like |between )|using NAME |returning )|\s*;\s*$)",
    r"(?-i:(DELETE FROM|(DROP|TRUNCATE) (TABLE|INDEX|VIEW)( IF EXISTS)?) NAME( CASCADE)?)\s*;?\s*$",
    r"with (recursive )?NAME(\s*\([^()]*\))? as\s*\(\s*(select|insert|update|delete|values)\s",
    r"merge into NAME( as)?( NAME)? using ",
    r"create ((temp|temporary) )?table (if not exists )?NAME(\s*\(\s*NAME \w+[\s,(]| as select )|create (unique )?index (if not exists )?NAME on NAME\s*(\(|using )",
    r"alter table (if exists )?NAME (add|drop|alter|rename|modify) |drop (table|index|view) if exists NAME",
];

const NAME: &str = r#"(?:(?:[\w$]+|"[^"]+"|`[^`]+`|\[[^\]]+\])\.?)+"#;

/// What may follow the first table of a `SELECT`: an alias, and then the end or another clause.
const ENDING: &str = r"( as)?( NAME)?(\s*;?\s*$|\s*[,()]| (where|order|group|limit|offset|fetch|for|union|join|left|right|inner|cross|full|with)\s)";

/// The query of a `statement`, which is a slice of `text`.
pub fn query(text: &str, statement: &str) -> Query {
    Query { sql: Span::within(text, statement).trimmed(text), ok: true, ..Query::default() }
}

/// The keyword that starts the text, if it starts as a statement does.
pub fn keyword(text: &str) -> Option<&str> {
    let mut cursor = past_comments(text);
    let word = cursor.take_while(text::is_word);
    (text::is_one_of(word, &KEYWORDS) && !matches!(cursor.peek(), b':' | b'=' | b'.')).then_some(word)
}

/// Whether the text is a statement, given that a word such as `query:` came before it.
pub fn is_announced(text: &str) -> bool {
    const WHOLE: [&str; 6] =
        ["begin", "commit", "rollback", "begin transaction", "commit transaction", "rollback transaction"];
    keyword(text).is_some_and(is_in_capitals)
        || WHOLE.contains(&text.trim_ascii().trim_end_matches(';'))
        || has_grammar(text)
}

/// Whether the text is plainly a statement, with nothing around it to say so.
pub fn has_grammar(text: &str) -> bool {
    static STATEMENT: LazyLock<Regex> = LazyLock::new(|| {
        let any = GRAMMAR.join("|").replace(" ENDING", ENDING).replace(' ', r"\s+").replace("NAME", NAME);
        let mut regex = RegexBuilder::new(&format!("^(?:{any})"));
        regex.unicode(false).case_insensitive(true).dot_matches_new_line(true).build().expect("the grammar is valid")
    });
    // Only a sentence starts with `Select`.
    keyword(text).is_some_and(|word| is_in_capitals(word) || word.bytes().all(|byte| byte.is_ascii_lowercase()))
        && STATEMENT.is_match(past_comments(text).rest_bytes())
}

fn is_in_capitals(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_uppercase())
}

fn past_comments(text: &str) -> Cursor<'_> {
    let mut cursor = Cursor::new(text);
    loop {
        cursor.span_while(|byte| byte.is_ascii_whitespace() || byte == b'(');
        match cursor.rest().strip_prefix("/*").and_then(|comment| comment.find("*/")) {
            Some(length) => cursor.skip(length + "/**/".len()),
            None if cursor.sees("-- ") => drop(cursor.rest_of_line()),
            None => return cursor,
        }
    }
}
