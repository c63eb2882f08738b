//! `--explain`: each line, with the decision on it and the reason, and the rule behind each of its masks.
//!
//! ```text
//!      2 start  header of a known shape       │ 09:14:07.120 [error] Task failed
//!        masked below: key
//!      3   join no header                     │ ** (RuntimeError) bad login, password=[REDACTED]
//! ```

use crate::event::Event;
use crate::join::{Reason, Record};
use crate::text::Span;
use crate::transform::redact::{Earlier, Redactor, Tally};

pub fn write(
    record: Record<'_>,
    event: Event<'_>,
    earlier: &Earlier,
    redactor: &Redactor,
    tally: &mut Tally,
    out: &mut Vec<u8>,
) {
    let secrets = redactor.explain(record.text, record.head.header.end, event, earlier, tally);
    let masked = redactor.masked(record.text, &secrets);
    for (topic, note) in &record.head.notes {
        write_note(topic, note, out);
    }
    let end = record.head.piece.map_or(record.text.len(), |piece| piece.window.end());
    for mark in record.marks.iter().take_while(|mark| mark.span.start() < end) {
        let line = Span::new(mark.span.start(), mark.span.end().min(end));
        let first = secrets.partition_point(|(secret, _)| secret.end() <= line.start());
        let in_line = secrets[first..].iter().take_while(|(secret, _)| secret.start() < line.end());
        let rules: Vec<_> = in_line.map(|(_, rule)| *rule).collect();
        if !rules.is_empty() {
            write_note("masked below", &rules.join(", "), out);
        }
        let decision = if matches!(mark.reason, Reason::Starts(_)) { "start " } else { "  join" };
        let shown =
            masked.excerpt(line).replace(|character: char| character.is_control() && character != '\t', "\u{fffd}");
        let row = format!("{:>6} {decision} {:<29} │ {shown}\n", mark.place.line + 1, mark.reason.describe());
        out.extend_from_slice(row.as_bytes());
    }
}

fn write_note(topic: &str, note: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(format!("{:6} {topic}: {note}\n", "").as_bytes());
}
