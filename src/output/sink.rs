//! Where the lines go: a pipe, a file that grows, or a file that appears when it is whole.

mod appender;
mod compression;
mod draft;
mod pipe;
mod spool;

pub use appender::{Appender, Rotation};
pub use compression::{Encoder, Members, compresses};
pub use draft::Draft;
pub use pipe::{Pipe, Stdout};
pub use spool::Spool;

/// The whole lines that fit in `room` bytes, or else the first line.
pub fn lines_within(lines: &[u8], room: usize) -> &[u8] {
    let Some(fitting) = lines.get(..room) else { return lines };
    let end = memchr::memrchr(b'\n', fitting).or_else(|| memchr::memchr(b'\n', lines));
    &lines[..end.map_or(lines.len(), |end| end + 1)]
}
