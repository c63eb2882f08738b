//! Who may read an input, so that what is made of it can be kept from everyone else.

use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

/// The readers besides the owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Everyone,
    Group(u32),
    Nobody,
}

impl Access {
    /// Who may read a file, or enter a folder. A pipe's mode says nothing of its data.
    pub fn of(metadata: &Metadata) -> Self {
        match metadata {
            file if file.is_file() => Self::of_mode(file.mode(), Some(file.gid())),
            folder if folder.is_dir() => Self::of_mode(folder.mode() << 2, Some(folder.gid())),
            _ => Self::Everyone,
        }
    }

    pub fn of_mode(mode: u32, group: Option<u32>) -> Self {
        match group {
            _ if mode & 0o004 != 0 => Self::Everyone,
            Some(group) if mode & 0o040 != 0 => Self::Group(group),
            _ => Self::Nobody,
        }
    }

    /// Those who may read both.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Everyone, narrower) | (narrower, Self::Everyone) => narrower,
            _ if self == other => self,
            _ => Self::Nobody,
        }
    }

    fn mode(self) -> u32 {
        match self {
            Self::Everyone => 0o777,
            Self::Group(_) => 0o770,
            Self::Nobody => 0o700,
        }
    }

    /// Opens a file to write to, which is made if need be, and closes it to all others.
    pub fn open(self, options: &mut OpenOptions, path: &Path) -> io::Result<File> {
        let file = options.create(true).mode(self.mode() & 0o666).open(path)?;
        self.impose(&file)?;
        Ok(file)
    }

    /// Closes a regular file to all others. It never gives anyone a right that the mode did not.
    pub fn impose(self, file: &File) -> io::Result<()> {
        let metadata = file.metadata()?;
        let present = Self::of(&metadata);
        if !metadata.is_file() || present.and(self) == present {
            return Ok(());
        }
        let access = match self {
            Self::Group(group) if group == metadata.gid() => self,
            Self::Group(group) if present == Self::Everyone || metadata.len() == 0 => {
                fchown(file, None, Some(group)).map_or(Self::Nobody, |()| self)
            }
            _ => Self::Nobody,
        };
        // Some file systems have no modes, and another user's file keeps the mode that its owner chose.
        let _ = file.set_permissions(Permissions::from_mode(metadata.mode() & access.mode()));
        Ok(())
    }
}
