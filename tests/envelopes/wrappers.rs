//! The JSON objects that shippers put around each line.

use serde_json::{Value, json};

use super::{TIME, TRACE, wrapped};
use crate::harness::{convert, messages, one_event};

fn lines(objects: &[Value]) -> String {
    objects.iter().map(|object| format!("{object}\n")).collect()
}

#[test]
fn each_shippers_lines_are_joined() {
    let shippers: [fn(&str) -> String; 5] = [
        |line| json!({"date": 1_772_442_847.12, "log": line}).to_string(),
        |line| json!({"log": format!("{line}\n"), "stream": "stderr", "docker": {"container_id": "4f"}}).to_string(),
        |line| json!({"time": TIME, "stream": "stdout", "logtag": "F", "message": line}).to_string(),
        |line| format!("2026-03-02T09:14:07+00:00\tdocker.web\t{}", json!({"source": "stdout", "log": line})),
        |line| json!({"__CURSOR": "s=4f", "MESSAGE": format!("\x1b[31m{line}\x1b[0m").as_bytes()}).to_string(),
    ];
    for wrap in shippers {
        assert_eq!(messages(&convert(&[], wrapped("", wrap))), ["Ready", TRACE, "Slow"], "{}", wrap(""));
    }
}

#[test]
fn the_other_fields_stay_on_the_event_and_are_redacted() {
    let kubernetes = json!({"pod_name": "shop-0", "container_name": "web"});
    let inner = json!({"level": "warn", "msg": "Slow", "ms": 812}).to_string();
    let event =
        one_event(&[], &lines(&[json!({"time": TIME, "log": inner, "kubernetes": kubernetes, "password": "hunter2"})]));
    assert_eq!(event["metadata"], json!({"ms": 812, "kubernetes": kubernetes, "password": "[REDACTED]"}));
    assert_eq!([&event["time"], &event["severity"], &event["origin"]["container"]], [TIME, "warning", "shop-0/web"]);
}

#[test]
fn dockers_attributes_stay_on_the_event() {
    let entry = json!({"log": "Ready\n", "stream": "stdout", "attrs": {"tag": "web"}, "time": TIME});
    assert_eq!(one_event(&[], &lines(&[entry]))["metadata"], json!({"attrs": {"tag": "web"}}));
}

#[test]
fn the_pieces_of_a_line_are_joined() {
    for (key, partial, last) in [("_p", "P", "F"), ("partial_last", "false", "true")] {
        let log = lines(&[json!({"log": "Rea", key: partial}), json!({"log": "dy", key: last})]);
        assert_eq!(one_event(&[], &log)["message"], "Ready");
    }
}

#[test]
fn the_journals_priority_counts_unless_it_is_the_default() {
    let severity = |priority, message| {
        one_event(&[], &lines(&[json!({"__CURSOR": "s=4f", "PRIORITY": priority, "MESSAGE": message})]))["severity"]
            .clone()
    };
    assert_eq!([severity("4", "Slow"), severity("6", "Ready"), severity("6", TRACE)], ["warning", "info", "error"]);
}

#[test]
fn a_level_that_the_shipper_added_counts() {
    let event = one_event(&[], &lines(&[json!({"level": "warn", "container_name": "web", "log": "Slow"})]));
    assert_eq!([&event["severity"], &event["message"]], ["warning", "Slow"]);
}

#[test]
fn a_log_object_with_a_member_called_log_is_no_wrapper() {
    let event = one_event(&[], &lines(&[json!({"level": "info", "msg": "Rotated", "log": "access.log"})]));
    assert_eq!([&event["message"], &event["metadata"]["log"]], ["Rotated", "access.log"]);
}
