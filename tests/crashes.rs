//! A follower that is killed at random while its file grows and rotates.

use std::collections::BTreeSet;
use std::fs;
use std::thread::sleep;
use std::time::Duration;

use fastrand::Rng;
use rustix::process::Signal;

use crate::harness::{Running, Scratch, messages, records, wait_until};

fn message(number: usize) -> String {
    format!("Record {number}{}", format!("\nline of {number}").repeat(number % 5))
}

#[test]
fn a_hundred_kills_lose_and_tear_nothing() {
    let (scratch, mut random) = (Scratch::new(), Rng::with_seed(7));
    let options = ["--follow", "--state", "state.json", "--flush-after", "1h", "-o", "events.jsonl", "app.log"];
    let start = || Running::start(&mut scratch.logstitch(&options));
    let log: String = (0..20_000).map(|number| records(&[&message(number)])).collect();
    let (mut unwritten, mut rotations) = (log.as_bytes(), 0);
    scratch.write("app.log", "");
    let mut running = start();
    wait_until("the file is known", || {
        fs::read_to_string(scratch.path("state.json")).is_ok_and(|state| state.contains("app.log"))
    });
    for _ in 0..100 {
        for _ in 0..random.usize(1..8) {
            let length = random.usize(1..4000).min(unwritten.len());
            scratch.write("app.log", unwritten.split_off(..length).unwrap());
            if random.u8(..8) == 0 {
                rotations += 1;
                scratch.rename("app.log", &format!("app.log.{}", 20_260_000 + rotations));
                scratch.write("app.log", "");
            }
            // This only spreads the kills over the follower's work. No result depends on it.
            sleep(Duration::from_millis(random.u64(..40)));
        }
        drop(running);
        running = start();
    }
    scratch.write("app.log", [unwritten, records(&["Last", "Open"]).as_bytes()].concat());
    wait_until("all is read", || fs::read_to_string(scratch.path("events.jsonl")).unwrap().contains("Last"));
    running.signal(Signal::TERM);
    running.expect_exit(0, &[]);
    let events = scratch.events("events.jsonl");
    let got: BTreeSet<_> = messages(&events).into_iter().map(str::to_owned).collect();
    let wanted: BTreeSet<_> = (0..20_000).map(message).chain(["Last".into(), "Open".into()]).collect();
    assert_eq!(got.symmetric_difference(&wanted).take(10).collect::<Vec<_>>(), [""; 0]);
}
