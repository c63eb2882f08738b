//! What `--out-dir` knows of its earlier runs.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;

use crate::harness::{Scratch, messages, records};

/// Runs over `logs`, and says whether `a.log` got a new output.
fn converts(scratch: &Scratch, options: &[&str]) -> bool {
    // The old file is held open, so the new one cannot get its inode.
    let before = File::open(scratch.path("out/a.log.jsonl")).ok();
    let run = scratch.run(&[&["--out-dir", "out", "logs"], options].concat());
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    before.is_none_or(|before| before.metadata().unwrap().nlink() == 0)
}

#[test]
fn only_a_change_of_content_converts_again_whatever_the_times_say() {
    let scratch = Scratch::new();
    let log = scratch.write("logs/a.log", records(&["One"]));
    assert!(converts(&scratch, &[]) && !converts(&scratch, &[]) && converts(&scratch, &["--force"]));
    fs::write(&log, records(&["One"])).unwrap();
    assert!(!converts(&scratch, &[]));
    let modified = fs::metadata(&log).unwrap().modified().unwrap();
    fs::write(&log, records(&["Two"])).unwrap();
    File::open(&log).unwrap().set_modified(modified).unwrap();
    assert!(converts(&scratch, &[]));
    fs::write(scratch.path("out/a.log.jsonl"), "").unwrap();
    assert!(converts(&scratch, &[]));
    assert_eq!(messages(&scratch.events("out/a.log.jsonl")), ["Two"]);
}

#[test]
fn only_settings_that_shape_the_events_convert_again() {
    let scratch = Scratch::new();
    scratch.write("logs/a.log", records(&["One"]));
    assert!(converts(&scratch, &[]) && !converts(&scratch, &["--threads", "3", "--quiet", "--schema", "basic"]));
    assert!(converts(&scratch, &["--redact", "nickname"]));
    scratch.write("same.toml", "redact = ['nickname']");
    assert!(!converts(&scratch, &["--config", "same.toml"]));
    for template in [r#"{"a":1}"#, r#"{"a":2}"#] {
        fs::write(scratch.path("template.json"), template).unwrap();
        assert!(converts(&scratch, &["--template", "template.json"]));
    }
}

#[test]
fn an_output_of_the_first_release_is_kept_with_a_word_until_its_input_changes() {
    let scratch = Scratch::new();
    scratch.write("logs/a.log", records(&["One"]));
    let output = File::open(scratch.write("out/a.log.jsonl", "{\"message\":\"Earlier\"}\n")).unwrap();
    scratch.run(&["--out-dir", "out", "logs"]).assert_says(0, &["no record of their settings", "--force"]);
    assert_eq!(messages(&scratch.events("out/a.log.jsonl")), ["Earlier"]);
    output.set_modified(std::time::UNIX_EPOCH).unwrap();
    assert!(converts(&scratch, &[]));
}

#[test]
fn a_second_input_for_one_output_is_refused_but_a_moved_one_is_not() {
    let scratch = Scratch::new();
    scratch.write("first/a.log", records(&["One"]));
    scratch.write("second/a.log", records(&["Two"]));
    scratch.run(&["--out-dir", "out", "first"]);
    scratch.run(&["--out-dir", "out", "second"]).assert_says(1, &["second/a.log", "first/a.log", "--force"]);
    scratch.rename("first", "logs");
    assert!(!converts(&scratch, &[]));
    assert_eq!(messages(&scratch.events("out/a.log.jsonl")), ["One"]);
    scratch.run(&["--out-dir", "out", "--force", "second"]).assert_says(0, &["logs/a.log", "replaced"]);
    assert_eq!(messages(&scratch.events("out/a.log.jsonl")), ["Two"]);
}
