//! `--follow` and `--state`.

use std::fs;

use rustix::process::Signal;

use crate::harness::{Running, Scratch, fixture, gzip, messages, records, wait_until};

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

fn copy_and_truncate(scratch: &Scratch) {
    fs::copy(scratch.path("app.log"), scratch.path("app.log.1")).unwrap();
    fs::write(scratch.path("app.log"), "").unwrap();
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
fn each_kind_of_rotation_is_survived_while_up_and_while_down() {
    let rotations: [fn(&Scratch); 3] = [
        |scratch| scratch.rename("app.log", "app.log.1"),
        |scratch| scratch.rename("app.log", "app.log.20260302-091407"),
        copy_and_truncate,
    ];
    for (rotate, is_down) in rotations.into_iter().flat_map(|rotate| [(rotate, false), (rotate, true)]) {
        let (scratch, running) = following_one_record();
        let running = if is_down {
            stop(running, &[]);
            None
        } else {
            Some(running)
        };
        scratch.write("app.log", records(&["Old"]));
        rotate(&scratch);
        scratch.write("app.log", records(&["New"]));
        let running = running.unwrap_or_else(|| follow(&scratch));
        running.expect(&["Old", "New"]);
        stop(running, &[]);
    }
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
    wait_until("it is checkpointed", || fs::read_to_string(scratch.path("state.json")).unwrap().contains("stdout"));
    drop(running);
    scratch.write("app.log", cri("stderr", "more".into()) + &cri("stdout", records(&["Three"])));
    let running = start();
    running.expect(&["Two"]);
    stop(running, &["Early\nmore", "Three"]);
}

#[test]
fn a_damaged_state_file_is_set_aside() {
    let (scratch, running) = following_one_record();
    stop(running, &[]);
    fs::write(scratch.path("state.json"), "{\"version\":1,\"check").unwrap();
    follow(&scratch).expect(&["One"]);
    assert!(scratch.files("").contains(&"state.json.damaged".to_owned()));
}

#[test]
fn a_state_file_that_is_held_or_newer_is_exit_2() {
    let (scratch, running) = following_one_record();
    scratch.run(&FOLLOW).assert_says(2, &["state.json", "another logstitch"]);
    stop(running, &[]);
    fs::write(scratch.path("state.json"), "{\"version\":999}").unwrap();
    scratch.run(&FOLLOW).assert_says(2, &["state.json", "newer"]);
}

#[test]
fn a_state_file_of_version_1_resumes() {
    let scratch = Scratch::new();
    let directory = fs::canonicalize(scratch.path("")).unwrap();
    scratch.write("state.json", fixture("state/1.json").replace("/logs", directory.to_str().unwrap()));
    // Its inode is not to be had here, so the file is found as a rotated copy.
    scratch.write("app.log.1", records(&["One", "Open"]) + "  more\n");
    scratch.write("app.log", records(&["New"]));
    let running = follow(&scratch);
    running.expect(&["Open\n  more", "New"]);
    stop(running, &[]);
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
