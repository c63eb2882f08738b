//! Layouts: the user's own format string, the catalogue's habits, and inference.

use serde_json::{Value, json};

use crate::cases;
use crate::harness::{convert, convert_from, finish, logs, logstitch, messages, one_event};

#[test]
fn the_cases_of_patterns_hold() {
    cases::check("patterns", &[]);
}

#[test]
fn the_cases_of_the_beam_hold() {
    cases::check("beam", &[]);
}

#[test]
fn the_cases_of_other_runtimes_hold() {
    cases::check("other", &[]);
}

#[test]
fn a_pattern_that_matches_nothing_gets_a_warning() {
    let run = |log: &str| finish(&mut logstitch(&["--pattern", "%d %p %m%n"]), log);
    run("INFO | Ready\n").assert_says(0, &["no line so far of standard input matches --pattern", "--explain"]);
    assert_eq!(run("Starting\n2026-03-02 09:14:07,120 INFO Ready\n").stderr, "");
    assert_eq!(run("").stderr, "");
}

#[test]
fn each_syntax_gives_the_parts_that_its_logger_printed() {
    let spring = "%clr(%d{${LOG_DATEFORMAT_PATTERN:-yyyy-MM-dd'T'HH:mm:ss.SSSXXX}}){faint} %clr(${LOG_LEVEL_PATTERN:-%5p}){} \
        %clr(${PID:-}){magenta} %clr(--- %esb(){APPLICATION_NAME}[%15.15t] ${LOG_CORRELATION_PATTERN:-}){faint}\
        %clr(%-40.40logger{39}){cyan} %clr(:){faint} %m%n${LOG_EXCEPTION_CONVERSION_WORD:-%wEx}";
    for (pattern, line, metadata) in [
        (
            spring,
            "2026-03-02T10:14:07.120+01:00  WARN 1 --- [shop] [  main] a.B   : It is late",
            json!({"pid": "1", "tags": ["shop"], "thread": "main", "logger": "a.B"}),
        ),
        (
            "%d{yyyy-MM-dd HH:mm:ss.SSS, Europe/Paris} %p -%kvp- %m%n",
            "2026-03-02 10:14:07.120 WARN -bay=\"north 2\"- It is late",
            json!({"bay": "north 2"}),
        ),
        (
            "%highlight{%d{DEFAULT} [%t] %-5level: %msg%n}{FATAL=white}",
            "2026-03-02 09:14:07,120 [Cart Loader] WARN : It is late",
            json!({"thread": "Cart Loader"}),
        ),
        ("%d %-5p %X{job} %m%n", "2026-03-02 09:14:07,120 WARN  j7 It is late", json!({"job": "j7"})),
        ("%d %-5p %X{job} %m%n", "2026-03-02 09:14:07,120 WARN   It is late", json!({})),
        (
            "%d %level{WARN=Hmm} %X %notEmpty{[%marker] }%m",
            "2026-03-02 09:14:07,120 Hmm {a=1, b=2} It is late",
            json!({"a": 1, "b": 2}),
        ),
        (
            r"%d{dd.MM.yy HH:mm:ss.SSS} %.-1p %m \(%F:%L\)%n",
            "02.03.26 09:14:07.120 W It is late (A.java:3)",
            json!({"file": "A.java", "line": 3}),
        ),
        (
            "%(asctime)s,%(msecs)d %(levelname)-8s %(threadName)-6s %(message)s",
            "2026-03-02:09:14:07,120 WARNING  main   It is late",
            json!({"thread": "main"}),
        ),
        ("%(created)f %(levelno)s %(message)s", "1772442847.120 30 It is late", json!({})),
        (
            "$asctime ${levelname} $name $message",
            "2026-03-02 09:14:07,120 WARNING shop It is late",
            json!({"logger": "shop"}),
        ),
        (
            "{asctime} [{levelname:^9}] {name:>6}: {message}",
            "2026-03-02 09:14:07,120 [ WARNING ]   shop: It is late",
            json!({"logger": "shop"}),
        ),
        (
            "{time:MMMM D, YYYY [at] HH:mm:ss.SSS!UTC} {level} {extra[ip]} {message}",
            "March 2, 2026 at 09:14:07.120 WARNING ::1 It is late",
            json!({"ip": "::1"}),
        ),
        (
            "{Timestamp:o} {Level,-11} {SourceContext}{NewLine}{Message}{NewLine}",
            "2026-03-02T09:14:07.120Z Warning     A.B\nIt is late",
            json!({"logger": "A.B"}),
        ),
        (
            r"\n$date $time [$level] $metadata$message\n",
            "2026-03-02 09:14:07.120 [warning] bay=2 It is late",
            json!({"bay": 2}),
        ),
        ("<time:%s> <level:!=warning> {<job:number> }<message>", "1772442847120 ! 7 It is late", json!({"job": 7})),
    ] {
        let expected = json!({"time": "2026-03-02T09:14:07.120Z", "severity": "warning", "message": "It is late", "metadata": metadata});
        assert_eq!(one_event(&["--pattern", pattern], line), expected, "{pattern}");
    }
}

