//! Requests to stop.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

const SIGNALS: [i32; 3] = [SIGTERM, SIGINT, SIGHUP];

pub struct Stop {
    delivery: SignalDelivery<UnixStream, SignalOnly>,
    /// Spares a system call for each read.
    has_come: Arc<AtomicBool>,
}

impl Stop {
    /// With it comes a descriptor that is readable while a signal is waiting to be taken.
    pub fn listen() -> io::Result<(Self, Alarm)> {
        let (read, write) = UnixStream::pair()?;
        let alarm = Alarm(read.try_clone()?);
        let delivery = SignalDelivery::with_pipe(read, write, SignalOnly, SIGNALS)?;
        // Handlers run in this order, so a signal can be taken once the flag is up. One may have come already.
        let has_come = Arc::new(AtomicBool::new(true));
        for signal in SIGNALS {
            signal_hook::flag::register(signal, Arc::clone(&has_come))?;
        }
        Ok((Self { delivery, has_come }, alarm))
    }

    /// The signals that have come since the last call.
    pub fn take(&mut self) -> impl Iterator<Item = i32> {
        self.has_come.swap(false, SeqCst).then(|| self.delivery.pending()).into_iter().flatten()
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
