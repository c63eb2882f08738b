//! Signals that must end a run, and signals that must not.

use std::process::{Command, Stdio};
use std::sync::Arc;

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT};

use crate::harness::{Running, Scratch, logstitch, records, wait_until};

/// Tests that run in the background, or under `nohup`, ignore some signals, and logstitch would inherit that. A
/// handler is not inherited.
pub fn heed_all() {
    for signal in [SIGHUP, SIGINT, SIGQUIT] {
        signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
    }
}

/// `command` must write more than a pipe holds, which nobody reads.
pub fn ends_on_a_second_signal(command: &mut Command) {
    heed_all();
    let mut child = command.spawn().unwrap();
    wait_until("it writes", || rustix::io::ioctl_fionread(child.stdout.as_ref().unwrap()).unwrap() > 0);
    [Signal::TERM, Signal::INT].iter().for_each(|&signal| kill_process(Pid::from_child(&child), signal).unwrap());
    wait_until("it exits", || child.try_wait().unwrap().is_some());
    assert!(matches!(child.wait().unwrap().code(), Some(130 | 143)));
}

#[test]
fn a_second_signal_ends_a_filter_and_a_command_whose_reader_has_stalled() {
    let scratch = Scratch::new();
    ends_on_a_second_signal(&mut logstitch(&[&scratch.write("app.log", records(&["Parcel sent"; 50_000]))]));
    ends_on_a_second_signal(&mut logstitch(&["--", "yes", "09:14:07.120 [info] Parcel sent"]));
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let ignoring = |arguments: &[&str]| {
        let mut shell = Command::new("sh");
        shell.args(["-c", "trap '' HUP INT; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_logstitch")]).args(arguments);
        Running::start(shell.stdin(Stdio::piped()).stdout(Stdio::piped()))
    };
    for mut running in [ignoring(&[]), ignoring(&["--", "cat"])] {
        for message in ["One", "Two", "Three"] {
            running.write(&records(&[message]));
            running.expect(&[message]);
            [Signal::HUP, Signal::INT].iter().for_each(|&signal| running.signal(signal));
        }
        running.child.stdin.take();
        running.expect_exit(0, &[]);
    }
}
