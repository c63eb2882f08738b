//! Turns plain-text logs into one JSON event a line.
//!
//! ```
//! let log = "\
//! 2026-05-02 01:23:45.678 [error] Task failed
//! ** (RuntimeError) no stock
//! ";
//! let settings = logstitch::Settings::from_args(["--timezone", "UTC"])?;
//! let mut json = Vec::new();
//! logstitch::convert(log.as_bytes(), &mut json, &settings)?;
//! assert!(json.starts_with(br#"{"time":"2026-05-02T01:23:45.678Z","severity":"error","message":"Task failed\n** ("#));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Stages
//!
//! Data moves one way, and no stage imports a later one.
//!
//! | Stage | Takes | Gives | Job |
//! |---|---|---|---|
//! | `input` | stdin, files, a command, followed files | bytes | reading, decompression, rotation, checkpoints |
//! | `decode` | bytes | lines, by stream | encodings, line ends, container envelopes, colour codes |
//! | `layout` | a line | its header's parts, or none | the catalogue, users' patterns, inference; one matcher |
//! | `join` | lines | records | finding each record's start; the clock is passed in |
//! | `parse` | a record | an `Event` | time, level, metadata; exception, request, query, report, dumps |
//! | `transform` | an `Event` | an `Event` | filtering, mapping, redaction |
//! | `output` | an `Event` | one JSON line | schemas, templates, sinks |
//!
//! `pipeline` connects the stages, `settings` configures them, and `run` drives them in each of the
//! binary's modes. `text`, `time`, `severity`, `event` and `notice` are what the stages share.
//!
//! # Rules
//!
//! 1. Nothing is lost: every non-blank line lands in exactly one event, unless an option filters it.
//! 2. Any bytes in, valid JSON out, one object a line.
//! 3. The same bytes give the same events, however they are cut into reads and however many threads run.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod decode;
mod event;
mod input;
mod join;
mod layout;
mod notice;
mod output;
mod parse;
mod pipeline;
mod run;
mod settings;
mod severity;
mod text;
mod time;
mod transform;

use std::io::{self, Read, Write};

use pipeline::{READ_SIZE, Source, USEFUL_THREADS};
pub use run::run;
pub use settings::Settings;

/// Converts all of an uncompressed log.
///
/// Finished events are written after each short read. There is no timer: the last record waits for
/// the next one or for the end. Warnings go to standard error, unless `--quiet` is set.
///
/// # Errors
///
/// If a read or a write fails. What was read before a failed read is still converted.
pub fn convert(mut log: impl Read, mut events: impl Write + Send, settings: &Settings) -> io::Result<()> {
    let (read, _) = pipeline::convert(settings, settings.threads(USEFUL_THREADS), &mut events, |converter| {
        let mut source = Source::live(settings, None, None);
        let mut buffer = vec![0; READ_SIZE];
        let read = loop {
            match log.read(&mut buffer) {
                Ok(0) => break Ok(()),
                Ok(length) => {
                    source.feed(&buffer[..length], converter);
                    if length < READ_SIZE { converter.drain() } else { converter.check() }?;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break Err(error),
            }
        };
        source.finish(converter);
        Ok(read)
    });
    read?.and_then(|()| events.flush())
}

/// The command line's definition, for the test that keeps the man page fresh. It is no part of the
/// library's promise, since its type is another crate's.
#[doc(hidden)]
pub fn command_line() -> clap::Command {
    settings::command()
}
