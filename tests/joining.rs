//! Where records start.

use crate::harness::{convert, messages};

#[track_caller]
fn assert_joins(log: &str, expected: &[&str]) {
    assert_eq!(messages(&convert(&[], log)), expected);
}

#[test]
fn blank_line_inside_a_trace_stays_in_the_event() {
    assert_joins("\n09:14:07.120 [error] boom\n\nmore\n\n09:14:08.000 [info] next\n", &["boom\n\nmore", "next"]);
}

#[test]
fn a_quoted_log_stays_in_its_record_from_the_first_record_on() {
    let quoted = "It said:\n2019-05-01 10:00:00 ERROR late\n2019-05-01 10:00:01 INFO sent";
    assert_joins(&format!("09:14:07.120 [info] {quoted}\n09:14:08.000 [info] next\n"), &[quoted, "next"]);
}

#[test]
fn a_stream_may_start_with_banners_and_hold_two_shapes() {
    let log = "Depot 1.0\n[2026-03-02 09:14:07 +0000] [7] [INFO] Booting\n2026-03-02 09:14:08,120 WARNING Slow\nby 2s\n\
               [2026-03-02 09:14:09 +0000] [7] [INFO] Ready\n";
    assert_joins(log, &["Depot 1.0", "Booting", "Slow\nby 2s", "Ready"]);
}

#[test]
fn a_stream_may_change_shape() {
    let log = "09:14:07.120 [info] One\n09:14:07.121 [info] Two:\n".to_owned()
        + &"2026-03-02T09:15:00Z INFO Again\n".repeat(50);
    assert_eq!(convert(&[], log).len(), 52);
}

#[test]
fn one_stray_header_does_not_swallow_a_bare_log() {
    let log = "Starting\n2026-03-02 09:14:07 INFO Stray\n".to_owned() + &"Parcel sent\n".repeat(200);
    assert_eq!(convert(&[], log).len(), 202);
}

#[test]
fn a_program_that_marks_only_its_complaints_has_no_headers() {
    for complaint in ["warning: Label smudged\n", "error: Label lost\n", "ERROR: Label lost\n"] {
        for before in [0, 1, 30] {
            let plain = |count| "Parcel sent\n".repeat(count);
            let log = [&plain(before), complaint, &plain(2), complaint, &plain(100)].concat();
            assert_eq!(convert(&[], log).len(), before + 104, "{complaint} after {before}");
        }
    }
    assert_joins("warning: One\n  indented\nwarning: Two\nPlain\n", &["One\n  indented", "Two", "Plain"]);
    assert_joins("info: One\nerror: Two\nPlain\n", &["One", "Two\nPlain"]);
}

#[test]
fn complaints_in_any_form_do_not_swallow_a_log_that_has_been_bare() {
    for complaint in ["[warn] Label smudged\n", "WARN Label smudged\n", "[ERROR] Label lost\n"] {
        let plain = |count| "Parcel sent\n".repeat(count);
        let log = [&plain(30), complaint, &plain(2), complaint, &plain(100)].concat();
        assert_eq!(convert(&[], log).len(), 134, "{complaint}");
    }
    assert_joins("[warn] One\n[error] Two\nPlain\n", &["One", "Two\nPlain"]);
}

#[test]
fn a_compilers_or_a_databases_complaint_keeps_its_lines() {
    let source = "unused\n  --> a.rs:9:5\n   |\n9  | let x;\n...\n12 | }\n   |\nhelp: remove it\n   |\n9  - let x;";
    assert_joins(&format!("warning: {source}\n\n3 - 1 is 2\n"), &[source, "3 - 1 is 2"]);
    let query = "no such column\nLINE 1: SELECT x\n               ^\nHINT:  Perhaps you meant y.";
    assert_joins(&format!("ERROR:  {query}\nLINE manager called\n"), &[query, "LINE manager called"]);
}

#[test]
fn one_stray_bracket_does_not_swallow_a_bare_log() {
    assert_eq!(convert(&[], "Queue (high\n".to_owned() + &"Parcel sent\n".repeat(200)).len(), 201);
}

