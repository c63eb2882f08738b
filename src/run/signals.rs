//! Requests to stop.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

pub struct Stop(SignalDelivery<UnixStream, SignalOnly>);

impl Stop {
    /// With it comes a descriptor that is readable while a signal is waiting to be taken.
    pub fn listen() -> io::Result<(Self, Alarm)> {
        let (read, write) = UnixStream::pair()?;
        let alarm = Alarm(read.try_clone()?);
        Ok((Self(SignalDelivery::with_pipe(read, write, SignalOnly, [SIGTERM, SIGINT, SIGHUP])?), alarm))
    }

    /// The signals that have come since the last call.
    pub fn take(&mut self) -> impl Iterator<Item = i32> {
        self.0.pending()
    }
}

pub struct Alarm(UnixStream);

impl Alarm {
    pub fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

/// Makes a write past the limit on file size an error, as one to a full disk is, and not a death.
pub fn survive_size_limit() -> io::Result<()> {
    signal_hook::flag::register(SIGXFSZ, Arc::default()).map(drop)
}
