//! A pipe that stays open.

pub mod signals;

use std::fs;
use std::io::Read;

use rustix::process::Signal;

use crate::harness::{Running, Scratch, finish, logstitch, messages, parse_lines, records, wait_until};

/// Its first event is out, so its signal handlers are in place, and a second is open.
fn started() -> Running {
    signals::heed_all();
    let mut running = Running::start(&mut logstitch(&["--flush-after", "1h"]));
    running.write(&records(&["One", "Two"]));
    running.expect(&["One"]);
    running
}

#[test]
fn a_finished_event_is_written_at_once_and_the_last_at_the_end() {
    let mut running = started();
    running.write("  more\n");
    running.child.stdin.take();
    running.expect_exit(0, &["Two\n  more"]);
}

#[test]
fn the_last_event_is_written_after_silence() {
    let mut running = Running::start(&mut logstitch(&[]));
    running.write(&records(&["One"]));
    running.expect(&["One"]);
}

#[test]
fn an_unfinished_record_outwaits_a_finished_one() {
    let mut running = Running::start(&mut logstitch(&["--flush-after", "20ms"]));
    running.write("web-1  | cart: %{\nweb-2  | Ready\n");
    running.expect(&["Ready"]);
    running.write("web-1  | }\n");
    running.expect(&["cart: %{\n}"]);
}

#[test]
fn half_a_line_is_written_in_the_end() {
    let mut running = Running::start(&mut logstitch(&[]));
    running.write("Ready\nContinue? ");
    running.expect(&["Ready", "Continue? "]);
}

#[test]
fn after_sigterm_the_last_words_are_still_read() {
    let mut running = started();
    running.signal(Signal::TERM);
    running.write(&records(&["Stopping"]));
    running.expect(&["Two"]);
    running.child.stdin.take();
    running.expect_exit(0, &["Stopping"]);
}

#[test]
fn a_second_signal_flushes_and_exits() {
    let mut running = started();
    running.signal(Signal::TERM);
    running.signal(Signal::INT);
    running.expect_exit(0, &["Two"]);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let mut child = logstitch(&[]).spawn().unwrap();
    child.stdout.take();
    let mut stdin = child.stdin.take().unwrap();
    wait_until("it stops reading", || std::io::Write::write_all(&mut stdin, records(&["One"]).as_bytes()).is_err());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_compressed_output_can_be_read_after_a_kill_even_in_mid_write() {
    for name in ["events.gz", "events.zst"] {
        let scratch = Scratch::new();
        let read = || {
            let (packed, mut text) = (fs::File::open(scratch.path(name))?, Vec::new());
            match name {
                "events.gz" => flate2::read::MultiGzDecoder::new(packed).read_to_end(&mut text),
                _ => zstd::Decoder::new(packed)?.read_to_end(&mut text),
            }
            .map(|_| parse_lines(&text))
        };
        let mut running = Running::start(&mut scratch.logstitch(&["-o", name]));
        running.write(&records(&["One"]));
        wait_until("the event can be read", || read().is_ok_and(|events| events.len() == 1));
        drop(running);
        let member = fs::read(scratch.path(name)).unwrap();
        scratch.write(name, &member[..member.len() / 2]);
        finish(&mut scratch.logstitch(&["-o", name]), records(&["Two"]));
        assert_eq!(messages(&read().unwrap()), ["One", "Two"], "{name}");
    }
}
