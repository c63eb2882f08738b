//! A secret that one rule has found, in the other places of its event:
//!
//! ```text
//! connect(password='…') failed: server rejected '…'
//! ```

use std::collections::BTreeSet;

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};

use super::{harmless, look};
use crate::text::{self, Cursor, Span, is_one_of};

pub const RULE: &str = "repeat";

/// Passwords that are the names of things too. Masking those everywhere would only show what the password is.
#[rustfmt::skip]
const DEFAULTS: &[&str] = &[
    "password", "postgres", "postgresql", "rabbitmq", "localhost", "database", "keycloak", "minioadmin", "wordpress",
    "cassandra", "development", "production", "username", "administrator", "elasticsearch", "clickhouse",
];

/// Of a longer secret only the tokens in it are looked for.
const MAX_SECRET: usize = 1024;

/// From this length on, a secret is found also inside a longer word.
const DISTINCT: usize = 12;

/// The secrets of one event.
#[derive(Default)]
pub struct Known {
    /// Those that are looked for inside other text.
    distinct: BTreeSet<String>,
    /// Those that are too short or too common for that.
    others: BTreeSet<String>,
}

impl Known {
    pub fn add(&mut self, secret: &str) {
        let is_long = secret.len() >= if look::is_mixed(secret) { 6 } else { 8 };
        let is_word = is_one_of(secret, DEFAULTS) || harmless::is_remark(secret) || harmless::is_placeholder(secret);
        let is_distinct = is_long && !is_word && secret.len() <= MAX_SECRET;
        if is_distinct { &mut self.distinct } else { &mut self.others }.insert(secret.to_owned());
        // The token of `Bearer …`, of a cookie or in a map may be repeated on its own.
        let is_token = |token: &&str| token.len() <= MAX_SECRET && look::is_random(token) && !look::is_uuid(token);
        self.distinct.extend(look::tokens(secret).filter(is_token).map(str::to_owned));
    }

    /// Whether all of `text` is a secret that [`search`](Self::search) does not look for.
    pub fn has_other(&self, text: &str) -> bool {
        self.others.contains(text)
    }

    pub fn search(&self) -> Option<Repeats> {
        (!self.distinct.is_empty()).then_some(())?;
        let mut finder = AhoCorasick::builder();
        // It is used for one event only, so the automaton that is quickest to build is best.
        finder.match_kind(MatchKind::LeftmostLongest).kind(Some(AhoCorasickKind::NoncontiguousNFA)).prefilter(false);
        finder.build(&self.distinct).ok().map(Repeats)
    }
}

pub struct Repeats(AhoCorasick);

impl Repeats {
    pub fn in_text(&self, text: &str) -> impl Iterator<Item = Span> {
        let found = self.0.find_iter(text).map(|found| Span::new(found.start(), found.end()));
        found.filter(|span| {
            let is_whole =
                super::shape::starts_word(text, span.start()) && !text::is_word(Cursor::at(text, span.end()).peek());
            (is_whole || span.len() >= DISTINCT) && !super::mask::is_in_mask(text, *span)
        })
    }
}
