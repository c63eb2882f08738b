//! Files that are not text.

use super::Content;

const TAR: &str = "it is a tar archive, not a log; convert it with --out-dir, or unpack it first";
const ZIP: &str = "it is a zip archive, not a log; convert it with --out-dir, or unpack it first";
const UNPACK: &str = "it is an archive of files, not a log; unpack it first";
const IMAGE: &str = "it is an image, not a log; leave it out";
const OTHER: &str = "it is not text; leave it out";

/// An offset, the bytes found there, and what to tell the user.
const MAGIC: [(usize, &[u8], &str); 17] = [
    (257, b"ustar\0", TAR),
    (257, b"ustar  \0", TAR),
    (0, b"PK\x03\x04", ZIP),
    (0, b"PK\x05\x06", ZIP),
    (0, b"7z\xbc\xaf\x27\x1c", UNPACK),
    (0, b"Rar!\x1a\x07", UNPACK),
    (0, b"\x89PNG", IMAGE),
    (0, b"\xff\xd8\xff", IMAGE),
    (0, b"GIF87a", IMAGE),
    (0, b"GIF89a", IMAGE),
    (8, b"WEBPVP8", IMAGE),
    (0, b"II*\0", IMAGE),
    (0, b"%PDF-", OTHER),
    (0, b"\x7fELF", OTHER),
    (0, b"SQLite format 3\0", OTHER),
    (0, b"\x04\x22\x4d\x18", "it is compressed with lz4; pipe it through lz4cat"),
    (0, b"LPKSHHRH", "it is a binary journal; pipe it through journalctl --file"),
];

/// An archive whose members can be read.
#[derive(Clone, Copy)]
pub enum Bundle {
    Tar,
    Zip,
}

pub fn bundle_of(content: &mut Content) -> Option<Bundle> {
    match kind_of(content, false)? {
        TAR => Some(Bundle::Tar),
        ZIP => Some(Bundle::Zip),
        _ => None,
    }
}

/// Why the file is no log, if it is none. With `by_look`, a format need not be known to be refused.
pub fn kind_of(content: &mut Content, by_look: bool) -> Option<&'static str> {
    let mut start = [0; 4096];
    let length = content.read_with_hole(&mut start, 0).ok()?;
    let start = &start[..length];
    let known = MAGIC.iter().find(|(at, magic, _)| start.get(*at..).is_some_and(|bytes| bytes.starts_with(magic)));
    known.map(|(.., why)| *why).or_else(|| (by_look && is_noise(start)).then_some(OTHER))
}

/// Text has few control bytes, and UTF-16 few kinds of them. NULs prove nothing: a log may have holes.
fn is_noise(start: &[u8]) -> bool {
    let controls = || start.iter().filter(|&&byte| matches!(byte, 1..=8 | 14..=26 | 28..=31));
    let kinds = controls().fold(0_u32, |kinds, byte| kinds | 1 << byte).count_ones();
    let is_marked = encoding_rs::Encoding::for_bom(start).is_some();
    let nuls = start.iter().filter(|&&byte| byte == 0).count();
    !is_marked && start.len() >= 1024 && kinds >= 20 && controls().count() * 14 > start.len() && nuls * 4 < start.len()
}
