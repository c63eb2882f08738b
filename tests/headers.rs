//! Levels, metadata and messages, from headers that are detected or described.

use serde_json::json;

use crate::harness::{convert, convert_from, fixture, logs, messages, one_event};

#[test]
fn levels_are_known_in_any_spelling() {
    let cases = [
        ("TRACE", "debug"),
        ("FINE", "debug"),
        ("[dbg]", "debug"),
        ("INF", "info"),
        ("[Notice]", "notice"),
        ("WARN", "warning"),
        ("[W]", "warning"),
        ("SEVERE", "error"),
        ("ERRO", "error"),
        ("FATAL", "critical"),
        ("PANIC:", "critical"),
        ("[alert]", "alert"),
        ("EMERG", "emergency"),
    ];
    for (level, severity) in cases {
        let event = one_event(&[], &format!("2026-03-02 09:14:07 {level} Disk is full"));
        assert_eq!((&event["severity"], &event["message"]), (&json!(severity), &json!("Disk is full")), "{level}");
    }
}

#[test]
fn a_level_word_that_starts_a_sentence_stays_in_it() {
    let event = one_event(&[], "2026/03/02 09:14:07 Error budget is intact");
    assert_eq!((&event["severity"], &event["message"]), (&json!("info"), &json!("Error budget is intact")));
}

#[test]
fn metadata_is_typed_only_where_nothing_is_lost() {
    let log = "09:14:07.120 a=13 b=007 c=1e5 d=1.10 e=9007199254740993 f=true g=0.5 request_id=42 [info] done";
    let expected = json!({
        "a": 13, "b": "007", "c": "1e5", "d": "1.10", "e": "9007199254740993", "f": true, "g": 0.5, "request_id": "42",
    });
    assert_eq!(one_event(&[], log)["metadata"], expected);
}

#[test]
fn trace_and_span_come_from_the_metadata() {
    for log in ["trace_id=4bf9 span_id=00f0", "otel_trace_id=4bf9 otel_span_id=00f0"] {
        let event = one_event(&["--metadata", "none"], &format!("09:14:07.120 {log} [info] done"));
        assert_eq!((&event["trace"], &event["span"], &event["metadata"]), (&json!("4bf9"), &json!("00f0"), &json!({})));
    }
}

#[test]
fn a_json_log_line_is_not_encoded_twice() {
    let event = one_event(&[], r#"{"level":40,"time":1772442847120,"pid":7,"msg":"slow","cart":{"id":1}}"#);
    let expected = json!({
        "time": "2026-03-02T09:14:07.120Z", "severity": "warning", "message": "slow",
        "metadata": {"pid": "7", "cart": {"id": 1}},
    });
    assert_eq!(event, expected);
}

#[test]
fn its_own_output_passes_through_unchanged() {
    for log in logs() {
        let once = convert_from(&["--parse-dumps", "--origin"], std::fs::File::open(&log).unwrap());
        let twice = convert_from(&[], once.as_bytes());
        once.lines().zip(twice.lines()).for_each(|(once, twice)| assert_eq!(once, twice, "{log:?}"));
        assert_eq!(once.len(), twice.len());
    }
}

#[test]
fn a_start_regex_names_the_parts() {
    let start = r"^#(?<job>\d+) (?<level>\w+)@(?<time>\S+) (?<message>.*)";
    let events = convert(&["--start", start], "#7 warn@09:14:07 late\n09:14:08 INFO quoted\n#8 info@09:14:09 sent\n");
    assert_eq!(messages(&events), ["late\n09:14:08 INFO quoted", "sent"]);
    assert_eq!(events[0]["time"], "2026-03-02T09:14:07.000Z");
    assert_eq!((&events[0]["severity"], &events[0]["metadata"]), (&json!("warning"), &json!({"job": 7})));
}

#[test]
fn a_logger_format_gives_what_detection_gives() {
    let log = fixture("corpus/phoenix-prod.log");
    assert_eq!(convert(&["--pattern", r"$time $metadata[$level] $message\n"], &log), convert(&[], &log));
}
