//! A dated record in, its JSON lines out: parse, transform, output.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::explain;
use super::stats::Stats;
use crate::decode::Label;
use crate::event::{Event, MASK, Message, Origin, Provenance};
use crate::join::Record;
use crate::notice::Warning;
use crate::output::{self, split::Numbering};
use crate::parse::{self, request::Opening};
use crate::settings::Settings;
use crate::text::{self, Span, StableHash};
use crate::time::Time;
use crate::transform::redact::{Earlier, Redactor};

pub const FAULT: &str = "a record could not be parsed and was written as plain text; this is a bug, please report it";

/// A dated record, with all that is needed to make its event.
pub struct Job<'a> {
    pub record: Record<'a>,
    pub context: &'a Context,
}

/// What only the records before it could tell about a record.
pub struct Context {
    pub time: Time,
    pub provenance: Arc<Provenance>,
    /// The request that it is a line of.
    pub opening: Option<Box<Opening>>,
    pub earlier: Earlier,
}

/// What the pieces of an oversized record have in common.
#[derive(Default)]
pub struct Pieces {
    numbering: Numbering,
    /// The filter's verdict on the first, so that the record is kept or dropped whole.
    verdict: Option<Option<usize>>,
}

pub struct Renderer<'s> {
    pub settings: &'s Settings,
    pub stats: Stats,
    /// What has been rendered and not yet handed on.
    pub lines: Vec<u8>,
}

/// How much is made of a record. Each is tried if a fault stopped the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    Parsed,
    Plain,
    /// Even redaction failed, so no text can be shown.
    Masked,
}

impl<'s> Renderer<'s> {
    pub fn new(settings: &'s Settings) -> Self {
        Self { settings, stats: Stats::default(), lines: Vec::new() }
    }

    pub fn take_stats(&mut self) -> Stats {
        std::mem::take(&mut self.stats)
    }

    pub fn render(&mut self, job: &Job<'_>, pieces: &mut Pieces) {
        self.guarded(|renderer, effort| renderer.attempt(job, effort, pieces));
    }

    /// A bug in a parser must cost one record's fields, and not the application its output.
    fn guarded(&mut self, mut attempt: impl FnMut(&mut Self, Effort)) {
        let (start, mut effort) = (self.lines.len(), Effort::Parsed);
        while catch_unwind(AssertUnwindSafe(|| attempt(self, effort))).is_err() {
            self.lines.truncate(start);
            self.settings.warnings.once(Warning::ParserFault, FAULT);
            effort = match effort {
                Effort::Parsed => Effort::Plain,
                Effort::Plain => Effort::Masked,
                Effort::Masked => return,
            };
        }
    }

    fn attempt(&mut self, job: &Job<'_>, effort: Effort, pieces: &mut Pieces) {
        let Settings { parser, transform, format, explains, shows_origin, .. } = self.settings;
        let Job { record, context: Context { time, provenance, opening, earlier } } = *job;
        let opening = opening.as_deref();
        let label = shown_label(&provenance.label, &transform.redactor);
        let lines = shows_origin.then(|| lines_of(record, opening));
        let mut event = parse::plain(record, *time, Origin { label: &label, file: provenance.file.as_deref(), lines });
        match effort {
            Effort::Parsed => parser.parse(&mut event, record, opening),
            _ => salvage(&mut event, job, effort),
        }
        if *explains {
            self.stats.by_severity[event.severity as usize] += 1;
            explain::write(record, event, earlier, &transform.redactor, &mut self.stats.redactions, &mut self.lines);
            return;
        }
        pieces.verdict.take_if(|_| record.head.piece.is_none_or(|piece| piece.first));
        if let Some(rule) = *pieces.verdict.get_or_insert_with(|| judge(&mut event, opening, self.settings)) {
            *self.stats.dropped.entry(rule).or_default() += 1;
            return;
        }
        transform.apply(&mut event, earlier, &mut self.stats.redactions);
        if record.head.piece.is_none() && format.write_whole(&event, &mut self.lines) {
            self.stats.by_severity[event.severity as usize] += 1;
        } else {
            self.write_parts(event, job, &mut pieces.numbering);
        }
    }

