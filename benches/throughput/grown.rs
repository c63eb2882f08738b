//! Grows real programs' logs. Each is repeated, with a clock that goes on and numbers that are drawn anew each time.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use regex::{Captures, Regex};

const BYTES: usize = 10_000_000;
/// How far the clock goes on wherever the log's own did.
const TICK_MILLIS: u32 = 7;
/// The first of these that exists has the logs.
const FOLDERS: [&str; 2] = ["../shared/real", "fixtures/real"];

pub fn all(folder: &Path) -> Result<Vec<PathBuf>> {
    let [shared, own] = FOLDERS.map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let paths = fs::read_dir(shared).or_else(|_| fs::read_dir(own))?.map(|entry| Ok(entry?.path()));
    let mut logs = paths.collect::<Result<Vec<_>>>()?;
    logs.retain(|path| path.extension().is_some_and(|extension| extension == "log"));
    logs.sort();
    let grow = |log: &PathBuf| {
        let path = folder.join(log.file_name().unwrap_or_default());
        write(&fs::read_to_string(log)?, &path).map(|()| path)
    };
    logs.iter().map(grow).collect()
}

fn write(log: &str, path: &Path) -> Result<()> {
    let clock = Regex::new(r"\d\d:\d\d:\d\d(?:([.,])\d{3})?")?;
    // A number of four digits may be a year, and one of three a status.
    let number = Regex::new(r"([ =(#])([1-9]\d{4,8}|[13-9]\d{3})\b")?;
    let mut random = fastrand::Rng::with_seed(1);
    let mut out = BufWriter::new(File::create(path)?);
    let (mut written, mut millis, mut last) = (0, 0, String::new());
    while written < BYTES {
        let copy = clock.replace_all(log, |time: &Captures<'_>| {
            millis += if std::mem::replace(&mut last, time[0].to_owned()) == time[0] { 0 } else { TICK_MILLIS };
            let fraction = time.get(1).map(|point| format!("{}{:03}", point.as_str(), millis % 1000));
            let (hours, minutes, seconds) = (millis / 3_600_000 % 24, millis / 60_000 % 60, millis / 1000 % 60);
            format!("{hours:02}:{minutes:02}:{seconds:02}{}", fraction.unwrap_or_default())
        });
        // Numbers that were equal stay so, since a pid may be what links two lines.
        let mut drawn = HashMap::new();
        let copy = number.replace_all(&copy, |found: &Captures<'_>| {
            let least = 10_u32.pow(found[2].len() as u32 - 1);
            let new = drawn.entry(found[2].to_owned()).or_insert_with(|| random.u32(least..10 * least));
            format!("{}{new}", &found[1])
        });
        out.write_all(copy.as_bytes())?;
        written += copy.len();
    }
    Ok(out.flush()?)
}
