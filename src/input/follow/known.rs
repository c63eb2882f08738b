//! Every file that has been seen, and how far it has been read.
//!
//! A file stays known after it has been read, so that neither it nor a copy of it is read again.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;
use std::io;
use std::ops::Index;
use std::path::{Path, PathBuf};

use super::file::{Got, LogFile, Opened, Whereabouts};
use super::fingerprint::Sample;
use super::folders::Folders;
use super::pool::Pool;
use super::search::TRIES;
use super::{FileId, TrailId, Trouble};
use crate::input::Access;
use crate::input::stamp::{self, SECOND, Stamp};

/// A file that has been still for this long is not taken to have grown in the moment before it went.
const STILL_FOR: u64 = 10 * SECOND;

pub struct KnownFiles {
    files: BTreeMap<FileId, LogFile>,
    by_inode: Lookup<u64>,
    /// By their first marks, and where those end.
    by_start: Lookup<Sample>,
    start_lengths: BTreeSet<u64>,
    by_log: Lookup<PathBuf>,
    pub pool: Pool,
    pub folders: Folders,
    next_id: FileId,
    /// How many sweeps have ended, and the first file of this one.
    sweep: (u64, FileId),
    /// Since the last checkpoint.
    pub changed: BTreeSet<FileId>,
    pub troubles: Vec<Trouble>,
    /// Who may read all of the files.
    pub access: Access,
}

struct Lookup<K>(HashMap<K, BTreeSet<FileId>>);

impl<K: Hash + Eq> Lookup<K> {
    fn set(&mut self, key: K, id: FileId, is_in: bool) {
        if is_in {
            self.0.entry(key).or_default().insert(id);
        } else if self.0.get_mut(&key).is_some_and(|ids| ids.remove(&id) && ids.is_empty()) {
            self.0.remove(&key);
        }
    }

    fn newest_first<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> impl Iterator<Item = FileId> + use<'_, K, Q>
    where
        K: Borrow<Q>,
    {
        self.0.get(key).into_iter().flatten().rev().copied()
    }
}

impl Index<FileId> for KnownFiles {
    type Output = LogFile;

    fn index(&self, id: FileId) -> &LogFile {
        &self.files[&id]
    }
}

impl KnownFiles {
    pub fn new(saved: BTreeMap<FileId, LogFile>, next_id: FileId) -> Self {
        let mut known = Self {
            files: BTreeMap::new(),
            by_inode: Lookup(HashMap::new()),
            by_start: Lookup(HashMap::new()),
            start_lengths: BTreeSet::new(),
            by_log: Lookup(HashMap::new()),
            pool: Pool::new(),
            folders: Folders::default(),
            next_id,
            sweep: (0, next_id),
            changed: BTreeSet::new(),
            troubles: Vec::new(),
            access: Access::Everyone,
        };
        saved.into_iter().for_each(|(id, file)| known.store(id, file));
        known
    }

    pub fn all(&self) -> &BTreeMap<FileId, LogFile> {
        &self.files
    }

    fn index_as(&mut self, id: FileId, file: &LogFile, is_in: bool) {
        self.by_inode.set(file.stamp.inode, id, is_in);
        self.by_log.set(file.log.clone(), id, is_in);
        if let Some(&first) = file.fingerprint.marks.first() {
            self.by_start.set(first, id, is_in);
            self.start_lengths.insert(first.end);
        }
        self.changed.insert(id);
    }

    fn store(&mut self, id: FileId, file: LogFile) {
        if let Some(old) = self.files.remove(&id) {
            self.index_as(id, &old, false);
        }
        self.index_as(id, &file, true);
        self.files.insert(id, file);
    }

    pub fn add(&mut self, file: LogFile, opened: Opened) -> FileId {
        let id = self.next_id;
        self.next_id += 1;
        self.store(id, file);
        self.hold(id, opened);
        id
    }

    pub fn forget(&mut self, id: FileId) {
        self.pool.take(id);
        if let Some(file) = self.files.remove(&id) {
            self.index_as(id, &file, false);
        }
    }

