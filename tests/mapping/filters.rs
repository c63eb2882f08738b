//! `--drop`, `--since` and `--until`.

use crate::harness::{Running, Scratch, convert, finish, logstitch, messages, records};

const REQUESTS: &str = "\
2026-03-02 09:14:07.120 request_id=a [info] GET /health
2026-03-02 09:14:07.121 request_id=b [info] GET /cart
2026-03-02 09:14:07.122 request_id=a [debug] Processing with Web.HealthController.show/2
2026-03-02 09:14:07.123 request_id=b [warning] Cart is stale
2026-03-02 09:14:07.124 request_id=a [info] Sent 200 in 1ms
2026-03-02 09:14:07.125 request_id=b [info] Sent 500 in 4ms
";

const HOURS: &str =
    "2026-03-02T08:00:00Z [info] eight\n2026-03-02T09:00:00Z [info] nine\n2026-03-02T10:00:00Z [info] ten\n";

fn kept(options: &[&str], log: &str) -> String {
    messages(&convert(options, log)).join("|")
}

#[test]
fn any_rule_drops_an_event_by_any_field_of_the_basic_schema() {
    let log = r#"{"level":"info","msg":"one","user":{"id":7}}
{"level":"info","msg":"two","tags":["a","noisy"]}
{"level":"error","msg":"** (KeyError) three"}
{"level":"info","msg":"a=b"}"#;
    assert_eq!(
        kept(&["--drop", "metadata.user.id=^7$", "--drop", "metadata.tags=^noisy$", "--drop", "error=^"], log),
        "a=b"
    );
    assert_eq!(kept(&["--drop", "message=a=b", "--drop", "error.type=Key"], log), "one|two");
    let options = ["--drop", "metadata.user.id=7", "--metadata", "none", "--schema", "ecs"];
    assert_eq!(convert(&options, log).len(), 3);
}

#[test]
fn a_request_dropped_by_its_path_takes_its_lines_and_leaves_the_rest_in_order() {
    let options = ["--drop", "request.connection.path=^/health"];
    assert_eq!(kept(&options, REQUESTS), "GET /cart|Cart is stale|Sent 500 in 4ms");
    assert_eq!(convert(&options, REQUESTS)[0].get("request"), None);
    assert_eq!(
        kept(&[options[0], options[1], "--merge-requests"], REQUESTS),
        "Cart is stale|Sent 500 in 4ms\nGET /cart"
    );
}

#[test]
fn a_rule_on_the_response_holds_the_first_lines_until_it_comes() {
    for rule in ["request.connection.status=^2", "request.controller=Health"] {
        assert_eq!(kept(&["--drop", rule], REQUESTS), "Cart is stale|GET /cart|Sent 500 in 4ms");
    }
    let unanswered = records(&["GET /a", "GET /b"]);
    assert_eq!(kept(&["--drop", "request.connection.status=^2"], &unanswered), "GET /a|GET /b");
    assert_eq!(
        kept(&["--drop", "request.connection.status=^2", "--drop", "request.connection.path=b"], &unanswered),
        "GET /a"
    );
}

#[test]
fn a_rule_on_the_path_holds_nothing_back() {
    let mut run = Running::start(&mut logstitch(&["--drop", "request.connection.path=^/health"]));
    run.write(&records(&["GET /cart", "next"]));
    run.expect(&["GET /cart"]);
}

#[test]
fn an_oversized_record_is_dropped_whole() {
    let log = records(&[&format!("Dump{}", "\n  a line of it".repeat(20_000)), "after"]);
    assert_eq!(kept(&["--drop", "message=^Dump"], &log), "after");
}

#[test]
fn a_period_has_its_start_and_not_its_end() {
    assert_eq!(kept(&["--since", "2026-03-02T09:00:00Z", "--until", "2026-03-02 10:00"], HOURS), "nine");
    for since in ["2026-03-02T10:00+01:00", "1772442000", "02/Mar/2026:09:00:00 +0000", "2026-03-02 08:00:00,001"] {
        assert_eq!(kept(&["--since", since], HOURS), "nine|ten", "{since}");
    }
    assert_eq!(kept(&["--until", "2026-03-02"], HOURS), "");
    assert_eq!(kept(&["--timezone", "Asia/Tokyo", "--since", "2026-03-02 19:00"], HOURS), "ten");
}

#[test]
fn an_age_is_counted_back_from_now() {
    let line = |hours| format!("{} [info] {hours}\n", jiff::Timestamp::now() - jiff::SignedDuration::from_hours(hours));
    let log = [100, 30, 3, 1].map(line).concat();
    assert_eq!(kept(&["--since", "2h"], &log), "1");
    assert_eq!(kept(&["--since", "2d", "--until", "1h30m"], &log), "30|3");
}

#[test]
fn rules_add_up_from_each_source_and_are_counted() {
    let scratch = Scratch::new();
    scratch.write("c.toml", "drop = ['message=stale']\nsince = 2026-03-02T09:00:00Z");
    let mut command =
        scratch.logstitch(&["--config", "c.toml", "--stats", "--drop", "request.connection.path=^/health"]);
    command.env("LOGSTITCH_DROP", "message=^n.{1,3}$\nmessage=^GET /c").env("LOGSTITCH_UNTIL", "2026-03-02T10:00:00Z");
    let run = finish(&mut command, [HOURS, REQUESTS].concat());
    assert_eq!(messages(&run.events()), ["Sent 500 in 4ms"]);
    let counts = [
        "9 lines in, 1 events out, 8 filtered",
        "3 dropped by --drop request.connection.path=^/health",
        "1 dropped by --since",
    ];
    run.assert_says(0, &counts);
    assert!(!run.stderr.contains("--min-level"), "only rules that were given are counted");
}

#[test]
fn a_bad_field_regex_or_time_is_exit_2_with_the_cause() {
    let says = |options: &[&str], words: &[&str]| finish(&mut logstitch(options), "").assert_says(2, words);
    says(&["--drop", "request.conection.path=a"], &["request.connection.path"]);
    says(&["--drop", "message=("], &["unclosed group"]);
    says(&["--drop", "message"], &["expected a field"]);
    says(&["--drop", "message="], &["empty"]);
    says(&["--since", "03/02/2026 09:00:00"], &["--since", "expected a time"]);
    says(&["--until", "2026-02-30"], &["--until", "expected a time"]);
    says(&["--since", "1h", "--until", "2h"], &["swap"]);
}
