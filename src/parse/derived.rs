//! What is derived from a message: its query, report, exception and dumps.

use super::{exception, query, report, term};
use crate::event::{Event, Fields, Value};
use crate::join::Record;
use crate::layout::Body;
use crate::severity::Severity;
use crate::text::{self, Cursor, Span};

/// Where loggers keep a stack trace, at the top or inside `err` or `error`.
const TRACE_KEYS: [&str; 9] = [
    "stack",
    "stack_trace",
    "stacktrace",
    "exc_info",
    "exception",
    "Exception",
    "@x",
    "error.stack_trace",
    "traceback",
];

pub struct Reader {
    wants_dumps: bool,
    exceptions: exception::Reader,
}

impl Reader {
    pub fn new(wants_dumps: bool) -> Self {
        Self { wants_dumps, exceptions: exception::Reader::new() }
    }

    pub fn read(&self, event: &mut Event<'_>, record: Record<'_>, severity: Option<Severity>) {
        let attached =
            matches!(record.head.header.body, Body::Json | Body::Fields).then(|| attach_trace(event)).flatten();
        let window = event.message.window;
        let text = text::head(event.message.raw(), window.end());
        event.query = query::read(text, window.start(), &event.metadata);
        event.report = report::read(text, window.start());
        if let Some(within) = trace_place(event, record, severity) {
            event.error = self.exceptions.read(event.message.raw(), attached.unwrap_or(within));
        }
        if let (Some(query), Some(error)) = (&mut event.query, &event.error) {
            let end = query.sql.end().min(text::line_start(event.message.raw(), error.extent.start()));
            query.sql = Span::new(query.sql.start(), end).trimmed(text);
        }
        if self.wants_dumps {
            event.dumps = term::dumps(text, window.start()).map(|term| term.span).collect();
        }
    }
}

/// Where in the raw text an exception may be. A routine record has none, whatever it quotes.
fn trace_place(event: &Event<'_>, record: Record<'_>, severity: Option<Severity>) -> Option<Span> {
    let (raw, window) = (event.message.raw(), event.message.window);
    let is_calm = severity.is_some_and(|level| level < Severity::Warning);
    // Monolog's trace is among the fields that trail the message.
    let end = if record.head.piece.is_some() { window.end() } else { raw.len() };
    if let Some(query) = &event.query {
        // A statement's values may be any text, but the exception that it raised may stand under it.
        let first_line = Cursor::at(raw, query.sql.start()).rest_of_line();
        return (!is_calm || !query.ok).then(|| Span::new(first_line.end(), end));
    }
    let is_one_line = || record.is_one_line() && !matches!(record.head.header.body, Body::Json | Body::Fields);
    let is_routine = is_calm && event.report.is_none() && is_one_line() && !window.of(raw).starts_with("** (");
    (!is_routine).then(|| Span::new(window.start(), end))
}

/// Puts a trace that the logger kept in a field where the exception grammars can read it.
fn attach_trace(event: &mut Event<'_>) -> Option<Span> {
    fn trace<'f>(fields: &'f Fields<'_>, may_nest: bool) -> Option<&'f str> {
        fields.iter().find_map(|field| match &field.value {
            Value::Text(text) if TRACE_KEYS.contains(&&*field.key) => Some(&**text),
            Value::Map(inner) if may_nest && matches!(&*field.key, "err" | "error") => trace(inner, false),
            _ => None,
        })
    }
    Some(event.message.attach(trace(&event.metadata, true)?))
}
