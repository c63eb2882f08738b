//! The vendors' schemas, and templates.

mod json_input;
mod own_keys;
mod pretty;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::mem::discriminant;

use opentelemetry_proto::tonic::logs::v1::LogsData;
use serde_json::{Value, json};

use crate::harness::{Scratch, convert, convert_from, fixture, logs, one_event, parse_lines};

/// Each value that is no object, by its path.
fn leaves(value: &Value, path: String) -> BTreeMap<String, Value> {
    match value.as_object() {
        Some(members) => members.iter().flat_map(|(key, member)| leaves(member, format!("{path}/{key}"))).collect(),
        None => BTreeMap::from([(path, value.clone())]),
    }
}

fn all_fixtures(options: &[&str]) -> Vec<Value> {
    logs().iter().flat_map(|log| convert(options, fs::read(log).unwrap())).collect()
}

/// Whether LoggerJSON knew this only from inside the application, or `docs/schemas.md` explains
/// why logstitch writes another value. `ours` is what logstitch wrote, if anything.
fn may_differ(path: &str, theirs: &Value, ours: Option<&Value>, text: &str) -> bool {
    let key = path.trim_start_matches("/metadata");
    let printed = theirs.as_str().map_or_else(|| theirs.to_string(), str::to_owned);
    let Some(ours) = ours else {
        // These are short enough to be in the text by chance, or are in a dump and not in a field.
        let by_chance = [
            "/error_logger/",
            "/query/",
            "/message/",
            "/event",
            "/order_id",
            "/partial",
            "/error.code",
            "/http/url_details/",
        ];
        return !text.contains(&printed) || by_chance.iter().any(|start| key.starts_with(start));
    };
    let ours = ours.as_str().unwrap_or_default();
    let is_nested_exit = text.contains("** (stop)");
    match key {
        // The text has a shorter spelling.
        "/mfa" | "/job" | "/worker" | "/ref" => printed.ends_with(ours.trim_start_matches(':')),
        "/domain" => *theirs == json!(ours.split('.').collect::<Vec<_>>()),
        "/httpRequest/requestUrl" | "/http/url" => printed.contains(ours),
        // The message keeps all of the text, and the exception has its own fields.
        "/message" => ours.contains(printed.trim_end()) || is_nested_exit,
        "/error/message" => printed.contains(ours),
        "/error/kind" => printed == "other" || printed == "error",
        "/stack_trace" | "/error.stack_trace" | "/error/stack" | "/error.message" => {
            printed.trim_end() == ours || is_nested_exit
        }
        _ => false,
    }
}

#[test]
fn the_vendors_cases_hold() {
    crate::cases::check("vendors", &[]);
}

#[test]
fn every_fact_in_the_text_is_where_loggerjson_puts_it() {
    for schema in ["basic", "gcp", "datadog", "ecs"] {
        for row in parse_lines(fixture(&format!("loggerjson/{schema}.jsonl")).as_bytes()) {
            let text = row["text"].as_str().unwrap();
            let ours = leaves(&one_event(&["--schema", schema], text), String::new());
            for (path, theirs) in leaves(&row["json"], String::new()) {
                let ours = ours.get(&path);
                assert!(
                    ours == Some(&theirs) || may_differ(&path, &theirs, ours, text),
                    "{schema} {path}: {ours:?} for {theirs} in {text}"
                );
            }
        }
    }
}

#[test]
fn no_derived_key_is_null_or_has_two_types() {
    for schema in ["basic", "flat", "ecs", "gcp", "datadog"] {
        // The keys that logstitch gives to a header's parts count as derived.
        let options =
            ["--schema", schema, "--origin", "--parse-dumps", "--metadata", "logger,thread,pid,file,line,tags"];
        let mut types = BTreeMap::new();
        for (path, value) in all_fixtures(&options).iter().flat_map(|event| leaves(event, String::new())) {
            assert!(!value.is_null(), "{schema} {path}");
            assert_eq!(
                *types.entry(path.clone()).or_insert(discriminant(&value)),
                discriminant(&value),
                "{schema} {path}"
            );
        }
        let nested: BTreeSet<_> = types.keys().map(|path| path.replace('.', "/")).collect();
        let is_also_object = |path: &&String| nested.iter().any(|other| other.starts_with(&format!("{path}/")));
        assert_eq!(nested.iter().find(is_also_object), None, "{schema}");
    }
}

