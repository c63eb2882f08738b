//! Runs of NUL bytes, which are no part of a log's text.
//!
//! A writer without `O_APPEND` keeps its place when its file is truncated, and all before that place
//! then reads as NULs. A power cut can leave such a hole in the middle of a file.

use std::ops::Range;

/// UTF-16 has shorter runs of its own.
pub const SHORTEST: usize = 8;

/// The first hole in `bytes`. UTF-16 text keeps its holes, since their ends cannot be told from its own NULs.
pub fn find(bytes: &[u8]) -> Option<Range<usize>> {
    let start = memchr::memmem::find(bytes, &[0; SHORTEST])?;
    let is_utf16 = start >= 2 && bytes[start - 2] == 0;
    (!is_utf16).then(|| start..start + leading(&bytes[start..]))
}

/// How many NULs `bytes` starts with.
pub fn leading(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == 0).count()
}

/// Takes the holes out of an input's reads.
#[derive(Default)]
pub struct Remover {
    /// The last read ended inside a hole.
    is_inside: bool,
}

impl Remover {
    /// Moves the text to the front of `bytes`, and gives its length.
    pub fn remove(&mut self, bytes: &mut [u8]) -> usize {
        let (mut kept, mut from) = (0, if self.is_inside { leading(bytes) } else { 0 });
        self.is_inside = true;
        while from < bytes.len() {
            let rest = bytes.len() - from;
            let hole = find(&bytes[from..]).unwrap_or(rest..rest);
            bytes.copy_within(from..from + hole.start, kept);
            (kept, from) = (kept + hole.start, from + hole.end);
            self.is_inside = !hole.is_empty();
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_is_removed_across_reads_and_a_lone_nul_stays() {
        let mut remover = Remover::default();
        let reads: [&[u8]; 4] = [b"one\n\0\0\0\0\0\0\0\0", b"\0\0", b"\0two\n\0\0\0\0\0\0\0\0three", b"\0four"];
        let text = reads.map(|read| {
            let mut bytes = read.to_vec();
            let length = remover.remove(&mut bytes);
            bytes[..length].to_vec()
        });
        assert_eq!(text.concat(), b"one\ntwo\nthree\0four");
    }
}
