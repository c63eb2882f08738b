//! Finds secrets and masks them.
//!
//! | Step | Modules |
//! |---|---|
//! | Find the places worth reading | [`search`], [`cues`] |
//! | Judge a key | [`words`], [`label`] |
//! | Find its value | [`pair`], [`value`], [`echo`], [`prose`], [`sql`] |
//! | Decide from the two together | [`verdict`], with [`harmless`], [`code`] and [`look`] |
//! | Find secrets that have no key | [`shape`], [`command`], [`call`], [`personal`] |
//! | Reach the rest of the event | [`fields`], [`metadata`], [`copies`], [`repeats`] |
//! | Reach the next records | [`earlier`] |

mod call;
mod code;
mod command;
mod copies;
mod cues;
mod earlier;
mod echo;
mod fields;
mod harmless;
mod label;
mod look;
mod mask;
mod metadata;
mod pair;
mod personal;
mod prose;
mod repeats;
mod search;
mod shape;
mod sql;
mod value;
mod verdict;
mod words;

use std::borrow::Cow;
use std::collections::BTreeMap;

use cues::Cues;
pub use earlier::{Earlier, Memory};
pub use mask::{MIN_KEY_BYTES, Masks};
pub use personal::Personal;
use regex::Regex;
use repeats::Known;
use search::Clue;
use shape::pem;
use words::{Sense, Vocabulary};

use crate::event::{Event, Message};
use crate::text::{Cursor, Span};

const PATTERN_RULE: &str = "custom_pattern";

pub struct Options {
    pub defaults: bool,
    pub keys: Vec<String>,
    pub exempt: Vec<String>,
    pub patterns: Vec<Regex>,
    pub personal: Vec<Personal>,
    pub masks: Masks,
}

pub struct Redactor {
    has_defaults: bool,
    vocabulary: Vocabulary,
    patterns: Vec<Regex>,
    personal: Vec<Personal>,
    masks: Masks,
    cues: Cues<Clue>,
    /// Finds what may bear on later text: the start of an SQL statement, and the edges of a PEM block.
    carriers: Regex,
}

/// How many secrets each rule has masked.
pub type Tally = BTreeMap<&'static str, u64>;

/// A secret, and the rule that found it.
pub type Secret = (Span, &'static str);

/// What has been masked in one event.
struct Findings<'a> {
    tally: &'a mut Tally,
    known: Known,
    /// For `--explain`: the record's text, and the secrets that were slices of it.
    logged: &'a str,
    places: Vec<Secret>,
}

impl<'a> Findings<'a> {
    fn new(tally: &'a mut Tally, logged: &'a str) -> Self {
        Self { tally, known: Known::default(), logged, places: Vec::new() }
    }

    fn count(&mut self, rule: &'static str) {
        *self.tally.entry(rule).or_default() += 1;
    }

    fn place(&mut self, secret: &str, rule: &'static str) {
        self.places.extend(Span::of_slice(self.logged, secret).map(|span| (span, rule)));
    }

    fn learn(&mut self, secret: &str, rule: &'static str) {
        self.place(secret, rule);
        // Personal data is found wherever it stands, and `10.0.0.1` is no part of `10.0.0.12`.
        if rule != repeats::RULE && !Personal::ALL.map(Personal::rule).contains(&rule) {
            self.known.add(secret);
        }
    }
}

impl Redactor {
    pub fn new(options: Options) -> Self {
        let Options { defaults, keys, exempt, patterns, personal, masks } = options;
        let vocabulary = Vocabulary::new(defaults, &keys, &exempt);
        let carriers = format!(r"(?i-u:{})(?:[ \t\n]|\\n)|{}|{}", sql::STATEMENTS.join("|"), pem::BEGIN, pem::END);
        let carriers = Regex::new(&carriers).expect("the words are plain ones");
        let cues = search::cues(&vocabulary, defaults);
        Self { has_defaults: defaults, vocabulary, patterns, personal, masks, cues, carriers }
    }

    pub fn redact(&self, event: &mut Event<'_>, earlier: &Earlier, tally: &mut Tally) {
        self.redact_event(event, earlier, &mut Findings::new(tally, ""));
    }

