//! One log file: an open one, and what is remembered of it.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::TrailId;
use super::fingerprint::{Fingerprint, Likeness, SAMPLE, Sample};
use crate::input::stamp::{self, SECOND, Stamp};
use crate::input::{Content, hole, stored_path};

pub struct Opened {
    pub path: PathBuf,
    pub content: Content,
    /// As it was before anything was read.
    pub metadata: Metadata,
    file: Rc<File>,
}

impl Opened {
    pub fn at(path: &Path) -> io::Result<Self> {
        // Opening a named pipe would block.
        if !path.metadata()?.is_file() {
            return Err(io::ErrorKind::NotFound.into());
        }
        Self::of(Rc::new(File::open(path)?), path.to_owned())
    }

    fn of(file: Rc<File>, path: PathBuf) -> io::Result<Self> {
        Ok(Self { path, metadata: file.metadata()?, content: Content::new(Rc::clone(&file))?, file })
    }

    /// Looks at its first bytes afresh, for a file that had none.
    pub fn again(self) -> io::Result<Self> {
        Self::of(self.file, self.path)
    }

    pub fn stamp(&self) -> Stamp {
        Stamp::of(&self.metadata)
    }

    pub fn update(&mut self) -> io::Result<()> {
        self.file.metadata().map(|metadata| self.metadata = metadata)
    }

    pub fn is_deleted(&self) -> bool {
        self.metadata.nlink() == 0
    }

    /// Whether it was written or renamed so lately that a copy may still be under way.
    pub fn is_fresh(&self) -> bool {
        (stamp::now() / SECOND).abs_diff(self.metadata.ctime() as u64) < 2
    }

    /// Where the system says that the file is now.
    pub fn current_path(&self) -> Option<PathBuf> {
        std::fs::read_link(format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&*self.file))).ok()
    }

    /// Whether its text ends with the bytes that `other` has in the same place.
    pub fn ends_within(&mut self, other: &mut Self) -> io::Result<bool> {
        let length = self.content.measure()?;
        let Some(last) = Sample::take(&mut self.content, 0, length)? else { return Ok(false) };
        Ok(last.is_in(&mut other.content)? == Some(true))
    }
}

/// This is part of the state file's format.
#[derive(Clone, Serialize, Deserialize)]
pub struct LogFile {
    /// The log that it is a part of, with links resolved. Its rotated forms are named after that.
    #[serde(with = "stored_path")]
    pub log: PathBuf,
    /// Where it was last seen.
    #[serde(with = "stored_path")]
    pub at: PathBuf,
    pub stamp: Stamp,
    /// How long its text is known to have been.
    pub length: u64,
    pub fingerprint: Fingerprint,
    pub is_packed: bool,
    /// There was nothing more to read when it had this stamp.
    pub is_drained: bool,
    /// It was seen to be deleted or truncated, so only a copy of it can turn up.
    pub is_destroyed: bool,
    #[serde(skip)]
    pub whereabouts: Whereabouts,
    /// The trail that is to read it.
    #[serde(skip)]
    pub reader: Option<TrailId>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Whereabouts {
    /// It has not been seen since an earlier run.
    #[default]
    Unchecked,
    Found,
    /// A search during this sweep did not find it. With it comes whether it may have grown unseen before it went.
    Missing {
        sweep: u64,
        may_have_grown: bool,
    },
}

pub enum Got<'b> {
    /// Text, and where in the file it starts. There may be more at once, even if this is none.
    Text(u64, &'b [u8]),
    End,
    /// The file no longer holds what was read of it.
    Gone,
}

impl LogFile {
    pub fn new(opened: &mut Opened, log: &Path) -> io::Result<Self> {
        let mut file = Self {
            log: log.to_owned(),
            at: opened.path.clone(),
            stamp: opened.stamp(),
            length: 0,
            fingerprint: Fingerprint::blank(),
            is_packed: opened.content.is_packed(),
            is_drained: false,
            is_destroyed: false,
            whereabouts: Whereabouts::Found,
            reader: None,
        };
        // Whatever has come since the file was opened may start with a hole, or be compressed.
        if file.stamp.size > 0 {
            file.sample(opened)?;
        }
        file.is_drained = file.is_blank();
        Ok(file)
    }

    /// Whether it had no text when it was opened, and so has none to be known by.
    pub fn is_blank(&self) -> bool {
        self.fingerprint.marks.is_empty()
    }

    pub fn is_missing(&self) -> bool {
        matches!(self.whereabouts, Whereabouts::Missing { .. })
    }

    pub fn read_to(&self) -> u64 {
        self.fingerprint.tail.end
    }

    /// How many bytes wait to be read. Of a compressed file only the start has been seen, so its size stands in.
    pub fn unread(&self) -> u64 {
        let length = if self.length == 0 && self.is_packed { self.stamp.size } else { self.length };
        if self.is_drained { 0 } else { length.saturating_sub(self.read_to()) }
    }

