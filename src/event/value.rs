//! Metadata and its values.

use std::borrow::Cow;
use std::ops::{Deref, DerefMut};

use crate::text::{Cursor, json};

/// The most keys that an event's metadata takes from a log.
pub const MAX_KEYS: usize = 256;

/// Past this, a reader that holds numbers as doubles would round an integer.
const MAX_EXACT: u64 = 1 << 53;

/// A map under a longer path counts as one value, so that a huge key is not copied for each member.
const MAX_PREFIX: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    Text(Cow<'a, str>),
    /// A number, `true`, `false` or `null`, spelled as JSON.
    Literal(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Map(Fields<'a>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field<'a> {
    pub key: Cow<'a, str>,
    pub value: Value<'a>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields<'a>(Vec<Field<'a>>);

impl<'a> Value<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Text(text.into())
    }

    /// Unquoted text: a number or a boolean if that loses nothing.
    pub fn bare(text: &'a str) -> Self {
        let is_literal = match text.as_bytes() {
            [b'-' | b'0'..=b'9', ..] => is_lossless_number(text),
            other => other == b"true" || other == b"false",
        };
        if is_literal { Self::Literal(text.into()) } else { Self::text(text) }
    }

    /// Reads a whole JSON value. What nests deeper than `depth` stays as text.
    pub fn from_json(source: &'a str, depth: usize) -> Self {
        let mut cursor = Cursor::new(source);
        match cursor.peek() {
            b'"' => Self::Text(json::unescape(json::inside_quotes(source).unwrap_or(source))),
            b'{' if depth > 0 => {
                let mut fields = Fields::default();
                json::members(&mut cursor, |key, value| {
                    fields.add(json::unescape(key), Self::from_json(value, depth - 1))
                });
                Self::Map(fields)
            }
            b'[' if depth > 0 => {
                let mut items = Vec::new();
                json::elements(&mut cursor, |item| items.push(Self::from_json(item, depth - 1)));
                Self::List(items)
            }
            _ if matches!(source, "true" | "false" | "null") || is_finite_number(source) => {
                Self::Literal(source.into())
            }
            _ => Self::text(source),
        }
    }

    /// A string's text, or a literal's spelling.
    pub fn as_scalar(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Literal(literal) if literal != "null" => Some(literal),
            _ => None,
        }
    }

    /// Whether any string, number or boolean in it passes the test.
    pub fn holds(&self, test: &impl Fn(&str) -> bool) -> bool {
        match self {
            Self::List(items) => items.iter().any(|item| item.holds(test)),
            Self::Map(fields) => fields.iter().any(|field| field.value.holds(test)),
            scalar => scalar.as_scalar().is_some_and(test),
        }
    }

    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Text(text) => Value::Text(text.into_owned().into()),
            Self::Literal(literal) => Value::Literal(literal.into_owned().into()),
            Self::List(items) => Value::List(items.into_iter().map(Self::into_owned).collect()),
            Self::Map(fields) => Value::Map(fields.into_iter().map(Field::into_owned).collect()),
        }
    }
}

/// What follows `key` and its dot in `path`.
fn below<'p>(path: &'p str, key: &str) -> Option<&'p str> {
    path.strip_prefix(key)?.strip_prefix('.')
}

fn is_finite_number(text: &str) -> bool {
    json::is_number(text) && text.parse().is_ok_and(f64::is_finite)
}

/// Whether any JSON reader would print the number back just as it is.
fn is_lossless_number(text: &str) -> bool {
    let mut cursor = Cursor::new(text);
    cursor.eat(b'-');
    let whole = cursor.digits();
    if whole.is_empty() || (whole.len() > 1 && whole.starts_with('0')) {
        return false;
    }
    if cursor.is_done() {
        return text != "-0" && (whole.len() < 16 || whole.parse().is_ok_and(|number: u64| number <= MAX_EXACT));
    }
    let fraction = if cursor.eat(b'.') { cursor.digits() } else { "" };
    let is_plain = cursor.is_done() && (fraction == "0" || !(fraction.is_empty() || fraction.ends_with('0')));
    is_plain && (text.len() <= 15 || text.parse().is_ok_and(|number: f64| number.to_string() == text))
}

