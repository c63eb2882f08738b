//! The `--state` file.
//!
//! ```json
//! {"version":2,"batch":7,"checkpoints":{"0":{"trail":{"path":"/logs/app.log",…},"bookmark":{…}}},"files":{"0":{…}}}
//! {"version":2,"batch":8,"checkpoints":{"0":{…}},"files":{"0":null,"1":{…}}}
//! ```
//!
//! The first line has everything. Each further line has what has changed since, with `null` for what
//! is gone, so that one busy file among thousands costs one short write. Once the changes add up to as
//! much as the whole, the file is replaced by one of a single line.
//!
//! Every later release must open what this one stores. A change to any type in it needs a new
//! version and a migration; `fixtures/state/` holds a file of each version for the tests.

mod version1;

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::file::LogFile;
use super::trail::Trail;
use super::{FileId, TrailId};
use crate::input::Access;
use crate::text::with_suffix;

const VERSION: u64 = 2;

const LOCK: &str = ".lock";
const TEMPORARY: &str = ".tmp";
const DAMAGED: &str = ".damaged";
pub const SPOOL: &str = ".spool";

/// The state file, and those that are kept beside it.
pub fn paths(state: &Path) -> [PathBuf; 5] {
    ["", LOCK, TEMPORARY, DAMAGED, SPOOL].map(|suffix| with_suffix(state, suffix))
}

/// A trail, and how far its reader `B` has got.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint<B> {
    pub(super) trail: Trail,
    pub(super) bookmark: B,
}

#[derive(Serialize, Deserialize)]
pub struct Changes<B> {
    pub(super) checkpoints: BTreeMap<TrailId, Option<Checkpoint<B>>>,
    pub(super) files: BTreeMap<FileId, Option<LogFile>>,
}

#[derive(Serialize, Deserialize)]
struct Line<B> {
    version: u64,
    batch: u64,
    checkpoints: BTreeMap<TrailId, Option<Checkpoint<B>>>,
    files: BTreeMap<FileId, Option<LogFile>>,
}

/// All that a state file holds.
pub struct Saved<B> {
    /// The number of the last batch of events that the checkpoints count as written.
    pub batch: u64,
    pub(super) checkpoints: BTreeMap<TrailId, Checkpoint<B>>,
    pub(super) files: BTreeMap<FileId, LogFile>,
}

impl<B> Default for Saved<B> {
    fn default() -> Self {
        Self { batch: 0, checkpoints: BTreeMap::new(), files: BTreeMap::new() }
    }
}

impl<B: DeserializeOwned> Saved<B> {
    fn parse(bytes: &[u8]) -> Option<Self> {
        fn apply<T>(all: &mut BTreeMap<u64, T>, changes: BTreeMap<u64, Option<T>>) {
            for (id, change) in changes {
                drop(match change {
                    Some(value) => all.insert(id, value),
                    None => all.remove(&id),
                });
            }
        }
        // A last line that a kill has cut off was never acted on.
        let lines = serde_json::Deserializer::from_slice(bytes).into_iter::<Line<B>>().map_while(Result::ok);
        let mut saved = None;
        for Line { batch, checkpoints, files, .. } in lines {
            let saved = saved.get_or_insert_with(Self::default);
            saved.batch = batch;
            apply(&mut saved.checkpoints, checkpoints);
            apply(&mut saved.files, files);
        }
        saved
    }

    /// Whether each file in a queue is known, and is in that queue alone.
    fn is_sound(&self) -> bool {
        let mut queued = std::collections::HashSet::new();
        let mut files = self.checkpoints.values().flat_map(|checkpoint| &checkpoint.trail.queue);
        files.all(|id| self.files.contains_key(id) && queued.insert(id))
    }
}

pub enum Loaded<B> {
    Absent,
    Saved(Saved<B>),
    /// The file made no sense, and is now at this path.
    SetAside(PathBuf),
}

pub struct StateFile {
    path: PathBuf,
    /// The file to add changes to, once this run has written one, and how many have been added.
    written: Option<(File, usize)>,
    /// The lock is on a file of its own, since the state file is replaced.
    _lock: File,
}

