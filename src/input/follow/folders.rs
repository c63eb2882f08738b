//! Lists folders, and finds the paths that match a glob.
//!
//! Thousands of files in one folder may each have to look for their rotated forms, so a listing is
//! kept until its folder changes.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::os::unix::fs::{DirEntryExt, MetadataExt};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};
use std::{fs, io};

use glob::Pattern;

use crate::input::stamp::{SECOND, Stamp};

/// A listing is trusted no longer than this, since some file systems give folders no times.
const TRUSTED_FOR: Duration = Duration::from_secs(5);

/// The file system's clock moves in steps of up to this, or of two seconds where times have no fraction.
const TICK: Duration = Duration::from_millis(20);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub name: OsString,
    pub inode: u64,
    pub is_folder: bool,
    pub is_link: bool,
}

/// A folder's entries, in the order of their names.
pub type Listing = Rc<[Entry]>;

struct Listed {
    entries: Listing,
    stamp: Stamp,
    /// When the folder was first seen with this stamp.
    since: Instant,
    at: Instant,
}

impl Listed {
    /// A second change within one step of the clock leaves the stamp as it was.
    fn is_current(&self, stamp: Stamp) -> bool {
        let tick = if stamp.modified.is_multiple_of(SECOND) { Duration::from_secs(2) } else { TICK };
        self.stamp == stamp && self.at > self.since + tick && self.at.elapsed() < TRUSTED_FOR
    }
}

#[derive(Default)]
pub struct Folders(HashMap<PathBuf, Listed>);

impl Folders {
    pub fn list(&mut self, folder: &Path) -> io::Result<Listing> {
        let (stamp, at) = (Stamp::of(&folder.metadata()?), Instant::now());
        let earlier = self.0.get(folder).filter(|listed| listed.stamp == stamp);
        if let Some(listed) = earlier.filter(|listed| listed.is_current(stamp)) {
            return Ok(Rc::clone(&listed.entries));
        }
        let since = earlier.map_or(at, |listed| listed.since);
        let entries = fs::read_dir(folder)?.flatten().filter_map(|entry| {
            let kind = entry.file_type().ok()?;
            let (is_folder, is_link) = (kind.is_dir(), kind.is_symlink());
            Some(Entry { name: entry.file_name(), inode: entry.ino(), is_folder, is_link })
        });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable();
        let entries = Listing::from(entries);
        self.0.insert(folder.to_owned(), Listed { entries: Rc::clone(&entries), stamp, since, at });
        Ok(entries)
    }

    /// As `list`, with nothing in a folder that cannot be read.
    pub fn entries(&mut self, folder: &Path) -> Listing {
        self.list(folder).unwrap_or_default()
    }

    /// Whether a folder still has these entries.
    pub fn is_unchanged(&mut self, folder: &Path, before: &Listing) -> bool {
        let now = self.entries(folder);
        Rc::ptr_eq(&now, before) || now == *before
    }

    pub fn forget_old(&mut self) {
        self.0.retain(|_, listed| listed.at.elapsed() < TRUSTED_FOR);
    }

    /// The paths that match an absolute glob, of which some may not exist.
    pub fn expand(&mut self, glob: &Pattern) -> Matches {
        let steps: Vec<_> = Path::new(glob.as_str()).components().map(Step::of).collect();
        let mut matches = Matches::default();
        let mut entered = HashSet::new();
        // Taking the shortest paths first finds a folder under its own name before any link to it.
        let mut queue = std::collections::VecDeque::from([(PathBuf::new(), steps.as_slice())]);
        while let Some((path, steps)) = queue.pop_front() {
            let Some((step, rest)) = steps.split_first() else {
                matches.paths.push(path);
                continue;
            };
            if let Step::Name(name) = step {
                queue.push_front((path.join(name), rest));
                continue;
            }
            // Links may lead in a circle, so no folder is entered twice for one step.
            let is_new =
                |folder: fs::Metadata| folder.is_dir() && entered.insert((folder.dev(), folder.ino(), rest.len()));
            let listed = match path.metadata().map(is_new) {
                Ok(true) => self.list(&path),
                Ok(false) => continue,
                Err(error) => Err(error),
            };
            match (listed, step) {
                (Ok(entries), Step::Glob(glob)) => {
                    let found = entries.iter().filter(|entry| glob.matches(&entry.name.to_string_lossy()));
                    queue.extend(found.map(|entry| (path.join(&entry.name), rest)));
                }
                (Ok(entries), _) => {
                    let folders = entries.iter().filter(|entry| entry.is_folder || entry.is_link);
                    queue.extend(folders.map(|entry| (path.join(&entry.name), steps)));
                    queue.push_front((path, rest));
                }
                (Err(error), _) if error.kind() == io::ErrorKind::PermissionDenied => {
                    matches.closed.push((path, error))
                }
                (Err(_), _) => {}
            }
        }
        matches
    }
}

#[derive(Default)]
pub struct Matches {
    pub paths: Vec<PathBuf>,
    /// The folders that could not be looked into.
    pub closed: Vec<(PathBuf, io::Error)>,
}

/// One part of a glob.
enum Step {
    Name(OsString),
    Glob(Pattern),
    /// `**`
    AnyFolders,
}

impl Step {
    fn of(component: Component<'_>) -> Self {
        let text = component.as_os_str().to_string_lossy();
        match Pattern::new(&text) {
            _ if text == "**" => Self::AnyFolders,
            Ok(glob) if Pattern::escape(&text) != text => Self::Glob(glob),
            _ => Self::Name(component.as_os_str().to_owned()),
        }
    }
}

/// The entries whose names start with `prefix`.
pub fn starting_with<'l>(entries: &'l [Entry], prefix: &'l [u8]) -> impl Iterator<Item = &'l Entry> {
    let first = entries.partition_point(|entry| entry.name.as_encoded_bytes() < prefix);
    entries[first..].iter().take_while(move |entry| entry.name.as_encoded_bytes().starts_with(prefix))
}
