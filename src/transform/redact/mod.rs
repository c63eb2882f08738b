//! Finds secrets and masks them.
//!
//! One pass looks for the stems of secret words and the prefixes of known shapes. Only
//! around those is the text read: [`words`] judges a key, [`pair`] finds its value in whichever
//! syntax, [`sql`] follows a column to its value, and [`shape`] knows a secret without a key.

mod copies;
mod cues;
mod fields;
mod harmless;
mod pair;
mod shape;
mod sql;
mod value;
mod words;

use std::collections::BTreeMap;

use cues::Cues;
use regex::Regex;
use shape::{SHAPES, Shape};
use words::Vocabulary;

use crate::event::{Event, MASK, Message, Value};
use crate::text::Span;

const PATTERN_RULE: &str = "custom_pattern";
/// A quote that was left open is closed by the one that opens a later value, and has swallowed that
/// value's key. The key is looked for in this much of the secret's end.
const OVERLAP: usize = 64;

pub struct Options {
    pub defaults: bool,
    pub keys: Vec<String>,
    pub exempt: Vec<String>,
    pub patterns: Vec<Regex>,
}

pub struct Redactor {
    vocabulary: Vocabulary,
    patterns: Vec<Regex>,
    clues: Cues<Clue>,
    /// Finds the words that start an SQL statement.
    statements: Cues<()>,
}

#[derive(Clone, Copy)]
enum Clue {
    Key,
    Shape(&'static Shape),
}

/// How many secrets each rule has masked.
pub type Tally = BTreeMap<&'static str, u64>;

/// A secret, and the rule that found it.
type Secret = (Span, &'static str);

impl Redactor {
    pub fn new(options: Options) -> Self {
        let vocabulary = Vocabulary::new(options.defaults, &options.keys, &options.exempt);
        let shapes = SHAPES.iter().filter(|_| options.defaults);
        let shapes = shapes.flat_map(|shape| shape.cues.iter().map(move |&cue| (cue, Clue::Shape(shape))));
        let clues = Cues::new(shapes.chain(vocabulary.stems().map(|stem| (stem, Clue::Key))));
        let statements = Cues::new(sql::STATEMENTS.map(|word| (word, ())));
        Self { clues, statements, vocabulary, patterns: options.patterns }
    }

    pub fn redact(&self, event: &mut Event<'_>, tally: &mut Tally) {
        self.redact_message(&mut event.message, tally);
        copies::drop_masked(event);
        fields::redact(self, event, tally);
    }

    /// `value` as it would be written in an event's metadata.
    pub fn redacted<'a>(&self, mut value: Value<'a>) -> Value<'a> {
        fields::redact_value(self, &mut value);
        value
    }

    pub fn redact_message(&self, message: &mut Message<'_>, tally: &mut Tally) {
        let secrets = self.examine(message.raw(), message.window.start());
        mask(message, secrets, tally);
    }

    fn may_hold_secret(&self, text: &str) -> bool {
        !self.patterns.is_empty() || self.clues.are_in(text)
    }

    /// The secrets in `text`, whose message begins at `start`.
    fn examine(&self, text: &str, start: usize) -> Vec<Secret> {
        let mut secrets = Vec::new();
        let (mut names_column, mut judged, mut masked, mut from) = (false, 0, 0, 0);
        let find = self.clues.search(text);
        while let Some((at, clue)) = find(from) {
            from = at + 1;
            let secret = match clue {
                Clue::Shape(shape) => (shape.read)(text, at, &mut from).map(|span| (span, shape.name)),
                // A key may hold several stems, and is judged at its first.
                Clue::Key if at < judged => None,
                Clue::Key => {
                    let key = words::key_around(text, at);
                    judged = key.end();
                    self.vocabulary.judge(key.of(text)).and_then(|sense| {
                        let value = pair::value_of(text, key, sense, start);
                        names_column |= value.is_none();
                        Some((value?, sense.rule()))
                    })
                }
            };
            if let Some((span, rule)) = secret.filter(|(span, _)| span.end() > masked) {
                masked = span.end();
                from = from.max(masked.saturating_sub(if opens_string(text, masked) { OVERLAP } else { 0 }));
                secrets.push((span, rule));
            }
        }
        if names_column && self.statements.are_in(text) {
            sql::search(text, &self.vocabulary, &mut secrets);
        }
        secrets.extend(self.matches(text, start).map(|span| (span, PATTERN_RULE)));
        secrets
    }

    /// What the user's patterns find in `text` from `start` on.
    fn matches<'t>(&'t self, text: &'t str, start: usize) -> impl Iterator<Item = Span> + 't {
        let found =
            self.patterns.iter().flat_map(move |pattern| pattern.captures_iter(Span::new(start, text.len()).of(text)));
        let groups = found.flat_map(|captures| {
            (usize::from(captures.len() > 1)..captures.len()).filter_map(move |index| captures.get(index))
        });
        groups
            .map(|group| Span::within(text, group.as_str()))
            .filter(|&span| !span.is_empty() && !is_in_mask(text, span))
    }
}

fn mask(message: &mut Message<'_>, secrets: Vec<Secret>, tally: &mut Tally) {
    let window = message.window;
    for (_, rule) in secrets.iter().filter(|(span, _)| (window.start()..window.end()).contains(&span.start())) {
        *tally.entry(rule).or_default() += 1;
    }
    if !secrets.is_empty() {
        message.replace(secrets.into_iter().map(|(span, _)| span), MASK);
    }
}

fn opens_string(text: &str, at: usize) -> bool {
    matches!(text.as_bytes().get(at..), Some([b'"' | b'\'', next, ..]) if !b" \t\n,;:)]}>\\\"'".contains(next))
}

fn is_in_mask(text: &str, span: Span) -> bool {
    let starts = span.end().saturating_sub(MASK.len())..=span.start();
    starts.into_iter().any(|start| text.get(start..).is_some_and(|rest| rest.starts_with(MASK)))
}
