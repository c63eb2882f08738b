//! The members of a JSON object that came around a line, and are carried as text until `parse`
//! makes metadata of them.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::Value;

use crate::text::{Cursor, json};

pub const TIME_KEYS: [&str; 10] =
    ["time", "timestamp", "@timestamp", "ts", "date", "@t", "datetime", "asctime", "Timestamp", "timeMillis"];
pub const LEVEL_KEYS: [&str; 8] =
    ["level", "severity", "lvl", "levelname", "level_name", "log.level", "@l", "LogLevel"];
pub const MESSAGE_KEYS: [&str; 6] = ["message", "msg", "@m", "@mt", "@message", "Message"];

/// An event's metadata could not take the members of a larger object beside its own.
const MAX_MEMBERS: usize = 128;

pub struct Object<'a> {
    members: Vec<(&'a str, Cow<'a, str>)>,
}

impl<'a> Object<'a> {
    /// Reads a text that is one object and nothing else.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (mut cursor, mut members) = (Cursor::new(text), Vec::new());
        json::members(&mut cursor, |key, value| members.push((key, value.into())))?;
        (cursor.is_done() && members.len() <= MAX_MEMBERS).then_some(Self { members })
    }

    /// The JSON at a dotted path. A key may have dots of its own.
    pub fn get(&self, path: &str) -> Option<&str> {
        self.members.iter().find_map(|(key, value)| find(key, value, path))
    }

    /// The string, number or truth value at a path, without any quotes and escapes.
    pub fn text(&self, path: &str) -> Option<Cow<'_, str>> {
        self.get(path).filter(|&value| value != "null" && !value.starts_with(['{', '['])).map(unquoted)
    }

    /// Takes out the first member that has one of these keys and that `read` accepts.
    pub fn take<T>(&mut self, keys: &[&str], read: impl Fn(&str) -> Option<T>) -> Option<T> {
        let mut wanted = self.members.iter().enumerate().filter(|(_, (key, _))| keys.contains(key));
        let (index, value) = wanted.find_map(|(index, (_, value))| Some((index, read(&unquoted(value))?)))?;
        self.members.remove(index);
        Some(value)
    }

    /// Takes out the member that `get` finds, and any object that this leaves empty.
    pub fn remove(&mut self, path: &str) {
        let Some(index) = self.members.iter().position(|(key, value)| find(key, value, path).is_some()) else { return };
        let (key, value) = self.members.remove(index);
        let rest = below(key, path).and_then(|path| {
            let mut inner = Object::parse(&value)?;
            inner.remove(path);
            inner.into_text()
        });
        self.members.splice(index..index, rest.map(|rest| (key, rest.to_string().into())));
    }

    /// The object as JSON, unless it is empty.
    pub fn into_text(self) -> Option<Arc<str>> {
        let members: Vec<_> = self.members.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
        (!members.is_empty()).then(|| format!("{{{}}}", members.join(",")).into())
    }
}

/// What is left of a path that goes through `key`.
fn below<'p>(key: &str, path: &'p str) -> Option<&'p str> {
    path.strip_prefix(key)?.strip_prefix('.')
}

fn find<'v>(key: &str, value: &'v str, path: &str) -> Option<&'v str> {
    if key == path {
        return Some(value);
    }
    let (path, mut found) = (below(key, path)?, None);
    json::members(&mut Cursor::new(value), |key, value| found = found.or_else(|| find(key, value, path)))?;
    found
}

fn unquoted(value: &str) -> Cow<'_, str> {
    json::inside_quotes(value).map_or(value.into(), json::unescape)
}

/// An object of strings, of which there is one at least.
pub fn object<'a>(members: impl IntoIterator<Item = (&'a str, &'a str)>) -> Arc<str> {
    let members = members.into_iter().map(|(key, value)| format!("{}:{}", Value::from(key), Value::from(value)));
    format!("{{{}}}", members.collect::<Vec<_>>().join(",")).into()
}

/// The members of both objects.
pub fn merge(outer: Option<Arc<str>>, inner: Option<Arc<str>>) -> Option<Arc<str>> {
    match (outer, inner) {
        (Some(outer), Some(inner)) => Some(format!("{},{}", outer.strip_suffix('}')?, inner.strip_prefix('{')?).into()),
        (outer, inner) => outer.or(inner),
    }
}
