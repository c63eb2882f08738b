//! The search of one text for secrets.
//!
//! One pass finds the cues: the stems of secret words, the prefixes of known shapes, the names of programs.
//! Only around those is the text read.

use super::command::{self, Program};
use super::cues::Cues;
use super::echo::{self, Echoes};
use super::mask::is_in_mask;
use super::pair::{self, Key};
use super::shape::vendor::{self, Format};
use super::shape::{SHAPES, Shape, pem};
use super::words::{self, Sense, Vocabulary};
use super::{Earlier, PATTERN_RULE, Redactor, Secret, call, prose, sql};
use crate::text::Span;

/// A quote that was left open is closed by the one that opens a later value, and has swallowed that
/// value's key. The key is looked for in this much of the secret's end.
const OVERLAP: usize = 64;

/// What a cue may be part of.
#[derive(Clone, Copy)]
pub enum Clue {
    Key,
    Shape(&'static Shape),
    Token(&'static Format),
    Program(&'static Program),
    Function,
}

pub fn cues(vocabulary: &Vocabulary, has_defaults: bool) -> Cues<Clue> {
    let each = |words: &'static [&'static str], clue| words.iter().map(move |&word| (word, clue));
    let shapes = SHAPES.iter().flat_map(|shape| each(shape.cues, Clue::Shape(shape)));
    let tokens = vendor::FORMATS.iter().flat_map(|format| each(format.prefixes, Clue::Token(format)));
    let programs = command::PROGRAMS.iter().flat_map(|program| each(program.names, Clue::Program(program)));
    let functions = call::NAMES.into_iter().flat_map(|names| each(names, Clue::Function));
    let defaults = shapes.chain(tokens).chain(programs).chain(functions).filter(|_| has_defaults);
    Cues::new(vocabulary.stems().map(|stem| (stem, Clue::Key)).chain(defaults))
}

impl Redactor {
    /// The secrets in `text`, whose message begins at `start`. They are in order, and none overlaps another.
    pub(super) fn search(&self, text: &str, start: usize, earlier: &Earlier) -> Vec<Secret> {
        let (mut secrets, names_column) = self.around_cues(text, start);
        let mut add = |spans: Vec<Span>, rule| secrets.extend(spans.into_iter().map(|span| (span, rule)));
        if names_column && self.carriers.is_match(text) {
            for passage in sql::passages(text, &self.carriers) {
                let secrets = sql::secrets(passage.of(text), &self.vocabulary);
                add(secrets.into_iter().map(|span| span.shifted(passage.start())).collect(), sql::RULE);
            }
        }
        if let Some(bindings) = &earlier.bindings {
            add(bindings.secrets(text, None), sql::RULE);
        }
        if earlier.is_in_key {
            add(pem::body(text, start).collect(), pem::RULE);
        }
        if !self.patterns.is_empty() {
            add(self.matches(text, start).collect(), PATTERN_RULE);
        }
        for personal in &self.personal {
            add(personal.find(text), personal.rule());
        }
        merged(secrets)
    }

    /// With the secrets comes whether a secret key had no value beside it, and so may be a column.
    fn around_cues(&self, text: &str, start: usize) -> (Vec<Secret>, bool) {
        let (mut secrets, mut names_column) = (Vec::<Secret>::new(), false);
        let echoes = Echoes::new(text);
        // The last key, and the secret that reaches furthest. Nothing in them is read again, which keeps time linear.
        let (mut judged, mut masked) = (0, Span::default());
        for (at, clue) in self.cues.find(text) {
            let overlap = if opens_string(text, masked.end()) { OVERLAP } else { 0 };
            if at >= masked.start() && at + overlap < masked.end() {
                continue;
            }
            let count = secrets.len();
            match clue {
                Clue::Shape(shape) => secrets.extend((shape.read)(text, at).map(|span| (span, shape.name))),
                Clue::Token(format) => secrets.extend(format.read(text, at).map(|span| (span, vendor::RULE))),
                Clue::Program(program) => {
                    secrets.extend(program.secrets(text, at).into_iter().map(|span| (span, command::RULE)))
                }
                Clue::Function => secrets.extend(call::secrets(text, at).into_iter().map(|span| (span, call::RULE))),
                Clue::Key if at < judged => {}
                Clue::Key => {
                    let name = words::key_around(text, at);
                    judged = name.end();
                    let Some(sense) = self.vocabulary.judge(name.of(text)) else { continue };
                    let values = values_of(&Key::new(text, name, sense, start), &echoes);
                    names_column |= sense <= Sense::Code && values.iter().all(|(_, rule)| *rule != sense.rule());
                    secrets.extend(values);
                }
            }
            let found = secrets[count..].iter().map(|&(span, _)| span);
            masked = found.fold(masked, |furthest, span| if span.end() > furthest.end() { span } else { furthest });
        }
        (secrets, names_column)
    }

    /// What the user's patterns find in `text` from `start` on.
    pub(super) fn matches<'t>(&'t self, text: &'t str, start: usize) -> impl Iterator<Item = Span> + 't {
        let found =
            self.patterns.iter().flat_map(move |pattern| pattern.captures_iter(Span::new(start, text.len()).of(text)));
        let groups = found.flat_map(|captures| {
            (usize::from(captures.len() > 1)..captures.len()).filter_map(move |index| captures.get(index))
        });
        groups.map(|group| Span::within(text, group.as_str())).filter(|&span| !is_in_mask(text, span))
    }
}

/// A key's secret is beside it, under a label nearby, or elsewhere in its sentence.
fn values_of<'a>(key: &Key<'a>, echoes: &Echoes<'a>) -> Vec<Secret> {
    let named = |rule| move |span| (span, if key.sense == Sense::Custom { key.sense.rule() } else { rule });
    let secret = pair::value_of(key)
        .map(named(key.sense.rule()))
        .or_else(|| echoes.value_of(key).map(named(echo::RULE)))
        .or_else(|| prose::value_of(key).map(named(prose::RULE)));
    secret.map_or_else(|| prose::tokens_near(key).into_iter().map(named(prose::RULE)).collect(), |secret| vec![secret])
}

/// Puts secrets in order. Overlapping ones become one, which has the rule of the first.
pub fn merged(mut secrets: Vec<Secret>) -> Vec<Secret> {
    secrets.retain(|(span, _)| !span.is_empty());
    secrets.sort_by_key(|(span, _)| span.start());
    secrets.dedup_by(|(next, _), (kept, _)| {
        let overlaps = next.start() < kept.end();
        if overlaps && next.end() > kept.end() {
            *kept = kept.through(*next);
        }
        overlaps
    });
    secrets
}

fn opens_string(text: &str, at: usize) -> bool {
    matches!(text.as_bytes().get(at..), Some([b'"' | b'\'', next, ..]) if !b" \t\n,;:)]}>\\\"'".contains(next))
}
