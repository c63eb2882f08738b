//! An [`Event`] in, the user's version of it out: filtered, mapped and redacted.

pub mod redact;
pub mod types;

use redact::{Earlier, Redactor, Tally};

use crate::event::{Event, Field, Fields, Value, clash};
use crate::severity::Severity;

/// What the user has asked to be done to each event.
pub struct Transform {
    pub min_level: Severity,
    /// `None` keeps all the metadata.
    pub only: Option<Vec<String>>,
    pub except: Vec<String>,
    pub rename: Vec<(String, String)>,
    pub add: Vec<(String, String)>,
    pub strings: bool,
    pub types: types::Rules,
    pub redactor: Redactor,
}

impl Transform {
    /// False if the event is not to be written.
    pub fn apply<'a>(&'a self, event: &mut Event<'a>, earlier: &Earlier, tally: &mut Tally) -> bool {
        if event.severity < self.min_level {
            return false;
        }
        let mapped = self.types.apply(event, &self.redactor);
        let mapped_keys: Vec<_> = mapped.iter().map(|field| field.key.to_string()).collect();
        event.metadata.extend(mapped);
        // Before the renaming, which could give a secret a harmless key, and before a field that shows
        // what is secret in the message can be dropped.
        self.redactor.redact(event, earlier, tally);
        self.select(event, &mapped_keys);
        self.map(&mut event.metadata);
        clash::make_safe(&mut event.metadata);
        true
    }

    /// The fields that the rules for types have `mapped` are wanted, whatever else is.
    fn select(&self, event: &mut Event<'_>, mapped: &[String]) {
        if let Some(only) = &self.only {
            select(&mut event.metadata, &only.iter().chain(mapped).collect::<Vec<_>>(), true);
        }
        if !self.except.is_empty() {
            select(&mut event.metadata, &self.except, false);
        }
    }

    fn map<'a>(&'a self, metadata: &mut Fields<'a>) {
        for field in metadata.iter_mut() {
            if let Some((_, new)) = self.rename.iter().find(|(old, _)| *old == *field.key) {
                field.key = new.as_str().into();
            }
        }
        // Added keys go first, so that in a clash it is the log's that is renamed.
        for (index, (key, value)) in self.add.iter().enumerate() {
            let field = Field { key: key.as_str().into(), value: Value::bare(value) };
            metadata.retain(|other| *other != field);
            metadata.insert(index, field);
        }
        if self.strings {
            metadata.iter_mut().for_each(|field| stringify(&mut field.value));
        }
    }
}

/// Keeps the fields that `names` name, or else all the others. A name stands for its dotted children
/// too, and a dotted name reaches into a map.
fn select(fields: &mut Fields<'_>, names: &[impl AsRef<str>], keeps: bool) {
    fn below<'n>(path: &'n str, parent: &str) -> Option<&'n str> {
        path.strip_prefix(parent)?.strip_prefix('.')
    }
    let names = || names.iter().map(AsRef::as_ref);
    fields.retain_mut(|Field { key, value }| match value {
        _ if names().any(|name| **key == *name || below(key, name).is_some()) => keeps,
        Value::Map(inner) if names().any(|name| below(name, key).is_some()) => {
            select(inner, &names().filter_map(|name| below(name, key)).collect::<Vec<_>>(), keeps);
            !inner.is_empty()
        }
        _ => !keeps,
    });
}

fn stringify(value: &mut Value<'_>) {
    match value {
        Value::Literal(literal) if literal != "null" => *value = Value::Text(std::mem::take(literal)),
        Value::List(items) => items.iter_mut().for_each(stringify),
        Value::Map(fields) => fields.iter_mut().for_each(|field| stringify(&mut field.value)),
        Value::Literal(_) | Value::Text(_) => {}
    }
}
