//! Fields that an application has itself written under a vendor's names:
//!
//! ```json
//! {"message":"served","dd":{"trace_id":"7141592653589793238"},"httpRequest":{"status":200}}
//! ```
//!
//! Such a field stays as it was written, where the vendor reads it. It must have the type that the vendor
//! wants. The application knows best, so its value takes the place of one that the schema has derived.

use std::net::IpAddr;

use crate::event::{Field, Fields, Value};
use crate::text::json;

/// A vendor's fields by their type, as dotted paths. A last `*` stands for any one key, and `**` for any path.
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
            Some(parent) if let Some(parent) = parent.strip_suffix('*') => path.starts_with(parent),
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

/// How much of a field the vendor has been given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Given {
    /// A copy of the members that it reads and that were not derived, if there are any.
    Part,
    All,
    /// All, and a derived value had to go for it.
    Instead,
}

/// Adds to `line` what the vendor reads of the field.
pub fn add<'a>(field: &Field<'a>, names: &Names, line: &mut Fields<'a>) -> Given {
    let fit = |path: &str, value: &Value<'a>| Kind::of(path, names)?.fit(value);
    let leaves = field.leaves();
    let mut given = Given::Part;
    if leaves.iter().all(|(path, value)| fit(path, value).is_some()) {
        // The same value under a dotted key has been derived already.
        if field.value.as_scalar().is_some_and(|own| line.at(&field.key).and_then(Value::as_scalar) == Some(own)) {
            return Given::All;
        }
        given = Given::All;
        for (path, own) in &leaves {
            if line.take(path).is_some_and(|derived| derived.as_scalar() != own.as_scalar()) {
                given = Given::Instead;
            }
        }
    }
    if let Some(read) = field.filter_map("", &|path, value| fit(path, value).filter(|_| line.at(path).is_none())) {
        merge(line, read);
    }
    given
}

fn merge<'a>(fields: &mut Fields<'a>, Field { key, value }: Field<'a>) {
    match (fields.get_mut(&key), value) {
        (Some(Value::Map(derived)), Value::Map(own)) => own.into_iter().for_each(|member| merge(derived, member)),
        (_, value) => fields.add(key, value),
    }
}
