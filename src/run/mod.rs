//! The four ways of running: as a [`filter`], around a [`command`], [`follow`]ing files, and over
//! an [`archive`]. Each reads in its own way, and all end in the [`pipeline`](crate::pipeline).

mod archive;
mod clash;
mod command;
mod destination;
mod filter;
mod follow;
mod metrics;
mod monitor;
mod progress;
mod signals;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use monitor::Monitor;

use crate::notice::say;
use crate::output::sink::Stdout;
use crate::settings::{Job, Plan, Request, Settings};

const FAILED: u8 = 1;
const BAD_USAGE: u8 = 2;

/// Runs the command line, whose first argument is the program's name.
///
/// It takes the process over as the binary does: it reads the environment, uses the standard
/// streams, and sets signal handlers and the panic hook. To embed logstitch, use [`convert`](crate::convert).
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    // A panic's own message may quote the log, secrets and all.
    std::panic::set_hook(Box::new(|panic| {
        static SAID: std::sync::Once = std::sync::Once::new();
        SAID.call_once(|| {
            say(format_args!("internal error at {}", panic.location().map(ToString::to_string).unwrap_or_default()))
        });
    }));
    let code = Request::read(arguments).and_then(|request| match request {
        Request::Print(text) => {
            Ok(destination::verdict(Stdout.write_all(text.as_bytes()), None, &Monitor::default()).unwrap_or(0))
        }
        Request::Run(settings, plan) => start(&settings, &plan),
    });
    ExitCode::from(code.unwrap_or_else(|error| {
        say(format_args!("{error:#}"));
        BAD_USAGE
    }))
}

/// Fails only before any input is read.
fn start(settings: &Settings, plan: &Plan) -> anyhow::Result<u8> {
    signals::survive_size_limit()?;
    let monitor = Arc::new(Monitor::default());
    if let Some(address) = &plan.metrics {
        metrics::serve(address, Arc::clone(&monitor))?;
    }
    let code = match &plan.job {
        Job::Filter(files) => filter::run(settings, plan, &monitor, files)?,
        Job::Command(program, arguments) => command::run(settings, plan, &monitor, program, arguments),
        Job::Follow { selection, state } => follow::run(settings, plan, &monitor, selection, state.as_deref())?,
        Job::Archive(job) => {
            signals::stay_stoppable()?;
            archive::run(settings, plan, &monitor, job)
        }
    };
    if plan.shows_stats {
        say(monitor.counts().stats.summary(&settings.transform.filter));
    }
    Ok(code)
}

/// An error's text, without the number that the system adds.
fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// What to do about an input that could not be opened.
fn advice(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::NotFound => "; check the path",
        io::ErrorKind::PermissionDenied => "; check its permissions",
        _ => "",
    }
}
