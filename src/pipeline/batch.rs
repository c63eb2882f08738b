//! Records still to be rendered, perhaps by another thread. Its buffers are reused.

use std::ops::Range;

use super::render::{Context, Job, Pieces, Renderer};
use crate::join::{Head, Mark, Part, Record};

#[derive(Default)]
pub struct Batch {
    entries: Vec<Entry>,
    text: String,
    parts: Vec<Part>,
    marks: Vec<Mark>,
    /// About how much memory the records hold.
    bytes: usize,
}

/// A record, with the ranges of the batch's buffers that are its own.
struct Entry {
    head: Head,
    text: Range<usize>,
    parts: Range<usize>,
    marks: Range<usize>,
    context: Context,
}

impl Batch {
    pub fn push(&mut self, record: Record<'_>, context: Context) {
        self.bytes += size_of::<Entry>() + record.text.len() + size_of_val(record.parts) + size_of_val(record.marks);
        self.bytes += context.opening.as_ref().map_or(0, |opening| opening.bytes());
        self.entries.push(Entry {
            head: record.head.clone(),
            text: self.text.len()..self.text.len() + record.text.len(),
            parts: self.parts.len()..self.parts.len() + record.parts.len(),
            marks: self.marks.len()..self.marks.len() + record.marks.len(),
            context,
        });
        self.text.push_str(record.text);
        self.parts.extend_from_slice(record.parts);
        self.marks.extend_from_slice(record.marks);
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn render(&self, renderer: &mut Renderer<'_>) {
        for Entry { head, text, parts, marks, context } in &self.entries {
            let (parts, marks) = (&self.parts[parts.clone()], &self.marks[marks.clone()]);
            let record = Record { text: &self.text[text.clone()], head, parts, marks };
            renderer.render(&Job { record, context }, &mut Pieces::default());
        }
    }

    /// This is for the thread that filled it. Another would contend with that one for each thing that it frees.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.text.clear();
        self.parts.clear();
        self.marks.clear();
        self.bytes = 0;
    }
}
