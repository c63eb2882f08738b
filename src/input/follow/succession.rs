//! Keeps a trail's queue true: sees its files grow, and adds those that rotations bring.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::file::Opened;
use super::fingerprint::SURE;
use super::identify::Identity;
use super::known::KnownFiles;
use super::missed::Missed;
use super::rotation;
use super::search::Place;
use super::trail::Trail;
use super::watch::Watch;
use super::{FileId, Loss, TrailId, Trouble};
use crate::input::stamp::{self, Stamp};

/// With a longer time than this between two looks, a file may have come and gone unseen.
const BLIND_FOR: Duration = Duration::from_secs(3);

/// The time that rotated files must be as new as, to have been begun after a log's first look: later than any of
/// its files.
pub fn first_watched(files: &mut KnownFiles, log: &Path, stamp: Stamp) -> u64 {
    let folder = log.parent().unwrap_or(log);
    let history = rotation::rotated_in(log, folder, &files.folders.entries(folder));
    let latest = history
        .iter()
        .filter_map(|path| Stamp::at(path))
        .fold(stamp.modified, |latest, older| latest.max(older.modified));
    latest.min(stamp::now()) + 1
}

/// One look at one trail.
pub struct Look<'a> {
    pub id: TrailId,
    pub trail: &'a mut Trail,
    pub files: &'a mut KnownFiles,
    pub watch: &'a Watch,
    pub may_wait: bool,
    /// Files with something to read, which can no longer take their turn in the trail.
    pub late: Vec<FileId>,
    /// Something has to be looked at again.
    pub is_unsure: bool,
}

