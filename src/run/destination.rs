//! Opens the one output of a run, and reports what became of it.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{FAILED, cause};
use crate::input;
use crate::notice::say;
use crate::output::sink::{Appender, Draft, Encoder, Stdout};
use crate::pipeline::{self, Converter, Stats, USEFUL_THREADS};
use crate::settings::{Output, Settings};
use crate::text::with_suffix;

/// What kind of input the output is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Whole files, which can be converted again. A file is replaced, once the new one is whole.
    Batch,
    /// A stream that comes only once. A file is appended to.
    Live,
    /// As `Live`, in a process that may be killed and resumed.
    Resumable,
}

enum Destination {
    Stdout(Stdout),
    Appended(Appender),
    /// A device, a pipe, or a compressed file that gets a further member.
    Direct(Encoder),
    Replaced(Draft, Encoder, PathBuf),
}

impl Destination {
    fn open(output: Option<&Output>, purpose: Use) -> io::Result<Self> {
        let Some(Output { path, rotation }) = output else {
            if purpose == Use::Batch {
                input::widen(io::stdout());
            }
            return Ok(Self::Stdout(Stdout { in_small_writes: purpose == Use::Resumable }));
        };
        let is_regular =
            path.metadata().map_or(true, |metadata| metadata.is_file()) && !path.starts_with("/dev/stdout");
        Ok(if is_regular && purpose == Use::Batch && rotation.is_none() {
            // A link stays, and what it points to is replaced.
            let path = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
            let (draft, encoder) = Draft::create(&path)?;
            Self::Replaced(draft, encoder, path)
        } else if is_regular && !Encoder::compresses(path) {
            Self::Appended(Appender::open(path, *rotation)?)
        } else {
            Self::Direct(Encoder::new(OpenOptions::new().append(true).create(true).open(path)?, path)?)
        })
    }

    fn writer(&mut self) -> &mut (dyn Write + Send) {
        match self {
            Self::Stdout(stdout) => stdout,
            Self::Appended(appender) => appender,
            Self::Direct(encoder) | Self::Replaced(_, encoder, _) => encoder,
        }
    }

    fn close(self, is_whole: bool, events: u64) -> io::Result<()> {
        match self {
            Self::Stdout(_) | Self::Appended(_) => Ok(()),
            Self::Direct(encoder) => encoder.finish().map(drop),
            Self::Replaced(draft, encoder, path) if is_whole => keep_whole(draft, encoder, &path),
            Self::Replaced(..) if events == 0 => Ok(()),
            Self::Replaced(draft, encoder, path) => keep_partial(draft, encoder, &path),
        }
    }
}

fn partial_name(path: &Path) -> PathBuf {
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
/// was closed, an exit code comes back with the counts.
pub fn write(
    settings: &Settings,
    output: Option<&Output>,
    purpose: Use,
    feed: impl FnOnce(&mut Converter<'_, '_>) -> io::Result<bool>,
) -> (Option<u8>, Stats) {
    let mut stats = Stats::default();
    let written = Destination::open(output, purpose).and_then(|mut destination| {
        let is_whole;
        (is_whole, stats) = pipeline::convert(settings, settings.threads(USEFUL_THREADS), destination.writer(), feed);
        destination.close(is_whole?, stats.events())
    });
    (verdict(written, output.map(|output| output.path.as_path())), stats)
}

/// The exit code that a failed write calls for. A reader that has had enough is no failure.
pub fn verdict(written: io::Result<()>, path: Option<&Path>) -> Option<u8> {
    let error = written.err()?;
    if error.kind() == io::ErrorKind::BrokenPipe {
        return Some(0);
    }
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
