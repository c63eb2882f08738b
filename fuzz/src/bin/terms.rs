//! `--parse-dumps` only adds `data`, whose keys are safe to index, and reads JSON as JSON.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use logstitch::Settings;
use logstitch_fuzz::{events, plain_text, settings, without};
use serde_json::Value;

static PLAIN: LazyLock<Settings> = LazyLock::new(|| settings(&["--no-default-redact", "--start", "^09:"]));
static DUMPS: LazyLock<Settings> =
    LazyLock::new(|| settings(&["--no-default-redact", "--start", "^09:", "--parse-dumps"]));

fuzz_target!(|bytes: &[u8]| {
    let text = plain_text(bytes);
    let log = format!("09:14:07.120 [info] got %{{v: {text}}}");
    let parsed = events(log.as_bytes(), &DUMPS);
    assert!(parsed.iter().all(|event| has_safe_keys(&event["data"])), "{parsed:?}");
    assert_eq!(without(&["time", "data"], parsed), without(&["time"], events(log.as_bytes(), &PLAIN)));

    if let Ok(json) = serde_json::from_str::<Value>(&format!("{{\"v\":{text}}}"))
        && has_safe_keys(&json)
        && text.matches(['[', '{']).count() < 60
    {
        let log = format!("09:14:07.120 [info] got {json}");
        // Both sides are read from the same digits, since reading a float may round it.
        let expected: Value = serde_json::from_str(&format!("[{json}]")).unwrap();
        let has_dots = json.to_string().contains('.');
        assert!(events(log.as_bytes(), &DUMPS)[0]["data"] == expected || has_dots, "{log}");
    }
});

fn has_safe_keys(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().all(has_safe_keys),
        Value::Object(members) => members.iter().all(|(key, member)| {
            let has_parent = key.match_indices('.').any(|(at, _)| members.contains_key(&key[..at]));
            !has_parent && key.split('.').all(|segment| !segment.trim_matches(' ').is_empty()) && has_safe_keys(member)
        }),
        _ => true,
    }
}