    fn write_parts(&mut self, event: Event<'_>, job: &Job<'_>, numbering: &mut Numbering) {
        let record = job.record;
        let file = job.context.provenance.file.as_deref();
        if record.head.piece.is_none_or(|piece| piece.first) {
            let hash =
                StableHash::new().with(file.unwrap_or_default().bytes()).with(record.head.place.line.to_le_bytes());
            *numbering = Numbering { id: hash.with(text::head(record.text, 1024).bytes()).finish(), next: 0 };
        }
        let advice = "was split into parts; raise --max-event-bytes if your collector takes more";
        let place = format_args!(
            "{}: the oversized record at line {}",
            file.unwrap_or("standard input"),
            record.head.place.line + 1
        );
        self.settings.warnings.once(Warning::Oversized, format_args!("{place} {advice}"));
        let lines_in = |message: &Message<'_>, window: Span| {
            record.lines_in(Span::of_slice(record.text, window.of(message.raw()))?)
        };
        let (before, severity) = (numbering.next, event.severity);
        self.settings.format.write_parts(
            event,
            numbering,
            record.head.piece.is_none_or(|piece| piece.last),
            lines_in,
            &mut self.lines,
        );
        self.stats.by_severity[severity as usize] += numbering.next - before;
    }
}

/// Which rule drops the event. Only a response is written with its `request`, but each of its lines is judged by it.
fn judge<'a>(event: &mut Event<'a>, opening: Option<&'a Opening>, settings: &Settings) -> Option<usize> {
    let is_lent = event.request.is_none();
    if is_lent {
        event.request = opening.map(Opening::request);
    }
    let rule = settings.transform.filter.judge(event, &settings.calendar.zone, || output::as_basic(event));
    event.request.take_if(|_| is_lent);
    rule
}

/// A stream's label, without the personal data that the name of its host may be.
fn shown_label<'a>(label: &'a Label, redactor: &Redactor) -> Cow<'a, Label> {
    match label.host.as_deref().map(|host| redactor.without_personal(host)) {
        Some(Cow::Owned(host)) => Cow::Owned(Label { host: Some(host), ..label.clone() }),
        _ => Cow::Borrowed(label),
    }
}

/// Gives the event what text it can have without being parsed.
fn salvage<'a>(event: &mut Event<'a>, job: &Job<'a>, effort: Effort) {
    if effort == Effort::Masked {
        event.message = Message::whole(MASK);
    } else if job.record.head.piece.is_none() {
        event.message = Message::whole(job.record.text);
        job.context
            .opening
            .iter()
            .flat_map(|opening| &opening.held)
            .for_each(|held| event.message.append(&held.record.text));
    }
}

/// The first and the last input line, from 1.
fn lines_of(record: Record<'_>, opening: Option<&Opening>) -> (u64, u64) {
    let first =
        opening.and_then(|opening| opening.held.first()).map_or(record.head, |held| &held.record.head).place.line;
    (first + 1, record.last_line() + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::join::RecordBuf;

    #[test]
    fn a_fault_in_a_parser_gives_a_plain_redacted_event() {
        let settings = Settings::from_args(["--quiet"]).unwrap();
        let record = RecordBuf { text: "login failed password=opensesame".into(), ..RecordBuf::default() };
        let record = Record { text: &record.text, ..record.as_record() };
        let provenance = Arc::new(Provenance { file: None, label: Default::default() });
        let context = Context { time: Default::default(), provenance, opening: None, earlier: Earlier::default() };
        let job = Job { record, context: &context };
        let mut renderer = Renderer::new(&settings);
        renderer.guarded(|renderer, effort| {
            renderer.attempt(&job, effort, &mut Pieces::default());
            assert!(effort != Effort::Parsed, "the injected fault");
        });
        let expected = r#"{"time":"1970-01-01T00:00:00.000Z","severity":"info","message":"login failed password=[REDACTED]","metadata":{}}"#;
        assert_eq!(String::from_utf8(renderer.lines).unwrap().trim_end(), expected);
    }
}
