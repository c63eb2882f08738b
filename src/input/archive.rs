//! Lists the files of an archive, and gives each an output name of its own.
//!
//! | Input | Output |
//! |---|---|
//! | `logs/web/app.log`, under `logs` | `web/app.log.jsonl` |
//! | `logs/web/app.log.1.gz`, under `logs` | `web/app.log.1.gz.jsonl` |
//! | `logs/old.tar.gz` with the member `web/app.log` | `old.tar.gz/web/app.log.jsonl` |
//! | `a/app.log` and `b/app.log`, named together | `a/app.log.jsonl` and `b/app.log.jsonl` |
//!
//! Nothing is taken off a name, so no two can meet, and a file keeps its name when others are added.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::exclude::common_ancestor;
use super::{Access, Excluded};

pub const EXTENSION: &str = ".jsonl";

/// The folder in the output directory that records what has been done.
pub const RECEIPTS: &str = ".logstitch";

/// What `--out-dir` is asked to do.
pub struct Archive {
    pub inputs: Vec<PathBuf>,
    pub out_dir: PathBuf,
    pub force: bool,
    /// A digest of the settings that shape the events.
    pub settings: String,
}

pub struct Entry {
    pub path: PathBuf,
    pub absolute: PathBuf,
    /// Its place in the tree that is mirrored.
    pub relative: PathBuf,
    pub size: u64,
    /// Who may read it, through the folders from its argument down.
    pub access: Access,
}

#[derive(Default)]
pub struct Listing {
    pub entries: Vec<Entry>,
    pub failures: Vec<(PathBuf, io::Error)>,
    /// What is left out though nothing is wrong, and why.
    pub skipped: Vec<(PathBuf, &'static str)>,
}

/// `out_dir` must be canonical.
pub fn list(arguments: &[PathBuf], out_dir: &Path, excluded: &Excluded) -> Listing {
    let mut listing = Listing::default();
    let mut found = Vec::new();
    for argument in arguments {
        match locate(argument) {
            Ok(absolute) => found.push((argument, absolute)),
            Err(error) => listing.failures.push((argument.clone(), error)),
        }
    }
    let directories =
        found.iter().map(|(_, path)| if path.is_dir() { path.as_path() } else { path.parent().unwrap_or(path) });
    let mut walk =
        Walk { root: common_ancestor(directories), out_dir, excluded, seen: HashSet::new(), listing: &mut listing };
    for (argument, absolute) in &found {
        walk.visit(argument, absolute, None);
    }
    listing
}

/// The absolute path, with a file's own name kept even if it is a link.
fn locate(argument: &Path) -> io::Result<PathBuf> {
    match (fs::metadata(argument)?.is_dir(), argument.file_name()) {
        (false, Some(name)) => Ok(fs::canonicalize(Path::new(".").join(argument.with_file_name("")))?.join(name)),
        _ => fs::canonicalize(argument),
    }
}

struct Walk<'a> {
    root: &'a Path,
    out_dir: &'a Path,
    excluded: &'a Excluded,
    seen: HashSet<PathBuf>,
    listing: &'a mut Listing,
}

impl Walk<'_> {
    /// `above` is who may enter the folders that led here. An argument itself has none.
    fn visit(&mut self, path: &Path, absolute: &Path, above: Option<Access>) {
        if self.excluded.has(path)
            || !self.seen.insert(absolute.to_owned())
            || above.is_some() && self.is_output(absolute)
        {
            return;
        }
        match self.enter(path, absolute, above) {
            Ok(None) => {}
            Ok(Some(why)) => self.listing.skipped.push((path.to_owned(), why)),
            // Most volumes have one, which only root may read.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied && path.ends_with("lost+found") => {
                self.listing.skipped.push((path.to_owned(), "it is the file system's own, and cannot be read"));
            }
            Err(error) => self.listing.failures.push((path.to_owned(), error)),
        }
    }

    /// Lists a file or a folder's contents, or says why not.
    fn enter(&mut self, path: &Path, absolute: &Path, above: Option<Access>) -> io::Result<Option<&'static str>> {
        let (metadata, is_named) = (fs::metadata(path)?, above.is_none());
        let access = Access::of(&metadata).and(above.unwrap_or(Access::Everyone));
        if metadata.is_dir() {
            // A link to a folder is followed only where it was named, so that no loop can be.
            if !is_named && path.is_symlink() {
                return Ok(Some("it is a link to a folder; name it as an argument to convert it"));
            }
            let mut names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
            names.sort();
            names.iter().for_each(|name| self.visit(&path.join(name), &absolute.join(name), Some(access)));
        } else if !is_named && !metadata.is_file() {
            return Ok(Some("it is not a regular file"));
        } else if !is_named && self.made_from(absolute).is_some() {
            return Ok(Some("it is named like an output; name it as an argument to convert it"));
        } else {
            let relative = absolute.strip_prefix(self.root).unwrap_or(absolute).to_owned();
            let (path, absolute) = (path.to_owned(), absolute.to_owned());
            self.listing.entries.push(Entry { path, absolute, relative, size: metadata.len(), access });
        }
        Ok(None)
    }

    /// The input that would have this output, or this draft of one, where outputs go beside their inputs.
    fn made_from(&self, absolute: &Path) -> Option<PathBuf> {
        let name = absolute.file_name().filter(|_| self.root == self.out_dir)?.to_string_lossy();
        let output = name.strip_suffix(".tmp").map_or(&*name, |draft| draft.strip_prefix('.').unwrap_or(draft));
        Some(absolute.with_file_name(output.trim_end_matches(".partial").strip_suffix(EXTENSION)?))
    }

    /// The output directory is left out whole, unless the inputs are inside it.
    fn is_output(&self, absolute: &Path) -> bool {
        let is_members =
            |folder: &Path| folder.extension().is_some_and(|end| end == "d") && folder.with_extension("").is_file();
        let is_linked_in =
            || absolute.is_symlink() && fs::canonicalize(absolute).is_ok_and(|real| real.starts_with(self.out_dir));
        absolute == self.out_dir
            || absolute.ends_with(RECEIPTS)
            || self.made_from(absolute).is_some_and(|input| input.exists() || input.ancestors().any(is_members))
            || (!self.root.starts_with(self.out_dir) && is_linked_in())
    }
}
