//! Which files are followed, from where, how many, and which must never be touched.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use super::{FOLLOW, follow, following_one_record, said, stop};
use crate::harness::{Running, Scratch, records, wait_until};

#[test]
fn from_end_leaves_out_only_what_was_there_at_the_first_start() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["Old", "Half"]).trim_end());
    scratch.write("packed.log", crate::harness::gzip(records(&["Packed"])));
    let start = || Running::start(scratch.logstitch(&FOLLOW).args(["--from", "end"]));
    let running = start();
    wait_until("it has started", || fs::exists(scratch.path("state.json")).unwrap());
    scratch.write("app.log", " done\n");
    running.expect(&["Half done"]);
    scratch.write("later.log", records(&["Later"]));
    running.expect(&["Later"]);
    stop(running, &[]);
    scratch.write("down.log", records(&["While down"]));
    let running = start();
    running.expect(&["While down"]);
    stop(running, &[]);
}

#[test]
fn an_old_file_is_read_only_from_where_it_grows() {
    let scratch = Scratch::new();
    let old = File::open(scratch.write("old.log", records(&["Old"]))).unwrap();
    old.set_modified(SystemTime::now() - Duration::from_secs(3 * 86_400)).unwrap();
    scratch.write("new.log", records(&["New"]));
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["--ignore-older", "2d"]));
    running.expect(&["New"]);
    scratch.write("old.log", records(&["Awake"]));
    running.expect(&["Awake"]);
    stop(running, &[]);
    scratch.run(&["--follow", "--ignore-older", "soon", "*.log"]).assert_says(2, &["--ignore-older", "7d"]);
}

#[test]
fn files_are_excluded_by_name_by_folder_and_by_path() {
    let scratch = Scratch::new();
    for name in ["web/app.log", "web/debug.log", "cache/app.log", "db/slow/app.log"] {
        scratch.write(&format!("logs/{name}"), records(&[name]));
    }
    let excluded = ["--exclude", "debug.*", "--exclude", "cache/", "--exclude", "./logs/db/*", "--exclude", "*ogs*"];
    let running = Running::start(scratch.logstitch(&["--follow", "logs/**/*.log"]).args(excluded));
    running.expect(&["web/app.log"]);
    stop(running, &[]);
}

#[test]
fn a_glob_that_matches_nothing_and_each_file_that_cannot_be_read_are_named() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One"]));
    scratch.write("image.log", b"\x89PNG\r\n");
    symlink("loop.log", scratch.path("loop.log")).unwrap();
    let running = Running::start(scratch.logstitch(&FOLLOW).arg("*.lgo"));
    running.expect(&["One"]);
    let said = said(running);
    assert!(["*.lgo has matched no", "image.log is not", "loop.log is not"].iter().all(|words| said.contains(words)));
    assert_eq!(said.lines().count(), 3, "{said}");
}

#[test]
fn links_in_a_circle_end_and_give_each_file_once() {
    let scratch = Scratch::new();
    scratch.write("logs/web/app.log", records(&["One"]));
    ["logs/web/up", "logs/web/again"].iter().for_each(|link| symlink("..", scratch.path(link)).unwrap());
    let running = Running::start(&mut scratch.logstitch(&["--follow", "logs/**/*.log"]));
    running.expect(&["One"]);
    stop(running, &[]);
}

#[test]
fn a_name_that_is_not_utf8_is_followed_and_checkpointed() {
    let scratch = Scratch::new();
    fs::write(Path::new(&scratch.path("")).join(OsStr::from_bytes(b"caf\xe9.log")), records(&["One"])).unwrap();
    let running = follow(&scratch);
    running.expect(&["One"]);
    stop(running, &[]);
    scratch.write("app.log", records(&["Two"]));
    let running = follow(&scratch);
    running.expect(&["Two"]);
    stop(running, &[]);
}

#[test]
fn far_more_files_than_descriptors_are_followed_through_a_rotation() {
    let (scratch, names) = (Scratch::new(), super::numbered("service", 500));
    let write = |round: &str| {
        names
            .iter()
            .for_each(|name| drop(scratch.write(&format!("{name}.log"), records(&[&format!("{round} {name}")]))));
    };
    write("First");
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -n 64; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_logstitch")]).args(FOLLOW);
    let running = Running::start(limited.current_dir(scratch.path("")).stdout(Stdio::piped()));
    let distinct =
        |count| (0..count).map(|_| running.next().to_string()).collect::<std::collections::HashSet<_>>().len();
    assert_eq!(distinct(500), 500);
    write("Second");
    names.iter().for_each(|name| scratch.rename(&format!("{name}.log"), &format!("{name}.log.1")));
    write("Third");
    assert_eq!(distinct(1000), 1000);
    stop(running, &[]);
}

#[test]
fn an_idle_follower_writes_no_state() {
    let (scratch, running) = following_one_record();
    let written = || fs::metadata(scratch.path("state.json")).unwrap().modified().unwrap();
    let before = written();
    std::thread::sleep(Duration::from_secs(1));
    assert_eq!(written(), before);
    stop(running, &[]);
}

#[test]
fn a_state_or_an_output_that_is_something_else_is_refused_untouched() {
    let scratch = Scratch::new();
    let files = [("app.log", records(&["One"])), ("json.log", "{\"version\":1,\"msg\":\"One\"}\n".into())];
    files.iter().for_each(|(name, text)| drop(scratch.write(name, text)));
    fs::hard_link(scratch.path("app.log"), scratch.path("link")).unwrap();
    let refusals: [(&[&str], &str); 8] = [
        (&["--state", "app.log", "other.log"], "not a state file"),
        (&["--state", "json.log", "*.log"], "not a state file"),
        (&["--state", ".", "*.log"], "not a state file"),
        (&["--state", "new.log", "new.log"], "input and the state file"),
        (&["--state", "both", "-o", "./both", "*.log"], "state file and the output"),
        (&["-o", "json.log", "json.log"], "input and the output"),
        (&["-o", "app.log", "*.log"], "input and the output"),
        (&["-o", "link", "app.log"], "input and the output"),
    ];
    for (arguments, words) in refusals {
        scratch.run(&[&["--follow"], arguments].concat()).assert_says(2, &[words]);
    }
    assert_eq!(scratch.files(""), ["app.log", "json.log", "link"]);
    files.iter().for_each(|(name, text)| assert_eq!(fs::read_to_string(scratch.path(name)).unwrap(), *text));
}

#[test]
fn a_private_file_that_turns_up_makes_the_output_private() {
    let scratch = Scratch::new();
    scratch.write("app.log", records(&["One"]));
    let running = Running::start(scratch.logstitch(&FOLLOW).args(["-o", "events"]));
    wait_until("the event is out", || fs::metadata(scratch.path("events")).is_ok_and(|file| file.len() > 0));
    fs::set_permissions(scratch.write("private", records(&["Two"])), Permissions::from_mode(0o600)).unwrap();
    scratch.rename("private", "private.log");
    stop(running, &[]);
    for name in ["events", "state.json", "state.json.spool"] {
        assert_eq!(fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o077, 0, "{name}");
    }
}
