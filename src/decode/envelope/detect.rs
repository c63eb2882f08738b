//! Finds one layer's envelope. A stream's first lines show which it is, and after that a line that
//! looks like some other envelope is only a quotation.

use super::content::Content;
use super::infer::{Inference, Prefix};
use super::known::{BareLines, ENVELOPES, Envelope};
use super::proof::{Before, Sighting};
use super::{Choice, Given, Start, Unwrapped};
use crate::text;

/// After this many lines, no envelope that names a sender is looked for.
const DETECTION_LINES: usize = 500;

/// After this many, a time before each line is no longer looked for either.
const INFERENCE_LINES: usize = 10_000;

pub enum Detector {
    Looking(Box<Search>),
    /// The user has named the tool, but the lines have to show which of its forms they have.
    Forced(&'static str, Before),
    Known {
        envelope: &'static Envelope,
        is_forced: bool,
    },
    Inferred {
        prefix: Prefix,
        restart: Option<Restart>,
    },
    Bare,
}

#[derive(Default)]
pub struct Search {
    before: Before,
    /// The rows that have failed to read a log line.
    misfits: [bool; ENVELOPES.len()],
    inference: Inference,
    /// Some lines have gone on as they were.
    has_passed: bool,
}

/// Lines that went on with their prefix have taught the later stages to expect it, so the stream
/// has to start afresh. This is the line that it waits for, lest a record be cut in two.
#[derive(Clone, Copy)]
pub enum Restart {
    AtHeader,
    AtUnindented,
}

pub enum Reading<'a> {
    Wrapped {
        name: &'static str,
        inner: Unwrapped<'a>,
        restarts: bool,
    },
    /// The line has no envelope, and is the latest sender's.
    Continues,
    /// As `Continues`, and it is in the same entry too.
    SameEntry,
    Bare,
}

impl Detector {
    pub fn new(choice: Choice) -> Self {
        match choice {
            Choice::Auto => Self::Looking(Box::default()),
            Choice::None => Self::Bare,
            Choice::Forced(name) => Self::Forced(name, Before::default()),
        }
    }

    /// Looks at the next line, and says whether to hold it back until more lines have been seen.
    pub fn observe(&mut self, start: &Start<'_>, given: &Given) -> bool {
        let found = match self {
            Self::Looking(search) => search.observe(start, given),
            Self::Forced(name, before) => forced(name, before, start, given),
            _ => None,
        };
        if let Some(found) = found {
            *self = found;
        }
        matches!(self, Self::Looking(search) if search.inference.is_waiting())
    }

    /// The held lines have to go on with no proof.
    pub fn stop_waiting(&mut self) {
        if let Self::Looking(search) = self {
            search.inference.stop_waiting();
        }
    }

    /// Takes the envelope off a line that has been observed.
    pub fn read<'a>(&mut self, start: &'a Start<'_>, given: &'a Given) -> Reading<'a> {
        match self {
            Self::Known { envelope, is_forced } => {
                let forms =
                    ENVELOPES.iter().filter(|other| other.name == envelope.name && !std::ptr::eq(*other, *envelope));
                if let Some(inner) = std::iter::once(*envelope).chain(forms).find_map(|form| form.read(start, given)) {
                    return Reading::Wrapped { name: envelope.name, inner, restarts: false };
                }
                let is_blank = text::is_blank(start.text());
                match envelope.bare_lines {
                    BareLines::Indented if text::is_indented(start.text()) => return Reading::SameEntry,
                    BareLines::Continue => return Reading::Continues,
                    BareLines::Refute if !is_blank && !*is_forced => *self = Self::Bare,
                    _ => {}
                }
            }
            Self::Inferred { prefix, restart } => {
                if let Some(inner) = prefix.read(start) {
                    let restarts = restart.take_if(|restart| restart.is_due(&inner)).is_some();
                    return Reading::Wrapped { name: "inferred prefix", inner, restarts };
                }
            }
            Self::Looking(search) => search.has_passed |= !text::is_blank(start.text()),
            Self::Forced(..) | Self::Bare => {}
        }
        Reading::Bare
    }
}

impl Restart {
    fn is_due(self, inner: &Unwrapped<'_>) -> bool {
        let content = Start::of(&inner.content);
        match self {
            Self::AtHeader => Content::of(content.text()).is_header(),
            Self::AtUnindented => !text::is_indented(content.text()) && !text::is_blank(content.text()),
        }
    }
}

impl Search {
    fn observe(&mut self, start: &Start<'_>, given: &Given) -> Option<Detector> {
        if self.before.lines >= DETECTION_LINES {
            self.inference.forget_names();
            if self.before.lines >= INFERENCE_LINES || !self.inference.has_candidate() {
                return Some(Detector::Bare);
            }
        } else if let Some(envelope) = self.known(start, given) {
            return Some(Detector::Known { envelope, is_forced: false });
        }
        self.before.count(start.text()).then_some(())?;
        let prefix = self.inference.observe(start.text(), DETECTION_LINES)?;
        let restart = if self.inference.saw_headers(&prefix) { Restart::AtHeader } else { Restart::AtUnindented };
        // Lines with names go to new streams in any case.
        let restart = Some(restart).filter(|_| self.has_passed && prefix.is_time());
        Some(Detector::Inferred { prefix, restart })
    }

    fn known(&mut self, start: &Start<'_>, given: &Given) -> Option<&'static Envelope> {
        let is_log_line = !self.before.is_status_line(start.text());
        for (envelope, is_misfit) in ENVELOPES.iter().zip(&mut self.misfits) {
            match envelope.read(start, given) {
                Some(inner) if proves(envelope, start, &inner, &self.before, !*is_misfit) => return Some(envelope),
                Some(_) => {}
                None => *is_misfit |= is_log_line,
            }
        }
        None
    }
}

fn proves(envelope: &Envelope, start: &Start<'_>, inner: &Unwrapped<'_>, before: &Before, fits_all: bool) -> bool {
    (envelope.proves)(&Sighting { line: start.text(), inner, content: &Start::of(&inner.content), before, fits_all })
}

/// Of the named tool's forms, picks the one that the line proves, or else the first that it has.
fn forced(name: &str, before: &mut Before, start: &Start<'_>, given: &Given) -> Option<Detector> {
    let forms = ENVELOPES.iter().filter(|envelope| envelope.name == name);
    let fitting = forms.filter_map(|form| Some((form, form.read(start, given)?)));
    let best = fitting.min_by_key(|(form, inner)| !proves(form, start, inner, before, true));
    before.count(start.text());
    best.map(|(envelope, _)| Detector::Known { envelope, is_forced: true })
}
