//! Reads a header as far as its anchors, the time and the level. Either may come first, either may
//! be missing, and tags, names and pairs may stand before and between them:
//!
//! ```text
//! 09:14:07.120 request_id=F1x [info]
//! [Nest] 27  - 03/02/2026, 9:14:07 AM   LOG
//! INFO  [main] 2026-03-02 09:14:07,120
//! ```

use super::shape::{LevelLook, Shapes, TimeLook};
use super::token::{self, Gap};
use super::{Body, Header, Part, Role, Shape, Standing, pairs, tail};
use crate::severity::Severity;
use crate::text::{self, ByteSet, Cursor, Span, closer_of};
use crate::time::{Layout, Stamp};

const MAX_TOKENS: usize = 300;

/// Levels that are everyday words too, and need a time or brackets beside them.
const EVERYDAY_WORDS: [&str; 14] = [
    "log",
    "note",
    "config",
    "success",
    "fail",
    "war",
    "deb",
    "verb",
    "fine",
    "finer",
    "panic",
    "information",
    "alert",
    "silly",
];

/// A level's letters cannot run on into one of these.
static RUNS_ON: ByteSet = ByteSet::word_and(b".=@'\"");

#[derive(Clone, Copy)]
struct Level {
    severity: Severity,
    look: LevelLook,
    /// Written in lower case with nothing around it but brackets or a colon, as on the BEAM.
    beam: bool,
    /// It may as well be a word of the message.
    doubtful: bool,
}

/// The reading as it stood after an anchor.
#[derive(Clone, Copy)]
struct Anchored<'a> {
    cursor: Cursor<'a>,
    parts: usize,
    closer: Option<u8>,
}

struct Lead<'a, 'p> {
    cursor: Cursor<'a>,
    parts: &'p mut Vec<Part>,
    /// What ends the bracket that an anchor stands in.
    closer: Option<u8>,
    time: Option<(Stamp, TimeLook)>,
    level: Option<Level>,
    /// Words so far that could be the start of a sentence.
    plain_words: usize,
    /// An unquoted value has run over a space, which only `[level]` after it can justify.
    spaced_value: bool,
}

#[inline]
pub fn read(line: &str, parts: &mut Vec<Part>, shapes: &Shapes) -> Option<(Header, tail::Start)> {
    let mut lead = Lead {
        cursor: Cursor::new(line),
        parts,
        closer: None,
        time: None,
        level: None,
        plain_words: 0,
        spaced_value: false,
    };
    lead.cursor.spaces();
    let first = lead.next_anchor(Gap::None)?;
    let (first_time, first_level, words_before) = (lead.time, lead.level, lead.plain_words);
    let gap = lead.gap();
    let second = lead.next_anchor(gap).filter(|_| {
        let is_text = |level: Level| {
            level.doubtful && !shapes.knows(lead.shape()) && shapes.knows(Shape { level: None, ..lead.shape() })
        };
        first_level.is_some() || !lead.level.is_some_and(is_text)
    });
    if second.is_none() {
        (lead.time, lead.level) = (first_time, first_level);
        let is_weak = first_time.is_some_and(|(stamp, _)| stamp.spelling.layout == Layout::Epoch && first.parts > 0);
        if words_before > 0 || is_weak || first_level.is_some_and(|level| level.doubtful) {
            return None;
        }
    }
    let Anchored { cursor, parts, closer } = second.unwrap_or(first);
    lead.parts.truncate(parts);
    let beam = lead.level.is_some_and(|level| level.beam) && first_time.is_none_or(|(_, look)| look.is_plain());
    let header = Header {
        stamp: lead.time.map(|(stamp, _)| stamp),
        severity: lead.level.map(|level| level.severity),
        end: cursor.position(),
        body: if beam { Body::Beam } else { Body::Text },
        shape: lead.shape(),
        standing: match (lead.time, lead.level) {
            (Some(_), Some(_)) => Standing::Strong,
            (Some(_), None) => Standing::TimeOnly,
            (None, Some(Level { look: LevelLook::Bare, .. })) => Standing::BareLevel,
            (None, _) => Standing::MarkedLevel,
        },
        own_line: false,
    };
    Some((header, tail::Start { at: cursor.position(), closer, beam }))
}

