//! All that is written under one name, across rotations, as one run of bytes.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::file::{Got, Whereabouts};
use super::known::KnownFiles;
use super::{FileId, Loss, Trouble};
use crate::input::stamp::Stamp;
use crate::input::stored_path;

/// How long a deleted file's name is watched for a successor.
const DELETED_FOR: Duration = Duration::from_secs(2);

/// How long a file that has lost its name is watched for a writer that has not let go of it.
const STRAGGLING_FOR: Duration = Duration::from_secs(60);

/// This is part of the state file's format.
#[derive(Clone, Serialize, Deserialize)]
pub struct Trail {
    #[serde(with = "stored_path")]
    pub path: PathBuf,
    /// `path` with its links resolved, which is where rotations happen.
    #[serde(with = "stored_path")]
    pub real: PathBuf,
    /// What the last rotation made of the log's file, or else `real`.
    #[serde(with = "stored_path")]
    pub rotated_to: PathBuf,
    /// It is the rest of a rotated file, and no other file will follow.
    pub is_straggler: bool,
    /// The file that is being read, and those that wait. The last is the one that has the name.
    pub queue: VecDeque<FileId>,
    /// Where the bytes that may still be unwritten came from.
    pub spans: VecDeque<Span>,
    /// A rotated file that was last written before this time is not one that was missed.
    pub watched_until: u64,
    /// When its name went, if there has been nothing to read since.
    pub away_since: Option<u64>,
    #[serde(skip)]
    pub seen: Seen,
}

/// What this run has seen of a trail.
#[derive(Clone)]
pub struct Seen {
    /// What had the name when all was last accounted for.
    pub named: Option<Option<Stamp>>,
    /// Whether that was the last file of the queue.
    pub has_name: bool,
    pub looked: Option<Instant>,
    pub changed: Instant,
}

impl Default for Seen {
    fn default() -> Self {
        Self { named: None, has_name: false, looked: None, changed: Instant::now() }
    }
}

/// A stretch of one file. This is part of the state file's format.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Span {
    pub file: FileId,
    /// Where it starts in the file, and where in the trail.
    pub from: u64,
    pub base: u64,
    pub length: u64,
}

impl Span {
    fn end(&self) -> u64 {
        self.base.saturating_add(self.length)
    }
}

pub enum Step<'b> {
    /// There may be more at once, even if these are none.
    Bytes(&'b [u8]),
    /// The trail is done with this file.
    Left(FileId),
    Nothing,
}

/// What has become of a trail that has nothing more to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// Its file may come back, as when a volume is mounted again.
    Away,
    Over,
}

impl Trail {
    pub fn new(path: PathBuf, real: PathBuf, is_straggler: bool, file: FileId, watched_until: u64) -> Self {
        Self {
            path,
            rotated_to: real.clone(),
            real,
            is_straggler,
            queue: [file].into(),
            spans: VecDeque::new(),
            watched_until,
            away_since: None,
            seen: Seen::default(),
        }
    }

    /// The offsets that can be read again.
    pub fn extent(&self) -> Range<u64> {
        self.spans.front().map_or(0, |span| span.base)..self.spans.back().map_or(0, Span::end)
    }

    pub fn read<'b>(&mut self, files: &mut KnownFiles, buffer: &'b mut [u8]) -> io::Result<Step<'b>> {
        let Some(&id) = self.queue.front() else { return Ok(Step::Nothing) };
        // Until a later file has a byte, the writer may still be on this one.
        let has_successor = self.queue.iter().skip(1).any(|&later| !files[later].is_blank());
        if has_successor && files[id].is_drained && !files[id].is_missing() {
            files.refresh(id);
        }
        let file = &files[id];
        if file.is_missing() {
            if self.queue.len() == 1 || !files.is_lost(id) {
                return Ok(Step::Nothing);
            }
            self.report_loss(files, id, Loss::Gone);
        } else if !file.is_drained && !file.is_blank() {
            return Ok(Step::Bytes(match files.read(id, buffer)? {
                Got::Text(from, bytes) => self.take(id, from, bytes),
                Got::End | Got::Gone => &[],
            }));
        } else if !has_successor || !file.is_drained {
            return Ok(Step::Nothing);
        }
        self.queue.pop_front();
        Ok(Step::Left(id))
    }

    fn take<'b>(&mut self, file: FileId, from: u64, bytes: &'b [u8]) -> &'b [u8] {
        let (base, length) = (self.extent().end, bytes.len() as u64);
        match self.spans.back_mut().filter(|last| last.file == file && last.from.saturating_add(last.length) == from) {
            Some(last) => last.length += length,
            None => self.spans.push_back(Span { file, from, base, length }),
        }
        self.seen.changed = Instant::now();
        bytes
    }

    /// Bytes that have been read before. They end early where a file no longer has them.
    pub fn read_again(&self, files: &mut KnownFiles, range: Range<u64>) -> Vec<u8> {
        let mut bytes = Vec::new();
        for span in &self.spans {
            let (start, end) = (range.start.max(span.base), range.end.min(span.end()));
            if start < end {
                let mut part = vec![0; (end - start) as usize];
                let offset = span.from.saturating_add(start - span.base);
                let length = files.read_again(span.file, &mut part, offset);
                bytes.extend_from_slice(&part[..length.unwrap_or(0)]);
                if length != Some(part.len()) {
                    break;
                }
            }
        }
        bytes
    }

    /// Lets go of the spans that end before `offset`.
    pub fn forget_before(&mut self, offset: u64) {
        while self.spans.len() > 1 && self.spans[0].end() <= offset {
            self.spans.pop_front();
        }
    }

    /// Makes the last `kept` bytes, which must be of one read, the first.
    pub fn restart(&mut self, kept: u64) {
        let last = self.spans.back().filter(|_| kept > 0);
        let span = last.map(|last| Span { from: last.from + last.length - kept, base: 0, length: kept, ..*last });
        self.spans = span.into_iter().collect();
    }

    /// What has become of it, if its name is gone and all has been read. `is_last` does not wait to be sure.
    pub fn fate(&self, files: &KnownFiles, is_last: bool) -> Option<Fate> {
        let is_read = |&id: &FileId| if files[id].is_missing() { files.is_lost(id) } else { files[id].is_drained };
        if !(self.is_straggler || self.seen.named == Some(None)) || !self.queue.iter().all(is_read) {
            return None;
        }
        let still = self.seen.changed.elapsed();
        let queue = || self.queue.iter().map(|&id| &files[id]);
        let is_gone = queue().all(|file| file.is_destroyed || file.is_missing());
        let has_ended = still > STRAGGLING_FOR || is_gone && (is_last || still > DELETED_FOR);
        let may_return = !self.is_straggler && !queue().all(|file| file.is_destroyed);
        has_ended.then_some(if may_return { Fate::Away } else { Fate::Over })
    }

    /// Tells, once, what a missing file has taken with it.
    pub fn report_loss(&self, files: &mut KnownFiles, id: FileId, why: Loss) {
        let Whereabouts::Missing { sweep, may_have_grown } = files[id].whereabouts else { return };
        let bytes = files[id].unread();
        if bytes > 0 || may_have_grown && !self.is_straggler && !files[id].is_blank() {
            files.troubles.push(Trouble::Lost { log: self.path.clone(), bytes, why });
        }
        files.edit(id, |file| {
            (file.length, file.whereabouts) = (file.read_to(), Whereabouts::Missing { sweep, may_have_grown: false });
        });
    }
}
