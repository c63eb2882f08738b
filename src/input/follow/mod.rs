//! Followed files.
//!
//! A [`Trail`] is all that has been written under one name, across rotations, as one run of bytes.
//! It is made of [`segment`]s, one a file. [`rotation`] finds the file that comes next, [`Watch`]
//! finds new names, and [`state`] keeps it all over a restart.

mod rotation;
mod segment;
pub mod state;
mod trail;
mod watch;

pub use trail::{Read, SavedTrail, Trail};
pub use watch::{Exclusions, Watch};
