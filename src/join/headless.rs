//! Places a line that has no header.

use super::evidence::writer::{self, OtherWriter};
use super::evidence::{Verdict, outline};
use super::pending::{Expectation, PendingLines, Question};
use super::reason::{Continues, Starts};
use super::{Joiner, Out};
use crate::decode::Line;
use crate::text;

/// After this many records without a header, one with a header is the exception.
const BARE_RECORDS: u32 = 3;

impl Joiner {
    pub(super) fn headless(&mut self, line: &Line<'_>, out: Out<'_>) {
        if let Some(OtherWriter { reason, severity }) = self.other_writer(line.text) {
            self.flush(out);
            self.start_bare(line, reason, out);
            self.open.record_mut().head.header.severity = severity;
        } else if self.open.is_empty() {
            self.start_bare(line, Starts::NoEvidence, out);
        } else if self.shares_outline(line.text) {
            self.flush(out);
            self.start_bare(line, Starts::SameOutline, out);
        } else if self.takes_all {
            self.join(line, Continues::NoHeader);
        } else {
            self.weigh(line, out);
        }
    }

    /// What the line is, if another writer has printed it after the open record.
    fn other_writer(&mut self, line: &str) -> Option<OtherWriter> {
        let other_writer = writer::of(line).or_else(|| {
            writer::uncaught(line, self.open.header().severity).filter(|_| self.open.evidence().is_uneventful())
        });
        other_writer.filter(|other_writer| self.breaks_in(other_writer.reason))
    }

    /// Whether another writer's line ends the open record, and is not quoted in it.
    fn breaks_in(&mut self, reason: Starts) -> bool {
        match reason {
            _ if self.reader.is_given() => false,
            Starts::Crash => self.open.ends_in_blank_line() || !self.open.evidence().announces(),
            _ => self.expectation() == Expectation::None,
        }
    }

    /// Places a line that has no header, where that alone does not settle it.
    fn weigh(&mut self, line: &Line<'_>, out: Out<'_>) {
        let (header, next) = (*self.open.header(), self.open.line_count());
        let is_on_probation = self.claims_lines(&header);
        let after_blank = self.open.ends_in_blank_line();
        let evidence = self.open.evidence();
        let (has_frames, is_listing) = (evidence.has_frames(), evidence.may_hold_any_text());
        let question = self.pending.as_ref().map(|pending| pending.question);
        let verdict = match evidence.judge(line.text, after_blank) {
            _ if header.own_line && next == 1 => Verdict::Continues(Continues::Announced),
            verdict => verdict,
        };
        match verdict {
            Verdict::Continues(reason) => self.join(line, reason),
            _ if is_on_probation && is_listing => self.join(line, Continues::NoHeader),
            _ if is_on_probation => {
                let pending = PendingLines::stray_header(
                    next,
                    header.confidence,
                    self.bare_records >= BARE_RECORDS,
                    has_frames && self.bare_records > 0,
                );
                self.pending.get_or_insert(pending).against += 1;
                return self.join_on_trial(line, Continues::NoHeader, out);
            }
            Verdict::Perhaps(reason) if question.is_none_or(|question| question == Question::Unclosed) => {
                self.pending.get_or_insert(PendingLines::unclosed(next)).against += 1;
                self.join_on_trial(line, reason, out);
            }
            _ if self.pending.as_ref().is_some_and(PendingLines::is_lost_at_end) => {
                self.retry(out);
                return self.push(line, out);
            }
            _ => {
                self.flush(out);
                self.start_bare(line, Starts::NoEvidence, out);
            }
        }
        if self.pending.as_ref().is_some_and(|pending| pending.question == Question::Unclosed)
            && !self.open.evidence().is_unclosed()
        {
            self.pending = None;
        }
    }

    pub(super) fn shares_outline(&self, line: &str) -> bool {
        let (first, header) = (self.open.first_line(), self.open.header());
        let is_in_column = text::indentation(line).abs_diff(text::indentation(first)) <= 1
            && line.starts_with('\t') == first.starts_with('\t');
        is_in_column && !self.reader.is_given() && !self.open.is_cut() && outline::is_shared(first, header.end, line)
    }
}