impl StateFile {
    /// Nothing is written or moved unless the file is a state file, or is not there.
    pub fn open<B: DeserializeOwned>(path: &Path) -> Result<(Self, Loaded<B>)> {
        // The lock shows that the path has been a state file's.
        let was_ours = with_suffix(path, LOCK).metadata().is_ok_and(|lock| lock.len() == 0);
        if is_something_else(path, was_ours).context("cannot be read")? {
            bail!("is not a state file of logstitch's; give --state a file of its own, or delete this one");
        }
        let lock = File::options().append(true).create(true).open(with_suffix(path, LOCK));
        let lock = lock.context("cannot be written; check that its directory exists and is writable")?;
        // A file system without locks is no reason not to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("is in use by another logstitch; stop that one or name another file");
        }
        Ok((Self { path: path.to_owned(), written: None, _lock: lock }, load(path, was_ours)?))
    }

    /// Whether to write everything, when `changed` of `all` trails and files have changed.
    pub fn wants_all(&self, (changed, all): (usize, usize)) -> bool {
        self.written.as_ref().is_none_or(|(_, added)| added + changed >= all)
    }

    /// `is_all` says that the changes are everything, and replace the file.
    pub fn save<B: Serialize>(
        &mut self,
        changes: Changes<B>,
        is_all: bool,
        batch: u64,
        access: Access,
    ) -> io::Result<()> {
        let Changes { checkpoints, files } = changes;
        let count = checkpoints.len() + files.len();
        let write = |file: &File| {
            let mut out = BufWriter::new(file);
            serde_json::to_writer(&mut out, &Line { version: VERSION, batch, checkpoints, files })?;
            out.write_all(b"\n")?;
            out.flush()?;
            file.sync_data()
        };
        let written = match self.written.take().filter(|_| !is_all) {
            Some((file, added)) => access.impose(&file).and_then(|()| write(&file)).map(|()| (file, added + count)),
            None => {
                let temporary = with_suffix(&self.path, TEMPORARY);
                access.open(File::options().write(true).truncate(true), &temporary).and_then(|file| {
                    write(&file)?;
                    fs::rename(&temporary, &self.path).map(|()| (file, 0))
                })
            }
        };
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("the state file {}: {error}", self.path.display()));
        self.written = Some(written.map_err(named)?);
        Ok(())
    }
}

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

fn load<B: DeserializeOwned>(path: &Path, was_ours: bool) -> Result<Loaded<B>> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Loaded::Absent),
        read => read.context("cannot be read")?,
    };
    let saved = match serde_json::Deserializer::from_slice(&bytes).into_iter().next() {
        // Someone has made the file ready, as `touch` or `mktemp` does.
        None if !was_ours => return Ok(Loaded::Absent),
        Some(Ok(Versioned { version: 1 })) => version1::parse(&bytes),
        Some(Ok(Versioned { version: VERSION })) => Saved::parse(&bytes),
        Some(Ok(Versioned { version })) if version > VERSION => {
            bail!("has version {version}, from a newer logstitch; upgrade, or delete it to read the files again")
        }
        Some(_) | None => None,
    };
    if let Some(saved) = saved.filter(Saved::is_sound) {
        return Ok(Loaded::Saved(saved));
    }
    let aside = with_suffix(path, DAMAGED);
    fs::rename(path, &aside).context("is damaged and cannot be set aside")?;
    Ok(Loaded::SetAside(aside))
}

/// Whether the file at `path` is plainly neither a state file nor what damage has left of one.
fn is_something_else(path: &Path, was_ours: bool) -> io::Result<bool> {
    let mut start = Vec::new();
    match path.metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        Ok(metadata) if !metadata.is_file() => return Ok(true),
        _ => File::open(path)?.take(4096).read_to_end(&mut start)?,
    };
    let is_lines =
        start.contains(&b'\n') && str::from_utf8(&start).err().is_none_or(|error| error.error_len().is_none());
    // A power cut leaves NULs, and an editor may have added spaces.
    start.retain(|&byte| byte != 0 && !byte.is_ascii_whitespace());
    let agrees = |bytes: &[u8], wanted: &[u8]| bytes.iter().zip(wanted).all(|(byte, wanted)| byte == wanted);
    let (key, rest) = start.split_at(start.len().min(br#"{"version":"#.len()));
    let after_number = &rest[rest.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    let is_ours = agrees(key, br#"{"version":"#)
        && [&br#","batch":"#[..], br#","checkpoints":"#, b"}"].iter().any(|next| agrees(after_number, next));
    // Rubbish where a state file was is damage. Lines of text are a log's, wherever they are.
    Ok(!(is_ours || was_ours && !is_lines))
}
