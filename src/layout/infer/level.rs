//! Tells a level from a word of the message that is spelled like one.
//!
//! ```text
//! 09:14:07 ERROR no stock          09:14:07 Error budget is intact
//! ```

use super::column::{Gap, Odds, Sighting, Token};
use crate::severity::Severity;
use crate::text::{self, ByteSet, Cursor};

/// Levels that are everyday words too, and need a time or brackets beside them.
#[rustfmt::skip]
const EVERYDAY_WORDS: [&str; 14] = [
    "log", "note", "config", "success", "fail", "war", "deb", "verb", "fine", "finer", "panic", "information", "alert",
    "silly",
];

/// In small letters and brackets, these are more often a logger's name.
const LOGGER_NAMES: [&str; 5] = ["config", "log", "success", "note", "information"];

/// A level's letters cannot run on into one of these.
static RUNS_ON: ByteSet = ByteSet::word_and(b".=@'\"!");

/// Where in a header a level is looked for.
#[derive(Clone, Copy)]
pub struct Site {
    pub has_time: bool,
    /// Words that could be part of a sentence came before it.
    pub after_words: bool,
    /// The bracket that it stands in.
    pub closer: Option<u8>,
}

/// Reads a level. Its odds are those that it is one.
pub fn read<'a>(mut cursor: Cursor<'a>, site: Site) -> Option<Sighting<'a>> {
    if let Some(level) = keyed(cursor, site) {
        return Some(level);
    }
    let word = Severity::word_at(&mut cursor);
    let runs_on = RUNS_ON.has(cursor.peek())
        || (cursor.peek() == b'-' && text::is_word(cursor.peek_at(1)))
        || (cursor.sees("::") && cursor.peek_at(2) != b' ');
    let (severity, pattern) = match word.as_bytes() {
        _ if runs_on => return None,
        [letter] => (Severity::from_letter(*letter)?, "<level:letter>"),
        letters if letters.iter().any(u8::is_ascii_lowercase) => (Severity::from_word(word)?, "<level>"),
        _ => (Severity::from_word(word)?, "<level:upper>"),
    };
    // Node's and PHP's `FATAL ERROR: ` is one level.
    if word == "FATAL" && cursor.sees(" ERROR: ") {
        cursor.skip(" ERROR".len());
        return Some(Sighting::new(Token::Level("<level:FATAL ERROR=critical>"), word, Odds::Sure, cursor));
    }
    let fills_bracket =
        site.closer.is_some_and(|closer| cursor.rest().trim_ascii_start().as_bytes().first() == Some(&closer));
    let odds = match pattern {
        _ if fills_bracket && LOGGER_NAMES.contains(&word) => return None,
        _ if fills_bracket => {
            if site.closer == Some(b']') && !site.after_words {
                Odds::Sure
            } else {
                Odds::Likely
            }
        }
        "<level>" => of_word(word, severity, cursor, site)?,
        _ => of_capitals(word, cursor, site),
    };
    Some(Sighting::new(Token::Level(pattern), word, odds, cursor))
}

/// `level=info`, and Monolog's `app.INFO: `.
fn keyed<'a>(mut cursor: Cursor<'a>, site: Site) -> Option<Sighting<'a>> {
    let name = cursor.word_with(b".-").of(cursor.text());
    let (pattern, word) = match name {
        "level" if cursor.eat(b'=') => ("level=<level>", cursor.word_with(b"").of(cursor.text())),
        "lvl" if cursor.eat(b'=') => ("lvl=<level>", cursor.word_with(b"").of(cursor.text())),
        _ if cursor.sees(": ") => (
            "<logger>.<level:upper>",
            name.rsplit_once('.').filter(|(_, level)| !level.contains(char::is_lowercase))?.1,
        ),
        _ => return None,
    };
    let odds = if site.has_time || !name.starts_with('l') { Odds::Sure } else { Odds::Likely };
    Severity::from_word(word).map(|_| Sighting::new(Token::Level(pattern), word, odds, cursor))
}

fn is_everyday(word: &str) -> bool {
    word.len() == 1 || text::is_one_of(word, &EVERYDAY_WORDS)
}

fn is_in_column(after: Cursor<'_>, site: Site) -> bool {
    Gap::read(&mut { after }).is_rule() || after.sees("  ") || site.closer.is_some()
}

fn of_capitals(word: &str, after: Cursor<'_>, site: Site) -> Odds {
    let is_marked = is_in_column(after, site) || Gap::read(&mut { after }).is_mark();
    let is_doubtful = site.after_words || (is_everyday(word) && !(site.has_time && is_marked));
    if is_doubtful { Odds::Likely } else { Odds::Sure }
}

/// For a word with small letters. `None` if it is no level at all.
fn of_word(word: &str, severity: Severity, after: Cursor<'_>, site: Site) -> Option<Odds> {
    let (in_column, has_colon) = (is_in_column(after, site), after.peek() == b':');
    let is_small = word.starts_with(|first: char| first.is_ascii_lowercase());
    if is_everyday(word) {
        return (in_column && !has_colon).then_some(Odds::Likely);
    }
    Some(match (in_column, has_colon, site.has_time) {
        (true, false, true) => Odds::Sure,
        (true, ..) | (_, true, false) if is_small && !site.after_words && !site.has_time && !after.sees("  ") => {
            Odds::Sure
        }
        (true, ..) => Odds::Likely,
        _ if site.after_words => return None,
        // `Error` and `Warning` start sentences more often than `Info` does.
        (_, false, _) if severity >= Severity::Warning => Odds::Possible,
        _ => Odds::Likely,
    })
}
