//! Finds the files that match the globs and that no trail has yet.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glob::Pattern;

use super::file::Opened;
use super::folders::Folders;
use super::identify::Identity;
use super::known::KnownFiles;
use super::{FileId, Trouble, rotation};
use crate::input::stamp::Stamp;
use crate::input::{Excluded, Shard};

/// Which files are followed, and from where.
#[derive(Clone)]
pub struct Selection {
    /// They are absolute, so that the state file holds from any working directory.
    pub globs: Vec<Pattern>,
    pub excluded: Excluded,
    pub shard: Shard,
    /// What the files hold when they are first followed is left out.
    pub from_end: bool,
    /// So is what a file holds that has been still for this long when it is found.
    pub ignore_older: Option<Duration>,
}

impl Selection {
    pub fn has(&self, path: &Path) -> bool {
        self.globs.iter().any(|glob| glob.matches(&path.to_string_lossy())) && self.allows(path)
    }

    /// The paths that are selected now, and whether a glob with no wildcard names each outright.
    pub fn paths(&self) -> Vec<(PathBuf, bool)> {
        let mut folders = Folders::default();
        let paths = self.globs.iter().flat_map(|glob| {
            let is_outright = |path: &Path| Pattern::escape(&path.to_string_lossy()) == glob.as_str();
            folders.expand(glob).paths.into_iter().map(move |path| (path.clone(), is_outright(&path)))
        });
        paths.filter(|(path, _)| !self.excluded.has(path)).collect()
    }

    fn allows(&self, path: &Path) -> bool {
        self.shard.takes(path) && !self.excluded.has(path)
    }
}

/// logstitch's own files, which it must never follow.
#[derive(Default)]
pub struct OwnFiles {
    /// With their links resolved, as the output is.
    pub paths: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    /// Standard output and standard error.
    pub streams: Vec<Stamp>,
}

impl OwnFiles {
    pub(super) fn has(&self, opened: &mut Opened) -> bool {
        let is_rotated_output = self.output.as_ref().is_some_and(|output| rotation::is_rotated(output, &opened.path));
        let mut first = [b'{'];
        self.paths.iter().chain(&self.output).any(|own| *own == opened.path)
            || self.streams.iter().any(|stream| stream.has_inode_of(&opened.stamp()))
            || is_rotated_output && opened.content.read_at(&mut first, 0).is_ok() && first == *b"{"
    }
}

/// A file that a glob has led to.
pub struct Found {
    pub path: PathBuf,
    pub file: FileId,
    pub is_new: bool,
    /// Its name is that of another match with a rotation's suffix, so the next file of that name is not its sequel.
    pub is_rotated: bool,
}

pub struct Watch {
    pub selection: Selection,
    pub own: OwnFiles,
    /// The matches that need no trail as long as they have these stamps, and the known files that they are or copy.
    dismissed: HashMap<Stamp, Option<FileId>>,
    /// Which globs have matched a file.
    has_matched: Vec<bool>,
}

impl Watch {
    pub fn new(selection: Selection, own: OwnFiles) -> Self {
        Self { has_matched: vec![false; selection.globs.len()], selection, own, dismissed: HashMap::new() }
    }

    /// The files that the globs still lead to, though no trail has them.
    pub fn in_sight(&self) -> HashSet<FileId> {
        self.dismissed.values().flatten().copied().collect()
    }

    /// Gives, once, the globs that have matched nothing so far.
    pub fn take_unmatched(&mut self) -> Vec<Pattern> {
        let globs = self.selection.globs.iter().zip(std::mem::take(&mut self.has_matched));
        globs.filter(|(_, has_matched)| !has_matched).map(|(glob, _)| glob.clone()).collect()
    }

