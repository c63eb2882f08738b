//! A file that takes whole lines at its end, and is rotated by renaming.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::lines_within;
use crate::input::Access;
use crate::input::stamp::Stamp;
use crate::text::with_suffix;

#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    pub size: u64,
    pub keep: u32,
}

pub struct Appender {
    path: PathBuf,
    file: File,
    rotation: Option<Rotation>,
    access: Access,
}

impl Appender {
    pub fn open(path: &Path, rotation: Option<Rotation>, access: Access) -> io::Result<Self> {
        let file = access.open(File::options().read(true).append(true), path)?;
        end_cleanly(&file)?;
        Ok(Self { path: path.to_owned(), file, rotation, access })
    }

    /// Goes on in the file that has the name now.
    pub fn reopen(&mut self) -> io::Result<()> {
        Self::open(&self.path, self.rotation, self.access).map(|reopened| *self = reopened)
    }

    /// Closes this file and the later ones to all others.
    pub fn restrict(&mut self, access: Access) -> io::Result<()> {
        self.access = self.access.and(access);
        self.access.impose(&self.file)
    }

    /// Gives the first of `lines` that one file can take, and that file's stamp. It is rotated if it is full.
    pub fn make_room<'l>(&mut self, lines: &'l [u8]) -> io::Result<(&'l [u8], Stamp)> {
        // Nobody could read what is written to a deleted file.
        if self.file.metadata()?.nlink() == 0 {
            self.reopen()?;
        }
        let stamp = Stamp::of(&self.file.metadata()?);
        let Some(Rotation { size, keep }) = self.rotation else { return Ok((lines, stamp)) };
        let room = size.saturating_sub(stamp.size) as usize;
        let piece = lines_within(lines, room);
        if piece.len() <= room || stamp.size == 0 {
            return Ok((piece, stamp));
        }
        self.rotate(keep)?;
        self.make_room(lines)
    }

    pub fn append(&mut self, lines: &[u8]) -> io::Result<()> {
        // If the disk fills, half a line must not be left for the next one to run on from.
        self.file.write_all(lines).inspect_err(|_| drop(end_cleanly(&self.file)))
    }

    /// Makes the lines outlast a power cut.
    pub fn sync(&self) -> io::Result<()> {
        self.file.sync_data()
    }

    fn rotate(&mut self, keep: u32) -> io::Result<()> {
        let numbered =
            |number: u32| if number == 0 { self.path.clone() } else { with_suffix(&self.path, &format!(".{number}")) };
        let present = (1..keep).take_while(|&number| numbered(number).exists()).count() as u32;
        let moves = (0..=present).rev().try_for_each(|number| {
            if keep == 0 { fs::remove_file(&self.path) } else { fs::rename(numbered(number), numbered(number + 1)) }
        });
        // Someone else may have taken the file away.
        moves.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })?;
        self.access = self.access.and(Access::of(&self.file.metadata()?));
        self.reopen()
    }
}

impl Write for Appender {
    /// `lines` must end with a line end.
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        let (piece, _) = self.make_room(lines)?;
        self.append(piece).map(|()| piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Takes back an event that a killed run left half written. Any other
/// unfinished line is someone else's, and only gets its line end.
pub(super) fn end_cleanly(mut file: &File) -> io::Result<()> {
    let size = file.metadata()?.len();
    let mut block = vec![0; 64 << 10];
    let mut start = size;
    while start > 0 {
        let block = &mut block[..start.min(64 << 10) as usize];
        start -= block.len() as u64;
        file.read_exact_at(block, start)?;
        if let Some(end) = memchr::memrchr(b'\n', block) {
            start += end as u64 + 1;
            break;
        }
    }
    let mut last_line = vec![0; (size - start) as usize];
    file.read_exact_at(&mut last_line, start)?;
    match last_line.first() {
        None => Ok(()),
        Some(b'{') if serde_json::from_slice::<serde::de::IgnoredAny>(&last_line).is_err() => file.set_len(start),
        Some(_) => file.write_all(b"\n"),
    }
}
