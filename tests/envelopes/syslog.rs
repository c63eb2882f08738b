//! Syslog's headers, and journalctl's.

use serde_json::json;

use super::{TRACE, wrapped};
use crate::harness::{convert, messages, one_event};

#[test]
fn each_of_journalctls_times_is_read() {
    for (time, expected) in [
        ("Mon 2026-03-02 10:14:07 CET", "2026-03-02T09:14:07.000Z"),
        ("Mon 2026-03-02 12:14:07 +03", "2026-03-02T09:14:07.000Z"),
        ("Mon 2026-03-02 09:14:07 AWST", "2026-03-02T09:14:07.000Z"),
        ("2026-03-02T10:14:07.120345+0100", "2026-03-02T09:14:07.120345Z"),
        ("1772442847.120345", "2026-03-02T09:14:07.120345Z"),
        ("Mär 02 09:14:07", "2026-03-02T09:14:07.000Z"),
        ("mars 02 09:14:07.120345", "2026-03-02T09:14:07.120345Z"),
        ("апр 02 09:14:07", "2026-04-02T09:14:07.000Z"),
        (" 3月 02 09:14:07", "2026-03-02T09:14:07.000Z"),
        ("Mar  2 09:14:07 2025", "2025-03-02T09:14:07.000Z"),
    ] {
        let event = one_event(&[], &format!("{time} web-1 shop[412]: Ready"));
        assert_eq!([&event["time"], &event["message"], &event["origin"]["host"]], [expected, "Ready", "web-1"]);
    }
}

#[test]
fn each_form_of_header_comes_off_a_trace() {
    for header in [
        "[  812.120345] web-1 shop[412]: ",
        "[  812.120345 <    0.000250 >] web-1 shop[412]: ",
        "Mar  2 09:14:07 web-1 daemon.info shop[412]: ",
        "Mar  2 09:14:07 fe80::1%eth0 shop[412]: ",
        "<14>Mar  2 09:14:07 shop[412]: ",
        "<14>shop[412]: ",
        "<14>1 - - shop 412 - - ",
        "<14>1 2026-03-02T09:14:07Z web-1 shop 412 - -  ",
        "<14>1 2026-03-02T09:14:07Z web-1 shop 412 - - \u{feff}",
        "83 <14>1 2026-03-02T09:14:07Z host shop 412 - ",
    ] {
        let events = convert(&[], wrapped("[main] ", |line| format!("{header}{line}")));
        assert_eq!(messages(&events), ["Ready", TRACE, "Slow"], "{header}");
        assert_eq!([&events[1]["origin"]["container"], &events[1]["origin"]["pid"]], ["shop", "412"]);
    }
}

#[test]
fn journalctls_own_lines_come_first() {
    let title =
        "Hint: You are currently not seeing messages from other users.\n      Pass -q to turn off this notice.\n";
    let events = convert(&[], format!("{title}Mar 02 09:14:07 shop[412]: Ready\n"));
    assert_eq!(events[1]["origin"], json!({"container": "shop", "pid": "412"}));
}

#[test]
fn a_host_is_no_part_of_the_time() {
    for host in ["2001:db8::17", "2001-lab", "UTC-1b", "::1"] {
        let event = one_event(&[], &format!("<27>Mar  2 09:14:07 {host} liftd[902]: Stuck"));
        assert_eq!([&event["time"], &event["origin"]["host"]], ["2026-03-02T09:14:07.000Z", host]);
    }
}

#[test]
fn a_priority_counts_whatever_follows_it() {
    for (rest, message) in [
        ("Mar  2 09:14:07 dock-1 liftd motor ran hot", "liftd motor ran hot"),
        ("Mar  2 09:14:07 dock-1 liftd[902]:Stuck", "Stuck"),
        ("billing: run was cut short", "billing: run was cut short"),
        ("1 job of 7 was cut short today", "1 job of 7 was cut short today"),
        ("2026-03-02T09:14:07Z Stuck", "Stuck"),
    ] {
        let event = one_event(&[], &format!("<27>{rest}"));
        assert_eq!([&event["severity"], &event["message"]], ["error", message]);
    }
    assert_eq!(one_event(&[], "<192>Stuck")["message"], "<192>Stuck");
}

#[test]
fn one_space_ends_an_rfc_5424_header() {
    let log: String = TRACE.lines().skip(1).map(|line| format!("<11>1 - web-1 shop 412 - - {line}\n")).collect();
    assert_eq!(one_event(&[], &log)["message"], TRACE.split_once('\n').unwrap().1);
}

#[test]
fn structured_data_may_hold_brackets_and_quotes() {
    let data = r#"[audit@1 path="a\]b \"c\" it's"]"#;
    assert_eq!(one_event(&[], &format!("<13>1 - web-1 shop - - {data} Deleted"))["message"], format!("Deleted {data}"));
}

#[test]
fn an_indented_line_is_more_of_the_entry_before_it() {
    let header = "Mar 02 09:14:07 web-1 shop[412]: ";
    for fill in [" ".repeat(header.len()), String::new()] {
        assert_eq!(one_event(&[], &format!("{header}State is\n{fill}\tready\n"))["message"], "State is\n\tready");
    }
}
