//! Lines that are printed past the logger, and so start a record though they have no header:
//!
//! ```text
//! panic: assignment to entry in nil map              a runtime's crash
//! GET /cart 200 3.123 ms - 512                       a server's own line
//! (node:12) [DEP0040] DeprecationWarning: …          a runtime's warning
//! ```

use std::sync::LazyLock;

use super::trace::is_script_position;
use crate::join::reason::Starts::{self, Crash, OtherWriter};
use crate::text::{self, Cursor, Prefixes};

/// How such a line starts, and what it is going by the whole of it. The first start that fits decides.
#[allow(clippy::type_complexity)]
const WRITERS: [(&[&str], fn(&str) -> Option<Starts>); 9] = [
    (&CRASHES, |_| Some(Crash)),
    (&["thread '"], |line| (line.contains(" panicked at ") || line.ends_with("overflowed its stack")).then_some(Crash)),
    (&["node:", "file://", "/"], from_source_file),
    (&NOTICES, |_| Some(OtherWriter)),
    (&["GET /", "POST /", "PUT /", "PATCH /", "DELETE /", "HEAD /", "OPTIONS /"], request_summary),
    (&["(node:"], |line| text::is_number(Cursor::at(line, "(node:".len()).until(b')')).then_some(OtherWriter)),
    (&["Compiling "], |line| (line.ends_with(" (.ex)") || line.ends_with(" (.erl)")).then_some(OtherWriter)),
    (&["[pid: "], |line| line.contains("|req: ").then_some(OtherWriter)),
    (&["["], from_puma),
];

const CRASHES: [&str; 7] = [
    "panic: ",
    "fatal error: ",
    "Exception in thread ",
    "Unhandled exception. ",
    "PHP Fatal error: ",
    "Kernel pid terminated ",
    "Runtime terminating during boot ",
];

/// AWS Lambda's, Hibernate's, the JVM's, and those of OTP and of Phoenix's asset watcher.
const NOTICES: [&str; 9] = [
    "START RequestId: ",
    "END RequestId: ",
    "REPORT RequestId: ",
    "INIT_START ",
    "Hibernate: ",
    "SLF4J: ",
    "OpenJDK 64-Bit Server VM warning: ",
    "[os_mon] ",
    "[watch] ",
];

/// Why the line starts a record, if a writer other than the logger printed it.
#[inline(always)]
pub fn of(line: &str) -> Option<Starts> {
    static STARTS: LazyLock<Prefixes> = LazyLock::new(|| Prefixes::new(WRITERS.iter().flat_map(|(starts, _)| *starts)));
    STARTS.starting(line.as_bytes()).and_then(|start| judge(start, line))
}

#[inline(never)]
fn judge(start: usize, line: &str) -> Option<Starts> {
    WRITERS.iter().flat_map(|(starts, judge)| starts.iter().map(move |_| judge)).nth(start)?(line)
}

/// Node's uncaught exception, or a warning of Python or Ruby: `/app/cart.py:12: DeprecationWarning: …`.
fn from_source_file(line: &str) -> Option<Starts> {
    if is_script_position(line) {
        return Some(Crash);
    }
    let mut cursor = Cursor::new(line);
    let is_script = cursor.until(b':').rsplit_once('.').is_some_and(|(_, kind)| matches!(kind, "py" | "rb"));
    (is_script && cursor.eat(b':') && cursor.number().is_some() && cursor.eat_str(": ")).then_some(())?;
    let kind = cursor.word_with(b"").of(line);
    ((kind == "warning" || kind.ends_with("Warning")) && cursor.sees(": ")).then_some(OtherWriter)
}

/// A method, a path, a status and a duration, as morgan and its like print them.
fn request_summary(line: &str) -> Option<Starts> {
    let mut words = line.split(' ').skip(2);
    let has_status = words.next().is_some_and(|status| status.len() == 3 && text::is_number(status));
    (has_status && words.take(5).any(|word| word.ends_with("ms"))).then_some(OtherWriter)
}

/// `[12] - Worker 0 booted`
fn from_puma(line: &str) -> Option<Starts> {
    let mut cursor = Cursor::at(line, 1);
    cursor.number()?;
    text::starts_with_any(cursor.rest(), &["] - Worker ", "] - Gracefully ", "] === puma ", "] ! "])
        .then_some(OtherWriter)
}