    fn redact_event(&self, event: &mut Event<'_>, earlier: &Earlier, findings: &mut Findings<'_>) {
        let mut secrets = self.search(event.message.raw(), event.message.window.start(), earlier);
        secrets.extend(self.after_sender(event));
        self.mask(&mut event.message, &search::merged(secrets), findings);
        copies::drop_masked(event, &self.masks);
        fields::redact(self, event, earlier, findings);
        if let Some(repeats) = findings.known.search() {
            let message = &event.message;
            let secrets = repeats.in_text(message.raw()).filter(|&span| !message.masks(span));
            let secrets: Vec<_> = secrets.map(|span| (span, repeats::RULE)).collect();
            self.mask(&mut event.message, &secrets, findings);
            fields::redact_repeats(self, event, &repeats, findings);
        }
    }

    /// An envelope may have taken a key for its sender's name, as syslog's does in `web-1 password: …`.
    fn after_sender(&self, event: &Event<'_>) -> Option<Secret> {
        let sender = event.origin.label.container.as_deref().filter(|_| event.message.window.start() == 0)?;
        // Many a service is called `auth`.
        let sense = self.vocabulary.judge(sender).filter(|sense| (Sense::Password..=Sense::Token).contains(sense))?;
        Some((prose::after_name(Cursor::new(event.message.raw()), sense)?, prose::RULE))
    }

    /// For `--explain`: the secrets in the text of the record that `event` was made of, whose message begins at `start`.
    pub fn explain(
        &self,
        text: &str,
        start: usize,
        mut event: Event<'_>,
        earlier: &Earlier,
        tally: &mut Tally,
    ) -> Vec<Secret> {
        // Only the parsers know a value that ran on over spaces, or its key's whole path.
        let mut findings = Findings::new(tally, text);
        self.redact_event(&mut event, earlier, &mut findings);
        let mut secrets = findings.places;
        secrets.extend(self.search(text, start, earlier));
        // The header once more on its own, since the user's patterns apply to it too.
        secrets.extend(self.matches(crate::text::head(text, start), 0).map(|span| (span, PATTERN_RULE)));
        if let Some(repeats) = findings.known.search() {
            secrets.extend(repeats.in_text(text).map(|span| (span, repeats::RULE)));
        }
        search::merged(secrets)
    }

    /// `text` with `secrets` masked.
    pub fn masked<'t>(&self, text: &'t str, secrets: &[Secret]) -> Message<'t> {
        let mut message = Message::whole(text);
        message.replace(secrets.iter().map(|(span, _)| (*span, self.masks.of(span.of(text)))));
        message
    }

    /// The secrets of a message on its own, which is left as it is.
    pub fn secrets_in(&self, message: &Message<'_>) -> Vec<Secret> {
        self.search(message.raw(), message.window.start(), &Earlier::default())
    }

    /// A name that the transport gave, such as a host's. It is not the application's text, but may be an address.
    pub fn without_personal<'t>(&self, name: &'t str) -> Cow<'t, str> {
        let found = self.personal.iter().flat_map(|kind| kind.find(name).into_iter().map(|span| (span, kind.rule())));
        let secrets = search::merged(found.collect());
        if secrets.is_empty() { name.into() } else { self.masked(name, &secrets).text().into_owned().into() }
    }

    fn mask(&self, message: &mut Message<'_>, secrets: &[Secret], findings: &mut Findings<'_>) {
        let (text, window) = (message.raw(), message.window);
        for &(span, rule) in secrets {
            findings.learn(span.of(text), rule);
            if (window.start()..window.end()).contains(&span.start()) {
                findings.count(rule);
            }
        }
        let masks: Vec<_> = secrets.iter().map(|(span, _)| (*span, self.masks.of(span.of(text)))).collect();
        message.replace(masks);
    }

    fn statements(&self, text: &str) -> sql::Statements {
        if self.carriers.is_match(text) { sql::read(text, &self.vocabulary) } else { sql::Statements::default() }
    }
}