    /// Changes what is remembered of a file.
    pub fn edit<T>(&mut self, id: FileId, change: impl FnOnce(&mut LogFile) -> T) -> T {
        let mut file = self[id].clone();
        let result = change(&mut file);
        self.store(id, file);
        result
    }

    /// Gives the file to a trail to read. One that no trail has is closed.
    pub fn assign(&mut self, id: FileId, reader: Option<TrailId>) {
        self.files.entry(id).and_modify(|file| file.reader = reader);
        if reader.is_none() {
            self.pool.take(id);
        }
    }

    pub fn hold(&mut self, id: FileId, opened: Opened) {
        self.access = self.access.and(Access::of(&opened.metadata));
        let worth = |id| {
            let file = self.files.get(&id);
            file.map(|file| (file.is_destroyed && !file.is_drained, !file.is_drained, file.stamp.modified))
        };
        self.pool.put(id, opened, worth);
    }

    /// The known file that `opened` is.
    pub fn find(&self, opened: &mut Opened) -> io::Result<Option<FileId>> {
        for id in self.by_inode.newest_first(&opened.stamp().inode) {
            if self[id].is(opened)? {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Whether a folder's entry is a known file, by the look of it.
    pub fn is_listed(&self, path: &Path, inode: u64) -> bool {
        self.by_inode.newest_first(&inode).any(|id| self[id].at == path && self[id].whereabouts == Whereabouts::Found)
    }

    /// The files of one log, newest first.
    pub fn parts_of(&self, log: &Path) -> impl Iterator<Item = &LogFile> + use<'_> {
        self.by_log.newest_first(log).map(|id| &self[id])
    }

    /// The files of one log that a trail has, and that had no text when it last looked.
    pub fn awaited_of(&self, log: &Path) -> Vec<FileId> {
        let is_awaited = |file: &LogFile| file.is_blank() && file.reader.is_some() && !file.is_missing();
        self.by_log.newest_first(log).filter(|&id| is_awaited(&self[id])).collect()
    }

    /// The files that start as `opened` does: all those of the `logs`, and the newest of the others.
    pub fn starting_like(&self, opened: &mut Opened, logs: &[PathBuf]) -> io::Result<Vec<FileId>> {
        // Ten thousand logs may start with one banner, and cannot each be compared with all the others.
        const MOST: usize = 64;
        let mut start = [0; super::fingerprint::SAMPLE as usize];
        let length = opened.content.read_at(&mut start, 0)?;
        let firsts = self.start_lengths.range(..=length as u64).map(|&end| Sample::ending(&start[..end as usize], end));
        let firsts: Vec<_> = firsts.collect();
        let starts_so = |id: &FileId| self[*id].fingerprint.marks.first().is_some_and(|first| firsts.contains(first));
        let own = logs.iter().flat_map(|log| self.by_log.newest_first(log)).filter(starts_so);
        let others = firsts.iter().flat_map(|first| self.by_start.newest_first(first).take(MOST));
        Ok(own.chain(others.filter(|&id| !logs.contains(&self[id].log))).collect())
    }

    pub fn end_sweep(&mut self) {
        self.sweep = (self.sweep.0 + 1, self.next_id);
        self.folders.forget_old();
    }

    /// Whether the file was first seen in this sweep.
    pub fn is_new(&self, id: FileId) -> bool {
        id >= self.sweep.1
    }

    /// Whether the file is missing, and the globs have since led to no copy of it.
    pub fn is_lost(&self, id: FileId) -> bool {
        matches!(self[id].whereabouts, Whereabouts::Missing { sweep, .. } if sweep < self.sweep.0)
    }

    /// Sees whether the file has grown, or has been truncated or taken away.
    pub fn refresh(&mut self, id: FileId) {
        let Some(file) = self.files.get_mut(&id) else { return };
        let now = match self.pool.get(id) {
            Some(opened) => opened.update().ok().map(|()| (opened.stamp(), opened.is_deleted())),
            None => Stamp::at(&file.at).map(|stamp| (stamp, false)),
        };
        if now != Some((file.stamp, file.is_destroyed)) || file.whereabouts != Whereabouts::Found {
            self.reopen(id);
        }
    }

    /// The file, wherever it has gone, or else a copy of it.
    pub fn open(&mut self, id: FileId) -> Option<&mut Opened> {
        if self.pool.get(id).is_none() && self.files.contains_key(&id) {
            self.reopen(id);
        }
        self.pool.get(id)
    }

    fn reopen(&mut self, id: FileId) {
        let mut was_truncated = false;
        if let Some(mut opened) = self.pool.take(id).or_else(|| Opened::at(&self[id].at).ok())
            && opened.update().is_ok()
        {
            was_truncated = self[id].stamp.has_inode_of(&opened.stamp());
            if self[id].is(&mut opened).unwrap_or(false) && self.settle(id, opened) {
                return;
            }
        }
        if self.search(id, was_truncated).is_some_and(|found| self.move_to(id, found)) || self[id].is_missing() {
            return;
        }
        let sweep = self.sweep.0;
        self.edit(id, |file| {
            let was_busy = !file.is_destroyed && file.stamp.modified.saturating_add(STILL_FOR) > stamp::now();
            let may_have_grown = was_busy || file.whereabouts == Whereabouts::Unchecked;
            file.whereabouts = Whereabouts::Missing { sweep, may_have_grown };
            file.is_destroyed |= was_truncated;
        });
    }

    /// Takes `opened` for the file from now on. False if it has been truncated meanwhile.
    pub fn settle(&mut self, id: FileId, mut opened: Opened) -> bool {
        let is_intact = self.edit(id, |file| file.note(&mut opened).unwrap_or(false));
        if is_intact {
            self.hold(id, opened);
        }
        is_intact
    }

    /// As `settle`, for what may be a copy that lacks the file's end.
    pub fn move_to(&mut self, id: FileId, mut copy: Opened) -> bool {
        match self.edit(id, |file| file.shorten_to(&mut copy)) {
            Ok(bytes @ 1..) if self[id].reader.is_some() => {
                self.troubles.push(Trouble::Lost { log: self[id].log.clone(), bytes, why: super::Loss::ShortCopy });
            }
            Ok(_) => {}
            Err(_) => return false,
        }
        self.settle(id, copy)
    }

    pub fn read<'b>(&mut self, id: FileId, buffer: &'b mut [u8]) -> io::Result<Got<'b>> {
        self.open(id);
        let (Some(file), Some(opened)) = (self.files.get_mut(&id), self.pool.get(id)) else { return Ok(Got::Gone) };
        let got = file.read(&mut opened.content, buffer)?;
        self.changed.insert(id);
        match got {
            Got::Text(..) => {}
            Got::Gone => self.reopen(id),
            Got::End => {
                file.is_drained = true;
                opened.content.rest();
                if let Some(error) = opened.content.take_damage() {
                    self.troubles.push(Trouble::Damaged(file.at.clone(), error));
                }
            }
        }
        Ok(got)
    }

