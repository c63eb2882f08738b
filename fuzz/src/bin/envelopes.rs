//! Any bytes can be read as any envelope, and a wrapped log gives the events of the bare one.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use logstitch::Settings;
use logstitch_fuzz::{assert_any_reads_agree, cut, events, plain_text, settings, without};
use serde_json::{Value, json};

#[rustfmt::skip]
const NAMES: [&str; 21] = [
    "aws-logs-tail", "cloudwatch", "compose", "cri", "docker", "docker-desktop", "fluent", "fluentd", "fly", "foreman",
    "github-actions", "heroku", "journal-json", "kubectl", "logcli", "papertrail", "pm2", "stern", "swarm", "syslog", "timestamps",
];
const TIME: &str = "2020-03-02T09:14:07.120345678Z";

static FORCED: LazyLock<[Settings; NAMES.len()]> = LazyLock::new(|| NAMES.map(|name| settings(&["--envelope", name])));
static DETECTED: LazyLock<Settings> = LazyLock::new(|| settings(&[]));
static GIVEN: LazyLock<Settings> = LazyLock::new(|| settings(&["--prefix", r"(?<zone>\w+)~", "--unwrap", "a.b"]));

fuzz_target!(|bytes: &[u8]| {
    assert_any_reads_agree(bytes, &FORCED[bytes.len() % FORCED.len()]);
    assert_any_reads_agree(bytes, &GIVEN);

    let text = plain_text(bytes);
    let wrap = [in_cri, in_docker, in_kubectl][bytes.len() % 3];
    let wrapped: Vec<u8> = text.lines().flat_map(wrap).collect();
    // The envelope supplies the times, by which a request that has no id expires.
    let comparable = |log: &[u8]| without(&["time", "origin", "request"], events(log, &DETECTED));
    assert_eq!(without_senders(comparable(&wrapped)), without_senders(comparable(text.as_bytes())));
});

/// The text may have a prefix of its own, whose names go to the metadata when the envelope has filled `origin`.
fn without_senders(mut events: Vec<Value>) -> Vec<Value> {
    for metadata in events.iter_mut().filter_map(|event| event["metadata"].as_object_mut()) {
        metadata.retain(|key, _| !["container", "stream"].contains(&key.as_str()));
    }
    events
}

/// The pieces may end inside a character.
fn in_cri(line: &str) -> Vec<u8> {
    let (piece, rest) = line.as_bytes().split_at(cut(line.as_bytes()));
    [TIME.as_bytes(), b" stdout P ", piece, b"\n", TIME.as_bytes(), b" stdout F ", rest, b"\n"].concat()
}

fn in_docker(line: &str) -> Vec<u8> {
    let (piece, rest) = line.split_at(line.floor_char_boundary(cut(line.as_bytes())));
    let entry = |log: &str| json!({"log": log, "stream": "stdout", "time": TIME});
    format!("{}\n{}\n", entry(piece), entry(&format!("{rest}\n"))).into_bytes()
}

fn in_kubectl(line: &str) -> Vec<u8> {
    format!("[pod/shop-7d4b9/web] {TIME} {line}\n").into_bytes()
}
