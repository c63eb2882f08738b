//! What a restart finds: half-written lines, half-written batches, and state files of every kind.

use std::fs;
use std::io::Read;

use rustix::process::Signal;

use super::{FOLLOW, follow, following_one_record, numbered, said, stop};
use crate::harness::{Running, Scratch, finish, fixture, messages, parse_lines, records, wait_until};

#[test]
fn a_half_written_line_waits_for_the_next_start_with_its_record() {
    let (scratch, running) = following_one_record();
    scratch.write("app.log", records(&["Login"]) + "  with password=open");
    assert!(said(running).contains("app.log ends in half a line"));
    scratch.write("app.log", "sesame given\n");
    let running = follow(&scratch);
    running.expect(&["Login\n  with password=[REDACTED] given"]);
    stop(running, &[]);
}

#[test]
fn lines_that_waited_for_a_prefix_to_be_proved_are_not_repeated() {
    let scratch = Scratch::new();
    scratch.write("app.log", format!("[web] {}[web] 2026-03-02 09:14:07.121 [info] Tw", records(&["One"])));
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["-o", "events"]));
    wait_until("a line is out", || fs::read_to_string(scratch.path("events")).is_ok_and(|text| text.contains("One")));
    said(running);
    scratch.write("app.log", "o\n");
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["-o", "events"]));
    wait_until("the rest is out", || fs::read_to_string(scratch.path("events")).is_ok_and(|text| text.contains("Two")));
    stop(running, &[]);
    assert_eq!(scratch.events("events").len(), 2);
}

#[test]
fn a_half_written_line_outwaits_the_record_before_it() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One", "Two halves"]).trim_end_matches(" halves\n"));
    let running = follow(&scratch);
    running.expect(&["One"]);
    scratch.write("app.log", " halves\n");
    running.expect(&["Two halves"]);
    stop(running, &[]);
}

#[test]
fn with_no_state_file_a_half_written_line_is_written_at_the_stop() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One", "Two", "Half"]).trim_end());
    let running = Running::start(&mut scratch.logstitch(&["--follow", "--flush-after", "1h", "app.log"]));
    running.expect(&["One"]);
    stop(running, &["Two", "Half"]);
}

#[test]
fn a_write_that_a_full_disk_cut_short_is_completed() {
    let (scratch, logged) = (Scratch::new(), numbered("Parcel", 400));
    scratch.write("app.log", records(&logged.iter().map(String::as_str).collect::<Vec<_>>()));
    scratch.write("events", "{\"message\":\"Earlier\"}\n".repeat(4000));
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "ulimit -f 200; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_logstitch"), "-o", "events"]);
    limited.args(FOLLOW).current_dir(scratch.path("")).stderr(std::process::Stdio::piped());
    finish(&mut limited, "").assert_says(1, &["events", "make room"]);
    assert!((4001..4400).contains(&scratch.events("events").len()));
    // It is found even where a rotation has put it.
    scratch.rename("events", "events.1");
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["-o", "events"]));
    wait_until("the rest is out", || fs::read_to_string(scratch.path("events")).is_ok_and(|text| text.contains("399")));
    stop(running, &[]);
    assert_eq!(messages(&[scratch.events("events.1"), scratch.events("events")].concat())[4000..], logged);
}

