//! Makes large logs from the fixtures: their events in a seeded random order, with new numbers and
//! a clock that goes forward.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regex::{Captures, Regex};

const BYTES: usize = 100_000_000;
/// Each load's name, its fixture, and whether it takes the records of several lines.
const LOADS: [(&str, &str, bool); 3] =
    [("phoenix", "phoenix-prod", true), ("java", "java-spring", true), ("short", "phoenix-prod", false)];

pub fn from_fixtures(directory: &Path) -> Result<Vec<PathBuf>> {
    let make = |(name, fixture, takes_all): (&str, &str, bool)| {
        let mut records = records(fixture)?;
        records.retain(|record| takes_all || !record.contains('\n'));
        let path = directory.join(format!("{name}.log"));
        write(&records, &path).map(|()| path)
    };
    LOADS.into_iter().map(make).collect()
}

fn records(fixture: &str) -> Result<Vec<String>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/corpus").join(fixture);
    let log = fs::read_to_string(path.with_extension("log"))?;
    let lines: Vec<_> = log.split('\n').collect();
    let record = |row: &str| {
        let row: serde_json::Value = serde_json::from_str(row)?;
        let (first, last) = row["line"].as_u64().zip(row["end"].as_u64()).context("a row has no lines")?;
        Ok(lines[first as usize - 1..last as usize].join("\n"))
    };
    fs::read_to_string(path.with_extension("truth.jsonl"))?.lines().map(record).collect()
}

fn write(records: &[String], path: &Path) -> Result<()> {
    let (clock, number) = (Regex::new(r"\d\d:\d\d:\d\d\.\d{3}")?, Regex::new(r" [1-9]\d{3,8} ")?);
    let mut random = fastrand::Rng::with_seed(1);
    let mut out = BufWriter::new(File::create(path)?);
    let (mut written, mut millis) = (0, 0);
    while written < BYTES {
        millis += 1;
        let seconds = millis / 1000;
        let now = format!("{:02}:{:02}:{:02}.{:03}", seconds / 3600, seconds / 60 % 60, seconds % 60, millis % 1000);
        let record = clock.replace(&records[random.usize(..records.len())], now);
        let record = number.replace_all(&record, |_: &Captures<'_>| format!(" {} ", random.u32(1000..1_000_000)));
        writeln!(out, "{record}")?;
        written += record.len() + 1;
    }
    Ok(out.flush()?)
}
