//! A line in, the parts of its header out.

pub use crate::join::header::{Body, Part, Role, key_ahead};