    /// The matches that are not `followed`, oldest first, but for copies and those that are as they were.
    pub fn scan(&mut self, files: &mut KnownFiles, followed: &HashSet<&Path>, may_wait: bool) -> Vec<Found> {
        let matches = self.matches(files, followed);
        let names: HashSet<_> = matches.iter().map(|(path, _)| path.as_path()).collect();
        let earlier = std::mem::take(&mut self.dismissed);
        let mut changed = Vec::new();
        for (path, stamp) in &matches {
            if let Some(&known) = earlier.get(stamp) {
                self.dismissed.insert(*stamp, known);
            } else {
                let is_matched = |log: &PathBuf| names.contains(log.as_path()) || followed.contains(log.as_path());
                changed.push((rotation::logs_of(path).into_iter().find(is_matched), path, *stamp));
            }
        }
        // An original must be known before its copy can be: a log before its rotated forms, and a file before its
        // compressed form. Their names are the longer ones.
        changed.sort_by_key(|(_, path, _)| path.file_name().map(|name| name.len()));
        let mut found = Vec::new();
        for (log, path, stamp) in changed {
            match self.identify(files, path, log.as_deref(), may_wait) {
                Ok(Some(identity @ (Identity::New(file) | Identity::Known(file)))) => {
                    let is_new = matches!(identity, Identity::New(_));
                    found.push(Found { path: path.clone(), file, is_new, is_rotated: log.is_some() });
                    self.dismissed.insert(stamp, Some(file));
                }
                Ok(Some(Identity::CopyOf(file))) => drop(self.dismissed.insert(stamp, Some(file))),
                Ok(Some(Identity::Undecided)) => {}
                Ok(None) => drop(self.dismissed.insert(stamp, None)),
                Err(error) => {
                    // Permissions may change, or descriptors come free, with no sign in a file's size or time.
                    if error.kind() == io::ErrorKind::InvalidData {
                        self.dismissed.insert(stamp, None);
                    }
                    files.troubles.push(Trouble::Unreadable(path.clone(), error));
                }
            }
        }
        found.sort_by_key(|found| files[found.file].stamp.modified);
        found
    }

    fn matches(&mut self, files: &mut KnownFiles, followed: &HashSet<&Path>) -> Vec<(PathBuf, Stamp)> {
        let mut all = Vec::new();
        for (index, glob) in self.selection.globs.iter().enumerate() {
            let matches = files.folders.expand(glob);
            let (mut has_matched, mut closed) = (false, matches.closed);
            for path in matches.paths {
                if followed.contains(path.as_path()) {
                    has_matched = true;
                    continue;
                }
                match path.metadata() {
                    Ok(metadata) if metadata.is_file() => {
                        has_matched = true;
                        all.extend(self.selection.allows(&path).then(|| (path, Stamp::of(&metadata))));
                    }
                    Ok(metadata) if !metadata.is_dir() => {
                        closed.push((path, io::Error::other("it is not a regular file")))
                    }
                    Err(error) if error.kind() != io::ErrorKind::NotADirectory => closed.push((path, error)),
                    Ok(_) | Err(_) => {}
                }
            }
            self.has_matched.get_mut(index).into_iter().for_each(|so_far| *so_far |= has_matched);
            closed.retain(|(path, _)| !self.selection.excluded.has(path));
            files.troubles.extend(closed.into_iter().map(|(path, error)| Trouble::Unreadable(path, error)));
        }
        all
    }

    /// `None` is a file of logstitch's own.
    fn identify(
        &self,
        files: &mut KnownFiles,
        path: &Path,
        log: Option<&Path>,
        may_wait: bool,
    ) -> io::Result<Option<Identity>> {
        let real = path.canonicalize()?;
        let mut opened = Opened::at(&real)?;
        if self.own.has(&mut opened) {
            return Ok(None);
        }
        if may_wait && opened.content.is_packed() && opened.is_fresh() {
            return Ok(Some(Identity::Undecided));
        }
        let log = log.and_then(|log| log.canonicalize().ok()).unwrap_or(real);
        files.identify(opened, &log, may_wait).map(Some)
    }
}
