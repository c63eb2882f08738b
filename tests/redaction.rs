//! Where redaction reaches, and its options.

mod personal;
mod samples;

use fastrand::Rng;
use serde_json::json;

use crate::harness::{Chopped, convert, convert_from, finish, logged, logstitch, one_event};

const SECRET: &str = "s3sameOpen";

#[test]
fn a_secret_is_gone_from_every_field_of_every_schema() {
    let log = r#"09:14:07.120 token=§ [error] GenServer Repo terminating
** (MatchError) no match of right hand side value: [password: "§"]
    lib/repo.ex:3: Repo.init(%{secret: "§"})
State: %{url: "ecto://ann:§@db/shop"}
09:14:07.121 [debug] QUERY OK db=1.0ms
UPDATE users SET password = '§' []
09:14:07.122 [info] GET /reset?token=§
09:14:07.123 [info] Sent 200 in 1ms
09:14:07.124 [info] request_id=a authorization=Bearer § line=3 Checked
192.0.2.14 - - [02/Mar/2026:09:14:07 +0000] "GET /?api_key=§ HTTP/1.1" 200 5 "https://a/?token=§" "curl"
{"level":"info","time":1772442847120,"msg":"password=§","user":{"password":"§"},"headers":[["cookie","§"]]}
{"time":"2026-03-02T09:14:07.120Z","severity":"info","message":"","metadata":{},"report":{"state":"token: \"§\""}}
time=2026-03-02T09:14:07Z level=info msg="login" password="§" url="a://b:§@c"
"#
    .replace('§', SECRET);
    for output in ["basic", "flat", "ecs", "gcp", "datadog", "otel"]
        .map(|schema| format!("--schema={schema}"))
        .into_iter()
        .chain(["--explain".into()])
    {
        let written = convert_from(&[&output, "--parse-dumps", "--merge-requests"], log.as_bytes());
        assert!(written.contains("[REDACTED]") && !written.contains(SECRET), "{output}: {written}");
    }
}

#[test]
fn a_pair_inside_a_secret_is_no_metadata() {
    for secret in [
        "Cookie: theme=dark; session=§",
        "Cookie: a=1; trace_id=§",
        "Authorization: Basic §=",
        "api_key: §=",
        "password: \"two words=§\"",
    ] {
        let log = format!("09:14:07,120 user=7 INFO sent {secret}").replace('§', SECRET);
        let event = one_event(&[], &log);
        assert!(!event.to_string().contains(SECRET), "{event}");
        assert_eq!(event["metadata"], json!({"user": 7}));
    }
}

#[test]
fn a_secret_across_the_cut_between_parts_is_caught() {
    let half = "Zq".repeat(20);
    for (limit, padding) in (20..70).step_by(7).map(|padding| ("64", padding)).chain([("256KiB", (256 << 10) - 50)]) {
        let log = format!("{} password: \"{half}{half}\" {}", "x".repeat(padding), "y".repeat(20_000));
        let written = convert_from(&["--max-event-bytes", limit], log.as_bytes());
        assert!(written.contains("\"part\"") && !written.contains("Zq"), "{limit} {padding}");
    }
}

/// An Elixir dump with harmless branches around `planted`, which is one entry of a map.
fn dump(random: &mut Rng, depth: u8, planted: Option<&str>) -> String {
    let gap = *random.choice(&[" ", "\n  "]).unwrap();
    if depth == 0 {
        let leaf =
            || random.choice(["7", ":ok", "\"it's {\"", "\"say \\\"hi\"", "#PID<0.5.0>", "nil"]).unwrap().to_owned();
        return planted.map_or_else(leaf, |entry| format!("%{{{}}}", entry.replace('_', gap)));
    }
    let count = random.usize(1..4);
    let (holder, kind) = (random.usize(..count), random.usize(..4));
    let item = |index| {
        let key = ["", "", "a: ", "\"a\" => "][kind];
        key.to_owned() + &dump(random, depth - 1, planted.filter(|_| index == holder))
    };
    let items = (0..count).map(item).collect::<Vec<_>>().join(&format!(",{gap}"));
    format!("{}{items}{}", ["[", "{", "%Shop.Cart{", "%{"][kind], ["]", "}", "}", "}"][kind])
}

