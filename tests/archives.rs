//! `--out-dir`, `-o` and `--shard`.

mod bundles;
mod reruns;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::harness::{Scratch, finish, gzip, messages, parse_lines, records};

fn many_records() -> String {
    (0..5000).map(|number| records(&[&format!("Parcel {number}")])).collect()
}

/// The files under a directory, but for the receipts.
fn files(scratch: &Scratch, directory: &str) -> Vec<String> {
    scratch.files(directory).into_iter().filter(|name| !name.contains(".logstitch/")).collect()
}

fn outputs(scratch: &Scratch) -> Vec<String> {
    files(scratch, "out")
}

fn mode(scratch: &Scratch, name: &str) -> u32 {
    fs::metadata(scratch.path(name)).unwrap().permissions().mode()
}

#[test]
fn the_tree_is_mirrored_with_one_output_for_each_input() {
    let scratch = Scratch::new();
    scratch.write("logs/web/app.log", records(&["Plain"]));
    scratch.write("logs/web/app.log.gz", gzip(records(&["Packed"])));
    scratch.write("logs/db.log", records(&["Top"]));
    let run = scratch.run(&["--out-dir", "out", "logs"]);
    assert_eq!((run.code, run.stdout.as_str(), run.stderr.as_str()), (0, "", ""));
    assert_eq!(outputs(&scratch), ["db.log.jsonl", "web/app.log.gz.jsonl", "web/app.log.jsonl"]);
    assert_eq!(messages(&scratch.events("out/web/app.log.gz.jsonl")), ["Packed"]);
}

#[test]
fn it_never_reads_its_own_output_or_overwrites_an_input() {
    let scratch = Scratch::new();
    scratch.write("logs/a.log", records(&["One"]));
    for _ in 0..2 {
        assert_eq!(scratch.run(&["--out-dir", "logs/out", "--force", "logs"]).code, 0);
    }
    assert_eq!(files(&scratch, "logs"), ["a.log", "out/a.log.jsonl"]);
    scratch.run(&["-o", "logs/a.log", "logs/a.log"]).assert_says(2, &["logs/a.log"]);
    scratch.write("a.1", records(&["One"]));
    scratch.run(&["-o", "a", "--rotate-size", "1KB", "a.1"]).assert_says(2, &["a.1"]);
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
    assert_eq!(outputs(&scratch), ["cut.gz.jsonl.partial", "whole.gz.jsonl"]);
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
    assert_eq!(outputs(&scratch), [""; 0]);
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
        let share = files(&scratch, &format!("out{shard}"));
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

#[test]
fn an_output_is_no_more_readable_than_its_input_or_the_folders_above_that() {
    let scratch = Scratch::new();
    for (name, mode) in [("group.log", 0o640), ("own.log", 0o600), ("closed/open.log", 0o644)] {
        fs::set_permissions(scratch.write(&format!("logs/{name}"), records(&["One"])), PermissionsExt::from_mode(mode))
            .unwrap();
    }
    fs::set_permissions(scratch.path("logs/closed"), PermissionsExt::from_mode(0o700)).unwrap();
    scratch.run(&["--out-dir", "out", "logs"]);
    scratch.write("replaced", "");
    scratch.run(&["-o", "replaced", "logs/closed/open.log", "logs/own.log"]);
    scratch.run(&["-o", "rotated", "--rotate-size", "10", "logs/own.log", "logs/group.log"]);
    for name in ["out/own.log.jsonl", "out/closed/open.log.jsonl", "replaced", "rotated", "rotated.1"] {
        assert_eq!(mode(&scratch, name) & 0o077, 0, "{name}");
    }
    assert_eq!(mode(&scratch, "out/group.log.jsonl") & 0o007, 0);
}

#[test]
fn what_is_skipped_is_named_unless_it_is_excluded() {
    let scratch = Scratch::new();
    ["logs/a.log", "logs/b.txt", "elsewhere/c.log"]
        .iter()
        .for_each(|name| drop(scratch.write(name, records(&["One"]))));
    symlink("../elsewhere", scratch.path("logs/linked")).unwrap();
    scratch.run(&["--out-dir", "out", "--exclude", "*.txt", "logs"]).assert_says(0, &["logs/linked is skipped"]);
    assert_eq!(outputs(&scratch), ["a.log.jsonl"]);
}

#[test]
fn a_volumes_unreadable_lost_and_found_is_no_failure() {
    use std::os::unix::process::CommandExt;
    let scratch = Scratch::new();
    scratch.write("logs/a.log", records(&["One"]));
    fs::create_dir(scratch.path("logs/lost+found")).unwrap();
    // Root can read anything, so it has another user run a copy that this user can reach.
    let copied = Command::new("cp").args([env!("CARGO_BIN_EXE_logstitch"), &scratch.path("logstitch")]).status();
    assert!(copied.unwrap().success());
    let set_mode = |name, mode| fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(mode)).unwrap();
    [("", 0o777), ("logs", 0o755), ("logs/a.log", 0o644), ("logs/lost+found", 0)]
        .iter()
        .for_each(|&(name, mode)| set_mode(name, mode));
    let mut command = Command::new(scratch.path("logstitch"));
    command.args(["--out-dir", "out", "logs"]).current_dir(scratch.path("")).stderr(std::process::Stdio::piped());
    if rustix::process::geteuid().is_root() {
        command.uid(65534).gid(65534);
    }
    finish(&mut command, "").assert_says(0, &["lost+found is skipped"]);
    set_mode("logs/lost+found", 0o700);
    assert_eq!(outputs(&scratch), ["a.log.jsonl"]);
}

#[test]
fn a_window_that_is_too_large_is_refused_with_the_command_that_reads_it() {
    let scratch = Scratch::new();
    // A frame that asks for 2 GiB, and the start of a stream that asks for 1.5 GiB.
    scratch.write("a.zst", b"\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x00One\n");
    let block = b"\x02\x00\x21\x01\x25\x00\x00\x00";
    let mut sum = flate2::Crc::new();
    sum.update(block);
    scratch.write("a.xz", [&b"\xfd7zXZ\0\0\x04\xe6\xd6\xb4\x46"[..], block, &sum.sum().to_le_bytes()].concat());
    scratch.run(&["a.zst"]).assert_says(1, &["a.zst", "256 MiB", "zstd -dc"]);
    scratch.run(&["a.xz"]).assert_says(1, &["a.xz", "256 MiB", "xz -dc"]);
}
