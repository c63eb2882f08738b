//! The password of a login that has no key: in a tuple, in a pipe, in SQL.

use super::super::value;
use super::real_password;
use crate::text::{self, Cursor, Span, is_one_of};

/// `echo ann:… | chpasswd`, `echo … | docker login --password-stdin`
pub fn piped(text: &str, at: usize) -> Option<Span> {
    let (writer, _) = text::last_line(text::tail(text::head(text, at), 512)).rsplit_once('|')?;
    let echoed = writer.rsplit_once("echo ")?.1.trim_ascii().trim_start_matches("-n ").trim_matches(['"', '\'', '\\']);
    real_password(text, if Cursor::at(text, at).sees("chpasswd") { echoed.split_once(':')?.1 } else { echoed })
}

/// Kafka's `{:plain, "ann", "…"}` on the BEAM.
pub fn sasl(text: &str, at: usize) -> Option<Span> {
    let opener = text::head(text, at).strip_suffix("{:").or_else(|| text::head(text, at).strip_suffix('{'))?.len();
    let near = text::head(text, opener + 512);
    let [_, user, password] = text::split_items(&mut Cursor::at(near, opener))[..] else { return None };
    let string = |item: Span| value::string(&mut Cursor::at(text, item.start()));
    string(user).and(string(password)).and_then(|password| real_password(text, password.of(text)))
}

/// `IDENTIFIED BY '…'`, `IDENTIFIED WITH plugin BY '…'`
pub fn identified_by(text: &str, at: usize) -> Option<Span> {
    let line = text::head(text.get(at..)?, 64);
    let quote = line.find(['\'', '"'])?;
    let words: Vec<_> = text::head(line, quote).split_ascii_whitespace().collect();
    // In small letters it may be a sentence: `the row identified by 'a7'`.
    let statement = text::tail(text::head(text, at), 128).to_ascii_lowercase();
    let is_sql = line.starts_with("IDENTIFIED")
        || ["create user ", "alter user ", "grant "].iter().any(|start| statement.contains(start));
    let is_clause = matches!(words[..], [_, by] | [_, _, _, by] if is_one_of(by, &["BY", "AS"])) && is_sql;
    let password = is_clause.then(|| value::string(&mut Cursor::at(text, at + quote)))??;
    real_password(text, password.of(text))
}