#[test]
fn a_planted_secret_is_never_found() {
    const ENTRIES: [&str; 6] = [
        "password:_\"§\"",
        "\"apiKey\" =>_\"a \\\" §\"",
        "secret:_%{a:_[1,_\"§\"]}",
        "headers: [{\"cookie\",_\"§\"}]",
        "body:_\"{\\\"token\\\":\\\"§\\\"}\"",
        "url:_\"ecto://ann:§@db\"",
    ];
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let entry = random.choice(ENTRIES).unwrap().replace('§', SECRET);
        let (header, depth) = (random.choice(["", "09:14:07.120 [error] "]).unwrap(), random.u8(..5));
        let log = format!("{header}State: {}\n", dump(&mut random, depth, Some(&entry)));
        let written = convert_from(&["--parse-dumps"], Chopped(log.as_bytes(), random));
        assert!(written.contains("[REDACTED]") && !written.contains(SECRET), "seed {seed}: {log}");
    }
}

#[test]
fn options_add_and_remove_rules() {
    let message = |options| logged(options, "%{iban: \"DE89\", token: \"abc\"} by user 1234")["message"].take();
    assert_eq!(message(&["--redact", "iban"]), "%{iban: \"[REDACTED]\", token: \"[REDACTED]\"} by user 1234");
    assert_eq!(message(&["--no-redact", "token"]), "%{iban: \"DE89\", token: \"abc\"} by user 1234");
    assert_eq!(
        message(&["--no-default-redact", "--redact-pattern", r"user (\d+)"]),
        "%{iban: \"DE89\", token: \"abc\"} by user [REDACTED]"
    );
    assert_eq!(
        message(&["--no-default-redact", "--redact-pattern", r"DE\d+"]),
        "%{iban: \"[REDACTED]\", token: \"abc\"} by user 1234"
    );
}

#[test]
fn a_masked_field_is_masked_in_the_request_that_was_read_from_it() {
    for log in [
        "2026-03-02 09:14:07 INFO method=GET path=/u/7 status=200",
        r#"{"msg":"a","method":"GET","path":"/u/7","status":200}"#,
    ] {
        let event = one_event(&["--redact", "path"], log);
        assert_eq!(event["request"]["connection"]["path"], "[REDACTED]");
    }
}

#[test]
fn renaming_a_key_does_not_free_its_secret() {
    let event = one_event(&["--rename", "token=t"], "09:14:07.120 token=abc [info] done");
    assert_eq!(event["metadata"], json!({"t": "[REDACTED]"}));
}

#[test]
fn a_fingerprint_that_passes_for_a_card_number_stays() {
    let fingerprint = format!("4{}", "1".repeat(15));
    let line = json!({
        "time": "2026-03-02T09:14:07.120Z", "severity": "error", "message": "boom", "metadata": {},
        "error": {"type": "KeyError", "fingerprint": fingerprint},
    });
    assert_eq!(one_event(&[], &line.to_string()), line);
}

