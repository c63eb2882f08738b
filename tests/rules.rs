//! The three rules, on seeded random logs: nothing is lost, the output is JSON, and the same bytes
//! give the same events.

use std::fmt::Debug;
use std::fs;
use std::io::{self, Read};

use fastrand::Rng;

use crate::harness::{Chopped, assert_same, convert, convert_from, logs, parse_lines, without_arrival_times};

/// Runs of lines from all the fixtures, in any order, and some of them cut short.
fn shuffled_lines(random: &mut Rng, runs: usize) -> Vec<String> {
    let texts: Vec<_> = logs().iter().map(|log| fs::read_to_string(log).unwrap()).collect();
    let all: Vec<_> =
        texts.iter().flat_map(|text| text.lines()).filter(|line| !line.contains(['\x1b', '\r'])).collect();
    let mut lines = Vec::new();
    for _ in 0..runs {
        for line in all.iter().skip(random.usize(..all.len())).take(random.usize(1..12)) {
            let length = if random.u8(..8) == 0 { random.usize(..=line.len()) } else { line.len() };
            lines.push(line[..line.floor_char_boundary(length)].to_owned());
        }
    }
    lines
}

fn damaged(random: &mut Rng) -> Vec<u8> {
    const NOISE: [&[u8]; 12] =
        [b"\0", b"\xff", b"\xe2\x82", b"\r", b"\r\n", b"\n", b"\x1b[", b"\"", b"\\", b"%{", b"]", "é".as_bytes()];
    let mut bytes = shuffled_lines(random, 40).join("\n").into_bytes();
    for _ in 0..100 {
        let at = random.usize(..bytes.len());
        bytes.splice(at..at + random.usize(..2), random.choice(NOISE).unwrap().iter().copied());
    }
    bytes
}

#[test]
fn every_line_lands_in_exactly_one_event() {
    for seed in 0..40 {
        let mut lines = shuffled_lines(&mut Rng::with_seed(seed), 60);
        // A mark at a line's end would hide the line's own form, so only some have one.
        for (index, line) in lines.iter_mut().enumerate().step_by(3) {
            *line += &format!(" mark{index}x");
        }
        let mut owners = vec![0; lines.len()];
        for event in convert(&["--origin", "--no-default-redact", "--envelope", "none"], lines.join("\n")) {
            let [first, last] = ["line", "end"].map(|key| event["origin"][key].as_u64().unwrap() as usize - 1);
            let json = event.to_string();
            for index in first..=last {
                owners[index] += 1;
                assert!(
                    index % 3 != 0 || json.contains(&format!("mark{index}x")),
                    "seed {seed}: {} is not in {json}",
                    lines[index]
                );
            }
        }
        for (line, owners) in lines.iter().zip(owners) {
            assert!(
                owners == 1 || (owners == 0 && line.trim_ascii().is_empty()),
                "seed {seed}: {line} is in {owners} events"
            );
        }
    }
}

#[test]
fn any_bytes_give_one_json_object_a_line() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let bytes = if seed % 5 == 0 { (0..5000).map(|_| random.u8(..)).collect() } else { damaged(&mut random) };
        let schema = ["basic", "flat", "ecs", "gcp", "datadog", "otel"][seed as usize % 6];
        let run = crate::harness::finish(&mut crate::harness::logstitch(&["--schema", schema, "--parse-dumps"]), bytes);
        let events = run.events();
        assert!(!events.is_empty() && events.iter().all(serde_json::Value::is_object), "seed {seed}");
        assert!(run.code == 0 && !run.stderr.contains("internal error"), "seed {seed}: {}", run.stderr);
    }
}

#[test]
fn the_cuts_between_reads_change_nothing() {
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let bytes = damaged(&mut random);
        let chopped = parse_lines(convert_from(&["--origin"], Chopped(&bytes, random)).as_bytes());
        assert_same(&without_arrival_times(chopped), &without_arrival_times(convert(&["--origin"], &bytes)), seed);
    }
}

#[test]
fn a_settled_stream_is_joined_alike_in_one_read_and_line_by_line() {
    for (seed, path) in (0..).zip(logs()) {
        let mut random = Rng::with_seed(seed);
        let mut lines: Vec<_> = fs::read_to_string(&path).unwrap().lines().take(400).map(String::from).collect();
        for stray in shuffled_lines(&mut random, 2).into_iter().chain(["", "", " \t", "panic: oh"].map(String::from)) {
            lines.insert(random.usize(..=lines.len()), stray);
        }
        lines.iter_mut().for_each(|line| line.push('\n'));
        let options =
            &["--origin", "--envelope", "none", "--max-event-bytes", if seed % 3 == 0 { "1KiB" } else { "256KiB" }];
        assert_alike_in_one_read_and_line_by_line(options, &lines, path.display());
    }
}

#[test]
fn a_run_of_foreign_headers_is_joined_alike_in_one_read_and_line_by_line() {
    #[rustfmt::skip]
    const FOREIGN: [&str; 10] = [
        "ERROR row 7", "[warn] slow", "WARNING: low", "2020-01-01 08:00:00 paid", "2026-03-02 09:14:08 paid",
        "2026-03-02 23:00:00 paid", "2020/01/01 08:00:00 [error] old", "2026/03/02 09:14:08 [error] new",
        r#"{"msg":"hi"}"#, r#"{"time":"2026-03-02T09:14:08Z","id":7}"#,
    ];
    #[rustfmt::skip]
    const OPENINGS: [&str; 6] = [
        "INFO Done", "INFO Rows follow:", "INFO Got {", "INFO It said:\n \n  one", "ERROR No\nValueError: x",
        "INFO Done\nERROR row 1",
    ];
    let record = |text: &str| format!("2026-03-02T09:14:07.120Z {text}\n");
    let routine = record("INFO Fine").repeat(4);
    for (opening, foreign) in OPENINGS.into_iter().flat_map(|opening| FOREIGN.map(|foreign| (opening, foreign))) {
        for count in [1, 4, 8, 20, 40] {
            let log = format!("{routine}{}{}{routine}", record(opening), format!("{foreign}\n").repeat(count));
            let lines: Vec<_> = log.split_inclusive('\n').map(String::from).collect();
            assert_alike_in_one_read_and_line_by_line(&["--origin", "--envelope", "none"], &lines, &log);
        }
    }
}

fn assert_alike_in_one_read_and_line_by_line(options: &[&str], lines: &[String], case: impl Debug) {
    let empty: Box<dyn Read> = Box::new(io::empty());
    let singly = lines.iter().fold(empty, |reads, line| Box::new(reads.chain(line.as_bytes())));
    // The first read of an input is never taken as settled.
    let (first, rest) = (&lines[0], lines[1..].concat());
    let [singly, at_once] = [singly, Box::new(first.as_bytes().chain(rest.as_bytes()))]
        .map(|reads| without_arrival_times(parse_lines(convert_from(options, reads).as_bytes())));
    assert_same(&at_once, &singly, case);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let log = shuffled_lines(&mut Rng::with_seed(1), 5000).join("\n");
    assert!(log.len() > 1 << 20, "too short for a second thread to be called in");
    let with = |threads| without_arrival_times(convert(&["--origin", "--merge-requests", "--threads", threads], &log));
    assert_same(&with("4"), &with("1"), "4 threads");
}
