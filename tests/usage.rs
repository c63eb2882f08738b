//! Arguments, exit codes, help, and what the docs show.

use std::fs;

use crate::harness::{Scratch, finish, logstitch, messages, project, records};

#[test]
fn a_missing_file_is_named_and_the_others_are_converted() {
    let scratch = Scratch::new();
    scratch.write("a.log", records(&["One"]));
    scratch.write("b.log", "  indented\n");
    let run = scratch.run(&["a.log", "missing.log", "b.log"]);
    run.assert_says(1, &["missing.log", "No such file"]);
    assert_eq!(messages(&run.events()), ["One", "  indented"], "a record never spans files");
}

#[test]
fn a_bad_option_is_exit_2_with_its_cause() {
    let cases: [(&[&str], &str); 7] = [
        (&["--start", "("], "unclosed group"),
        (&["--shema", "ecs"], "--schema"),
        (&["--schema", "xml"], "ecs"),
        (&["--timezone", "Mars/Olympus"], "Europe/Paris"),
        (&["--pattern", "$tim $message"], "$time"),
        (&["--state", "state.json"], "--follow"),
        (&["--shard", "4/4", "a.log"], "0/4"),
    ];
    for (arguments, cause) in cases {
        let run = finish(&mut logstitch(arguments), "One\n");
        run.assert_says(2, &[cause]);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn explain_gives_each_lines_decision_and_no_secret() {
    let run = finish(&mut logstitch(&["--explain"]), records(&["Login:\n  password: opensesame"]));
    let rows: Vec<_> = run.stdout.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        rows,
        [
            "layout: '<time> [<level>] <message>' (inferred)",
            "1 start header of a new shape │ 2026-03-02 09:14:07.120 [info] Login:",
            "masked below: key",
            "2 join indented │ password: [REDACTED]"
        ]
    );
}

#[test]
fn stats_count_lines_events_and_redactions_by_rule() {
    let log =
        records(&["Using postgres://ann:opensesame@db\n  token: \"abc\""]) + "2026-03-02 09:14:08.000 [debug] Tick\n";
    let run = finish(&mut logstitch(&["--stats", "--min-level", "info"]), log);
    run.assert_says(0, &["3 lines in, 1 events out, 1 filtered, 2 redactions (key=1 url_password=1)"]);
}

#[test]
fn quiet_hides_warnings() {
    finish(&mut logstitch(&[]), b"caf\xe9\ncaf\xe9\n").assert_says(0, &["Windows-1252"]);
    assert_eq!(finish(&mut logstitch(&["-q"]), b"caf\xe9\n").stderr, "");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(finish(&mut logstitch(&["--completions", shell]), "").stdout.contains("merge-requests"));
    }
}

#[test]
fn the_man_page_is_fresh() {
    let mut page = Vec::new();
    clap_mangen::Man::new(logstitch::command_line()).render(&mut page).unwrap();
    if std::env::var_os("UPDATE_MAN").is_some() {
        fs::write(project("man/logstitch.1"), &page).unwrap();
    }
    assert!(fs::read(project("man/logstitch.1")).unwrap() == page, "stale; run UPDATE_MAN=1 cargo test man_page");
}

#[test]
fn the_readmes_before_and_after_are_real() {
    let readme = fs::read_to_string(project("README.md")).unwrap();
    let log = fs::read_to_string(project("fixtures/readme.log")).unwrap();
    let json = finish(&mut logstitch(&[]), &log).stdout;
    assert!(readme.contains(&log) && readme.contains(&json), "{json}");
}
