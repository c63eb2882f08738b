//! Rotations of every kind, and what is said when one loses something.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use rustix::process::Signal;

use super::{follow, following_one_record, numbered, said, stop};
use crate::harness::{Running, Scratch, gzip, records, wait_until};

/// Rotates the log at a path for the Nth time, from 1.
pub type Scheme = fn(&str, usize);

#[rustfmt::skip]
pub const SCHEMES: [(&str, Scheme); 11] = [
    ("create", |log, _| rename(log, &shift(log))),
    ("compress", |log, _| { rename(log, &shift(log)); compress(&format!("{log}.1")) }),
    ("delaycompress", |log, _| { compress(&format!("{log}.1")); rename(log, &shift(log)) }),
    ("copytruncate", |log, _| copy_and_truncate(log, &shift(log))),
    ("copytruncate-compress", |log, _| { copy_and_truncate(log, &shift(log)); compress(&format!("{log}.1")) }),
    ("copytruncate-hole", |log, _| copy_and_truncate(log, &shift(log))),
    ("kubelet", |log, n| { compress(&format!("{log}.20260302-{:06}", n - 1)); rename(log, &format!("{log}.20260302-{n:06}")) }),
    ("log4j", |log, n| rename(log, &log.replace("app.log", &format!("app-{n}.log")))),
    ("logback", |log, n| { let old = log.replace("app.log", &format!("app.2026-03-02.{n}.log")); rename(log, &old); compress(&old) }),
    ("svlogd", |log, n| rename(log, &log.replace("app.log", &format!("@4000000065e2{n:04x}.s")))),
    ("olddir", |log, n| rename(log, &log.replace("app.log", &format!("old/app.log-2026{n:04}")))),
];

/// Renames `LOG.N` to `LOG.N+1`, compressed or not, and gives the name that is then free.
fn shift(log: &str) -> String {
    let forms = |number: usize| ["", ".gz"].map(|suffix| format!("{log}.{number}{suffix}"));
    let count = (1..).take_while(|&number| forms(number).iter().any(|form| Path::new(form).exists())).count();
    for (old, new) in (1..=count).rev().flat_map(|number| forms(number).into_iter().zip(forms(number + 1))) {
        let _ = fs::rename(old, new);
    }
    format!("{log}.1")
}

fn rename(log: &str, new: &str) {
    fs::create_dir_all(Path::new(new).parent().unwrap()).unwrap();
    fs::rename(log, new).unwrap();
    File::create(log).unwrap();
}

fn compress(path: &str) {
    if let Ok(text) = fs::read(path) {
        fs::write(format!("{path}.gz"), gzip(text)).unwrap();
        fs::remove_file(path).unwrap();
    }
}

fn copy_and_truncate(log: &str, copy: &str) {
    fs::copy(log, copy).unwrap();
    File::create(log).unwrap();
}

#[test]
fn three_rotations_of_any_scheme_are_survived_in_order_while_up_and_while_down() {
    for ((name, rotate), is_down) in SCHEMES.into_iter().flat_map(|scheme| [(scheme, false), (scheme, true)]) {
        println!("{name}, down: {is_down}");
        let scratch = Scratch::new();
        let log = scratch.write("app.log", records(&["One"]));
        let start = || Running::start(&mut scratch.logstitch(&["--follow", "--state", "state.json", "app.log"]));
        let mut running = Some(start());
        running.iter().for_each(|running| running.expect(&["One"]));
        running.take_if(|_| is_down).into_iter().for_each(|running| stop(running, &[]));
        for (number, message) in (1..).zip(["Two", "Three", "Four"]) {
            scratch.write("app.log", records(&[message]));
            rotate(&log, number);
        }
        scratch.write("app.log", records(&["Five"]));
        let running = running.unwrap_or_else(start);
        running.expect(&["Two", "Three", "Four", "Five"]);
        stop(running, &[]);
    }
}

