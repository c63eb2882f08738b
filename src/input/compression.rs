//! Compressed input, known by its first bytes.

use std::io::{self, BufRead, Read};

/// A file names the size of the window that its decompressor must keep, and may name gigabytes. This allows 256 MiB.
const MAX_WINDOW_BITS: u32 = 28;

#[derive(Clone, Copy)]
pub enum Codec {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

/// A `?` stands for any byte.
const MAGIC: [(&[u8], Codec); 6] = [
    (b"\x1f\x8b\x08", Codec::Gzip),
    (b"\x28\xb5\x2f\xfd", Codec::Zstd),
    // The skippable frame that pzstd starts with.
    (b"\x50\x2a\x4d\x18", Codec::Zstd),
    (b"BZh?1AY&SY", Codec::Bzip2),
    (b"BZh?\x17\x72\x45\x38", Codec::Bzip2),
    (b"\xfd7zXZ\0", Codec::Xz),
];

pub enum Sniffed {
    Plain,
    Packed(Codec),
    TooShort,
}

pub fn sniff(start: &[u8]) -> Sniffed {
    let agrees = |magic: &[u8]| magic.iter().zip(start).all(|(&wanted, &byte)| wanted == byte || wanted == b'?');
    match MAGIC.iter().find(|(magic, _)| agrees(magic)) {
        Some((magic, _)) if start.len() < magic.len() => Sniffed::TooShort,
        Some(&(_, codec)) => Sniffed::Packed(codec),
        None => Sniffed::Plain,
    }
}

impl Codec {
    /// Reads all the members, since `cat a.gz b.gz` is a valid archive. A window that is too large is an error of
    /// the kind `OutOfMemory`, whose text says what to do.
    pub fn reader<'a>(self, packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(MAX_WINDOW_BITS)?;
                Box::new(Bounded { decoder, command: "zstd -dc --long=31" })
            }
            Self::Xz => {
                // The decoder's own tables count towards its limit.
                let limit = (1 << MAX_WINDOW_BITS) + (1 << 20);
                let stream = liblzma::stream::Stream::new_stream_decoder(limit, liblzma::stream::CONCATENATED)?;
                Box::new(Bounded {
                    decoder: liblzma::bufread::XzDecoder::new_stream(packed, stream),
                    command: "xz -dc",
                })
            }
        })
    }
}

/// A decoder whose memory is limited, and the command that can do without the limit.
struct Bounded<D> {
    decoder: D,
    command: &'static str,
}

impl<D: Read> Read for Bounded<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            // zstd's errors have only their text to go by.
            if !error.to_string().contains("memory") {
                return error;
            }
            let (limit, command) = (1 << (MAX_WINDOW_BITS - 20), self.command);
            let text = format!("its compression window needs over {limit} MiB of memory; pipe it through {command}");
            io::Error::new(io::ErrorKind::OutOfMemory, text)
        })
    }
}
