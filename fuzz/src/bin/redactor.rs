//! A secret is masked whatever text stands around its line, and redacting twice changes nothing.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use logstitch::Settings;
use logstitch_fuzz::{json_lines, plain_text, settings};
use serde_json::Value;

/// The fuzzer copies what it sees compared, so the secret has a character that its text never does.
const SECRET: &str = "hunter2\u{80}zq";
const SYNTAXES: [&str; 7] = [
    "%{password: \"@\"}",
    "{\"api_key\": \"@\"}",
    "{\"cookie\", \"@\"}",
    "db_password=@",
    "<secret>@</secret>",
    "Authorization: Bearer @",
    "postgres://ann:@@db/shop",
];

static DEFAULTS: LazyLock<Settings> = LazyLock::new(|| settings(&["--parse-dumps", "--envelope", "none"]));

fuzz_target!(|bytes: &[u8]| {
    let text = plain_text(bytes);
    let (before, after) = text.split_once('~').unwrap_or((&text, ""));
    let planted = SYNTAXES[bytes.len() % SYNTAXES.len()].replacen('@', SECRET, 1);
    let log = format!("09:14:07.120 [info] {before}\n  {planted}\n{after}");

    let once = json_lines(log.as_bytes(), &DEFAULTS);
    assert!(!once.contains("\u{80}zq"), "{log:?} gave {once}");
    // Among unpaired quotes and brackets a mask changes how the rest reads, so those are kept inside the secret.
    let is_unquoted = !text.contains(['"', '\'', '`', '(', '[', '{', '<']);
    let quoted = format!("09:14:07.120 [info] %{{password: {}, id: 7}}", Value::from(format!("{SECRET}{text}")));
    let masked = json_lines(quoted.as_bytes(), &DEFAULTS);
    assert!(masked.contains(r#""%{password: \"[REDACTED]\", id: 7}""#), "{quoted:?} gave {masked}");
    for once in [Some(masked), is_unquoted.then_some(once)].into_iter().flatten() {
        assert_eq!(json_lines(once.as_bytes(), &DEFAULTS), once, "{log:?}");
    }
});
