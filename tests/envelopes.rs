//! Container and syslog envelopes.

use std::fs;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::harness::{assert_same, convert, fixture, logs, messages, one_event, project};

const TIME: &str = "2026-03-02T09:14:07.120345678Z";

/// Wraps a line of the first or the second stream, in one piece or several.
type Wrap = fn(&str, usize, &mut Rng) -> Vec<Vec<u8>>;

/// Each envelope, and the key of `origin` that tells its streams apart.
const ENVELOPES: [(&str, &str, Wrap); 13] = [
    ("docker", "stream", |line, stream, random| {
        let (start, end) = line.split_at(line.floor_char_boundary(random.usize(..=line.len())));
        let piece = |log: String| {
            json!({"log": log, "stream": (["stdout", "stderr"][stream]), "time": TIME}).to_string().into()
        };
        vec![piece(start.into()), piece(format!("{end}\n"))]
    }),
    ("cri", "stream", |line, stream, random| {
        let (start, end) = line.as_bytes().split_at(random.usize(..=line.len()));
        let piece = |tag, bytes| [format!("{TIME} {} {tag} ", ["stdout", "stderr"][stream]).as_bytes(), bytes].concat();
        vec![piece('P', start), piece('F', end)]
    }),
    ("cri, in whole lines", "stream", |line, stream, _| {
        vec![format!("{TIME} {} F {line}", ["stdout", "stderr"][stream]).into()]
    }),
    ("compose", "container", |line, stream, _| vec![format!("web-{stream}  | {line}").into()]),
    ("compose -t", "container", |line, stream, _| vec![format!("\x1b[36mweb-{stream}  | \x1b[0m{TIME} {line}").into()]),
    ("kubectl", "container", |line, stream, _| vec![format!("[pod/shop-{stream}/web] {TIME} {line}").into()]),
    ("heroku", "container", |line, stream, _| {
        vec![format!("2026-03-02T09:14:07.120345+00:00 app[web.{stream}]: {line}").into()]
    }),
    ("fly logs", "container", |line, stream, _| {
        vec![format!("2026-03-02T09:14:07Z app[e2867{stream}] ams [info]{line}").into()]
    }),
    ("pm2 logs", "container", |line, stream, _| vec![format!("{stream}|api      | {line}").into()]),
    (
        "pm2 --time",
        "",
        |line, stream, _| {
            if stream == 0 { vec![format!("2026-03-02T09:14:07: {line}").into()] } else { Vec::new() }
        },
    ),
    ("journalctl", "pid", |line, stream, _| vec![format!("Mar 02 09:14:07 web-1 shop[{stream}]: {line}").into()]),
    ("rfc 5424", "pid", |line, stream, _| {
        vec![format!("<14>1 2026-03-02T09:14:07.120Z web-1 shop {stream} out - {line}").into()]
    }),
    (
        "docker logs -t",
        "",
        |line, stream, _| if stream == 0 { vec![format!("{TIME} {line}").into()] } else { Vec::new() },
    ),
];

/// What an envelope may rightly supply is left out.
fn content(mut event: Value, has_priority: bool) -> Value {
    event
        .as_object_mut()
        .unwrap()
        .retain(|key, _| !(key == "time" || key == "origin" || (has_priority && key == "severity")));
    event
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
fn every_fixture_gives_the_same_events_in_every_envelope() {
    let other = fixture("layouts/kafka.log");
    let mut random = Rng::with_seed(1);
    for log in logs() {
        let text = fs::read_to_string(&log).unwrap();
        let bare = [&text, &other].map(|text| convert(&[], text));
        for (name, key, wrap) in ENVELOPES {
            let mut pieces = [(0, &text), (1, &other)].map(|(stream, text)| {
                text.split_terminator('\n')
                    .flat_map(|line| wrap(line, stream, &mut random))
                    .collect::<Vec<_>>()
                    .into_iter()
            });
            let mut wrapped = Vec::new();
            while pieces.iter().any(|pieces| pieces.len() > 0) {
                wrapped.extend(pieces[random.usize(..2)].next());
            }
            let events = convert(&[], wrapped.join(&b'\n').into_iter().chain([b'\n']).collect::<Vec<_>>());
            let is_second = |event: &Value| {
                event["origin"][key].as_str().is_some_and(|name| name == "stderr" || name.contains('1'))
            };
            let (second, first): (Vec<_>, Vec<_>) = events.into_iter().partition(is_second);
            let contents = |events: &[Value]| {
                events.iter().map(|event| content(event.clone(), name == "rfc 5424")).collect::<Vec<_>>()
            };
            assert_same(&contents(&first), &contents(&bare[0]), (&log, name));
            assert_same(&contents(&second), &contents(if key.is_empty() { &[] } else { &bare[1] }), (&log, name));
        }
    }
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
