//! `error`: type, message and fingerprint.

use crate::harness::{logged, one_event};

/// A trace, its type and its message.
const TRACES: [(&str, &str, &str); 15] = [
    ("** (KeyError) key :id not found\n    (shop 0.1.0) lib/cart.ex:10: Cart.id/1", "KeyError", "key :id not found"),
    ("** (throw) :halt\n    lib/cart.ex:10: Cart.id/1", "throw", ":halt"),
    (
        "** (exit) exited in: GenServer.call(Stock, :take, 5000)\n    ** (EXIT) an exception was raised:\n        \
         ** (RuntimeError) no stock\n            lib/stock.ex:10: Stock.take/1",
        "RuntimeError",
        "no stock",
    ),
    (
        "Error in process <0.90.0> with exit value:\n{badarith,[{stock,split,2,[{file,\"stock.erl\"},{line,10}]}]}",
        "badarith",
        "badarith",
    ),
    (
        "Failed\nTraceback (most recent call last):\n  File \"a.py\", line 10, in f\nKeyError: 'id'\n\nDuring handling of the \
         above exception, another exception occurred:\n\nTraceback (most recent call last):\n  File \"a.py\", line 4, in g\n\
         shop.Missing: no id",
        "shop.Missing",
        "no id",
    ),
    (
        "Failed\n  + Exception Group Traceback (most recent call last):\n  |   File \"a.py\", line 10, in f\n  \
         | ExceptionGroup: both (2 sub-exceptions)\n  +-+---------------- 1 ----------------\n    | ValueError: 1",
        "ExceptionGroup",
        "both (2 sub-exceptions)",
    ),
    (
        "Failed\njava.lang.IllegalStateException: no rate\n\tat a.Tax.rate(Tax.java:10)\nCaused by: java.io.IOException: closed\n\t... 1 more",
        "java.lang.IllegalStateException",
        "no rate",
    ),
    ("TypeError: x is null\n    at total (/app/cart.js:10:57)", "TypeError", "x is null"),
    (
        "app/cart.rb:10:in `fetch': key not found (KeyError)\n\tfrom app/cart.rb:8:in `total'",
        "KeyError",
        "key not found",
    ),
    ("panic: nil map\n\ngoroutine 1 [running]:\nmain.crash()\n\t/app/main.go:10 +0x109", "panic", "nil map"),
    ("thread 'main' panicked at src/cart.rs:10:29:\nno stock\nnote: run with `RUST_BACKTRACE=1`", "panic", "no stock"),
    (
        "PHP Fatal error:  Uncaught Shop\\Missing: No currency in /srv/Basket.php:64\nStack trace:\n#0 /srv/Pay.php(10): total()",
        "Shop\\Missing",
        "No currency",
    ),
    (
        "System.InvalidOperationException: No printer\n ---> System.TimeoutException: No answer\n   \
         at Depot.Spooler.Reserve(Int32 bay) in /src/Spooler.cs:line 10",
        "System.InvalidOperationException",
        "No printer",
    ),
    ("java.net.SocketTimeoutException: Read timed out", "java.net.SocketTimeoutException", "Read timed out"),
    (
        "Ranch listener Web had a process exit with reason: {{:badmatch, :closed}, [{:web, :init, 6, [file: \"web.erl\", line: 10]}]}",
        "badmatch",
        "{:badmatch, :closed}",
    ),
];

fn fingerprint(trace: &str) -> String {
    logged(&[], trace)["error"]["fingerprint"].as_str().unwrap().to_owned()
}

#[test]
fn the_exception_that_escaped_is_found_in_each_runtime() {
    for (trace, kind, message) in TRACES {
        let event = logged(&[], trace);
        assert_eq!([&event["error"]["type"], &event["error"]["message"], &event["message"]], [kind, message, trace]);
    }
}

#[test]
fn a_fingerprint_ignores_lines_versions_pids_and_addresses() {
    for (trace, ..) in TRACES {
        let moved = trace.replace("10", "77").replace("0.1.0", "2.4.1").replace("0.90.0", "0.412.0");
        assert_eq!(fingerprint(trace), fingerprint(&moved), "{trace}");
    }
    let about = |order| fingerprint(&format!("** (RuntimeError) no order {order}\n    lib/cart.ex:10: Cart.id/1"));
    assert_eq!(about(17), about(90_210));
}

#[test]
fn different_faults_have_different_fingerprints() {
    let mut all = TRACES.map(|(trace, ..)| fingerprint(trace)).to_vec();
    all.push(fingerprint(&TRACES[0].0.replace("Cart.id", "Cart.total")));
    all.push(fingerprint(&TRACES[14].0.replace(":init", ":stop")));
    assert_eq!(all.iter().collect::<std::collections::HashSet<_>>().len(), all.len());
}

#[test]
fn a_fingerprint_is_the_same_in_every_release() {
    assert_eq!(
        fingerprint("** (RuntimeError) no stock\n    (depot 0.1.0) lib/depot/pick.ex:10: Depot.Pick.route/1"),
        "a4d1045fdab0edd9"
    );
}

#[test]
fn frames_in_a_rarer_form_do_not_change_the_fingerprint_that_the_first_line_gives() {
    let banner = "java.io.IOException: not open, try again";
    for frames in ["\n at a.Tax.rate(Tax.java:10)", " \\n\\tat a.Tax.rate(Tax.java:10)"] {
        assert_eq!(fingerprint(&format!("{banner}{frames}")), fingerprint(banner));
    }
}

#[test]
fn the_word_error_in_a_sentence_is_no_exception() {
    for message in [
        "Error while saving the cart",
        "Error: no such file",
        "Caught a TypeError and went on",
        "Meet\n  at noon (sharp)",
        "Meet\nat noon (sharp)",
        "Job 7 terminated with reason: timeout",
        "Workers exit with reason unknown",
        "Error (code 7):",
        "Summary (3 files):\n  a.txt",
        r"Cannot open C:\new\table.txt",
        "Backtrace:\n#0      0x00007f in poll (fds=0x1) at poll.c:29",
    ] {
        assert_eq!(logged(&[], message).get("error"), None, "{message}");
    }
}

#[test]
fn an_exception_without_a_level_is_an_error() {
    assert_eq!(one_event(&[], TRACES[7].0)["severity"], "error");
}

#[test]
fn traces_that_a_logger_has_reshaped_and_servers_own_wordings_are_read() {
    crate::cases::check("exceptions", &[]);
}

#[test]
fn escaping_or_annotating_a_trace_keeps_its_fingerprint() {
    let plain = "Failed\nTraceback (most recent call last):\n  File \"/app/a.py\", line 9, in charge\nKeyError: 'id'";
    let boxed = "Failed\n╭─ Traceback (most recent call last) ─╮\n│ /app/a.py:9 in charge │\n╰─╯\nKeyError: 'id'";
    let annotated = plain.replace("  File", "\n> File").replace("charge", "charge\n    ids[0]\n    └ []\n");
    for reshaped in [&plain.replace('\n', "\\n"), &annotated, boxed] {
        assert_eq!(fingerprint(reshaped), fingerprint(plain), "{reshaped}");
    }
}
