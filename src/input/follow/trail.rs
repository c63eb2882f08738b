//! All that is written under one name, as one run of bytes.

use std::collections::VecDeque;
use std::fs;
use std::io;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::rotation;
use super::segment::{self, Candidate, Extent, Got, Segment};
use crate::input::{self, Content};
use crate::time::Time;

/// How many finished files are remembered, so as not to be read again under their new names.
const REMEMBERED: usize = 32;

/// How long a deleted file's name is watched for a successor.
const DELETED_FOR: Duration = Duration::from_secs(2);

/// How long a rotated file is watched for a writer that has not let go of it.
const STRAGGLING_FOR: Duration = Duration::from_secs(60);

pub struct Trail {
    path: PathBuf,
    /// `path` with its links resolved, which is where rotations happen.
    real: PathBuf,
    /// The files that hold unwritten bytes. The last is being read.
    segments: VecDeque<Segment>,
    finished: VecDeque<Extent>,
    /// It is the rest of a rotated file, and no other file will follow.
    is_straggler: bool,
    /// The last file's size and time when it was found to have no more.
    exhausted: Option<(u64, u64)>,
    last_read: Instant,
}

/// This is part of the state file's format.
#[derive(Clone, Serialize, Deserialize)]
pub struct SavedTrail {
    pub path: PathBuf,
    real: PathBuf,
    segments: Vec<SavedSegment>,
    finished: Vec<Extent>,
    pub straggler: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct SavedSegment {
    extent: Extent,
    from: u64,
    base: u64,
}

pub enum Read<'b> {
    /// There may be more at once, even if these are none.
    Bytes(&'b [u8]),
    /// The trail has gone on to its next file. A writer may still add to the old one, which is then
    /// a trail of its own.
    Rotated(Option<Box<Trail>>),
    Nothing,
    /// The file is gone, and nothing has taken its place.
    Over,
}

impl Trail {
    pub(super) fn new(path: &Path, candidate: Candidate) -> Self {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        Self::of(path.to_owned(), real, [Segment::new(candidate, 0)].into(), VecDeque::new(), false)
    }

    fn of(
        path: PathBuf,
        real: PathBuf,
        segments: VecDeque<Segment>,
        finished: VecDeque<Extent>,
        is_straggler: bool,
    ) -> Self {
        Self { path, real, segments, finished, is_straggler, exhausted: None, last_read: Instant::now() }
    }

    /// Finds the saved files again. With the trail comes whether all of them were found; if not, it
    /// starts afresh with those that came after.
    pub fn restore(saved: SavedTrail) -> Option<(Self, bool)> {
        let SavedTrail { path, real, segments: wanted, finished, straggler } = saved;
        let found = wanted.iter().map(|saved| {
            Some(Segment::resumed(rotation::find(&real, &saved.extent)?, saved.extent, saved.from, saved.base))
        });
        let found: Vec<_> = found.collect();
        let mut trail = Self::of(path, real, VecDeque::new(), finished.into(), straggler);
        let Some(lost) = found.iter().rposition(Option::is_none) else {
            trail.segments = found.into_iter().flatten().collect();
            return (!trail.segments.is_empty()).then_some((trail, true));
        };
        trail.finished.extend(wanted[..=lost].iter().map(|saved| saved.extent));
        let next = trail.successor(wanted[lost].extent.modified, &[]).filter(|_| !straggler)?;
        trail.segments.push_back(Segment::new(next, 0));
        Some((trail, false))
    }