impl<'a> Lead<'a, '_> {
    #[inline]
    fn shape(&self) -> Shape {
        let look = |level: Level| {
            if self.time.is_some() && level.look == LevelLook::Punctuated { LevelLook::Bare } else { level.look }
        };
        Shape { dialect: 0, time: self.time.map(|(_, look)| look), level: self.level.map(look) }
    }

    #[inline]
    fn gap(&mut self) -> Gap {
        let gap = Gap::read(&mut self.cursor);
        if self.closer.take_if(|closer| self.cursor.eat(*closer)).is_some() { Gap::read(&mut self.cursor) } else { gap }
    }

    /// Reads tokens up to and including an anchor that is still missing.
    #[inline]
    fn next_anchor(&mut self, mut gap: Gap) -> Option<Anchored<'a>> {
        let parts_before = self.parts.len();
        for _ in 0..MAX_TOKENS {
            let adjacent = self.parts.len() == parts_before;
            let found = match closer_of(self.cursor.peek()) {
                Some(closer) => self.bracket(closer, adjacent)?,
                None => self.time() || self.level(adjacent) || self.other(gap, adjacent)?,
            };
            if found {
                let level_fits =
                    !self.spaced_value || self.level.is_some_and(|level| level.look == LevelLook::Bracketed);
                return level_fits.then_some(Anchored {
                    cursor: self.cursor,
                    parts: self.parts.len(),
                    closer: self.closer,
                });
            }
            gap = self.gap();
        }
        None
    }

    #[inline]
    fn time(&mut self) -> bool {
        let starts_line = self.cursor.position() <= 1;
        if self.time.is_none() {
            self.time = Stamp::read(&mut self.cursor)
                .map(|stamp| (stamp, TimeLook::of(&stamp, self.closer.is_some(), starts_line)));
            return self.time.is_some();
        }
        false
    }

    /// Takes a bracket. True if it held an anchor.
    #[inline]
    fn bracket(&mut self, closer: u8, adjacent: bool) -> Option<bool> {
        let outside = (self.cursor, self.closer);
        self.cursor.skip(1);
        self.cursor.spaces();
        self.closer = Some(closer);
        if self.bracketed_level(closer, adjacent)
            || self.time()
            || (self.cursor.peek().is_ascii_uppercase() && self.level(adjacent))
        {
            return Some(true);
        }
        (self.cursor, self.closer) = outside;
        let inside = token::group(&mut self.cursor)?;
        // Apache's `[core:error]`.
        if let Some((module, level)) = inside.of(self.cursor.text()).split_once(':')
            && self.time.is_some()
            && self.suffix_level(module, level)
        {
            return Some(true);
        }
        self.parts.push(Part { role: Role::Group, value: inside });
        Some(false)
    }

    #[inline]
    fn bracketed_level(&mut self, closer: u8, adjacent: bool) -> bool {
        let mut cursor = self.cursor;
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
        let padded = cursor.spaces() > 0;
        if self.level.is_some() || !cursor.eat(closer) {
            return false;
        }
        let Some(severity) = spelled(word) else { return false };
        let beam = !padded && closer == b']' && word.starts_with(|first: char| first.is_ascii_lowercase());
        // `[config]` and `[log]` are more often a logger's name, with the level still to come.
        if beam && matches!(word, "config" | "log" | "success" | "note" | "information") {
            return false;
        }
        let doubtful = self.plain_words > 0 || (self.time.is_none() && (closer != b']' || (!adjacent && beam)));
        self.level = Some(Level { severity, look: LevelLook::Bracketed, beam, doubtful });
        (self.cursor, self.closer) = (cursor, None);
        true
    }

    #[inline]
    fn level(&mut self, adjacent: bool) -> bool {
        let mut cursor = self.cursor;
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
        let runs_on = RUNS_ON.has(cursor.peek()) || (cursor.peek() == b'-' && text::is_word(cursor.peek_at(1)));
        if self.level.is_some() || runs_on || cursor.sees("::") && cursor.peek_at(2) != b' ' {
            return false;
        }
        let Some(severity) = spelled(word) else { return false };
        let gap = Gap::read(&mut { cursor });
        let has_time = self.time.is_some();
        let everyday = word.len() == 1 || text::is_one_of(word, &EVERYDAY_WORDS);
        let capitals = !word.bytes().any(|byte| byte.is_ascii_lowercase());
        let lower_case = word.starts_with(|first: char| first.is_ascii_lowercase());
        let in_column = matches!(gap, Gap::Bar | Gap::Tab | Gap::Dash | Gap::Padding) || self.closer.is_some();
        let doubtful = if capitals {
            // Ruby's `I, [time] INFO`: the word that follows says it better.
            if word.len() == 1 && (gap == Gap::Comma || self.plain_words > 0 && !has_time) {
                return false;
            }
            (everyday && (!has_time || gap == Gap::Space)) || self.plain_words > 0
        } else if in_column || (gap == Gap::Colon && self.plain_words == 0) {
            everyday
                || !(lower_case || has_time && in_column)
                || (gap == Gap::Colon && has_time)
                || (!has_time && gap == Gap::Padding)
        } else if has_time && adjacent && !everyday && (lower_case || severity < Severity::Warning)
            || !has_time && adjacent && !everyday
        {
            true
        } else {
            return false;
        };
        if everyday && !capitals && gap == Gap::Colon {
            return false;
        }
        let look = if gap.is_mark() || self.closer.is_some() { LevelLook::Punctuated } else { LevelLook::Bare };
        let beam = lower_case && has_time && gap == Gap::Colon && self.time.is_some_and(|(stamp, _)| stamp.digits == 6);
        self.level = Some(Level { severity, look, beam, doubtful });
        self.cursor = cursor;
        true
    }

    /// Takes a name with a level on its end: Monolog's `app.INFO`.
    fn suffix_level(&mut self, name: &'a str, level: &str) -> bool {
        let Some(severity) = Severity::from_word(level).filter(|_| self.level.is_none()) else { return false };
        self.parts.push(Part { role: Role::Named("logger"), value: Span::within(self.cursor.text(), name) });
        self.level = Some(Level { severity, look: LevelLook::Bare, beam: false, doubtful: self.plain_words > 0 });
        true
    }

    /// Takes a pair or a word. True if it held an anchor; `None` if the header cannot go on.
    #[inline]
    fn other(&mut self, before: Gap, adjacent: bool) -> Option<bool> {
        let line = self.cursor.text();
        if let Some(key) = pairs::key_ahead(&mut self.cursor) {
            let part = pairs::value(&mut self.cursor, key);
            if matches!(key.of(line), "level" | "lvl" | "severity")
                && let Some(severity) = Severity::from_word(part.value.of(line)).filter(|_| self.level.is_none())
            {
                self.level =
                    Some(Level { severity, look: LevelLook::Bare, beam: false, doubtful: self.time.is_none() });
                return Some(true);
            }
            self.parts.push(part);
            return Some(false);
        }
        if let Some(Part { role: Role::Pair(_), value }) =
            self.parts.last_mut().filter(|_| !adjacent && before == Gap::Space)
        {
            (!self.cursor.until(b' ').is_empty()).then_some(())?;
            *value = self.cursor.span_from(value.start());
            self.spaced_value = true;
            return Some(false);
        }
        let span = token::word(&mut self.cursor, before);
        let word = Some(span.of(line)).filter(|word| !word.is_empty())?;
        if self.cursor.peek() == b':'
            && let Some((name, level)) = word.rsplit_once('.')
            && !level.bytes().any(|byte| byte.is_ascii_lowercase())
            && self.suffix_level(name, level)
        {
            return Some(true);
        }
        let mut ahead = self.cursor;
        let after = Gap::read(&mut ahead);
        if word.len() == 1 && after == Gap::Comma && span.start() == 0 {
            return Some(false);
        }
        let is_anchored = self.time.is_some() || self.level.is_some();
        let is_field = self.closer.is_some()
            || matches!(after, Gap::Bar | Gap::Tab | Gap::Dash)
            || (self.time.is_some()
                && (after.is_mark() && after != Gap::Colon || !word.bytes().all(|byte| byte.is_ascii_alphabetic())))
            || (text::is_number(word) && ahead.peek() == b'[');
        self.plain_words += usize::from(!is_field);
        self.parts.push(Part { role: Role::Word, value: span });
        // After a level, a sentence may well hold a time; after a time, it seldom holds a level.
        let most = if self.level.is_some() {
            0
        } else if is_anchored {
            2
        } else {
            usize::from(after != Gap::Colon)
        };
        (self.plain_words <= most && self.parts.len() <= 12).then_some(false)
    }
}

#[inline]
fn spelled(word: &str) -> Option<Severity> {
    match word.as_bytes() {
        [letter] => Severity::from_letter(*letter),
        _ => Severity::from_word(word),
    }
}
