//! The labelled fixtures.

use std::collections::HashMap;
use std::fs;

use serde_json::Value;

use crate::harness::{convert, logs, parse_lines};

/// Logs with boundaries that the text cannot decide, and the least share of events to get right.
const UNDECIDABLE: [(&str, f64); 3] = [("elixir-bare", 0.95), ("node-console", 0.92), ("mixed", 0.85)];

fn agrees(event: &Value, row: &Value) -> bool {
    let text =
        |value: &Value| value.as_str().map_or_else(|| value.to_string(), |text| text.trim().replace("\\\\", "\\"));
    let (time, message) = (text(&event["time"]), text(&event["message"]));
    row.as_object().unwrap().iter().all(|(key, wanted)| match key.as_str() {
        "line" | "end" => event["origin"][key] == *wanted,
        "level" => event["severity"] == *wanted,
        "date" => time.starts_with(&text(wanted)),
        "clock" => time[11..].starts_with(&text(wanted)),
        "message" => message == text(wanted),
        "message_start" => message.starts_with(&text(wanted)),
        "error_type" => text(&event["error"]["type"]) == text(wanted),
        // The pid in a syslog prefix is the envelope's, and stands in `origin`.
        "metadata" => wanted
            .as_object()
            .unwrap()
            .iter()
            .all(|(key, value)| text(event["metadata"].get(key).unwrap_or(&event["origin"][key])) == text(value)),
        "derived" => wanted.as_object().unwrap().iter().all(|(path, value)| {
            event.pointer(&format!("/{path}")).is_some_and(|derived| text(derived) == text(value))
        }),
        other => panic!("unknown label {other}"),
    })
}

#[test]
fn events_agree_with_their_labels() {
    for log in logs() {
        let events = convert(&["--origin", "--no-default-redact"], fs::read(&log).unwrap());
        let by_line: HashMap<_, _> = events.iter().map(|event| (event["origin"]["line"].as_u64(), event)).collect();
        let rows = parse_lines(&fs::read(log.with_extension("truth.jsonl")).unwrap());
        let found = rows.iter().map(|row| (row, by_line.get(&row["line"].as_u64())));
        let misses: Vec<_> = found.filter(|(row, event)| !event.is_some_and(|event| agrees(event, row))).collect();
        let share =
            UNDECIDABLE.iter().find(|(name, _)| log.file_stem().unwrap() == *name).map_or(1.0, |(_, share)| *share);
        assert!(
            misses.len() as f64 <= (1.0 - share) * rows.len() as f64,
            "{log:?}: {} misses, as {:#?}",
            misses.len(),
            misses[0]
        );
    }
}
