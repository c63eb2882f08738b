//! Opens the one output of a run, and reports what became of it.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::monitor::{Monitor, Monitored};
use super::{FAILED, cause};
use crate::input::{self, Access};
use crate::notice::say;
use crate::output::sink::{self, Appender, Draft, Encoder, Members, Stdout};
use crate::pipeline::{self, Converter, USEFUL_THREADS};
use crate::settings::{Output, Plan, Settings};
use crate::text::with_suffix;

/// What kind of input the output is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Whole files, which can be converted again. A file is replaced, once the new one is whole.
    Batch,
    /// A stream that comes only once. A file is appended to.
    Live,
}

enum Destination {
    Stdout(Stdout),
    Appended(Appender),
    /// A device, a pipe, or a compressed file that gets further members.
    Direct(Members),
    Replaced(Draft, Encoder, PathBuf),
}

impl Destination {
    fn open(output: Option<&Output>, purpose: Use, access: Access) -> io::Result<Self> {
        let Some(Output { path, rotation }) = output else {
            if purpose == Use::Batch {
                input::widen(io::stdout());
            }
            return Ok(Self::Stdout(Stdout));
        };
        let is_regular = is_regular(path);
        Ok(if is_regular && purpose == Use::Batch && rotation.is_none() {
            // A link stays, and what it points to is replaced.
            let path = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
            let (draft, encoder) = Draft::create(&path, access)?;
            Self::Replaced(draft, encoder, path)
        } else if is_regular && !sink::compresses(path) {
            Self::Appended(Appender::open(path, *rotation, access)?)
        } else {
            Self::Direct(Members::new(access.open(OpenOptions::new().append(true), path)?, path)?)
        })
    }

    fn writer(&mut self) -> &mut (dyn Write + Send) {
        match self {
            Self::Stdout(stdout) => stdout,
            Self::Appended(appender) => appender,
            Self::Direct(members) => members,
            Self::Replaced(_, encoder, _) => encoder,
        }
    }

    fn close(self, is_whole: bool, events: u64) -> io::Result<()> {
        match self {
            Self::Stdout(_) | Self::Appended(_) | Self::Direct(_) => Ok(()),
            Self::Replaced(draft, encoder, path) if is_whole => keep_whole(draft, encoder, &path),
            Self::Replaced(..) if events == 0 => Ok(()),
            Self::Replaced(draft, encoder, path) => keep_partial(draft, encoder, &path),
        }
    }
}

/// Whether an output is a file of its own, or is going to be.
pub fn is_regular(path: &Path) -> bool {
    path.metadata().map_or(true, |metadata| metadata.is_file()) && !path.starts_with("/dev/stdout")
}

pub fn partial_name(path: &Path) -> PathBuf {
    with_suffix(path, ".partial")
}

pub fn keep_whole(draft: Draft, encoder: Encoder, path: &Path) -> io::Result<()> {
    // An earlier run may have met a damaged copy of the input.
    let _ = fs::remove_file(partial_name(path));
    draft.keep(encoder, path)
}

pub fn keep_partial(draft: Draft, encoder: Encoder, path: &Path) -> io::Result<()> {
    draft.keep(encoder, &partial_name(path))?;
    say(format_args!("{}: holds what could be read", partial_name(path).display()));
    Ok(())
}

/// Converts into the output. `feed` says whether it read all of its input. If the output failed or
/// was closed, an exit code comes back.
pub fn write(
    settings: &Settings,
    plan: &Plan,
    monitor: &Monitor,
    purpose: Use,
    access: Access,
    feed: impl FnOnce(&mut Converter<'_, '_>) -> io::Result<bool>,
) -> Option<u8> {
    let output = plan.output.as_ref();
    let written = Destination::open(output, purpose, access).and_then(|mut destination| {
        let sink = &mut Monitored(destination.writer(), monitor);
        let (is_whole, stats) = pipeline::convert(settings, settings.threads(USEFUL_THREADS), sink, feed);
        monitor.counts().stats += stats;
        let events = monitor.counts().stats.events();
        destination.close(is_whole?, events)
    });
    verdict(written, output.map(|output| output.path.as_path()), monitor)
}

/// The exit code that a failed write calls for. A reader that has had enough is no failure.
pub fn verdict(written: io::Result<()>, path: Option<&Path>, monitor: &Monitor) -> Option<u8> {
    let error = written.err()?;
    if error.kind() == io::ErrorKind::BrokenPipe {
        return Some(0);
    }
    monitor.counts().write_errors += 1;
    let name = path.map_or("standard output".into(), Path::to_string_lossy);
    let is_full =
        matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge);
    say(format_args!(
        "{name}: cannot be written: {}; {}",
        cause(&error),
        if is_full { "make room and run again" } else { "check the path and its permissions" }
    ));
    Some(FAILED)
}
