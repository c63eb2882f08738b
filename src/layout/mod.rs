//! A line in, the parts of its header out.
//!
//! A logger prints every record from a format string, and a [`Layout`] is that format as data:
//!
//! ```text
//! 09:14:07.120 [main] INFO  com.example.Cart - Order placed
//! <time> [<thread>] <level> <logger> - <message>
//! ```
//!
//! It comes from the user ([`given`], in any [`syntax`]), from the [`catalogue`], or from [`infer`]ence. Each of them
//! writes a [`pattern`], and one [`matcher`] runs them all. A [`Reader`] holds the few layouts of one stream.

mod catalogue;
mod form;
mod given;
mod header;
mod infer;
mod matcher;
mod pairs;
mod pattern;
mod reader;
mod sieve;
mod structured;
mod syntax;

pub use given::Given;
pub use header::{Body, Confidence, Header, Part, Role, Shape};
pub use pairs::{key_ahead, pair};
use pattern::Pattern;
pub use reader::Reader;
use serde::Deserialize;
pub use structured::{MESSAGE_KEYS, level_member, time_member};

/// How one logger prints its records.
#[derive(Debug)]
pub struct Layout {
    source: Source,
    /// The headers that it prints. The first that matches counts.
    patterns: Vec<Pattern>,
    /// Further headers, which only a stream that has shown one of `patterns` is taken to have.
    also: Vec<Pattern>,
    /// Lines that look like a header, and add to the record before them.
    sequels: Vec<Pattern>,
    body: Body,
    repeats: Repeats,
    /// It leaves out a time that has not changed.
    omits_time: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Source {
    User,
    /// A row, by its name. Many programs print a `common` one, and some of them add to it.
    Catalogue {
        name: String,
        is_common: bool,
    },
    Inference,
}

/// When a line with the open record's header once more is a part of that record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Repeats {
    /// Only in a stack trace, which any program may log line by line.
    #[default]
    InTraces,
    /// The program puts its header on each line, but its clock is too coarse to tell two messages apart.
    OnEvidence,
    /// The program puts its header on each line, and no two messages have the same one.
    Always,
}

impl Layout {
    fn new(source: Source, pattern: Pattern, body: Body) -> Self {
        Self {
            source,
            patterns: vec![pattern],
            also: Vec::new(),
            sequels: Vec::new(),
            body,
            repeats: Repeats::default(),
            omits_time: false,
        }
    }

    /// Whether a match says which program printed the line.
    fn is_specific(&self) -> bool {
        matches!(self.source, Source::User | Source::Catalogue { is_common: false, .. })
    }

    fn pattern(&self, index: usize) -> Option<&Pattern> {
        self.patterns.iter().chain(&self.also).nth(index)
    }

    /// Reads a line's header, and puts its fields in `parts`. Less proves a header in a stream that `is_known` to
    /// have this layout.
    fn read(&self, line: &str, is_known: bool, parts: &mut Vec<Part>) -> Option<Header> {
        let also = if is_known { &self.also[..] } else { &[] };
        self.patterns.iter().chain(also).enumerate().find_map(|(index, pattern)| {
            let found = pattern.read(line, is_known, parts)?;
            Some(Header { pattern: index, ..Header::new(found, line, self) })
        })
    }

    /// For `--explain`: each pattern, and where it came from.
    fn describe(&self) -> impl Iterator<Item = String> {
        let source = match &self.source {
            Source::User => "given".to_owned(),
            Source::Catalogue { name, .. } => format!("{name}, from the catalogue"),
            Source::Inference => "inferred".to_owned(),
        };
        self.patterns.iter().map(move |pattern| format!("'{}' ({source})", pattern.text().replace('\'', r"'\''")))
    }
}
