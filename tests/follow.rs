//! `--follow` and `--state`.

mod metrics;
mod restart;
mod rotation;
mod selection;
mod soak;

use std::fs;
use std::io::Read;

use rustix::process::Signal;

use crate::harness::{Running, Scratch, gzip, messages, records, wait_until};

const FOLLOW: [&str; 4] = ["--follow", "--state", "state.json", "*.log"];

fn follow(scratch: &Scratch) -> Running {
    Running::start(&mut scratch.logstitch(&FOLLOW))
}

/// Follows `app.log`, whose first record has been written.
fn following_one_record() -> (Scratch, Running) {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One"]));
    let running = follow(&scratch);
    running.expect(&["One"]);
    (scratch, running)
}

#[track_caller]
fn stop(mut running: Running, last: &[&str]) {
    running.signal(Signal::TERM);
    running.expect_exit(0, last);
}

/// Stops it, and gives what it has said on standard error.
#[track_caller]
fn said(mut running: Running) -> String {
    let (mut stderr, mut text) = (running.child.stderr.take().unwrap(), String::new());
    stop(running, &[]);
    stderr.read_to_string(&mut text).unwrap();
    text
}

fn numbered(message: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| format!("{message}{number}")).collect()
}

#[test]
fn a_file_that_appears_later_behind_a_link_is_read_from_its_start() {
    let (scratch, running) = following_one_record();
    std::os::unix::fs::symlink(scratch.write("pods/0.txt", records(&["One", "Linked"])), scratch.path("new.log"))
        .unwrap();
    running.expect(&["One", "Linked"]);
    stop(running, &[]);
}

#[test]
fn a_file_that_was_rotated_and_compressed_while_down_is_finished() {
    let (scratch, running) = following_one_record();
    stop(running, &[]);
    scratch.write("app.log.1.gz", gzip(records(&["One", "Old"])));
    fs::remove_file(scratch.path("app.log")).unwrap();
    scratch.write("app.log", records(&["New"]));
    follow(&scratch).expect(&["Old", "New"]);
}

#[test]
fn a_deleted_file_is_finished_and_a_successor_that_begins_alike_is_read_whole() {
    let (scratch, running) = following_one_record();
    scratch.write("app.log", records(&["Old"]));
    fs::remove_file(scratch.path("app.log")).unwrap();
    scratch.write("app.log", records(&["One", "New"]));
    running.expect(&["Old", "One", "New"]);
    stop(running, &[]);
}

#[test]
fn a_record_cut_by_a_rotation_is_one_event() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One", "Cut"]) + "  in the mid");
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["--flush-after", "1h"]));
    running.expect(&["One"]);
    scratch.rename("app.log", "app.log.1");
    scratch.write("app.log", "dle\n".to_owned() + &records(&["Last"]));
    running.expect(&["Cut\n  in the middle"]);
    stop(running, &["Last"]);
}

#[test]
fn after_a_kill_the_open_records_of_every_stream_come_back() {
    let scratch = Scratch::new();
    let cri = |stream, text: String| {
        text.lines().map(|line| format!("2026-03-02T09:14:07Z {stream} F {line}\n")).collect::<String>()
    };
    scratch.write("app.log", cri("stderr", records(&["Early"])) + &cri("stdout", records(&["One", "Two"])));
    let start = || Running::start(scratch.logstitch(&FOLLOW).args(["--flush-after", "1h"]));
    let running = start();
    running.expect(&["One"]);
    wait_until("it is no longer in flight", || fs::read(scratch.path("state.json.spool")).unwrap().is_empty());
    drop(running);
    scratch.write("app.log", cri("stderr", "more".into()) + &cri("stdout", records(&["Three"])));
    let running = start();
    running.expect(&["Two"]);
    stop(running, &["Early\nmore", "Three"]);
}

#[test]
fn it_never_follows_its_own_output() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One"]));
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["-o", "out.log"]));
    wait_until("the event is out", || fs::metadata(scratch.path("out.log")).is_ok_and(|file| file.len() > 0));
    stop(running, &[]);
    assert_eq!(messages(&scratch.events("out.log")), ["One"]);
}

#[test]
fn a_deleted_output_is_made_again() {
    let scratch = Scratch::new();
    scratch.write("one.log", records(&["One"]));
    let running = Running::start(&mut scratch.logstitch(&["--follow", "-o", "events", "*.log"]));
    let holds = |message: &str| fs::read_to_string(scratch.path("events")).is_ok_and(|events| events.contains(message));
    wait_until("the first event", || holds("One"));
    fs::remove_file(scratch.path("events")).unwrap();
    scratch.write("two.log", records(&["Two"]));
    wait_until("the second event", || holds("Two"));
    stop(running, &[]);
}
