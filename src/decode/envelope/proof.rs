//! When a line that has a known envelope's form is proof of that envelope.
//!
//! The more a form resembles a program's own header, the more is asked. What is not proved here may
//! still be inferred from later lines.

use std::net::IpAddr;

use super::content::Content;
use super::{Role, Start, Unwrapped, names};
use crate::severity::Severity;
use crate::text::{self, Cursor};

/// What came before the first line in an envelope.
#[derive(Default)]
pub struct Before {
    pub lines: usize,
    /// Those of them that were not a tool's own status lines.
    pub log_lines: usize,
    /// The latest status line, if no log line has come since.
    pub status: Option<String>,
}

impl Before {
    /// Counts a line, and says whether it is a log line.
    pub fn count(&mut self, line: &str) -> bool {
        let is_log_line = !self.is_status_line(line);
        self.lines += 1;
        self.log_lines += usize::from(is_log_line);
        if !text::is_blank(line) {
            self.status = (!is_log_line).then(|| line.to_owned());
        }
        is_log_line
    }

    /// What journalctl, kubectl, compose, stern, logcli and pm2 print about themselves.
    pub fn is_status_line(&self, line: &str) -> bool {
        #[rustfmt::skip]
        const STARTS: [&str; 10] = [
            "-- ", "Hint: ", "Defaulted container ", "Attaching to ", "Container ", "Network ", "Volume ", "[+] ",
            "✔ ", "[TAILING] ",
        ];
        const PARTS: [&str; 4] = [" › ", "/loki/api/v1/", "Common labels: {", ".log last "];
        let goes_on = self.status.is_some() && self.log_lines == 0 && text::is_indented(line);
        let line = line.trim_ascii();
        line.is_empty()
            || goes_on
            || text::starts_with_any(line, &STARTS)
            || PARTS.iter().any(|part| line.contains(part) && self.log_lines == 0)
            || (text::starts_with_any(line, &["Starting ", "Creating "]) && line.ends_with("done"))
    }
}

/// A line that has an envelope's form.
pub struct Sighting<'a> {
    pub line: &'a str,
    pub inner: &'a Unwrapped<'a>,
    pub content: &'a Start<'a>,
    pub before: &'a Before,
    /// Every log line before it had the form too.
    pub fits_all: bool,
}

impl Sighting<'_> {
    pub fn is_first(&self) -> bool {
        self.before.log_lines == 0
    }

    pub fn follows_status(&self) -> bool {
        self.is_first() && self.before.status.is_some()
    }

    fn prefix(&self) -> &str {
        self.line.strip_suffix(self.content.text()).unwrap_or(self.line)
    }

    fn digits(&self) -> Option<u8> {
        self.inner.info.stamp.map(|stamp| stamp.digits)
    }

    fn has_header(&self) -> bool {
        Content::of(self.content.text()).is_header()
    }

    fn has_whole_header(&self) -> bool {
        Content::of(self.content.text()).is_whole_header(self.inner.info.stamp)
    }

    /// Whether the names are spelled as services are, and not as the words of a header or a sentence.
    fn has_plain_names(&self) -> bool {
        let is_plain = |name: &str| !name.starts_with(char::is_uppercase) && !names::holds_level(name);
        self.inner.sender.iter().all(|(_, name)| is_plain(name))
    }

    /// Compose leaves two spaces before the bar, even after the longest name.
    fn is_padded(&self) -> bool {
        self.prefix().contains("  |")
    }

    /// Whether the bar is one of several, as in a table or in `main | INFO | Ready`.
    fn is_in_columns(&self) -> bool {
        self.content.text().contains(" |")
    }
}

/// Whether the text goes on as a header in columns does after its thread: `INFO | Ready`.
fn is_level_column(text: &str) -> bool {
    text.split_once('|').is_some_and(|(column, _)| Severity::from_word(column.trim_ascii()).is_some())
}

/// For an envelope that no log resembles. The margin is for a first line that `tail -c` tore.
pub fn near_the_start(seen: &Sighting<'_>) -> bool {
    seen.before.log_lines <= 1
}

pub fn near_the_start_with_seven_digits(seen: &Sighting<'_>) -> bool {
    near_the_start(seen) && seen.digits() == Some(7)
}

/// Lines that Fluent Bit could parse are log objects already, and any number of them may come first.
pub fn fluent(seen: &Sighting<'_>) -> bool {
    near_the_start(seen) || !seen.inner.name(Role::Container).is_empty()
}

/// `pm2 logs` starts with a few lines about the files that it tails.
pub fn pm2_process(seen: &Sighting<'_>) -> bool {
    seen.before.log_lines <= 4
}

/// The formats of `--time` and of pm2's documentation, or any other before a header.
pub fn pm2_time(seen: &Sighting<'_>) -> bool {
    let is_default = seen.prefix().trim_end().len() == "2026-03-02T09:14:07:".len() && seen.prefix().contains('T');
    let lacks_seconds = seen.prefix().get(16..18).is_some_and(|zone| zone == " +" || zone == " -");
    seen.is_first() && (is_default || lacks_seconds || seen.has_whole_header())
}

/// The braces are empty when all lines have the same labels, but so are those of Log4j's `%X`.
pub fn logcli(seen: &Sighting<'_>) -> bool {
    near_the_start(seen) && (!seen.inner.sender.is_empty() || seen.digits() == Some(0))
}

