//! The tools' own variants of their prefixes.

use serde_json::json;

use super::{TIME, TRACE, wrapped};
use crate::harness::{convert, messages, one_event};

/// What the tool prints first, its prefix, and the container that this names.
#[rustfmt::skip]
const VARIANTS: [(&str, &str, &str); 24] = [
    ("", "\x1b[92mshop-7d4b9c6f5-x7k2p\x1b[0m \x1b[32mweb\x1b[0m ", "shop-7d4b9c6f5-x7k2p/web"),
    ("", "retail shop-7d4b9c6f5-x7k2p web ", "shop-7d4b9c6f5-x7k2p/web"),
    ("", "shop-0 shop 2026-03-02T18:14:07.120345678+09:00 ", "shop-0/shop"),
    ("+ db › main\n", "db main ", "db/main"),
    ("+ retail db › main\n", "retail db main ", "db/main"),
    ("", "2026-03-02T09:14:07.120000+00:00 2026/03/02/[$LATEST]f897b8fa94329363 ", "2026/03/02/[$LATEST]f897b8fa94329363"),
    ("", "2026-03-02T09:14:07+00:00 i-0a1b2c3d4e5f60718 ", "i-0a1b2c3d4e5f60718"),
    ("", "2026-03-02T10:14:07+01:00 {container=\"web\", job=\"a \\\"b\\\"\"}    ", "web"),
    ("Common labels: {app=\"shop\"}\n", "2026-03-02T09:14:07Z {} ", ""),
    ("", "\x1b[36m09:14:07 web.1     |\x1b[0m ", "web.1"),
    ("", "9:14:07 AM web.1 |  ", "web.1"),
    ("", "web.1  | ", "web.1"),
    ("", "build\tUNKNOWN STEP\t\u{feff}2026-03-02T09:14:07.1203456Z ", "build"),
    ("", "2026-03-02T09:14:07.120345678Z shop_web.1.k3v9xq1mzt7p@node-1    | ", "shop_web.1.k3v9xq1mzt7p"),
    ("Attaching to Shop\n", "Shop | ", "Shop"),
    ("", "\u{200b}web-1\u{a0}\u{a0}|\u{a0}", "web-1"),
    ("", "Mar 02 09:14:07 shop-prod app/web.1 ", "app/web.1"),
    ("", "0|api  | 2026-03-02 09:14:07.120 +01:00: ", "0|api"),
    ("", "0|api  | 02-03-2026 09:14: ", "0|api"),
    ("", "2026-03-02-09:14:07 12|api  | ", "12|api"),
    ("", "2026-03-02 09:14 -05:00: ", ""),
    ("", "2026-03-02T09:14:07.1Z ", ""),
    ("", "2026-03-02T09:14:07 ", ""),
    ("", "2026-03-02 09:14:07.120 | ", ""),
];

#[test]
fn each_variant_gives_the_bare_logs_events() {
    for (title, prefix, container) in VARIANTS {
        for header in ["", "2026-03-02 09:14:07.118 "] {
            let mut events = convert(&[], title.to_owned() + &wrapped(header, |line| format!("{prefix}{line}")));
            events.retain(|event| event["message"] != title.trim_end());
            assert_eq!(messages(&events), ["Ready", TRACE, "Slow"], "{prefix}{header}");
            assert_eq!(events[1]["origin"]["container"].as_str().unwrap_or_default(), container);
        }
    }
}

#[test]
fn a_name_that_origin_has_no_place_for_is_metadata() {
    let event = one_event(&[], "Mar 02 09:14:07 alder docker-compose[912]: web-1  | Ready");
    assert_eq!(event["origin"], json!({"container": "web-1", "host": "alder", "pid": "912"}));
    assert_eq!(event["metadata"], json!({"process": "docker-compose"}));
    let event = one_event(&[], "web-1  | 0|api  | Ready");
    assert_eq!([&event["origin"], &event["metadata"]], [&json!({"container": "web-1"}), &json!({"process": "0|api"})]);
}

#[test]
fn each_sender_has_inner_envelopes_of_its_own() {
    let log = "[pod/a/web] 0|api  | one\n[pod/b/web] two\n[pod/b/web] 3\n[pod/a/web] 0|api  | four\n";
    assert_eq!(messages(&convert(&[], log)), ["two", "one", "3", "four"]);
}

#[test]
fn the_later_lines_of_a_cloudwatch_event_have_no_prefix() {
    let prefix = "2026-03-02T09:14:07.120000+00:00 ecs/web/49e01322f8956a57";
    let events = convert(&[], format!("{prefix} INFO Ready\n{prefix} ERROR {TRACE}\n{prefix} WARN Slow\n"));
    assert_eq!(messages(&events), ["Ready", TRACE, "Slow"]);
}

#[test]
fn a_label_that_loki_guesses_for_each_line_parts_no_trace() {
    let level = |line: &str| if line.starts_with("ERROR") { "error" } else { "unknown" };
    let log =
        wrapped("", |line| format!("2026-03-02T09:14:07Z {{app=\"shop\", detected_level=\"{}\"}} {line}", level(line)));
    let events = convert(&[], log);
    assert_eq!(messages(&events), ["Ready", TRACE, "Slow"]);
    assert_eq!(events[1]["metadata"], json!({"app": "shop", "detected_level": "error"}));
}

#[test]
fn words_that_could_be_a_prefix_are_not_lost() {
    let events = convert(&[], "shop-7d4b9c6f5-x7k2p web Ready\nconnection closed\n");
    assert_eq!(messages(&events), ["Ready", "connection closed"]);
}

#[test]
fn the_stamps_inside_a_long_line_are_taken_out() {
    let piece = "x ".repeat(8 << 10);
    let event = one_event(&[], &format!("web-1  | {TIME} {piece}{TIME} {piece}{TIME} end"));
    assert_eq!(event["message"], format!("{piece}{piece}end"));
}

#[test]
fn no_line_is_lost_among_more_inner_streams_than_stay_open() {
    let lines = |text: &'static str| (0..1500).map(move |id| format!("[pod/p{id}/web] web-{id}  | {text}\n"));
    let events = convert(&[], lines("{").chain(lines("Ready")).collect::<String>());
    assert_eq!(events.len(), 3000);
}