#[test]
fn a_kill_behind_a_full_pipe_tears_no_long_line_and_repeats_at_most_one() {
    let (scratch, logged) = (Scratch::new(), numbered(&"Long ".repeat(2000), 100));
    scratch.write("app.log", records(&logged.iter().map(String::as_str).collect::<Vec<_>>()));
    let mut child = scratch.logstitch(&FOLLOW).spawn().unwrap();
    let (mut pipe, mut first) = (child.stdout.take().unwrap(), vec![0; 100_000]);
    pipe.read_exact(&mut first).unwrap();
    wait_until("the pipe fills again", || rustix::io::ioctl_fionread(&pipe).unwrap() > 20_000);
    child.kill().and_then(|()| child.wait()).unwrap();
    pipe.read_to_end(&mut first).unwrap();
    let (had, running) = (parse_lines(&first).len(), follow(&scratch));
    let resumed = logged.iter().position({
        let event = running.next();
        move |message| event["message"] == *message
    });
    assert!(resumed == Some(had) || resumed == Some(had - 1), "{resumed:?} after {had}");
    running.expect(&logged[resumed.unwrap() + 1..].iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn a_file_that_was_away_for_a_run_goes_on_where_it_was() {
    let scratch = Scratch::new();
    scratch.write("volume/app.log", records(&["One"]));
    let start = || Running::start(scratch.logstitch(&FOLLOW).arg("volume/*.log"));
    let running = start();
    running.expect(&["One"]);
    stop(running, &[]);
    fs::create_dir(scratch.path("far")).unwrap();
    scratch.rename("volume", "far/away");
    scratch.write("other.log", records(&["Meanwhile"]));
    let running = start();
    running.expect(&["Meanwhile"]);
    assert!(said(running).contains("volume/app.log is missing"));
    scratch.write("far/away/app.log", records(&["Rotated"]));
    scratch.rename("far/away/app.log", "far/away/app.log.1");
    scratch.write("far/away/app.log", records(&["Back"]));
    scratch.rename("far/away", "volume");
    let running = start();
    running.expect(&["Rotated", "Back"]);
    stop(running, &[]);
}

#[test]
fn a_log_that_was_restored_from_a_copy_goes_on_where_it_was() {
    let (scratch, logged) = (Scratch::new(), numbered("Parcel", 20));
    let logged: Vec<_> = logged.iter().map(String::as_str).collect();
    scratch.write("app.log", records(&logged));
    let running = follow(&scratch);
    running.expect(&logged);
    stop(running, &[]);
    scratch.write("restored", records(&logged) + &records(&["New"]));
    scratch.rename("restored", "app.log");
    let running = follow(&scratch);
    running.expect(&["New"]);
    assert_eq!(said(running), "");
}

#[test]
fn a_state_file_of_each_version_resumes() {
    for version in ["state/1.json", "state/2.json"] {
        let scratch = Scratch::new();
        let directory = fs::canonicalize(scratch.path("")).unwrap();
        scratch.write("state.json", fixture(version).replace("/logs", directory.to_str().unwrap()));
        // Its inode is not to be had here, so the file is found as a rotated copy.
        scratch.write("app.log.1", records(&["One", "Open"]) + "  more\n");
        scratch.write("app.log", records(&["New"]));
        let running = follow(&scratch);
        running.expect(&["Open\n  more", "New"]);
        assert_eq!(said(running), "", "{version}");
        assert!(fs::read_to_string(scratch.path("state.json")).unwrap().starts_with("{\"version\":2,"));
        scratch.write("app.log", records(&["Later"]));
        follow(&scratch).expect(&["Later"]);
    }
}

#[test]
fn a_damaged_state_file_is_set_aside() {
    for damage in [&b"{\"version\":1,\"check"[..], b"", b"\0\0\0\0", b"\x8f\n\xff rubbish"] {
        let (scratch, running) = following_one_record();
        stop(running, &[]);
        fs::write(scratch.path("state.json"), damage).unwrap();
        follow(&scratch).expect(&["One"]);
        assert_eq!(fs::read(scratch.path("state.json.damaged")).unwrap(), damage);
    }
}

#[test]
fn a_last_change_that_a_kill_cut_off_is_no_damage() {
    let (scratch, running) = following_one_record();
    stop(running, &[]);
    scratch.write("state.json", "{\"version\":2,\"batch\":9,\"checkpoints\":{\"0\":nu");
    scratch.write("app.log", records(&["Two"]));
    let running = follow(&scratch);
    running.expect(&["Two"]);
    assert_eq!(said(running), "");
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
fn a_second_signal_ends_a_follower_whose_reader_has_stalled() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["Parcel sent"; 5000]));
    crate::live::signals::ends_on_a_second_signal(&mut scratch.logstitch(&FOLLOW));
}

#[test]
fn sighup_reopens_the_output_and_stops_a_follower_that_has_none() {
    crate::live::signals::heed_all();
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One"]));
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["-o", "events"]));
    for (old, next) in [("events.2", "Two"), ("events.1", "Three")] {
        wait_until("the event is out", || fs::metadata(scratch.path("events")).is_ok_and(|file| file.len() > 0));
        scratch.rename("events", old);
        running.signal(Signal::HUP);
        wait_until("it is reopened", || fs::exists(scratch.path("events")).unwrap());
        scratch.write("app.log", records(&[next]));
    }
    stop(running, &[]);
    assert_eq!(
        ["events.2", "events.1", "events"].map(|name| messages(&scratch.events(name)).concat()),
        ["One", "Two", "Three"]
    );
    scratch.write("app.log", records(&["Four"]));
    let mut running = follow(&scratch);
    running.expect(&["Four"]);
    running.signal(Signal::HUP);
    running.expect_exit(0, &[]);
}
