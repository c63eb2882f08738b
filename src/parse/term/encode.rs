//! Terms as JSON, by LoggerJSON's rules.
//!
//! | Term | JSON |
//! |---|---|
//! | Map, struct, keyword list | Object, without the struct's name; of two equal keys, the last |
//! | Tuple, other list | Array |
//! | Atom | String; a module's has `Elixir.` |
//! | Charlist | Array of integers |
//! | Date, time, decimal | String |
//! | Range | `{"first", "last", "step"}` |
//! | `MapSet` | `{"map": {member: []}}` |
//! | `mfa: {Mod, :fun, 2}` | `"Elixir.Mod.fun/2"` |
//! | Pid, reference, function, binary, improper list | Its text |

use std::borrow::Cow;
use std::collections::HashSet;

use super::{Item, Kind, Term};
use crate::event::{Field, Fields, Message, Value};

/// `text` is what the term was read from.
pub fn value<'a>(term: &Term<'a>, text: &'a str) -> Value<'a> {
    match &term.kind {
        Kind::Literal(literal) => Value::Literal((*literal).into()),
        Kind::Charlist(characters)
            if !characters.match_indices('[').any(|(at, _)| Message::mask_at(&characters[at..]).is_some()) =>
        {
            Value::List(
                characters.chars().map(|character| Value::Literal(u32::from(character).to_string().into())).collect(),
            )
        }
        Kind::Charlist(masked) => Value::Text(masked.clone()),
        Kind::Atom(_) | Kind::Module(_) | Kind::Text(_) | Kind::Opaque => Value::Text(name(term, text)),
        Kind::Range(parts) => {
            let field =
                |(key, number): (&'a str, &&'a str)| Field { key: key.into(), value: Value::Literal((*number).into()) };
            Value::Map(["first", "last", "step"].into_iter().zip(parts).map(field).collect())
        }
        Kind::List(items) if !items.is_empty() && items.iter().all(|item| entry(item).is_some()) => {
            Value::Map(object(items, text))
        }
        Kind::Tuple(items) if !items.is_empty() && items.iter().all(|item| item.key.is_some()) => {
            Value::Map(object(items, text))
        }
        Kind::List(items) | Kind::Tuple(items) => Value::List(items.iter().map(|item| element(item, text)).collect()),
        Kind::Map(name, items) => {
            let mut fields = object(items, text);
            // `inspect` leaves this field out, and only the name shows that it was there.
            if name.is_some_and(|name| name.ends_with("Error") || name.ends_with("Exception"))
                && !fields.has("__exception__")
            {
                fields.insert(0, Field { key: "__exception__".into(), value: Value::Literal("true".into()) });
            }
            Value::Map(fields)
        }
        Kind::Set(items) => {
            let members =
                items.iter().map(|item| Field { key: name(&item.value, text), value: Value::List(Vec::new()) });
            Value::Map([Field { key: "map".into(), value: Value::Map(members.collect()) }].into_iter().collect())
        }
    }
}

/// The term as a string, as an object's key must be.
fn name<'a>(term: &Term<'a>, text: &'a str) -> Cow<'a, str> {
    match &term.kind {
        Kind::Atom(name) | Kind::Text(name) => name.clone(),
        Kind::Module(name) => format!("Elixir.{name}").into(),
        _ => term.span.of(text).into(),
    }
}

/// The key and the value of `key: value`, or of Erlang's `{key, value}`.
fn entry<'t, 'a>(item: &'t Item<'a>) -> Option<(&'t Term<'a>, &'t Term<'a>)> {
    match (&item.key, &item.value.kind) {
        (Some(key), _) => Some((key, &item.value)),
        (None, Kind::Tuple(pair)) => match &pair[..] {
            [Item { key: None, value: key }, second] if matches!(key.kind, Kind::Atom(_) | Kind::Module(_)) => {
                Some((key, &second.value))
            }
            _ => None,
        },
        _ => None,
    }
}

fn element<'a>(item: &Item<'a>, text: &'a str) -> Value<'a> {
    match &item.key {
        Some(key) => Value::List(vec![value(key, text), value(&item.value, text)]),
        None => value(&item.value, text),
    }
}

fn object<'a>(items: &[Item<'a>], text: &'a str) -> Fields<'a> {
    let mut seen = HashSet::new();
    let entries = items.iter().rev().filter_map(entry).map(|(key, term)| (name(key, text), term));
    let mut fields: Fields<'a> = entries
        .filter(|(key, _)| seen.insert(key.clone()))
        .map(|(key, term)| Field {
            value: (key == "mfa").then(|| mfa(term, text)).flatten().unwrap_or_else(|| value(term, text)),
            key,
        })
        .collect();
    fields.reverse();
    fields
}

fn mfa<'a>(term: &Term<'a>, text: &'a str) -> Option<Value<'a>> {
    let Kind::Tuple(items) = &term.kind else { return None };
    let [module, function, Item { value: Term { kind: Kind::Literal(arity), .. }, .. }] = &items[..] else {
        return None;
    };
    Some(Value::text(format!("{}.{}/{arity}", name(&module.value, text), name(&function.value, text))))
}
