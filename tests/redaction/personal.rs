//! `--redact-personal` and `--hash-key-file`.

use serde_json::json;

use crate::harness::{Scratch, convert, convert_from, finish, logged, logstitch, one_event};

const BOTH: [&str; 2] = ["--redact-personal", "email,ip"];
const ACCESS: &str =
    r#"192.0.2.14 - - [02/Mar/2026:09:14:07 +0000] "GET /a?to=ann%40example.com HTTP/1.1" 200 5 "-" "curl""#;

#[test]
fn addresses_are_masked_on_request_only() {
    for (template, address) in [
        ("mail to <§> bounced", "ann.o'lee+shop@mail.example.com"),
        ("fetching /a?next=%3Fto%3D§&id=7", "ann%40example.com"),
        ("from §:5432 refused", "192.0.2.14"),
        ("peer db/§:80 and more", "192.0.2.14"),
        ("from [§]:443 refused", "2001:db8::1"),
        ("from addr:§, refused", "2001:db8:0:1:2:3:4:5"),
        ("from § refused", "::ffff:192.0.2.14"),
        ("got %{remote_ip: §}", "{192, 0, 2, 14}"),
    ] {
        let message = template.replace('§', address);
        assert_eq!(logged(&BOTH, &message)["message"], template.replace('§', "[REDACTED]"));
        assert_eq!(logged(&[], &message)["message"], message);
    }
    assert_eq!(
        logged(&["--redact-personal", "ip"], "ann@example.com at ::1")["message"],
        "ann@example.com at [REDACTED]"
    );
}

#[test]
fn what_only_looks_like_an_address_stays() {
    let message = "Chrome/120.0.0.0 Version=4.2.0.0 v1.2.3.4 1.3.6.1.4.1 at 09:14:07 in std::fs::read, Db::add, $1::date, \
                   00:1a:2b:3c:4d:5e left-pad@1.3.0 logo@2x.png root@localhost {1, 2, 3, 4}";
    assert_eq!(logged(&BOTH, message)["message"], message);
}

#[test]
fn addresses_are_gone_from_every_field_of_every_schema() {
    let log = format!(
        "{ACCESS}\n{}\nMar  2 09:14:07 192.0.2.14 app[7]: started\n",
        json!({"level": "info", "msg": "hi", "user": {"mail": ["ann@example.com"]}, "192.0.2.14": 1})
    );
    for line in log.lines() {
        for output in ["basic", "flat", "ecs", "gcp", "datadog", "otel"].map(|schema| format!("--schema={schema}")) {
            let written = convert_from(&[BOTH[0], BOTH[1], &output], line.as_bytes());
            assert!(
                written.contains("[REDACTED]") && !written.contains("192.0.2") && !written.contains("ann"),
                "{written}"
            );
        }
    }
}

#[test]
fn a_mask_never_stands_in_a_field_whose_type_is_an_address() {
    assert_eq!(one_event(&BOTH, ACCESS)["request"]["client"]["ip"], "[REDACTED]");
    let event = one_event(&[BOTH[0], BOTH[1], "--schema=ecs"], ACCESS);
    assert_eq!((event.get("client.ip"), &event["client.address"]), (None, &json!("[REDACTED]")));
}

#[test]
fn equal_values_get_equal_hashes() {
    let folder = Scratch::new();
    // The key and the text of the first test case of RFC 4231, whose HMAC starts with these digits.
    let key = folder.write("key", [&[0x0b; 20][..], b"\n"].concat());
    let options = ["--hash-key-file", &key, "--redact-personal", "ip"];
    let log = "09:14:07.120 password=\"Hi There\" [info] from 192.0.2.14, 192.0.2.15 and 192.0.2.14\n\
               {\"level\":30,\"time\":1772442847120,\"msg\":\"got {password: 'Hi There'}\",\"peer\":\"192.0.2.14\"}\n";
    let events = convert(&options, log);
    assert_eq!(events[0]["metadata"]["password"], "[REDACTED:b0344c61d8db]");
    assert_eq!(events[1]["message"], "got {password: '[REDACTED:b0344c61d8db]'}");
    let masks: Vec<_> =
        events[0]["message"].as_str().unwrap().split([' ', ',']).filter(|word| word.starts_with('[')).collect();
    assert!(masks[0] == masks[2] && masks[0] != masks[1] && events[1]["metadata"]["peer"] == masks[0], "{events:?}");

    let once = convert_from(&options, log.as_bytes());
    assert_eq!(convert_from(&options, once.as_bytes()), once);
    let other = folder.write("other", [0x0c; 20]);
    assert_ne!(convert(&["--hash-key-file", &other], log)[1]["message"], events[1]["message"]);
}

#[test]
fn a_short_or_missing_key_stops_the_run_and_is_not_printed() {
    let folder = Scratch::new();
    let short = finish(&mut logstitch(&["--hash-key-file", &folder.write("short", "tinykey\n")]), "");
    short.assert_says(2, &["short", "16 bytes"]);
    assert!(!short.stderr.contains("tinykey"));
    finish(&mut logstitch(&["--hash-key-file", &folder.path("absent")]), "")
        .assert_says(2, &["absent", "cannot be read"]);

    let key = folder.write("key", "sixteen letters or more");
    let printed = finish(&mut logstitch(&["--hash-key-file", &key, "--print-config"]), "").stdout;
    assert!(printed.contains(&key) && !printed.contains("sixteen"), "{printed}");
}
