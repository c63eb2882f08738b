//! `cargo bench --bench throughput [-- LOG...]`: the release binary beside a baseline and its peers.
//!
//! With no log named, it makes three from the fixtures. Only the ratios of one run mean anything.
//! The baseline's ratio to itself shows the noise.

mod baseline;
mod load;
#[path = "../measure/mod.rs"]
mod measure;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Result;
use measure::{Cost, logstitch};

const ROUNDS: usize = 11;
/// The headline rows take long enough to span several of a shared machine's slow spells.
const HEADLINE_ROUNDS: usize = 75;
const SCHEMAS: [&str; 5] = ["flat", "ecs", "gcp", "datadog", "otel"];

/// Other tools, each with the options that come nearest to this job. `{}` is the log's path.
#[rustfmt::skip]
const PEERS: [(&str, &[&str]); 3] = [
    ("kelora", &["-f", "line", "-F", "json", "--parallel", "--multiline", r"regex:match=^\d[\d:-]{7}", "{}"]),
    ("fluent-bit", &[
        "-qq", "-i", "tail", "-p", "path={}", "-p", "read_from_head=true", "-p", "exit_on_eof=true",
        "-p", "multiline.parser=java", "-o", "stdout", "-p", "format=json_lines",
    ]),
    ("jq", &["--raw-input", "--compact-output", "{message: .}"]),
];

struct Row {
    name: String,
    command: Command,
    input: PathBuf,
    rounds: usize,
    /// The row that this one is compared with.
    against: usize,
}

impl Row {
    fn run(&mut self) -> Result<Cost> {
        measure::run(&mut self.command, &self.input)
    }
}

fn main() -> Result<()> {
    if std::env::args().any(|argument| argument == "--baseline") {
        return baseline::run();
    }
    let scratch = tempfile::tempdir()?;
    let mut logs: Vec<_> =
        std::env::args_os().skip(1).filter(|argument| argument != "--bench").map(PathBuf::from).collect();
    report_start_up()?;
    if logs.is_empty() {
        logs = load::from_fixtures(scratch.path())?;
    }
    for log in logs {
        let cri = scratch.path().join("cri");
        load::in_cri(&log, &cri)?;
        report(&log, rows(&log, &cri)?)?;
    }
    Ok(())
}

fn report_start_up() -> Result<()> {
    let costs =
        (0..50).map(|_| measure::run(&mut logstitch(&[]), Path::new("/dev/null"))).collect::<Result<Vec<_>>>()?;
    if let Some(Cost { clock, peak_megabytes, .. }) = costs.into_iter().reduce(Cost::best) {
        println!("no input: {:.1} ms, {peak_megabytes:.1} MB", clock * 1e3);
    }
    Ok(())
}

fn rows(log: &Path, cri: &Path) -> Result<Vec<Row>> {
    const BASELINE: usize = 0;
    const BASIC: usize = 1;
    let row =
        |name: &str, command, against| Row { name: name.into(), command, input: log.into(), rounds: ROUNDS, against };
    let mut baseline = Command::new(std::env::current_exe()?);
    baseline.arg("--baseline");
    let mut rows = vec![
        row("baseline", baseline, BASELINE),
        Row { rounds: HEADLINE_ROUNDS, ..row("one thread", logstitch(&["--threads", "1"]), BASELINE) },
        Row { rounds: HEADLINE_ROUNDS, ..row("defaults", logstitch(&[]), BASELINE) },
        row("two threads", logstitch(&["--threads", "2"]), BASIC),
        Row { input: cri.into(), ..row("in CRI", logstitch(&["--threads", "1"]), BASIC) },
    ];
    rows.extend(SCHEMAS.map(|schema| row(schema, logstitch(&["--threads", "1", "--schema", schema]), BASIC)));
    let is_installed = |peer: &str| Command::new(peer).arg("--version").output().is_ok();
    for (peer, options) in PEERS.into_iter().filter(|(peer, _)| is_installed(peer)) {
        let mut command = Command::new(peer);
        command.args(options.iter().map(|option| option.replace("{}", &log.to_string_lossy()))).stderr(Stdio::null());
        rows.push(Row { rounds: 3, ..row(peer, command, BASIC) });
    }
    Ok(rows)
}

fn report(log: &Path, mut rows: Vec<Row>) -> Result<()> {
    let megabytes = log.metadata()?.len() as f64 / 1e6;
    println!("\n{} ({megabytes:.0} MB)", log.file_name().unwrap_or_default().display());
    println!("{:12} {:>9} {:>8} {:>8} {:>8}", "", "MB/CPU-s", "peak MB", "CPU", "speed");
    for index in 0..rows.len() {
        let Row { rounds, against, .. } = rows[index];
        // A shared machine has slow spells, and two runs in a row are most often in the same one.
        let pair = |_| Ok((rows[index].run()?, rows[against].run()?));
        let pairs = (0..rounds).map(pair).collect::<Result<Vec<_>>>()?;
        let median = |figure: fn(&(Cost, Cost)) -> f64| {
            let mut figures: Vec<_> = pairs.iter().map(figure).collect();
            figures.sort_by(f64::total_cmp);
            figures[figures.len() / 2]
        };
        println!(
            "{:12} {:9.0} {:8.1} {:7.2}× {:7.2}× of {}",
            rows[index].name,
            megabytes / median(|(ours, _)| ours.cpu),
            median(|(ours, _)| ours.peak_megabytes),
            median(|(ours, theirs)| ours.cpu / theirs.cpu),
            median(|(ours, theirs)| theirs.clock / ours.clock),
            rows[against].name
        );
    }
    Ok(())
}
