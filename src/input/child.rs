//! A command whose two outputs are read, and which is treated as an init process would treat it.

use std::ffi::OsString;
use std::io::{self, PipeReader};
use std::os::fd::{AsFd, BorrowedFd};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use rustix::process::{self, Pid, Signal, WaitOptions};
use signal_hook::consts::{SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH};
use signal_hook::iterator::SignalsInfo;
use signal_hook::iterator::exfiltrator::WithOrigin;
use signal_hook::low_level::siginfo::Cause;

use super::signal::{self, STOPPING};

const FORWARDED: [i32; 8] = [SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH];

/// A terminal sends these to the whole process group, so the command has had them already.
const FROM_TERMINAL: [i32; 3] = [SIGINT, SIGQUIT, SIGWINCH];

pub struct Child {
    /// Standard output and standard error, each until it ends.
    pub outputs: [Option<PipeReader>; 2],
    /// Closes when the command has exited.
    exited: PipeReader,
    code: Receiver<u8>,
}

impl Child {
    pub fn spawn(program: &OsString, arguments: &[OsString]) -> io::Result<Self> {
        // Before the command starts, so that no signal falls in between.
        let mut signals = SignalsInfo::<WithOrigin>::new(signal::heeded(&FORWARDED).into_iter().chain([SIGCHLD]))?;
        let ((stdout, to_stdout), (stderr, to_stderr), (exited, running)) = (io::pipe()?, io::pipe()?, io::pipe()?);
        super::widen(&stdout);
        let child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::inherit())
            .stdout(to_stdout)
            .stderr(to_stderr)
            .spawn()?;
        let pid = Pid::from_child(&child);
        // On a thread of its own, since the main one may be blocked by a slow reader.
        let (exit, code) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut stops = Vec::new();
            let _ = exit.send(supervise(pid, &mut signals, &mut stops));
            drop(running);
            // The command's last words may be stuck behind a stalled reader, and a second signal gives them up.
            let later = signals.forever().map(|origin| origin.signal).filter(|signal| STOPPING.contains(signal));
            stops.into_iter().chain(later).nth(1).map(signal::exit_soon)
        })?;
        Ok(Self { outputs: [Some(stdout), Some(stderr)], exited, code })
    }

    /// The two outputs, and a descriptor that is readable once the command has exited.
    pub fn descriptors(&self) -> [Option<BorrowedFd<'_>>; 3] {
        let [stdout, stderr] = self.outputs.each_ref().map(|output| output.as_ref().map(AsFd::as_fd));
        [stdout, stderr, Some(self.exited.as_fd())]
    }

    /// Closes the command's outputs, as the end of a pipe would, and gives its exit code.
    pub fn wait(self) -> u8 {
        drop(self.outputs);
        self.code.recv().unwrap_or(1)
    }
}

/// Forwards signals and reaps children, orphans too, until the command itself has exited. Since one
/// thread does both, no signal can go to a pid that has been given to another process. The first two
/// requests to stop go into `stops`. HUP is none while the command runs, since many reload on it.
fn supervise(command: Pid, signals: &mut SignalsInfo<WithOrigin>, stops: &mut Vec<i32>) -> u8 {
    for origin in signals.forever() {
        if origin.signal == SIGCHLD {
            while let Ok(Some((pid, status))) = process::wait(WaitOptions::NOHANG) {
                if pid == command {
                    return status.exit_status().or(status.terminating_signal().map(|signal| 128 + signal)).unwrap_or(1)
                        as u8;
                }
            }
        } else if let Some(signal) = Signal::from_named_raw(origin.signal) {
            stops.extend(Some(origin.signal).filter(|signal| [SIGTERM, SIGINT].contains(signal) && stops.len() < 2));
            let has_had_it = origin.cause == Cause::Kernel
                && FROM_TERMINAL.contains(&origin.signal)
                && process::getpgid(Some(command)) == Ok(process::getpgrp());
            if !has_had_it {
                // It may have exited a moment ago.
                let _ = process::kill_process(command, signal);
            }
        }
    }
    1
}