#[test]
fn a_runtimes_crash_starts_an_event() {
    let panic = "panic: nil map\n\ngoroutine 1 [running]:\nmain.main()\n\t/app/main.go:5 +0x1d";
    assert_joins(&format!("2026/03/02 09:14:07 One\n2026/03/02 09:14:08 Two\n{panic}\n"), &["One", "Two", panic]);
}

#[test]
fn a_line_printed_past_the_logger_starts_an_event_unless_it_is_announced() {
    let records =
        |line: &str| format!("09:14:07.120 [info] one\n09:14:07.121 [info] two\n{line}\n09:14:07.122 [info] three\n");
    for line in [
        "GET /cart 200 3.123 ms - 512",
        "END RequestId: 8f5e1c2a",
        "Hibernate: select 1",
        "(node:12) [DEP0040] DeprecationWarning: old",
        "/app/cart.py:12: DeprecationWarning: old\n  warn()",
        "[pid: 12|app: 0|req: 2/2] 192.0.2.1 () GET /cart",
        "[12] - Worker 0 booted",
        "Compiling 1 file (.ex)",
        "npm error code 1",
        "Not Found: /cart",
    ] {
        assert_joins(&records(line), &["one", "two", line, "three"]);
        let announced = format!("two:\n{line}");
        assert_joins(&records(line).replace("two", "two:"), &["one", &announced, "three"]);
    }
    assert_joins(&records("GET /cart HTTP/1.1"), &["one", "two\nGET /cart HTTP/1.1", "three"]);
}

#[test]
fn an_exception_that_nothing_led_up_to_is_an_error_of_its_own() {
    for crash in [
        "Traceback (most recent call last):\n  File \"a.py\", line 5, in <module>\nKeyError: 'a'",
        "** (Mix) Could not start\n    lib/a.ex:3: A.b/0",
        "Error: no config\n\nCaused by:\n    not found",
        "a.rb:3:in `fetch': no key (KeyError)\n\tfrom a.rb:3:in `<main>'",
    ] {
        for before in [0, 3] {
            let last = |record: &str| {
                let log = "09:14:07.120 INFO Up\n".repeat(before) + &format!("09:14:07.121 {record}\n{crash}\n");
                convert(&[], log).pop().unwrap()
            };
            let own = last("INFO Connecting");
            assert_eq!([&own["message"], &own["severity"]], [crash, "error"]);
            for record in ["WARN Retrying", "DEBUG Retrying", "INFO Sending failed", "INFO It was ignored:"] {
                assert_eq!(last(record)["message"], format!("{}\n{crash}", record.split_once(' ').unwrap().1));
            }
        }
    }
}

#[test]
fn another_loggers_header_ends_a_trace_whose_frames_were_left_out() {
    let trace = "Failed\na.BadException: no\n\tat a.B.c(B.java:1)\nCaused by: a.WorseException: no\n\t... 37 more";
    assert_joins(&format!("09:14:07.120 ERROR {trace}\n2026-03-02 09:14:08 Next\n"), &[trace, "Next"]);
}

#[test]
fn a_header_keeps_its_fields_after_a_bracket_that_was_never_closed() {
    let header = "2026-03-02 09:14:07,061 INFO [shop.mail]";
    let json = r#"{"time":"2026-03-02T09:14:07Z","level":"info","msg":"c"}"#;
    let log = format!("{header} a\n{header} b\n{json}\nx(\nd e\nf g\n{header} h\n");
    let last = convert(&[], log).pop().unwrap();
    assert_eq!([&last["message"], &last["metadata"]["logger"]], ["h", "shop.mail"]);
}

#[test]
fn a_crash_while_booting_does_not_swallow_the_restart() {
    let crash = "Runtime terminating during boot (badarg)\n\nCrash dump is being written to: erl_crash.dump...done";
    assert_joins(&format!("{crash}\n09:14:07.120 [info] one\n09:14:07.121 [info] two\n"), &[crash, "one", "two"]);
}

