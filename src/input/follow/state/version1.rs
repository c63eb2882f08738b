//! Reads a state file of version 1, in which each trail had its own list of files.
//!
//! ```json
//! {"version":1,"checkpoints":[{"trail":{"path":"/logs/app.log","segments":[…],"finished":[…],…},"bookmark":{…}}]}
//! ```

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::super::FileId;
use super::super::file::{LogFile, Whereabouts};
use super::super::fingerprint::{Fingerprint, SAMPLE, Sample};
use super::super::trail::{Span, Trail};
use super::{Checkpoint, Saved};
use crate::input::stamp::Stamp;

#[derive(Deserialize)]
struct Document<B> {
    checkpoints: Vec<OldCheckpoint<B>>,
}

#[derive(Deserialize)]
struct OldCheckpoint<B> {
    trail: OldTrail,
    bookmark: B,
}

#[derive(Deserialize)]
struct OldTrail {
    path: PathBuf,
    real: PathBuf,
    /// The files that held unwritten bytes. The last was being read.
    segments: Vec<Segment>,
    finished: Vec<Extent>,
    straggler: bool,
}

#[derive(Deserialize)]
struct Segment {
    extent: Extent,
    from: u64,
    base: u64,
}

#[derive(Clone, Copy, Deserialize)]
struct Extent {
    inode: u64,
    born: Option<u64>,
    modified: u64,
    read: u64,
    /// The hashes of the first and of the last 1,024 bytes read.
    head: u64,
    tail: u64,
}

impl Extent {
    fn file(self, log: &Path) -> LogFile {
        let Self { inode, born, modified, read, head, tail } = self;
        let head = (read > 0).then_some(Sample { start: 0, end: read.min(SAMPLE), hash: head });
        let tail = Sample { start: read.saturating_sub(SAMPLE), end: read, hash: tail };
        LogFile {
            log: log.to_owned(),
            at: log.to_owned(),
            // The size was not kept, and a compressed file's is less than what was read of it.
            stamp: Stamp { device: None, inode, born, size: 0, modified },
            length: read,
            fingerprint: Fingerprint { marks: head.into_iter().collect(), tail },
            is_packed: false,
            is_drained: false,
            is_destroyed: false,
            whereabouts: Whereabouts::Unchecked,
            reader: None,
        }
    }
}

pub fn parse<B: DeserializeOwned>(bytes: &[u8]) -> Option<Saved<B>> {
    let Document { checkpoints } = serde_json::from_slice(bytes).ok()?;
    let mut saved = Saved::default();
    // A rotated file is in its trail's list, and again in that of the straggler that reads its rest.
    let mut ids = HashMap::new();
    let mut add = |extent: Extent, log: &Path| {
        let next = saved.files.len() as FileId;
        let id = *ids.entry((log.to_owned(), extent.inode, extent.born, extent.head)).or_insert(next);
        if saved.files.get(&id).is_none_or(|file| file.read_to() < extent.read) {
            saved.files.insert(id, extent.file(log));
        }
        id
    };
    let mut queued = std::collections::HashSet::new();
    for (id, OldCheckpoint { trail: old, bookmark }) in (0..).zip(checkpoints) {
        for extent in old.finished {
            add(extent, &old.real);
        }
        let spans = old.segments.iter().map(|&Segment { extent, from, base }| Span {
            file: add(extent, &old.real),
            from,
            base,
            length: extent.read.saturating_sub(from),
        });
        let spans: Vec<_> = spans.collect();
        if let (Some(span), Some(segment)) = (spans.last(), old.segments.last())
            && queued.insert(span.file)
        {
            let trail = Trail::new(old.path, old.real, old.straggler, span.file, segment.extent.modified);
            saved.checkpoints.insert(id, Checkpoint { trail: Trail { spans: spans.into(), ..trail }, bookmark });
        }
    }
    Some(saved)
}