impl Look<'_> {
    /// True if the trail has changed.
    pub fn run(&mut self) -> bool {
        let named = if self.trail.is_straggler { None } else { Stamp::at(&self.trail.path) };
        let looked = self.trail.seen.looked.replace(Instant::now());
        let is_same =
            self.trail.seen.named == Some(named) && self.trail.seen.has_name == self.last_with(named).is_some();
        let last = self.trail.queue.back().map(|&id| &self.files[id]);
        let is_at_rest = self.trail.queue.len() == 1 && last.map(|file| file.stamp) == named;
        if is_same && is_at_rest || self.trail.away_since.is_some() && named.is_none() {
            return false;
        }
        // A file that was rotated while it had no more than a banner leaves no trace in the one that has its name.
        let may_hide_rotation = looked.is_none() || last.is_none_or(|file| file.fingerprint.reach() < SURE);
        let was_blank = last.is_some_and(|file| file.is_blank());
        let before = (self.trail.queue.clone(), self.trail.away_since);
        self.refresh_queue(is_same);
        let has_name = self.last_with(named).is_some();
        if !self.trail.is_straggler && (!is_same || has_name != self.trail.seen.has_name) {
            if !has_name || may_hide_rotation {
                let was_blind = looked.is_none_or(|looked| looked.elapsed() > BLIND_FOR);
                self.catch_up(named, was_blind && (was_blank || !has_name));
            }
            if let Some(named) = named {
                self.trail.away_since = None;
                if !self.is_unsure {
                    // It goes back only if the clock has.
                    let (now, until) = (stamp::now(), &mut self.trail.watched_until);
                    *until = named.modified.max(if *until > now { 0 } else { *until }).min(now);
                }
            }
        }
        self.trail.seen.has_name = self.last_with(named).is_some();
        self.trail.seen.named = (!self.is_unsure).then_some(named);
        let has_changed = before != (self.trail.queue.clone(), self.trail.away_since);
        if has_changed || !is_same {
            self.trail.seen.changed = Instant::now();
        }
        has_changed
    }

    /// The trail's last file, if it is the one with this stamp's inode.
    fn last_with(&self, named: Option<Stamp>) -> Option<FileId> {
        let has_it = |&id: &FileId| {
            !self.files[id].is_missing() && named.is_some_and(|named| named.has_inode_of(&self.files[id].stamp))
        };
        self.trail.queue.back().copied().filter(has_it)
    }

    fn refresh_queue(&mut self, leaves_missing: bool) {
        for id in std::mem::take(&mut self.trail.queue) {
            if !(leaves_missing && self.files[id].is_missing()) {
                self.files.refresh(id);
            }
            let file = &self.files[id];
            let kept = if file.is_blank() && !file.is_drained { self.identify_filled(id) } else { Some(id) };
            self.trail.queue.extend(kept);
        }
    }

    /// A file that was empty may have been filled with a copy of another.
    fn identify_filled(&mut self, id: FileId) -> Option<FileId> {
        self.files.open(id);
        let (opened, log) = (self.files.pool.take(id), self.files[id].log.clone());
        self.files.forget(id);
        let opened = opened?;
        self.admit(&opened.path.clone(), opened.again(), &log, true)
    }

    /// Takes a file for the trail, unless it is another's or a copy. One that has been read is taken only if it
    /// `may_grow`.
    pub(super) fn admit(
        &mut self,
        path: &Path,
        opened: io::Result<Opened>,
        log: &Path,
        may_grow: bool,
    ) -> Option<FileId> {
        let identity = opened.and_then(|mut opened| match self.watch.own.has(&mut opened) {
            true => Ok(None),
            false => self.files.identify(opened, log, self.may_wait).map(Some),
        });
        match identity {
            Ok(Some(Identity::New(id) | Identity::Known(id))) if self.files[id].reader.is_none() => {
                let is_wanted = may_grow || !self.files[id].is_drained;
                self.files.assign(id, is_wanted.then_some(self.id));
                return is_wanted.then_some(id);
            }
            Ok(Some(Identity::Undecided)) => self.is_unsure = true,
            Ok(_) => {}
            Err(error) => {
                // Its permissions may change, or descriptors come free, with no sign in its size or time.
                self.is_unsure |= error.kind() != io::ErrorKind::InvalidData;
                self.files.troubles.push(Trouble::Unreadable(path.to_owned(), error));
            }
        }
        None
    }

    /// Adds the file that has the name now, and before it those that had the name unseen.
    fn catch_up(&mut self, named: Option<Stamp>, was_blind: bool) {
        let old_real = self.trail.real.clone();
        let kept = self.last_with(named);
        let old = self.trail.queue.back().copied().filter(|_| kept.is_none());
        // The newest file comes first, so that it is known if it is rotated during the search for the others.
        let newest = named.filter(|_| kept.is_none()).and_then(|_| {
            let path = self.trail.path.clone();
            self.trail.real = path.canonicalize().unwrap_or_else(|_| old_real.clone());
            let real = self.trail.real.clone();
            self.admit(&path, Opened::at(&real), &real, true)
        });
        let old_place = old.and_then(|old| self.files.whereis(old));
        if let Some(Place { path, .. }) = &old_place
            && *path != old_real
            && *path != self.trail.real
        {
            self.trail.rotated_to.clone_from(path);
        }
        // Without the old file or a copy of it, the name may have had others that are gone as well.
        let is_cut_off = |old: FileId| self.files[old].is_blank() || !self.files[old].is_missing();
        let is_cut_off = named.is_some() && old_place.is_none() && old.is_none_or(is_cut_off);
        let begun = newest.and_then(|newest| self.files[newest].stamp.born);
        let Missed { files: missed, has_history, has_gap } = self.missed(&old_real, old_place.as_ref(), begun);
        let is_suspect = match old {
            Some(_) => was_blind || !missed.is_empty(),
            None => was_blind && !missed.is_empty(),
        };
        // Rotations delete the oldest files first, so while an older one is there, none after it has gone.
        if has_gap && was_blind || is_cut_off && is_suspect && !has_history {
            self.files.troubles.push(Trouble::Lost { log: self.trail.path.clone(), bytes: 0, why: Loss::Unseen });
        }
        match kept {
            Some(kept) if self.files[kept].read_to() > 0 => self.late.extend(missed),
            _ => {
                self.trail.queue.retain(|&id| Some(id) != kept);
                self.trail.queue.extend(missed.into_iter().chain(kept).chain(newest));
            }
        }
        self.drop_blanks();
    }

    /// An idle log that is rotated all the same would leave an empty file in the queue each time.
    fn drop_blanks(&mut self) {
        let last = self.trail.queue.back().copied();
        for id in std::mem::take(&mut self.trail.queue) {
            match &self.files[id] {
                file if !file.is_blank() || Some(id) == last => self.trail.queue.push_back(id),
                file if file.is_missing() || file.is_destroyed => self.files.forget(id),
                _ => self.late.push(id),
            }
        }
    }
}