#[test]
fn a_pattern_that_takes_in_a_key_masks_its_field() {
    for (pattern, log) in [
        (r"ssn=(\d+)", "level=info msg=done ssn=123456"),
        (r"ssn=\d+", "09:14:07.120 ssn=123456 [info] done"),
        (r#""ssn":"(\d+)""#, r#"{"level":"info","msg":"done","ssn":"123456"}"#),
    ] {
        assert_eq!(one_event(&["--redact-pattern", pattern], log)["metadata"], json!({"ssn": "[REDACTED]"}), "{log}");
    }
}

#[test]
fn a_dotted_key_reaches_into_a_map() {
    let log = r#"{"msg":"done","email":"desk","user":{"id":1,"email":"ann"}}"#;
    let metadata = |option| one_event(&[option, "user.email"], log)["metadata"].take();
    assert_eq!(metadata("--redact"), json!({"email": "desk", "user": {"id": 1, "email": "[REDACTED]"}}));
    assert_eq!(metadata("--metadata-except"), json!({"email": "desk", "user": {"id": 1}}));
    assert_eq!(metadata("--metadata"), json!({"user": {"email": "ann"}}));
}

#[test]
fn what_the_parsers_know_of_a_secret_holds_in_events_and_in_explain() {
    for (options, log) in [
        (["--redact", "user.email"], r#"{"msg":"done","user":{"id":1,"email":"§"}}"#),
        (["--start", r"^token=(?<who>\S+) (?<message>.*)"], "token=§ done"),
        (["--start", r"^(?<token>\S+) (?<message>.*)"], "§ done"),
        (["--schema", "basic"], "09:14:07.120 cookie=a=1; sid=§ [info] done"),
    ] {
        for explain in [&[][..], &["--explain"]] {
            let written = convert_from(&[&options[..], explain].concat(), log.replace('§', SECRET).as_bytes());
            assert!(
                written.contains("[REDACTED]") && written.contains("done") && !written.contains(SECRET),
                "{written}"
            );
        }
    }
}

#[test]
fn explain_masks_all_of_a_value_with_spaces() {
    let shown = convert_from(&["--explain"], &b"09:14:07.120 password=open sesame now id=1 [info] done"[..]);
    assert!(shown.ends_with("password=[REDACTED] id=1 [info] done\n"), "{shown}");
}

#[test]
fn an_excerpt_is_not_judged_again_without_its_context() {
    let log = "09:14:07.120 [error] SELECT ?\n** (Db.Error) SELECT 1 WHERE token = ? [7, nil]\n";
    let once = convert_from(&[], log.as_bytes());
    assert!(!once.contains("[REDACTED]"));
    assert_eq!(convert_from(&[], once.as_bytes()), once);
}

#[test]
fn explain_and_stats_name_the_rule_behind_each_mask() {
    let log = format!("09:14:07.120 [info] tried password={SECRET}\n  and {SECRET} again\n09:14:07.121 [info] done\n");
    let shown = convert_from(&["--explain"], log.as_bytes());
    let lines: Vec<_> = shown.lines().filter(|line| line.contains("masked below") || line.contains('│')).collect();
    assert_eq!((lines.len(), lines[0].trim(), lines[2].trim()), (5, "masked below: key", "masked below: repeat"));
    let stats = finish(&mut logstitch(&["--stats"]), log).stderr;
    assert!(stats.contains("2 redactions (key=1 repeat=1)"), "{stats}");
}

#[test]
fn a_secret_is_masked_in_the_other_fields_of_its_event_only() {
    let log = json!({"msg": "no row for §", "token": "§", "trace_id": "§", "urls": ["/v2/§/a"]}).to_string();
    let log = format!("{log}\n{}\n", json!({"msg": "§"})).replace('§', SECRET);
    let events = convert(&["--metadata-except", "token"], log);
    assert_eq!(events[0]["message"], "no row for [REDACTED]");
    assert_eq!(events[0]["metadata"], json!({"trace_id": "[REDACTED]", "urls": ["/v2/[REDACTED]/a"]}));
    assert_eq!((events[0].get("trace"), &events[1]["message"]), (None, &json!(SECRET)));
}

#[test]
fn a_short_or_common_password_is_not_looked_for_elsewhere() {
    for password in ["1234", "postgres"] {
        let event = logged(&[], &format!("tried password={password} as user {password}"));
        assert_eq!(event["message"], format!("tried password=[REDACTED] as user {password}"));
    }
}

#[test]
fn fields_are_judged_together_as_their_text_would_be() {
    for fields in [
        json!({"argv": ["docker", "login", "-u", "ci", "-p", "§", "registry"]}),
        json!({"args": ["--api-key", "§", "--verbose"]}),
        json!({"rawHeaders": ["Host", "shop", "Cookie", "§", "Accept", "*/*"]}),
        json!({"sql": "update users set name = ?, password = ?", "bindings": ["ann", "§"]}),
        json!({"query": "select 1 from users where token = :t and id = :id", "params": {"t": "§", "id": 7}}),
        json!({"errors": [{"input": "§", "loc": ["body", "password"]}, {"input": "ann", "loc": ["body", "name"]}]}),
    ] {
        let mut line = json!({"level": "info", "msg": "done"});
        line.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        let event = one_event(&[], &line.to_string().replace('§', SECRET));
        assert_eq!(event["metadata"].to_string(), fields.to_string().replace('§', "[REDACTED]"));
    }
}

#[test]
fn a_statement_tells_only_its_own_stream_at_any_number_of_threads() {
    let round = |name, message: &str| format!("{name}  | 09:14:07.120 [debug] {message}\n");
    let values = format!("binding parameter [1] as [VARCHAR] - [{SECRET}]");
    let rounds =
        [round("web-1", "update users set password=? where id=?"), round("job-1", &values), round("web-1", &values)];
    let log = rounds.concat().repeat(8000);
    let written = convert_from(&["--threads", "1"], log.as_bytes());
    for line in written.lines().filter(|line| line.contains("binding")) {
        assert_eq!(line.contains(SECRET), line.contains("job-1"), "{line}");
    }
    assert!(written.lines().count() == 24_000 && convert_from(&["--threads", "4"], log.as_bytes()) == written);
}

#[test]
fn a_trace_id_that_passes_for_a_card_number_stays() {
    let id = format!("4{}", "1".repeat(15));
    let event = one_event(&[], &json!({"level": "info", "msg": "done", "trace_id": id}).to_string());
    assert_eq!((&event["trace"], &event["metadata"]["trace_id"]), (&json!(id), &json!(id)));
}

#[test]
fn a_key_that_is_read_as_the_headers_last_name_keeps_its_value_secret() {
    let token = ["q7Zk", "ept0ut", "W4x9Rm2"].concat();
    for (name, message, shown) in [
        ("accessToken - ", &*token, "[REDACTED]"),
        ("api_key | ", &token, "[REDACTED]"),
        ("a.b.C - accessToken - ", &format!("{token} for ann"), "[REDACTED] for ann"),
        ("[password] ", "hunter2x", "[REDACTED]"),
        ("accessToken - ", "Refreshed", "Refreshed"),
        ("[password] ", "user_id=4412", "user_id=4412"),
        ("a.b.ResetPassword - ", "user42 asked for a link", "user42 asked for a link"),
        ("[token] a.b.Orders - ", &token, &token),
    ] {
        let log = format!("2026-03-02 09:14:07 DEBUG {name}{message}\n");
        let event = one_event(&[], &log);
        assert!(event["message"].as_str().unwrap().ends_with(shown), "{event}");
        assert_eq!(convert_from(&["--explain"], log.as_bytes()).contains(message), message == shown, "{log}");
    }
}

#[test]
fn a_key_that_syslog_took_for_its_tag_still_masks_its_value() {
    let message = |entry: &str| one_event(&[], &format!("Mar  2 09:14:07 web-1 {entry}"))["message"].clone();
    assert_eq!(message("password: hunter2secret"), "[REDACTED]");
    assert_eq!(message("api_key: Zx81kQp0aaTr55mWq9Lb"), "[REDACTED]");
    for (tag, text) in [("passwd", "password changed for ann"), ("reset-password", "Starting"), ("auth", "v2beta1")] {
        assert_eq!(message(&format!("{tag}: {text}")), text);
    }
}
