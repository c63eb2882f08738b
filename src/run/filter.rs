//! `logstitch [FILE]...`: each input in turn, into one output.

use std::fs::Metadata;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use signal_hook::consts::SIGINT;

use super::destination::{self, Use};
use super::progress::Progress;
use super::signals::Stop;
use super::{FAILED, Outcome, cause, complain};
use crate::input::{Got, Input};
use crate::notice::say;
use crate::pipeline::{Converter, READ_SIZE, Source};
use crate::settings::{Plan, Settings};

/// After a signal the application is logging its own shutdown, so its output is read this much longer.
const LAST_WORDS: Duration = Duration::from_secs(10);

/// While several threads are at work, this much waiting for input is not yet taken for a pause.
const GRACE: Duration = Duration::from_millis(3);

pub fn run(settings: &Settings, plan: &Plan, files: &[PathBuf]) -> Result<Outcome> {
    if files.is_empty() && io::stdin().is_terminal() {
        bail!("no input; pipe a log in (my_app | logstitch), name a file, or see --help");
    }
    let dash = [PathBuf::from("-")];
    let files: Vec<_> =
        if files.is_empty() { vec![&dash[0]] } else { files.iter().filter(|file| plan.shard.takes(file)).collect() };
    let metadata: Vec<_> =
        files.iter().map(|file| if is_stdin(file) { described(io::stdin()) } else { file.metadata().ok() }).collect();
    refuse_own_output(plan, &files, &metadata)?;
    let is_batch = metadata.iter().flatten().all(Metadata::is_file);
    let total = metadata.iter().flatten().map(Metadata::len).sum();
    let progress = Progress::new(total, is_batch && plan.output.is_some() && !plan.is_quiet);
    let (stop, alarm) = Stop::listen()?;
    let mut reader =
        Reader { shutdown: Some(Shutdown { stop, first: None, is_due: false }), ..Reader::new(settings, &progress) };
    let mut code = 0;
    let (failure, stats) = destination::write(
        settings,
        plan.output.as_ref(),
        if is_batch { Use::Batch } else { Use::Live },
        |converter| {
            let (mut opened, mut is_whole) = (0, true);
            for &file in &files {
                let name = (!is_stdin(file)).then(|| file.to_string_lossy().into_owned());
                let alarm = Some(alarm.descriptor());
                let input = if is_stdin(file) {
                    Input::stdin(alarm)
                } else {
                    Input::open(file, settings.decode.encoding.is_none(), alarm)
                };
                let Ok(input) = input.inspect_err(|error| progress.suspend(|| complain(file.display(), error))) else {
                    code = FAILED;
                    continue;
                };
                opened += 1;
                match reader.read(input, name, converter)? {
                    Ending::Whole => {}
                    Ending::Damaged => (code, is_whole) = (FAILED, false),
                    Ending::Stopped(signal) => {
                        code = if is_batch { 128 + signal as u8 } else { code };
                        return Ok(false);
                    }
                }
            }
            // A mistyped name must not replace a good output with an empty one.
            Ok(is_whole && (opened > 0 || files.is_empty()))
        },
    );
    progress.finish(files.len(), &stats);
    Ok(Outcome { code: failure.map_or(code, |failure| failure.max(code)), stats })
}

fn is_stdin(file: &Path) -> bool {
    file.as_os_str() == "-"
}

pub fn described(stream: impl AsFd) -> Option<Metadata> {
    std::fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

fn refuse_own_output(plan: &Plan, files: &[&PathBuf], metadata: &[Option<Metadata>]) -> Result<()> {
    let output = plan.output.as_ref().map_or_else(|| described(io::stdout()), |output| output.path.metadata().ok());
    let identity = |metadata: &Option<Metadata>| {
        metadata.as_ref().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
    };
    match metadata.iter().position(|input| identity(input).is_some() && identity(input) == identity(&output)) {
        Some(index) => bail!("{} is both an input and the output; write to another file", files[index].display()),
        None => Ok(()),
    }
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
    progress: &'a Progress,
    shutdown: Option<Shutdown>,
    buffer: Vec<u8>,
}

impl<'a> Reader<'a> {
    pub fn new(settings: &'a Settings, progress: &'a Progress) -> Self {
        Self { settings, progress, shutdown: None, buffer: vec![0; READ_SIZE] }
    }

    /// Fails only if the output does.
    pub fn read(
        &mut self,
        mut input: Input<'_>,
        name: Option<String>,
        converter: &mut Converter<'_, '_>,
    ) -> io::Result<Ending> {
        let is_live = input.modified.is_none();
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
                    let name = name.as_deref().unwrap_or("standard input");
                    self.progress.suspend(|| {
                        say(format_args!("{name}: damaged or cut off: {}; restore it from a copy", cause(&error)))
                    });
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
            self.progress.advance(input.consumed() - std::mem::replace(&mut consumed, input.consumed()));
            if let Some(signal) = self.shutdown.as_mut().and_then(|shutdown| shutdown.poll(is_live)) {
                break Ending::Stopped(signal);
            }
        };
        source.finish(converter);
        converter.check().map(|()| ending)
    }
}

struct Shutdown {
    stop: Stop,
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
        for signal in self.stop.take() {
            // A file has no last words for Ctrl-C to wait for.
            self.is_due |= self.first.is_some() || (signal == SIGINT && !is_live);
            self.first.get_or_insert((signal, Instant::now()));
        }
        self.first.filter(|_| self.is_due || self.time_left() == Some(Duration::ZERO)).map(|(signal, _)| signal)
    }
}
