//! Finds a known file that is no longer where it was: under another name, or as a copy that may be compressed.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::file::{LogFile, Opened};
use super::fingerprint::{Likeness, PROOF, SURE};
use super::known::KnownFiles;
use super::{FileId, rotation};
use crate::input::stamp::{SECOND, Stamp};

/// How often a look at a folder is repeated while a rotation is moving its files about.
pub const TRIES: usize = 20;

/// How many folders below the log's own, and how many beside it, are searched.
const MOST_FOLDERS: usize = 64;

/// Where a file was found. The next rotation may give that path to another, so only the stamp says which it is.
pub struct Place {
    pub path: PathBuf,
    pub stamp: Stamp,
}

impl KnownFiles {
    /// Where the file is now, or its copy if it has been deleted.
    pub fn whereis(&mut self, id: FileId) -> Option<Place> {
        let stamp = self[id].stamp;
        let opened = self.pool.get(id);
        let is_there = |path: &PathBuf| Stamp::at(path).is_some_and(|found| found.has_inode_of(&stamp));
        let told = opened.and_then(|opened| opened.current_path());
        let place = match [told, Some(self[id].at.clone())].into_iter().flatten().find(is_there) {
            _ if self[id].is_missing() => return None,
            Some(path) => Place { path, stamp },
            None => self.search(id, false).map(|found| Place { stamp: found.stamp(), path: found.path })?,
        };
        self.pool.get(id).into_iter().for_each(|opened| opened.path.clone_from(&place.path));
        self.edit(id, |file| file.at.clone_from(&place.path));
        Some(place)
    }

    pub(super) fn search(&mut self, id: FileId, was_truncated: bool) -> Option<Opened> {
        let file = self[id].clone();
        let home = file.log.parent()?;
        for _ in 0..TRIES {
            let entries = self.folders.entries(home);
            let mut search = Search { id, file: &file, was_truncated, part: None };
            let mut near = rotation::rotated_in(&file.log, home, &entries);
            near.extend(
                entries.iter().filter(|entry| entry.inode == file.stamp.inode).map(|entry| home.join(&entry.name)),
            );
            let whole = search.among(self, near).or_else(|| search.among(self, vec![file.at.clone()]));
            let whole = whole.or_else(|| {
                let far = self.unknown_files_around(&file);
                search.among(self, far)
            });
            if whole.is_some() || self.folders.is_unchanged(home, &entries) {
                return whole.or(search.part);
            }
        }
        None
    }

    /// The files that a rotation with an `olddir`, or with a naming of its own, may have made.
    fn unknown_files_around(&mut self, file: &LogFile) -> Vec<PathBuf> {
        let (home, name) = (file.log.parent().unwrap_or(&file.log), file.log.file_name().unwrap_or_default());
        let mut files = Vec::new();
        for (folder, is_near) in self.folders_around(file) {
            let entries = self.folders.entries(&folder);
            // A folder with a log of the same name is another program's, whose text may be just like this one's.
            let is_foreign = folder != home && entries.iter().any(|entry| entry.name == name);
            let may_be_copy = |path: &Path, inode| match is_near {
                _ if is_foreign || self.is_listed(path, inode) => false,
                true => true,
                false => file.fingerprint.reach() >= PROOF && rotation::is_rotated_name(&file.log, path),
            };
            let paths =
                entries.iter().filter(|entry| !entry.is_link).map(|entry| (folder.join(&entry.name), entry.inode));
            files.extend(
                paths
                    .filter(|(path, inode)| *inode == file.stamp.inode || may_be_copy(path, *inode))
                    .map(|(path, _)| path),
            );
        }
        files
    }

