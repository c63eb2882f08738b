//! JSON objects that are printed over several lines.

use serde_json::json;

use super::TIME;
use crate::harness::{Running, convert, logstitch, messages, one_event};

fn object(message: &str) -> String {
    format!("{:#}\n", json!({"time": TIME, "level": "warn", "msg": message, "order": {"ids": [8, 12]}}))
}

#[test]
fn a_log_object_is_one_event_with_its_fields_and_its_lines() {
    let events = convert(&["--origin"], format!("> node server.js\n{}{}", object("Slow"), object("Late")));
    assert_eq!(messages(&events), ["> node server.js", "Slow", "Late"]);
    assert_eq!(events[1]["metadata"], json!({"order": {"ids": [8, 12]}}));
    assert_eq!([&events[2]["origin"]["line"], &events[2]["origin"]["end"]], [13, 23]);
}

#[test]
fn two_containers_objects_may_interleave() {
    let (first, second) = (object("Slow"), object("Late"));
    let log: String = first.lines().zip(second.lines()).map(|(a, b)| format!("web-1  | {a}\nweb-2  | {b}\n")).collect();
    assert_eq!(messages(&convert(&[], log)), ["Slow", "Late"]);
}

#[test]
fn a_dump_stays_in_its_record() {
    for (header, text) in [("09:14:07.120 [info] ", "Received a webhook"), ("", "The reply was:")] {
        let message = format!("{text}\n{}", object("Slow"));
        assert_eq!(one_event(&[], &format!("{header}{message}"))["message"], message.trim_end());
    }
}

#[test]
fn what_is_no_whole_log_object_stays_as_it_is() {
    for text in ["{\n  \"message\": \"hello\",\n  \"to\": 7\n}", "{\n  \"level\": \"info\",\n  \"msg\": \"cut"] {
        assert_eq!(messages(&convert(&[], text)).join("\n"), text);
    }
}

#[test]
fn an_object_over_the_limit_loses_no_line() {
    let text = format!("{:#}", json!({"level": "info", "msg": "Big", "ids": (0..20_000).collect::<Vec<_>>()}));
    assert_eq!(messages(&convert(&[], &text)).join("\n"), text);
}

#[test]
fn an_object_is_written_as_soon_as_it_closes() {
    let mut running = Running::start(&mut logstitch(&["--flush-after", "1h"]));
    running.write(&object("Slow"));
    running.expect(&["Slow"]);
}
