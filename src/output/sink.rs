//! Where the lines go: standard output, a file that grows, or a file that appears when it is whole.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use crate::text::with_suffix;

/// Standard output, with no buffer of its own.
pub struct Stdout {
    /// Writes no more at once than a pipe takes whole, so that being killed tears no line.
    pub in_small_writes: bool,
}

impl Write for Stdout {
    fn write(&mut self, mut lines: &[u8]) -> io::Result<usize> {
        if self.in_small_writes
            && let Some(first) = lines.get(..rustix::pipe::PIPE_BUF)
        {
            lines = &lines[..memchr::memrchr(b'\n', first)
                .or_else(|| memchr::memchr(b'\n', lines))
                .map_or(lines.len(), |end| end + 1)];
        }
        let stdout = rustix::stdio::stdout();
        loop {
            match rustix::io::write(stdout, lines) {
                // Another process has made the shared descriptor non-blocking.
                Err(Errno::AGAIN) => drop(poll(&mut [PollFd::new(&stdout, PollFlags::OUT)], None)),
                written => return Ok(written?),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    pub size: u64,
    pub keep: u32,
}

/// A file that takes whole lines at its end, and is rotated by renaming.
pub struct Appender {
    path: PathBuf,
    file: File,
    size: u64,
    rotation: Option<Rotation>,
}

impl Appender {
    pub fn open(path: &Path, rotation: Option<Rotation>) -> io::Result<Self> {
        let file = OpenOptions::new().read(true).append(true).create(true).open(path)?;
        let size = end_cleanly(&file)?;
        Ok(Self { path: path.to_owned(), file, size, rotation })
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
        *self = Self::open(&self.path, self.rotation)?;
        Ok(())
    }
}

impl Write for Appender {
    /// `lines` must end with a line end.
    fn write(&mut self, mut lines: &[u8]) -> io::Result<usize> {
        // Nobody could read what is written to a deleted file.
        if self.file.metadata()?.nlink() == 0 {
            *self = Self::open(&self.path, self.rotation)?;
        }
        if let Some(Rotation { size, keep }) =
            self.rotation.filter(|rotation| self.size + lines.len() as u64 > rotation.size)
        {
            let room = size.saturating_sub(self.size) as usize;
            let end = match memchr::memrchr(b'\n', &lines[..room]) {
                Some(end) => end,
                None if self.size == 0 => memchr::memchr(b'\n', lines).unwrap_or(lines.len() - 1),
                None => return self.rotate(keep).and_then(|()| self.write(lines)),
            };
            lines = &lines[..=end];
        }
        // If the disk fills, half a line must not be left for the next one to run on from.
        self.file.write_all(lines).inspect_err(|_| drop(end_cleanly(&self.file)))?;
        self.size += lines.len() as u64;
        Ok(lines.len())
    }

    /// Makes the lines outlast a power cut, as the checkpoint that follows them will.
    fn flush(&mut self) -> io::Result<()> {
        self.file.sync_data()
    }
}

/// Takes back an event that a killed run left half written, and gives the file's size. Any other
/// unfinished line is someone else's, and only gets its line end.
fn end_cleanly(mut file: &File) -> io::Result<u64> {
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
        None => Ok(size),
        Some(b'{') if serde_json::from_slice::<serde::de::IgnoredAny>(&last_line).is_err() => {
            file.set_len(start).map(|()| start)
        }
        Some(_) => file.write_all(b"\n").map(|()| size + 1),
    }
}

/// A file, compressed if its name says so.
pub enum Encoder {
    Plain(File),
    Gzip(flate2::write::GzEncoder<File>),
    Zstd(zstd::Encoder<'static, File>),
}

impl Encoder {
    pub fn compresses(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension == "gz" || extension == "zst")
    }

    pub fn new(file: File, path: &Path) -> io::Result<Self> {
        Ok(match path.extension().and_then(|extension| extension.to_str()) {
            Some("gz") => Self::Gzip(flate2::write::GzEncoder::new(file, flate2::Compression::new(3))),
            Some("zst") => {
                let mut encoder = zstd::Encoder::new(file, 0)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
            _ => Self::Plain(file),
        })
    }

    pub fn finish(self) -> io::Result<File> {
        match self {
            Self::Plain(file) => Ok(file),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(file) => file,
            Self::Gzip(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// A file under a temporary name, which is removed unless it is kept.
pub struct Draft {
    temporary: PathBuf,
}

impl Draft {
    /// The name is the same in every run, so a run that was killed leaves nothing for good.
    pub fn create(path: &Path) -> io::Result<(Self, Encoder)> {
        let mut name = OsString::from(".");
        name.push(path.file_name().unwrap_or_default());
        let temporary = with_suffix(&path.with_file_name(name), ".tmp");
        let encoder = Encoder::new(File::create(&temporary)?, path)?;
        Ok((Self { temporary }, encoder))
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
