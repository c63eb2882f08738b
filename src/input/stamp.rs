//! What the file system says of a file, which shows whether it has changed without reading it.

use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// A second, in the unit of a stamp's times.
pub const SECOND: u64 = 1_000_000_000;

/// Its times are in nanoseconds since 1970. This is part of the state file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stamp {
    pub device: Option<u64>,
    pub inode: u64,
    /// Where the file system records it, this tells a reused inode from the old one.
    pub born: Option<u64>,
    pub size: u64,
    pub modified: u64,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            device: Some(metadata.dev()),
            inode: metadata.ino(),
            born: nanos(metadata.created()),
            size: metadata.len(),
            modified: nanos(metadata.modified()).unwrap_or(0),
        }
    }

    /// The stamp of the regular file at `path`, if there is one.
    pub fn at(path: &Path) -> Option<Self> {
        path.metadata().ok().filter(Metadata::is_file).as_ref().map(Self::of)
    }

    /// A device's number may change when it is mounted again, so it counts only for want of a birth time.
    pub fn has_inode_of(&self, other: &Self) -> bool {
        let differ = |ours: Option<u64>, theirs: Option<u64>| ours.zip(theirs).map(|(ours, theirs)| ours != theirs);
        self.inode == other.inode && differ(self.born, other.born).or(differ(self.device, other.device)) != Some(true)
    }

    /// Whether it was written at `time` or later. Some compressors and file systems keep only whole seconds.
    pub fn is_modified_since(&self, time: u64) -> bool {
        self.modified >= if self.modified.is_multiple_of(SECOND) { time - time % SECOND } else { time }
    }
}

/// The present, as a stamp's time.
pub fn now() -> u64 {
    nanos(Ok(SystemTime::now())).unwrap_or(0)
}

fn nanos(time: io::Result<SystemTime>) -> Option<u64> {
    Some(time.ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos() as u64)
}
