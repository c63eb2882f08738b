//! The layouts of one stream.

use std::sync::Arc;

use super::header::{Header, Part};
use super::infer::{self, Inference};
use super::matcher::Match;
use super::pattern::Pattern;
use super::{Given, Layout, Repeats, catalogue};
use crate::text;
use crate::time::Stamp;

/// A stream is rarely written by more loggers than this. The one that has been silent longest is forgotten.
const MAX_LAYOUTS: usize = 12;

/// The most spaces that stand before a level which is aligned to the right.
const MAX_PADDING: usize = 5;

struct Known {
    layout: Arc<Layout>,
    /// What its headers have shown so far, unless the layout is certain.
    inference: Option<Inference>,
    /// Its latest time, which a logger may leave out until it changes.
    stamp: Option<Stamp>,
}

/// Where the layout of the header last read is.
enum Candidate {
    Known(usize),
    /// It is new, or takes the place of a known one that it refines.
    New(Known, Option<usize>),
}

/// Reads a stream's headers. A header teaches it nothing until it is [accepted](Self::accept), since it may be a
/// quotation.
pub struct Reader {
    given: Option<Given>,
    /// The latest first.
    known: Vec<Known>,
    candidate: Option<Candidate>,
    /// The fields of the header last read.
    pub parts: Vec<Part>,
}

impl Known {
    fn new(layout: Arc<Layout>, inference: Option<Inference>) -> Self {
        Self { layout, inference, stamp: None }
    }

    fn is_settled(&self) -> bool {
        self.inference.as_ref().is_none_or(Inference::is_settled)
    }
}

impl Reader {
    pub fn new(given: Option<Given>) -> Self {
        Self { given, known: Vec::new(), candidate: None, parts: Vec::new() }
    }

    /// Whether only what the user described starts a record.
    pub fn is_given(&self) -> bool {
        self.given.is_some()
    }

    /// `may_be_indented`: no record is open that an indented line could be a part of.
    pub fn read(&mut self, line: &str, may_be_indented: bool) -> Option<Header> {
        self.candidate = None;
        match &self.given {
            None => self.detect(line, may_be_indented),
            Some(Given::Pattern(layout)) => {
                let header = layout.read(line, true, &mut self.parts)?;
                let is_new = self.known.is_empty();
                self.candidate = Some(if is_new {
                    Candidate::New(Known::new(Arc::clone(layout), None), None)
                } else {
                    Candidate::Known(0)
                });
                Some(header)
            }
            Some(Given::Start(start)) => {
                let header = start.read(line, &mut self.parts)?;
                if !start.names_no_parts() {
                    return Some(header);
                }
                self.detect(line, true).or_else(|| {
                    self.parts.clear();
                    Some(header)
                })
            }
        }
    }

    fn detect(&mut self, line: &str, may_be_indented: bool) -> Option<Header> {
        let mut settled = self.known.iter().enumerate().filter(|(_, known)| known.is_settled());
        let found = settled.find_map(|(index, known)| Some((index, known.layout.read(line, true, &mut self.parts)?)));
        if let Some((index, header)) = found {
            // A logger that prints no level may be given one by some of its callers.
            let may_have_level = header.severity.is_none() && self.known[index].inference.is_some();
            if !(may_have_level && self.guess(line).is_some_and(|guess| guess.has_level())) {
                self.candidate = Some(Candidate::Known(index));
                return Some(header);
            }
        }
        let has_margin = self
            .known
            .iter()
            .any(|known| known.inference.as_ref().is_some_and(|inference| inference.has_margin_of(line)));
        if (text::indentation(line) > MAX_PADDING || line.starts_with('\t')) && !may_be_indented && !has_margin {
            return None;
        }
        let (known, replaced) = self.discover(line, may_be_indented || has_margin)?;
        let header = known.layout.read(line, true, &mut self.parts)?;
        self.candidate = Some(Candidate::New(known, replaced));
        Some(header)
    }

