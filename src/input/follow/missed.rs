//! Finds the files that had a log's name and lost it again between two looks.
//!
//! Nothing is known of their text, so they are told by their names and times.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::file::Opened;
use super::folders::Entry;
use super::rotation::{self, Scheme};
use super::search::{Place, TRIES};
use super::succession::Look;
use super::trail::Trail;
use super::{FileId, Loss, Trouble};
use crate::input::stamp::Stamp;

#[derive(Default)]
pub struct Missed {
    /// Oldest first.
    pub files: Vec<FileId>,
    /// The log has older rotated files than these.
    pub has_history: bool,
    /// Their numbers show that one is gone.
    pub has_gap: bool,
}

impl Look<'_> {
    /// `old` is where the log's last known file is now, and `begun` when its newest was made.
    pub(super) fn missed(&mut self, log: &Path, old: Option<&Place>, begun: Option<u64>) -> Missed {
        let folders = [log, &self.trail.rotated_to].map(|path| path.parent().unwrap_or(path).to_owned());
        let folders = BTreeSet::from(folders);
        let mut missed = Missed::default();
        let is_steady = (0..TRIES).any(|_| {
            let listings: Vec<_> = folders.iter().map(|folder| (folder, self.files.folders.entries(folder))).collect();
            let paths = listings.iter().flat_map(|(folder, entries)| self.rotated_in(log, folder, entries)).collect();
            self.admit_newer(&paths, log, old, &mut missed);
            listings.iter().all(|(folder, entries)| self.files.folders.is_unchanged(folder, entries))
        });
        self.is_unsure |= !is_steady;
        missed.has_gap &= is_steady;
        let old_place = old.map(|old| old.path.as_path());
        if let Some((old_place, begun)) = old_place.zip(begun).filter(|(place, _)| *place != log) {
            self.admit_strays(log, old_place, begun, &mut missed.files);
        }
        let files = &*self.files;
        rotation::sort(&mut missed.files, |&id| &files[id].at, log, old_place);
        // A compressed file's time may be that of its compression.
        if !missed.files.iter().any(|&id| files[id].is_packed) {
            missed.files.sort_by_key(|&id| files[id].stamp.modified);
        }
        missed
    }

    fn rotated_in(&self, log: &Path, folder: &Path, entries: &[Entry]) -> Vec<PathBuf> {
        let Trail { real, rotated_to, .. } = &*self.trail;
        let mut paths = rotation::rotated_in(log, folder, entries);
        let all = || entries.iter().filter(|entry| !entry.is_link).map(|entry| folder.join(&entry.name));
        if rotated_to != log && rotated_to.parent() == Some(folder) && !rotation::is_rotated_name(log, rotated_to) {
            paths.extend(all().filter(|other| Scheme { log, example: rotated_to }.fits(other)));
        }
        if real != log && real.parent() == Some(folder) {
            paths.extend(all().filter(|other| rotation::is_between(log, other, real)));
        }
        paths
    }

    fn admit_newer(&mut self, paths: &BTreeSet<PathBuf>, log: &Path, old: Option<&Place>, missed: &mut Missed) {
        let is_old = |stamp: &Stamp| old.is_some_and(|old| old.stamp.has_inode_of(stamp));
        let since = self.trail.watched_until;
        let (newer, older): (Vec<_>, _) = paths
            .iter()
            .filter_map(|path| Some((Stamp::at(path)?, path.as_path())))
            .partition(|(stamp, _)| stamp.is_modified_since(since) || is_old(stamp));
        missed.has_history |= !older.is_empty();
        for &(stamp, path) in &newer {
            // Under such a name, a file that was there already may be another program's log.
            let is_ours = rotation::has_suffix(log, path) || stamp.born.is_none_or(|born| born >= since);
            // A compressed file whose original is still there may be being written.
            let has_original = rotation::packed_from(path).is_some_and(|plain| paths.contains(&plain));
            if is_ours && stamp.size > 0 && !has_original && !is_old(&stamp) {
                missed.files.extend(self.admit(path, Opened::at(path), log, false));
            }
        }
        let run = missed.files.iter().map(|&id| self.files[id].at.as_path()).chain(old.map(|old| old.path.as_path()));
        missed.has_gap = rotation::has_gap(log, run, paths.iter().map(PathBuf::as_path));
    }

    /// The log's old file has a name that follows no known scheme. Another file beside it that was begun and ended
    /// between the old file and the newest may be the log's too. It is read if its name is much the same.
    fn admit_strays(&mut self, log: &Path, old_place: &Path, begun: u64, missed: &mut Vec<FileId>) {
        let Some(folder) = old_place.parent().filter(|_| !rotation::is_rotated_name(log, old_place)) else { return };
        let between = self.trail.watched_until..=begun;
        for entry in self.files.folders.entries(folder).iter().filter(|entry| !entry.is_link) {
            let path = folder.join(&entry.name);
            let is_between = |stamp: &Stamp| {
                stamp.size > 0
                    && between.contains(&stamp.modified)
                    && stamp.born.is_some_and(|born| between.contains(&born))
            };
            let unknown = (path != old_place && !self.files.is_listed(&path, entry.inode)).then(|| Stamp::at(&path));
            if unknown.flatten().filter(is_between).is_none() {
                continue;
            }
            if rotation::differ_in_one_word(old_place, &path) {
                missed.extend(self.admit(&path, Opened::at(&path), log, false));
            } else if !self.watch.selection.has(&path)
                && Opened::at(&path).is_ok_and(|mut stray| !self.watch.own.has(&mut stray))
            {
                self.files.troubles.push(Trouble::Lost {
                    log: self.trail.path.clone(),
                    bytes: 0,
                    why: Loss::Stray(path),
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::fs;

    use super::*;
    use crate::input::follow::known::KnownFiles;
    use crate::input::follow::watch::{OwnFiles, Selection, Watch};
    use crate::input::{Excluded, Shard};

    #[test]
    fn a_file_is_found_under_the_name_that_the_old_one_had_a_moment_ago() {
        let folder = tempfile::tempdir().unwrap();
        let [log, first, second] = ["app.log", "app.log.1", "app.log.2"].map(|name| folder.path().join(name));
        fs::write(&first, "old\n").unwrap();
        let old = Place { path: first.clone(), stamp: Stamp::at(&first).unwrap() };
        fs::rename(&first, &second).unwrap();
        fs::write(&first, "unseen\n").unwrap();

        let (excluded, shard) = (Excluded::new(Vec::new(), &[]), Shard::WHOLE);
        let selection = Selection { globs: Vec::new(), excluded, shard, from_end: false, ignore_older: None };
        let watch = &Watch::new(selection, OwnFiles::default());
        let trail = &mut Trail::new(log.clone(), log.clone(), false, 0, 0);
        let files = &mut KnownFiles::new(BTreeMap::new(), 0);
        let mut look = Look { id: 0, trail, files, watch, may_wait: true, late: Vec::new(), is_unsure: false };
        let missed = look.missed(&log, Some(&old), None).files;
        assert_eq!(missed.iter().map(|&id| &look.files[id].at).collect::<Vec<_>>(), [&first]);
    }
}
