//! Runs a program, and reads from the kernel what it cost.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

/// Times are in seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu: f64,
    #[allow(dead_code, reason = "only one of the benchmarks reads it")]
    pub clock: f64,
    /// The kernel counts the benchmark's own memory until the program starts, so that is kept small.
    pub peak_megabytes: f64,
}

/// Runs `command` with `input` as its standard input, and throws its output away.
pub fn run(command: &mut Command, input: &Path) -> Result<Cost> {
    let started = Instant::now();
    let used = command.stdin(File::open(input)?).stdout(Stdio::null()).spawn()?.wait4()?;
    ensure!(used.status.success(), "{command:?} failed: {}", used.status);
    Ok(Cost {
        cpu: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        clock: started.elapsed().as_secs_f64(),
        peak_megabytes: used.rusage.maxrss as f64 / 1e6,
    })
}
