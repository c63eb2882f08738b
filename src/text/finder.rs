//! Looks for many words at once.

use aho_corasick::{AhoCorasick, MatchKind, packed};

pub struct Finder(Engine);

enum Engine {
    /// Vector instructions, chosen at run time.
    Packed(packed::Searcher),
    /// For a machine without them, or more words than they can take.
    Automaton(AhoCorasick),
    Nothing,
}

/// Where a word was found, and its place in the list.
#[derive(Clone, Copy)]
pub struct Found {
    pub at: usize,
    pub word: usize,
}

impl Finder {
    pub fn new(words: &[impl AsRef<[u8]>]) -> Self {
        let packed = packed::Config::new().builder().extend(words).build().map(Engine::Packed);
        let automaton = || AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(words).ok();
        Self(packed.or_else(|| automaton().map(Engine::Automaton)).unwrap_or(Engine::Nothing))
    }

    /// The first word that starts at `from` or later.
    #[inline]
    pub fn find(&self, text: &[u8], from: usize) -> Option<Found> {
        let rest = text.get(from..)?;
        let found = match &self.0 {
            Engine::Packed(searcher) => searcher.find(rest),
            Engine::Automaton(automaton) => automaton.find(rest),
            Engine::Nothing => None,
        }?;
        Some(Found { at: from + found.start(), word: found.pattern().as_usize() })
    }
}
