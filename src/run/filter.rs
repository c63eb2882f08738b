//! `logstitch [FILE]...`: each input in turn, into one output.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use signal_hook::consts::SIGINT;

use super::FAILED;
use super::clash::{self, Target, described};
use super::destination::{self, Use};
use super::monitor::Monitor;
use super::progress::Progress;
use super::signals::Signals;
use crate::input::{Access, Got, Input};
use crate::pipeline::{Converter, READ_SIZE, Source};
use crate::settings::{Plan, Settings};

/// After a signal the application is logging its own shutdown, so its output is read this much longer.
const LAST_WORDS: Duration = Duration::from_secs(10);

/// While several threads are at work, this much waiting for input is not yet taken for a pause.
const GRACE: Duration = Duration::from_millis(3);

pub fn run(settings: &Settings, plan: &Plan, monitor: &Monitor, files: &[PathBuf]) -> Result<u8> {
    if files.is_empty() && io::stdin().is_terminal() {
        bail!("no input; pipe a log in (my_app | logstitch), name a file, or see --help");
    }
    let dash = PathBuf::from("-");
    let is_taken = |file: &&PathBuf| plan.shard.takes(file) && !plan.excluded.has(file);
    let files: Vec<_> = if files.is_empty() { vec![&dash] } else { files.iter().filter(is_taken).collect() };
    for file in &files {
        let input = if is_stdin(file) { Target::of(io::stdin()) } else { Target::at(file) };
        clash::check_input(file, &input, plan.output.as_ref())?;
    }
    let metadata: Vec<_> =
        files.iter().map(|file| if is_stdin(file) { described(io::stdin()) } else { file.metadata().ok() }).collect();
    let is_batch = metadata.iter().flatten().all(Metadata::is_file);
    let access =
        metadata.iter().flatten().filter(|file| file.is_file()).map(Access::of).fold(Access::Everyone, Access::and);
    let sizes = metadata.iter().map(|file| file.as_ref().map_or(0, Metadata::len));
    let progress = Progress::new(monitor, sizes, is_batch && plan.output.is_some() && !plan.is_quiet);
    let (signals, alarm) = Signals::listen(None)?;
    let shutdown = Some(Shutdown { signals, first: None, is_due: false });
    let mut reader = Reader { shutdown, ..Reader::new(settings, &progress, true) };
    let (mut code, purpose) = (0, if is_batch { Use::Batch } else { Use::Live });
    let failure = destination::write(settings, plan, monitor, purpose, access, |converter| {
        let (mut opened, mut is_whole) = (0, true);
        for &file in &files {
            let name = (!is_stdin(file)).then(|| file.to_string_lossy().into_owned());
            let alarm = Some(alarm.descriptor());
            let input = if is_stdin(file) {
                Input::stdin(alarm)
            } else {
                File::open(file).and_then(|file| Input::of(file, settings.decode.encoding.is_none(), alarm))
            };
            let input = input.inspect_err(|error| progress.unreadable(file.display(), error));
            opened += usize::from(input.is_ok());
            match input.ok().map(|input| reader.read(input, name, converter)).transpose()? {
                None => code = FAILED,
                Some(Ending::Whole) => {}
                Some(Ending::Damaged) => (code, is_whole) = (FAILED, false),
                Some(Ending::Stopped(signal)) => {
                    code = if is_batch { 128 + signal as u8 } else { code };
                    return Ok(false);
                }
            }
            progress.finish_file();
        }
        // A mistyped name must not replace a good output with an empty one.
        Ok(is_whole && (opened > 0 || files.is_empty()))
    });
    progress.finish(files.len());
    Ok(failure.map_or(code, |failure| failure.max(code)))
}

fn is_stdin(file: &Path) -> bool {
    file.as_os_str() == "-"
}

pub enum Ending {
    Whole,
    /// A read failed, and that has been said.
    Damaged,
    Stopped(i32),
}

/// Reads inputs to their ends.
pub struct Reader<'a> {
    settings: &'a Settings,
    progress: &'a Progress<'a>,
    /// The input's bytes are among those that the progress counts.
    is_counted: bool,
    shutdown: Option<Shutdown>,
    buffer: Vec<u8>,
}

impl<'a> Reader<'a> {
    pub fn new(settings: &'a Settings, progress: &'a Progress<'a>, is_counted: bool) -> Self {
        Self { settings, progress, is_counted, shutdown: None, buffer: vec![0; READ_SIZE] }
    }

    /// Fails only if the output does.
    pub fn read(
        &mut self,
        mut input: Input<'_>,
        name: Option<String>,
        converter: &mut Converter<'_, '_>,
    ) -> io::Result<Ending> {
        let is_live = input.modified.is_none();
        // Waiting for a pipe is no work, but waiting for a disk is.
        let _work = (!is_live).then(|| self.progress.monitor.work());
        let mut source = match input.modified {
            Some(modified) => Source::file(self.settings, name.clone(), modified, input.content()),
            None => Source::live(self.settings, name.clone(), None),
        };
        let (mut grace, mut consumed) = (GRACE, 0);
        let mut has_paused = false;
        let ending = loop {
            let timeout = if has_paused {
                let time_left = self.shutdown.as_ref().and_then(Shutdown::time_left);
                source.patience().into_iter().chain(time_left).min()
            } else {
                Some(if converter.is_busy() { grace } else { Duration::ZERO })
            };
            let got = input.read(&mut self.buffer, timeout);
            let waited = input.take_waited();
            grace = grace.saturating_sub(waited);
            source.wait(waited);
            has_paused = matches!(got, Ok(Got::Nothing));
            match got {
                Ok(Got::Bytes(length)) => source.feed(&self.buffer[..length], converter),
                Ok(Got::Nothing) => {}
                Ok(Got::End) => break Ending::Whole,
                Err(error) => {
                    self.progress.damaged(name.as_deref().unwrap_or("standard input"), &error);
                    break Ending::Damaged;
                }
            }
            if is_live {
                source.expire(converter);
            }
            if has_paused {
                converter.drain()?;
                grace = GRACE;
            }
            converter.check()?;
            self.progress.monitor.collect(converter);
            if self.is_counted {
                self.progress.advance(input.consumed() - std::mem::replace(&mut consumed, input.consumed()));
            }
            if let Some(signal) = self.shutdown.as_mut().and_then(|shutdown| shutdown.poll(is_live)) {
                break Ending::Stopped(signal);
            }
        };
        source.finish(converter);
        converter.check().map(|()| ending)
    }
}

struct Shutdown {
    signals: Signals,
    /// The first signal, and when it came.
    first: Option<(i32, Instant)>,
    is_due: bool,
}

impl Shutdown {
    fn time_left(&self) -> Option<Duration> {
        self.first.map(|(_, at)| LAST_WORDS.saturating_sub(at.elapsed()))
    }

    /// The signal to stop for, once it is time to.
    fn poll(&mut self, is_live: bool) -> Option<i32> {
        for signal in self.signals.take() {
            // A file has no last words for Ctrl-C to wait for.
            self.is_due |= self.first.is_some() || (signal == SIGINT && !is_live);
            self.first.get_or_insert((signal, Instant::now()));
        }
        self.first.filter(|_| self.is_due || self.time_left() == Some(Duration::ZERO)).map(|(signal, _)| signal)
    }
}
