//! Gives a key to each column whose form does not say what it is.
//!
//! ```text
//! INFO 1 --- [storefront] [nio-8080-exec-1] com.example.Cart :
//!      pid    tags         thread           logger
//! ```

use super::column::Token;
use crate::layout::form;

/// What the values in a column have been like.
#[derive(Clone, Copy, Default)]
pub struct Values {
    has_class: bool,
    has_thread: bool,
    /// `main` is a thread in brackets or beside a logger, and otherwise the logger.
    has_main: bool,
    /// `user@host`, which names no logger.
    has_address: bool,
}

impl Values {
    pub fn note(&mut self, value: &str) {
        let is_thread = is_thread(value);
        self.has_thread |= is_thread;
        self.has_class |= form::is_class(value) && !is_thread;
        self.has_main |= value == "main";
        self.has_address |= value.contains('@');
    }
}

fn is_thread(name: &str) -> bool {
    let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
    // More digits than a pool has threads make a code: `MY-012574`.
    let is_numbered = (1..6).contains(&digits) && matches!(name.bytes().nth_back(digits), Some(b'-' | b'#'));
    is_numbered || name.ends_with("Thread") || name.starts_with("Thread")
}

struct Keys<'c> {
    columns: &'c [(Token, Values)],
    keys: Vec<Option<&'static str>>,
}

impl Keys<'_> {
    fn has(&self, key: &'static str) -> bool {
        let slot = format!("<{key}");
        let is_keyed = |(token, _): &(Token, Values)| matches!(token, Token::Keyed(text) | Token::Level(text) if text.contains(&slot));
        self.keys.contains(&Some(key)) || self.columns.iter().any(is_keyed)
    }

    /// Gives `key`, unless it is taken, to the first column in `order` that has none and is `wanted`.
    fn give(
        &mut self,
        key: &'static str,
        mut order: impl Iterator<Item = usize>,
        wanted: impl Fn(Token, Values) -> bool,
    ) {
        let is_free = !self.has(key);
        if let Some(index) = order.find(|&index| {
            is_free && self.keys[index].is_none() && wanted(self.columns[index].0, self.columns[index].1)
        }) {
            self.keys[index] = Some(key);
        }
    }
}

/// A key for each column, from the surest sign to the weakest. What is left over becomes tags.
pub fn keys(columns: &[(Token, Values)]) -> Vec<&'static str> {
    use Token::{Group, Name, Number, Words};
    let mut keys = Keys { columns, keys: vec![None; columns.len()] };
    let (forwards, backwards) = (|| 0..columns.len(), || (0..columns.len()).rev());
    keys.give("pid", forwards(), |token, _| token == Number);
    keys.give("logger", forwards(), |token, values| token == Name && values.has_class);
    keys.give("logger", backwards(), |token, values| token == Group && values.has_class);
    keys.give("thread", backwards(), |token, values| token == Group && (values.has_thread || values.has_main));
    let has_logger = keys.has("logger");
    keys.give("thread", forwards(), |token, values| {
        matches!(token, Name | Words) && (values.has_thread || (values.has_main && has_logger))
    });
    keys.give("thread", forwards(), |token, _| token == Number);
    keys.give("logger", forwards(), |token, values| matches!(token, Name | Words) && !values.has_address);
    // Beside a logger's name, the last group is the thread. With none, it is the logger.
    if keys.has("logger") {
        keys.give("thread", backwards(), |token, _| token == Group);
    } else if !keys.has("request_id") {
        keys.give("logger", backwards(), |token, _| token == Group);
    }
    keys.keys.into_iter().map(|key| key.unwrap_or("tags")).collect()
}
