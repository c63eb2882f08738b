//! `--out-dir`, `-o` and `--shard`.

use std::fs;
use std::process::Command;

use crate::harness::{Scratch, finish, gzip, messages, parse_lines, records};

fn many_records() -> String {
    (0..5000).map(|number| records(&[&format!("Parcel {number}")])).collect()
}

#[test]
fn the_tree_is_mirrored_with_one_output_for_each_input() {
    let scratch = Scratch::new();
    scratch.write("logs/web/app.log", records(&["Plain"]));
    scratch.write("logs/web/app.log.gz", gzip(records(&["Packed"])));
    scratch.write("logs/db.log", records(&["Top"]));
    let run = scratch.run(&["--out-dir", "out", "logs"]);
    assert_eq!((run.code, run.stdout.as_str(), run.stderr.as_str()), (0, "", ""));
    assert_eq!(scratch.files("out"), ["db.log.jsonl", "web/app.log.gz.jsonl", "web/app.log.jsonl"]);
    assert_eq!(messages(&scratch.events("out/web/app.log.gz.jsonl")), ["Packed"]);
}

#[test]
fn a_second_run_skips_what_is_done_unless_forced() {
    let scratch = Scratch::new();
    scratch.write("logs/a.log", records(&["One"]));
    scratch.write("out/a.log.jsonl", "{\"message\":\"Earlier\"}\n");
    scratch.run(&["--out-dir", "out", "logs"]);
    assert_eq!(messages(&scratch.events("out/a.log.jsonl")), ["Earlier"]);
    scratch.run(&["--out-dir", "out", "--force", "logs"]);
    assert_eq!(messages(&scratch.events("out/a.log.jsonl")), ["One"]);
}

#[test]
fn it_never_reads_its_own_output_or_overwrites_an_input() {
    let scratch = Scratch::new();
    scratch.write("logs/a.log", records(&["One"]));
    for _ in 0..2 {
        assert_eq!(scratch.run(&["--out-dir", "logs/out", "--force", "logs"]).code, 0);
    }
    assert_eq!(scratch.files("logs"), ["a.log", "out/a.log.jsonl"]);
    scratch.run(&["-o", "logs/a.log", "logs/a.log"]).assert_says(2, &["logs/a.log"]);
    assert_eq!(fs::read_to_string(scratch.path("logs/a.log")).unwrap(), records(&["One"]));
}

#[test]
fn a_cut_off_archive_is_named_and_kept_as_partial() {
    let scratch = Scratch::new();
    let packed = gzip(many_records());
    scratch.write("logs/cut.gz", &packed[..packed.len() / 2]);
    scratch.write("logs/whole.gz", &packed);
    let run = scratch.run(&["--out-dir", "out", "logs"]);
    assert!(run.code == 1 && run.stderr.contains("logs/cut.gz"), "{}", run.stderr);
    assert_eq!(scratch.files("out"), ["cut.gz.jsonl.partial", "whole.gz.jsonl"]);
    assert!((1000..5000).contains(&scratch.events("out/cut.gz.jsonl.partial").len()));
}

#[test]
fn a_full_disk_leaves_no_file_that_looks_whole() {
    let scratch = Scratch::new();
    let log = scratch.write("a.log", many_records());
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        "ulimit -f 8; exec \"$@\"",
        "sh",
        env!("CARGO_BIN_EXE_logstitch"),
        "--out-dir",
        &scratch.path("out"),
        &log,
    ]);
    finish(limited.stderr(std::process::Stdio::piped()), "").assert_says(1, &["a.log.jsonl", "make room"]);
    assert_eq!(scratch.files("out"), [""; 0]);
}

#[test]
fn an_output_is_compressed_by_its_name() {
    let scratch = Scratch::new();
    scratch.write("a.log", records(&["One"]));
    for (name, magic) in [("a.jsonl.gz", 0x1f), ("a.jsonl.zst", 0x28)] {
        scratch.run(&["-o", name, "a.log"]);
        assert_eq!(fs::read(scratch.path(name)).unwrap()[0], magic);
        assert_eq!(messages(&scratch.run(&[name]).events()), ["One"]);
    }
}

#[test]
fn shards_share_out_every_file_once() {
    let scratch = Scratch::new();
    for number in 0..30 {
        scratch.write(&format!("logs/{number}.log"), records(&["One"]));
    }
    let mut all = Vec::new();
    for shard in 0..3 {
        scratch.run(&["--out-dir", &format!("out{shard}"), "--shard", &format!("{shard}/3"), "logs"]);
        let share = scratch.files(&format!("out{shard}"));
        assert!(share.len() >= 3, "{share:?}");
        all.extend(share);
    }
    all.sort();
    assert_eq!(all, scratch.files("logs").iter().map(|name| format!("{name}.jsonl")).collect::<Vec<_>>());
}

#[test]
fn an_output_rotates_between_lines_and_keeps_the_newest() {
    let scratch = Scratch::new();
    finish(&mut scratch.logstitch(&["-o", "e.jsonl", "--rotate-size", "10KB", "--rotate-keep", "2"]), many_records());
    assert_eq!(scratch.files(""), ["e.jsonl", "e.jsonl.1", "e.jsonl.2"]);
    let kept = ["e.jsonl.2", "e.jsonl.1", "e.jsonl"].map(|name| fs::read(scratch.path(name)).unwrap());
    assert!(kept.iter().all(|file| file.len() <= 10_000 && file.ends_with(b"\n")));
    let events = parse_lines(&kept.concat());
    assert_eq!(
        messages(&events),
        (5000 - events.len()..5000).map(|number| format!("Parcel {number}")).collect::<Vec<_>>()
    );
}
