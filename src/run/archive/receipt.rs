//! What `--out-dir` has done: which input, with which content and settings, gave which outputs.
//!
//! ```json
//! {"input":"/archive/web/app.log","stamp":{…},"changed":[1772442848,0],"checksum":3735928559,"settings":"9c1e…",
//!  "outputs":[{"path":"web/app.log.jsonl","size":18211}]}
//! ```
//!
//! Each input has a file of its own in `DIR/.logstitch`, so shards that run at once share nothing.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::input::archive::{Entry, RECEIPTS};
use crate::input::stamp::Stamp;
use crate::input::{Access, stored_path};
use crate::output::sink::Draft;
use crate::text::StableHash;

#[derive(Serialize, Deserialize)]
pub struct Receipt {
    #[serde(with = "stored_path")]
    pub input: PathBuf,
    stamp: Stamp,
    /// When the inode last changed. No program can set this time, as `cp -p` and `touch` set the other.
    changed: (i64, i64),
    /// A pipe has none, since it can be read only once.
    checksum: Option<u32>,
    settings: String,
    /// `None` until all of the input has been converted.
    pub outputs: Option<Vec<Made>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Made {
    /// From the output directory.
    #[serde(with = "stored_path")]
    pub path: PathBuf,
    pub size: u64,
}

impl Receipt {
    pub fn path(out_dir: &Path, entry: &Entry) -> PathBuf {
        out_dir.join(RECEIPTS).join(format!("{:016x}", StableHash::of(entry.relative.as_os_str().as_bytes())))
    }

    /// Describes an input as it is now. It is read only if it may have changed since the `earlier` receipt.
    pub fn new(entry: &Entry, settings: &str, earlier: Option<&Self>) -> io::Result<Self> {
        let metadata = entry.path.metadata()?;
        let (stamp, changed) = (Stamp::of(&metadata), (metadata.ctime(), metadata.ctime_nsec()));
        let checksum = match earlier.filter(|earlier| (earlier.stamp, earlier.changed) == (stamp, changed)) {
            _ if !metadata.is_file() => None,
            Some(unchanged) => unchanged.checksum,
            None => {
                let mut summed = flate2::CrcWriter::new(io::sink());
                io::copy(&mut File::open(&entry.path)?, &mut summed)?;
                Some(summed.crc().sum())
            }
        };
        Ok(Self { input: entry.absolute.clone(), stamp, changed, checksum, settings: settings.into(), outputs: None })
    }

    pub fn has_content_of(&self, other: &Self) -> bool {
        self.checksum.is_some() && (self.checksum, self.stamp.size) == (other.checksum, other.stamp.size)
    }

    /// Whether converting what `wanted` describes would give the outputs that are there.
    pub fn covers(&self, wanted: &Self, out_dir: &Path) -> bool {
        let is_there = |made: &Made| Stamp::at(&out_dir.join(&made.path)).is_some_and(|stamp| stamp.size == made.size);
        self.has_content_of(wanted)
            && self.settings == wanted.settings
            && self.outputs.as_ref().is_some_and(|outputs| outputs.iter().all(is_there))
    }

    /// Whether it is of the same file, untouched since.
    pub fn is_as_recent_as(&self, other: &Self) -> bool {
        (&self.input, self.stamp, self.changed) == (&other.input, other.stamp, other.changed)
    }

    pub fn save(&self, path: &Path, access: Access) -> io::Result<()> {
        path.parent().map(fs::create_dir_all).transpose()?;
        let (draft, mut file) = Draft::create(path, access)?;
        file.write_all(&serde_json::to_vec(self)?)?;
        draft.keep(file, path)
    }
}

/// Whether an output that has no receipt, as those of the first release have none, is newer than its input.
pub fn is_newer(output: &Metadata, input: &Metadata) -> bool {
    output.is_file() && input.is_file() && (input.ctime(), input.ctime_nsec()) <= (output.mtime(), output.mtime_nsec())
}
