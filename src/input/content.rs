//! A regular file's text at any offset, whether it is compressed or not.
//!
//! Offsets count from the end of the [`hole`] that the file starts with, if it has one.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::compression::{self, Codec, Sniffed};
use super::hole;

pub struct Content {
    handle: Handle,
    codec: Option<Codec>,
    /// The length of the hole at the start.
    hole: u64,
    /// A decompressor, and how far it has come. Going back starts it again.
    unpacked: Option<(Box<dyn Read>, u64)>,
    /// Why a compressed file's text ended early.
    damage: Option<io::Error>,
}

#[derive(Clone)]
enum Handle {
    Open(Rc<File>),
    /// The file is opened for each read, so it costs no descriptor in between.
    Named(PathBuf),
}

impl Content {
    pub fn new(file: Rc<File>) -> io::Result<Self> {
        let handle = Handle::Open(file);
        let mut start = [0; 10];
        let length = fill(&mut At(handle.clone(), 0), &mut start).0;
        let codec = if let Sniffed::Packed(codec) = compression::sniff(&start[..length]) { Some(codec) } else { None };
        let mut content = Self { handle, codec, hole: 0, unpacked: None, damage: None };
        content.hole = Some(content.skip_nuls(0)?).filter(|&end| end >= hole::SHORTEST as u64).unwrap_or(0);
        content.rest();
        Ok(content)
    }

    /// A second way into the same text, through the file's name.
    pub fn by_name(&self, path: &Path) -> Self {
        Self { handle: Handle::Named(path.to_owned()), unpacked: None, damage: None, ..*self }
    }

    pub fn is_packed(&self) -> bool {
        self.codec.is_some()
    }

    /// The text's length, if that is known without reading it.
    pub fn size(&self) -> Option<u64> {
        let metadata = match &self.handle {
            _ if self.is_packed() => return None,
            Handle::Open(file) => file.metadata(),
            Handle::Named(path) => path.metadata(),
        };
        Some(metadata.ok()?.len().saturating_sub(self.hole))
    }

    /// The text's length. A compressed file is read through for it.
    pub fn measure(&mut self) -> io::Result<u64> {
        if let Some(size) = self.size() {
            return Ok(size);
        }
        let (mut block, mut length) = (vec![0; 64 << 10], 0);
        while let more @ 1.. = self.read_at(&mut block, length)? {
            length += more as u64;
        }
        Ok(length)
    }

    /// The offset of the first byte from `offset` on that is not NUL, or else of the end.
    pub fn skip_nuls(&mut self, mut offset: u64) -> io::Result<u64> {
        let mut block = [0; 4096];
        loop {
            let length = self.read_at(&mut block, offset)?;
            let nuls = hole::leading(&block[..length]);
            offset += nuls as u64;
            if nuls < block.len() {
                return Ok(offset);
            }
            offset = self.next_data(offset).unwrap_or(offset);
        }
    }

    /// Asks the file system where a hole ends, since reading through one of many gigabytes takes long.
    fn next_data(&self, offset: u64) -> Option<u64> {
        use rustix::fs::{SeekFrom, seek, tell};
        let (Handle::Open(file), None) = (&self.handle, self.codec) else { return None };
        // Another reader may be using the descriptor's position.
        let position = tell(file).ok()?;
        let data = seek(file, SeekFrom::Data(self.hole + offset));
        seek(file, SeekFrom::Start(position)).ok()?;
        data.ok()?.checked_sub(self.hole)
    }

    /// Fills `buffer` as far as the text goes. A damaged compressed file's ends at the damage.
    pub fn read_at(&mut self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.read_with_hole(buffer, offset.saturating_add(self.hole))
    }

    /// As `read_at`, with offsets that count the hole at the start.
    pub fn read_with_hole(&mut self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let Some(codec) = self.codec else {
            return match fill(&mut At(self.handle.clone(), offset), buffer) {
                (0, Some(error)) => Err(error),
                (length, _) => Ok(length),
            };
        };
        let (mut reader, mut at) = match self.unpacked.take().filter(|(_, at)| *at <= offset) {
            Some(unpacked) => unpacked,
            None => (codec.reader(BufReader::new(At(self.handle.clone(), 0)))?, 0),
        };
        let (length, damage) = match io::copy(&mut reader.by_ref().take(offset - at), &mut io::sink()) {
            Ok(skipped) => {
                at += skipped;
                fill(&mut reader, buffer)
            }
            Err(error) => (0, Some(error)),
        };
        self.unpacked = damage.is_none().then(|| (reader, at + length as u64));
        self.damage = damage;
        Ok(length)
    }

    /// Why the last read of a compressed file came short, unless its text had ended.
    pub fn take_damage(&mut self) -> Option<io::Error> {
        self.damage.take()
    }

    /// Frees the decompressor, which may hold megabytes.
    pub fn rest(&mut self) {
        self.unpacked = None;
    }
}

/// Gives how much was read, and the error that ended the reading, if one did.
fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> (usize, Option<io::Error>) {
    let mut length = 0;
    while length < buffer.len() {
        match reader.read(&mut buffer[length..]) {
            Ok(0) => break,
            Ok(more) => length += more,
            Err(error) => return (length, Some(error)),
        }
    }
    (length, None)
}

/// Reads a file from an offset, without moving the position that its other handles share.
struct At(Handle, u64);

impl Read for At {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = match &self.0 {
            Handle::Open(file) => file.read_at(buffer, self.1),
            Handle::Named(path) => File::open(path)?.read_at(buffer, self.1),
        }?;
        self.1 += length as u64;
        Ok(length)
    }
}
