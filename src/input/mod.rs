//! Bytes, from standard input, files, a [`child`] process or [`follow`]ed files.

mod access;
pub mod archive;
mod binary;
pub mod bundle;
pub mod child;
mod compression;
mod content;
mod exclude;
pub mod follow;
mod hole;
mod shard;
pub mod signal;
pub mod stamp;
pub mod stored_path;

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use access::Access;
use compression::Sniffed;
pub use content::Content;
pub use exclude::Excluded;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
pub use shard::Shard;

use crate::time::Time;

/// Standard input or a named file, decompressed.
pub struct Input<'a> {
    file: Rc<File>,
    /// For a regular file.
    pub modified: Option<Time>,
    gauge: Rc<Gauge>,
    reader: Box<dyn Read + 'a>,
    /// The first bytes, until they show whether the input is compressed.
    start: Option<Vec<u8>>,
    holes: hole::Remover,
}

/// What an input and the reader under its decompressor share.
#[derive(Default)]
struct Gauge {
    /// How long the next read may wait. `None` is for ever.
    timeout: Cell<Option<Duration>>,
    waited: Cell<Duration>,
    bytes: Cell<u64>,
}

pub enum Got {
    /// There are none if a hole was all that came.
    Bytes(usize),
    /// Nothing came in time, or a signal did.
    Nothing,
    End,
}

impl<'a> Input<'a> {
    /// Takes a file, unless it is plainly no log. A read of a pipe ends early when `alarm` is readable.
    pub fn of(file: File, checks_text: bool, alarm: Option<BorrowedFd<'a>>) -> io::Result<Self> {
        let input = Self::new(file, alarm)?;
        match input.content().and_then(|mut content| binary::kind_of(&mut content, checks_text)) {
            Some(kind) => Err(io::Error::new(ErrorKind::InvalidData, kind)),
            None => Ok(input),
        }
    }

    pub fn stdin(alarm: Option<BorrowedFd<'a>>) -> io::Result<Self> {
        Self::new(io::stdin().as_fd().try_clone_to_owned()?.into(), alarm)
    }

    fn new(file: File, alarm: Option<BorrowedFd<'a>>) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::new(ErrorKind::IsADirectory, "it is a directory; convert it with --out-dir"));
        }
        let modified = metadata.is_file().then(|| modified(&metadata));
        widen(&file);
        let (file, gauge) = (Rc::new(file), Rc::new(Gauge::default()));
        let reader = Box::new(Waiting {
            file: Rc::clone(&file),
            gauge: Rc::clone(&gauge),
            alarm,
            can_block: modified.is_none(),
        });
        Ok(Self { file, modified, gauge, reader, start: Some(Vec::new()), holes: hole::Remover::default() })
    }

    /// A second way into a regular file, which leaves this one's position alone.
    pub fn content(&self) -> Option<Content> {
        self.modified.and_then(|_| Content::new(Rc::clone(&self.file)).ok())
    }

    /// How many bytes have been read, before decompression.
    pub fn consumed(&self) -> u64 {
        self.gauge.bytes.get()
    }

    /// How long reads have waited since the last call.
    pub fn take_waited(&self) -> Duration {
        self.gauge.waited.take()
    }

    pub fn read(&mut self, buffer: &mut [u8], timeout: Option<Duration>) -> io::Result<Got> {
        self.gauge.timeout.set(timeout);
        let length = match self.reader.read(buffer) {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                return Ok(Got::Nothing);
            }
            result => result?,
        };
        let Some(mut start) = self.start.take() else {
            return Ok(if length == 0 { Got::End } else { Got::Bytes(self.holes.remove(&mut buffer[..length])) });
        };
        start.extend_from_slice(&buffer[..length]);
        match compression::sniff(&start) {
            Sniffed::TooShort if length > 0 => self.start = Some(start),
            sniffed => {
                let whole = io::Cursor::new(start).chain(std::mem::replace(&mut self.reader, Box::new(io::empty())));
                self.reader = match sniffed {
                    Sniffed::Packed(codec) => codec.reader(BufReader::with_capacity(64 << 10, whole))?,
                    Sniffed::Plain | Sniffed::TooShort => Box::new(whole),
                };
            }
        }
        self.read(buffer, timeout)
    }
}

fn modified(metadata: &std::fs::Metadata) -> Time {
    metadata.modified().ok().and_then(|time| jiff::Timestamp::try_from(time).ok()).map_or_else(Time::now, Time::from)
}

/// A reader that gives `WouldBlock` when its time is up. The decompressors all go on after that.
struct Waiting<'a> {
    file: Rc<File>,
    gauge: Rc<Gauge>,
    alarm: Option<BorrowedFd<'a>>,
    can_block: bool,
}

impl Read for Waiting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.can_block {
            let (asked, timeout) = (Instant::now(), self.gauge.timeout.get());
            let [is_ready, _] = wait_for([Some(self.file.as_fd()), self.alarm], timeout);
            // Any more than was asked for is time that this process spent unscheduled.
            self.gauge.waited.update(|waited| waited + asked.elapsed().min(timeout.unwrap_or(Duration::MAX)));
            is_ready.then_some(()).ok_or(ErrorKind::WouldBlock)?;
        }
        let length = (&*self.file).read(buffer)?;
        self.gauge.bytes.update(|bytes| bytes + length as u64);
        Ok(length)
    }
}

/// Waits until one of the descriptors can be read, and says which can.
pub fn wait_for<const N: usize>(descriptors: [Option<BorrowedFd<'_>>; N], timeout: Option<Duration>) -> [bool; N] {
    let mut polled: Vec<_> =
        descriptors.iter().flatten().map(|descriptor| PollFd::new(descriptor, PollFlags::IN)).collect();
    // An interruption by a signal is the same as nothing being ready.
    let _ = poll(&mut polled, timeout.and_then(|timeout| Timespec::try_from(timeout).ok()).as_ref());
    let mut ready = polled.iter().map(|polled| !polled.revents().is_empty());
    descriptors.map(|descriptor| descriptor.is_some() && ready.next() == Some(true))
}

/// Makes a pipe hold more, so that both of its ends wake less often.
pub fn widen(_pipe: impl AsFd) {
    // It may be no pipe, or the system may refuse. Either way it works as it is.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}
