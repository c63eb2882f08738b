//! Takes a follower's events to the output, a batch at a time.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::input::Access;
use crate::input::follow::state::SPOOL;
use crate::output::sink::{Appender, Pipe, Spool};
use crate::run::destination::is_regular;
use crate::settings::Output;
use crate::text::with_suffix;

/// The events that the converter has made since the last batch.
#[derive(Default)]
pub struct Gathered(Mutex<Vec<u8>>);

impl Gathered {
    fn events(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn len(&self) -> usize {
        self.events().len()
    }

    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.events())
    }
}

impl Write for &Gathered {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        self.events().write(lines)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

enum Outlet {
    File(Appender),
    Pipe(Pipe),
}

pub struct Delivery {
    outlet: Outlet,
    /// With a state file.
    spool: Option<Spool>,
    /// The batch under way, and how much of it has gone.
    events: Vec<u8>,
    sent: usize,
}

impl Delivery {
    /// What is left of the state file's last `batch` is under way from the start.
    pub fn open(output: Option<&Output>, state: Option<&Path>, batch: u64, access: Access) -> io::Result<Self> {
        let file = output.filter(|output| is_regular(&output.path));
        let spooled =
            |state| Spool::open(&with_suffix(state, SPOOL), batch, file.map(|file| file.path.as_path()), access);
        let (spool, events, sent) = match state.map(spooled).transpose()? {
            Some((spool, events, sent)) => (Some(spool), events, sent),
            None => (None, Vec::new(), 0),
        };
        let outlet = match (file, output) {
            (Some(Output { path, rotation }), _) => Outlet::File(Appender::open(path, *rotation, access)?),
            (None, Some(Output { path, .. })) => Outlet::Pipe(Pipe(File::options().append(true).open(path)?)),
            (None, None) => Outlet::Pipe(Pipe(io::stdout().as_fd().try_clone_to_owned()?.into())),
        };
        let mut delivery = Self { outlet, spool, events, sent };
        delivery.advance(0).map(|()| delivery)
    }

    pub fn batch(&self) -> u64 {
        self.spool.as_ref().map_or(0, Spool::batch)
    }

    /// Makes `events` the batch under way. The one before must be done.
    pub fn stage(&mut self, events: Vec<u8>, access: Access) -> io::Result<()> {
        if events.is_empty() {
            return Ok(());
        }
        if let Outlet::File(appender) = &mut self.outlet {
            appender.restrict(access)?;
        }
        (self.events, self.sent) = (events, 0);
        self.spool.as_mut().map_or(Ok(()), |spool| spool.store(&self.events, access))
    }

    pub fn is_done(&self) -> bool {
        self.sent == self.events.len()
    }

    /// Writes some more of the batch. False if the reader had no room within `patience`.
    pub fn send(&mut self, patience: Duration) -> io::Result<bool> {
        let rest = &self.events[self.sent..];
        let length = match (&mut self.outlet, &self.spool) {
            (Outlet::Pipe(pipe), _) => pipe.offer(rest, patience)?,
            (Outlet::File(appender), None) => appender.write(rest)?,
            (Outlet::File(appender), Some(spool)) => {
                let (piece, target) = appender.make_room(rest)?;
                spool.note(self.sent, Some(target))?;
                appender.append(piece)?;
                appender.sync()?;
                piece.len()
            }
        };
        if length > 0 {
            self.advance(length)?;
        }
        Ok(length > 0)
    }

    fn advance(&mut self, length: usize) -> io::Result<()> {
        self.sent += length;
        if !self.is_done() {
            return self.spool.as_ref().map_or(Ok(()), |spool| spool.note(self.sent, None));
        }
        (self.events, self.sent) = (Vec::new(), 0);
        self.spool.as_ref().map_or(Ok(()), Spool::clear)
    }

    pub fn reopen(&mut self) -> io::Result<()> {
        match &mut self.outlet {
            Outlet::File(appender) => appender.reopen(),
            Outlet::Pipe(_) => Ok(()),
        }
    }
}
