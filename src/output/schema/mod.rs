//! The shapes that collectors expect. Each is one file, and one row of [`SCHEMAS`].

pub mod basic;
mod datadog;
mod dotted;
mod ecs;
mod flat;
mod gcp;
mod otel;
mod source;

use super::json::Object;
use crate::event::{Event, Field};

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
    OtherWriter,
    /// The schema has written it under a key of its own.
    Used,
}

/// Writes the metadata. `place` is given each field and the first segment of its key.
fn spread(event: &Event<'_>, line: &mut Object<'_>, place: impl Fn(&Field<'_>, &str) -> Place) {
    let place = |field: &Field<'_>| match first_segment(&field.key) {
        "metadata" => Place::OtherWriter,
        first => place(field, first),
    };
    let mut has_aside = false;
    for field in event.metadata.iter() {
        match place(field) {
            Place::Top => line.field(field),
            Place::OtherWriter => has_aside = true,
            Place::Used => {}
        }
    }
    if has_aside {
        let aside = event.metadata.iter().filter(|field| place(field) == Place::OtherWriter);
        line.nest("metadata", |metadata| aside.for_each(|field| metadata.field(field)));
    }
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
