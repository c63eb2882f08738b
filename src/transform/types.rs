//! Rules for the structs in a message, by type:
//!
//! ```toml
//! [types."Shop.User"]
//! as = "user"
//! keep = ["id", "role"]
//! ignore = true
//! ```

use std::cell::LazyCell;

use aho_corasick::AhoCorasick;

use super::redact::Redactor;
use crate::event::{Event, Field, Fields, MAX_KEYS};
use crate::parse::term::{self, Kind, Term};
use crate::text::{self, Cursor, Span, closer_of};

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub name: String,
    /// What the kept fields' keys start with. The default is the type's last word, in lower case.
    pub prefix: Option<String>,
    pub keep: Vec<String>,
    pub ignore: bool,
}

pub struct Rules {
    rules: Vec<Rule>,
    /// Two words a rule: `%Name{` and `#Name<`.
    finder: Option<AhoCorasick>,
}

impl Rules {
    pub fn new(rules: Vec<Rule>) -> Self {
        let openings = rules.iter().flat_map(|Rule { name, .. }| [format!("%{name}{{"), format!("#{name}<")]);
        Self { finder: (!rules.is_empty()).then(|| text::finder(openings)), rules }
    }

    /// Shrinks the dumps that are to be ignored, and gives the fields that are to be kept.
    pub fn apply(&self, event: &mut Event<'_>, redactor: &Redactor) -> Fields<'static> {
        self.finder.as_ref().map_or_else(Fields::default, |finder| self.search(finder, event, redactor))
    }

    fn search(&self, finder: &AhoCorasick, event: &mut Event<'_>, redactor: &Redactor) -> Fields<'static> {
        let (text, window) = (event.message.raw(), event.message.window);
        // Nothing is kept of a struct that is part of a secret.
        let redacted = LazyCell::new(|| redactor.masked(text, &redactor.secrets_in(&event.message)));
        let (mut kept, mut ignored) = (Fields::default(), Vec::new());
        // Structs nest, so one byte may be read for several. This bounds the total.
        let mut budget = text.len() * 16;
        for found in finder.find_iter(text) {
            if budget == 0 {
                break;
            }
            let rule = &self.rules[found.pattern().as_usize() / 2];
            let mut cursor = Cursor::at(text, found.start() + 1 + rule.name.len());
            let opener = cursor.peek();
            let from = cursor.position() + 1;
            let is_closed = cursor.bracketed() && closer_of(opener) == Some(cursor.previous());
            budget = budget.saturating_sub(cursor.position() - found.start());
            if rule.ignore {
                let inside = Span::new(from, cursor.position() - usize::from(is_closed));
                ignored.push(if is_closed { inside } else { cut_off(inside, text) });
            }
            if !rule.keep.is_empty()
                && (window.start()..window.end()).contains(&found.start())
                && !redacted.masks(Span::new(found.start(), from))
            {
                keep(rule, text, found.start(), &mut kept);
            }
        }
        drop(redacted);
        event.message.replace(ignored.into_iter().map(|span| (span, "...".into())));
        kept.truncate(MAX_KEYS.saturating_sub(event.metadata.len()));
        kept
    }
}

/// A dump that is never closed ends at Logger's mark for a cut, or with the last of its indented lines.
fn cut_off(inside: Span, text: &str) -> Span {
    let dump = inside.of(text);
    let dump = dump.split_once(" (truncated)").map_or(dump, |(dump, _)| dump);
    let mut line_ends = dump.match_indices('\n').map(|(at, _)| at);
    let end = line_ends.find(|&at| !text::is_space(Cursor::at(dump, at + 1).peek()));
    Span::new(inside.start(), inside.start() + end.unwrap_or(dump.len()))
}

fn keep(rule: &Rule, text: &str, at: usize, kept: &mut Fields<'static>) {
    let Ok(Term { kind: Kind::Map(_, items), .. }) = Term::read(text, at) else { return };
    let prefix = rule.prefix.clone().unwrap_or_else(|| rule.name.rsplit('.').next().unwrap_or_default().to_lowercase());
    for item in items {
        if let Some(Term { kind: Kind::Atom(name), .. }) = item.key
            && rule.keep.iter().any(|wanted| *wanted == name)
        {
            let field =
                Field { key: format!("{prefix}.{name}").into(), value: term::value(&item.value, text).into_owned() };
            // A crash report often shows one struct twice.
            if kept.len() < MAX_KEYS && !kept.contains(&field) {
                kept.push(field);
            }
        }
    }
}
