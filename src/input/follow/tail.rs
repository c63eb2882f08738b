//! All the trails of a run, and the files that they read.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glob::Pattern;

use super::known::KnownFiles;
use super::state::{Changes, Checkpoint, Saved};
use super::succession::{self, Look};
use super::trail::{Fate, Seen, Step, Trail};
use super::watch::{Found, OwnFiles, Selection, Watch};
use super::{FileId, Loss, TrailId, Trouble, memory};
use crate::input::stamp::{self, Stamp};
use crate::input::{self, Access, Content};
use crate::time::Time;

pub struct Tail {
    files: KnownFiles,
    trails: BTreeMap<TrailId, Trail>,
    /// The trails that this run's globs leave out. They are only kept.
    unwatched: BTreeSet<TrailId>,
    watch: Watch,
    next_id: TrailId,
    /// Since the last checkpoint.
    changed: BTreeSet<TrailId>,
    /// The trails that may have something to read.
    stirred: BTreeSet<TrailId>,
    /// The one compressed file that is being read, since each needs a decompressor's memory.
    unpacking: Option<FileId>,
    /// No run with this state has looked for files yet.
    is_first: bool,
    /// The run is ending, so nothing can be put off.
    is_last: bool,
}

pub enum Read<'b> {
    /// There may be more at once, even if these are none.
    Bytes(&'b [u8]),
    /// The trail has gone on to its next file.
    Rotated,
    /// There is more, but it has to wait its turn.
    Later,
    Nothing,
}

impl Tail {
    /// With the tail come the saved trails' bookmarks.
    pub fn new<B>(selection: Selection, own: OwnFiles, saved: Option<Saved<B>>) -> (Self, BTreeMap<TrailId, B>) {
        let is_first = saved.is_none();
        let Saved { files, checkpoints, .. } = saved.unwrap_or_default();
        let spans = checkpoints.values().flat_map(|checkpoint| &checkpoint.trail.spans);
        let next_file = files.keys().copied().chain(spans.map(|span| span.file)).max().map_or(0, |last| last + 1);
        let mut tail = Self {
            files: KnownFiles::new(files, next_file),
            trails: BTreeMap::new(),
            unwatched: BTreeSet::new(),
            watch: Watch::new(selection, own),
            next_id: checkpoints.keys().last().map_or(0, |last| last + 1),
            changed: BTreeSet::new(),
            stirred: BTreeSet::new(),
            unpacking: None,
            is_first,
            is_last: false,
        };
        let mut bookmarks = BTreeMap::new();
        for (id, Checkpoint { trail, bookmark }) in checkpoints {
            if tail.watch.selection.has(&trail.path) { &mut tail.stirred } else { &mut tail.unwatched }.insert(id);
            tail.insert(id, trail);
            bookmarks.insert(id, bookmark);
        }
        (tail, bookmarks)
    }

    fn insert(&mut self, id: TrailId, trail: Trail) {
        trail.queue.iter().for_each(|&file| self.files.assign(file, Some(id)));
        self.trails.insert(id, trail);
        self.changed.insert(id);
    }

    fn begin(&mut self, path: PathBuf, is_straggler: bool, file: FileId) {
        let (id, known) = (self.next_id, &self.files[file]);
        let (real, stamp) = (if is_straggler { &known.log } else { &known.at }.clone(), known.stamp);
        let since =
            if is_straggler { stamp.modified } else { succession::first_watched(&mut self.files, &real, stamp) };
        let trail = Trail::new(path, real, is_straggler, file, since);
        self.next_id += 1;
        self.insert(id, trail);
        self.stirred.insert(id);
    }

    /// Looks at every trail and for new files. Gives the trails that have a `fate`.
    pub fn sweep(&mut self, is_last: bool) -> Vec<TrailId> {
        self.is_last = is_last;
        let watched: Vec<_> = self.trails.keys().filter(|id| !self.unwatched.contains(id)).copied().collect();
        watched.iter().for_each(|&id| self.look(id));
        let named = watched.iter().map(|id| &self.trails[id]).filter(|trail| !trail.is_straggler);
        let followed: HashSet<_> = named.map(|trail| trail.path.as_path()).collect();
        // A file that is put off now would later pass for one that has come since the start.
        let may_wait = !(is_last || self.is_first && self.watch.selection.from_end);
        for found in self.watch.scan(&mut self.files, &followed, may_wait) {
            self.take_up(found);
        }
        self.files.end_sweep();
        self.is_first = false;
        watched.into_iter().filter(|&id| self.fate(id).is_some()).collect()
    }

