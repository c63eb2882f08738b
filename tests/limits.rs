//! Bad input, and input past the limits.

use serde_json::json;

use crate::harness::{convert, finish, logged, logstitch, messages, one_event};

#[test]
fn nuls_crlf_and_a_missing_last_line_end_lose_nothing() {
    assert_eq!(messages(&convert(&[], "one\0two\r\nthree")), ["one\0two", "three"]);
}

#[test]
fn a_long_record_is_split_at_line_ends_with_one_warning() {
    let body = (0..60_000).map(|row| format!("  row {row}")).collect::<Vec<_>>().join("\n");
    let run = finish(&mut logstitch(&[]), format!("2026-03-02 09:14:07.120 [error] Rows\n{body}\n").repeat(2));
    run.assert_says(0, &["--max-event-bytes"]);
    let events = run.events();
    let (first, second) = events.split_at(events.len() / 2);
    assert_eq!(messages(first).join("\n"), format!("Rows\n{body}"));
    for (index, event) in first.iter().enumerate() {
        assert_eq!(
            event["part"],
            json!({"id": first[0]["part"]["id"], "index": index, "last": index + 1 == first.len()})
        );
        assert!(event["severity"] == "error" && event["message"].as_str().unwrap().len() <= 256 << 10);
    }
    assert_ne!(first[0]["part"]["id"], second[0]["part"]["id"]);
}

#[test]
fn an_endless_line_is_split_between_characters() {
    let line = "€uro ".repeat(500_000);
    assert!(messages(&convert(&[], &line)).concat() == line);
}

#[test]
fn keys_past_the_limit_stay_in_the_message() {
    let members: String = (0..300).map(|key| format!(r#","k{key}":1"#)).collect();
    let event = one_event(&[], &format!(r#"{{"level":"info","msg":"wide"{members}}}"#));
    assert_eq!(event["metadata"].as_object().unwrap().len(), 256);
    assert!(event["message"].as_str().unwrap().contains(r#""k299":1"#));
}

#[test]
fn nesting_past_the_limit_is_left_as_text_and_redacted() {
    let dump = format!("{}%{{password: \"opensesame\"}}{}", "[".repeat(5000), "]".repeat(5000));
    let event = logged(&["--parse-dumps"], &dump);
    assert_eq!(event["message"], dump.replace("opensesame", "[REDACTED]"));
    assert!(event["data"].is_array() && !event.to_string().contains("opensesame"));
}

#[test]
fn a_million_open_brackets_lose_no_text() {
    let line = "%{[".repeat(500_000);
    assert!(messages(&convert(&["--parse-dumps"], &line)).concat() == line);
}

#[test]
fn a_trace_of_ten_thousand_frames_is_one_exception() {
    let trace = "java.lang.StackOverflowError".to_owned() + &"\n\tat a.B.c(B.java:1)".repeat(10_000);
    let event = logged(&[], &trace);
    assert!(event["message"] == trace && event["error"]["type"] == "java.lang.StackOverflowError");
}

#[test]
fn more_containers_than_the_limit_lose_nothing() {
    let log: String = (0..3000).map(|replica| format!("web-{replica}  | Started\n")).collect();
    assert_eq!(messages(&convert(&[], log)), ["Started"; 3000]);
}
