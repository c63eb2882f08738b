//! `cargo bench --bench worst_cases [-- NAME]`: hostile inputs, at one size and at ten times it.
//!
//! It fails if a case outgrows its caps on time and memory, or grows faster than its input.

mod measure;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use measure::Cost;

/// Enough to reach every limit, so that memory has stopped growing.
const BYTES: usize = 5_000_000;
const MAX_CPU_SECONDS: u32 = 120;
const MAX_MEGABYTES: f64 = 64.0;
/// Ten would be exact. Quadratic time would give a hundred.
const MAX_TIME_GROWTH: f64 = 20.0;
const MAX_MEMORY_GROWTH: f64 = 1.5;

/// A name, the options, and the text for each count from 0.
type Case = (&'static str, &'static [&'static str], fn(usize) -> String);

const CRI: &str = "2026-03-02T09:14:07.120345678Z stdout";
const HEADER: &str = "09:14:07.120 [error]";

const CASES: [Case; 33] = [
    ("one endless line", &[], |_| "words without an end ".into()),
    ("one endless record", &[], |count| if count == 0 { format!("{HEADER} boom\n") } else { "  more of it\n".into() }),
    ("blank lines", &[], |_| "\n".repeat(64)),
    ("open brackets", &["--parse-dumps"], |_| "%{[(".repeat(16)),
    ("open brackets, in lines", &["--parse-dumps"], |_| "%{[(\n".repeat(16)),
    ("open quotes", &["--parse-dumps"], |_| "\"a '\n".repeat(16)),
    ("escape codes", &[], |_| "\x1b[31m\x1b]8;".repeat(8)),
    ("redraws", &[], |count| format!("{}\rfetching {count}%", if count == 0 { "\n" } else { "" })),
    ("NULs", &[], |_| "\0".repeat(64)),
    ("a container a line", &[], |count| format!("web-{count}  | {HEADER} boom\n")),
    ("a request id a line", &[], |count| format!("09:14:07.120 request_id=F{count} [info] GET /{count}\n")),
    ("the same, merged", &["--merge-requests"], |count| {
        format!("09:14:07.120 request_id=F{count} [info] GET /{count}\n")
    }),
    ("100,000 keys a line", &[], |count| format!("k{count}=1{}", if count % 100_000 == 99_999 { "\n" } else { " " })),
    ("100,000 JSON keys a line", &[], |count| match count % 100_000 {
        0 => "{\"level\":30,\"msg\":\"m\"".into(),
        99_999 => "}\n".into(),
        key => format!(",\"k{key}\":1"),
    }),
    ("endless CRI pieces", &[], |_| format!("{CRI} P a piece of a line\n")),
    ("secret words", &[], |_| "password token secret api_key ".into()),
    ("secret words and quotes", &[], |_| "password=\" token: ' {\"cookie\", <secret> ".into()),
    ("secret tags left open", &[], |_| "<secret>required ".into()),
    ("secret keys and brackets", &[], |_| "auth: [ tokens: 1 password: {:system, ".into()),
    ("secret keys over lines", &[], |_| "  auth:\n  pwd:\n  /a\n".into()),
    ("INSERTs", &[], |_| "INSERT INTO a (password) VALUES ($1, password = ".into()),
    ("secret shapes", &[], |_| "a://b:c Bearer eyJ -----BEGIN 4000 0000 xoxb- ".into()),
    ("digits", &[], |_| "4".repeat(64)),
    ("10,000 frames a trace", &["--schema", "gcp"], |count| match count % 10_000 {
        0 => format!("{HEADER} boom\njava.lang.StackOverflowError\n"),
        line => format!("\tat a.B.c(B.java:{line})\n"),
    }),
    ("10,000 labels a report", &[], |count| match count % 10_000 {
        0 => format!("{HEADER} GenServer A terminating\n"),
        _ => "** (exit) State: (\n".into(),
    }),
    ("a layout a line", &[], |count| {
        let columns = [0, 2, 4, 6, 8, 10].map(|shift| ["[a] ", "b | ", "(c) ", "7 - "][(count >> shift) % 4]);
        format!("09:14:07 {}INFO a\n", columns.concat())
    }),
    ("headers that nearly match", &[], |_| {
        format!("2026-03-02 09:14:07,120 {}\n", "[a] b.c | d: (e) 7 f=g ".repeat(20))
    }),
    ("a pattern that backtracks", &["--pattern", "{<a:any> }*<b:any>:<c:any>;<message> <d:any> <e:any>!"], |_| {
        "a b: ".repeat(40) + "\n"
    }),
    ("one repeated header", &[], |_| "2026-03-02 09:14:07.120345+00:00 [error] <0.7.0> more\n".into()),
    ("nested envelopes", &[], |count| {
        format!("Mar  2 09:14:07 host docker[7]: web-{count}  | {CRI} F {HEADER} boom\n")
    }),
    ("a prefix never proved", &[], |count| format!("(job {count}) 09:14:07 <a/7> b :: TypeError: c\n")),
    ("JSON that never closes", &[], |_| "{\n  \"level\": \"info\",\n  \"a\": {\n".into()),
    ("a header shape a line", &[], |count| {
        ["ERROR a:\n", "09:14:07 b {\n", "c\n", "[warn] d\n", "2019-01-01 00:00:00 e\n", "\"f\n", "g\n"][count % 7]
            .into()
    }),
];

fn main() -> Result<()> {
    let wanted = std::env::args().skip(1).find(|argument| argument != "--bench").unwrap_or_default();
    let scratch = tempfile::NamedTempFile::new()?;
    let mut failures = 0;
    println!("{:26} {:>8} {:>8} {:>7} {:>8} {:>8}", "", "CPU-s", "10×", "growth", "peak MB", "10×");
    for case in CASES.iter().filter(|(name, ..)| name.contains(&wanted)) {
        print!("{:26}", case.0);
        let outcome = check(case, scratch.path());
        failures += usize::from(outcome.is_err());
        println!("{}", outcome.map_or_else(|reason| format!("  FAILED: {reason}"), |()| String::new()));
    }
    ensure!(failures == 0, "{failures} cases failed");
    Ok(())
}

/// Prints the case's figures.
fn check(case: &Case, path: &Path) -> Result<()> {
    let (small, large) = (cost(case, BYTES, path)?, cost(case, 10 * BYTES, path)?);
    let growth = large.cpu / small.cpu;
    print!(" {:8.2} {:8.2} {growth:6.1}×", small.cpu, large.cpu);
    print!(" {:8.1} {:8.1}", small.peak_megabytes, large.peak_megabytes);
    ensure!(growth <= MAX_TIME_GROWTH, "its time outgrows the input");
    ensure!(large.peak_megabytes <= MAX_MEGABYTES.min(small.peak_megabytes * MAX_MEMORY_GROWTH), "too much memory");
    Ok(())
}

fn cost((_, options, text): &Case, bytes: usize, path: &Path) -> Result<Cost> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut written = 0;
    for text in (0..).map(text) {
        out.write_all(text.as_bytes())?;
        written += text.len();
        if written >= bytes {
            break;
        }
    }
    out.flush()?;
    let mut capped = Command::new("sh");
    capped.arg("-c").arg(format!("ulimit -t {MAX_CPU_SECONDS}; ulimit -d 262144; exec \"$0\" \"$@\""));
    capped.args([env!("CARGO_BIN_EXE_logstitch"), "--quiet"]).args(*options);
    measure::run(&mut capped, path)
}
