//! An application's keys that a vendor reads, or rejects.

use serde_json::{Value, json};

use crate::harness::one_event;

/// What a schema makes of an `info` line with these fields, without what it writes for every event.
fn written(options: &[&str], fields: &Value) -> Value {
    let mut line = json!({"level": "info", "msg": "done"});
    line.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    let mut event = one_event(&[&["--schema"], options].concat(), &line.to_string());
    let always = ["@timestamp", "log.level", "ecs.version", "message", "time", "severity"];
    let is_always = |key: &str, value: &Value| always.contains(&key) || value.get("severity").is_some();
    event.as_object_mut().unwrap().retain(|key, value| !is_always(key, value));
    event
}

#[test]
fn a_vendors_own_keys_stay_as_they_were_written() {
    for (schema, fields) in [
        ("ecs", json!({"trace": {"id": "5b8a"}, "span.id": "c1d4", "labels": {"bay": 4}, "log": {"logger": "mail"}})),
        ("ecs", json!({"http.response.status_code": 200, "client": {"ip": "::1"}, "event.category": ["web"]})),
        ("datadog", json!({"dd": {"trace_id": "71", "span_id": "27", "env": "prod"}, "ddtags": "bay:4"})),
        ("datadog", json!({"http": {"status_code": 200}, "logger.name": "mail", "error": {"kind": "Late"}})),
        (
            "gcp",
            json!({"logging.googleapis.com/labels": {"k8s.io/app": "4"}, "logging.googleapis.com/trace_sampled": true}),
        ),
        ("gcp", json!({"logging.googleapis.com/sourceLocation": {"file": "a.go", "line": "7"}})),
    ] {
        assert_eq!(written(&[schema], &fields), fields, "{schema}");
    }
}

#[test]
fn they_get_the_vendors_type_or_move_aside() {
    assert_eq!(written(&["datadog"], &json!({"dd.trace_id": 71})), json!({"dd.trace_id": "71"}));
    assert_eq!(written(&["ecs"], &json!({"process.pid": "7"})), json!({"process.pid": 7}));
    for (schema, fields) in [
        ("ecs", json!({"client.ip": "web-1", "event": {"duration": 0.5}, "user": "ann", "labels": {"a": {"b": 1}}})),
        ("gcp", json!({"httpRequest": {"latency": 42}})),
        ("gcp", json!({"logging.googleapis.com/labels": {"a": {"b": "c"}}})),
        ("gcp", json!({"httpRequest.status": 200})),
    ] {
        assert_eq!(written(&[schema], &fields), json!({"metadata": fields}), "{schema}");
    }
}

#[test]
fn of_a_mixed_object_the_vendor_gets_a_copy_of_its_members() {
    let fields = json!({"httpRequest": {"status": 200, "route": "/a"}});
    assert_eq!(written(&["gcp"], &fields), json!({"httpRequest": {"status": 200}, "metadata": fields}));
}

#[test]
fn they_join_what_is_derived_and_win_over_it() {
    let fields = json!({"thread": "main", "logger": {"name": "mail"}});
    assert_eq!(written(&["datadog"], &fields), json!({"logger": {"thread_name": "main", "name": "mail"}}));
    let fields = json!({"logger": "mail", "log.logger": "other"});
    assert_eq!(written(&["ecs"], &fields), json!({"log.logger": "other", "metadata": {"logger": "mail"}}));
    let event = written(&["datadog"], &json!({"level": "error", "error": {"kind": "Late"}}));
    assert_eq!(event, json!({"error": {"kind": "Late", "message": "done"}}));
}

#[test]
fn a_google_trace_keeps_its_own_project() {
    for (own, named) in [("71", "projects/shop/traces/71"), ("projects/depot/traces/71", "projects/depot/traces/71")] {
        let event = written(&["gcp", "--gcp-project", "shop"], &json!({"logging.googleapis.com/trace": own}));
        assert_eq!(event, json!({"logging.googleapis.com/trace": named}));
    }
}

#[test]
fn an_id_that_the_user_redacts_has_no_copy() {
    let event = written(&["ecs", "--redact", "dd.trace_id"], &json!({"dd.trace_id": "7141"}));
    assert_eq!(event, json!({"dd.trace_id": "[REDACTED]"}));
}

#[test]
fn otel_keeps_the_conventional_names_that_it_has_not_filled() {
    let event = written(&["otel"], &json!({"http.response.status_code": "200", "url.path": {"a": 1}}));
    let attributes = event.pointer("/resourceLogs/0/scopeLogs/0/logRecords/0/attributes").unwrap();
    assert_eq!(attributes[0], json!({"key": "http.response.status_code", "value": {"intValue": "200"}}));
    assert_eq!(attributes[1]["key"], "metadata.url.path");
}

#[test]
fn what_elasticsearch_would_reject_moves_aside() {
    let fields = json!({
        "_index": "a", "_source": {"b": 1}, "hash": "9c1e", "bucket": ["c"], "stream": {"id": 1}, "type": 3,
        "kafka": {"offset": "end"}, "kubernetes.pod": "web-0",
    });
    assert_eq!(written(&["ecs"], &fields), json!({"metadata": fields}));
}

#[test]
fn what_elasticsearch_accepts_stays() {
    let fields = json!({
        "_rev": 1, "redis": {"host": "a"}, "kafka.offset": 7, "stream": "audit", "type": "job", "os": null,
        "ids": [1, null, [2]], "least": i64::MIN,
    });
    assert_eq!(written(&["ecs"], &fields), fields);
}

#[test]
fn values_that_no_mapping_takes_become_strings() {
    let event = written(&["ecs"], &json!({"n": u64::MAX, "args": [1, "a", {"b": 2}]}));
    assert_eq!(event, json!({"n": u64::MAX.to_string(), "args": ["1", "a", "{\"b\":2}"]}));
    let deep = (0..21).fold(json!(1), |inner, _| json!({"a": inner}));
    assert_eq!(written(&["ecs"], &deep).pointer(&"/a".repeat(19)).unwrap(), r#"{"a":{"a":1}}"#);
}