impl<'a> Field<'a> {
    /// The members of its value, if that is a map to go into. `path` is the field's own.
    fn members(&self, path: &str) -> Option<&Fields<'a>> {
        match &self.value {
            Value::Map(members) if !members.is_empty() && path.len() < MAX_PREFIX => Some(members),
            _ => None,
        }
    }

    /// Each value in it that is no map, under its dotted path.
    pub fn leaves(&self) -> Vec<(String, &Value<'a>)> {
        let (mut leaves, mut pending) = (Vec::new(), vec![(self.key.to_string(), self)]);
        while let Some((path, field)) = pending.pop() {
            match field.members(&path) {
                Some(members) => {
                    pending.extend(members.iter().rev().map(|each| (format!("{path}.{}", each.key), each)))
                }
                None => leaves.push((path, &field.value)),
            }
        }
        leaves
    }

    /// A copy that has what `map` makes of each of the [`leaves`](Self::leaves), unless that is nothing.
    pub fn filter_map(&self, prefix: &str, map: &impl Fn(&str, &Value<'a>) -> Option<Value<'a>>) -> Option<Self> {
        let path = format!("{prefix}{}", self.key);
        let value = match self.members(&path) {
            Some(members) => {
                let kept: Fields<'a> =
                    members.iter().filter_map(|each| each.filter_map(&format!("{path}."), map)).collect();
                (!kept.is_empty()).then_some(Value::Map(kept))?
            }
            None => map(&path, &self.value)?,
        };
        Some(Self { key: self.key.clone(), value })
    }

    pub fn into_owned(self) -> Field<'static> {
        Field { key: self.key.into_owned().into(), value: self.value.into_owned() }
    }
}

impl<'a> Fields<'a> {
    pub fn add(&mut self, key: impl Into<Cow<'a, str>>, value: Value<'a>) {
        self.0.push(Field { key: key.into(), value });
    }

    pub fn get(&self, key: &str) -> Option<&Value<'a>> {
        self.position(key).map(|index| &self.0[index].value)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value<'a>> {
        self.position(key).map(|index| &mut self.0[index].value)
    }

    /// The value at a dotted path. Each dot may go into a map, or be a part of a key.
    pub fn at(&self, path: &str) -> Option<&Value<'a>> {
        let mut nested = None;
        for Field { key, value } in &self.0 {
            match value {
                _ if key == path => return Some(value),
                Value::Map(inner) if nested.is_none() => nested = below(path, key).and_then(|path| inner.at(path)),
                _ => {}
            }
        }
        nested
    }

    /// Removes the value that [`at`](Self::at) gives, and the maps that this leaves empty.
    pub fn take(&mut self, path: &str) -> Option<Value<'a>> {
        if let Some(index) = self.position(path) {
            return Some(self.0.remove(index).value);
        }
        let (index, taken, is_emptied) = self.0.iter_mut().enumerate().find_map(|(index, Field { key, value })| {
            let Value::Map(inner) = value else { return None };
            Some((index, inner.take(below(path, key)?)?, inner.is_empty()))
        })?;
        if is_emptied {
            self.0.remove(index);
        }
        Some(taken)
    }

    fn position(&self, key: &str) -> Option<usize> {
        self.0.iter().position(|field| field.key == key)
    }

    pub fn scalar(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_scalar()
    }

    pub fn has(&self, key: &str) -> bool {
        self.position(key).is_some()
    }
}

impl<'a> Deref for Fields<'a> {
    type Target = Vec<Field<'a>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Fields<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<'a> IntoIterator for Fields<'a> {
    type Item = Field<'a>;
    type IntoIter = std::vec::IntoIter<Field<'a>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> FromIterator<Field<'a>> for Fields<'a> {
    fn from_iter<I: IntoIterator<Item = Field<'a>>>(fields: I) -> Self {
        Self(fields.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_a_number_only_if_nothing_is_lost() {
        for text in ["0", "-17", "0.97", "2.0", "47.989999999999995", "9007199254740992", "true"] {
            assert_eq!(Value::bare(text), Value::Literal(text.into()));
        }
        for text in
            ["007", "1e5", "1.10", "9007199254740993", "-0", "1.", "+1", "1.2.3", "0.1234567890123456789", "True"]
        {
            assert_eq!(Value::bare(text), Value::text(text));
        }
    }
}
