//! A secret's key in one place and its value under a label nearby, as in a list of settings or in a
//! validation error:
//!
//! ```text
//! {"name": "DB_PASSWORD", "value": "…"}          <add key="SmtpPassword" value="…" />
//! on field 'password': rejected value […]        {"value": "…", "msg": "too short", "path": "password"}
//! invalid value "…" for flag -api-token          Duplicate entry '…' for key 'users.api_token'
//! ```

use std::cell::OnceCell;

use super::pair::{self, Key};
use super::value::{self, Reach, Value};
use super::verdict::{self, Place};
use super::words::{Sense, words};
use crate::text::{self, Cursor, Span, is_one_of};

pub const RULE: &str = "named_value";

/// The last words of the labels whose value is a key's name.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "name", "key", "field", "property", "path", "param", "parameter", "loc", "attribute", "attr", "column", "header", "flag",
    "option", "argument", "variable", "setting", "pointer", "member", "label", "target",
];

/// The last words of the labels whose value is that key's.
#[rustfmt::skip]
const VALUES: &[&str] = &[
    "value", "values", "val", "input", "received", "given", "actual", "got", "provided", "entry", "argument", "attempted",
    "rejected", "submitted", "instance",
];

/// How far apart the two may be.
const REACH: usize = 400;

pub fn is_name_label(label: &str) -> bool {
    words(label).last().is_some_and(|word| is_one_of(word, NAMES))
}

pub fn is_value_label(label: &str) -> bool {
    words(label).last().is_some_and(|word| is_one_of(word, VALUES))
}

/// The labelled values of one text. They are looked for once, and only if a key asks.
pub struct Echoes<'a> {
    text: &'a str,
    /// Where each label and its value start.
    values: OnceCell<Vec<(usize, usize)>>,
}

impl<'a> Echoes<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, values: OnceCell::new() }
    }

    /// The secret that belongs to `key`, which has no value beside it.
    pub fn value_of(&self, key: &Key<'a>) -> Option<Span> {
        let label = name_label(key);
        (label.is_some() || (key.sense <= Sense::Weak && !key.is_in_header)).then_some(())?;
        if let Some(value) = bracketed(key).filter(|_| label.is_some()) {
            return key.delimited(value);
        }
        let values = self.values.get_or_init(|| labelled_values(self.text));
        let (start, end) = (Span::within(self.text, key.name).start(), key.after.position());
        let next = values.partition_point(|&(label, _)| label < end);
        let is_rival = |between: &str| label.is_some_and(|label| has_label(between, label));
        let later = values[next..].iter().take(4).take_while(|(at, _)| at - end <= REACH).find(|&&(at, _)| {
            let between = text::slice(self.text, end, at);
            // pydantic puts the key on a line of its own, and the error on the next.
            let lines = if label.is_some() { 8 } else { usize::from(between.starts_with('\n')) };
            is_one_object(between) && !is_rival(between) && between.matches('\n').count() <= lines
        });
        let earlier = values[..next].iter().rev().take(4).find(|&&(at, value)| {
            let between = text::slice(self.text, value, start);
            let opening = text::tail(text::head(self.text, at), REACH);
            let is_spread = between.contains('\n');
            let own = if opening.contains('{') { opening.rsplit('{').next() } else { (!is_spread).then_some(opening) };
            (value + 3..value + REACH).contains(&start)
                && is_one_object(between)
                && (label.is_some() || !is_spread)
                && own.is_some_and(|own| !is_rival(own))
        });
        let place = match label {
            Some(_) => Place::Bare,
            None if key.quote != 0 || (key.before.is_empty() && key.after.peek() == b'\n') => Place::Said,
            None => Place::Near,
        };
        later.or(earlier).and_then(|&(_, value)| self.read(value, key.sense, place))
    }

    fn read(&self, at: usize, sense: Sense, place: Place) -> Option<Span> {
        let mut cursor = Cursor::at(self.text, at);
        let mut sample = Cursor::new(text::head(cursor.rest(), REACH));
        let is_secret = |value: &Span| verdict::is_secret(sense, value.of(self.text), place);
        if cursor.previous() == b'>' && !cursor.since(0).ends_with("=>") {
            return Some(cursor.span_until(b"<\n")).filter(is_secret);
        }
        match value::read(&mut sample, Reach::Word) {
            // Spring's `rejected value [two words]`.
            Value::Dump(_) if cursor.peek() == b'[' && !matches!(cursor.peek_at(1), b'"' | b'\'' | b'{') => {
                let inside = sample.text().get(1..)?;
                let end = inside.find("]; ").or_else(|| inside.find(']'))?;
                Some(Span::within(self.text, text::head(inside, end))).filter(is_secret)
            }
            // The whole input is echoed when a field is missing from it. Its keys speak for themselves.
            Value::Dump(_) if cursor.peek() != b'[' && !cursor.sees("<<") => None,
            _ => {
                let line = text::last_line(text::tail(cursor.since(0), 32)).trim_ascii_start();
                let reach = if line.eq_ignore_ascii_case("value: ") { Reach::Line } else { Reach::Word };
                value::secret(cursor, reach, sense, place)
            }
        }
    }
}

