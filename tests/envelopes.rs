//! What runtimes, daemons, viewers and shippers put around each line.

mod given;
mod inferred;
mod prefixes;
mod pretty;
mod stacks;
mod syslog;
mod wrappers;

use std::fs;

use serde_json::json;

use crate::harness::{convert, fixture, messages, one_event, project};

const TIME: &str = "2026-03-02T09:14:07.120345678Z";

const TRACE: &str = "Task failed\nTypeError: no slot\n    at book (/srv/slots.js:14:9)";

/// Three records, the second with [`TRACE`], with `header` before each and `wrap` around each line.
fn wrapped(header: &str, wrap: impl Fn(&str) -> String) -> String {
    let log = format!("{header}INFO Ready\n{header}ERROR {TRACE}\n{header}WARN Slow");
    log.lines().map(|line| wrap(line) + "\n").collect()
}

#[test]
fn logs_are_taken_however_they_arrive() {
    crate::cases::check("arrival", &[]);
}

#[test]
fn each_line_of_a_busy_stream_keeps_its_own_time() {
    let times = ["07.120345678", "07.12034568", "07.5", "08.500000001", "08.600"];
    let log: String = times.iter().map(|time| format!("2026-03-02T09:14:{time}Z stdout F one more line\n")).collect();
    let events = convert(&[], log);
    let shown: Vec<_> = events.iter().map(|event| &event["time"].as_str().unwrap()[17..]).collect();
    assert_eq!(shown, ["07.120345678Z", "07.12034568Z", "07.500Z", "08.500000001Z", "08.600Z"]);
}

#[test]
fn what_conmon_wrote_is_read() {
    let events = convert(&[], fs::read(project("fixtures/envelopes/conmon.log")).unwrap());
    let of =
        |stream: &str| events.iter().filter(|event| event["origin"]["stream"] == stream).cloned().collect::<Vec<_>>();
    let trace = "Task failed\n** (RuntimeError) no stock\n\n    (depot 0.1.0) lib/depot/pick.ex:10: Depot.Pick.route/1";
    assert_eq!(messages(&of("stdout")), ["Depot started", trace, &"€".repeat(4000), "no line end"]);
    assert_eq!(messages(&of("stderr")), ["the carrier is slow"]);
}

#[test]
fn what_rsyslog_wrote_is_read() {
    for name in ["rsyslog", "rsyslog-traditional", "rsyslog-5424"] {
        let events = convert(&[], fixture(&format!("envelopes/{name}.log")));
        let expected = [
            "Could not quote\njava.lang.IllegalStateException: no rate\n\tat com.example.Rates.find(Rates.java:88)",
            "Could not route\nTraceback (most recent call last):\n  File \"/app/pick.py\", line 9, in route\nKeyError: 'Z4'",
            "job started",
        ];
        assert_eq!(messages(&events), expected, "{name}");
        assert_eq!(events[0]["origin"], json!({"container": "depot", "host": "web-1", "pid": "412"}));
    }
}

#[test]
fn the_envelope_supplies_only_the_time_that_the_record_lacks() {
    let event = |line| one_event(&[], &format!("2025-07-01T00:00:01.5Z stderr F {line}"));
    assert_eq!(event("2024-01-01T10:00:00Z INFO done")["time"], "2024-01-01T10:00:00.000Z");
    assert_eq!(event("23:59:59.000 [info] done")["time"], "2025-06-30T23:59:59.000Z");
    assert_eq!([&event("done")["time"], &event("done")["severity"]], ["2025-07-01T00:00:01.500Z", "info"]);
}

#[test]
fn a_line_outside_the_envelope_is_still_an_event() {
    let events = convert(&[], "Attaching to web-1\nweb-1  | Ready\nweb-1 exited with code 0\n");
    assert_eq!(messages(&events), ["Attaching to web-1", "Ready", "web-1 exited with code 0"]);
}

#[test]
fn an_ordinary_log_is_not_taken_for_an_envelope() {
    for line in ["INFO  | main | Ready", "name  | price | stock", "2026-03-02T09:14:07.120Z INFO shop: Ready"] {
        assert_eq!(one_event(&[], line).get("origin"), None, "{line}");
    }
}

#[test]
fn an_envelope_can_be_forced_or_turned_off() {
    assert_eq!(one_event(&["--envelope", "compose"], "db | Ready")["origin"]["container"], "db");
    assert_eq!(one_event(&["--envelope", "none"], "web-1  | Ready")["message"], "web-1  | Ready");
}

#[test]
fn an_applications_structured_data_stays_in_the_message() {
    let entry = |rest| format!("<13>1 2026-03-02T09:14:07Z web-1 shop 412 - {rest}\n");
    let log = entry("[audit@1 user=\"ann\"]") + &entry("[timeQuality tzKnown=\"1\"][audit@1 user=\"bo\"] Deleted");
    assert_eq!(messages(&convert(&[], log)), ["[audit@1 user=\"ann\"]", "Deleted [audit@1 user=\"bo\"]"]);
}