#[test]
fn files_that_start_with_one_long_banner_are_told_apart() {
    let (scratch, banner) = (Scratch::new(), "Banner ".repeat(300));
    let log = scratch.write("app.log", records(&[&banner, "A first line that is longer than the others"]));
    scratch.write("twin.log", records(&[&banner]));
    let running = follow(&scratch);
    (0..3).for_each(|_| drop(running.next()));
    stop(running, &[]);
    for message in ["Two", "Three"] {
        copy_and_truncate(&log, &shift(&log));
        scratch.write("app.log", records(&[&banner, message]));
    }
    let running = follow(&scratch);
    running.expect(&[&banner, "Two", &banner, "Three"]);
    stop(running, &[]);
}

#[test]
fn a_log_that_was_empty_at_the_stop_is_found_in_its_copy() {
    let (scratch, running) = following_one_record();
    let log = scratch.path("app.log");
    copy_and_truncate(&log, &shift(&log));
    stop(running, &[]);
    scratch.write("app.log", records(&["Unseen"]));
    copy_and_truncate(&log, &shift(&log));
    scratch.write("app.log", records(&["New"]));
    let running = follow(&scratch);
    running.expect(&["Unseen", "New"]);
    stop(running, &[]);
}

#[test]
fn copies_that_the_glob_matches_are_not_read_again() {
    let (scratch, [old, new]) = (Scratch::new(), [numbered("Old", 20), numbered("New", 20)]);
    scratch.write("logs/app.log", records(&new.iter().map(String::as_str).collect::<Vec<_>>()));
    scratch.write("logs/app.log.1", records(&old.iter().map(String::as_str).collect::<Vec<_>>()));
    scratch.write("logs/app.log.bak", records(&[&new[0], &new[1]]));
    let start = || Running::start(&mut scratch.logstitch(&["--follow", "--state", "state.json", "logs/**/*"]));
    let running = start();
    (0..40).for_each(|_| drop(running.next()));
    scratch.write("logs/kept/whatever.gz", gzip(fs::read(scratch.path("logs/app.log.1")).unwrap()));
    fs::remove_file(scratch.path("logs/app.log.1")).unwrap();
    copy_and_truncate(&scratch.path("logs/app.log"), &scratch.path("logs/yesterday.txt"));
    stop(running, &[]);
    scratch.write("logs/app.log", records(&["Last"]));
    let running = start();
    running.expect(&["Last"]);
    stop(running, &[]);
}

#[test]
fn a_link_that_has_moved_on_twice_leads_to_the_file_between() {
    let scratch = Scratch::new();
    let point_to = |day: &str| {
        std::os::unix::fs::symlink(scratch.write(&format!("days/{day}.txt"), records(&[day])), scratch.path("link"))
            .unwrap();
        scratch.rename("link", "app.log");
    };
    point_to("2026-03-01");
    let running = follow(&scratch);
    running.expect(&["2026-03-01"]);
    stop(running, &[]);
    ["2026-03-02", "2026-03-03"].into_iter().for_each(point_to);
    follow(&scratch).expect(&["2026-03-02", "2026-03-03"]);
}

#[test]
fn a_writer_that_stays_on_the_rotated_file_is_still_read() {
    let (scratch, running) = following_one_record();
    scratch.rename("app.log", "app.log.1");
    scratch.write("app.log", records(&["New"]));
    running.expect(&["New"]);
    scratch.write("app.log.1", records(&["Late"]));
    running.expect(&["Late"]);
    stop(running, &[]);
}

#[test]
fn a_hole_is_no_event_at_the_start_or_in_the_middle() {
    let scratch = Scratch::new();
    let mut writer = File::create(scratch.path("app.log")).unwrap();
    writer.write_all(records(&["One"]).as_bytes()).unwrap();
    let running = follow(&scratch);
    running.expect(&["One"]);
    copy_and_truncate(&scratch.path("app.log"), &scratch.path("app.log.1"));
    writer.write_all((records(&["Two"]) + &"\0".repeat(200_000) + &records(&["Three"])).as_bytes()).unwrap();
    running.expect(&["Two", "Three"]);
    stop(running, &[]);
    assert_eq!(crate::harness::messages(&scratch.run(&["app.log"]).events()), ["Two", "Three"]);
}

#[test]
fn a_file_that_was_deleted_while_down_is_named() {
    let (scratch, running) = following_one_record();
    stop(running, &[]);
    fs::remove_file(scratch.write("app.log", records(&["Lost"]))).unwrap();
    scratch.write("app.log", records(&["New"]));
    let running = follow(&scratch);
    running.expect(&["New"]);
    assert!(said(running).contains("app.log was deleted or truncated"));
}

