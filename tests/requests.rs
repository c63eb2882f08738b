//! `request`, and `--merge-requests`.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::harness::{convert, fixture, logged, messages, one_event};

fn log(lines: &[(&str, &str)]) -> String {
    lines.iter().map(|(metadata, message)| format!("09:14:07.120 {metadata}[info] {message}\n")).collect()
}

fn paths(events: &[Value]) -> Vec<Option<&str>> {
    events
        .iter()
        .filter_map(|event| event.get("request"))
        .map(|request| request["connection"]["path"].as_str())
        .collect()
}

#[test]
fn requests_are_paired_in_logfmt_too() {
    let log = "level=info msg=\"GET /cart\" request_id=F1x\nlevel=info msg=\"Sent 200 in 3ms\" request_id=F1x\n";
    assert_eq!(paths(&convert(&[], log)), [Some("/cart")]);
}

#[test]
fn every_response_in_the_phoenix_log_has_its_own_method_and_path() {
    let (mut started, mut responses) = (HashMap::new(), 0);
    for event in convert(&[], fixture("corpus/phoenix-prod.log")) {
        let (id, message) = (event["metadata"]["request_id"].to_string(), event["message"].as_str().unwrap());
        if message.starts_with("Sent ") {
            let [method, path] = ["method", "path"].map(|key| event["request"]["connection"][key].as_str().unwrap());
            assert_eq!(format!("{method} {path}"), started[&id]);
            responses += 1;
        }
        started.entry(id).or_insert(message.to_owned());
    }
    assert_eq!(responses, fixture("corpus/phoenix-prod.log").matches("] Sent ").count());
}

#[test]
fn a_pid_pairs_lines_that_have_no_request_id() {
    let (one, two) = ("pid=<0.1.0> ", "pid=<0.2.0> ");
    let lines = [(one, "GET /a"), (two, "GET /b"), (one, "Sent 200 in 1ms"), (two, "Sent 200 in 1ms")];
    assert_eq!(paths(&convert(&[], log(&lines))), [Some("/a"), Some("/b")]);
}

#[test]
fn with_neither_only_a_lone_request_is_paired() {
    let lines =
        ["GET /a", "GET /b", "Sent 200 in 1ms", "Sent 200 in 1ms", "GET /c", "Sent 200 in 1ms"].map(|line| ("", line));
    assert_eq!(paths(&convert(&[], log(&lines))), [None, None, Some("/c")]);
}

#[test]
fn merging_makes_one_event_and_keeps_an_unfinished_request() {
    let (one, two) = ("request_id=a ", "request_id=b ");
    let lines = [
        (one, "GET /cart"),
        (two, "GET /slow"),
        (one, "Processing with Web.CartController.show/2"),
        (one, "Sent 200 in 86µs"),
    ];
    let events = convert(&["--merge-requests"], log(&lines));
    assert_eq!(
        messages(&events),
        ["Sent 200 in 86µs\nGET /cart\nProcessing with Web.CartController.show/2", "GET /slow"]
    );
    let expected = json!({
        "connection": {"method": "GET", "path": "/cart", "status": 200},
        "duration_us": 86, "controller": "Web.CartController", "action": "show",
    });
    assert_eq!(events[0]["request"], expected);
}

#[test]
fn rails_requests_are_paired() {
    let log = "Started GET \"/cart\" for 192.0.2.14 at 2026-03-02 09:14:07 +0000\nProcessing by CartsController#show as HTML\n\
               Completed 200 OK in 3ms (Views: 1.2ms)\n";
    let expected = json!({
        "connection": {"method": "GET", "path": "/cart", "status": 200}, "client": {"ip": "192.0.2.14"},
        "duration_us": 3000, "controller": "CartsController", "action": "show",
    });
    assert_eq!(convert(&[], log)[2]["request"], expected);
}

#[test]
fn a_rails_request_without_a_route_ends_with_its_exception() {
    let lines = [
        r#"Started GET "/a" for ::1"#,
        r#"ActionController::RoutingError (No route matches [GET] "/a"):"#,
        r#"Started GET "/b" for ::1"#,
        "Completed 200 OK in 3ms",
    ];
    assert_eq!(paths(&convert(&[], log(&lines.map(|line| ("", line))))), [Some("/a"), Some("/b")]);
}

#[test]
fn an_access_log_line_has_its_own_time_and_client() {
    let event = one_event(
        &[],
        r#"192.0.2.14 - ann [02/Mar/2025:09:14:07 +0100] "GET /cart?a=1 HTTP/1.1" 200 512 "-" "curl/8.5.0""#,
    );
    let expected = json!({
        "connection": {"protocol": "HTTP/1.1", "method": "GET", "path": "/cart", "status": 200},
        "client": {"ip": "192.0.2.14", "user_agent": "curl/8.5.0"},
    });
    assert_eq!((&event["time"], &event["request"]), (&json!("2025-03-02T08:14:07.000Z"), &expected));
}

#[test]
fn an_access_line_after_a_header_is_a_request() {
    let event = one_event(&[], "INFO:     192.0.2.14:51234 - \"GET /cart HTTP/1.1\" 200 OK");
    assert_eq!(event["request"]["connection"]["path"], "/cart");
    assert_eq!(event["request"]["client"]["ip"], "192.0.2.14");
    let djangos = one_event(&[], "[02/May/2026 10:00:01] \"GET /cart HTTP/1.1\" 404 12");
    assert_eq!(djangos["request"]["connection"]["status"], 404);
}

#[test]
fn each_servers_request_line_is_read() {
    crate::cases::check("requests", &[]);
}

#[test]
fn a_sentence_or_an_outgoing_call_is_no_request() {
    for message in [
        "Retrying GET /cart after 500 ms",
        "GET /cart 500 ms",
        "GET /items 250 rows were returned",
        "GET /cart failed with 503 twice",
        "Mapped GET /cart 200 as the probe",
        "GET https://api.example.com/v1/pods 200 OK in 3ms",
        r#"HTTP Request: GET https://api.example.com/v1 "HTTP/1.1 200 OK""#,
        r#"https://api.example.com:443 "GET /v1 HTTP/1.1" 200 12"#,
        r#"The probe sent "GET /health HTTP/1.1" 300 times"#,
        "called method=GET url=https://api.example.com/v1 status=200",
        r#"job - done [3] "nightly" 404"#,
        "paid method=card path=/checkout status=200",
    ] {
        assert_eq!(logged(&[], message).get("request"), None, "{message}");
    }
}
