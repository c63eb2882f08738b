//! `--metrics ADDR`: the counts in Prometheus's text format at `/metrics`, and a verdict at `/healthz`.
//!
//! ```text
//! # HELP logstitch_events_total Events made, by severity.
//! # TYPE logstitch_events_total counter
//! logstitch_events_total{severity="error"} 12
//! ```
//!
//! No name, key or path from a log is ever part of an answer.

mod server;

use std::fmt::Write;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use server::Answer;

use super::cause;
use super::monitor::{Counts, Monitor};
use crate::notice::say;
use crate::severity::Severity;

/// With work and no progress for this long, `/healthz` fails.
const STUCK_AFTER: Duration = Duration::from_secs(10);

pub fn serve(address: &str, monitor: Arc<Monitor>) -> Result<()> {
    let started = TcpListener::bind(address).and_then(|listener| {
        if address.ends_with(":0") {
            say(format_args!("metrics are at http://{}/metrics", listener.local_addr()?));
        }
        server::start(listener, move |path| answer(path, &monitor.counts()))
    });
    started.map_err(|error| anyhow!("--metrics {address}: {}; choose another address or port", cause(&error)))
}

fn answer(path: &str, counts: &Counts) -> Answer {
    let is_stuck = counts.stuck_since().is_some_and(|since| since.elapsed() > STUCK_AFTER);
    match path {
        "/metrics" => ("200 OK", exposition(counts)),
        "/healthz" if is_stuck => ("503 Service Unavailable", "there is work and no progress\n".into()),
        "/healthz" => ("200 OK", "ok\n".into()),
        _ => ("404 Not Found", "there are /metrics and /healthz\n".into()),
    }
}

fn exposition(counts: &Counts) -> String {
    let Counts { stats, .. } = counts;
    let one = |value: u64| vec![(String::new(), value)];
    let severities = Severity::ALL.map(|severity| format!("{{severity=\"{}\"}}", severity.name()));
    let families = [
        ("lines_total", "Input lines read.", one(stats.lines)),
        ("events_total", "Events made, by severity.", severities.into_iter().zip(stats.by_severity).collect()),
        ("filtered_total", "Events that an option left out.", one(stats.filtered())),
        ("redactions_total", "Values masked.", one(stats.redactions.values().sum())),
        ("files", "Files that are being followed, or are still to be converted.", one(counts.files)),
        ("behind_bytes", "Bytes of those files that have not been read.", one(counts.bytes_behind)),
        ("losses_total", "Times that input was lost, or may have been.", one(counts.losses)),
        ("lost_bytes_total", "Bytes of input that are known to be lost.", one(counts.lost_bytes)),
        ("read_errors_total", "Inputs that could not be read.", one(counts.read_errors)),
        ("write_errors_total", "Times that an output could not be written or reopened.", one(counts.write_errors)),
    ];
    let mut text = String::new();
    for (name, help, samples) in families {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        let _ = writeln!(text, "# HELP logstitch_{name} {help}\n# TYPE logstitch_{name} {kind}");
        text.extend(samples.iter().map(|(labels, value)| format!("logstitch_{name}{labels} {value}\n")));
    }
    text
}
