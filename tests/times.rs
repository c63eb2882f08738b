//! Zones, and dates that a log does not give.

use std::fs::File;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::Value;

use crate::harness::{Scratch, convert, gzip};

fn times(events: &[Value]) -> Vec<&str> {
    events.iter().map(|event| event["time"].as_str().unwrap()).collect()
}

fn log(stamps: &[&str]) -> String {
    stamps.iter().map(|stamp| format!("{stamp} [info] Tick\n")).collect()
}

fn write_at(scratch: &Scratch, bytes: impl AsRef<[u8]>, modified: &str) {
    let file = File::options().write(true).open(scratch.write("app.log", bytes)).unwrap();
    let seconds = modified.parse::<jiff::Timestamp>().unwrap().as_second();
    file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds.unsigned_abs())).unwrap();
}

#[test]
fn the_fraction_is_as_printed_with_three_digits_at_least() {
    let events = convert(&[], log(&["2026-03-02T09:14:07Z", "2026-03-02T10:14:07.123456+01:00"]));
    assert_eq!(times(&events), ["2026-03-02T09:14:07.000Z", "2026-03-02T09:14:07.123456Z"]);
}

#[test]
fn an_epoch_may_have_an_exponent() {
    let events = convert(&[], "1.7724428471201234e+09\tinfo\tOne\n1.77244285e+09\tinfo\tTwo\n");
    assert_eq!(times(&events), ["2026-03-02T09:14:07.120123Z", "2026-03-02T09:14:10.000Z"]);
}

#[test]
fn midnight_rolls_over_and_disorder_does_not() {
    let events = convert(&[], log(&["23:59:58.000", "23:59:57.000", "00:00:01.000"]));
    assert_eq!(times(&events), ["2026-03-02T23:59:58.000Z", "2026-03-02T23:59:57.000Z", "2026-03-03T00:00:01.000Z"]);
}

#[test]
fn new_year_rolls_over() {
    let events = convert(&["--date", "2025-12-31"], log(&["Dec 31 23:59:58", "Jan  1 00:00:01"]));
    assert_eq!(times(&events), ["2025-12-31T23:59:58.000Z", "2026-01-01T00:00:01.000Z"]);
}

#[test]
fn the_hour_that_comes_twice_stays_in_order() {
    let stamps = ["2026-10-25 02:50:00", "2026-10-25 02:10:00", "2026-10-25 02:55:00"];
    let events = convert(&["--timezone", "Europe/Paris"], log(&stamps));
    assert_eq!(times(&events), ["2026-10-25T00:50:00.000Z", "2026-10-25T01:10:00.000Z", "2026-10-25T01:55:00.000Z"]);
}

#[test]
fn the_hour_that_comes_twice_stays_in_order_in_a_zone_that_the_log_names() {
    let lines =
        ["02:50", "02:10", "03:05"].map(|clock| format!("[25-Oct-2026 {clock}:00 Europe/Oslo] PHP Notice:  x\n"));
    let events = convert(&[], lines.concat());
    assert_eq!(times(&events), ["2026-10-25T00:50:00.000Z", "2026-10-25T01:10:00.000Z", "2026-10-25T02:05:00.000Z"]);
}

#[test]
fn a_files_dates_count_back_from_its_modification_time() {
    let text = log(&["22:00:00.000", "09:00:00.000", "23:00:00.000", "01:00:00.000"]);
    for bytes in [gzip(&text), text.into_bytes()] {
        let scratch = Scratch::new();
        write_at(&scratch, bytes, "2024-03-01T01:00:05Z");
        let run = scratch.run(&["app.log"]);
        let events = run.events();
        let days: Vec<_> = times(&events).iter().map(|time| &time[..10]).collect();
        assert_eq!(days, ["2024-02-28", "2024-02-29", "2024-02-29", "2024-03-01"]);
        run.assert_says(0, &["app.log", "--date"]);
    }
}

#[test]
fn in_a_file_an_event_without_a_time_has_that_of_the_one_before() {
    let scratch = Scratch::new();
    write_at(&scratch, log(&["2024-01-05 09:14:07.120"]) + "panic: nil map\n", "2024-03-01T01:00:05Z");
    assert_eq!(times(&scratch.run(&["app.log"]).events()), ["2024-01-05T09:14:07.120Z"; 2]);
}
