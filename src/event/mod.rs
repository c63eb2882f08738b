//! The event: what [`parse`](crate::parse) makes, [`transform`](crate::transform) changes and
//! [`output`](crate::output) writes.
//!
//! What is derived from the message holds only places in it. Its text can be had only from
//! [`Message::excerpt`], which applies the redactions.

pub mod clash;
mod message;
mod value;

use std::borrow::Cow;

pub use message::{MASK, Message};
pub use value::{Field, Fields, MAX_KEYS, Value};

use crate::decode::Label;
use crate::severity::Severity;
use crate::text::{self, Span};
use crate::time::Time;

pub struct Event<'a> {
    pub time: Time,
    pub severity: Severity,
    pub message: Message<'a>,
    pub metadata: Fields<'a>,
    pub error: Option<Exception<'a>>,
    pub request: Option<Request<'a>>,
    pub query: Option<Query>,
    pub report: Option<Report>,
    pub dumps: Vec<Span>,
    pub ids: Ids<'a>,
    pub origin: Origin<'a>,
    pub part: Option<Part>,
    /// The derived keys of a line that logstitch itself wrote.
    pub passed: Option<Fields<'a>>,
}

impl<'a> Event<'a> {
    pub fn new(time: Time, message: Message<'a>, origin: Origin<'a>) -> Self {
        Self {
            time,
            severity: Severity::Info,
            message,
            metadata: Fields::default(),
            error: None,
            request: None,
            query: None,
            report: None,
            dumps: Vec::new(),
            ids: Ids::default(),
            origin,
            part: None,
            passed: None,
        }
    }

    /// Drops what only the first part of a split record carries, so that it is counted once.
    pub fn drop_derived(&mut self) {
        (self.error, self.request, self.query, self.report) = (None, None, None, None);
        self.dumps.clear();
    }
}

/// Copies of the metadata that does work, which filtering the metadata must not undo.
#[derive(Default)]
pub struct Ids<'a> {
    pub request: Option<Cow<'a, str>>,
    pub trace: Option<Cow<'a, str>>,
    pub span: Option<Cow<'a, str>>,
    /// The trace and span came from OpenTelemetry's keys.
    pub is_otel: bool,
}

pub struct Exception<'a> {
    pub kind: Cow<'a, str>,
    pub message: Span,
    /// From the exception's first line to its last.
    pub extent: Span,
    /// The lines that hold its frames.
    pub stack: Span,
    pub runtime: &'static Runtime,
    pub fingerprint: u64,
}

/// How a runtime prints its frames.
pub struct Runtime {
    pub name: &'static str,
    /// Reads the frame that starts on a line. The second argument is the text after that line.
    pub frame: for<'a> fn(&'a str, &'a str) -> Option<Frame<'a>>,
    pub innermost_last: bool,
}

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub file: &'a str,
    /// Empty if it was not printed.
    pub line: &'a str,
    pub function: &'a str,
    /// It is the runtime's or a dependency's.
    pub is_library: bool,
}

impl Runtime {
    /// The frames in the text of an exception's stack, the innermost first. They are read on demand,
    /// since most traces are long and most schemas want none.
    pub fn frames<'a>(&self, stack: &'a str) -> impl Iterator<Item = Frame<'a>> + Clone {
        let mut rest = stack;
        let lines = std::iter::from_fn(move || {
            (!rest.is_empty()).then_some(())?;
            if self.innermost_last {
                let line = text::last_line(rest);
                rest = text::head(rest, (rest.len() - line.len()).saturating_sub(1));
                return Some((line, ""));
            }
            let (line, after) = text::split_line(rest);
            rest = after;
            Some((line, after))
        });
        lines.filter_map(|(line, after)| (self.frame)(line.trim_ascii(), after))
    }
}

#[derive(Default)]
pub struct Request<'a> {
    pub method: Option<Cow<'a, str>>,
    /// The path, and the query string if one was logged.
    pub target: Option<Cow<'a, str>>,
    pub protocol: Option<Cow<'a, str>>,
    pub controller: Option<Cow<'a, str>>,
    pub action: Option<Cow<'a, str>>,
    pub ip: Option<Cow<'a, str>>,
    pub user_agent: Option<Cow<'a, str>>,
    pub referer: Option<Cow<'a, str>>,
    pub status: Option<u16>,
    pub duration_us: Option<u64>,
    pub response_bytes: Option<u64>,
}

impl Request<'_> {
    pub fn path(&self) -> Option<&str> {
        let target = self.target.as_deref()?;
        Some(target.split_once('?').map_or(target, |(path, _)| path))
    }

    pub fn query_string(&self) -> Option<&str> {
        Some(self.target.as_deref()?.split_once('?')?.1)
    }

    pub fn duration_ns(&self) -> Option<u64> {
        self.duration_us.map(|micros| micros * 1000)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Query {
    pub sql: Span,
    pub source: Option<Span>,
    pub ok: bool,
    pub execution_time_us: Option<u64>,
    pub queue_time_us: Option<u64>,
    pub decode_time_us: Option<u64>,
}

impl Query {
    /// The sum of the times that are known, as in Ecto's telemetry.
    pub fn latency_us(&self) -> Option<u64> {
        let times = [self.execution_time_us, self.queue_time_us, self.decode_time_us];
        times.iter().any(Option::is_some).then(|| times.iter().map(|time| time.unwrap_or(0)).sum())
    }
}

/// An OTP report.
pub struct Report {
    pub kind: &'static str,
    /// `process` first, then each labelled part.
    pub parts: Vec<(&'static str, Span)>,
}

/// Where all of a stream's events come from.
///
/// One thread counts its references for each record while others read it, so the two are kept a cache line apart.
#[repr(align(128))]
pub struct Provenance {
    pub file: Option<String>,
    pub label: Label,
}

#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub label: &'a Label,
    pub file: Option<&'a str>,
    /// The first and the last input line, from 1. Set with `--origin`.
    pub lines: Option<(u64, u64)>,
}

impl Origin<'_> {
    pub fn is_known(&self) -> bool {
        let Label { stream, container, host, pid, key: _ } = self.label;
        self.lines.is_some() || [stream, container, host, pid].iter().any(|name| name.is_some())
    }
}

#[derive(Clone, Copy)]
pub struct Part {
    pub id: u64,
    pub index: u64,
    pub last: bool,
}