#[test]
fn otel_lines_are_logs_data_with_one_type_for_each_attribute() {
    let mut types = BTreeMap::new();
    for line in all_fixtures(&["--schema", "otel", "--origin", "--parse-dumps", "--add", "service=shop"]) {
        // The decoder passes over unknown keys, so all that was written must come back from it.
        let decoded = serde_json::to_value(serde_json::from_value::<LogsData>(line.clone()).unwrap()).unwrap();
        let record = "/resourceLogs/0/scopeLogs/0/logRecords/0";
        for (key, value) in line.pointer(record).unwrap().as_object().unwrap() {
            let back = &decoded.pointer(record).unwrap()[key];
            assert!(back == value || back.as_array().unwrap().len() == value.as_array().unwrap().len(), "{key}");
        }
        for attribute in line.pointer(record).unwrap()["attributes"].as_array().unwrap() {
            let (key, kind) =
                (attribute["key"].as_str().unwrap(), attribute["value"].as_object().unwrap().keys().next().cloned());
            // An application's own key has whichever type the application gave it.
            let is_own = !key.contains('.') || key.starts_with("metadata.");
            assert!(is_own || *types.entry(key.to_owned()).or_insert(kind.clone()) == kind, "{key}");
        }
    }
    assert_eq!(types["http.response.status_code"].as_deref(), Some("intValue"));
    assert_eq!(types["exception.stacktrace"].as_deref(), Some("stringValue"));
}

#[test]
fn ecs_starts_with_its_required_keys() {
    let line = convert_from(&["--schema", "ecs"], &b"09:14:07.120 [info] done"[..]);
    assert_eq!(
        line,
        "{\"@timestamp\":\"2026-03-02T09:14:07.120Z\",\"log.level\":\"info\",\"message\":\"done\",\"ecs.version\":\"8.11.0\"}\n"
    );
}

#[test]
fn flat_has_one_level_of_primitives() {
    let log = r#"{"time":"2026-03-02T09:14:07.120Z","level":"info","msg":"done","req":{"method":"GET","deep":{"a":1}},"ids":[1]}"#;
    let expected = json!({"time": "2026-03-02T09:14:07.120Z", "level": "info", "msg": "done", "req.method": "GET"});
    assert_eq!(one_event(&["--schema", "flat"], log), expected);
}

#[test]
fn a_gcp_trace_names_its_project() {
    let event = one_event(&["--schema", "gcp", "--gcp-project", "shop"], "09:14:07.120 trace_id=4bf9 [info] done");
    assert_eq!(event["logging.googleapis.com/trace"], "projects/shop/traces/4bf9");
}

#[test]
fn a_reserved_key_moves_under_metadata() {
    for (schema, key) in
        [("gcp", "severity"), ("datadog", "status"), ("datadog", "duration"), ("ecs", "host"), ("ecs", "error")]
    {
        let event = one_event(&["--schema", schema], &format!("09:14:07.120 {key}=late bay=4 [info] done"));
        assert_eq!((&event["metadata"][key], &event["bay"]), (&json!("late"), &json!(4)), "{schema}");
    }
}

#[test]
fn a_line_stays_under_the_vendors_limit() {
    let message = "\"\u{1}".repeat(100_000);
    for (schema, limit) in [("gcp", 250_000), ("datadog", 256_000)] {
        let written = convert_from(&["--schema", schema], message.as_bytes());
        assert!(written.lines().all(|line| line.len() <= limit));
        assert!(crate::harness::messages(&parse_lines(written.as_bytes())).concat() == message);
    }
}

#[test]
fn a_template_keeps_types_and_never_expands_log_text() {
    let scratch = Scratch::new();
    let template = r#"{"text": "[${severity}] ${message}", "n": "${metadata.bay}", "kind": "${error.type}", "v": 1, "...": "${metadata}"}"#;
    let event =
        one_event(&["--template", &scratch.write("t.json", template)], "09:14:07.120 bay=4 v=2 [info] \"${time}\"");
    assert_eq!(event, json!({"text": "[info] \"${time}\"", "n": 4, "v": 1, "bay": 4, "metadata_v": 2}));
}

#[test]
fn an_unknown_field_in_a_template_is_exit_2() {
    let scratch = Scratch::new();
    scratch.write("t.json", r#"{"text": "${mesage}"}"#);
    scratch.run(&["--template", "t.json"]).assert_says(2, &["t.json", "mesage", "\"message\""]);
}
