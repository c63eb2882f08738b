//! An [`Event`] in, the user's version of it out: filtered, mapped and redacted.

pub mod filter;
pub mod redact;
pub mod types;

use filter::Filter;
use redact::{Earlier, Redactor, Tally};

use crate::event::{Event, Field, Fields, Value, clash};

/// What the user has asked to be done to each event.
pub struct Transform {
    pub filter: Filter,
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
    /// Changes an event that the filter has let through.
    pub fn apply<'a>(&'a self, event: &mut Event<'a>, earlier: &Earlier, tally: &mut Tally) {
        let mapped = self.types.apply(event, &self.redactor);
        let mapped_keys: Vec<_> = mapped.iter().map(|field| field.key.to_string()).collect();
        event.metadata.extend(mapped);
        // Before the renaming, which could give a secret a harmless key, and before a field that shows
        // what is secret in the message can be dropped.
        self.redactor.redact(event, earlier, tally);
        forget_masked_ids(event);
        self.select(event, &mapped_keys);
        self.map(&mut event.metadata);
        clash::make_safe(&mut event.metadata);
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

/// The ids are copies of metadata, which the user may have named for redaction by any tracer's key.
fn forget_masked_ids(Event { ids, metadata, .. }: &mut Event<'_>) {
    for id in [&mut ids.trace, &mut ids.span] {
        id.take_if(|id| !metadata.iter().any(|field| field.value.holds(&|text| text.ends_with(&**id))));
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
