//! Any `--pattern` is either refused or converts any log, and every line of that lands in an event.

#![no_main]

use libfuzzer_sys::fuzz_target;
use logstitch::Settings;
use logstitch_fuzz::{events, plain_text};

fuzz_target!(|bytes: &[u8]| {
    let text = plain_text(bytes);
    let Some((pattern, log)) = text.split_once('\n') else { return };
    let options = ["--quiet", "--threads", "1", "--origin", "--envelope", "none", "--pattern", pattern];
    let Ok(settings) = Settings::from_args(options) else { return };
    let lines = |event: &serde_json::Value| {
        event["origin"]["line"].as_u64().unwrap()..=event["origin"]["end"].as_u64().unwrap()
    };
    let covered: Vec<_> = events(log.as_bytes(), &settings).iter().flat_map(lines).collect();
    for (number, _) in (1..).zip(log.split('\n')).filter(|(_, line)| !line.trim_ascii().is_empty()) {
        assert!(covered.contains(&number), "line {number} is lost");
    }
});
