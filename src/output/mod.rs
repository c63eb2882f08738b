//! An [`Event`] in, one JSON line out: by a [`schema`] or a [`template`], into a [`sink`]. For a
//! person there is [`pretty`] text in its place.

mod json;
pub mod pretty;
pub mod schema;
pub mod sink;
pub mod split;
mod string;
pub mod template;

use anyhow::bail;
use json::Object;
use pretty::Pretty;
use schema::{Context, Schema, basic};
use template::Template;

use crate::event::{Event, Fields};
use crate::notice::nearest;

pub struct Format {
    pub shape: Shape,
    pub context: Context,
    /// A longer message is split into parts.
    pub max_event: usize,
}

pub enum Shape {
    Schema(&'static Schema),
    Template(Template),
    Pretty(Pretty),
}

/// The event as the basic schema shows it, which is where the fields that a user names are looked up.
pub fn as_basic(event: &Event<'_>) -> Fields<'static> {
    let mut members = Fields::default();
    Object::write(&mut Vec::new(), |line| {
        (basic::SCHEMA.write)(event, &Context::default(), line);
        members = line.take_members();
    });
    members
}

/// Fails unless the basic schema may have a field at this path.
pub fn check_path(path: &str) -> anyhow::Result<()> {
    let is_metadata = path.strip_prefix("metadata.").is_some_and(|key| !key.is_empty());
    if !is_metadata && !basic::fields().any(|field| field == path) {
        let nearest = nearest(path, basic::fields());
        bail!(
            "there is no field \"{path}\"; the nearest is \"{nearest}\", and an application's own is \"metadata.KEY\""
        );
    }
    Ok(())
}

impl Format {
    /// Appends one line.
    fn write_line(&self, event: &Event<'_>, out: &mut Vec<u8>) {
        match &self.shape {
            Shape::Schema(schema) => Object::write(out, |line| (schema.write)(event, &self.context, line)),
            Shape::Template(template) => template.write(event, out),
            Shape::Pretty(pretty) => pretty.write(event, out),
        }
        out.push(b'\n');
    }

    /// The longest line that the collector takes.
    fn max_line(&self) -> usize {
        match self.shape {
            Shape::Schema(schema) => schema.max_line,
            Shape::Template(_) | Shape::Pretty(_) => usize::MAX,
        }
    }
}
