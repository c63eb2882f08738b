//! Compressed input, known by its first bytes.

use std::io::{self, BufRead, Read};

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
    /// Reads all the members, since `cat a.gz b.gz` is a valid archive.
    pub fn reader<'a>(self, packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(packed)?),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(packed)),
        })
    }
}
