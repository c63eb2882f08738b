//! Renames the keys that would make an index reject the whole event.
//!
//! | Clash | Becomes |
//! |---|---|
//! | An empty key | `_` |
//! | An empty dotted segment: `.a`, `a..b` | `_a`, `a__b` |
//! | `a.b` beside `a` | `a_b` |
//! | A second `a` | `a_2` |

use std::collections::{HashMap, HashSet};

use super::{Field, Value};

pub fn make_safe(fields: &mut [Field<'_>]) {
    if may_clash(fields) {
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

/// Whether any key has to be looked at more closely. Comparing each with each is only cheap for a few.
fn may_clash(fields: &[Field<'_>]) -> bool {
    const FEW: usize = 24;
    let is_within =
        |key: &str, outer: &str| key.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    let clashes = |(index, Field { key, .. }): (usize, &Field<'_>)| {
        !is_well_formed(key)
            || fields[..index].iter().any(|other| is_within(key, &other.key) || is_within(&other.key, key))
    };
    fields.len() > FEW || fields.iter().enumerate().any(clashes)
}

fn is_well_formed(key: &str) -> bool {
    key.split('.').all(|segment| segment.bytes().any(|byte| byte != b' '))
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