#[test]
fn rotations_that_delete_files_behind_a_stalled_reader_lose_nothing() {
    let (scratch, backlog) = (Scratch::new(), numbered(&"Backlog ".repeat(20), 20_000));
    let log = scratch.write("app.log", records(&backlog.iter().map(String::as_str).collect::<Vec<_>>()));
    let mut child = scratch.logstitch(&["--follow", "--state", "state.json", "app.log"]).spawn().unwrap();
    wait_until("the pipe is in use", || rustix::io::ioctl_fionread(child.stdout.as_ref().unwrap()).unwrap() > 0);
    for message in ["Two", "Three", "Four"] {
        fs::remove_file(&log).unwrap();
        let inode =
            std::os::unix::fs::MetadataExt::ino(&fs::metadata(scratch.write("app.log", records(&[message]))).unwrap());
        let is_seen = |state: String| state.contains(&format!("\"inode\":{inode},"));
        wait_until("the new file is seen", || fs::read_to_string(scratch.path("state.json")).is_ok_and(is_seen));
    }
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), Signal::TERM).unwrap();
    child.stdin.take();
    let output = child.wait_with_output().unwrap();
    let events = crate::harness::parse_lines(&output.stdout);
    assert_eq!(crate::harness::messages(&events)[backlog.len()..], ["Two", "Three", "Four"]);
}

#[test]
fn older_files_that_the_glob_leaves_out_stay_unread_though_they_were_compressed_later() {
    let scratch = Scratch::new();
    let log = scratch.write("app.log", records(&["One"]));
    scratch.write("app.log.1.gz", gzip(records(&["History"])));
    let running = follow(&scratch);
    running.expect(&["One"]);
    stop(running, &[]);
    rename(&log, &shift(&log));
    scratch.write("app.log", records(&["Two"]));
    let running = follow(&scratch);
    running.expect(&["Two"]);
    assert_eq!(said(running), "");
}

#[test]
fn a_missed_file_that_is_gone_or_has_a_strange_name_is_reported() {
    let cases = [
        (["app.log.3", "app.log.1"], &["Two", "Three"][..], "app.log was rotated unseen"),
        (["old-a.txt", "old-b.txt"], &["Two", "Three"], ""),
        (["monday.txt", "previous"], &["Three"], "/previous, which is not read"),
    ];
    for (names, expected, words) in cases {
        let (scratch, running) = following_one_record();
        stop(running, &[]);
        for (name, message) in names.into_iter().zip(["Two", "Three"]) {
            scratch.rename("app.log", name);
            scratch.write("app.log", records(&[message]));
        }
        let running = follow(&scratch);
        running.expect(expected);
        let said = said(running);
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{said}");
    }
}

#[test]
fn another_programs_files_in_the_next_folder_are_not_taken_for_copies() {
    let (scratch, logged) = (Scratch::new(), ["Starting up"; 20]);
    scratch.write("web1/app.log", records(&logged));
    let start = || Running::start(&mut scratch.logstitch(&["--follow", "--state", "state.json", "web1/app.log"]));
    let running = start();
    running.expect(&logged);
    stop(running, &[]);
    scratch.write("web2/app.log.1", records(&logged) + &records(&["Not ours"]));
    scratch.write("web2/app.log", "");
    fs::write(scratch.path("web1/app.log"), records(&["New"])).unwrap();
    let running = start();
    running.expect(&["New"]);
    stop(running, &[]);
}

#[test]
fn a_copy_is_found_again_when_compressing_gives_it_an_earlier_time() {
    let (scratch, running) = following_one_record();
    let copy = scratch.path("app.log.1");
    copy_and_truncate(&scratch.path("app.log"), &copy);
    stop(running, &[]);
    compress(&copy);
    let earlier = std::time::SystemTime::now() - std::time::Duration::from_secs(3600);
    File::open(copy + ".gz").unwrap().set_modified(earlier).unwrap();
    scratch.write("app.log", records(&["Two"]));
    let running = follow(&scratch);
    running.expect(&["Two"]);
    assert_eq!(said(running), "");
}