    /// Whether the trail has ended or gone away, and is to be closed.
    pub fn fate(&self, id: TrailId) -> Option<Fate> {
        self.trails.get(&id).filter(|trail| trail.away_since.is_none())?.fate(&self.files, self.is_last)
    }

    fn take_up(&mut self, Found { path, file, is_new, is_rotated }: Found) {
        let Selection { from_end, ignore_older, .. } = self.watch.selection;
        let known = &self.files[file];
        let age = u128::from(stamp::now().saturating_sub(known.stamp.modified));
        match known.reader {
            None if is_new || !known.is_drained => {
                if is_new && (from_end && self.is_first || ignore_older.is_some_and(|limit| age > limit.as_nanos())) {
                    self.skip(file);
                }
                self.begin(path, is_rotated, file);
            }
            None => self.files.assign(file, None),
            // The file has come back under a name that its trail would not look at.
            Some(id) if self.unwatched.remove(&id) || self.trails[&id].away_since.is_some() => {
                let real = known.at.clone();
                if let Some(trail) = self.trails.get_mut(&id) {
                    (trail.away_since, trail.seen) = (None, Seen::default());
                    if !self.watch.selection.has(&trail.path) {
                        (trail.path, trail.real) = (path, real);
                    }
                }
                self.changed.insert(id);
                self.stirred.insert(id);
            }
            Some(_) => {}
        }
    }

    fn skip(&mut self, file: FileId) {
        self.files.open(file);
        if let Some(mut opened) = self.files.pool.take(file) {
            if let Err(error) = self.files.edit(file, |known| known.skip_to_end(&mut opened)) {
                self.files.troubles.push(Trouble::Unreadable(opened.path.clone(), error));
            }
            self.files.hold(file, opened);
        }
    }

    /// Sees whether a trail's files have grown or been rotated.
    pub fn look(&mut self, id: TrailId) {
        let Some(trail) = self.trails.get_mut(&id) else { return };
        let (files, watch, may_wait) = (&mut self.files, &self.watch, !self.is_last);
        let mut look = Look { id, trail, files, watch, may_wait, late: Vec::new(), is_unsure: false };
        if look.run() {
            self.changed.insert(id);
        }
        let (late, trail) = (look.late, &self.trails[&id]);
        let has_work = |&file: &FileId| !self.files[file].is_drained || self.files[file].is_missing();
        if trail.away_since.is_none() && (trail.queue.len() > 1 || trail.queue.iter().any(has_work)) {
            self.stirred.insert(id);
        }
        for file in late {
            self.begin(self.trails[&id].path.clone(), true, file);
        }
    }

    /// Ends a trail, or sets it aside until its name is back, once its reader has written what it held.
    pub fn close(&mut self, id: TrailId, fate: Fate) {
        let Some(mut trail) = self.trails.remove(&id) else { return };
        for &file in &trail.queue {
            trail.report_loss(&mut self.files, file, if fate == Fate::Away { Loss::Away } else { Loss::Gone });
            self.files.assign(file, None);
        }
        self.unwatched.remove(&id);
        self.stirred.remove(&id);
        self.changed.insert(id);
        if fate == Fate::Away {
            trail.away_since = Some(stamp::now());
            self.insert(id, trail);
        }
    }

    /// The trails that have been away too long, for `close`.
    pub fn expired(&self) -> Vec<TrailId> {
        memory::expired_trails(&self.trails, &self.unwatched)
    }

    pub fn forget_old_files(&mut self) {
        memory::expired_files(&self.files, &self.trails, &self.watch).into_iter().for_each(|id| self.files.forget(id));
    }

