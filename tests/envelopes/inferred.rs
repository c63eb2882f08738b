//! Prefixes that no row describes, and logs that only seem to have one.

use std::fs;

use fastrand::Rng;

use super::{TRACE, wrapped};
use crate::harness::{
    Chopped, Running, assert_same, bare_logs, convert, convert_from, logstitch, messages, without_arrival_times,
};

#[test]
fn two_senders_are_told_apart_behind_an_unknown_prefix() {
    let bare = ["NAME:dev: ", "/ecs/prod ecs/NAME/49e0 ", "node-3 NAME "];
    let bracketed = ["[NAME] ", "[NAME]    ", "<NAME/7> ", "<<NAME/7>> ", "(NAME 7) ", "{NAME} ", "[[NAME]] "];
    let marked = ["NAME > ", "NAME#7 :: ", "NAME:: ", "NAME/7 >> ", "NAME  => ", "NAME -> ", "NAME -- ", "(NAME) » "];
    for shape in bare.into_iter().chain(bracketed).chain(marked) {
        let both = |line: &str| ["web", "jobs"].map(|name| shape.replace("NAME", name) + line).join("\n");
        let events = convert(&[], wrapped("", both));
        for name in ["web", "jobs"] {
            let is_own = |event: &&serde_json::Value| event["origin"]["container"].as_str().unwrap().contains(name);
            let own: Vec<_> = events.iter().filter(is_own).cloned().collect();
            assert_eq!(messages(&own), ["Ready", TRACE, "Slow"], "{shape}");
        }
    }
}

#[test]
fn a_time_before_each_line_is_inferred_at_the_first_trace_however_late() {
    let log = "[2026-03-02T09:14:07.120Z] INFO Ready\n".repeat(700)
        + &wrapped("", |line| format!("[2026-03-02T09:14:08.120Z] {line}"));
    let events = convert(&[], log);
    assert_eq!(messages(&events[700..]), ["Ready", TRACE, "Slow"]);
}

#[test]
fn lines_without_headers_stay_apart_after_a_time_is_inferred() {
    let lines = ["one", "two", "TypeError: no slot", "    at book (/srv/slots.js:14:9)", "three", "four"];
    let log: String = lines.map(|line| format!("2026-03-02 09:14:07 {line}\n")).concat();
    assert_eq!(messages(&convert(&[], log)), ["one", "two", &lines[2..4].join("\n"), "three", "four"]);
}

#[test]
fn a_header_is_never_taken_for_a_prefix() {
    let repeated = [
        "2026-03-02 09:14:07.120345+00:00 [error] <0.731.0> ",
        "[2026-03-02 09:14:07,120: WARNING/ForkPoolWorker-2] ",
        "03-02 09:14:07.120  5120  5120 E AndroidRuntime: ",
        "E/AndroidRuntime: ",
        "(ERROR) ",
        "<warn> shop :: ",
        "[02-Mar-2026 09:14:07] WARNING: [pool www] ",
        "[7c16da1d-29b9-4780-93fa-2f5dff577cda] ",
        "[api] [7c16da1d-29b9-4780-93fa-2f5dff577cda] ",
        "[2026-03-02 09:14:07] production.ERROR: ",
        "09:14:07 main | ERROR | ",
        "2026-03-02 09:14:07 worker-1  | ERROR | ",
    ];
    let repeated = repeated.map(|header| TRACE.lines().map(|line| format!("{header}{line}\n")).collect::<String>());
    let once = [
        "[main] ",
        "[main] 2026-03-02 09:14:07 ",
        "worker-1 main 2026-03-02 09:14:07 ",
        "2026-03-02T09:14:07.120Z [shop] ",
        "2026-03-02T09:14:07.120345+00:00 shop.cart ",
        "2026-03-02 09:14:07 shop-1 ",
    ];
    let once =
        once.into_iter().flat_map(|header| [wrapped(header, str::to_owned), format!("{header}INFO Ready\n").repeat(9)]);
    let fixtures = bare_logs().into_iter().map(|log| fs::read_to_string(log).unwrap());
    for log in repeated.into_iter().chain(once).chain(fixtures) {
        let [detected, bare] =
            ["auto", "none"].map(|choice| without_arrival_times(convert(&["--envelope", choice], &log)));
        assert_same(&detected, &bare, log.lines().next());
    }
}

#[test]
fn the_size_of_reads_changes_nothing() {
    let log = wrapped("2026-03-02 09:14:07 ", |line| format!("[web] {line}"));
    let whole = convert_from(&["--origin"], log.as_bytes());
    for seed in 0..10 {
        assert_eq!(convert_from(&["--origin"], Chopped(log.as_bytes(), Rng::with_seed(seed))), whole);
    }
}

#[test]
fn lines_that_wait_for_proof_are_written_when_the_input_goes_quiet() {
    let mut running = Running::start(&mut logstitch(&[]));
    running.write("[vite] ready\n");
    assert!(running.next()["message"].as_str().unwrap().ends_with("ready"));
}
