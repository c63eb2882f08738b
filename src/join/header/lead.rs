//! Reads a header as far as its anchors, the time and the level. Either may come first, either may
//! be missing, and tags, names and pairs may stand before and between them:
//!
//! ```text
//! 09:14:07.120 request_id=F1x [info]
//! [Nest] 27  - 03/02/2026, 9:14:07 AM   LOG
//! INFO  [main] 2026-03-02 09:14:07,120
//! ```

use super::level::{Level, Site};
use super::shape::{LevelLook, Shapes, TimeLook};
use super::token::{self, Gap};
use super::{Body, Confidence, Header, Name, Part, Role, Shape, pairs, tail};
use crate::severity::Severity;
use crate::text::{self, Cursor, Span, closer_of};
use crate::time::{Layout, Stamp};

const MAX_TOKENS: usize = 300;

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
            let (is_new, has_none) =
                (|| !shapes.knows(lead.shape()), || shapes.knows(Shape { level: None, ..lead.shape() }));
            if level.unlikely { is_new() || has_none() } else { level.doubtful && is_new() && has_none() }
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
        confidence: match (lead.time, lead.level) {
            (Some(_), Some(_)) => Confidence::Strong,
            (Some(_), None) => Confidence::TimeOnly,
            (None, Some(Level { look: LevelLook::Bare, .. })) => Confidence::BareLevel,
            (None, _) => Confidence::MarkedLevel,
        },
        own_line: false,
    };
    Some((header, tail::Start { at: cursor.position(), closer, beam }))
}

impl<'a> Lead<'a, '_> {
    fn shape(&self) -> Shape {
        let look = |level: Level| {
            if self.time.is_some() && level.look != LevelLook::Bracketed { LevelLook::Bare } else { level.look }
        };
        Shape { dialect: 0, time: self.time.map(|(_, look)| look), level: self.level.map(look) }
    }

    fn gap(&mut self) -> Gap {
        let gap = Gap::read(&mut self.cursor);
        if self.closer.take_if(|closer| self.cursor.eat(*closer)).is_some() { Gap::read(&mut self.cursor) } else { gap }
    }

    /// Reads tokens up to and including an anchor that is still missing.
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

    fn site(&self, adjacent: bool) -> Site<'_> {
        let stamp = self.time.as_ref().map(|(stamp, _)| stamp);
        let after_pairs = matches!(self.parts[..], [Part { role: Role::Pair(_), .. }, ..]);
        Site { stamp, adjacent, after_pairs, after_words: self.plain_words > 0, in_bracket: self.closer.is_some() }
    }

    fn bracketed_level(&mut self, closer: u8, adjacent: bool) -> bool {
        let is_found = self.take_level(adjacent, |cursor, site| Level::bracketed(cursor, closer, site));
        self.closer.take_if(|_| is_found);
        is_found
    }

    fn level(&mut self, adjacent: bool) -> bool {
        self.take_level(adjacent, Level::bare)
    }

    fn take_level(&mut self, adjacent: bool, read: impl FnOnce(&mut Cursor<'a>, Site<'_>) -> Option<Level>) -> bool {
        let mut cursor = self.cursor;
        if self.level.is_none()
            && let Some(level) = read(&mut cursor, self.site(adjacent))
        {
            (self.level, self.cursor) = (Some(level), cursor);
            return true;
        }
        false
    }

    /// Takes a name with a level on its end: Monolog's `app.INFO`.
    fn suffix_level(&mut self, name: &'a str, level: &str) -> bool {
        let Some(severity) = Severity::from_word(level).filter(|_| self.level.is_none()) else { return false };
        self.parts.push(Part { role: Role::Named(Name::Logger), value: Span::within(self.cursor.text(), name) });
        self.level = Some(Level::introduced(severity, self.plain_words > 0));
        true
    }

    /// Takes a pair or a word. True if it held an anchor; `None` if the header cannot go on.
    fn other(&mut self, before: Gap, adjacent: bool) -> Option<bool> {
        let line = self.cursor.text();
        if let Some(key) = pairs::key_ahead(&mut self.cursor) {
            let part = pairs::value(&mut self.cursor, key);
            if pairs::names_level(key.bytes(line))
                && let Some(severity) = Severity::from_word(part.value.of(line)).filter(|_| self.level.is_none())
            {
                self.level = Some(Level::introduced(severity, self.time.is_none()));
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