    pub fn read<'b>(&mut self, id: TrailId, buffer: &'b mut [u8]) -> Read<'b> {
        let Some(trail) = self.trails.get_mut(&id) else { return Read::Nothing };
        let files = &mut self.files;
        let is_at_work = |file: &FileId| {
            files.all().get(file).is_some_and(|file| !file.is_drained && !file.is_missing() && file.reader.is_some())
        };
        self.unpacking.take_if(|file| !is_at_work(file));
        if let Some(file) = trail.queue.front().copied().filter(is_at_work)
            && files[file].is_packed
            && *self.unpacking.get_or_insert(file) != file
        {
            return Read::Later;
        }
        match trail.read(files, buffer) {
            Ok(Step::Nothing) => Read::Nothing,
            Ok(Step::Bytes(bytes)) => {
                self.changed.insert(id);
                Read::Bytes(bytes)
            }
            Ok(Step::Left(file)) => {
                let path = trail.path.clone();
                self.changed.insert(id);
                if files[file].is_missing() || files[file].is_packed {
                    files.assign(file, None);
                } else {
                    self.begin(path, true, file);
                }
                Read::Rotated
            }
            Err(error) => {
                self.unpacking = None;
                files.troubles.push(Trouble::Unreadable(trail.path.clone(), error));
                Read::Nothing
            }
        }
    }

    pub fn path(&self, id: TrailId) -> &Path {
        &self.trails[&id].path
    }

    /// The offsets of a trail that can be read again. Its next bytes come at the end.
    pub fn extent(&self, id: TrailId) -> Range<u64> {
        self.trails[&id].extent()
    }

    pub fn read_again(&mut self, id: TrailId, range: Range<u64>) -> Vec<u8> {
        self.trails[&id].read_again(&mut self.files, range)
    }

    /// Whether the file that the trail has got to can be read.
    pub fn is_present(&self, id: TrailId) -> bool {
        self.trails[&id].queue.front().is_some_and(|&file| !self.files[file].is_missing())
    }

    /// For how long the file that the trail has got to has not been written.
    pub fn still_for(&self, id: TrailId) -> Duration {
        let modified = self.trails[&id].queue.front().map_or(0, |&file| self.files[file].stamp.modified);
        Duration::from_nanos(stamp::now().saturating_sub(modified))
    }

    pub fn report(&mut self, id: TrailId, bytes: u64, why: Loss) {
        self.files.troubles.push(Trouble::Lost { log: self.trails[&id].path.clone(), bytes, why });
    }

    /// Makes the last `kept` bytes read the trail's first, for a reader that starts anew with them.
    pub fn restart(&mut self, id: TrailId, kept: u64) {
        self.trails.get_mut(&id).into_iter().for_each(|trail| trail.restart(kept));
        self.changed.insert(id);
    }

    /// The modification time of the file that the trail has got to, and a second way into it.
    pub fn content(&mut self, id: TrailId) -> (Time, Option<Content>) {
        let file = self.trails[&id].queue.front().copied().filter(|_| self.is_present(id));
        let Some(opened) = file.and_then(|file| self.files.open(file)) else { return (Time::now(), None) };
        let is_there = Stamp::at(&opened.path).is_some_and(|stamp| stamp.has_inode_of(&opened.stamp()));
        (input::modified(&opened.metadata), is_there.then(|| opened.content.by_name(&opened.path)))
    }

    /// How many logs are followed, and how many of their bytes have not been read.
    pub fn backlog(&self) -> (u64, u64) {
        let present =
            self.trails.iter().filter(|(id, trail)| trail.away_since.is_none() && !self.unwatched.contains(id));
        present.fold((0, 0), |(logs, bytes), (_, trail)| {
            let unread = trail.queue.iter().map(|&file| self.files[file].unread());
            (logs + u64::from(!trail.is_straggler), unread.fold(bytes, u64::saturating_add))
        })
    }

    pub fn access(&self) -> Access {
        self.files.access
    }

    pub fn take_stirred(&mut self) -> BTreeSet<TrailId> {
        std::mem::take(&mut self.stirred)
    }

    pub fn take_troubles(&mut self) -> Vec<Trouble> {
        std::mem::take(&mut self.files.troubles)
    }

    pub fn take_unmatched(&mut self) -> Vec<Pattern> {
        self.watch.take_unmatched()
    }

    /// Notes that a trail's bookmark has moved.
    pub fn touch(&mut self, id: TrailId) {
        self.changed.insert(id);
    }

    pub fn has_changed(&self) -> bool {
        !self.changed.is_empty() || !self.files.changed.is_empty()
    }

    /// How many trails and files have changed since the last checkpoint, and how many there are.
    pub fn count_changes(&self) -> (usize, usize) {
        (self.changed.len() + self.files.changed.len(), self.trails.len() + self.files.all().len())
    }

    /// What has changed since the last call, or with `all` everything. `bookmark` gives a trail's bookmark, and the
    /// first offset that it still needs.
    pub fn take_changes<B>(&mut self, all: bool, mut bookmark: impl FnMut(TrailId) -> (B, u64)) -> Changes<B> {
        let (mut trails, mut files) = (std::mem::take(&mut self.changed), std::mem::take(&mut self.files.changed));
        if all {
            (trails, files) = (self.trails.keys().copied().collect(), self.files.all().keys().copied().collect());
        }
        let checkpoints = trails.into_iter().map(|id| {
            let checkpoint = self.trails.get_mut(&id).map(|trail| {
                let (bookmark, needed_from) = bookmark(id);
                trail.forget_before(needed_from);
                Checkpoint { trail: trail.clone(), bookmark }
            });
            (id, checkpoint)
        });
        let checkpoints = checkpoints.collect();
        Changes { checkpoints, files: files.into_iter().map(|id| (id, self.files.all().get(&id).cloned())).collect() }
    }
}
