//! Lists the files of an archive, and gives each an output name of its own.
//!
//! | Input | Output |
//! |---|---|
//! | `logs/web/app.log`, under `logs` | `web/app.log.jsonl` |
//! | `logs/web/app.log.1.gz`, under `logs` | `web/app.log.1.gz.jsonl` |
//! | `a/app.log` and `b/app.log`, named together | `a/app.log.jsonl` and `b/app.log.jsonl` |
//!
//! Nothing is taken off a name, so no two can meet, and a file keeps its name when others are added.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub const EXTENSION: &str = ".jsonl";

pub struct Entry {
    pub path: PathBuf,
    /// Its place in the tree that is mirrored.
    pub relative: PathBuf,
    pub size: u64,
}

#[derive(Default)]
pub struct Listing {
    pub entries: Vec<Entry>,
    pub failures: Vec<(PathBuf, io::Error)>,
}

/// `out_dir` must be canonical.
pub fn list(arguments: &[PathBuf], out_dir: &Path) -> Listing {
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
    let root = directories.reduce(|root, next| root.ancestors().find(|above| next.starts_with(above)).unwrap_or(root));
    let mut walk = Walk { root: root.unwrap_or(Path::new("/")), out_dir, seen: HashSet::new(), listing: &mut listing };
    for (argument, absolute) in &found {
        walk.visit(argument, absolute, true);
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
    seen: HashSet<PathBuf>,
    listing: &'a mut Listing,
}

impl Walk<'_> {
    /// A link to a directory is followed only where it was named, so that no loop can be.
    fn visit(&mut self, path: &Path, absolute: &Path, is_named: bool) {
        if !self.seen.insert(absolute.to_owned()) || (!is_named && self.is_output(absolute)) {
            return;
        }
        let visited = fs::metadata(path).and_then(|metadata| {
            if metadata.is_file() || (is_named && !metadata.is_dir()) {
                let relative = absolute.strip_prefix(self.root).unwrap_or(absolute).to_owned();
                self.listing.entries.push(Entry { path: path.to_owned(), relative, size: metadata.len() });
            } else if metadata.is_dir() && (is_named || !path.is_symlink()) {
                let mut names =
                    fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
                names.sort();
                names.iter().for_each(|name| self.visit(&path.join(name), &absolute.join(name), false));
            }
            Ok(())
        });
        self.listing.failures.extend(visited.err().map(|error| (path.to_owned(), error)));
    }

    /// The output directory is left out whole, unless the inputs are inside it.
    fn is_output(&self, absolute: &Path) -> bool {
        let name = absolute.file_name().unwrap_or_default().to_string_lossy();
        let is_written = name.trim_end_matches(".tmp").trim_end_matches(".partial").ends_with(EXTENSION);
        let is_linked_in =
            || absolute.is_symlink() && fs::canonicalize(absolute).is_ok_and(|real| real.starts_with(self.out_dir));
        absolute == self.out_dir
            || (is_written && self.root == self.out_dir)
            || (!self.root.starts_with(self.out_dir) && is_linked_in())
    }
}