    pub fn saved(&self) -> SavedTrail {
        let segments = self
            .segments
            .iter()
            .map(|&Segment { extent, from, base, .. }| SavedSegment { extent, from, base })
            .collect();
        SavedTrail {
            path: self.path.clone(),
            real: self.real.clone(),
            segments,
            finished: self.finished.clone().into(),
            straggler: self.is_straggler,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_straggler(&self) -> bool {
        self.is_straggler
    }

    /// The current file's modification time, and a second way into it.
    pub fn content(&self) -> (Time, Option<Content>) {
        let content = self.segments.back().and_then(|segment| segment.content.try_clone().ok());
        let metadata = content.as_ref().and_then(|content| content.file().metadata().ok());
        (metadata.as_ref().map_or_else(Time::now, input::modified), content)
    }

    /// The files that it has read, or is reading.
    pub fn extents(&self) -> impl Iterator<Item = &Extent> {
        self.segments.iter().map(|segment| &segment.extent).chain(&self.finished)
    }

    /// Whether the file at `real` is one of this trail's, under a new name or as a copy.
    pub(super) fn claims(&mut self, real: &Path, candidate: &mut Candidate) -> bool {
        let is_rotated = rotation::is_rotated_name(&self.real, real);
        if self.extents().any(|extent| {
            candidate.is(extent)
                || (is_rotated && extent.read > 0 && extent.is_in(&mut candidate.content) && self.is_done_with(extent))
        }) {
            return true;
        }
        let Some(current) = self.segments.back_mut().filter(|_| is_rotated) else { return false };
        // It may be a copy whose original is about to be truncated, or a file still to be come to.
        let is_prefix = candidate.content.size().is_some_and(|size| {
            segment::sample_before(&mut candidate.content, size) == segment::sample_before(&mut current.content, size)
        });
        let is_behind = !fs::metadata(&self.path).is_ok_and(|metadata| current.extent.has_inode(&metadata))
            || !current.extent.is_in(&mut current.content);
        is_prefix || (is_behind && segment::modified(&candidate.metadata) >= current.extent.modified)
    }

    fn is_done_with(&self, extent: &Extent) -> bool {
        self.segments.back().is_none_or(|current| current.extent != *extent)
    }

    pub fn start(&self) -> u64 {
        self.segments.front().map_or(0, |segment| segment.base)
    }

    pub fn end(&self) -> u64 {
        self.segments.back().map_or(0, Segment::end)
    }

    /// Bytes that have been read before.
    pub fn bytes(&mut self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for segment in &mut self.segments {
            let (start, end) = (range.start.max(segment.base), range.end.min(segment.end()));
            if start < end {
                let mut part = vec![0; (end - start) as usize];
                let length = segment.content.read_at(&mut part, segment.from + (start - segment.base))?;
                bytes.extend_from_slice(&part[..length]);
            }
        }
        Ok(bytes)
    }

    /// Lets go of the files that end before `offset`.
    pub fn forget_before(&mut self, offset: u64) {
        while self.segments.len() > 1 && self.segments[0].end() <= offset {
            self.finished.extend(self.segments.pop_front().map(|segment| segment.extent));
        }
        self.finished.drain(..self.finished.len().saturating_sub(REMEMBERED));
    }

    /// Makes the current file the first, for a reader that starts anew with it.
    pub fn restart(&mut self) {
        self.forget_before(u64::MAX);
        self.segments.iter_mut().for_each(|segment| segment.base = 0);
    }

    /// `others` are the files that other trails have read.
    pub fn read<'b>(&mut self, buffer: &'b mut [u8], others: impl Fn() -> Vec<Extent>) -> io::Result<Read<'b>> {
        let Some(current) = self.segments.back_mut() else { return Ok(Read::Over) };
        // The name is looked at before the file, so all that was written before a rotation is read.
        let named = fs::metadata(&self.path).ok().filter(|_| !self.is_straggler);
        let is_named = named.as_ref().is_some_and(|metadata| current.extent.has_inode(metadata));
        let has_successor = named.as_ref().is_some_and(|metadata| !is_named && metadata.len() > 0);
        let own = match named {
            Some(metadata) if is_named => metadata,
            _ => current.content.file().metadata()?,
        };
        let look = (own.len(), segment::modified(&own));
        if self.exhausted != Some(look) {
            match current.read(buffer)? {
                Got::Bytes([]) => self.exhausted = Some(look),
                Got::Bytes(bytes) => {
                    self.last_read = Instant::now();
                    return Ok(Read::Bytes(bytes));
                }
                Got::Truncated => return Ok(self.truncated(&others())),
            }
        }
        let (after, idle) = (current.extent.modified, self.last_read.elapsed());
        if is_named {
            return Ok(Read::Nothing);
        }
        if self.is_straggler {
            return Ok(if own.nlink() == 0 || idle > STRAGGLING_FOR { Read::Over } else { Read::Nothing });
        }
        // Until the new file has a byte, its writer may still be on the old one.
        let next = (has_successor || idle < DELETED_FOR || own.nlink() == 0)
            .then(|| self.successor(after, &others()))
            .flatten();
        Ok(match next.filter(|next| next.metadata.len() > 0) {
            Some(next) => Read::Rotated(self.go_on(next, own.nlink() > 0)),
            None if own.nlink() == 0 && idle > DELETED_FOR && !self.path.exists() => Read::Over,
            None => Read::Nothing,
        })
    }

    /// After `copytruncate`, the rest of the old content is in the copy.
    fn truncated(&mut self, others: &[Extent]) -> Read<'static> {
        let Some(current) = self.segments.back_mut().filter(|_| !self.is_straggler) else { return Read::Over };
        self.exhausted = None;
        if let Some(copy) = rotation::find(&self.real, &current.extent) {
            *current = Segment::resumed(copy, current.extent, current.from, current.base);
            return Read::Bytes(&[]);
        }
        let after = current.extent.modified;
        self.successor(after, others).map_or(Read::Over, |next| Read::Rotated(self.go_on(next, false)))
    }

    fn successor(&self, after: u64, others: &[Extent]) -> Option<Candidate> {
        let is_known = |candidate: &mut Candidate| {
            self.extents().any(|extent| candidate.is(extent) || candidate.is_copy_of(extent))
                || others.iter().any(|extent| candidate.is(extent))
        };
        let is_taken = |candidate: &mut Candidate| {
            self.extents().chain(others).any(|extent| extent.read > 0 && candidate.is(extent))
        };
        let untaken = |mut candidate: Candidate| (!is_taken(&mut candidate)).then_some(candidate);
        let beside = rotation::next(&self.real, after, is_known).and_then(untaken);
        // The name may be a link that now points elsewhere.
        beside.or_else(|| Candidate::open(&self.path).ok().and_then(untaken))
    }

    fn go_on(&mut self, next: Candidate, may_straggle: bool) -> Option<Box<Self>> {
        let old = self.segments.back().filter(|old| may_straggle && !old.content.is_packed());
        let rest = old.and_then(|old| {
            Some(Segment { content: old.content.try_clone().ok()?, extent: old.extent, from: old.extent.read, base: 0 })
        });
        let straggler = rest
            .map(|rest| Box::new(Self::of(self.path.clone(), self.real.clone(), [rest].into(), VecDeque::new(), true)));
        if fs::metadata(&self.path).is_ok_and(|metadata| metadata.ino() == next.metadata.ino()) {
            self.real = fs::canonicalize(&self.path).unwrap_or_else(|_| self.real.clone());
        }
        self.segments.push_back(Segment::new(next, self.end()));
        (self.exhausted, self.last_read) = (None, Instant::now());
        straggler
    }
}
