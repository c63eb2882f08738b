//! Runs a file of `fixtures/cases`: small inputs, each with the result that a user would expect.

use serde_json::Value;

use crate::harness::{finish, fixture, logstitch, parse_lines};

/// What `{S}` stands for in a case, so that no file holds text that looks like a credential.
const SECRET: [&str; 3] = ["q7Zk", "ept0ut", "W4x9Rm2"];

/// Every case of the file must hold, but for the `known_misses`, which must not.
#[track_caller]
pub fn check(file: &str, known_misses: &[&str]) {
    let cases = parse_lines(fixture(&format!("cases/{file}.jsonl")).as_bytes());
    let surprises = cases.iter().filter_map(|case| {
        let name = case["name"].as_str().unwrap();
        match (run(case), known_misses.contains(&name)) {
            (Err(fault), false) => Some(format!("{name}: {fault}")),
            (Ok(()), true) => Some(format!("{name}: holds, and is listed as a miss")),
            _ => None,
        }
    });
    let surprises: Vec<_> = surprises.collect();
    assert!(!cases.is_empty() && surprises.is_empty(), "{}", surprises.join("\n"));
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap())
}

fn expand(text: &str) -> String {
    text.replace("{+}", "").replace("{S}", &SECRET.concat())
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

fn run(case: &Value) -> Result<(), String> {
    let input = case["input"].as_str().unwrap();
    let mut command = logstitch(&strings(&case["args"]).collect::<Vec<_>>());
    command.envs(case["env"].as_object().into_iter().flatten().map(|(name, value)| (name, value.as_str().unwrap())));
    let finished = finish(&mut command, expand(input));
    let (code, stdout, stderr) = (i64::from(finished.code), &finished.stdout, &finished.stderr);
    ensure(code == case["exit"].as_i64().unwrap_or(0), || format!("exit {code}: {stderr}"))?;
    ensure(stderr.contains(case["stderr"].as_str().unwrap_or_default()), || format!("standard error is {stderr:?}"))?;
    let leaks = [stdout, stderr].iter().any(|output| output.contains(SECRET[1]));
    ensure(!leaks || case["keeps_secret"] == true, || format!("the secret is in {stdout}{stderr}"))?;
    for (key, is_wanted) in [("keeps", true), ("hides", false)] {
        for text in strings(&case[key]) {
            let quoted = Value::from(expand(text)).to_string();
            ensure(stdout.contains(&quoted[1..quoted.len() - 1]) == is_wanted, || format!("{key} {quoted}: {stdout}"))?;
        }
    }
    let Some(wanted) = case["events"].as_array() else { return Ok(()) };
    let mut events = finished.events();
    if let Some(path) = case["sort_by"].as_str() {
        events.sort_by_key(|event| {
            event.pointer(&format!("/{path}")).map(|key| key.as_str().map_or(key.to_string(), String::from))
        });
    }
    ensure(events.len() == wanted.len(), || format!("not {} events: {stdout}", wanted.len()))?;
    for (event, wanted) in events.iter().zip(wanted) {
        for (path, wanted) in wanted.as_object().unwrap() {
            ensure(holds(event.pointer(&format!("/{path}")), wanted), || format!("{path} is not {wanted} in {event}"))?;
        }
    }
    Ok(())
}

fn holds(got: Option<&Value>, wanted: &Value) -> bool {
    let Some(tests) = wanted.as_object() else { return got == Some(wanted) };
    tests.iter().all(|(test, argument)| match (test.as_str(), got.and_then(Value::as_str).zip(argument.as_str())) {
        ("absent", _) => *argument == got.is_none(),
        ("oneof", _) => got.is_some_and(|got| argument.as_array().unwrap().contains(got)),
        (_, None) => false,
        ("starts", Some((text, part))) => text.starts_with(part),
        ("ends", Some((text, part))) => text.ends_with(part),
        ("has", Some((text, part))) => text.contains(part),
        ("lacks", Some((text, part))) => !text.contains(part),
        (other, _) => panic!("unknown test {other}"),
    })
}
