//! The shapes that collectors expect. Each is one file, and one row of [`SCHEMAS`].

pub mod basic;
mod datadog;
mod dotted;
mod ecs;
mod ecs_fields;
mod elastic;
mod flat;
mod gcp;
mod otel;
mod own;
mod source;

use own::Given;

use super::json::Object;
use crate::event::{Event, Field, Fields};

pub static SCHEMAS: [&Schema; 6] =
    [&basic::SCHEMA, &flat::SCHEMA, &ecs::SCHEMA, &gcp::SCHEMA, &datadog::SCHEMA, &otel::SCHEMA];

pub struct Schema {
    pub name: &'static str,
    pub(super) write: fn(&Event<'_>, &Context, &mut Object<'_>),
    /// The longest line that the collector takes.
    pub(super) max_line: usize,
}

/// The settings that a schema may need.
#[derive(Default)]
pub struct Context {
    pub gcp_project: Option<String>,
    /// The keys that `--add` sets. They are the user's own, and may fill a vendor's reserved key.
    pub added: Vec<String>,
}

impl Context {
    fn is_added(&self, key: &str) -> bool {
        self.added.iter().any(|added| added == key)
    }
}

/// Where a metadata field goes, in a schema that puts metadata at the top level.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Top,
    /// Its key is the vendor's, so it moves under `metadata`.
    Aside,
    /// As `Aside`, but for what the vendor can read of it as its [`own`].
    Vendors,
    /// The schema has written it under a key of its own.
    Used,
}

/// Writes the metadata, after all that is derived. `place` is given each field and the first segment of its key.
fn spread(metadata: &Fields<'_>, names: &own::Names, line: &mut Object<'_>, place: impl Fn(&Field<'_>, &str) -> Place) {
    let place = |field: &Field<'_>| match first_segment(&field.key) {
        "metadata" => Place::Aside,
        first => place(field, first),
    };
    let mut placed: Vec<_> = metadata.iter().map(|field| (field, place(field))).collect();
    let is_named = |field: &Field<'_>| field.leaves().iter().any(|(path, _)| own::Kind::of(path, names).is_some());
    if placed.iter().any(|&(field, place)| place == Place::Vendors && is_named(field)) {
        let mut members = line.take_members();
        let mut is_displaced = false;
        placed.retain(|&(field, place)| {
            let given = if place == Place::Vendors { own::add(field, names, &mut members) } else { Given::Part };
            is_displaced |= given == Given::Instead;
            given == Given::Part
        });
        // The value that had to go may have been that of a field.
        for (_, place) in placed.iter_mut().filter(|(_, place)| is_displaced && *place == Place::Used) {
            *place = Place::Aside;
        }
        members.iter().for_each(|member| line.field(member));
    }
    let write = |wanted: &[Place], object: &mut Object<'_>| {
        placed.iter().filter(|(_, place)| wanted.contains(place)).for_each(|(field, _)| object.field(field))
    };
    write(&[Place::Top], line);
    line.nest("metadata", |aside| write(&[Place::Aside, Place::Vendors], aside));
}

fn first_segment(key: &str) -> &str {
    &key[..key.bytes().position(|byte| byte == b'.').unwrap_or(key.len())]
}

/// The keys that [`basic::shared`] writes.
fn is_shared_key(key: &str) -> bool {
    matches!(key, "query" | "report" | "data" | "origin" | "part")
}

fn is_hex(id: &str, digits: usize) -> bool {
    id.len() == digits && id.bytes().all(|byte| byte.is_ascii_hexdigit()) && id.bytes().any(|byte| byte != b'0')
}
