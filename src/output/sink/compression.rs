//! Outputs that are compressed, as their names say.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

#[derive(Clone, Copy)]
enum Codec {
    Gzip,
    Zstd,
}

impl Codec {
    fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "gz" => Some(Self::Gzip),
            "zst" => Some(Self::Zstd),
            _ => None,
        }
    }

    fn magic(self) -> &'static [u8] {
        match self {
            Self::Gzip => b"\x1f\x8b\x08",
            Self::Zstd => b"\x28\xb5\x2f\xfd",
        }
    }

    /// Reads one member, and leaves `packed` at its end.
    fn member<'a>(self, packed: &'a mut &[u8]) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::GzDecoder::new(packed)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(packed)?.single_frame()),
        })
    }
}

pub fn compresses(path: &Path) -> bool {
    Codec::of(path).is_some()
}

pub enum Encoder<W: Write = File> {
    Plain(W),
    Gzip(flate2::write::GzEncoder<W>),
    Zstd(zstd::Encoder<'static, W>),
}

impl<W: Write> Encoder<W> {
    pub fn new(out: W, path: &Path) -> io::Result<Self> {
        Self::with(out, Codec::of(path))
    }

    fn with(out: W, codec: Option<Codec>) -> io::Result<Self> {
        Ok(match codec {
            None => Self::Plain(out),
            Some(Codec::Gzip) => Self::Gzip(flate2::write::GzEncoder::new(out, flate2::Compression::new(3))),
            Some(Codec::Zstd) => {
                let mut encoder = zstd::Encoder::new(out, 0)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
        })
    }

    pub fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(out) => Ok(out),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(out) => out,
            Self::Gzip(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// An output that gets each write at once. If it is compressed, each is a whole member, so the file can be read
/// whenever the process is killed.
pub struct Members {
    file: File,
    codec: Option<Codec>,
}

impl Members {
    pub fn new(file: File, path: &Path) -> io::Result<Self> {
        let mut members = Self { file, codec: Codec::of(path) };
        if let Some(codec) = members.codec.filter(|_| path.is_file()) {
            members.mend(&File::open(path)?, codec)?;
        }
        Ok(members)
    }

    /// Replaces a last member that a kill has cut off by one of its whole lines, since no reader would get past it.
    fn mend(&mut self, file: &File, codec: Codec) -> io::Result<()> {
        /// Far more than one of our own members takes.
        const REACH: u64 = 2 << 20;
        let size = file.metadata()?.len();
        let mut end = vec![0; size.min(REACH) as usize];
        file.read_exact_at(&mut end, size.saturating_sub(REACH))?;
        let after_whole = |start: usize| {
            let mut rest = &end[start..];
            let is_whole = codec.member(&mut rest).and_then(|mut text| io::copy(&mut text, &mut io::sink())).is_ok();
            is_whole.then_some(rest)
        };
        let last = memchr::memmem::rfind_iter(&end, codec.magic()).find_map(after_whole);
        let is_ours =
            |torn: &&[u8]| !torn.is_empty() && torn.iter().zip(codec.magic()).all(|(byte, magic)| byte == magic);
        let Some(mut torn) = last.or((size <= REACH).then_some(&end)).filter(is_ours) else { return Ok(()) };
        let kept = size - torn.len() as u64;
        let (mut text, mut line) = (BufReader::new(codec.member(&mut torn)?), Vec::new());
        let mut member = Encoder::with(Vec::new(), self.codec)?;
        while text.read_until(b'\n', &mut line).is_ok() && line.ends_with(b"\n") {
            member.write_all(&line)?;
            line.clear();
        }
        self.file.set_len(kept)?;
        self.file.write_all(&member.finish()?)
    }
}

impl Write for Members {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        let mut member = Encoder::with(Vec::new(), self.codec)?;
        member.write_all(lines)?;
        self.file.write_all(&member.finish()?).map(|()| lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
