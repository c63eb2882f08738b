//! The first line of what a runtime prints when a program dies:
//!
//! ```text
//! panic: assignment to entry in nil map
//! thread 'main' panicked at src/main.rs:2:5:
//! /app/server.js:10
//! ```

use crate::text::{self, starts_with_any};

pub const PYTHON_TRACEBACK: &str = "Traceback (most recent call last):";

const STARTS: [&str; 11] = [
    "Unhandled exception:",
    "ERROR! Config provider ",
    "{\"init terminating in do_boot\",",
    "{\"Kernel pid terminated\",",
    "panic: ",
    "fatal error: ",
    "Exception in thread ",
    "Unhandled exception. ",
    "PHP Fatal error: ",
    "Kernel pid terminated ",
    "Runtime terminating during boot ",
];

pub fn starts(line: &str) -> bool {
    let is_rust = || line.contains(" panicked at ") || line.ends_with("overflowed its stack");
    starts_with_any(line, &STARTS) || (line.starts_with("thread '") && is_rust()) || is_script_position(line)
}

/// Node's `/app/server.js:10`, or `node:internal/modules/cjs/loader:1147`.
pub fn is_script_position(line: &str) -> bool {
    let Some((file, number)) =
        starts_with_any(line, &["node:", "/", "file://"]).then(|| line.rsplit_once(':')).flatten()
    else {
        return false;
    };
    let is_script = file.starts_with("node:") || [".js", ".mjs", ".cjs", ".ts"].iter().any(|end| file.ends_with(end));
    is_script && text::is_number(number) && !file.contains(' ')
}
