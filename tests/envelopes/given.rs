//! `--prefix`, `--unwrap` and `--stream-by`.

use serde_json::json;

use super::{TIME, TRACE, wrapped};
use crate::harness::{convert, finish, logstitch, messages, one_event};

const PREFIX: [&str; 2] = ["--prefix", r"(?<time>\d+)~(?<container>\w+)~(?<stream>\w+)~(?<zone>\w+)~"];

#[test]
fn a_prefixs_groups_go_where_they_belong() {
    let event = one_event(&PREFIX, "1772442847~web~stderr~eu~ Ready");
    let origin = json!({"stream": "stderr", "container": "web"});
    let time = "2026-03-02T09:14:07.000Z";
    assert_eq!(
        event,
        json!({"time": time, "severity": "info", "message": "Ready", "metadata": {"zone": "eu"}, "origin": origin})
    );
    assert_eq!(one_event(&PREFIX, "12~web~stderr~eu~Ready")["metadata"], json!({"zone": "eu", "time": "12"}));
}

#[test]
fn other_groups_part_the_streams_at_any_depth() {
    for outer in [String::new(), format!("{TIME} stdout F ")] {
        let both =
            |line: &str| ["eu", "us"].map(|zone| format!("{outer}1772442847~web~stdout~{zone}~{line}")).join("\n");
        assert_eq!(messages(&convert(&PREFIX, wrapped("", both))), ["Ready", "Ready", TRACE, TRACE, "Slow", "Slow"]);
    }
}

#[test]
fn a_prefix_comes_off_once_and_only_from_the_start() {
    let events = convert(&["--prefix", r"\w+> "], "a> b> one\nsay c> two\n");
    assert_eq!(messages(&events), ["b> one", "say c> two"]);
}

#[test]
fn any_field_can_be_unwrapped_and_any_can_part_the_streams() {
    let entry =
        |line: &str, task| json!({"ts": TIME, "record": {"text": line, "task": task}, "app": "shop"}).to_string();
    let log = wrapped("", |line| format!("{}\n{}", entry(line, 1), entry(line, 2)));
    let events = convert(&["--unwrap", "record.text", "--stream-by", "app,record.task"], log + "not JSON\n");
    assert_eq!(messages(&events), ["Ready", "Ready", TRACE, TRACE, "Slow", "Slow", "not JSON"]);
    assert_eq!(events[3]["metadata"], json!({"record": {"task": 2}, "app": "shop"}));
    assert_eq!(events[3]["time"], TIME);
}

#[test]
fn envelope_none_turns_these_off_too() {
    assert_eq!(one_event(&["--envelope", "none", "--prefix", "a~"], "a~Ready")["message"], "a~Ready");
}

#[test]
fn a_bad_regex_or_path_is_refused() {
    finish(&mut logstitch(&["--prefix", "("]), "").assert_says(2, &["--prefix", "bad regex"]);
    finish(&mut logstitch(&["--unwrap", "a..b"]), "").assert_says(2, &["--unwrap", "expected a field"]);
    finish(&mut logstitch(&["--stream-by", "a,.b"]), "").assert_says(2, &["--stream-by", "expected a field"]);
}
