//! Says whether a file that has turned up is new, is a known one, or is a copy of a known one.
//!
//! Two logs may well have the same text so far, and both must be read. So the same text makes a copy
//! only with a further sign: a name after the log's, compression, or an original that has gone.

use std::io;
use std::path::Path;

use super::file::{LogFile, Opened};
use super::fingerprint::{Likeness, PROOF, SURE};
use super::known::KnownFiles;
use super::{FileId, rotation};
use crate::input::binary;

#[derive(Clone, Copy)]
pub enum Identity {
    New(FileId),
    Known(FileId),
    /// All that it has is in that file too.
    CopyOf(FileId),
    /// It may be a copy whose original is about to be truncated or deleted. A moment will tell.
    Undecided,
}

impl KnownFiles {
    /// A new file becomes known, as a part of `log`. With `may_wait`, the answer may be put off.
    pub fn identify(&mut self, mut opened: Opened, log: &Path, may_wait: bool) -> io::Result<Identity> {
        if let Some(id) = self.find(&mut opened)? {
            // A trail's own file stays open as it is, since its decompressor may be at work.
            if self.pool.get(id).is_none() {
                self.settle(id, opened);
            }
            return Ok(Identity::Known(id));
        }
        let mut logs = rotation::logs_of(&opened.path);
        logs.push(log.to_owned());
        for id in self.starting_like(&mut opened, &logs)? {
            match self.relate(id, &mut opened, may_wait)? {
                Relation::Unrelated => {}
                Relation::Is(identity) => return Ok(identity),
                Relation::Replaces => {
                    return Ok(if self.move_to(id, opened) { Identity::Known(id) } else { Identity::Undecided });
                }
            }
        }
        if self.copies_unseen_text(&mut opened, log)? {
            return Ok(Identity::Undecided);
        }
        if let Some(why) = binary::kind_of(&mut opened.content, false) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, why));
        }
        let file = LogFile::new(&mut opened, log)?;
        match opened.content.take_damage().filter(|_| file.is_blank()) {
            Some(_) if may_wait && opened.is_fresh() => Ok(Identity::Undecided),
            Some(damage) => Err(io::Error::new(io::ErrorKind::InvalidData, damage)),
            None => Ok(Identity::New(self.add(file, opened))),
        }
    }

    /// Whether `opened` is a rotation's copy of a file that has been filled since it was last seen, and so has no
    /// fingerprint yet.
    fn copies_unseen_text(&mut self, opened: &mut Opened, log: &Path) -> io::Result<bool> {
        if rotation::is_rotated_name(log, &opened.path) {
            for id in self.awaited_of(log) {
                let Some(original) = self.open(id) else { continue };
                if original.content.measure()? > 0 && opened.content.measure()? > 0 && opened.ends_within(original)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn relate(&mut self, id: FileId, opened: &mut Opened, may_wait: bool) -> io::Result<Relation> {
        let is_telling = self[id].fingerprint.reach() >= PROOF;
        let is_beside = self[id].at.parent() == opened.path.parent();
        let is_rotated = rotation::is_rotated(&self[id].log, &opened.path)
            || opened.content.is_packed() && (is_telling || is_beside);
        if !is_rotated && self.is_new(id) {
            return Ok(Relation::Unrelated);
        }
        let likeness = self[id].fingerprint.compare(&mut opened.content)?;
        if likeness == Likeness::Different {
            return Ok(Relation::Unrelated);
        }
        // The original may be truncated while the two are compared, so it is looked at again afterwards.
        let mut overlap = self.overlap(id, opened)?;
        if overlap != Overlap::Within {
            overlap = self.overlap(id, opened)?;
        }
        let file = &self[id];
        let is_proven = is_rotated || is_telling;
        let is_successor = opened.path == file.log;
        Ok(match (overlap, likeness) {
            _ if file.is(opened)? => Relation::Is(Identity::Known(id)),
            (Overlap::Within, _) if is_rotated => Relation::Is(Identity::CopyOf(id)),
            (_, Likeness::Whole) if is_proven && (file.is_missing() || file.is_destroyed) => Relation::Replaces,
            (Overlap::Unknown, Likeness::Shorter(SURE..)) if is_rotated => Relation::Is(Identity::CopyOf(id)),
            (Overlap::Within, _) if is_telling && rotation::is_named_after(&file.log, &opened.path) => {
                Relation::Is(Identity::CopyOf(id))
            }
            (Overlap::Within, _) if may_wait && !is_successor && opened.is_fresh() => Relation::Is(Identity::Undecided),
            _ => Relation::Unrelated,
        })
    }

    fn overlap(&mut self, id: FileId, opened: &mut Opened) -> io::Result<Overlap> {
        self.refresh(id);
        let is_missing = self[id].is_missing();
        let Some(original) = (!is_missing).then(|| self.open(id)).flatten() else { return Ok(Overlap::Unknown) };
        let is_within = opened.ends_within(original)?;
        original.content.rest();
        if self[id].reader.is_none() {
            self.pool.take(id);
        }
        Ok(if is_within { Overlap::Within } else { Overlap::Beyond })
    }
}

enum Relation {
    Unrelated,
    Is(Identity),
    /// The known file is gone, and this one has its text.
    Replaces,
}

/// How a file lies against the known one that it resembles.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Overlap {
    Within,
    /// It has something that the original has not.
    Beyond,
    /// The original is missing.
    Unknown,
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::fs;

    use super::*;

    #[test]
    fn the_copy_of_a_file_that_was_empty_a_moment_ago_is_not_new() {
        let folder = tempfile::tempdir().unwrap();
        let [log, copy, older] = ["app.log", "app.log.1", "app.log.2"].map(|name| folder.path().join(name));
        fs::write(&log, "").unwrap();
        let mut files = KnownFiles::new(BTreeMap::new(), 0);
        let Ok(Identity::New(id)) = files.identify(Opened::at(&log).unwrap(), &log, true) else { panic!() };
        files.assign(id, Some(0));

        fs::write(&older, "older text\n").unwrap();
        fs::write(&log, "text\n").unwrap();
        fs::copy(&log, &copy).unwrap();
        fs::remove_file(&log).unwrap();
        assert!(matches!(files.identify(Opened::at(&copy).unwrap(), &log, true), Ok(Identity::Undecided)));
        assert!(matches!(files.identify(Opened::at(&older).unwrap(), &log, true), Ok(Identity::New(_))));
    }
}
