//! Renames the keys that would make an index reject the whole event.
//!
//! | Clash | Becomes |
//! |---|---|
//! | An empty key | `_` |
//! | An empty dotted segment: `.a`, `a..b` | `_a`, `a__b` |
//! | `a.b` beside `a` | `a_b` |
//! | A second `a` | `a_2` |

use std::collections::{HashMap, HashSet};

use super::{Field, Key, Value};
use crate::text::search;

pub fn make_safe(fields: &mut [Field<'_>]) {
    if !are_all_usual(fields) && !are_plainly_safe(fields) {
        rename(fields);
    }
    fields.iter_mut().map(|field| &mut field.value).filter(is_nested).for_each(make_safe_within);
}

pub fn make_safe_within(value: &mut Value<'_>) {
    match value {
        Value::Map(fields) => make_safe(fields),
        Value::List(items) => items.iter_mut().filter(is_nested).for_each(make_safe_within),
        Value::Text(_) | Value::Literal(_) => {}
    }
}

fn is_nested(value: &&mut Value<'_>) -> bool {
    matches!(value, Value::Map(_) | Value::List(_))
}

/// Whether each has a usual key of its own.
fn are_all_usual(fields: &[Field<'_>]) -> bool {
    let claim = |taken: u32, field: &Field<'_>| match field.key {
        Key::Usual(usual) if taken & 1 << usual as u32 == 0 => Some(taken | 1 << usual as u32),
        _ => None,
    };
    fields.iter().try_fold(0, claim).is_some()
}

/// True of nearly every event, and told without allocating.
fn are_plainly_safe(fields: &[Field<'_>]) -> bool {
    let is_apart = |key: &str, other: &Field<'_>| {
        let (short, long) = if key.len() <= other.key.len() { (key, &*other.key) } else { (&*other.key, key) };
        long.as_bytes().get(short.len()).is_some_and(|&next| next != b'.') || !long.starts_with(short)
    };
    // Only keys that start alike can clash.
    let mut initials = 0_u64;
    let is_safe = |(index, Field { key, .. }): (usize, &Field<'_>)| {
        let initial = 1 << (key.bytes().take(2).take_while(|&byte| byte != b'.').fold(0, u8::wrapping_add) % 64);
        let is_first = initials & initial == 0;
        initials |= initial;
        (key.is_usual() || is_well_formed(key))
            && (is_first || fields[..index].iter().all(|other| is_apart(key, other)))
    };
    fields.len() <= 24 && fields.iter().enumerate().all(is_safe)
}

fn is_well_formed(key: &str) -> bool {
    let is_plain = !key.is_empty() && search::position(key.as_bytes(), |bytes| search::is_any(bytes, b". ")).is_none();
    is_plain || key.split('.').all(|segment| segment.bytes().any(|byte| byte != b' '))
}

fn rename(fields: &mut [Field<'_>]) {
    const MAX_SEGMENTS: usize = 16;
    let originals: HashSet<String> = fields.iter().map(|field| field.key.to_string()).collect();
    let parents = |key: &str| key.match_indices('.').map(|(at, _)| key[..at].to_owned()).collect::<Vec<_>>();
    let is_sound = |key: &str| {
        is_well_formed(key)
            && key.matches('.').count() < MAX_SEGMENTS
            && !parents(key).iter().any(|parent| originals.contains(parent))
    };
    // A key that needs no renaming keeps its name, whatever comes before it.
    let sound: HashSet<&str> = originals.iter().map(String::as_str).filter(|key| is_sound(key)).collect();
    let mut taken: HashSet<String> =
        sound.iter().flat_map(|key| parents(key).into_iter().chain([(*key).to_owned()])).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();
    let mut unclaimed = sound.clone();
    for field in fields {
        if unclaimed.remove(&*field.key) {
            continue;
        }
        let base = match &*field.key {
            key if sound.contains(key) => key.to_owned(),
            key if key.trim_ascii().is_empty() => "_".to_owned(),
            key => key.replace('.', "_"),
        };
        let count = uses.entry(base.clone()).or_insert(1);
        let mut name = base.clone();
        while !taken.insert(name.clone()) {
            *count += 1;
            name = format!("{base}_{count}");
        }
        field.key = name.into();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clashes_are_renamed_and_sound_keys_stay() {
        let keys = ["a.b", "a", "a", "", "x..y", "a_b", "a_2", "c.d", "c.e", "c.d"];
        let mut fields = keys.map(|key| Field { key: key.into(), value: Value::text("") });
        make_safe(&mut fields);
        let renamed = fields.map(|field| field.key.to_string());
        assert_eq!(renamed, ["a_b_2", "a", "a_3", "_", "x__y", "a_b", "a_2", "c.d", "c.e", "c.d_2"]);
    }
}