#[test]
fn nodes_unhandled_error_event_is_one_crash() {
    let crash = "node:events:495\n  throw er;\n  ^\n\nError: in use\n    at listen (node:net:1817:16)\n\
        Emitted 'error' event on Server instance at:\n    at emit (node:net:1844:8)\n\nNode.js v20.11.0";
    assert_joins(&format!("{crash}\nrestarting\n"), &[crash, "restarting"]);
}

#[test]
fn without_headers_lines_join_on_evidence_only() {
    let records = [
        "Parcel sent",
        "cart: %Cart{\n  id: 7\n}",
        "SELECT id\nFROM parcels\nWHERE bay = 4",
        "GenServer Cart terminating\n** (KeyError) no id\n    lib/cart.ex:3: Cart.id/1\nLast message: :id",
        "Rows skipped:\n- 7\n- 9",
        "Parcel sent",
    ];
    assert_joins(&records.join("\n"), &records);
}

#[test]
fn postgres_details_join_their_error() {
    let prefix = "2026-03-02 09:14:07.120 UTC [812]";
    let log = format!("{prefix} ERROR:  no column\n{prefix} HINT:  Try another.\n{prefix} LOG:  checkpoint\n");
    assert_joins(&log, &[&format!("no column\n{prefix} HINT:  Try another."), "checkpoint"]);
    assert_joins(&format!("{prefix} LOG:  a\n{prefix} LOG:  b HINT:  c\n"), &["a", "b HINT:  c"]);
}

#[test]
fn a_header_may_take_two_lines() {
    let log = "Mar 02, 2026 9:14:07 AM com.example.Cart add\nSEVERE: No stock\nMar 02, 2026 9:14:08 AM com.example.Cart add\nINFO: Added\n";
    assert_joins(log, &["No stock", "Added"]);
}

#[test]
fn a_banner_that_announces_something_does_not_swallow_the_first_records() {
    for banner in ["Running migrations:", "Running migrations:\n  None to apply."] {
        let log = format!("{banner}\n2026-03-02 09:14:07 INFO Starting\n2026-03-02 09:14:08 ERROR No port\n");
        assert_eq!(messages(&convert(&[], log)), [banner, "Starting", "No port"]);
    }
}

#[test]
fn nodes_uncaught_exception_is_one_event_with_its_source_line() {
    let crash = "/app/a.js:10\nfoo.bar();\n^\n\nTypeError: no bar\n    at run (/app/a.js:10:1)\n\nNode.js v20.1.0";
    for before in ["listening\n", "09:14:07.120 INFO up\n09:14:07.121 INFO listening\n"] {
        let last = convert(&[], format!("{before}{crash}\n")).pop().unwrap();
        assert_eq!((last["message"].as_str(), last["error"]["type"].as_str()), (Some(crash), Some("TypeError")));
    }
}

#[test]
fn a_margin_that_every_record_has_is_no_indentation() {
    for (log, expected) in [
        (" INFO  shop::web > up\n ERROR shop::db  > down\n", ["up", "down"]),
        (
            "  2026-03-02T09:14:07.120Z  INFO up\n    at a.rs:1\n\n  2026-03-02T09:14:08.120Z ERROR down\n",
            ["up\n    at a.rs:1", "down"],
        ),
        (" GET / 200 in 9ms\n GET /a 200 in 8ms\n", [" GET / 200 in 9ms", " GET /a 200 in 8ms"]),
    ] {
        assert_eq!(messages(&convert(&[], log)), expected);
    }
}

#[test]
fn rails_lines_with_only_a_request_id_are_records_and_its_exception_is_one() {
    let lines = [
        "Started GET \"/\" for 192.0.2.1",
        "Completed 500 Internal Server Error in 3ms",
        "  ",
        "KeyError (no sku):",
        "  ",
        "app/cart.rb:3:in `total'",
    ];
    let log = lines.map(|line| format!("[3f2a1b4c-1111-4697-b07a-ac58fc914c95] {line}\n")).concat();
    let events = convert(&[], log);
    assert_eq!(events.len(), 3);
    assert_eq!(events[1]["request"]["connection"]["path"], "/");
    assert_eq!(events[2]["error"]["type"], "KeyError");
}
