//! `cargo bench --bench throughput`: the plain and the profile-guided build, beside a baseline and their peers.
//!
//! Only the ratios of one run mean anything.

mod baseline;
mod grown;
mod load;
#[path = "../measure/mod.rs"]
mod measure;
mod table;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::Parser;
use table::{Column, Table};

const PLAIN: &str = env!("CARGO_BIN_EXE_logstitch");
const SCHEMAS: [&str; 5] = ["flat", "ecs", "gcp", "datadog", "otel"];

/// Other tools, each with the options that come nearest to this job.
#[rustfmt::skip]
const PEERS: [(&str, &[&str]); 2] = [
    ("kelora", &["-f", "line", "-F", "json", "--multiline", "timestamp"]),
    ("fluent-bit", &[
        "-qq", "-i", "tail", "-p", "path=/dev/stdin", "-p", "read_from_head=true", "-p", "exit_on_eof=true",
        "-p", "multiline.parser=java", "-o", "stdout", "-p", "format=json_lines",
    ]),
];

#[derive(Parser)]
struct Options {
    /// Logs to measure as they are, in place of the grown ones and the three loads
    logs: Vec<PathBuf>,
    /// A profile-guided build that has been made already
    #[arg(long)]
    guided: Option<PathBuf>,
    /// Another build of logstitch to measure
    #[arg(long)]
    beside: Vec<PathBuf>,
    /// Write the grown logs and the loads to this folder, for a profiler, and measure nothing
    #[arg(long)]
    write: Option<PathBuf>,
    #[arg(long, hide = true)]
    baseline: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let options = Options::parse();
    if options.baseline {
        return baseline::run();
    }
    if let Some(folder) = &options.write {
        return grown::all(folder).and(load::from_fixtures(folder)).map(drop);
    }
    let scratch = tempfile::tempdir()?;
    let guided = options.guided.or_else(|| build_guided(scratch.path()));
    let mut columns = vec![Column::new("baseline", std::env::current_exe()?, &["--baseline"])];
    columns.push(build("plain", PLAIN, &[]));
    columns.extend(guided.iter().map(|guided| build("guided", guided, &[])));
    columns.extend(options.beside.iter().map(|other| build(&table::name(other), other, &[])));
    let peers = PEERS.into_iter().filter(|(peer, _)| Command::new(peer).arg("--version").output().is_ok());
    columns.extend(peers.map(|(peer, options)| Column::new(peer, peer, options)));
    if !options.logs.is_empty() {
        return Table::measure(&mut columns, &options.logs).map(|table| table.print_summary());
    }

    Table::measure(&mut columns, &grown::all(scratch.path())?)?.print_summary();
    let loads = load::from_fixtures(scratch.path())?;
    Table::measure(&mut columns, &loads)?.print_summary();
    Table::measure(&mut variants(guided.as_deref().unwrap_or(Path::new(PLAIN))), &loads)?.print_summary();
    Ok(())
}

fn build(name: &str, binary: impl AsRef<OsStr>, options: &[&str]) -> Column {
    Column::new(name, binary, &[&["--quiet"], options].concat())
}

/// The script says why, if it cannot.
fn build_guided(folder: &Path) -> Option<PathBuf> {
    let (script, binary) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("deploy/build.sh"), folder.join("guided"));
    Command::new(script).arg(&binary).status().is_ok_and(|status| status.success()).then_some(binary)
}

/// One thread, and what other options cost beside it.
fn variants(binary: &Path) -> Vec<Column> {
    let threads =
        [("1 thread", "1"), ("2 threads", "2")].map(|(name, count)| build(name, binary, &["--threads", count]));
    let schemas = SCHEMAS.map(|schema| build(schema, binary, &["--threads", "1", "--schema", schema]));
    threads.into_iter().chain(schemas).collect()
}
