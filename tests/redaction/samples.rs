//! The samples of `fixtures/redaction`, and the cases of `fixtures/cases`.

use crate::harness::{convert, convert_from, fixture, messages, records};

/// What `§` stands for. It is put together here, so that no file holds text that looks like a credential.
const SECRET: [&str; 3] = ["q7Zk", "ept0ut", "W4x9Rm2"];

/// One line of a file of samples, whose first lines explain the signs.
pub struct Sample(String);

impl Sample {
    pub fn all(file: &str) -> Vec<Self> {
        let text = fixture(&format!("redaction/{file}.txt"));
        let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("# "));
        lines.map(|line| Self(line.replace("{+}", "").replace('⏎', "\n"))).collect()
    }

    pub fn has_random_secret(&self) -> bool {
        self.0.contains('§')
    }

    /// The messages as they are logged.
    pub fn logged(&self, secret: &str) -> Vec<String> {
        self.0.replace(['«', '»'], "").replace('§', secret).split('⏭').map(String::from).collect()
    }

    fn log(&self) -> String {
        records(&self.logged(&SECRET.concat()).iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// The messages as they are to be written.
    fn masked(&self) -> Vec<String> {
        let outside = self.0.split(['«', '»']).step_by(2).collect::<Vec<_>>().join("§");
        outside.replace('§', "[REDACTED]").split('⏭').map(|message| message.trim_end().to_owned()).collect()
    }
}

#[test]
fn the_leaks_are_masked() {
    crate::cases::check("leaks", &[]);
}

#[test]
fn the_harmless_cases_stay() {
    crate::cases::check("harmless", &[]);
}

#[test]
fn only_the_secret_of_each_sample_is_masked() {
    for sample in Sample::all("masked") {
        let events = convert(&["--parse-dumps"], sample.log());
        assert_eq!(messages(&events), sample.masked());
        assert!(events.iter().all(|event| !event.to_string().contains(SECRET[1])), "{events:?}");
    }
}

#[test]
fn nothing_is_masked_in_a_harmless_sample() {
    for sample in Sample::all("kept") {
        let written = convert_from(&["--parse-dumps"], sample.log().as_bytes());
        assert!(!written.is_empty() && !written.contains("[REDACTED"), "{written}");
    }
}

#[test]
fn a_second_run_over_the_samples_changes_nothing() {
    for sample in Sample::all("masked") {
        let once = convert_from(&["--parse-dumps"], sample.log().as_bytes());
        assert_eq!(convert_from(&["--parse-dumps"], once.as_bytes()), once);
    }
}

#[test]
fn a_secret_planted_in_any_place_of_any_kind_of_log_is_never_found() {
    let loggers: [fn(&str) -> String; 4] = [
        |message| format!("2026-03-02 09:14:07,120 INFO shop.orders: {message}\n"),
        |message| format!("09:14:07.120 request_id=F1x [error] {message}\n"),
        |message| format!("{}\n", serde_json::json!({"level": "info", "time": "2026-03-02T09:14:07Z", "msg": message})),
        |message| format!("time=2026-03-02T09:14:07Z level=info msg={}\n", serde_json::Value::from(message)),
    ];
    let mut random = fastrand::Rng::with_seed(17);
    for sample in Sample::all("masked").iter().filter(|sample| sample.has_random_secret()) {
        for logger in loggers {
            let mut group = || [random.lowercase(), random.digit(10), random.uppercase(), random.alphanumeric()];
            let secret: String = (0..5).flat_map(|_| group()).take(SECRET.concat().len()).collect();
            let log: String = sample.logged(&secret).iter().map(|message| logger(message)).collect();
            let output = random.choice(["--schema=basic", "--schema=ecs", "--schema=otel", "--explain"]).unwrap();
            let written = convert_from(&[output, "--parse-dumps"], log.as_bytes());
            assert!(written.contains("[REDACTED]") && !written.contains(&secret), "{output}: {log}{written}");
        }
    }
}
