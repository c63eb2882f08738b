//! Filtering and changing the metadata.

mod filters;

use serde_json::{Value, json};

use crate::harness::{Scratch, convert, logged, messages, one_event};

fn metadata(options: &[&str]) -> Value {
    one_event(options, "09:14:07.120 user_id=13 ok=true bay=north [info] done")["metadata"].take()
}

#[test]
fn events_below_the_level_are_dropped_whole() {
    let log = "09:14:07.120 [debug] One\nmore\n09:14:07.121 [warning] Two\n";
    assert_eq!(messages(&convert(&["--min-level", "warn"], log)), ["Two"]);
}

#[test]
fn metadata_is_filtered_renamed_and_added_to() {
    assert_eq!(metadata(&["--metadata", "ok,bay"]), json!({"ok": true, "bay": "north"}));
    assert_eq!(metadata(&["--metadata-except", "ok,bay"]), json!({"user_id": 13}));
    assert_eq!(metadata(&["--metadata", "none", "--add", "service=shop"]), json!({"service": "shop"}));
    assert_eq!(
        metadata(&["--metadata-strings", "--rename", "user_id=user.id"]),
        json!({"user.id": "13", "ok": "true", "bay": "north"})
    );
}

#[test]
fn a_filtered_request_id_still_pairs() {
    let log = "09:14:07.120 request_id=a [info] GET /a\n09:14:07.120 request_id=b [info] GET /b\n09:14:07.121 request_id=a [info] Sent 200 in 1ms\n";
    assert_eq!(convert(&["--metadata", "none"], log)[2]["request"]["connection"]["path"], "/a");
}

#[test]
fn clashing_keys_are_renamed_and_no_value_is_dropped() {
    let event = one_event(&[], r#"{"level":"info","msg":"","a":1,"a":2,"a.b":3,"":4,"c..d":5}"#);
    assert_eq!(event["metadata"], json!({"a": 1, "a_2": 2, "a_b": 3, "_": 4, "c__d": 5}));
}

#[test]
fn rules_by_type_keep_fields_and_shrink_dumps() {
    let scratch = Scratch::new();
    let rules = "[types.\"Shop.User\"]\nas = \"who\"\nkeep = [\"id\", \"token\"]\nignore = true\n[types.\"Phoenix.Socket\"]\nignore = true\n";
    let config = scratch.write("rules.toml", rules);
    let message = r#"%Shop.User{id: 7, token: "abc", name: "}"} left %Phoenix.Socket{assigns: %{a: 1}} open"#;
    let event = logged(&["--config", &config], message);
    assert_eq!(event["message"], "%Shop.User{...} left %Phoenix.Socket{...} open");
    assert_eq!(event["metadata"], json!({"who.id": 7, "who.token": "[REDACTED]"}));

    let message = "credentials: %Shop.User{id: 7}\n%Phoenix.Socket{id: \"a (truncated)\nLast message: :tick";
    let event = logged(&["--config", &config], message);
    assert_eq!(event["message"], "credentials: [REDACTED]\n%Phoenix.Socket{... (truncated)\nLast message: :tick");
    assert_eq!(event["metadata"], json!({}));
}
