//! Finds secrets and masks them.
//!
//! One vectorised pass looks for the stems of secret words and the prefixes of known shapes. Only
//! around those is the text read: [`words`] judges a key, [`pair`] finds its value in whichever
//! syntax, [`sql`] follows a column to its value, and [`shape`] knows a secret without a key.

mod fields;
mod harmless;
mod pair;
mod shape;
mod sql;
mod value;
mod words;

use std::collections::BTreeMap;

use regex::Regex;
use shape::{SHAPES, Shape};
use wide::u8x16;
use words::Vocabulary;

use crate::event::{Event, MASK, Message};
use crate::text::{Finder, Span, search};

pub struct Options {
    pub defaults: bool,
    pub keys: Vec<String>,
    pub exempt: Vec<String>,
    pub patterns: Vec<Regex>,
}

pub struct Redactor {
    vocabulary: Vocabulary,
    patterns: Vec<Regex>,
    finder: Finder,
    /// What each of the finder's words is a sign of.
    clues: Vec<Clue>,
    /// Finds the words that start an SQL statement.
    statements: Finder,
}

#[derive(Clone, Copy)]
enum Clue {
    Key,
    Shape(&'static Shape),
}

/// How many secrets each rule has masked.
pub type Tally = BTreeMap<&'static str, u64>;

/// What one thread needs to redact.
#[derive(Default)]
pub struct Workspace {
    folded: Vec<u8>,
    pub tally: Tally,
}

/// A secret, and the rule that found it.
type Secret = (Span, &'static str);

impl Redactor {
    pub fn new(options: Options) -> Self {
        let vocabulary = Vocabulary::new(options.defaults, &options.keys, &options.exempt);
        let shapes = SHAPES.iter().filter(|_| options.defaults);
        let shapes = shapes.flat_map(|shape| shape.cues.iter().map(move |&cue| (cue, Clue::Shape(shape))));
        let signs = shapes.chain(vocabulary.stems().map(|stem| (stem, Clue::Key)));
        let (words, clues): (Vec<Vec<u8>>, _) = signs
            .map(|(word, clue)| (word.bytes().map(|byte| fold(u8x16::splat(byte)).to_array()[0]).collect(), clue))
            .unzip();
        let statements = Finder::new(&sql::STATEMENTS);
        Self { finder: Finder::new(&words), clues, statements, vocabulary, patterns: options.patterns }
    }

    #[inline]
    pub fn redact(&self, event: &mut Event<'_>, workspace: &mut Workspace) {
        let is_clean = self.redact_message(&mut event.message, workspace);
        fields::redact(self, event, is_clean, workspace);
    }

    /// True if nothing in the message's text was even a candidate.
    #[inline]
    pub fn redact_message(&self, message: &mut Message<'_>, workspace: &mut Workspace) -> bool {
        let Some(secrets) = self.search(message.raw(), message.window.start(), &mut workspace.folded) else {
            return true;
        };
        let window = message.window;
        for (_, rule) in secrets.iter().filter(|(span, _)| (window.start()..window.end()).contains(&span.start())) {
            *workspace.tally.entry(rule).or_default() += 1;
        }
        if !secrets.is_empty() {
            message.replace(secrets.into_iter().map(|(span, _)| span), MASK);
        }
        false
    }

    /// The secrets in `text`, whose message begins at `start`. `None` if there was no candidate.
    #[inline]
    fn search(&self, text: &str, start: usize, folded: &mut Vec<u8>) -> Option<Vec<Secret>> {
        self.has_candidate([text], folded).then(|| self.examine(text, start, folded))
    }

    /// Whether any of `texts` is worth examining. They are left in `folded`.
    #[inline]
    fn has_candidate<'t>(&self, texts: impl IntoIterator<Item = &'t str>, folded: &mut Vec<u8>) -> bool {
        folded.clear();
        for text in texts {
            let (chunks, rest) = text.as_bytes().as_chunks();
            folded.extend(chunks.iter().flat_map(|&chunk| fold(u8x16::new(chunk)).to_array()));
            folded.extend_from_slice(&fold(search::padded(rest)).to_array());
        }
        // The vector search needs this much to start on.
        folded.extend_from_slice(&[0; 16]);
        self.finder.find(folded, 0).is_some() || !self.patterns.is_empty()
    }

    fn examine(&self, text: &str, start: usize, folded: &[u8]) -> Vec<Secret> {
        let mut secrets = Vec::new();
        let (mut names_column, mut judged) = (false, 0);
        let mut from = 0;
        while let Some(found) = self.finder.find(folded, from).filter(|found| found.at < text.len()) {
            from = found.at + 1;
            let secret = match self.clues[found.word] {
                Clue::Shape(shape) => (shape.read)(text, found.at, &mut from).map(|span| (span, shape.name)),
                // A key may hold several stems, and is judged at its first.
                Clue::Key if found.at < judged => None,
                Clue::Key => {
                    let key = words::key_around(text, found.at);
                    judged = key.end();
                    self.vocabulary.judge(key.of(text)).and_then(|sense| {
                        let value = pair::value_of(text, key, sense, start);
                        names_column |= value.is_none();
                        Some((value?, sense.rule()))
                    })
                }
            };
            if let Some((span, rule)) = secret {
                from = from.max(span.end());
                secrets.push((span, rule));
            }
        }
        if names_column && self.statements.find(folded, 0).is_some() {
            sql::search(text, &self.vocabulary, &mut secrets);
        }
        for pattern in &self.patterns {
            let body = Span::new(start, text.len()).of(text);
            for captures in pattern.captures_iter(body) {
                let groups = captures.iter().skip(usize::from(captures.len() > 1)).flatten();
                let unmasked = groups
                    .map(|group| Span::within(text, group.as_str()))
                    .filter(|&span| !span.is_empty() && !is_in_mask(text, span));
                secrets.extend(unmasked.map(|span| (span, "custom_pattern")));
            }
        }
        secrets
    }
}

fn is_in_mask(text: &str, span: Span) -> bool {
    let starts = span.end().saturating_sub(MASK.len())..=span.start();
    starts.into_iter().any(|start| text.get(start..).is_some_and(|rest| rest.starts_with(MASK)))
}

/// Makes letters small and digits zero, so that one word of the finder matches all its spellings.
#[inline]
fn fold(bytes: u8x16) -> u8x16 {
    let is_digit = search::is_within(bytes, b'0', b'9');
    (bytes | u8x16::splat(0x20)) & !(is_digit & u8x16::splat(0x0f))
}