#[test]
fn a_level_of_the_applications_own_starts_a_record_and_is_kept() {
    let log = "09:14:07 - My Shop - AUDIT - One\n09:14:08 - My Shop - INFO - Two\n";
    let events = convert(&["--pattern", "%(asctime)s - %(name)s - %(levelname)s - %(message)s"], log);
    assert_eq!(
        (messages(&events), &events[0]["metadata"]),
        (vec!["One", "Two"], &json!({"logger": "My Shop", "level": "AUDIT"}))
    );
}

#[test]
fn a_pattern_that_cannot_be_matched_is_refused_by_name() {
    for (pattern, named) in [
        ("%d %shade %m", "%shade"),
        ("%d{yyyy-DDD} %m", "DDD"),
        ("%d{HH:mm %m", "is not closed"),
        ("${MY_PATTERN} %m", "${MY_PATTERN}"),
        ("%(asctime) %(message)s", "%(asctime)"),
        ("{time:Q} {message}", "Q in the time format"),
        ("$time $pid $message", "$pid"),
        ("<time:%j> <message>", "%j"),
        ("<pid:digits> <message>", "digits"),
        ("%d %p", "no message"),
    ] {
        finish(&mut logstitch(&["--pattern", pattern]), "").assert_says(2, &[named]);
    }
}

#[test]
fn the_layout_that_explain_shows_gives_the_same_events_as_a_pattern() {
    let mut tried = 0;
    for log in logs().iter().filter(|log| log.parent().unwrap().ends_with("layouts")) {
        let text = std::fs::read_to_string(log).unwrap();
        let explained = convert_from(&["--explain"], text.as_bytes());
        let shown: Vec<_> =
            explained.lines().filter_map(|row| row.trim().strip_prefix("layout: '")?.rsplit_once("' (")).collect();
        // A layout that changed on the way read the first records otherwise.
        if let [(pattern, _)] = shown[..]
            && explained.trim_start().starts_with("layout")
        {
            assert_eq!(convert(&["--pattern", pattern], &text), convert(&[], &text), "{log:?}");
            tried += 1;
        }
    }
    assert!(tried >= 15, "{tried}");
}

#[test]
fn fields_after_a_message_of_several_lines_are_found_on_its_last() {
    let log = "[2026-03-02 09:14:07,120] INFO Up (kafka.Kafka)\n\
               [2026-03-02 09:14:08,120] INFO Settings:\n\tport = 9092\n (kafka.server.Config)\n\
               [2026-03-02 09:14:09,120] ERROR Failed (twice) (kafka.Log)\na.BadException: no\n\tat a.B.c(B.java:1)\n";
    let events = convert(&[], log);
    assert_eq!(
        messages(&events),
        ["Up", "Settings:\n\tport = 9092\n", "Failed (twice)\na.BadException: no\n\tat a.B.c(B.java:1)"]
    );
    let loggers: Vec<_> = events.iter().map(|event| &event["metadata"]["logger"]).collect();
    assert_eq!(loggers, ["kafka.Kafka", "kafka.server.Config", "kafka.Log"]);
}

#[test]
fn a_time_that_is_left_blank_is_the_last_one() {
    let log = "[09:14:07] INFO     Cart:          a.py:3\n                      one item           \n           DEBUG    Paid           a.py:4\n";
    let events = convert(&[], log);
    assert_eq!(
        (messages(&events), &events[1]["time"]),
        (vec!["Cart:\n  one item", "Paid"], &json!("2026-03-02T09:14:07.000Z"))
    );
}

