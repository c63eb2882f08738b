//! Keeps a batch of events on disk while it is on its way out, so that a killed run's last write can be completed.
//!
//! The batch is spooled, then checkpointed, then written. A kill before the checkpoint leaves nothing in
//! the output, and the input is read again. After it, the next run writes what the output lacks. No whole
//! event is ever taken back, so a shipper that follows the output sees each one once too.
//!
//! The file is a [`Header`] as one padded line of JSON, and then the events. It is empty between batches.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::appender::end_cleanly;
use crate::input::stamp::Stamp;
use crate::input::{Access, Content};

/// The header is rewritten in place, so it always takes this many bytes.
const HEADER: usize = 320;

/// This is part of the state file's format.
#[derive(Default, Serialize, Deserialize)]
struct Header {
    batch: u64,
    /// How many bytes of the events are known to be written.
    sent: usize,
    /// The file that the next ones are being written to, as it was before.
    target: Option<Stamp>,
}

pub struct Spool {
    path: PathBuf,
    file: File,
    batch: u64,
}

impl Spool {
    /// With it come the events of `batch`, if they are still here, and how many bytes of them `output` has got.
    pub fn open(path: &Path, batch: u64, output: Option<&Path>, access: Access) -> io::Result<(Self, Vec<u8>, usize)> {
        let mut bytes = Vec::new();
        let opened = access.open(File::options().read(true).write(true), path);
        let file = opened
            .and_then(|mut file| file.read_to_end(&mut bytes).map(|_| file))
            .map_err(|error| named(path, &error))?;
        let header = bytes.get(..HEADER).and_then(|header| serde_json::from_slice::<Header>(header).ok());
        let spooled = Stamp::of(&file.metadata()?);
        let spool = Self { path: path.to_owned(), file, batch };
        let Some(Header { sent, target, .. }) = header.filter(|header| header.batch == batch) else {
            return spool.clear().map(|()| (spool, Vec::new(), 0));
        };
        let events = bytes.split_off(HEADER);
        let rest = events.get(sent..).unwrap_or_default();
        let found = output.zip(target).map_or(0, |(output, target)| arrived(rest, output, target, spooled.modified));
        let sent = events.len() - rest.len() + found;
        spool.note(sent, None).map(|()| (spool, events, sent))
    }

    /// The number of the last batch, for the checkpoint.
    pub fn batch(&self) -> u64 {
        self.batch
    }

    pub fn store(&mut self, events: &[u8], access: Access) -> io::Result<()> {
        self.batch += 1;
        self.note(0, None)?;
        let stored = access.impose(&self.file).and_then(|()| self.file.write_all_at(events, HEADER as u64));
        stored.and_then(|()| self.file.sync_data()).map_err(|error| named(&self.path, &error))
    }

    /// Records how much is written, and where the next write is going.
    pub fn note(&self, sent: usize, target: Option<Stamp>) -> io::Result<()> {
        let header = serde_json::to_string(&Header { batch: self.batch, sent, target })?;
        let line = format!("{header:width$}\n", width = HEADER - 1);
        self.file.write_all_at(line.as_bytes(), 0).map_err(|error| named(&self.path, &error))
    }

    pub fn clear(&self) -> io::Result<()> {
        self.file.set_len(0).map_err(|error| named(&self.path, &error))
    }
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("the spool {}: {error}", path.display()))
}

/// How many bytes of `events` a write to `target` got out, in whole lines. The file may have been rotated since.
fn arrived(events: &[u8], output: &Path, target: Stamp, written_at: u64) -> usize {
    let output = output.canonicalize().or_else(|_| std::path::absolute(output)).unwrap_or_default();
    let beside = output.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    let beside: Vec<_> = beside.filter_map(|entry| Some((Stamp::at(&entry.path())?, entry.path()))).collect();
    let length_in = |path: &Path| {
        let mut found = vec![0; events.len()];
        let length = Content::new(Rc::new(File::open(path)?))?.read_at(&mut found, target.size)?;
        let same = found[..length].iter().zip(events).take_while(|(found, event)| found == event).count();
        io::Result::Ok(memchr::memrchr(b'\n', &events[..same]).map_or(0, |end| end + 1))
    };
    if let Some((_, path)) = beside.iter().find(|(stamp, _)| stamp.has_inode_of(&target) && stamp.size >= target.size) {
        // If it is no longer the output, nothing else will take its half line back.
        let _ = File::options().read(true).append(true).open(path).and_then(|file| end_cleanly(&file));
        return length_in(path).unwrap_or(0);
    }
    // It has been compressed, or copied and truncated.
    let stem = output.file_stem().unwrap_or_default().as_encoded_bytes();
    let is_copy = |(stamp, path): &&(Stamp, PathBuf)| {
        stamp.is_modified_since(written_at)
            && path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(stem))
    };
    beside.iter().filter(is_copy).filter_map(|(_, path)| length_in(path).ok()).max().unwrap_or(0)
}
