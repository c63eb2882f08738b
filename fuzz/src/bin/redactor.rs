//! A secret is masked whatever text stands around its line, and a second run leaves a masked value as it is.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use logstitch::Settings;
use logstitch_fuzz::{json_lines, plain_text, settings};
use serde_json::Value;

/// The fuzzer copies what it sees compared, so the secret has a character that its text never does.
const SECRET: &str = "hunter2\u{80}zq";
/// `§` stands for the secret.
const SYNTAXES: [&str; 18] = [
    "%{password: \"§\"}",
    "{\"api_key\": \"§\"}",
    "{\"cookie\", \"§\"}",
    "db_password=§",
    "<secret>§</secret>",
    "Authorization: Bearer §",
    "postgres://ann:§@db/shop",
    "UPDATE users SET (name, password) = ('ann', '§')",
    "UPDATE users SET password = $1 WHERE id = $2 -- PARAMETERS: [\"§\",7]",
    "{\"value\": \"§\", \"path\": \"password\"}",
    "on field 'password': rejected value [§];",
    "docker login -u ann -p § registry",
    "[\"tool\", \"--password\", \"§\"]",
    "GET /callback?client_secret=§&state=7",
    "the generated password is § now",
    "Shop.Accounts.check_password(\"ann\", \"§\")",
    "token=§ was refused: no row for §",
    "{\"name\": \"DB_PASSWORD\", \"value\": \"§\"}",
];

static DEFAULTS: LazyLock<Settings> = LazyLock::new(|| settings(&["--parse-dumps", "--envelope", "none"]));

fuzz_target!(|bytes: &[u8]| {
    let text = plain_text(bytes);
    let (before, after) = text.split_once('~').unwrap_or((&text, ""));
    let planted = SYNTAXES[bytes.len() % SYNTAXES.len()].replace('§', SECRET);
    let log = format!("09:14:07.120 [info] {before}\n  {planted}\n{after}");

    let once = json_lines(log.as_bytes(), &DEFAULTS);
    assert!(!once.contains("\u{80}zq"), "{log:?} gave {once}");
    // The values of a statement, and a key's body, in a later record than the one that says that they are secret.
    let line = text.replace('\n', " ");
    let edge = "PRIVATE KEY-----";
    let body = "q7Zk".repeat(16);
    for (first, second) in [
        (
            "update users set password=? where id=?".to_owned(),
            format!("binding parameter [1] as [VARCHAR] - [{SECRET}{line}]"),
        ),
        (format!("-----BEGIN {edge}"), format!("{body} {line}")),
    ] {
        let log = format!("09:14:07.120 [info] {first}\n09:14:07.121 [info] {second}\n");
        let written = json_lines(log.as_bytes(), &DEFAULTS);
        assert!(
            !written.contains("\u{80}zq") && (!written.contains(&body) || line.contains(&body)),
            "{log:?} gave {written}"
        );
    }
    // A mask changes how the text around it reads, and a second run may mask more of that. So here it is all secret.
    let quoted = format!("09:14:07.120 [info] %{{password: {}, id: 7}}", Value::from(format!("{SECRET}{text}")));
    let masked = json_lines(quoted.as_bytes(), &DEFAULTS);
    assert!(masked.contains(r#""%{password: \"[REDACTED]\", id: 7}""#), "{quoted:?} gave {masked}");
    assert_eq!(json_lines(masked.as_bytes(), &DEFAULTS), masked, "{quoted:?}");
});
