//! A regular file's text at any offset, whether it is compressed or not.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;

use super::compression::{self, Codec, Sniffed};

pub struct Content {
    file: File,
    codec: Option<Codec>,
    /// A decompressor, and how far it has come. Going back starts it again.
    unpacked: Option<(Box<dyn Read>, u64)>,
}

impl Content {
    pub fn new(file: File) -> io::Result<Self> {
        let mut start = [0; 10];
        let length = file.read_at(&mut start, 0)?;
        let codec = if let Sniffed::Packed(codec) = compression::sniff(&start[..length]) { Some(codec) } else { None };
        Ok(Self { file, codec, unpacked: None })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { file: self.file.try_clone()?, codec: self.codec, unpacked: None })
    }

    pub fn is_packed(&self) -> bool {
        self.codec.is_some()
    }

    /// The text's length, if that is known without reading it.
    pub fn size(&self) -> Option<u64> {
        self.file.metadata().ok().filter(|_| !self.is_packed()).map(|metadata| metadata.len())
    }

    /// Fills `buffer` as far as the text goes. A damaged archive's ends at the damage.
    pub fn read_at(&mut self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let Some(codec) = self.codec else { return fill(&mut At(&self.file, offset), buffer) };
        let (mut reader, at) = match self.unpacked.take().filter(|(_, at)| *at <= offset) {
            Some(unpacked) => unpacked,
            None => (codec.reader(BufReader::new(At(self.file.try_clone()?, 0)))?, 0),
        };
        let skipped = io::copy(&mut reader.by_ref().take(offset - at), &mut io::sink()).unwrap_or(0);
        let length = if at + skipped == offset { fill(&mut reader, buffer).unwrap_or(0) } else { 0 };
        self.unpacked = (length == buffer.len()).then(|| (reader, offset + length as u64));
        Ok(length)
    }
}

/// Fails only if nothing could be read.
fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut length = 0;
    while length < buffer.len() {
        match reader.read(&mut buffer[length..]) {
            Err(error) if length == 0 => return Err(error),
            Ok(0) | Err(_) => break,
            Ok(more) => length += more,
        }
    }
    Ok(length)
}

/// Reads a file from an offset, without moving the position that its other handles share.
struct At<F>(F, u64);

impl<F: std::borrow::Borrow<File>> Read for At<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.borrow().read_at(buffer, self.1)?;
        self.1 += length as u64;
        Ok(length)
    }
}