#[test]
fn a_repeated_header_joins_a_trace_but_not_separate_messages() {
    let logged = |texts: &[&str]| {
        texts.iter().map(|text| format!("2026-03-02 09:14:07,120 ERROR shop.jobs: {text}\n")).collect::<String>()
    };
    let trace = ["Traceback (most recent call last):", "  File \"a.py\", line 5, in run", "KeyError: 'a'"];
    let log = logged(&["One", "  indented"]) + &logged(&trace) + &logged(&["Two"]);
    assert_eq!(messages(&convert(&[], log)), ["One", "indented", &trace.join("\n"), "Two"]);
    let log = ["One", "Two"].map(|text| format!("03-02 09:14:07.120  5120  5120 I Cart: {text}\n")).concat();
    assert_eq!(messages(&convert(&[], log)), ["One", "Two"]);
}

#[test]
fn rails_indented_records_are_events_of_their_own() {
    let records = [
        "Started GET \"/\" for ::1 at 2026-03-02 09:14:07 +0000",
        "Processing by CartsController#show as HTML",
        "  Parameters: {\"id\"=>\"1\"}",
        "  Cart Load (0.3ms)  SELECT 1\n  ↳ app/cart.rb:3:in `show'",
        "   (0.1ms)  SELECT 2",
        "Stock is low",
        "  Rendered carts/show.html.erb (Duration: 1.0ms)",
        "Completed 200 OK in 6ms",
    ];
    assert_eq!(messages(&convert(&[], records.join("\n"))), records);
}

#[test]
fn a_log_whose_lines_share_an_odd_shape_is_one_event_a_line() {
    for log in [
        " 9:58:01 one:\n 9:59:02 two (\n10:00:03 three\n 9:00:04 four\n",
        "20260302-9:5:7:6|Steps|30|one:\n20260302-9:15:27:606|Steps|30|two\n20260302-9:16:8:60|Sync|30|three (\n20260302-9:16:9:7|Sync|30|four\n",
        "- 1772442847 2026.03.02 n7 one:\n- 1772442848 2026.03.02 n7 two (\nLINK 1772442849 2026.03.02 n9 three\n- 1772442850 2026.03.02 n7 four\n",
        "1772442847 n7 one:\n1772442848 n7 two (\n1772442849 n9 three\n1772442850 n7 four\n",
    ] {
        assert_eq!(convert(&[], log).len(), 4, "{log}");
    }
}

#[test]
fn an_older_log_line_inside_an_elixir_record_stays_in_it() {
    let quoted = "The import said\n2026-03-02T09:02:00Z ERROR row 7 is short\n2026-03-02T09:02:01Z INFO done";
    let log = format!("09:14:07.120 [info] One\n09:14:07.121 [info] {quoted}\n09:14:07.122 [info] Two\n");
    assert_eq!(messages(&convert(&[], log)), ["One", quoted, "Two"]);
}

#[test]
fn a_column_is_header_only_while_the_lines_agree_on_it() {
    let read = |texts: &[&str]| -> Vec<Value> {
        let log: String = texts.iter().map(|text| format!("2026-03-02 09:14:07 INFO {text}\n")).collect();
        convert(&[], log).iter().map(|event| json!([event["metadata"]["logger"], event["message"]])).collect()
    };
    assert_eq!(
        read(&["cart: One", "mail: Two", "cart: Three"])[1..],
        [json!(["mail", "Two"]), json!(["cart", "Three"])]
    );
    assert_eq!(read(&["user.name is empty"]), [json!([null, "user.name is empty"])]);
    assert_eq!(read(&["a > b is false"]), [json!([null, "a > b is false"])]);
    assert_eq!(read(&["[sync] One", "Two", "Three", "[sync] Four"])[3], json!([null, "[sync] Four"]));
    assert_eq!(read(&["shop.cart One", "shop.db Two", "shop.db Three", "worker Four"])[3], json!(["worker", "Four"]));
}

#[test]
fn a_level_that_some_callers_add_is_found_late_in_a_log_without_levels() {
    let log = "2026/03/02 09:14:07 Parcel sent\n".repeat(100) + "2026/03/02 09:14:08 [ERROR] Label lost\n";
    let event = convert(&[], log).pop().unwrap();
    assert_eq!([&event["severity"], &event["message"]], ["error", "Label lost"]);
}

#[test]
fn a_messages_own_no_break_space_stays() {
    let event = one_event(&[], "\u{200b}09:14:07.120\u{a0}[error]\u{a0}5\u{a0}km to go");
    assert_eq!([&event["severity"], &event["message"]], ["error", "5\u{a0}km to go"]);
}
