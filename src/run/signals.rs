//! Requests to stop, and to open the output again.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use signal_hook::consts::SIGXFSZ;
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

use crate::input::signal::{self, STOPPING};

pub struct Signals {
    delivery: SignalDelivery<UnixStream, SignalOnly>,
    /// Spares a system call for each read.
    has_come: Arc<AtomicBool>,
}

impl Signals {
    /// Listens for TERM, INT and HUP. A second one ends the process, unless it is the one that is `harmless`. With
    /// them comes a descriptor that is readable while a signal is waiting to be taken.
    pub fn listen(harmless: Option<i32>) -> io::Result<(Self, Alarm)> {
        let heeded = signal::heeded(&STOPPING);
        let (read, write) = UnixStream::pair()?;
        let alarm = Alarm(read.try_clone()?);
        let delivery = SignalDelivery::with_pipe(read, write, SignalOnly, &heeded)?;
        // Handlers run in this order, so a signal can be taken once the flag is up. One may have come already.
        let has_come = Arc::new(AtomicBool::new(true));
        for &signal in &heeded {
            signal_hook::flag::register(signal, Arc::clone(&has_come))?;
        }
        // The main thread may be stuck in a write, or on a dead network mount. Where no thread can be had, it must do.
        let mut stopping =
            signal_hook::iterator::Signals::new(heeded.iter().filter(|&&signal| Some(signal) != harmless))?;
        let _ = thread::Builder::new().spawn(move || stopping.forever().nth(1).map(signal::exit_soon));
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

/// The system lets no signal end a container's first process, unless that has a handler for it.
pub fn stay_stoppable() -> io::Result<()> {
    let signals = if rustix::process::getpid().is_init() { signal::heeded(&STOPPING) } else { Vec::new() };
    let end_on = |signal| signal_hook::flag::register_conditional_shutdown(signal, 128 + signal, Arc::new(true.into()));
    signals.into_iter().try_for_each(|signal| end_on(signal).map(drop))
}
