//! `logstitch -- COMMAND`.

use rustix::process::Signal;

use crate::harness::{Running, Scratch, finish, logstitch, messages, wait_until};

fn shell(script: &str) -> std::process::Command {
    logstitch(&["--", "sh", "-c", script])
}

#[test]
fn the_exit_code_is_the_commands_own() {
    let run = finish(&mut shell("printf 'last words'; exit 7"), "");
    assert_eq!((run.code, messages(&run.events())), (7, vec!["last words"]));
    assert_eq!(finish(&mut shell("kill -9 $$"), "").code, 137);
}

#[test]
fn a_command_that_cannot_be_run_is_126_or_127() {
    let scratch = Scratch::new();
    scratch.write("plain", "");
    scratch.run(&["--", "./plain"]).assert_says(126, &["./plain"]);
    scratch.run(&["--", "./missing"]).assert_says(127, &["./missing"]);
}

#[test]
fn the_two_outputs_are_joined_apart_and_input_is_passed_on() {
    let script = "read word; echo $word; echo Other >&2; echo '  more'";
    let events = finish(&mut logstitch(&["--flush-after", "1h", "--", "sh", "-c", script]), "Hello\n").events();
    let mut seen: Vec<_> =
        events.iter().map(|event| [&event["origin"]["stream"], &event["message"], &event["severity"]]).collect();
    seen.sort_by_key(|[stream, ..]| stream.as_str());
    assert_eq!(seen, [["stderr", "Other", "info"], ["stdout", "Hello\n  more", "info"]]);
}

#[test]
fn signals_are_forwarded() {
    crate::live::signals::heed_all();
    let signals = [
        ("TERM", Signal::TERM),
        ("INT", Signal::INT),
        ("HUP", Signal::HUP),
        ("QUIT", Signal::QUIT),
        ("USR1", Signal::USR1),
        ("USR2", Signal::USR2),
    ];
    for (name, signal) in signals {
        let mut running = Running::start(&mut shell(&format!(
            "trap 'echo Got {name}; exit 3' {name}; echo Ready; while :; do sleep 0.05; done"
        )));
        running.expect(&["Ready"]);
        running.signal(signal);
        running.expect_exit(3, &[&format!("Got {name}")]);
    }
}

#[test]
fn a_grandchild_that_keeps_the_pipe_open_is_not_waited_for() {
    // It lives until the test closes the standard input that it shares.
    let mut running = Running::start(&mut shell("exec 3<&0; cat <&3 & echo Done"));
    running.expect_exit(0, &["Done"]);
}

#[test]
fn when_the_output_closes_the_command_gets_sigpipe() {
    let mut child = logstitch(&["--", "yes", "09:14:07.120 [info] Parcel sent"]).spawn().unwrap();
    child.stdout.take();
    wait_until("it exits", || child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(128 + 13));
}

#[test]
fn a_slow_reader_loses_nothing() {
    let scratch = Scratch::new();
    let script = "yes 'Parcel sent' | head -n 5000; touch written";
    let child = scratch.logstitch(&["--", "sh", "-c", script]).spawn().unwrap();
    // The events are more than a pipe holds, and none is read until the command is over.
    wait_until("the command is over", || scratch.files("") == ["written"]);
    assert_eq!(crate::harness::parse_lines(&child.wait_with_output().unwrap().stdout).len(), 5000);
}
