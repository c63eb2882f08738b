//! A log gives the same events in any envelope, and in any two.

use std::fs;

use fastrand::Rng;
use serde_json::{Value, json};

use super::TIME;
use crate::harness::{assert_same, bare_logs, convert, fixture};

/// Wraps a line of the first or the second stream, in one piece or several.
type Wrap = fn(&str, usize, &mut Rng) -> Vec<Vec<u8>>;

/// The key of `origin` that tells an envelope's streams apart, if it has any, and the envelope.
type Envelope = (&'static str, Wrap);

const STREAMS: [&str; 2] = ["stdout", "stderr"];

/// Those that cut a line into pieces or give it a priority, which only a runtime or a daemon does.
const TRANSPORTS: [Envelope; 4] = [
    ("stream", |line, stream, random| {
        let (start, end) = line.split_at(line.floor_char_boundary(random.usize(..=line.len())));
        let piece = |log: String| json!({"log": log, "stream": STREAMS[stream], "time": TIME}).to_string().into();
        vec![piece(start.into()), piece(format!("{end}\n"))]
    }),
    ("stream", |line, stream, random| {
        let (start, end) = line.as_bytes().split_at(random.usize(..=line.len()));
        let piece = |tag, bytes| [format!("{TIME} {} {tag} ", STREAMS[stream]).as_bytes(), bytes].concat();
        vec![piece('P', start), piece('F', end)]
    }),
    ("container", |line, stream, _| one(json!({"container_name": format!("/web-{stream}"), "log": line}).to_string())),
    ("container", |line, stream, _| {
        let unit = format!("shop-{stream}");
        one(json!({"__REALTIME_TIMESTAMP": "1772442847120345", "_SYSTEMD_UNIT": unit, "MESSAGE": line}).to_string())
    }),
];

const PREFIXES: [Envelope; 20] = [
    ("stream", |line, stream, _| one(format!("{TIME} {} F {line}", STREAMS[stream]))),
    ("container", |line, stream, _| one(format!("web-{stream}  | {line}"))),
    ("container", |line, stream, _| one(format!("\x1b[36mweb-{stream}  | \x1b[0m{TIME} {line}"))),
    ("container", |line, stream, _| one(format!("shop_web.{stream}.kv9xq@node-a    | {line}"))),
    ("container", |line, stream, _| one(format!("2026-03-02 09:14:07 web-{stream}  | {line}"))),
    ("container", |line, stream, _| one(format!("[pod/shop-{stream}/web] {TIME} {line}"))),
    ("container", |line, stream, _| one(format!("shop-7d4b9c6f5-x7k2{stream} web {line}"))),
    ("container", |line, stream, _| one(format!("2026-03-02T09:14:07.120345+00:00 app[web.{stream}]: {line}"))),
    ("container", |line, stream, _| one(format!("2026-03-02T09:14:07Z app[e2867{stream}] ams [info]{line}"))),
    ("container", |line, stream, _| one(format!("2026-03-02T09:14:07.120000+00:00 ecs/web/{stream} {line}"))),
    ("container", |line, stream, _| one(format!("2026-03-02T09:14:07Z {{container=\"web-{stream}\"}}   {line}"))),
    ("container", |line, stream, _| one(format!("09:14:07 web.{stream}  | {line}"))),
    ("container", |line, stream, _| one(format!("test ({stream})\tRun it\t2026-03-02T09:14:07.1203456Z {line}"))),
    ("container", |line, stream, _| one(format!("Mar 02 09:14:07 203.0.2.4 web-{stream} {line}"))),
    ("container", |line, stream, _| one(format!("{stream}|api      | {line}"))),
    ("container", |line, stream, _| one(format!("Mar 02 09:14:07 web-a shop-{stream}[42]: {line}"))),
    ("container", |line, stream, _| {
        one(format!("Mon 2026-03-02 09:14:07 UTC web-a shop@{stream}.service[42]: {line}"))
    }),
    ("", |line, _, _| one(format!("2026-03-02T09:14:07: {line}"))),
    ("", |line, _, _| one(format!("2026-03-02 09:14 +00:00: {line}"))),
    ("", |line, _, _| one(format!("{TIME} {line}"))),
];

const RFC_5424: Envelope =
    ("pid", |line, stream, _| one(format!("<14>1 2026-03-02T09:14:07.120Z web-a shop {stream} out - {line}")));

fn one(line: String) -> Vec<Vec<u8>> {
    vec![line.into()]
}

#[derive(Default)]
struct Log {
    text: String,
    events: Vec<Value>,
}

impl Log {
    /// The start of a long log is enough, and keeps the tests short.
    fn of(text: String) -> Self {
        let text: String = text.split_inclusive('\n').take(300).collect();
        Self { events: convert(&[], &text), text }
    }
}

/// What an envelope may rightly supply is left out.
fn content(mut event: Value, has_priority: bool) -> Value {
    let object = event.as_object_mut().unwrap();
    object.retain(|key, _| !(key == "time" || key == "origin" || (has_priority && key == "severity")));
    let supplied =
        ["container_name", "__REALTIME_TIMESTAMP", "_SYSTEMD_UNIT", "step", "stream", "container", "process", "host"];
    object["metadata"].as_object_mut().unwrap().retain(|key, _| !supplied.contains(&key.trim_end_matches("_2")));
    event
}

/// The input lines, with their ends, that a line becomes in `stack`, which is given from the inside out.
fn in_stack(line: &str, stack: &[Envelope], sender: impl Fn(usize) -> usize, random: &mut Rng) -> Vec<Vec<u8>> {
    let mut pieces = one(line.to_owned());
    for (layer, (_, wrap)) in stack.iter().enumerate() {
        pieces = pieces.iter().flat_map(|piece| wrap(str::from_utf8(piece).unwrap(), sender(layer), random)).collect();
    }
    pieces.into_iter().map(|piece| [&piece[..], b"\n"].concat()).collect()
}

/// Wraps two logs in `stack` and interleaves them. The layer `keyed` tells
/// them apart, and to the others they are one sender.
fn check(logs: [&Log; 2], stack: &[Envelope], keyed: usize, random: &mut Rng) {
    // Inside pm2's prefix, nothing tells a header such as `2026-03-02 09:14:07: ` from pm2's own time.
    let is_pm2 = stack[0].1("", 0, &mut random.clone())[0].starts_with(b"0|");
    if is_pm2 && logs[0].text.get(19..21) == Some(": ") {
        return;
    }
    let key = stack[keyed].0;
    let nothing = Log::default();
    let logs = [logs[0], if key.is_empty() { &nothing } else { logs[1] }];
    let mut runs = [0, 1].map(|stream| {
        let lines = logs[stream].text.split_terminator('\n');
        let runs = lines.map(|line| in_stack(line, stack, |layer| if layer == keyed { stream } else { 0 }, random));
        // Two senders' pieces may alternate only where the envelope that cut them tells them apart.
        let is_outermost = keyed + 1 == stack.len();
        runs.flat_map(|pieces| if is_outermost { pieces } else { vec![pieces.concat()] })
            .collect::<Vec<_>>()
            .into_iter()
    });
    let mut wrapped = Vec::new();
    while runs.iter().any(|runs| runs.len() > 0) {
        wrapped.extend(runs[random.usize(..2)].next().unwrap_or_default());
    }
    let is_second = |event: &Value| {
        // Where two layers name a sender, one of the names is metadata.
        let displaced = ["container", "process"].map(|key| event["metadata"][key].as_str().filter(|_| stack.len() > 1));
        let mut names = displaced.into_iter().chain([event["origin"][key].as_str()]).flatten();
        names.any(|name| name == "stderr" || name.contains('1'))
    };
    let (second, first): (Vec<_>, Vec<_>) = convert(&[], &wrapped).into_iter().partition(is_second);
    let contents = |events: Vec<Value>| -> Vec<_> {
        events.into_iter().map(|event| content(event, wrapped.starts_with(b"<"))).collect()
    };
    for (events, log) in [first, second].into_iter().zip(logs) {
        let start = String::from_utf8_lossy(&wrapped[..wrapped.len().min(400)]);
        assert_same(&contents(events), &contents(log.events.clone()), start);
    }
}

#[test]
fn every_fixture_gives_the_same_events_in_any_envelope() {
    let (other, mut random) = (Log::of(fixture("layouts/kafka.log")), Rng::with_seed(1));
    let envelopes: Vec<_> = TRANSPORTS.into_iter().chain(PREFIXES).chain([RFC_5424]).collect();
    for (index, log) in bare_logs().iter().enumerate() {
        let log = Log::of(fs::read_to_string(log).unwrap());
        for envelope in envelopes.iter().skip(index % 5).step_by(5) {
            check([&log, &other], &[*envelope], 0, &mut random);
        }
    }
}

#[test]
fn every_fixture_gives_the_same_events_in_two_envelopes() {
    let (other, mut random) = (Log::of(fixture("layouts/kafka.log")), Rng::with_seed(2));
    let outer: Vec<_> = TRANSPORTS.into_iter().chain(PREFIXES).collect();
    for log in bare_logs() {
        let log = Log::of(fs::read_to_string(log).unwrap());
        for _ in 0..3 {
            let stack = [PREFIXES[random.usize(..PREFIXES.len())], outer[random.usize(..outer.len())]];
            // An inner `stream` would be metadata, where a log may have one of its own.
            let keyed = if stack[1].0 == "stream" && stack[0].0 == "stream" { 1 } else { random.usize(..2) };
            check([&log, &other], &stack, keyed, &mut random);
        }
    }
}
