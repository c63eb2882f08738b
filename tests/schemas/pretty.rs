//! `--pretty`.

use crate::harness::{Scratch, convert_from, finish, logstitch};

const LOG: &str = "\
web-1  | 2026-03-02 09:14:07.120 request_id=F1x [info] GET /cart
web-1  | 2026-03-02 09:14:07.123 request_id=F1x [info] Sent 200 in 3ms
web-1  | 2026-03-02 09:14:08.005 token=abc123xyz [error] Task failed
web-1  | ** (RuntimeError) no stock
";

const SHOWN: &str = "\
2026-03-02 09:14:07.120 INFO    web-1 | GET /cart  request_id=F1x
2026-03-02 09:14:07.123 INFO    web-1 | Sent 200 in 3ms  request=\"GET /cart\" request_id=F1x
2026-03-02 09:14:08.005 ERROR   web-1 | Task failed  token=[REDACTED]
    ** (RuntimeError) no stock
";

fn pretty(options: &[&str], log: &str) -> String {
    finish(logstitch(options).arg("--pretty"), log).stdout
}

#[test]
fn a_pipe_gets_plain_redacted_text() {
    assert_eq!(pretty(&[], LOG), SHOWN);
}

#[test]
fn its_own_json_reads_the_same_as_the_log() {
    assert_eq!(pretty(&[], &convert_from(&[], LOG.as_bytes())), SHOWN);
}

#[test]
fn times_are_in_the_readers_zone() {
    let run = finish(logstitch(&["--pretty"]).env("TZ", "Asia/Tokyo"), "2026-03-02T09:14:07.120Z [info] done");
    assert_eq!(run.stdout, "2026-03-02 18:14:07.120 INFO    done\n");
}

#[test]
fn a_trace_in_a_field_is_indented() {
    let log =
        r#"{"time":1772442847120,"level":50,"msg":"failed","err":{"code":7,"stack":"Error: x\n\tat f (a.js:1:2)"}}"#;
    let shown = "2026-03-02 09:14:07.120 ERROR   failed  err.code=7\n    err.stack:\n        Error: x\n            at f (a.js:1:2)\n";
    assert_eq!(pretty(&[], log), shown);
}

#[test]
fn no_control_character_of_the_log_is_passed_on() {
    let text: String = ('\0'..='\u{9f}').chain(['\u{202e}', '\u{2028}']).collect();
    let line = serde_json::json!({
        "time": "2026-03-02T09:14:07.120Z", "severity": "info", "message": text,
        "metadata": {&text: text, "list": [text], "one_line": text.replace('\n', "")}, "origin": {"container": text},
    });
    let shown = pretty(&[], &line.to_string());
    assert!(shown.contains("\\u{1b}") && shown.contains("\\u{9b}") && shown.contains("\\u{202e}"));
    assert!(shown.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')), "{shown:?}");
    assert!(shown.lines().skip(1).all(|line| line.starts_with("    ")), "{shown}");
}

#[test]
fn colours_can_be_asked_for_and_change_no_text() {
    let coloured = pretty(&["--color", "always"], LOG);
    assert!(coloured.contains("\x1b[1;31mERROR") && coloured.contains("\x1b[2mrequest_id=F1x\x1b[0m"));
    assert_eq!(regex::Regex::new("\x1b\\[[0-9;]*m").unwrap().replace_all(&coloured, ""), SHOWN);
}

#[test]
fn it_is_one_choice_with_the_schemas_in_each_source_of_settings() {
    let scratch = Scratch::new();
    scratch.write("ecs.toml", "schema = \"ecs\"\npretty = false");
    assert_eq!(finish(scratch.logstitch(&["--config", "ecs.toml"]).env("LOGSTITCH_PRETTY", "1"), LOG).stdout, SHOWN);
    scratch.write("pretty.toml", scratch.run(&["--pretty", "--print-config"]).stdout);
    assert_eq!(finish(&mut scratch.logstitch(&["--config", "pretty.toml"]), LOG).stdout, SHOWN);
    assert_eq!(finish(&mut scratch.logstitch(&["--config", "pretty.toml", "--schema", "ecs"]), LOG).events().len(), 3);
    scratch.run(&["--pretty", "--schema", "ecs"]).assert_says(2, &["--schema", "--pretty"]);
}
