//! Levels, metadata and messages, from headers that are detected or described.

use serde_json::json;

use crate::harness::{convert, convert_from, fixture, logs, messages, one_event};

#[test]
fn levels_are_known_in_any_spelling() {
    let cases = [
        ("TRACE", "debug"),
        ("FINE", "debug"),
        ("[dbg]", "debug"),
        ("INF", "info"),
        ("[Notice]", "notice"),
        ("WARN", "warning"),
        ("[W]", "warning"),
        ("SEVERE", "error"),
        ("ERRO", "error"),
        ("FATAL", "critical"),
        ("PANIC:", "critical"),
        ("[alert]", "alert"),
        ("EMERG", "emergency"),
    ];
    for (level, severity) in cases {
        let event = one_event(&[], &format!("2026-03-02 09:14:07 {level} Disk is full"));
        assert_eq!((&event["severity"], &event["message"]), (&json!(severity), &json!("Disk is full")), "{level}");
    }
}

#[test]
fn a_level_word_that_starts_a_sentence_stays_in_it() {
    let event = one_event(&[], "2026/03/02 09:14:07 Error budget is intact");
    assert_eq!((&event["severity"], &event["message"]), (&json!("info"), &json!("Error budget is intact")));
}

#[test]
fn a_capitalised_level_is_one_where_the_stream_has_levels() {
    let events = convert(&[], "2026-03-02 09:14:07.1200 Info Started\n2026-03-02 09:14:07.1300 Error No stock\n");
    assert_eq!([&events[1]["severity"], &events[1]["message"]], ["error", "No stock"]);
}

#[test]
fn a_mark_that_starts_a_message_stays_in_it() {
    let texts = ["Started", "Listening", "--> GET /cart", "Listing", "- one item", "Showing", "| id | name |"];
    let log = texts.map(|text| format!("2026-03-02 09:14:07 INFO {text}\n")).concat();
    assert_eq!(messages(&convert(&[], log)), texts);
}

#[test]
fn flasks_logger_is_read_among_others() {
    let log = "[2026-03-02 09:14:07,120] INFO shop.cart: Added\n".repeat(3)
        + "[2026-03-02 09:14:08,120] ERROR in views: Failed";
    let event = &convert(&[], log)[3];
    assert_eq!([&event["metadata"]["logger"], &event["message"]], ["views", "Failed"]);
}

#[test]
fn elixirs_metadata_may_come_first_when_there_is_no_time() {
    let events = convert(&[], "[info] started\nrequest_id=F1x [error] no stock\n");
    assert_eq!(messages(&events), ["started", "no stock"]);
    assert_eq!((&events[1]["severity"], &events[1]["metadata"]), (&json!("error"), &json!({"request_id": "F1x"})));
}

#[test]
fn a_name_may_hold_brackets_or_a_process() {
    let logger = "o.a.c.c.C.[.[.[/].[dispatcherServlet]";
    let event = one_event(&[], &format!("2026-03-02T09:14:07.120Z ERROR 1 --- [exec-1] {logger}    : failed"));
    assert_eq!(event["metadata"], json!({"pid": "1", "logger": logger, "thread": "exec-1"}));
    let event = one_event(&[], "2026-03-02 09:14:07.120 [warning] <0.301.0>@cart:add:12 No stock");
    assert_eq!(event["metadata"], json!({"pid": "<0.301.0>", "logger": "cart", "function": "add", "line": 12}));
    assert_eq!(event["message"], "No stock");
}

#[test]
fn metadata_is_typed_only_where_nothing_is_lost() {
    let log = "09:14:07.120 a=13 b=007 c=1e5 d=1.10 e=9007199254740993 f=true g=0.5 request_id=42 [info] done";
    let expected = json!({
        "a": 13, "b": "007", "c": "1e5", "d": "1.10", "e": "9007199254740993", "f": true, "g": 0.5, "request_id": "42",
    });
    assert_eq!(one_event(&[], log)["metadata"], expected);
}

#[test]
fn trace_and_span_come_from_the_metadata() {
    for log in ["trace_id=4bf9 span_id=00f0", "otel_trace_id=4bf9 otel_span_id=00f0"] {
        let event = one_event(&["--metadata", "none"], &format!("09:14:07.120 {log} [info] done"));
        assert_eq!((&event["trace"], &event["span"], &event["metadata"]), (&json!("4bf9"), &json!("00f0"), &json!({})));
    }
}

