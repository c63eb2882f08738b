//! The words of an SQL statement, in any dialect, as far as redaction has to tell them apart.

use super::super::value;
use crate::text::{self, Cursor, Span};

/// What stands for a bound value.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    /// Among the statement's parameters, from 0.
    pub place: usize,
    /// Empty if it has none.
    pub name: &'a str,
}

#[derive(Clone, Copy)]
pub enum Token<'a> {
    /// A keyword or a name, without its quotes.
    Name(&'a str),
    /// The inside of a string, or a number.
    Constant(Span),
    Parameter(Parameter<'a>),
    Mark(u8),
}

pub struct Tokens<'a> {
    pub cursor: Cursor<'a>,
    /// How many parameters have been read.
    count: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { cursor: Cursor::new(text), count: 0 }
    }

    /// Reads `?`, `%s`, `$1`, `:1`, `@p0`, `:name` or `%(name)s`.
    fn parameter(&mut self) -> Option<Parameter<'a>> {
        let is_apart = !text::is_word(self.cursor.previous()) && !matches!(self.cursor.previous(), b':' | b'@');
        let name = self.cursor.attempt(|cursor| match cursor.one_of(b"?%$:@")? {
            b'?' => Some(cursor.digits()),
            b'%' if cursor.eat(b'(') => Some(cursor.take_while(text::is_word)).filter(|_| cursor.eat_str(")s")),
            b'%' => cursor.expect(b's').filter(|()| !text::is_word(cursor.peek())).map(|()| ""),
            _ => Some(cursor.take_while(text::is_word)).filter(|name| is_apart && !name.is_empty()),
        })?;
        self.count += 1;
        Some(match name.parse::<usize>() {
            Ok(number @ 1..) => Parameter { place: number - 1, name: "" },
            _ => Parameter { place: self.count - 1, name },
        })
    }

    pub fn has_parameters(&self) -> bool {
        self.count > 0
    }

    /// The words before a statement may look like parameters: `Who? SELECT`. A statement counts from its own start.
    pub fn restart(&mut self) {
        self.count = 0;
    }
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
        if let Some(parameter) = self.parameter() {
            return Some(Token::Parameter(parameter));
        }
        let cursor = &mut self.cursor;
        let word = cursor.take_while(text::is_word);
        if !word.is_empty() {
            return Some(if text::is_number(word) {
                Token::Constant(cursor.span_from(start))
            } else {
                Token::Name(word)
            });
        }
        Some(match cursor.next_byte()? {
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
