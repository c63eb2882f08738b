//! Lines that are printed past the logger, and so start a record though they have no header:
//!
//! ```text
//! panic: assignment to entry in nil map              a runtime's crash
//! GET /cart 200 3.123 ms - 512                       a server's own line
//! (node:12) [DEP0040] DeprecationWarning: …          a runtime's warning
//! Traceback (most recent call last):                 an exception that nothing led up to
//! ```

use super::crash::{self, PYTHON_TRACEBACK};
use crate::join::reason::Starts;
use crate::severity::Severity;
use crate::text::{self, Cursor};

/// Why such a line starts a record, and the level that its words state.
#[derive(Clone, Copy)]
pub struct OtherWriter {
    pub reason: Starts,
    pub severity: Option<Severity>,
}

const CRASH: OtherWriter = OtherWriter { reason: Starts::Crash, severity: Some(Severity::Error) };
const NOTICE: OtherWriter = OtherWriter { reason: Starts::OtherWriter, severity: None };
const WARNING: OtherWriter = OtherWriter { severity: Some(Severity::Warning), ..NOTICE };
const ERROR: OtherWriter = OtherWriter { severity: Some(Severity::Error), ..NOTICE };

/// How such a line starts, and what it is going by the whole of it. The first start that fits decides.
#[allow(clippy::type_complexity)]
const WRITERS: [(&[&str], fn(&str) -> Option<OtherWriter>); 9] = [
    (&["node:", "file://", "/"], from_source_file),
    (&NOTICES, |_| Some(NOTICE)),
    // npm's, and what Django says of a response.
    (&["npm warn ", "npm WARN ", "Not Found: /", "Forbidden: /", "Bad Request: /", "Unauthorized: /"], |_| {
        Some(WARNING)
    }),
    (&["npm error ", "npm ERR! ", "Internal Server Error: /"], |_| Some(ERROR)),
    (&["GET /", "POST /", "PUT /", "PATCH /", "DELETE /", "HEAD /", "OPTIONS /"], request_summary),
    (&["(node:"], |line| text::is_number(Cursor::at(line, "(node:".len()).until(b')')).then_some(WARNING)),
    (&["Compiling "], |line| (line.ends_with(" (.ex)") || line.ends_with(" (.erl)")).then_some(NOTICE)),
    (&["[pid: "], |line| line.contains("|req: ").then_some(NOTICE)),
    (&["["], from_puma),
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

/// What the line is, if a writer other than the logger printed it.
pub fn of(line: &str) -> Option<OtherWriter> {
    if crash::starts(line) {
        return Some(CRASH);
    }
    let (_, judge) = WRITERS.iter().find(|(starts, _)| text::starts_with_any(line, starts))?;
    judge(line)
}

/// An exception as Python, Elixir, Rust or Ruby print one that ends the program. A logger prints them the same
/// way, but seldom under a record of routine.
pub fn uncaught(line: &str, after: Option<Severity>) -> Option<OtherWriter> {
    (matches!(after, Some(Severity::Info | Severity::Notice)) && starts_exception(line)).then_some(CRASH)
}

fn starts_exception(line: &str) -> bool {
    let is_ruby = || line.ends_with(')') && Cursor::new(line).until(b' ').ends_with(":in") && line.contains("': ");
    text::starts_with_any(line, &[PYTHON_TRACEBACK, "** (", "Error: "]) || is_ruby()
}

/// A warning of Python or Ruby: `/app/cart.py:12: DeprecationWarning: …`.
fn from_source_file(line: &str) -> Option<OtherWriter> {
    let mut cursor = Cursor::new(line);
    let is_script = cursor.until(b':').rsplit_once('.').is_some_and(|(_, kind)| matches!(kind, "py" | "rb"));
    (is_script && cursor.eat(b':') && cursor.number().is_some() && cursor.eat_str(": ")).then_some(())?;
    let kind = cursor.word_with(b"").of(line);
    ((kind == "warning" || kind.ends_with("Warning")) && cursor.sees(": ")).then_some(WARNING)
}

/// A method, a path, a status and a duration, as morgan and its like print them.
fn request_summary(line: &str) -> Option<OtherWriter> {
    let mut words = line.split(' ').skip(2);
    let has_status = words.next().is_some_and(|status| status.len() == 3 && text::is_number(status));
    (has_status && words.take(5).any(|word| word.ends_with("ms"))).then_some(NOTICE)
}

/// `[12] - Worker 0 booted`
fn from_puma(line: &str) -> Option<OtherWriter> {
    let mut cursor = Cursor::at(line, 1);
    cursor.number()?;
    text::starts_with_any(cursor.rest(), &["] - Worker ", "] - Gracefully ", "] === puma ", "] ! "]).then_some(NOTICE)
}