/// CloudWatch keeps milliseconds, which the tool prints as microseconds, or leaves out if there are none.
pub fn aws_logs_tail(seen: &Sighting<'_>) -> bool {
    let (time, rest) = seen.line.split_once(' ').unwrap_or_default();
    let stream = seen.inner.name(Role::Container);
    let is_id = |part: &str| part.len() >= 12 && part.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_surely_stream = stream.split(['/', '-', ']', '_']).any(is_id) || seen.has_whole_header();
    let fits = match seen.digits() {
        Some(6) => time.ends_with("000+00:00") && (is_surely_stream || stream.contains('/') || seen.has_header()),
        Some(0) => time.ends_with("+00:00") && is_surely_stream,
        _ => false,
    };
    let is_name = stream.starts_with(char::is_alphanumeric) && !names::holds_level(stream);
    seen.is_first() && fits && is_name && !Content::of(rest).is_header()
}

/// The raw log of a job on GitHub Actions or Azure Pipelines. .NET programs print seven digits too.
pub fn job_log(seen: &Sighting<'_>) -> bool {
    const STARTS: [&str; 3] = ["##[", "Current runner version", "Requested labels"];
    seen.is_first() && seen.digits() == Some(7) && text::starts_with_any(seen.content.text(), &STARTS)
}

pub fn cloudwatch(seen: &Sighting<'_>) -> bool {
    const LAMBDA: [&str; 2] = ["INIT_START ", "START RequestId: "];
    let is_from_lambda = text::starts_with_any(seen.content.text(), &LAMBDA);
    seen.is_first() && seen.digits() == Some(3) && (is_from_lambda || seen.has_whole_header())
}

/// Docker and kubectl always print nine digits, and spell UTC as `Z`.
pub fn timestamps(seen: &Sighting<'_>) -> bool {
    seen.is_first() && seen.digits() == Some(9) && seen.line.get(29..35) != Some("+00:00")
}

/// A container's log, or a compose project's, whose names are a layer of their own.
pub fn docker_desktop(seen: &Sighting<'_>) -> bool {
    let is_compose = seen.content.text().split_once(" | ").is_some_and(|(padded, rest)| {
        let name = padded.trim_ascii_end();
        let is_name = names::container(&mut Cursor::new(name)) == Some(name) && !names::holds_level(name);
        let is_replica = name.starts_with(char::is_lowercase)
            && names::is_numbered(name)
            && name != padded
            && !is_level_column(rest);
        is_name && (is_replica || Content::of(rest).is_whole_header(seen.inner.info.stamp))
    });
    seen.is_first() && (is_compose || seen.has_whole_header())
}

/// What Fluentd's file and standard outputs print before a record.
pub fn fluentd(seen: &Sighting<'_>) -> bool {
    let record = seen.content.text();
    let is_tag = !names::holds_level(seen.inner.name(Role::Key).trim_matches(['[', ']', ':']));
    seen.is_first() && is_tag && record.starts_with('{') && record.contains("\"log\":\"")
}

/// Also honcho, goreman and node-foreman.
pub fn foreman(seen: &Sighting<'_>) -> bool {
    let name = seen.inner.name(Role::Process);
    let is_start = name == "system" || seen.content.text().starts_with(&format!("Starting {name} on port"));
    let is_replica = name.contains('.') && names::is_numbered(name) && !is_level_column(seen.content.text());
    near_the_start(seen) && seen.has_plain_names() && (is_start || is_replica || seen.has_whole_header())
}

pub fn papertrail(seen: &Sighting<'_>) -> bool {
    let is_address = seen.inner.name(Role::Host).parse::<IpAddr>().is_ok();
    let is_dyno = text::starts_with_any(seen.inner.name(Role::Process), &["app/", "heroku/"]);
    let is_program = seen.inner.name(Role::Process).starts_with(char::is_alphabetic);
    seen.is_first() && seen.has_plain_names() && is_program && (is_address || is_dyno || seen.has_header())
}

/// A task is named `SERVICE.SLOT.ID`.
pub fn swarm(seen: &Sighting<'_>) -> bool {
    near_the_start(seen) && seen.inner.name(Role::Container).matches('.').count() >= 2
}

/// Also overmind, hivemind and forego. A bar is common in ordinary logs, so the line has to be just
/// as these print it.
pub fn compose(seen: &Sighting<'_>) -> bool {
    let name = seen.inner.name(Role::Container);
    let is_name = name.starts_with(char::is_lowercase) && seen.has_plain_names();
    let is_start = name == "system" || seen.content.text().starts_with("Started with pid ");
    if is_name && names::is_numbered(name) && (seen.fits_all || !name.contains('.')) {
        // `up --build` prints any amount of other text first.
        seen.is_padded() || seen.follows_status() || (seen.fits_all && seen.has_whole_header())
    } else {
        let looks_right = is_name && !seen.is_in_columns() && (seen.is_padded() || is_start);
        let has_header = name.contains(char::is_alphabetic) && !names::holds_level(name) && seen.has_whole_header();
        let is_announced = seen.before.status.as_ref().is_some_and(|status| status.starts_with("Attaching to "));
        is_announced || (seen.fits_all && (looks_right || has_header))
    }
}

/// Nothing marks these words as names, but stern has announced them, or the pod's looks like a pod's.
pub fn stern(seen: &Sighting<'_>) -> bool {
    let [.., (_, pod), (_, container)] = &seen.inner.sender[..] else { return false };
    // `+ POD › CONTAINER`, with the namespace first if the lines have it.
    let announced = seen.before.status.as_ref().filter(|status| status.starts_with("+ ") && status.contains(" › "));
    if let Some(status) = announced {
        return status.split(' ').count() == seen.inner.sender.len() + 2;
    }
    let is_container = container.starts_with(char::is_lowercase) && !names::holds_level(container);
    let is_named_alike = pod.contains('-') && pod.contains(&**container);
    seen.is_first() && is_container && (names::is_generated_pod(pod) || (is_named_alike && seen.has_header()))
}
