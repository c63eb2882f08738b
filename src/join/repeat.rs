//! A header that a program puts on every line of one message:
//!
//! ```text
//! 06-14 16:45:21.774  5120  5120 E AndroidRuntime: java.lang.IllegalStateException: no waypoint
//! 06-14 16:45:21.774  5120  5120 E AndroidRuntime:     at com.example.Route.next(Route.kt:64)
//! ```

use super::evidence::Verdict;
use super::open::Open;
use super::reason::Continues;
use crate::layout::{Body, Header, Part, Repeats};
use crate::text::{self, Span};

/// The line without its header, if that is the open record's once more and the line goes on with the message.
pub fn rest_of_message<'a>(
    line: &'a str,
    header: &Header,
    parts: &[Part],
    repeats: Repeats,
    open: &mut Open,
) -> Option<&'a str> {
    let (record, own) = (open.as_record(), *open.header());
    let is_alike = header.shape == own.shape && header.severity == own.severity && header.end > 0 && !own.own_line;
    (is_alike && header.leads_records() && is_within_a_second(header, &own)).then_some(())?;

    // The logger's padding is the same on every line, and any more is the message's indentation.
    let blanks = |text, end| text::ending(text::head(text, end), text::is_space).len();
    let padding = if repeats == Repeats::InTraces { blanks(record.text, own.end) } else { 1 };
    let start = header.end - blanks(line, header.end).saturating_sub(padding);
    let text = Span::new(start, header.tail.map_or(line.len(), Span::start)).of(line);

    let is_same_moment = header.stamp == own.stamp;
    // Rails starts an exception with a blank line.
    let is_after_blank_title = own.stamp.is_none() && text::is_blank(record.body());
    let may_go_on = match repeats {
        Repeats::InTraces => {
            own.body != Body::Beam && (text::is_indented(text) || is_after_blank_title || open.repeats_header())
        }
        Repeats::OnEvidence | Repeats::Always => true,
    };
    (may_go_on && parts.len() == record.parts.len() && agree(parts, line, open)).then_some(())?;

    if text::is_blank(text) && repeats != Repeats::Always {
        return open.repeats_header().then_some(text);
    }
    let evidence = open.evidence();
    let goes_on = match repeats {
        Repeats::Always => is_same_moment,
        Repeats::OnEvidence if is_same_moment => {
            matches!(evidence.judge(text, false), Verdict::Continues(_))
        }
        _ => {
            is_after_blank_title
                || (text::is_indented(text) && evidence.is_in_trace())
                || evidence.judge(text, false) == Verdict::Continues(Continues::Trace)
        }
    };
    goes_on.then_some(text)
}

/// A trace that is logged line by line may cross into the next second.
fn is_within_a_second(header: &Header, earlier: &Header) -> bool {
    match (header.stamp, earlier.stamp) {
        (Some(ours), Some(theirs)) => ours.date == theirs.date && ours.clock.wrapping_sub(theirs.clock) <= 1,
        (ours, theirs) => ours.is_none() && theirs.is_none(),
    }
}

/// Whether the open record has each of the line's fields too: another process's line is no part of this record.
pub fn agree(parts: &[Part], line: &str, open: &Open) -> bool {
    let record = open.as_record();
    parts.iter().all(|part| {
        let own = record.parts.iter().find(|own| own.key(record.text) == part.key(line));
        own.is_some_and(|own| own.value.of(record.text) == part.value.of(line))
    })
}
