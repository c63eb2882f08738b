//! Finds a file's rotated forms in its directory.

use std::cmp::Reverse;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::segment::{self, Candidate, Extent};
use crate::text::{self, Cursor};

/// Whether `other` is what a rotation would call `path`: `app.log.1`, `app.log-20260302.gz`,
/// `app.1.log` or `app-2026-03-02.log`. It is not `app-2.log`, which may be another program's.
pub fn is_rotated_name(path: &Path, other: &Path) -> bool {
    let (Some(name), Some(rotated)) = (name_of(path), name_of(other)) else { return false };
    let is_serial = |serial: &str| {
        serial.starts_with(['.', '-', '_']) && serial[1..].starts_with(|first: char| first.is_ascii_digit())
    };
    let infix = || {
        let (stem, extension) = name.split_at(name.rfind('.')?);
        Some(rotated.strip_prefix(stem)?.rsplit_once(extension)?.0)
    };
    let is_dated = |serial: &str| serial.starts_with('.') || serial.bytes().filter(u8::is_ascii_digit).count() >= 8;
    path.parent() == other.parent()
        && !rotated.ends_with(".tmp")
        && (rotated.strip_prefix(name).is_some_and(is_serial)
            || infix().is_some_and(|serial| is_serial(serial) && is_dated(serial)))
}

fn name_of(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()
}

/// Runs `look` on the files beside `path` until no rotation has moved them meanwhile.
fn with_neighbours<T>(path: &Path, mut look: impl FnMut(&[(PathBuf, u64)]) -> T) -> T {
    let list = || {
        let entries = path.parent().and_then(|directory| fs::read_dir(directory).ok()).into_iter().flatten().flatten();
        let mut files: Vec<_> =
            entries.map(|entry| (entry.path(), std::os::unix::fs::DirEntryExt::ino(&entry))).collect();
        files.sort();
        files
    };
    let mut before = list();
    for _ in 0..20 {
        let (found, after) = (look(&before), list());
        if after == before {
            return found;
        }
        before = after;
    }
    look(&before)
}

/// The file that `extent` was read from, under any name, or else a copy of it.
pub fn find(path: &Path, extent: &Extent) -> Option<Candidate> {
    let stem = name_of(path).map_or("", |name| Cursor::new(name).until(b'.'));
    with_neighbours(path, |files| {
        let paths = || files.iter().map(|(other, _)| other);
        let same = paths().filter(|other| other.metadata().is_ok_and(|metadata| metadata.ino() == extent.inode));
        let original = same
            .filter_map(|other| Candidate::open(other).ok())
            .find_map(|mut candidate| candidate.is(extent).then_some(candidate));
        original.or_else(|| {
            let is_kin = |other: &&PathBuf| {
                is_rotated_name(path, other)
                    || name_of(other).is_some_and(|name| {
                        name.starts_with(stem) && [".old", ".bak", ".prev"].iter().any(|end| name.ends_with(end))
                    })
            };
            let mut copies: Vec<_> = paths().filter(is_kin).filter_map(|other| Candidate::open(other).ok()).collect();
            // An older file may begin alike. Compressing keeps the time, though perhaps not its fraction.
            copies.retain_mut(|copy| {
                extent.read > 0
                    && segment::modified(&copy.metadata) + 1_000_000_000 >= extent.modified
                    && extent.is_in(&mut copy.content)
            });
            copies.into_iter().min_by_key(|copy| segment::modified(&copy.metadata).abs_diff(extent.modified))
        })
    })
}

/// The file that was written after the one last changed at `after`: the oldest rotated one that has
/// not been read, or else the one at `path` itself.
pub fn next(path: &Path, after: u64, mut is_known: impl FnMut(&mut Candidate) -> bool) -> Option<Candidate> {
    with_neighbours(path, |files| {
        let is_newer = |other: &Path| {
            other.metadata().is_ok_and(|metadata| segment::modified(&metadata) >= after && metadata.len() > 0)
        };
        let rotated =
            files.iter().map(|(other, _)| other).filter(|other| is_rotated_name(path, other) && is_newer(other));
        let mut unread: Vec<_> = rotated.filter_map(|other| Some((other, Candidate::open(other).ok()?))).collect();
        unread.retain_mut(|(_, candidate)| !is_known(candidate));
        // Within one tick of the clock, a higher serial number is older, and a later date is newer.
        let serial = |other: &Path| {
            name_of(other).and_then(|name| {
                name.rsplit('.').find(|part| text::is_number(part) && part.len() < 6)?.parse::<u32>().ok()
            })
        };
        let oldest = unread.into_iter().min_by_key(|(other, candidate)| {
            (segment::modified(&candidate.metadata), candidate.content.is_packed(), Reverse(serial(other)))
        });
        oldest.map(|(_, candidate)| candidate).or_else(|| Candidate::open(path).ok())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotated_names_are_told_from_other_logs() {
        let is_rotated = |name| is_rotated_name(Path::new("app.log"), Path::new(name));
        assert!(
            ["app.log.1", "app.log.2.gz", "app.log-20260302", "app.1.log", "app-2026-03-02.log.gz"]
                .into_iter()
                .all(is_rotated)
        );
        assert!(
            !["app.log", "app-2.log", "app.log.jsonl", "app.log.1.gz.tmp", "apple.log.1"].into_iter().any(is_rotated)
        );
    }
}
