//! Secrets in SQL whose column is named somewhere else:
//!
//! ```text
//! INSERT INTO users (email, password) VALUES ('ann@example.com', '…'), ('bo@example.com', '…')
//! UPDATE "users" SET "password_hash" = $1 WHERE "id" = $2 ["…", 13]
//! ```

use std::collections::BTreeSet;

use super::value::{self, Reach};
use super::words::{Sense, Vocabulary};
use super::{Secret, harmless};
use crate::parse::query;
use crate::text::{self, Cursor, Span, is_one_of};

const RULE: &str = "sql";
pub const STATEMENTS: [&str; 6] = ["select", "update", "delete", "insert", "replace", "merge"];

#[derive(Clone, Copy)]
enum Token<'a> {
    /// A keyword or a name, without its quotes.
    Name(&'a str),
    /// The inside of a string, or a number.
    Constant(Span),
    /// `$n`, `@n` or `?`, with its place among the parameters from 0.
    Parameter(usize),
    Mark(u8),
}

struct Tokens<'a> {
    cursor: Cursor<'a>,
    question_marks: usize,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let cursor = &mut self.cursor;
        cursor.whitespace();
        // A statement inside a JSON string has its quotes and line ends escaped.
        while cursor.eat_str("\\n") || cursor.eat_str("\\t") || cursor.eat(b'\\') {
            cursor.whitespace();
        }
        let start = cursor.position();
        if cursor.peek() == b'\'' && !text::is_word(cursor.previous()) || cursor.sees("E'") || cursor.sees("N'") {
            return value::string(cursor).map(Token::Constant);
        }
        let word = cursor.take_while(text::is_word);
        if !word.is_empty() {
            return Some(if text::is_number(word) {
                Token::Constant(cursor.span_from(start))
            } else {
                Token::Name(word)
            });
        }
        Some(match cursor.next_byte()? {
            b'$' | b'?' | b'@' if let Ok(number @ 1..) = cursor.digits().parse::<usize>() => {
                Token::Parameter(number - 1)
            }
            b'?' => {
                self.question_marks += 1;
                Token::Parameter(self.question_marks - 1)
            }
            quote @ (b'"' | b'`') => {
                let name = cursor.attempt(|cursor| {
                    let name = cursor.take_while(text::is_word);
                    cursor.eat(b'\\');
                    cursor.expect(quote).map(|()| name)
                });
                name.map_or(Token::Mark(quote), Token::Name)
            }
            mark => Token::Mark(mark),
        })
    }
}

/// Adds the secrets in the statements of `text`, and in their parameters.
pub fn search(text: &str, vocabulary: &Vocabulary, secrets: &mut Vec<Secret>) {
    let mut search = Search {
        text,
        vocabulary,
        secrets,
        bound: BTreeSet::new(),
        is_interpolated: text.contains("SQL: insert into "),
    };
    let mut tokens = Tokens { cursor: Cursor::new(text), question_marks: 0 };
    let mut is_statement = false;
    // A secret column, and whether a comparison has followed it.
    let mut column = None;
    // A value that stands before a comparison, as in `$1 = u0."token"`.
    let mut left = None;
    loop {
        // An apostrophe in the words before a statement opens no string.
        while !is_statement
            && tokens.cursor.span_while(|byte| !text::is_word(byte)).len() + tokens.cursor.digits().len() > 0
        {}
        let Some(token) = tokens.next() else { break };
        column = match (token, column) {
            (Token::Name(word), _) if is_one_of(word, &STATEMENTS) => {
                is_statement = true;
                if is_one_of(word, &["INSERT", "REPLACE"]) {
                    search.insert(&mut tokens);
                }
                None
            }
            (Token::Name(word), _) if is_statement && word.eq_ignore_ascii_case("SET") && tokens.cursor.sees(" (") => {
                search.assign_row(&mut tokens);
                None
            }
            (Token::Name(word), Some(_)) if is_one_of(word, &["IN", "LIKE", "ILIKE", "ANY"]) => Some(true),
            // `token::text =`, `lower(token) =`
            (Token::Mark(b':'), Some(false)) if tokens.cursor.eat(b':') => tokens.next().and(Some(false)),
            (Token::Mark(b')'), Some(false)) => Some(false),
            (Token::Name(word), _) if is_statement && vocabulary.judge(word).is_some_and(|sense| !sense.is_weak()) => {
                left.take().into_iter().for_each(|value| search.mask(value));
                Some(false)
            }
            (Token::Mark(b'=' | b'<' | b'>' | b'!'), Some(_)) => Some(true),
            // `= crypt($1)`, `IN ($1, $2)`
            (Token::Name(_), Some(true)) if tokens.cursor.peek() == b'(' => Some(true),
            (Token::Mark(b'(' | b']'), Some(compared)) => Some(compared),
            (Token::Constant(_) | Token::Parameter(_), Some(true)) => {
                search.mask(token);
                let mut ahead = tokens.cursor;
                ahead.eat(b',');
                ahead.spaces();
                (ahead.one_of(b"$?@'").is_some() && tokens.cursor.eat(b',')).then_some(true)
            }
            _ => None,
        };
        left = match token {
            Token::Parameter(_) if tokens.cursor.sees(" = ") => Some(token),
            Token::Mark(b'=' | b'.') => left,
            Token::Name(_) if tokens.cursor.peek() == b'.' => left,
            _ => None,
        };
    }
    search.parameters();
}

struct Search<'a, 's> {
    text: &'a str,
    vocabulary: &'a Vocabulary,
    secrets: &'s mut Vec<Secret>,
    /// The places of the parameters that are secret.
    bound: BTreeSet<usize>,
    /// It is Laravel's report of a failed query, which has the values put in without quotes.
    is_interpolated: bool,
}

