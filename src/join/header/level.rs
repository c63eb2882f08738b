//! Tells a level from a word of the message that is spelled like one.
//!
//! ```text
//! 09:14:07 ERROR no stock          09:14:07 Error budget is intact
//! ```

use super::shape::LevelLook;
use super::token::Gap;
use crate::severity::Severity;
use crate::text::{self, ByteSet, Cursor};
use crate::time::Stamp;

/// Levels that are everyday words too, and need a time or brackets beside them.
#[rustfmt::skip]
const EVERYDAY_WORDS: [&str; 14] = [
    "log", "note", "config", "success", "fail", "war", "deb", "verb", "fine", "finer", "panic", "information", "alert",
    "silly",
];
/// A level's letters cannot run on into one of these.
static RUNS_ON: ByteSet = ByteSet::word_and(b".=@'\"!");

#[derive(Clone, Copy)]
pub struct Level {
    pub severity: Severity,
    pub look: LevelLook,
    /// Written in lower case with nothing around it but brackets or a colon, as on the BEAM.
    pub beam: bool,
    /// It may as well be a word of the message.
    pub doubtful: bool,
    /// It more likely starts a sentence, unless the stream has always had a level here.
    pub unlikely: bool,
}

/// Where in a header a level is looked for.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The time, if it came first.
    pub stamp: Option<&'a Stamp>,
    /// No other token stands between it and the time, or the line's start.
    pub adjacent: bool,
    /// Words that could start a sentence came before it.
    pub after_words: bool,
    /// The line starts with a pair, as in Elixir's `$metadata[$level]`.
    pub after_pairs: bool,
    pub in_bracket: bool,
}

impl Level {
    /// A level that a key or a logger's name introduces.
    pub fn introduced(severity: Severity, doubtful: bool) -> Self {
        Self { severity, look: LevelLook::Bare, beam: false, doubtful, unlikely: false }
    }

    /// Reads a level that fills a bracket, from inside it and past `closer`.
    pub fn bracketed(cursor: &mut Cursor<'_>, closer: u8, site: Site<'_>) -> Option<Self> {
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
        let padded = cursor.spaces() > 0;
        cursor.expect(closer)?;
        let severity = spelled(word)?;
        let beam = !padded && closer == b']' && word.starts_with(|first: char| first.is_ascii_lowercase());
        // `[config]` and `[log]` are more often a logger's name, with the level still to come.
        if beam && matches!(word, "config" | "log" | "success" | "note" | "information") {
            return None;
        }
        let doubtful = site.after_words
            || (site.stamp.is_none() && (closer != b']' || (beam && !site.adjacent && !site.after_pairs)));
        Some(Self { severity, look: LevelLook::Bracketed, beam, doubtful, unlikely: false })
    }

    /// Reads a level that has no brackets of its own.
    pub fn bare(cursor: &mut Cursor<'_>, site: Site<'_>) -> Option<Self> {
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
        let runs_on = RUNS_ON.has(cursor.peek())
            || (cursor.peek() == b'-' && text::is_word(cursor.peek_at(1)))
            || (cursor.sees("::") && cursor.peek_at(2) != b' ');
        let severity = if runs_on { None } else { spelled(word) }?;
        // Node's and PHP's `FATAL ERROR: ` is one level.
        if word == "FATAL" && cursor.sees(" ERROR: ") {
            cursor.skip(" ERROR".len());
        }
        let gap = Gap::read(&mut { *cursor });
        // OTP's logger prints microseconds, and then `level:`.
        let beam = gap == Gap::Colon
            && site.stamp.is_some_and(|stamp| stamp.digits == 6)
            && word.starts_with(|first: char| first.is_ascii_lowercase());
        let has_small_letters = word.bytes().any(|byte| byte.is_ascii_lowercase());
        // After a time, `Error` and `Warning` start sentences more often than `Info` does.
        let unlikely = has_small_letters
            && !word.starts_with(|first: char| first.is_ascii_lowercase())
            && severity >= Severity::Warning
            && site.stamp.is_some()
            && !is_in_column(gap, site)
            && gap != Gap::Colon;
        let doubtful = if has_small_letters {
            is_word_doubtful(word, gap, site).or((beam && severity == Severity::Alert).then_some(true))?
        } else {
            are_capitals_doubtful(word, gap, site)?
        };
        let look = match gap {
            Gap::Tight(b':') => LevelLook::Tight,
            _ if gap.is_mark() || site.in_bracket => LevelLook::Punctuated,
            _ => LevelLook::Bare,
        };
        Some(Self { severity, look, beam, doubtful, unlikely })
    }
}

/// `None` if they are no level at all.
fn are_capitals_doubtful(word: &str, gap: Gap, site: Site<'_>) -> Option<bool> {
    let has_time = site.stamp.is_some();
    // Ruby's `I, [time] INFO`: the word that follows says it better.
    if word.len() == 1 && (gap == Gap::Comma || (site.after_words && !has_time)) {
        return None;
    }
    Some(site.after_words || ((!has_time || gap == Gap::Space) && is_everyday(word)))
}

/// For a word with small letters. `None` if it is no level at all.
fn is_word_doubtful(word: &str, gap: Gap, site: Site<'_>) -> Option<bool> {
    let has_time = site.stamp.is_some();
    let is_small = word.starts_with(|first: char| first.is_ascii_lowercase());
    let in_column = is_in_column(gap, site);
    if is_everyday(word) {
        return (in_column && gap != Gap::Colon).then_some(true);
    }
    if in_column || (gap == Gap::Colon && !site.after_words) {
        let is_sure = if has_time { in_column && gap != Gap::Colon } else { is_small && gap != Gap::Padding };
        return Some(!is_sure);
    }
    site.adjacent.then_some(true)
}

fn is_in_column(gap: Gap, site: Site<'_>) -> bool {
    matches!(gap, Gap::Bar | Gap::Tab | Gap::Dash | Gap::Padding) || site.in_bracket
}

fn is_everyday(word: &str) -> bool {
    word.len() == 1 || text::is_one_of(word, &EVERYDAY_WORDS)
}

fn spelled(word: &str) -> Option<Severity> {
    match word.as_bytes() {
        [letter] => Severity::from_letter(*letter),
        _ => Severity::from_word(word),
    }
}
