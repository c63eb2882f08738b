//! The three rules: nothing is lost, the output is JSON, and the same bytes give the same events.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use logstitch::Settings;
use logstitch_fuzz::{assert_any_reads_agree, events, plain_text, settings};

static DEFAULTS: LazyLock<Settings> = LazyLock::new(|| settings(&["--origin"]));
static VERBATIM: LazyLock<Settings> =
    LazyLock::new(|| settings(&["--origin", "--no-default-redact", "--envelope", "none"]));
static SCHEMAS: LazyLock<[Settings; 5]> = LazyLock::new(|| {
    let options =
        |schema| settings(&["--schema", schema, "--parse-dumps", "--merge-requests", "--max-event-bytes", "300"]);
    ["flat", "ecs", "gcp", "datadog", "otel"].map(options)
});

fuzz_target!(|bytes: &[u8]| {
    assert_any_reads_agree(bytes, &DEFAULTS);
    events(bytes, &SCHEMAS[bytes.len() % SCHEMAS.len()]);
    assert_nothing_is_lost(&plain_text(bytes));
});

/// Each `~` becomes a word of its own, which must come out somewhere.
fn assert_nothing_is_lost(text: &str) {
    let marks: Vec<_> = (0..text.matches('~').count()).map(|count| format!("zq{count}zq")).collect();
    let log: String =
        text.split('~').zip(marks.iter().map(String::as_str).chain([""])).flat_map(<[_; 2]>::from).collect();
    let events = events(log.as_bytes(), &VERBATIM);

    let mut owners = vec![0; log.lines().count()];
    for event in &events {
        let [first, last] = ["line", "end"].map(|key| event["origin"][key].as_u64().unwrap() as usize - 1);
        owners[first..=last].iter_mut().for_each(|count| *count += 1);
    }
    for (line, owners) in log.lines().zip(owners) {
        assert!(
            owners == 1 || (owners == 0 && line.trim_ascii().is_empty()),
            "{line:?} is in {owners} events of {log:?}"
        );
    }
    let json = serde_json::to_string(&events).unwrap();
    assert_eq!(marks.iter().find(|mark| !json.contains(*mark)), None, "{log:?} gave {json}");
}