    /// Reads bytes that have been read before, and gives how many there still are. The file may have been truncated
    /// since it was last looked at, and they are then taken from its copy.
    pub fn read_again(&mut self, id: FileId, buffer: &mut [u8], offset: u64) -> Option<usize> {
        for _ in 0..TRIES {
            self.open(id);
            let (file, opened) = (self.files.get(&id)?, self.pool.get(id)?);
            let length = opened.content.read_at(buffer, offset).ok()?;
            if file.is_packed || file.is_in(opened).ok()? {
                return Some(length);
            }
            self.reopen(id);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn text_is_read_again_from_the_copy_of_a_file_that_was_truncated_while_open() {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("app.log");
        fs::write(&log, "old text\n").unwrap();
        let (mut files, mut opened) = (KnownFiles::new(BTreeMap::new(), 0), Opened::at(&log).unwrap());
        let id = files.add(LogFile::new(&mut opened, &log).unwrap(), opened);
        assert!(matches!(files.read(id, &mut [0; 64]), Ok(Got::Text(0, b"old text\n"))));

        fs::copy(&log, folder.path().join("app.log.1")).unwrap();
        fs::write(&log, "new words\n").unwrap();
        let mut again = [0; 8];
        assert_eq!(files.read_again(id, &mut again, 0), Some(8));
        assert_eq!(&again, b"old text");
    }
}