    /// The near folders are the log's own, those below it, and those that its files have gone to. The others are beside it.
    fn folders_around(&mut self, file: &LogFile) -> Vec<(PathBuf, bool)> {
        let places = [&file.log].into_iter().chain(self.parts_of(&file.log).take(MOST_FOLDERS).map(|part| &part.at));
        let mut near: Vec<_> = places.filter_map(|path| Some(path.parent()?.to_owned())).collect();
        near.sort();
        near.dedup();
        let mut next = 0;
        while let Some(folder) = near.get(next).filter(|_| near.len() < MOST_FOLDERS).cloned() {
            let below: Vec<_> = self.subfolders(&folder).into_iter().filter(|below| !near.contains(below)).collect();
            near.extend(below);
            next += 1;
        }
        let mut beside =
            file.log.parent().and_then(Path::parent).map(|above| self.subfolders(above)).unwrap_or_default();
        let is_on_device =
            |folder: &Path| folder.metadata().is_ok_and(|folder| Some(folder.dev()) == file.stamp.device);
        beside.retain(|folder| !near.contains(folder) && is_on_device(folder));
        near.into_iter().map(|folder| (folder, true)).chain(beside.into_iter().map(|folder| (folder, false))).collect()
    }

    fn subfolders(&mut self, folder: &Path) -> Vec<PathBuf> {
        let entries = self.folders.entries(folder);
        entries
            .iter()
            .filter(|entry| entry.is_folder)
            .take(MOST_FOLDERS)
            .map(|entry| folder.join(&entry.name))
            .collect()
    }
}

struct Search<'f> {
    id: FileId,
    file: &'f LogFile,
    was_truncated: bool,
    /// A copy that was made before the file's last lines were written.
    part: Option<Opened>,
}

enum Finding {
    Whole,
    Part,
    Other,
}

impl Search<'_> {
    /// The file itself, or else the copy whose time is nearest to its own.
    fn among(&mut self, known: &KnownFiles, paths: Vec<PathBuf>) -> Option<Opened> {
        let ours = self.file.stamp;
        // An older file may begin alike.
        let begun = ours.born.map_or(ours.modified.saturating_sub(60 * SECOND), |born| born.min(ours.modified));
        let mut stamped: Vec<_> = paths.into_iter().filter_map(|path| Some((Stamp::at(&path)?, path))).collect();
        // logrotate gives a compressed copy the time of the log, which is earlier than that of the plain copy.
        let is_later = |stamp: &Stamp, path: &Path| {
            stamp.is_modified_since(begun)
                || stamp.born.map_or(rotation::packed_from(path).is_some(), |born| born >= begun)
        };
        stamped.retain(|(stamp, path)| stamp.has_inode_of(&ours) || stamp.size > 0 && is_later(stamp, path));
        stamped.sort_by_key(|(stamp, path)| {
            (!stamp.has_inode_of(&ours), rotation::packed_from(path).is_some(), stamp.modified.abs_diff(ours.modified))
        });
        for mut opened in stamped.iter().filter_map(|(_, path)| Opened::at(path).ok()) {
            match self.examine(known, &mut opened) {
                Ok(Finding::Whole) => return Some(opened),
                Ok(Finding::Part) if self.part.is_none() => self.part = Some(opened),
                Ok(Finding::Part | Finding::Other) | Err(_) => {}
            }
        }
        None
    }

    fn examine(&mut self, known: &KnownFiles, opened: &mut Opened) -> io::Result<Finding> {
        let file = self.file;
        if file.is(opened)? {
            return Ok(Finding::Whole);
        }
        let has_inode = file.stamp.has_inode_of(&opened.stamp());
        self.was_truncated |= has_inode;
        let is_rotated = opened.content.is_packed() || rotation::is_rotated_name(&file.log, &opened.path);
        if file.is_blank() || !is_rotated && file.fingerprint.reach() < PROOF {
            return Ok(Finding::Other);
        }
        let is_earlier = opened.stamp().modified <= file.stamp.modified;
        let finding = match file.fingerprint.compare(&mut opened.content)? {
            // The file itself may have been cut back, or begun again with the same banner. A copy would tell which.
            Likeness::Whole if has_inode => Finding::Part,
            Likeness::Whole => Finding::Whole,
            Likeness::Shorter(_) if has_inode => Finding::Other,
            Likeness::Shorter(agreed) if agreed >= SURE => Finding::Part,
            Likeness::Shorter(agreed) if (is_rotated || agreed >= PROOF) && (self.was_truncated || is_earlier) => {
                Finding::Part
            }
            Likeness::Shorter(_) | Likeness::Different => Finding::Other,
        };
        let is_another = known.find(opened)?.is_some_and(|other| other != self.id && !known[other].is_blank());
        Ok(if is_another { Finding::Other } else { finding })
    }
}
