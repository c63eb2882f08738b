//! The shapes of header that a stream has shown.

use crate::layout::{Header, Shape};

/// A stream is rarely written by more loggers than this. The one that has been silent longest is forgotten.
const MAX_SHAPES: usize = 8;

struct Known {
    shape: Shape,
    /// It has led more than one record.
    is_proven: bool,
}

/// The latest first.
#[derive(Default)]
pub struct Shapes(Vec<Known>);

impl Shapes {
    pub fn has(&self, shape: Shape) -> bool {
        self.0.iter().any(|known| known.shape == shape)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_proven(&self) -> bool {
        self.0.iter().any(|known| known.is_proven)
    }

    pub fn forget(&mut self, shape: Shape) {
        self.0.retain(|known| known.shape != shape);
    }

    /// Counts one more record. True if its shape was known.
    pub fn learn(&mut self, header: &Header) -> bool {
        let was_known = self.has(header.shape);
        self.forget(header.shape);
        self.0.truncate(MAX_SHAPES - 1);
        self.0.insert(0, Known { shape: header.shape, is_proven: was_known && header.leads_records() });
        was_known
    }
}
