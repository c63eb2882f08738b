//! A file under a temporary name, which is removed unless it is kept.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::Encoder;
use crate::input::Access;
use crate::text::with_suffix;

pub struct Draft {
    temporary: PathBuf,
}

impl Draft {
    /// The name is the same in every run, so a run that was killed leaves nothing for good.
    pub fn name(path: &Path) -> PathBuf {
        let mut name = OsString::from(".");
        name.push(path.file_name().unwrap_or_default());
        with_suffix(&path.with_file_name(name), ".tmp")
    }

    /// It is no more readable than the file that it is to replace.
    pub fn create(path: &Path, access: Access) -> io::Result<(Self, Encoder)> {
        let access = path.metadata().map_or(access, |replaced| access.and(Access::of(&replaced)));
        let temporary = Self::name(path);
        // What an earlier run has left may be open to others, or be a link.
        let _ = fs::remove_file(&temporary);
        let file = access.open(File::options().write(true).create_new(true), &temporary)?;
        Ok((Self { temporary }, Encoder::new(file, path)?))
    }

    pub fn keep(self, encoder: Encoder, path: &Path) -> io::Result<()> {
        encoder.finish()?;
        fs::rename(&self.temporary, path)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // After `keep` there is nothing to remove.
        let _ = fs::remove_file(&self.temporary);
    }
}
