//! How long files and trails that are not in use are remembered, so that memory and the state file stay bounded.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use super::known::KnownFiles;
use super::trail::Trail;
use super::watch::Watch;
use super::{FileId, TrailId};
use crate::input::stamp::{self, SECOND};

const AWAY_FOR: u64 = 30 * 24 * 3600 * SECOND;
const MOST_AWAY: usize = 10_000;

/// The trails that have been away, or that no glob has matched, for too long.
pub fn expired_trails(trails: &BTreeMap<TrailId, Trail>, unwatched: &BTreeSet<TrailId>) -> Vec<TrailId> {
    let left_at = |(id, trail): (&TrailId, &Trail)| {
        let is_left_out = || unwatched.contains(id) && !trail.path.exists();
        Some((Reverse(trail.away_since.or_else(|| is_left_out().then_some(trail.watched_until))?), *id))
    };
    let mut away: Vec<_> = trails.iter().filter_map(left_at).collect();
    away.sort_unstable();
    let oldest = stamp::now().saturating_sub(AWAY_FOR);
    let expired = away.iter().enumerate().filter(|(rank, (since, _))| *rank >= MOST_AWAY || since.0 < oldest);
    expired.map(|(_, (_, id))| *id).collect()
}

/// Why a file that has been read, and that no glob leads to now, may be met again.
#[derive(PartialEq, Eq, Hash)]
enum Reason<'a> {
    /// A glob matched it, and its volume may only be away.
    Matched,
    /// The log is followed, and its next rotation may compress this file.
    PartOf(&'a Path),
    /// A copy of it may turn up.
    Copied,
}

impl Reason<'_> {
    fn most_files(&self) -> usize {
        match self {
            Self::Matched => MOST_AWAY,
            Self::PartOf(_) => 32,
            Self::Copied => 256,
        }
    }
}

pub fn expired_files(files: &KnownFiles, trails: &BTreeMap<TrailId, Trail>, watch: &Watch) -> Vec<FileId> {
    let mut needed = watch.in_sight();
    needed.extend(trails.values().flat_map(|trail| &trail.spans).map(|span| span.file));
    let logs: HashSet<_> = trails.values().map(|trail| trail.real.as_path()).collect();
    let mut counts = HashMap::new();
    let unused = files.all().iter().rev().filter(|(id, file)| file.reader.is_none() && !needed.contains(id));
    let expired = unused.filter(|(_, file)| {
        let reason = match file {
            file if !file.is_destroyed && watch.selection.has(&file.at) => Reason::Matched,
            file if logs.contains(file.log.as_path()) => Reason::PartOf(&file.log),
            _ => Reason::Copied,
        };
        let most = reason.most_files();
        let count = counts.entry(reason).or_insert(0);
        *count += 1;
        *count > most || file.is_blank()
    });
    expired.map(|(&id, _)| id).collect()
}
