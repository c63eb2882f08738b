//! What holds for signals in every way of running.

use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

pub const STOPPING: [i32; 3] = [SIGTERM, SIGINT, SIGHUP];

/// Those of `signals` that were not ignored when the process started, as `nohup` ignores HUP.
pub fn heeded(signals: &[i32]) -> Vec<i32> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    signals.iter().copied().filter(|signal| ignored >> (signal - 1) & 1 == 0).collect()
}

/// Ends the process as `signal` would have, unless it ends by itself within a second.
pub fn exit_soon(signal: i32) {
    std::thread::sleep(Duration::from_secs(1));
    // Nothing is said, since standard error may be stuck as well.
    signal_hook::low_level::exit(128 + signal);
}
