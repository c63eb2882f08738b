//! Outputs that cannot be read back: standard output, a named pipe, a device.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::pipe::PIPE_BUF;

use super::lines_within;

/// Standard output, with no buffer of its own.
pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        write(rustix::stdio::stdout(), lines)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write(output: impl AsFd, bytes: &[u8]) -> io::Result<usize> {
    loop {
        match rustix::io::write(&output, bytes) {
            // Another process has made the shared descriptor non-blocking.
            Err(Errno::AGAIN) => drop(wait(&output, None)),
            Err(Errno::INTR) => {}
            written => return Ok(written?),
        }
    }
}

/// Waits until a write would not block, and says what became of the output.
fn wait(output: impl AsFd, timeout: Option<Duration>) -> PollFlags {
    let mut polled = [PollFd::new(&output, PollFlags::OUT)];
    // An interruption by a signal is the same as there being no room.
    let _ = poll(&mut polled, timeout.and_then(|timeout| Timespec::try_from(timeout).ok()).as_ref());
    polled[0].revents()
}

/// An output that is given only what it can take at once. A kill then tears no line, and a stalled reader does not
/// keep the writer from other work.
pub struct Pipe(pub File);

impl Pipe {
    /// Writes the next few of `lines`, and gives their length. That is none if no room came within `patience`.
    pub fn offer(&mut self, lines: &[u8], patience: Duration) -> io::Result<usize> {
        let (piece, asked) = (lines_within(lines, PIPE_BUF), Instant::now());
        loop {
            let ready = wait(&self.0, Some(patience));
            // If the reader has gone, the write says so.
            if ready.intersects(!PollFlags::OUT) || !ready.is_empty() && self.has_room(piece.len()) {
                break;
            }
            if asked.elapsed() >= patience {
                return Ok(0);
            }
            // No event tells of room for more than a page.
            std::thread::sleep(asked.elapsed() / 2);
        }
        let mut rest = piece;
        while !rest.is_empty() {
            rest = &rest[write(&self.0, rest)?..];
        }
        Ok(piece.len())
    }

    /// Whether a pipe that can be written to takes this much without blocking half way.
    #[cfg(target_os = "linux")]
    fn has_room(&self, length: usize) -> bool {
        use rustix::pipe::{fcntl_getpipe_size, fcntl_setpipe_size};
        const PAGE: usize = 4096;
        let (true, Ok(mut capacity)) = (length > PIPE_BUF, fcntl_getpipe_size(&self.0)) else { return true };
        if capacity < length {
            capacity = fcntl_setpipe_size(&self.0, length).unwrap_or(capacity);
        }
        // A pipe is made of pages, and a write may leave every other one nearly empty.
        let waiting = rustix::io::ioctl_fionread(&self.0).unwrap_or(0) as usize;
        waiting == 0 || 2 * waiting + length + 3 * PAGE <= capacity
    }

    #[cfg(not(target_os = "linux"))]
    fn has_room(&self, _length: usize) -> bool {
        true
    }
}
