//! `logstitch -- COMMAND`: runs the command and converts both of its outputs.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read};
use std::time::{Duration, Instant};

use super::destination::{self, Use};
use super::monitor::Monitor;
use super::{FAILED, cause};
use crate::input::child::Child;
use crate::input::{Access, wait_for};
use crate::notice::say;
use crate::pipeline::{Converter, READ_SIZE, Source};
use crate::settings::{Plan, Settings};

const NOT_EXECUTABLE: u8 = 126;
const NOT_FOUND: u8 = 127;

/// How long the outputs are read after the command has exited, if something that it started keeps
/// them open.
const LINGER: Duration = Duration::from_millis(500);

pub fn run(settings: &Settings, plan: &Plan, monitor: &Monitor, program: &OsString, arguments: &[OsString]) -> u8 {
    let mut started = None;
    // The output is opened first, so that a command is never run with nowhere to log.
    let failure = destination::write(settings, plan, monitor, Use::Live, Access::Everyone, |converter| {
        match started.insert(Child::spawn(program, arguments)) {
            Ok(child) => relay(settings, monitor, child, converter).map(|()| true),
            Err(_) => Ok(true),
        }
    });
    match started {
        Some(Ok(child)) => Some(child.wait()).filter(|&code| code != 0).or(failure).unwrap_or(0),
        Some(Err(error)) => {
            let (code, advice) = if error.kind() == ErrorKind::NotFound {
                (NOT_FOUND, "its name and PATH")
            } else {
                (NOT_EXECUTABLE, "that it is an executable file")
            };
            say(format_args!("{}: cannot be run: {}; check {advice}", program.display(), cause(&error)));
            code
        }
        None => FAILED,
    }
}

fn relay(
    settings: &Settings,
    monitor: &Monitor,
    child: &mut Child,
    converter: &mut Converter<'_, '_>,
) -> io::Result<()> {
    let mut sources = ["stdout", "stderr"].map(|channel| Source::live(settings, None, Some(channel)));
    let mut buffer = vec![0; READ_SIZE];
    let mut exit: Option<Instant> = None;
    let mut has_paused = false;
    while child.outputs.iter().any(Option::is_some) && exit.is_none_or(|exit| exit.elapsed() < LINGER) {
        let linger = exit.map(|exit| LINGER.saturating_sub(exit.elapsed()));
        let timeout = if has_paused {
            sources.iter_mut().filter_map(Source::patience).chain(linger).min()
        } else {
            Some(Duration::ZERO)
        };
        let [stdout, stderr, exited] = child.descriptors();
        let asked = Instant::now();
        let ready = wait_for([stdout, stderr, exited.filter(|_| exit.is_none())], timeout);
        let waited = asked.elapsed();
        exit = exit.or(ready[2].then(Instant::now));
        for ((source, output), is_ready) in sources.iter_mut().zip(&mut child.outputs).zip(ready) {
            source.wait(waited);
            match output.as_mut().filter(|_| is_ready).map(|pipe| pipe.read(&mut buffer)) {
                Some(Ok(length @ 1..)) => source.feed(&buffer[..length], converter),
                Some(Err(error)) if error.kind() == ErrorKind::Interrupted => {}
                Some(_) => {
                    *output = None;
                    source.finish(converter);
                }
                None => {}
            }
            source.expire(converter);
        }
        has_paused = !ready[0] && !ready[1];
        if has_paused { converter.drain() } else { converter.check() }?;
        monitor.collect(converter);
    }
    // A slow reader may have used up the time, but what the command wrote is still in the pipes.
    for (source, output) in sources.iter_mut().zip(&mut child.outputs) {
        if let Some(pipe) = output {
            let mut rest = Vec::new();
            let waiting = rustix::io::ioctl_fionread(&*pipe).unwrap_or(0);
            let _ = pipe.take(waiting).read_to_end(&mut rest);
            source.feed(&rest, converter);
            source.finish(converter);
        }
    }
    Ok(())
}