impl Search<'_, '_> {
    fn mask(&mut self, token: Token<'_>) {
        match token {
            Token::Constant(span) if !harmless::is_placeholder(span.of(self.text)) => self.secrets.push((span, RULE)),
            Token::Parameter(place) => drop(self.bound.insert(place)),
            _ => {}
        }
    }

    /// Reads on from the word `INSERT` to the end of its rows.
    fn insert(&mut self, tokens: &mut Tokens<'_>) -> Option<()> {
        tokens.take(12).find(|token| matches!(token, Token::Mark(b'(')))?;
        let is_secret = self.columns(tokens)?;
        tokens.take(8).find(|token| matches!(token, Token::Name(word) if is_one_of(word, &["VALUES", "VALUE"])))?;
        self.rows(tokens, &is_secret)
    }

    /// Reads on from the word `SET` in `SET (email, password) = ('…', '…')`.
    fn assign_row(&mut self, tokens: &mut Tokens<'_>) -> Option<()> {
        tokens.next();
        let is_secret = self.columns(tokens)?;
        tokens.next().filter(|token| matches!(token, Token::Mark(b'=')))?;
        tokens.cursor.whitespace();
        let _ = tokens.cursor.eat_str("ROW") || tokens.cursor.eat_str("row");
        self.rows(tokens, &is_secret)
    }

    /// Reads a list of columns past its closing bracket, and says which are secret.
    fn columns(&self, tokens: &mut Tokens<'_>) -> Option<Vec<bool>> {
        let mut is_secret = vec![false];
        loop {
            match tokens.next()? {
                Token::Name(name) => {
                    *is_secret.last_mut()? =
                        self.vocabulary.judge(name).is_some_and(|sense| !sense.is_weak() && !name.ends_with("tokens"))
                }
                Token::Mark(b',') => is_secret.push(false),
                Token::Mark(b')') => return Some(is_secret),
                _ => {}
            }
        }
    }

    /// Masks the secret columns' values in each bracketed row.
    fn rows(&mut self, tokens: &mut Tokens<'_>, is_secret: &[bool]) -> Option<()> {
        let (mut depth, mut column) = (0, 0);
        loop {
            // MySQL takes a string in double quotes.
            tokens.cursor.whitespace();
            if depth == 1 && self.is_interpolated && is_secret.get(column) == Some(&true) && !tokens.cursor.at_quote() {
                let bare = tokens.cursor.span_while(|byte| !b",)\n".contains(&byte));
                if !harmless::is_stand_in(bare.of(self.text)) {
                    self.mask(Token::Constant(bare));
                }
            }
            let is_string = depth > 0 && tokens.cursor.peek() == b'"';
            match if is_string { Token::Constant(value::string(&mut tokens.cursor)?) } else { tokens.next()? } {
                Token::Mark(b'(' | b'[') if depth > 0 || tokens.cursor.previous() == b'(' => depth += 1,
                Token::Mark(b')' | b']') if depth > 0 => depth -= 1,
                Token::Mark(b',') if depth == 0 && !is_row_next(tokens.cursor) => return Some(()),
                Token::Mark(b',') if depth <= 1 => column = (column + 1) * depth,
                _ if depth == 0 => return Some(()),
                token if is_secret.get(column) == Some(&true) => self.mask(token),
                _ => {}
            }
        }
    }

    /// Masks the bound values, as Ecto, SQLAlchemy and PostgreSQL print them.
    fn parameters(&mut self) {
        if self.bound.is_empty() {
            return;
        }
        let text = self.text;
        let mut values = Vec::new();
        if let Some(at) = text.find("parameters: $").or_else(|| text.find("Parameters: $")) {
            let mut tokens = Tokens { cursor: Cursor::at(text, at), question_marks: 0 }.skip(2);
            // `$1 = '…', $2 = '…'`
            while let (Some(Token::Parameter(place)), _, Some(value)) = (tokens.next(), tokens.next(), tokens.next()) {
                if self.bound.contains(&place) {
                    values.push(value);
                }
                tokens.next();
            }
            return values.into_iter().for_each(|value| self.mask(value));
        }
        let labelled = text.find("[parameters: (").map(|at| at + "[parameters: ".len());
        let Some(start) = labelled.or_else(|| list_start(text)) else { return };
        // Rails names each one, as in `[["token", "…"]]`, and those are found by their keys.
        if text::head(text, start).ends_with("  ") && Cursor::at(text, start).sees("[[\"") {
            return;
        }
        for (place, item) in text::split_items(&mut Cursor::at(text, start)).into_iter().enumerate() {
            let mut cursor = Cursor::at(Span::new(0, item.end()).of(text), item.start());
            if self.bound.contains(&place) {
                self.secrets.extend(value::read_past(&mut cursor, Reach::Line, Sense::Secret).map(|span| (span, RULE)));
            }
        }
    }
}

fn is_row_next(mut cursor: Cursor<'_>) -> bool {
    cursor.whitespace();
    matches!(cursor.peek(), b'(' | b'\\')
}

/// Ecto's list ends the statement. If it was pretty-printed, it starts on an earlier line.
fn list_start(text: &str) -> Option<usize> {
    // Something is bound, so an empty list is Monolog's context.
    let statement = query::without_caller(text).trim_ascii_end().trim_end_matches(" []");
    query::parameters(statement).or_else(|| {
        let mut lists = statement.match_indices(" [").map(|(at, _)| at + 1).take(16);
        lists.find(|&at| {
            text::ending(text::head(statement, at - 1), |byte| byte != b'\n').contains(['$', '?', '"', ')'])
        })
    })
}