/// The label under which the key is given as a name: the `path` of `"path": ["user", "password"]`.
fn name_label<'a>(key: &Key<'a>) -> Option<&'a str> {
    let list = key.before.trim_ascii_end().strip_suffix(',').and_then(|items| items.rfind(['[', '(']));
    let before = list.map_or(key.before, |opener| text::head(key.before, opener));
    let label = before.trim_end_matches([' ', '"', '\'', '`', '\\', ':', '=', '>', '[', '(', '/', '<', '$']);
    let is_assigned = matches!(key.after.peek(), b'=' | b':') && key.quote == 0 && !key.name.starts_with('-');
    let is_apart = label.len() < key.before.len() && !is_assigned;
    // `the field password` is too loose, and `flag -token` is not.
    let is_marked = key.quote != 0 || key.name.starts_with('-') || key.before[label.len()..].trim_ascii() != "";
    Some(text::ending(label, text::is_word)).filter(|label| is_apart && is_marked && is_name_label(label))
}

/// Mongoose's ``Path `password` (`…`) is shorter than the minimum``.
fn bracketed(key: &Key<'_>) -> Option<Span> {
    let mut cursor = key.after;
    cursor.expect_str(" (").filter(|()| cursor.peek() == b'`')?;
    value::string(&mut cursor)
}

/// Whether no brace or tag between two places ends the object that holds the first.
fn is_one_object(between: &str) -> bool {
    let mut depth = 0_usize;
    let stays_open = between.bytes().all(|byte| {
        let inner = if byte == b'}' { depth.checked_sub(1) } else { Some(depth + usize::from(byte == b'{')) };
        inner.map(|inner| depth = inner).is_some()
    });
    stays_open && depth == 0 && !between.contains("/>")
}

/// Whether `label` stands in the text as a label again, and so starts another entry.
fn has_label(text: &str, label: &str) -> bool {
    text.match_indices(label).any(|(at, _)| {
        let mut after = Cursor::at(text, at + label.len());
        let is_word_start = !text::is_word(Cursor::at(text, at).previous()) && Cursor::at(text, at).previous() != b'/';
        after.attempt(pair::closing_quote);
        after.spaces();
        is_word_start && matches!(after.peek(), b':' | b'=' | b'>' | b'\'' | b'"')
    })
}

fn labelled_values(text: &str) -> Vec<(usize, usize)> {
    let mut cursor = Cursor::new(text);
    let mut values = Vec::new();
    while !cursor.is_done() {
        cursor.span_while(|byte| !text::is_word(byte));
        let (start, is_tag) = (cursor.position(), cursor.previous() == b'<');
        if is_value_label(cursor.take_while(text::is_word)) {
            values.extend(value_after(cursor, is_tag).map(|value| (start, value)));
        }
    }
    values
}

/// Where the value of the label that ends at the cursor starts.
fn value_after(mut cursor: Cursor<'_>, is_tag: bool) -> Option<usize> {
    if is_tag {
        return cursor.expect(b'>').map(|()| cursor.position());
    }
    cursor.attempt(pair::closing_quote);
    let _ = cursor.eat_str(" was") || cursor.eat_str(" is") || cursor.eat_str(" of");
    let is_spaced = cursor.spaces() > 0;
    let is_assigned = cursor.eat_str("=>") || cursor.one_of(b":=").is_some();
    cursor.spaces();
    (is_assigned || (is_spaced && matches!(cursor.peek(), b'"' | b'\'' | b'`' | b'[' | b'\\')))
        .then(|| cursor.position())
}
