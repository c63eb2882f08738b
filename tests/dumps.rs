//! `--parse-dumps`.

use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::harness::{fixture, logged, parse_lines};

fn data(message: &str) -> Value {
    logged(&["--parse-dumps"], message)["data"].take()
}

#[test]
fn terms_are_encoded_as_loggerjson_encodes_them() {
    for row in parse_lines(fixture("terms.jsonl").as_bytes()) {
        let data = data(&format!("got %{{v: {}}}", row["text"].as_str().unwrap()));
        if row["lossy"] == true {
            assert!(data[0].get("v").is_some(), "{row}");
        } else {
            assert_eq!(data, json!([{"v": row["json"]}]));
        }
    }
}

#[test]
fn each_top_level_dump_is_an_element() {
    let message = r#"moved %Cart{id: 7} to {"bay": [1, null]} by #{who => <<"ann">>} [sync] at list[3]"#;
    assert_eq!(data(message), json!([{"id": 7}, {"bay": [1, null]}, {"who": "ann"}]));
}

#[test]
fn a_dump_that_was_cut_off_gives_what_is_there() {
    assert_eq!(
        data("%{ids: [1, 2, ...], user: #User<id: 7, ...>, note: \"ab (truncated)"),
        json!([{"ids": [1, 2], "user": {"id": 7}, "note": "ab"}])
    );
}

#[test]
fn dumps_are_opt_in() {
    assert_eq!(logged(&[], "got %{id: 7}").get("data"), None);
}

/// A term as `inspect` prints it, and its JSON.
fn term(random: &mut Rng, depth: u8) -> (String, Value) {
    let comma = if random.bool() { ", " } else { ",\n  " };
    let kind = random.u8(..if depth == 0 { 6 } else { 12 });
    let count = if kind < 6 { 0 } else { random.usize(1..4) };
    let (texts, values): (Vec<_>, Vec<_>) = (0..count).map(|_| term(random, depth - 1)).unzip();
    let keyed = |entry: fn(usize, &String) -> String| {
        texts.iter().enumerate().map(|(key, text)| entry(key, text)).collect::<Vec<_>>().join(comma)
    };
    let object = Value::Object(
        values.iter().enumerate().map(|(key, value)| (format!("k{key}"), value.clone())).collect::<Map<_, _>>(),
    );
    let number = random.i32(..);
    match kind {
        0 => (number.to_string(), json!(number)),
        1 => (format!("{}.5", number / 100), json!(format!("{}.5", number / 100).parse::<f64>().unwrap())),
        2 => [("nil", Value::Null), ("true", json!(true)), ("[]", json!([]))].map(|(text, value)| (text.into(), value))
            [random.usize(..3)]
        .clone(),
        3 => (format!("#PID<0.{}.0>", number.unsigned_abs()), json!(format!("#PID<0.{}.0>", number.unsigned_abs()))),
        4 => ("~D[2026-03-02]".into(), json!("2026-03-02")),
        5 => {
            let text: String = (0..random.usize(..9))
                .filter_map(|_| random.choice(['a', ' ', '"', '\\', '\n', '}', ']', ',', 'é']))
                .collect();
            (json!(text).to_string(), json!(text))
        }
        6 => (format!("[{}]", texts.join(comma)), json!(values)),
        7 => (format!("{{:ok, 0, {}}}", texts.join(comma)), json!([vec![json!("ok"), json!(0)], values].concat())),
        8 => (format!("[{}]", keyed(|key, text| format!("k{key}: {text}"))), object),
        9 => (format!("%Shop.Cart{{{}}}", keyed(|key, text| format!("k{key}: {text}"))), object),
        _ => (format!("%{{{}}}", keyed(|key, text| format!("\"k{key}\" => {text}"))), object),
    }
}

#[test]
fn random_terms_parse_back() {
    let (texts, values): (Vec<_>, Vec<_>) = (0..1000).map(|seed| term(&mut Rng::with_seed(seed), 4)).unzip();
    let log: String = texts.iter().map(|text| format!("09:14:07.120 [info] got %{{v: {text}}}\n")).collect();
    let events = crate::harness::convert(&["--parse-dumps"], log);
    assert_eq!(events.len(), values.len());
    for (event, value) in events.iter().zip(values) {
        assert_eq!(event["data"], json!([{"v": value}]), "{}", event["message"]);
    }
}
