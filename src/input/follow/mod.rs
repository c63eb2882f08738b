//! Followed files.
//!
//! A file is known by its [`fingerprint`], whatever it is called, and the [`known`] files say how far
//! each has been read. A [`trail`] is all that is written under one name, across rotations, as one run
//! of bytes. The [`Tail`] holds both, and keeps them true:
//!
//! | Question | Module |
//! |---|---|
//! | Which files do the globs match? | [`watch`], [`folders`] |
//! | Is this file new, known, or a copy? | [`identify`] |
//! | Where has a known file gone? | [`search`] |
//! | Which files come next under this name? | [`succession`], [`missed`], [`rotation`] |
//! | What is kept over a restart, and for how long? | [`state`], [`memory`] |

mod file;
mod fingerprint;
mod folders;
mod identify;
mod known;
mod memory;
mod missed;
mod pool;
mod rotation;
mod search;
pub mod state;
mod succession;
mod tail;
mod trail;
mod watch;

use std::io;
use std::path::PathBuf;

pub use tail::{Read, Tail};
pub use trail::Fate;
pub use watch::{OwnFiles, Selection};

type FileId = u64;
pub type TrailId = u64;

/// What the user has to be told of.
pub enum Trouble {
    /// `bytes` is what is known to be lost. If that is none, something may be.
    Lost {
        log: PathBuf,
        bytes: u64,
        why: Loss,
    },
    /// A compressed file's text ends early.
    Damaged(PathBuf, io::Error),
    Unreadable(PathBuf, io::Error),
}

pub enum Loss {
    /// A file was deleted or truncated, and no copy of it was found.
    Gone,
    /// A file and its name are gone, and may come back.
    Away,
    /// A file grew between being copied and being truncated.
    ShortCopy,
    /// Rotations went on with nobody looking, and may have deleted a file.
    Unseen,
    /// This file may be one of the log's, by its times, but its name does not say so.
    Stray(PathBuf),
    /// An earlier run had read the start of a record and not written it, and its file no longer has it.
    Unwritten,
}
