//! The time, level, message and ids of other loggers' JSON.

use serde_json::{Value, json};

use crate::harness::{convert, messages, one_event};

/// The event of a line that has these members beside a message.
fn with(members: &str) -> Value {
    one_event(&[], &format!("{{{members},\"message\":\"done\"}}"))
}

#[test]
fn a_time_may_be_nested_split_or_any_kind_of_number() {
    for (members, fraction) in [
        (r#""ts":1772442847120.25"#, "12025"),
        (r#""ts":1772442847120456.5"#, "1204565"),
        (r#""ts":1.77244284712E9"#, "120"),
        (r#""ts":1.77244284712e+12"#, "120"),
        (r#""timestamp":{"seconds":"1772442847","nanos":5000}"#, "000005"),
        (r#""timestamp":{"seconds":1772442847}"#, "000"),
        (r#""timestampNanos":"7","timestampSeconds":1772442847"#, "000000007"),
        (r#""instant":{"nanoOfSecond":5000000,"epochSecond":1772442847}"#, "005"),
        (r#""syslog.timestamp":"2026-03-02T10:14:07.120+01:00""#, "120"),
        (r#""t": { "$date": "2026-03-02T09:14:07.120+00:00" }"#, "120"),
        (r#""timeUnixNano":"1772442847120000000""#, "120000000"),
    ] {
        let event = with(members);
        assert_eq!(event["time"], format!("2026-03-02T09:14:07.{fraction}Z"), "{members}");
        assert_eq!(event["metadata"], json!({}), "{members}");
    }
    assert_eq!(one_event(&[], "ts=1772442847120.5 level=info msg=done")["time"], "2026-03-02T09:14:07.1205Z");
}

#[test]
fn what_is_no_time_stays_in_the_metadata() {
    for members in [r#""ts":1.5e255"#, r#""ts":-1772442847.5"#, r#""timestamp":{"seconds":1772442847,"nanos":1e9}"#] {
        assert_eq!(with(members)["metadata"], serde_json::from_str::<Value>(&format!("{{{members}}}")).unwrap());
    }
}

#[test]
fn a_level_is_read_on_its_loggers_own_scale() {
    for (members, severity) in [
        (r#""level":400"#, "error"),
        (r#""severity":400"#, "warning"),
        (r#""severity":3"#, "error"),
        (r#""levelno":30"#, "warning"),
        (r#""severityNumber":21"#, "critical"),
        (r#""syslog":{"severity":2}"#, "critical"),
        (r#""level":"WARN+2""#, "warning"),
        (r#""level":"ERROR-42""#, "info"),
        (r#""level":"warn","log":{"level":"debug"}"#, "warning"),
        (r#""record":{"level":{"name":"AUDIT","no":45}}"#, "error"),
        (r#""t":{"$date":"2026-03-02T09:14:07.120Z"},"s":"D2""#, "debug"),
        (r#""date":1772442847120,"status":"error""#, "error"),
        (r#""date":1772442847120,"status":"fail""#, "info"),
        (r#""status":"error""#, "info"),
    ] {
        assert_eq!(with(members)["severity"], severity, "{members}");
    }
    assert_eq!(one_event(&[], "time=2026-03-02T09:14:07.120Z level=DEBUG-4 msg=done")["severity"], "debug");
}

#[test]
fn only_the_members_that_were_read_leave_the_metadata() {
    let event = one_event(&[], r#"{"log":{"level":"warn","logger":"mail"},"fields":{"message":"late","tries":2}}"#);
    assert_eq!((&event["severity"], &event["message"]), (&json!("warning"), &json!("late")));
    assert_eq!(event["metadata"], json!({"log": {"logger": "mail"}, "fields": {"tries": 2}}));
}

#[test]
fn a_common_key_is_the_message_only_in_its_loggers_lines() {
    let log = r#"{"severityText":"INFO","body":"one"}
{"L":"INFO","T":"2026-03-02T09:14:07.120Z","M":"two"}
{"level":"info","body":"a request's"}"#;
    assert_eq!(messages(&convert(&[], log)), ["one", "two", ""]);
}

#[test]
fn logurus_traceback_comes_from_its_text() {
    let traceback = "Traceback (most recent call last):\n  File \"a.py\", line 3, in fill\nKeyError: 'bin'";
    let line = json!({
        "text": format!("2026-03-02 09:14:07.125 | ERROR    | a:fill:3 - failed\n{traceback}\n"),
        "record": {"exception": {"type": "KeyError"}, "level": {"name": "ERROR"}, "message": "failed"},
    });
    let event = one_event(&[], &line.to_string());
    assert_eq!(event["message"], format!("failed\n{traceback}"));
    assert_eq!(event["error"]["type"], "KeyError");
}

#[test]
fn each_tracers_ids_are_the_events() {
    for members in [
        r#""trace":{"id":"71"},"span":{"id":"27"}"#,
        r#""dd":{"trace_id":71,"span_id":27}"#,
        r#""logging.googleapis.com/trace":"projects/shop/traces/71","logging.googleapis.com/spanId":"27""#,
        r#""@tr":"71","@sp":"27""#,
    ] {
        let event = with(members);
        assert_eq!((&event["trace"], &event["span"]), (&json!("71"), &json!("27")), "{members}");
    }
    assert_eq!(with(r#""dd.trace_id":"0""#).get("trace"), None);
}