    /// Whether `opened` is this very file, with the text that it had.
    pub fn is(&self, opened: &mut Opened) -> io::Result<bool> {
        if !self.stamp.has_inode_of(&opened.stamp()) {
            return Ok(false);
        }
        let is_as_it_was = self.stamp == opened.stamp() && (self.is_drained || self.is_packed);
        Ok(is_as_it_was || opened.stamp().size >= self.stamp.size && self.is_in(opened)?)
    }

    /// Whether `opened` has all that was read of this file.
    pub fn is_in(&self, opened: &mut Opened) -> io::Result<bool> {
        Ok(self.fingerprint.compare(&mut opened.content)? == Likeness::Whole)
    }

    /// Takes note that the file's text is in `opened`, which may have grown or be a copy. False if it was truncated
    /// this very moment.
    pub fn note(&mut self, opened: &mut Opened) -> io::Result<bool> {
        if self.stamp != opened.stamp() && !self.is_blank() {
            let mut grown = self.clone();
            grown.sample(opened)?;
            if grown.fingerprint.marks != self.fingerprint.marks && !self.is_in(opened)? {
                return Ok(false);
            }
            *self = grown;
        }
        self.is_drained &= self.stamp == opened.stamp();
        (self.stamp, self.is_destroyed, self.whereabouts) = (opened.stamp(), opened.is_deleted(), Whereabouts::Found);
        (self.at, self.is_packed) = (opened.path.clone(), opened.content.is_packed());
        Ok(true)
    }

    /// Forgets the text that `copy` lacks, and gives how many bytes of that had not been read.
    pub fn shorten_to(&mut self, copy: &mut Opened) -> io::Result<u64> {
        let known = self.length.max(self.fingerprint.reach());
        if known == 0 || copy.content.read_at(&mut [0], known - 1)? == 1 {
            return Ok(0);
        }
        let length = copy.content.measure()?;
        let lost = known.saturating_sub(length.max(self.read_to()));
        if length < self.read_to() {
            self.fingerprint.tail = Sample::take(&mut copy.content, 0, length)?.ok_or(io::ErrorKind::UnexpectedEof)?;
        }
        self.fingerprint.marks.retain(|mark| mark.end <= length);
        self.length = length;
        Ok(lost)
    }

    fn sample(&mut self, opened: &mut Opened) -> io::Result<()> {
        let size = opened.content.size();
        self.length = self.length.max(size.unwrap_or(0));
        let mut start = [0; 64];
        let first = opened.content.read_at(&mut start, 0)?;
        let length = if first < start.len() { first as u64 } else { size.unwrap_or(u64::MAX) };
        self.fingerprint.extend(&mut opened.content, length)
    }

    /// Leaves out the text so far, but for a last line that is still being written.
    pub fn skip_to_end(&mut self, opened: &mut Opened) -> io::Result<()> {
        // Finding a compressed file's end takes as long as reading it, and it does not grow.
        if self.is_packed {
            self.is_drained = true;
            return Ok(());
        }
        let end = opened.content.measure()?;
        let mut last = vec![0; end.min(64 << 10) as usize];
        let start = end - last.len() as u64;
        opened.content.read_at(&mut last, start)?;
        // In little-endian UTF-16 a NUL completes the line end.
        let after = |at: usize| at + 1 + usize::from(last.get(at + 1) == Some(&0) && at.is_multiple_of(2));
        let skipped = memchr::memrchr(b'\n', &last).map_or(0, after);
        self.fingerprint.tail = Sample::ending(&last[..skipped], start + skipped as u64);
        Ok(())
    }

    /// Reads on, as far as the next hole.
    pub fn read<'b>(&mut self, content: &mut Content, buffer: &'b mut [u8]) -> io::Result<Got<'b>> {
        let (tail, from) = (self.fingerprint.tail, self.read_to());
        // The last bytes are read again in the same call, so a file that has been truncated and has grown again
        // cannot pass for the old one. A decompressor cannot step back, and nobody truncates its file.
        let overlap = if content.is_packed() { 0 } else { from.saturating_sub(tail.start).min(SAMPLE) as usize };
        let length = content.read_at(buffer, from - overlap as u64)?;
        if !content.is_packed() {
            let last_mark = self.fingerprint.marks.last().map(|mark| mark.is_in(content)).transpose()?;
            if length < overlap
                || Sample::ending(&buffer[..overlap], from) != tail
                || last_mark.is_some_and(|is_in| is_in != Some(true))
            {
                return Ok(Got::Gone);
            }
        }
        let text = hole::find(&buffer[overlap..length]).map_or(length - overlap, |hole| hole.start);
        if text > 0 {
            self.fingerprint.tail = Sample::ending(&buffer[..overlap + text], from + text as u64);
            return Ok(Got::Text(from, &buffer[overlap..overlap + text]));
        }
        // A hole at the end may be room that the writer has set aside, and is going to fill.
        let end = content.skip_nuls(from)?;
        if length == overlap || content.read_at(&mut [0], end)? == 0 {
            return Ok(Got::End);
        }
        self.fingerprint.tail = Sample::ending(&[0; hole::SHORTEST], end);
        Ok(Got::Text(end, &[]))
    }
}
