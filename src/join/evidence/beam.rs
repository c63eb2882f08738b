//! The messages of OTP, Ecto and Phoenix whose lines are known.
//!
//! ```text
//! GenServer Shop.Cart terminating
//! ** (KeyError) key :id not found
//! Last message: :checkout
//! ```

use crate::text::{self, starts_with_any};

/// How the labelled lines of Elixir's reports start.
const LABELS: [&str; 29] = [
    "** ",
    "Last message",
    "State: ",
    "Client ",
    "Function: ",
    "Queue: ",
    "Postponed: ",
    "Callback mode: ",
    "Process Label: ",
    "Initial Call: ",
    "Ancestors: ",
    "Message Queue Length: ",
    "Messages: ",
    "Links: ",
    "Dictionary: ",
    "Trapping Exits: ",
    "Status: ",
    "Heap Size: ",
    "Stack Size: ",
    "Reductions: ",
    "Neighbours:",
    "Pid: ",
    "Start Call: ",
    "Start Module: ",
    "Restart: ",
    "Shutdown: ",
    "Type: ",
    "Server: ",
    "Request: ",
];

const REPORT_SUBJECTS: [&str; 7] =
    ["GenServer ", "Task ", "Process ", ":gen_statem ", ":gen_event ", "#PID<", "Ranch "];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Message {
    #[default]
    Other,
    /// A crash report's first line, which the reason must follow.
    ReportTitle,
    Report {
        has_reason: bool,
    },
    /// Erlang's wording, where every line starts with `**`.
    ErlangReport,
    /// `QUERY OK`, which the SQL must follow.
    QueryTitle,
    /// SQL that has not reached its parameters.
    Query,
    QueryEnd,
    /// A message that has one line only.
    Complete,
}

impl Message {
    pub fn note(&mut self, line: &str, first: bool) {
        *self = match *self {
            _ if first => Self::of(line),
            Self::ReportTitle | Self::Report { has_reason: false } => {
                Self::Report { has_reason: line.starts_with("** ") }
            }
            Self::QueryTitle | Self::Query if line.ends_with(']') => Self::QueryEnd,
            Self::QueryTitle => Self::Query,
            same => same,
        };
    }

    fn of(line: &str) -> Self {
        let ends_badly =
            line.ends_with(" terminating") || line.ends_with(" terminated") || line.ends_with(" raised an exception");
        let is_response =
            starts_with_any(line, &["Sent ", "Chunked "]) && line.split(' ').nth(1).is_some_and(text::is_number);
        let is_title =
            ends_badly && starts_with_any(line, &REPORT_SUBJECTS) && (line.contains("#PID<") || !line.ends_with("ted"));
        if is_title {
            Self::ReportTitle
        } else if line.starts_with("Child ") && line.contains(" of Supervisor ") {
            Self::Report { has_reason: line.ends_with(" started") }
        } else if line.starts_with("** ") && line.trim_ascii_end().ends_with(" terminating") {
            Self::ErlangReport
        } else if starts_with_any(line, &["QUERY OK", "QUERY ERROR"]) {
            Self::QueryTitle
        } else if is_response || (line.starts_with("Converted ") && line.ends_with(" response")) {
            Self::Complete
        } else {
            Self::Other
        }
    }

    pub fn goes_on(self, line: &str) -> bool {
        match self {
            Self::ReportTitle | Self::Report { has_reason: false } => starts_with_any(line, &LABELS),
            Self::Report { has_reason: true } => starts_with_any(line, &LABELS[1..]),
            Self::ErlangReport => line.starts_with("** ") && !starts_message(line),
            Self::QueryTitle => true,
            Self::Query => !starts_message(line),
            Self::QueryEnd => line.starts_with('↳'),
            Self::Other | Self::Complete => false,
        }
    }

    pub fn is_no_report(self) -> bool {
        matches!(self, Self::Other | Self::Complete)
    }

    pub fn is_complete(self) -> bool {
        matches!(self, Self::Complete | Self::QueryEnd)
    }

    pub fn is_unfinished(self) -> bool {
        matches!(self, Self::ReportTitle | Self::QueryTitle)
    }
}

/// Whether the line is the first of a known message.
pub fn starts_message(line: &str) -> bool {
    Message::of(line) != Message::Other
}
