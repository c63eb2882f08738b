//! Finds the files that match the globs and that no trail has yet.

use std::collections::{HashMap, HashSet};
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use glob::Pattern;

use super::segment::{self, Candidate};
use super::{Trail, rotation};
use crate::input::{Shard, binary};
use crate::time::Time;

/// An archive that has changed within this many seconds may still be being written.
const SETTLING_SECONDS: i64 = 2;

/// logstitch's own files, which it must never follow.
#[derive(Default)]
pub struct Exclusions {
    /// Canonical paths. Each stands also for itself with a further extension.
    pub paths: Vec<PathBuf>,
    /// Devices and inodes.
    pub files: Vec<(u64, u64)>,
}

impl Exclusions {
    fn has(&self, real: &Path, metadata: &Metadata) -> bool {
        let is_own =
            |own: &PathBuf| real == own || real.with_extension("") == *own || rotation::is_rotated_name(own, real);
        self.paths.iter().any(is_own) || self.files.contains(&(metadata.dev(), metadata.ino()))
    }
}

pub struct Watch {
    patterns: Vec<Pattern>,
    shard: Shard,
    exclusions: Exclusions,
    /// Files that were found not to be new, with the inode, size and time that they had then.
    dismissed: HashMap<PathBuf, (u64, u64, u64)>,
}

impl Watch {
    /// Takes absolute patterns.
    pub fn new(patterns: Vec<Pattern>, shard: Shard, exclusions: Exclusions) -> Self {
        Self { patterns, shard, exclusions, dismissed: HashMap::new() }
    }

    pub fn wants(&self, path: &Path) -> bool {
        self.patterns.iter().any(|pattern| pattern.matches_path(path)) && self.shard.takes(path)
    }

    /// Gives a trail for each new file, oldest first. `complain` is told of those that cannot be read.
    pub fn scan(&mut self, trails: &mut [&mut Trail], complain: impl Fn(&Path, io::Error)) -> Vec<Trail> {
        let followed: HashSet<_> =
            trails.iter().filter(|trail| !trail.is_straggler()).map(|trail| trail.path().to_owned()).collect();
        let paths = self.patterns.iter().filter_map(|pattern| glob::glob(pattern.as_str()).ok()).flatten().flatten();
        let unfollowed = paths.filter(|path| !followed.contains(path) && self.shard.takes(path));
        let mut files: Vec<_> =
            unfollowed.filter_map(|path| Some((path.metadata().ok().filter(Metadata::is_file)?, path))).collect();
        files.sort_by_key(|(metadata, _)| segment::modified(metadata));
        let mut dismissed = HashMap::new();
        let mut new: Vec<Trail> = Vec::new();
        for (metadata, path) in files {
            let look = (metadata.ino(), metadata.len(), segment::modified(&metadata));
            let is_new = self.dismissed.get(&path) != Some(&look);
            match is_new.then(|| self.consider(&path, trails, &mut new)) {
                Some(Ok(Verdict::Follow(candidate))) => new.push(Trail::new(&path, *candidate)),
                Some(Ok(Verdict::NotYet)) => {}
                Some(Err(error)) if error.kind() == io::ErrorKind::NotFound => {}
                // Its permissions may change, or descriptors come free, with no sign in its size or time.
                Some(Err(error)) if error.kind() != io::ErrorKind::InvalidData => complain(&path, error),
                Some(Err(refusal)) => {
                    complain(&path, refusal);
                    dismissed.insert(path, look);
                }
                Some(Ok(Verdict::Known)) | None => drop(dismissed.insert(path, look)),
            }
        }
        self.dismissed = dismissed;
        new
    }

    fn consider(&self, path: &Path, trails: &mut [&mut Trail], new: &mut [Trail]) -> io::Result<Verdict> {
        let (real, mut candidate) = (fs::canonicalize(path)?, Candidate::open(path)?);
        if candidate.content.is_packed() && Time::now().seconds - candidate.metadata.ctime() < SETTLING_SECONDS {
            return Ok(Verdict::NotYet);
        }
        let is_twice_named = new.iter().flat_map(Trail::extents).any(|extent| candidate.is(extent));
        if is_twice_named
            || self.exclusions.has(&real, &candidate.metadata)
            || trails.iter_mut().any(|trail| trail.claims(&real, &mut candidate))
        {
            return Ok(Verdict::Known);
        }
        match binary::kind_of(&mut candidate.content, false) {
            Some(why) => Err(io::Error::new(io::ErrorKind::InvalidData, why)),
            None => Ok(Verdict::Follow(Box::new(candidate))),
        }
    }
}

enum Verdict {
    Follow(Box<Candidate>),
    Known,
    NotYet,
}
