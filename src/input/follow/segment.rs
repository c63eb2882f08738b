//! One file of a trail, known by its inode and its content together.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use crate::input::Content;
use crate::text::StableHash;

/// How much of the file's start, and of the bytes last read, identifies it.
pub const SAMPLE: usize = 1024;

/// A file, and how much of it has been read. This is part of the state file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    pub inode: u64,
    /// Where the file system records it, this tells a reused inode from the old one.
    born: Option<u64>,
    /// In nanoseconds since 1970, when it was last read.
    pub modified: u64,
    pub read: u64,
    head: u64,
    tail: u64,
}

pub fn modified(metadata: &Metadata) -> u64 {
    nanos(metadata.modified()).unwrap_or(0)
}

fn nanos(time: io::Result<std::time::SystemTime>) -> Option<u64> {
    Some(time.ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos() as u64)
}

impl Extent {
    fn unread(metadata: &Metadata) -> Self {
        let empty = StableHash::of(&[]);
        Self {
            inode: metadata.ino(),
            born: nanos(metadata.created()),
            modified: modified(metadata),
            read: 0,
            head: empty,
            tail: empty,
        }
    }

    pub fn has_inode(&self, metadata: &Metadata) -> bool {
        self.inode == metadata.ino()
            && self.born.zip(nanos(metadata.created())).is_none_or(|(ours, theirs)| ours == theirs)
    }

    /// Whether `content` starts as this file did.
    pub fn starts(&self, content: &mut Content) -> bool {
        sample_before(content, self.read.min(SAMPLE as u64)) == Some(self.head)
    }

    /// Whether `content` has all that was read of this file.
    pub fn is_in(&self, content: &mut Content) -> bool {
        self.starts(content) && sample_before(content, self.read) == Some(self.tail)
    }
}

/// The hash of the bytes before `end`, if the content reaches that far.
pub fn sample_before(content: &mut Content, end: u64) -> Option<u64> {
    let mut sample = [0; SAMPLE];
    let sample = &mut sample[..end.min(SAMPLE as u64) as usize];
    (content.read_at(sample, end - sample.len() as u64).ok()? == sample.len()).then(|| StableHash::of(sample))
}

/// A file that has been opened to see what it is.
pub struct Candidate {
    pub content: Content,
    pub metadata: Metadata,
}

impl Candidate {
    pub fn open(path: &Path) -> io::Result<Self> {
        // Opening a named pipe would block.
        if !path.metadata()?.is_file() {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        let file = File::open(path)?;
        Ok(Self { metadata: file.metadata()?, content: Content::new(file)? })
    }

    pub fn is(&mut self, extent: &Extent) -> bool {
        extent.has_inode(&self.metadata) && extent.is_in(&mut self.content)
    }

    /// Whether it is a copy, perhaps compressed. One that was made just before the last lines were
    /// read is shorter than the extent.
    pub fn is_copy_of(&mut self, extent: &Extent) -> bool {
        let is_shorter = |content: &mut Content| sample_before(content, extent.read).is_none();
        extent.read > 0
            && extent.starts(&mut self.content)
            && (extent.is_in(&mut self.content) || is_shorter(&mut self.content))
    }
}

pub struct Segment {
    pub content: Content,
    pub extent: Extent,
    /// Where in the file the segment starts.
    pub from: u64,
    /// Where in the trail it starts.
    pub base: u64,
}

pub enum Got<'b> {
    Bytes(&'b [u8]),
    /// The file no longer holds what was read of it.
    Truncated,
}

impl Segment {
    pub fn new(candidate: Candidate, base: u64) -> Self {
        Self { extent: Extent::unread(&candidate.metadata), content: candidate.content, from: 0, base }
    }

    /// Goes on in a file that holds what `extent` describes: the same one, or a copy.
    pub fn resumed(candidate: Candidate, extent: Extent, from: u64, base: u64) -> Self {
        let Extent { inode, born, .. } = Extent::unread(&candidate.metadata);
        Self { extent: Extent { inode, born, ..extent }, content: candidate.content, from, base }
    }

    pub fn end(&self) -> u64 {
        self.base.saturating_add(self.extent.read.saturating_sub(self.from))
    }

    /// Reads on. The bytes last read are read again in the same call, so a file that has been
    /// truncated and has grown again cannot pass for the old one.
    pub fn read<'b>(&mut self, buffer: &'b mut [u8]) -> io::Result<Got<'b>> {
        let Self { content, extent, .. } = self;
        let modified = modified(&content.file().metadata()?);
        let overlap = extent.read.min(SAMPLE as u64) as usize;
        let length = content.read_at(buffer, extent.read - overlap as u64)?;
        if length < overlap
            || StableHash::of(&buffer[..overlap]) != extent.tail
            || (!content.is_packed() && !extent.starts(content))
        {
            return Ok(Got::Truncated);
        }
        if overlap < SAMPLE {
            extent.head = StableHash::of(&buffer[..length.min(SAMPLE)]);
        }
        extent.tail = StableHash::of(&buffer[length.saturating_sub(SAMPLE)..length]);
        extent.read += (length - overlap) as u64;
        extent.modified = modified;
        Ok(Got::Bytes(&buffer[overlap..length]))
    }
}
