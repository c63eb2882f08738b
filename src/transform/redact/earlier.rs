//! What a stream's earlier records say about its next ones:
//!
//! ```text
//! 09:14:07 DEBUG update partner set api_secret=? where id=?
//! 09:14:07 TRACE binding parameter [1] as [VARCHAR] - […]
//! ```
//!
//! This is the one part of redaction that has to see the records in order. It looks only at their text,
//! so the number of threads and the cuts between reads change nothing.

use std::sync::Arc;

use super::Redactor;
use super::shape::pem;
use super::sql::{self, Bindings, Statements, bound};
use crate::text;

/// How many other records may come before a statement's values, or between a key's lines.
const PATIENCE: u8 = 16;

/// What one record has to be told.
#[derive(Clone, Default)]
pub struct Earlier {
    /// The secret parameters of a statement whose values may be in it.
    pub(super) bindings: Option<Arc<Bindings>>,
    /// A private key has begun and not ended.
    pub(super) is_in_key: bool,
}

/// What one stream remembers.
#[derive(Default)]
pub struct Memory {
    statement: Option<Statement>,
    /// While a key is open, for how many more records its next line is waited for.
    key: u8,
}

struct Statement {
    bindings: Arc<Bindings>,
    /// Some of its values have been seen.
    is_answered: bool,
    patience: u8,
}

impl Memory {
    /// Takes note of a record, whose message begins at `start`, and says what the earlier ones mean for it.
    pub fn note(&mut self, text: &str, start: usize, redactor: &Redactor) -> Earlier {
        let is_in_key = self.key > 0;
        let carrier = redactor.carriers.find(text).map(|found| found.start());
        self.key = match carrier.filter(|_| redactor.has_defaults).and_then(|_| pem::is_open_after(text)) {
            Some(true) => PATIENCE,
            Some(false) => 0,
            None if is_in_key && pem::body(text, start).next().is_some() => PATIENCE,
            None => self.key.saturating_sub(1),
        };
        // A bound value may hold words that read like a statement: `[please update me?]`.
        let is_awaited = self.statement.as_ref().is_some_and(|statement| !statement.bindings.is_doubtful);
        let is_value = |at: &usize| is_awaited && bound::has_values(text::head(text, *at), None);
        let is_statement = carrier.filter(|at| !is_value(at)).is_some() && self.note_statement(text, redactor);
        Earlier { bindings: if is_statement { None } else { self.note_values(text) }, is_in_key }
    }

    /// Whether the record is a statement that has parameters.
    fn note_statement(&mut self, text: &str, redactor: &Redactor) -> bool {
        let Statements { mut bindings, end, has_parameters, secrets: _ } = sql::read(text, &redactor.vocabulary);
        if !bindings.is_empty() {
            let is_answered = bound::has_values(text, Some(end));
            bindings.is_doubtful = is_answered;
            self.statement = Some(Statement { bindings: Arc::new(bindings), is_answered, patience: PATIENCE });
        } else if has_parameters {
            // Another thread's statement may come between one and its values.
            self.statement.take_if(|statement| statement.is_answered);
            self.statement.iter_mut().for_each(|statement| Arc::make_mut(&mut statement.bindings).is_doubtful = true);
        }
        has_parameters
    }

    fn note_values(&mut self, text: &str) -> Option<Arc<Bindings>> {
        self.statement.take_if(|statement| statement.patience == 0);
        let statement = self.statement.as_mut()?;
        let has_values = !statement.bindings.is_doubtful && bound::has_values(text, None);
        statement.is_answered |= has_values;
        statement.patience = if has_values { PATIENCE } else { statement.patience - 1 };
        Some(Arc::clone(&statement.bindings))
    }
}
