//! Fields that an application has itself written under a vendor's names:
//!
//! ```json
//! {"message":"served","dd":{"trace_id":"7141592653589793238"},"httpRequest":{"status":200}}
//! ```
//!
//! Such a field stays as it was written, where the vendor reads it. It must have the type that the vendor
//! wants, and it never displaces another value that the schema has derived.

use std::net::IpAddr;

use crate::event::{Field, Fields, Value};
use crate::text::json;

/// A vendor's fields by their type, as dotted paths. A last `*` stands for any one key.
pub type Names = [(Kind, &'static [&'static str])];

#[derive(Clone, Copy)]
pub enum Kind {
    /// A string. A number or a boolean is written as one.
    Text,
    /// A string, a number or a boolean, or a list of them.
    Keyword,
    Integer,
    /// An integer or a string of its digits, which Protocol Buffers read alike.
    Long,
    Flag,
    Address,
    /// `0.042s`
    Seconds,
    /// `projects/PROJECT/traces/ID`
    TraceName,
}

impl Kind {
    pub fn of(path: &str, names: &Names) -> Option<Self> {
        let matches = |name: &&str| match name.strip_suffix('*') {
            Some(parent) => path.strip_prefix(parent).is_some_and(|key| !key.contains('.')),
            None => path == *name,
        };
        names.iter().find(|(_, names)| names.iter().any(matches)).map(|&(kind, _)| kind)
    }

    pub fn admits(self, value: &Value<'_>) -> bool {
        match (self, value, value.as_scalar()) {
            (Self::Keyword, Value::List(items), _) => items.iter().all(|item| self.admits(item)),
            (_, _, None) => false,
            (Self::Text | Self::Keyword, ..) => true,
            (Self::Integer | Self::Long, _, Some(text)) => json::is_number(text) && text.parse::<i64>().is_ok(),
            (Self::Flag, value, Some(text)) => matches!((value, text), (Value::Literal(_), "true" | "false")),
            (Self::Address, _, Some(text)) => text.parse::<IpAddr>().is_ok(),
            (Self::Seconds, _, Some(text)) => {
                text.strip_suffix('s').is_some_and(|number| json::is_number(number) && !number.contains(['e', 'E']))
            }
            (Self::TraceName, _, Some(text)) => text.starts_with("projects/"),
        }
    }

    /// The value in the JSON type that the vendor wants.
    pub fn fit<'a>(self, value: &Value<'a>) -> Option<Value<'a>> {
        self.admits(value).then(|| match (self, value.clone()) {
            (Self::Text, Value::Literal(text)) => Value::Text(text),
            (Self::Integer, Value::Text(number)) => Value::Literal(number),
            (_, value) => value,
        })
    }
}

/// Adds to `line` what the vendor reads of the field. True if that is all of it.
pub fn add<'a>(field: &Field<'a>, names: &Names, line: &mut Fields<'a>) -> bool {
    let fit = |path: &str, value: &Value<'a>| Kind::of(path, names)?.fit(value);
    let leaves = field.leaves();
    let is_all = leaves.iter().all(|(path, value)| {
        let is_same = |derived: &Value<'_>| derived.as_scalar().is_some_and(|text| value.as_scalar() == Some(text));
        fit(path, value).is_some() && line.at(path).is_none_or(is_same)
    });
    if is_all {
        leaves.iter().for_each(|(path, _)| drop(line.take(path)));
    }
    if let Some(read) = field.filter_map("", &|path, value| fit(path, value).filter(|_| line.at(path).is_none())) {
        merge(line, read);
    }
    is_all
}

fn merge<'a>(fields: &mut Fields<'a>, Field { key, value }: Field<'a>) {
    match (fields.get_mut(&key), value) {
        (Some(Value::Map(derived)), Value::Map(own)) => own.into_iter().for_each(|member| merge(derived, member)),
        (_, value) => fields.add(key, value),
    }
}
