//! An [`Event`] in, one JSON line out: by a [`schema`] or a [`template`], into a [`sink`].

mod json;
pub mod schema;
pub mod sink;
pub mod split;
mod string;
pub mod template;

use json::Object;
use schema::{Context, Schema};
use template::Template;

use crate::event::Event;

pub struct Format {
    pub shape: Shape,
    pub context: Context,
    /// A longer message is split into parts.
    pub max_event: usize,
}

pub enum Shape {
    Schema(&'static Schema),
    Template(Template),
}

impl Format {
    /// Appends one line.
    fn write_line(&self, event: &Event<'_>, out: &mut Vec<u8>) {
        match &self.shape {
            Shape::Schema(schema) => Object::write(out, |line| (schema.write)(event, &self.context, line)),
            Shape::Template(template) => template.write(event, &self.context, out),
        }
        out.push(b'\n');
    }

    /// The longest line that the collector takes.
    fn max_line(&self) -> usize {
        match self.shape {
            Shape::Schema(schema) => schema.max_line,
            Shape::Template(_) => usize::MAX,
        }
    }
}