    /// The layout of a line that none of the settled ones fits, and the place of the known one that it refines.
    fn discover(&mut self, line: &str, may_have_margin: bool) -> Option<(Known, Option<usize>)> {
        let row = catalogue::find(line, &mut self.parts);
        let guess = || (may_have_margin || infer::margin(line) <= 1).then(|| self.guess(line))?;
        let Some(guess) = row.is_none_or(|(row, _)| !row.is_specific()).then(guess).flatten() else {
            return Some((Known::new(Arc::clone(row?.0), None), None));
        };
        let earlier = self.inferences().find(|(_, inference)| inference.has_head_of(&guess));
        let replaced = earlier.map(|(index, _)| index);
        let inference = earlier.map_or_else(|| Inference::new(&guess), |(_, earlier)| earlier.clone()).with(&guess);
        let inferred = inference.layout()?;
        let end = inferred.read(line, true, &mut self.parts).map_or(0, |header| header.end);
        // A common row names its parts better, but this program may have added to it.
        let layout = row
            .filter(|(_, header)| header.end >= end && (header.severity.is_some() || !guess.has_level()))
            .map_or_else(|| Arc::new(inferred), |(row, _)| Arc::clone(row));
        Some((Known::new(layout, Some(inference)), replaced))
    }

    fn inferences(&self) -> impl Iterator<Item = (usize, &Inference)> {
        self.known.iter().enumerate().filter_map(|(index, known)| Some((index, known.inference.as_ref()?)))
    }

    fn guess<'a>(&self, line: &'a str) -> Option<infer::Guess<'a>> {
        infer::guess(line, |guess| {
            self.inferences()
                .find(|(_, inference)| inference.has_head_of(guess))
                .map_or(0, |(_, inference)| inference.lines())
        })
    }

    /// Takes the header last read as one of the stream's. If that changes how the stream is read, describes it.
    pub fn accept(&mut self, header: &mut Header) -> Vec<String> {
        let mut notes = Vec::new();
        match self.candidate.take() {
            None => return notes,
            Some(Candidate::Known(index)) => self.known[..=index].rotate_right(1),
            Some(Candidate::New(known, replaced)) => {
                let old = replaced.map(|index| self.known.remove(index));
                if !old.is_some_and(|old| old.layout.describe().eq(known.layout.describe())) {
                    notes.extend(known.layout.describe());
                }
                self.known.truncate(MAX_LAYOUTS - 1);
                self.known.insert(0, known);
            }
        }
        if let Some(latest) = self.known.first_mut().filter(|latest| latest.layout.omits_time) {
            header.stamp = header.stamp.or(latest.stamp);
            latest.stamp = header.stamp;
        }
        notes
    }

    /// The layout of the header last accepted.
    fn latest(&self) -> Option<&Layout> {
        self.known.first().map(|known| &*known.layout)
    }

    pub fn repeats(&self) -> Repeats {
        self.latest().map_or(Repeats::default(), |layout| layout.repeats)
    }

    /// Whether the line adds to a record of the latest layout. Its fields are put in `parts`.
    pub fn read_sequel(&mut self, line: &str) -> bool {
        let sequels = self.known.first().map_or(&[][..], |known| &known.layout.sequels);
        sequels.iter().any(|sequel| sequel.read(line, true, &mut self.parts).is_some())
    }

    /// `header`, completed by its second line. That line starts at `offset` in the record.
    pub fn read_second(&mut self, header: &Header, line: &str, offset: usize) -> Option<Header> {
        let found = self.read_more(header, offset, |pattern, found, parts| pattern.read_second(line, found, parts))?;
        Some(Header { stamp: found.stamp, severity: found.severity, end: offset + found.end, ..*header })
    }

    /// `header`, completed by the fields that end a later line of its message.
    pub fn read_tail(&mut self, header: &Header, line: &str, offset: usize) -> Option<Header> {
        let read = |pattern: &Pattern, found, parts: &mut _| {
            (header.tail.is_none() && !pattern.tail.is_empty()).then(|| pattern.read_tail(line, found, parts))?
        };
        let found = self.read_more(header, offset, read)?;
        Some(Header {
            stamp: found.stamp,
            severity: found.severity,
            tail: Some(found.tail?.shifted(offset)),
            ..*header
        })
    }

    fn read_more(
        &mut self,
        header: &Header,
        offset: usize,
        read: impl FnOnce(&Pattern, Match, &mut Vec<Part>) -> Option<Match>,
    ) -> Option<Match> {
        let pattern = self.known.first().filter(|_| header.is_present())?.layout.pattern(header.pattern)?;
        self.parts.clear();
        let found = read(
            pattern,
            Match { stamp: header.stamp, severity: header.severity, ..Match::default() },
            &mut self.parts,
        )?;
        self.parts.iter_mut().for_each(|part| *part = part.shifted(offset));
        Some(found)
    }
}