#[test]
fn a_json_log_line_is_not_encoded_twice() {
    let event = one_event(&[], r#"{"level":40,"time":1772442847120,"pid":7,"msg":"slow","cart":{"id":1}}"#);
    let expected = json!({
        "time": "2026-03-02T09:14:07.120Z", "severity": "warning", "message": "slow",
        "metadata": {"pid": "7", "cart": {"id": 1}},
    });
    assert_eq!(event, expected);
}

#[test]
fn its_own_output_passes_through_unchanged() {
    for log in logs() {
        let once = convert_from(&["--parse-dumps", "--origin"], std::fs::File::open(&log).unwrap());
        let twice = convert_from(&[], once.as_bytes());
        once.lines().zip(twice.lines()).for_each(|(once, twice)| assert_eq!(once, twice, "{log:?}"));
        assert_eq!(once.len(), twice.len());
    }
}

#[test]
fn a_start_regex_names_the_parts() {
    let start = r"^#(?<job>\d+) (?<level>\w+)@(?<time>\S+) (?<message>.*)";
    let events = convert(&["--start", start], "#7 warn@09:14:07 late\n09:14:08 INFO quoted\n#8 info@09:14:09 sent\n");
    assert_eq!(messages(&events), ["late\n09:14:08 INFO quoted", "sent"]);
    assert_eq!(events[0]["time"], "2026-03-02T09:14:07.000Z");
    assert_eq!((&events[0]["severity"], &events[0]["metadata"]), (&json!("warning"), &json!({"job": 7})));
}

#[test]
fn a_logger_format_gives_what_detection_gives() {
    let log = fixture("corpus/phoenix-prod.log");
    assert_eq!(convert(&["--pattern", r"$time $metadata[$level] $message\n"], &log), convert(&[], &log));
}

#[test]
fn a_label_that_starts_several_messages_does_not_become_a_logger() {
    let texts = ["Starting up", "Accuracy: high", "Loss: low", "exited: worker", "Loss: 0.1"];
    let log = texts.map(|text| format!("2026-03-02 09:14:07,120 INFO {text}\n")).concat();
    assert_eq!(messages(&convert(&[], log)), texts);
}

#[test]
fn each_part_of_a_header_gets_its_own_name() {
    let (trace, span) = ("803b448a0489f84084905d3093480352", "3425f23bb2432450");
    for (header, metadata) in [
        (
            "09:14:07 WARN  [org.shop.Cart] (vert.x-eventloop-thread-0)".into(),
            json!({"logger": "org.shop.Cart", "thread": "vert.x-eventloop-thread-0"}),
        ),
        ("[2026-03-02 09:14:07,120] WARNING in cart:".into(), json!({"logger": "cart"})),
        (
            "09:14:07.120 WARN a.Cart {user=7, bay=north} -".into(),
            json!({"user": 7, "bay": "north", "logger": "a.Cart"}),
        ),
        ("09:14:07.120 WARN a.Cart {} -".into(), json!({"logger": "a.Cart"})),
        ("09:14:07.120 [warning] [user=7 bay=north ]".into(), json!({"user": 7, "bay": "north"})),
        ("time=09:14:07.120 level=warning user=7".into(), json!({"user": 7})),
        ("2026-03-02 09:14:07 warn: Shop.Cart[7]".into(), json!({"logger": "Shop.Cart", "event_id": 7})),
        (
            format!("09:14:07 WARN [{trace}-{span}] a.Cart :"),
            json!({"trace_id": trace, "span_id": span, "logger": "a.Cart"}),
        ),
        (
            format!("09:14:07 WARN [shop,{trace},{span}] a.Cart :"),
            json!({"trace_id": trace, "span_id": span, "tags": ["shop"], "logger": "a.Cart"}),
        ),
    ] {
        let event = one_event(&[], &format!("{header} It is late"));
        assert_eq!(
            (&event["severity"], &event["message"], &event["metadata"]),
            (&json!("warning"), &json!("It is late"), &metadata)
        );
    }
}

#[test]
fn a_level_is_found_where_a_runtime_puts_it() {
    for (line, severity) in [
        ("(node:18) [DEP0040] DeprecationWarning: old", "warning"),
        ("/app/cart.py:12: DeprecationWarning: old", "warning"),
        ("npm ERR! code 1", "error"),
        ("Kernel pid terminated (application_controller) (oops)", "error"),
        ("NOTICE: PHP message: PHP Warning:  Undefined variable", "warning"),
        ("FATAL ERROR: Reached heap limit", "critical"),
    ] {
        let event = one_event(&[], line);
        assert_eq!((&event["severity"], &event["metadata"]), (&json!(severity), &json!({})), "{line}");
    }
}

#[test]
fn mongodbs_json_gives_its_time_and_level() {
    let event = one_event(&[], r#"{"t":{"$date":"2026-05-02T10:00:04.123+00:00"},"s":"W",  "c":"NET","msg":"Slow"}"#);
    let expected =
        json!({"time": "2026-05-02T10:00:04.123Z", "severity": "warning", "message": "Slow", "metadata": {"c": "NET"}});
    assert_eq!(event, expected);
    assert_eq!(one_event(&[], r#"{"msg":"Turned","s":"W"}"#)["metadata"], json!({"s": "W"}));
}

#[test]
fn pythons_default_header_keeps_its_logger_beside_uvicorns() {
    let events = convert(&[], "INFO:     Started\nINFO:     Running\nINFO:httpx:Sent it\n");
    assert_eq!([&events[2]["message"], &events[2]["metadata"]["logger"]], ["Sent it", "httpx"]);
}

#[test]
fn laravels_context_is_metadata_and_an_sql_condition_is_not() {
    let event = one_event(&[], r#"[2026-05-02 10:00:02] production.INFO: Logged in {"id":4} "#);
    assert_eq!((&event["message"], &event["metadata"]["id"]), (&json!("Logged in"), &json!(4)));
    assert_eq!(one_event(&[], "select 1 from users u where u.id=?")["metadata"], json!({}));
}

#[test]
fn phps_error_log_gives_its_zone_and_level() {
    let event = one_event(&[], "[02-May-2026 10:00:02 Europe/Berlin] PHP Parse error:  syntax error");
    assert_eq!((&event["time"], &event["severity"]), (&json!("2026-05-02T08:00:02.000Z"), &json!("error")));
}
