//! The lines of a stack trace that are not indented.
//!
//! ```text
//! java.lang.IllegalStateException: no rate
//!     at com.example.Tax.rate(Tax.java:88)
//! Caused by: java.io.IOException: closed
//! ```

use std::sync::LazyLock;

use aho_corasick::AhoCorasick;

use super::crash::{self, PYTHON_TRACEBACK, is_script_position};
use crate::text::{self, Cursor, starts_with_any};

/// Lines that lead from one part of a trace to the next.
const LINKS: [&str; 22] = [
    "for call at",
    "From previous event:",
    "<asynchronous suspension>",
    "===== asynchronous gap ",
    "Crash dump is being written ",
    "Emitted 'error' event ",
    "(Use `node --trace-",
    "Caused by:",
    "Suppressed: ",
    "During handling of the above exception",
    "The above exception was the direct cause",
    "Stack trace:",
    "[stacktrace]",
    "[previous exception]",
    "stack backtrace:",
    "Stack backtrace:",
    "Stack (most recent call last):",
    "note: run with `RUST_BACKTRACE",
    "note: Some details are omitted",
    "--- End of ",
    "[signal SIG",
    "Did you mean?",
];

/// What a line that introduces a trace usually says.
const FAILURE_WORDS: [&str; 9] =
    ["fail", "error", "exception", "could not", "couldn't", "cannot", "unable", "crash", "unhandled"];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Trace {
    #[default]
    None,
    /// One line that reports a failure, which a trace may follow.
    Failure,
    /// Node shows the place of an uncaught exception, its line of source, and a caret under that.
    Position,
    Source,
    Caret,
    /// An exception has been named. Its message may run over several lines before the frames.
    Banner,
    Frames,
    /// Python names the exception after the frames.
    Python,
    /// Go's function lines are not indented.
    Goroutine,
}

impl Trace {
    pub fn note(&mut self, line: &str, first: bool) {
        let indented = text::is_indented(line);
        *self = match *self {
            _ if line.ends_with(PYTHON_TRACEBACK) && !indented => Self::Python,
            _ if is_goroutine(line) => Self::Goroutine,
            _ if first && is_script_position(line) => Self::Position,
            Self::Position => Self::Source,
            Self::Source if is_caret(line) => Self::Caret,
            Self::Source => Self::None,
            Self::Caret => Self::Banner,
            Self::Python if indented => Self::Python,
            Self::Python => Self::Frames,
            Self::Goroutine => Self::Goroutine,
            _ if is_frame(line.trim_ascii_start()) && !first => Self::Frames,
            _ if names_exception(line) || crash::starts(line) => Self::Banner,
            Self::Banner if line.starts_with("Last message") => Self::Frames,
            Self::None if first && reports_failure(line) => Self::Failure,
            Self::Failure if !first && !names_android_process(line) => Self::None,
            same => same,
        };
    }

    pub fn goes_on(self, line: &str) -> bool {
        let is_part = match self {
            Self::Python | Self::Position | Self::Caret => true,
            Self::Source => is_caret(line),
            Self::Goroutine => {
                is_go_call(line) || starts_with_any(line, &["created by ", "exit status ", "...", "runtime stack:"])
            }
            // `console.error(error)` prints a banner with no line before it, so Node's is left out.
            Self::Failure => {
                line == PYTHON_TRACEBACK
                    || line.starts_with("** (")
                    || is_jvm_banner(line)
                    || names_android_process(line)
            }
            // The runtime of the BEAM says its last words twice.
            Self::Banner => {
                line == PYTHON_TRACEBACK || starts_with_any(line, &["runtime stack:", "init terminating in do_boot "])
            }
            Self::Frames => line.starts_with("Node.js v") || is_next_in_php(line),
            Self::None => false,
        };
        is_part || is_goroutine(line) || starts_with_any(line, &LINKS) || is_frame(line)
    }

    /// Whether the line could be more of the exception's message.
    pub fn may_go_on(self, line: &str) -> bool {
        self == Self::Banner && !names_exception(line)
    }

    pub fn awaits_frames(self) -> bool {
        self == Self::Banner
    }

    pub fn has_frames(self) -> bool {
        matches!(self, Self::Frames | Self::Python | Self::Goroutine)
    }

    pub fn is_unfinished(self) -> bool {
        matches!(self, Self::Python | Self::Position | Self::Source | Self::Caret)
    }
}

fn reports_failure(line: &str) -> bool {
    static WORDS: LazyLock<AhoCorasick> = LazyLock::new(|| text::finder(FAILURE_WORDS));
    WORDS.is_match(&text::head(line, 256).to_ascii_lowercase())
}

fn names_exception(line: &str) -> bool {
    static MARKS: LazyLock<AhoCorasick> =
        LazyLock::new(|| text::finder(["** (", "Error: ", "Error [", "Exception: ", "Error)"]));
    MARKS.is_match(text::head(line, 512)) || is_jvm_banner(line)
}

fn is_jvm_banner(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    let name = cursor.span_until(b": ").of(line);
    cursor.peek() != b' ' && (name.ends_with("Exception") || name.ends_with("Error")) && name.contains('.')
}

fn names_android_process(line: &str) -> bool {
    line.starts_with("Process: ") && line.contains(", PID: ")
}

/// `Next Shop\PaymentFailed: …`, the next exception of a chain.
fn is_next_in_php(line: &str) -> bool {
    let class = line.strip_prefix("Next ").and_then(|rest| rest.split_once(": ")).map(|(class, _)| class);
    class.is_some_and(|class| class.starts_with(char::is_uppercase) && !class.contains(' '))
}

fn is_caret(line: &str) -> bool {
    line.trim_ascii().bytes().all(|byte| byte == b'^')
}

fn is_goroutine(line: &str) -> bool {
    line.starts_with("goroutine ") && line.ends_with("]:")
}

fn is_go_call(line: &str) -> bool {
    line.ends_with(')') && line.split_once('(').is_some_and(|(name, _)| !name.contains(' '))
}

/// Whether `line`, without its indentation, is a frame of any runtime.
fn is_frame(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    if cursor.eat_str("at ") {
        let call = cursor.until(b'(');
        let has_position =
            line.rsplit_once(':').is_some_and(|(_, last)| last.starts_with(|first: char| first.is_ascii_digit()));
        return (!cursor.is_done() && call.contains('.') && !call.trim_ascii_end().contains(' '))
            || (has_position && (line.contains('/') || line.contains("(node:")));
    }
    // The JVM's `... 37 more`.
    if cursor.eat_str("... ") {
        return cursor.number().is_some() && matches!(cursor.rest(), " more" | " common frames omitted");
    }
    // PHP's, and Dart's with its padding.
    if cursor.eat(b'#') {
        return !cursor.digits().is_empty()
            && starts_with_any(cursor.rest(), &[" /", " {main}", " [internal", " C:\\", "    "]);
    }
    cursor.eat_str("from ");
    let place = cursor.until(b' ');
    let is_ruby = place.ends_with(":in") && line.ends_with('\'');
    let is_elixir =
        line.starts_with('(') && (line.contains(".ex:") || line.contains(".exs:") || line.contains(".erl:"));
    // Rails names no function in a template.
    let is_template = place == line
        && line.rsplit_once(':').is_some_and(|(file, number)| {
            text::is_number(number)
                && [".erb", ".haml", ".slim", ".jbuilder"].iter().any(|ending| file.ends_with(ending))
        });
    is_ruby || is_elixir || is_template
}
