//! The `--state` file: one JSON document, replaced whole.
//!
//! ```json
//! {"version":1,"checkpoints":[{"trail":{"path":"/logs/app.log","segments":[…],…},"bookmark":{…}}]}
//! ```
//!
//! Every later release must open what this one stores. A change to any type in it needs a new
//! version and a migration; `fixtures/state/` holds a file of each version for the tests.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::SavedTrail;
use crate::text::with_suffix;

const VERSION: u64 = 1;

/// A trail, and how far its reader `B` has got.
#[derive(Clone, Serialize, Deserialize)]
pub struct Checkpoint<B> {
    pub trail: SavedTrail,
    pub bookmark: B,
}

#[derive(Serialize, Deserialize)]
struct Document<C> {
    version: u64,
    checkpoints: C,
}

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

pub struct StateFile {
    path: PathBuf,
    /// The lock is on a file of its own, since the state file is replaced.
    _lock: File,
}

pub enum Loaded<B> {
    Checkpoints(Vec<Checkpoint<B>>),
    /// The file made no sense, and is now at this path.
    SetAside(PathBuf),
}

impl StateFile {
    pub fn open(path: &Path) -> Result<Self> {
        let lock = File::create(with_suffix(path, ".lock"))
            .context("cannot be written; check that its directory exists and is writable")?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                bail!("is in use by another logstitch; stop that one or name another file")
            }
            // A file system without locks is no reason not to run.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self { path: path.to_owned(), _lock: lock }),
        }
    }

    pub fn load<B: DeserializeOwned>(&self) -> Result<Loaded<B>> {
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Loaded::Checkpoints(Vec::new())),
            read => read.context("cannot be read")?,
        };
        if let Ok(Versioned { version }) = serde_json::from_slice(&bytes)
            && version > VERSION
        {
            bail!("has version {version}, from a newer logstitch; upgrade, or delete it to read the files again");
        }
        if let Ok(Document { version: VERSION, checkpoints }) = serde_json::from_slice(&bytes) {
            return Ok(Loaded::Checkpoints(checkpoints));
        }
        let aside = with_suffix(&self.path, ".damaged");
        fs::rename(&self.path, &aside).context("is damaged and cannot be set aside")?;
        Ok(Loaded::SetAside(aside))
    }

    pub fn save<B: Serialize>(&self, checkpoints: &[Checkpoint<B>]) -> io::Result<()> {
        let temporary = with_suffix(&self.path, ".tmp");
        let saved = serde_json::to_vec(&Document { version: VERSION, checkpoints }).map_err(io::Error::from).and_then(
            |bytes| {
                let mut file = File::create(&temporary)?;
                file.write_all(&bytes)?;
                file.sync_data()?;
                fs::rename(&temporary, &self.path)
            },
        );
        saved.map_err(|error| io::Error::other(format!("the state file {}: {error}", self.path.display())))
    }
}
