//! Flags, the environment and the config file.

use serde_json::{Value, json};

use crate::harness::{Finished, Scratch, finish, logstitch, project};

const LOG: &str = "2026-03-02 09:14:07.120 a=1 b=2 c=3 [warning] done\n";

fn run(config: impl AsRef<[u8]>, environment: &[(&str, &str)], flags: &[&str]) -> Finished {
    let scratch = Scratch::new();
    scratch.write("logstitch.toml", config);
    finish(scratch.logstitch(flags).env("LOGSTITCH_CONFIG", "logstitch.toml").envs(environment.iter().copied()), LOG)
}

fn metadata(run: &Finished) -> Value {
    run.events()[0]["metadata"].take()
}

#[test]
fn a_flag_beats_the_environment_which_beats_the_file() {
    let (config, environment) = ("metadata = [\"a\"]", [("LOGSTITCH_METADATA", "b")]);
    assert_eq!(metadata(&run(config, &[], &[])), json!({"a": 1}));
    assert_eq!(metadata(&run(config, &environment, &[])), json!({"b": 2}));
    assert_eq!(metadata(&run(config, &environment, &["--metadata", "c"])), json!({"c": 3}));
}

#[test]
fn redaction_lists_add_up() {
    let run = run("redact = [\"a\"]", &[("LOGSTITCH_REDACT", "b")], &["--redact", "c"]);
    assert_eq!(metadata(&run), json!({"a": "[REDACTED]", "b": "[REDACTED]", "c": "[REDACTED]"}));
}

#[test]
fn values_refer_to_the_environment() {
    let run = run("metadata = \"none\"\n[add]\nservice = \"${APP}\"\nenv = \"${STAGE:-dev}\"", &[("APP", "shop")], &[]);
    assert_eq!(metadata(&run), json!({"service": "shop", "env": "dev"}));
}

#[test]
fn a_mistake_names_its_file_and_line() {
    run("\nmin_levl = \"info\"", &[], &[]).assert_says(2, &["logstitch.toml:2", "min_level"]);
    run("\n\norigin = \"yes\"", &[], &[]).assert_says(2, &["logstitch.toml:3", "true or false"]);
    run("[add]\nservice = \"${APP}\"", &[], &[]).assert_says(2, &["logstitch.toml:2", "APP"]);
    run("[types.\"A\"]\nkep = []", &[], &[]).assert_says(2, &["logstitch.toml:2", "keep"]);
    run("schema = ", &[], &[]).assert_says(2, &["logstitch.toml:1"]);
    run("", &[("LOGSTITCH_THREADS", "many")], &[]).assert_says(2, &["LOGSTITCH_THREADS"]);
}

#[test]
fn the_file_may_be_saved_as_windows_editors_save_it() {
    let text = "\u{feff}metadata = \"none\"\r\n[add]\r\ncity = \"Zürich\"\r\n";
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, &encoding_rs::WINDOWS_1252.encode(&text[3..]).0] {
        assert_eq!(metadata(&run(bytes, &[], &[])), json!({"city": "Zürich"}));
    }
}

#[test]
fn the_example_loads_and_its_printed_form_means_the_same() {
    let example = project("deploy/logstitch.toml");
    let options = ["--config", example.to_str().unwrap(), "--redact-pattern", "\\$\\{\"", "--threads", "2"];
    let printed = finish(logstitch(&options).arg("--print-config").env("APP_NAME", "shop"), "").stdout;
    assert_eq!(run(&printed, &[], &["--print-config"]).stdout, printed);
    let converted = finish(logstitch(&options).env("APP_NAME", "shop"), LOG);
    assert_eq!(metadata(&converted)["service"], "shop");
    assert_eq!(run(&printed, &[], &[]).stdout, converted.stdout);
}
