//! Secrets in SQL whose column is named somewhere else:
//!
//! ```text
//! INSERT INTO users (email, password) VALUES ('ann@example.com', '…'), ('bo@example.com', '…')
//! UPDATE "users" SET "password_hash" = $1 WHERE "id" = $2 ["…", 13]
//! ```

pub mod bound;
mod tokens;

use std::collections::BTreeSet;

use regex::Regex;
use tokens::{Token, Tokens};

use super::value;
use super::verdict::{self, Place};
use super::words::{Sense, Vocabulary};
use crate::text::{self, Cursor, Span, is_one_of};

pub const RULE: &str = "sql";
pub const STATEMENTS: [&str; 6] = ["select", "update", "delete", "insert", "replace", "merge"];

/// Which of a statement's parameters are secret.
#[derive(Clone, Default)]
pub struct Bindings {
    /// From 0.
    places: BTreeSet<usize>,
    names: BTreeSet<String>,
    /// The next values may be another statement's, so only those that look generated are secret.
    pub is_doubtful: bool,
}

impl Bindings {
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }
}

/// What the statements of a text hold.
#[derive(Default)]
pub struct Statements {
    /// The values of secret columns that stand in the statements themselves.
    pub secrets: Vec<Span>,
    pub bindings: Bindings,
    /// The end of the last parameter that is secret.
    pub end: usize,
    pub has_parameters: bool,
}

/// The stretches of `text` that may each be a statement with its values: all of it, and each from a line that has
/// one of the `starts` to the next. Nothing tells for sure whether such a line is another statement or a subquery.
pub fn passages(text: &str, starts: &Regex) -> Vec<Span> {
    let lines = text.split_inclusive('\n').filter(|line| starts.is_match(line));
    let edges: Vec<_> = lines.map(|line| Span::within(text, line).start()).chain([text.len()]).collect();
    let (mut passages, mut awaits_values) = (vec![Span::new(0, text.len())], false);
    for pair in edges.windows(2).filter(|&pair| pair != [0, text.len()]) {
        let passage = Span::new(pair[0], pair[1]).trimmed(text);
        // A `?` is counted from the start of its statement, so a subquery's cannot be read on its own.
        let is_counted = passage.of(text).contains('?');
        passages.extend((!is_counted || !awaits_values).then_some(passage));
        awaits_values = (awaits_values || is_counted) && !bound::has_values(passage.of(text), Some(0));
    }
    passages
}

/// The secrets in a statement, and among the values that are printed with it.
pub fn secrets(text: &str, vocabulary: &Vocabulary) -> Vec<Span> {
    let Statements { mut secrets, bindings, end, has_parameters: _ } = read(text, vocabulary);
    if !bindings.is_empty() {
        secrets.extend(bindings.secrets(text, Some(end)));
    }
    secrets
}

pub fn read(text: &str, vocabulary: &Vocabulary) -> Statements {
    let is_interpolated = text.contains("SQL: insert into ");
    let mut search = Search { text, vocabulary, found: Statements::default(), is_interpolated, at: 0 };
    let mut tokens = Tokens::new(text);
    let mut is_statement = false;
    // A secret column, and whether a comparison has followed it.
    let mut column = None;
    // A value that stands before a comparison, as in `$1 = u0."token"`.
    let mut left = None;
    loop {
        // An apostrophe in the words before a statement opens no string.
        while !is_statement
            && (tokens.cursor.span_while(|byte| !text::is_word(byte)).len() + tokens.cursor.digits().len() > 0
                || tokens.cursor.eat_str("N'"))
        {}
        let Some(token) = tokens.next() else { break };
        search.at = tokens.cursor.position();
        column = match (token, column) {
            (Token::Name(word), _) if is_one_of(word, &STATEMENTS) => {
                if !std::mem::replace(&mut is_statement, true) {
                    tokens.restart();
                }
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
            (Token::Name(word), _) if is_statement && search.is_secret_column(word) => {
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
                (ahead.one_of(b"$?@:%'").is_some() && tokens.cursor.eat(b',')).then_some(true)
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
    Statements { has_parameters: tokens.has_parameters(), ..search.found }
}

struct Search<'a> {
    text: &'a str,
    vocabulary: &'a Vocabulary,
    found: Statements,
    /// The end of the last token.
    at: usize,
    /// It is Laravel's report of a failed query, which has the values put in without quotes.
    is_interpolated: bool,
}

impl Search<'_> {
    fn is_secret_column(&self, name: &str) -> bool {
        // `user_tokens` and `secrets` are tables.
        let is_secret = |sense| sense <= Sense::Token || sense == Sense::Code;
        self.vocabulary
            .judge(name)
            .is_some_and(|sense| is_secret(sense) && (sense != Sense::Store || !name.ends_with("secrets")))
    }

    fn mask(&mut self, token: Token<'_>) {
        match token {
            Token::Constant(span) if verdict::is_secret(Sense::Password, span.of(self.text), Place::Quoted) => {
                self.found.secrets.push(span);
            }
            Token::Parameter(parameter) => {
                self.found.bindings.places.insert(parameter.place);
                self.found
                    .bindings
                    .names
                    .extend((!parameter.name.is_empty()).then(|| parameter.name.to_ascii_lowercase()));
                self.found.end = self.at;
            }
            _ => {}
        }
    }

    /// Reads on from the word `INSERT` to the end of its rows.
    fn insert(&mut self, tokens: &mut Tokens<'_>) -> Option<()> {
        tokens.take(20).find(|token| matches!(token, Token::Mark(b'(')))?;
        let is_secret = self.columns(tokens)?;
        tokens.take(16).find(|token| matches!(token, Token::Name(word) if is_one_of(word, &["VALUES", "VALUE"])))?;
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
                Token::Name(name) => *is_secret.last_mut()? = self.is_secret_column(name),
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
                if verdict::is_secret(Sense::Password, bare.of(self.text), Place::Bare) {
                    self.mask(Token::Constant(bare));
                }
            }
            self.at = tokens.cursor.position();
            let is_string = depth > 0 && tokens.cursor.peek() == b'"';
            match if is_string { Token::Constant(value::string(&mut tokens.cursor)?) } else { tokens.next()? } {
                Token::Mark(b'(' | b'[') if depth > 0 || tokens.cursor.previous() == b'(' => depth += 1,
                Token::Mark(b')') if depth == 1 && tokens.cursor.sees(" (") => return Some(()),
                Token::Mark(b')' | b']') if depth > 0 => depth -= 1,
                Token::Mark(b',') if depth == 0 && !is_row_next(tokens.cursor) => return Some(()),
                Token::Mark(b',') if depth <= 1 => column = (column + 1) * depth,
                _ if depth == 0 => return Some(()),
                token if is_secret.get(column) == Some(&true) => self.mask(token),
                _ => {}
            }
        }
    }
}

fn is_row_next(mut cursor: Cursor<'_>) -> bool {
    cursor.whitespace();
    matches!(cursor.peek(), b'(' | b'\\')
}
