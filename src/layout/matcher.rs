//! Matches a [`Pattern`] to a line.
//!
//! A field takes as little as lets the rest of the pattern match, and an optional part is taken if it can be. The
//! search goes back on a choice that leads nowhere, but only for so many steps, which keeps the time linear.

use super::header::{Body, Part, Role};
use super::pattern::{Item, Level, Pairs, Pattern, Value};
use super::{pairs, structured};
use crate::severity::Severity;
use crate::text::{Cursor, Span};
use crate::time::Stamp;

/// How many items one match may try.
const MAX_STEPS: u32 = 1000;
const MAX_FIELD: usize = 512;
/// The fields after a message lie within this many bytes of the line's end.
const MAX_TAIL: usize = 400;
/// The widths to which loggers pad a level on its left.
pub const LEVEL_WIDTHS: [usize; 3] = [5, 7, 8];

/// What a pattern has found, but for its fields.
#[derive(Clone, Copy, Default)]
pub struct Match {
    pub stamp: Option<Stamp>,
    pub severity: Option<Severity>,
    /// Where those two stand.
    pub time: Option<Span>,
    pub level: Option<Span>,
    /// Where the message starts.
    pub end: usize,
    pub tail: Option<Span>,
    pub own_line: bool,
    /// A structured line knows its own body, and whether it may as well be a payload.
    pub body: Option<Body>,
    pub is_doubtful: bool,
    /// Where `<keep>` stood.
    pub kept: Option<usize>,
    /// Where the last level or field started.
    pub slot_start: usize,
    /// The last spaces were more than the pattern has, as they are before an empty field.
    pub has_spare_blank: bool,
}

impl Pattern {
    /// Reads the first line of a record, and puts its fields in `parts`. A message of several lines has the tail on
    /// a later one, so a line can do without it if the stream `is_known` to have this pattern.
    pub fn read(&self, line: &str, is_known: bool, parts: &mut Vec<Part>) -> Option<Match> {
        parts.clear();
        let mut found = read(&self.head, Cursor::new(line), self.second.is_some(), Match::default(), parts)?;
        found.own_line = self.second.is_some() || (found.end == line.len() && line.ends_with(':'));
        if self.tail.is_empty() || self.second.is_some() {
            return Some(found);
        }
        self.read_tail(line, found, parts).or((is_known && !self.head.is_empty()).then_some(found))
    }

    /// Reads the second line of a header that has one.
    pub fn read_second(&self, line: &str, found: Match, parts: &mut Vec<Part>) -> Option<Match> {
        read(self.second.as_ref().filter(|items| !items.is_empty())?, Cursor::new(line), false, found, parts)
    }

    /// Finds the fields after a message. The message may hold what looks like them, so it takes all that it can.
    pub fn read_tail(&self, line: &str, found: Match, parts: &mut Vec<Part>) -> Option<Match> {
        let may_start = |&at: &usize| match self.tail.first() {
            Some(Item::Text(text)) => Cursor::at(line, at).sees(text),
            _ => Cursor::at(line, at).peek() == b' ' && Cursor::at(line, at).previous() != b' ',
        };
        let starts = found.end.saturating_sub(1).max(line.len().saturating_sub(MAX_TAIL))..line.len();
        starts.rev().filter(may_start).take(16).find_map(|at| {
            let whole = read(&self.tail, Cursor::at(line, at), true, found, parts)?;
            Some(Match { end: found.end.min(at), tail: Some(Span::new(at, line.len())), ..whole })
        })
    }

    /// Where the pattern's head ends, if it matches at the cursor.
    pub fn end_from(&self, cursor: Cursor<'_>) -> Option<usize> {
        read(&self.head, cursor, false, Match::default(), &mut Vec::new()).map(|found| found.end)
    }
}

fn read(items: &[Item], cursor: Cursor<'_>, to_line_end: bool, found: Match, parts: &mut Vec<Part>) -> Option<Match> {
    let mut search = Search { parts, to_line_end, steps_left: MAX_STEPS };
    search.run(Rest { items, outer: None }, cursor, Match { kept: None, ..found })
}

/// The items that are still to be matched: those of an option, and then those around its choice.
#[derive(Clone, Copy)]
struct Rest<'p> {
    items: &'p [Item],
    outer: Option<&'p Rest<'p>>,
}

struct Search<'s> {
    parts: &'s mut Vec<Part>,
    to_line_end: bool,
    steps_left: u32,
}

impl Search<'_> {
    /// Matches all of `rest`, or else leaves `parts` as they were.
    fn run(&mut self, rest: Rest<'_>, cursor: Cursor<'_>, found: Match) -> Option<Match> {
        let count = self.parts.len();
        let found = self.advance(rest, cursor, found);
        if found.is_none() {
            self.parts.truncate(count);
        }
        found
    }

    fn advance(&mut self, mut rest: Rest<'_>, mut cursor: Cursor<'_>, mut found: Match) -> Option<Match> {
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let Some((item, items)) = rest.items.split_first() else {
                let Some(outer) = rest.outer else { break };
                rest = *outer;
                continue;
            };
            let (from_here, after) = (rest, Rest { items, ..rest });
            rest = after;
            match item {
                Item::Text(text) => literal(text, &mut cursor)?,
                Item::Blanks(count) => found.has_spare_blank = blanks(*count, &mut cursor)? > *count,
                Item::Width(width) => while cursor.position() < found.slot_start + width && cursor.eat(b' ') {},
                Item::Padding => drop(cursor.spaces()),
                Item::Keep => found.kept = Some(cursor.position()),
                Item::Time(format) => {
                    // An hour or a day may be padded with a space.
                    cursor.attempt(|cursor| cursor.expect(b' ').filter(|()| cursor.digits_ahead() == 1));
                    let start = cursor.position();
                    found.stamp = Some(match format {
                        Some(format) => format.read(&mut cursor, found.stamp.unwrap_or_default())?,
                        None => Stamp::read(&mut cursor)?,
                    });
                    found.time = found.time.or(Some(cursor.span_from(start)));
                }
                Item::Zone(zone) => found.stamp = found.stamp.map(|stamp| stamp.in_zone(zone)),
                Item::Level(form) => self.level(form, &mut cursor, &mut found)?,
                Item::Json => found = structured::json(&mut cursor)?,
                Item::Logfmt => found = structured::logfmt(&mut cursor, self.parts)?,
                Item::Pairs(Pairs::Plain) => drop(pairs::run(&mut cursor, self.parts)?),
                Item::Pairs(Pairs::Known) => pairs::run(&mut cursor, self.parts)?.then_some(())?,
                Item::Pairs(Pairs::Delimited) => return self.pairs(after, cursor, found),
                Item::Field { key, value } => return self.field(*key, value, after, cursor, found),
                Item::Choice { options, repeats } => {
                    let outer = Some(if *repeats { &from_here } else { &after });
                    if let Some(found) = options.iter().find_map(|items| self.run(Rest { items, outer }, cursor, found))
                    {
                        return Some(found);
                    }
                }
            }
        }
        let is_whole = !self.to_line_end || cursor.rest().trim_ascii().is_empty();
        let end = if self.to_line_end { cursor.text().len() } else { cursor.position() };
        is_whole.then_some(Match { end: found.kept.unwrap_or(end), ..found })
    }

    fn level(&mut self, form: &Level, cursor: &mut Cursor<'_>, found: &mut Match) -> Option<()> {
        let starts_line = cursor.position() == 0;
        let padding = cursor.spaces();
        let start = cursor.position();
        let severity = match form {
            Level::Spelled(words) => Some(words.iter().find(|(word, _)| cursor.eat_str(word))?.1),
            Level::Letter => Some(Severity::from_letter(cursor.next_byte()?)?),
            Level::Word => {
                Severity::from_field(Some(cursor.word_with(b"").of(cursor.text())).filter(|word| !word.is_empty())?)
            }
            Level::Usual | Level::Upper | Level::Lower => {
                let word = Severity::word_at(cursor);
                let is_in_case = match form {
                    Level::Upper => !word.bytes().any(|byte| byte.is_ascii_lowercase()),
                    Level::Lower => !word.bytes().any(|byte| byte.is_ascii_uppercase()),
                    _ => true,
                };
                Some(is_in_case.then(|| Severity::from_word(word))??)
            }
        };
        // Any other indentation is that of a line inside a record.
        (!starts_line || padding == 0 || LEVEL_WIDTHS.contains(&cursor.position())).then_some(())?;
        if severity.is_none() {
            self.parts.push(Part { role: Role::Field("level"), value: cursor.span_from(start) });
        }
        (found.severity, found.level) = (severity.or(found.severity), Some(cursor.span_from(start)));
        found.slot_start = start;
        Some(())
    }

    fn field(
        &mut self,
        key: Option<&'static str>,
        value: &Value,
        rest: Rest<'_>,
        mut cursor: Cursor<'_>,
        found: Match,
    ) -> Option<Match> {
        if b"[(<{|".contains(&cursor.previous()) && cursor.rest().trim_ascii_start().starts_with(char::is_alphanumeric)
        {
            cursor.spaces();
        }
        let (line, start) = (cursor.text(), cursor.position());
        let mut ending_at = |end: usize| {
            let (count, value) = (self.parts.len(), Span::new(start, end).trimmed(line));
            self.parts.extend(key.filter(|_| !value.is_empty()).map(|key| Part { role: Role::Field(key), value }));
            let found = self.run(rest, Cursor::at(line, end), Match { slot_start: start, ..found });
            self.parts.truncate(if found.is_some() { usize::MAX } else { count });
            found
        };
        let form = match value {
            Value::Form(form) => form,
            Value::OneOf(words) => {
                return words.iter().filter(|word| cursor.sees(word)).find_map(|word| ending_at(start + word.len()));
            }
        };
        // Between spaces, an empty field shows as one space too many. Without that it is the last resort.
        let is_between_blanks =
            cursor.previous() == b' ' && matches!(rest.items, [Item::Blanks(_) | Item::Width(_) | Item::Padding, ..]);
        let is_filled = is_between_blanks && !found.has_spare_blank;
        let bytes = cursor.rest_bytes();
        for length in
            form.lengths(&bytes[..bytes.len().min(MAX_FIELD)]).skip(is_filled.into()).chain(is_filled.then_some(0))
        {
            let end = start + length;
            if may_come_next(rest, Cursor::at(line, end))
                && line.get(start..end).is_some_and(form.fits)
                && let Some(found) = ending_at(end)
            {
                return Some(found);
            }
        }
        None
    }

    /// Matches one pair or more, and then the rest.
    fn pairs(&mut self, rest: Rest<'_>, mut cursor: Cursor<'_>, found: Match) -> Option<Match> {
        let line = cursor.text();
        let mut part = pairs::pair(&mut cursor)?;
        loop {
            // An unquoted value runs to the next space, and so may have taken in the mark that ends the pairs.
            let marks = if matches!(part.role, Role::Pair(_)) {
                part.value.of(line).rfind([':', ',', ';', ']', '}', ')', '|'])
            } else {
                None
            };
            let cut = marks.map(|at| Span::new(part.value.start(), part.value.start() + at));
            for (value, end) in [(part.value, cursor.position())].into_iter().chain(cut.map(|cut| (cut, cut.end()))) {
                self.parts.push(Part { value, ..part });
                if let Some(found) = self.run(rest, Cursor::at(line, end), found) {
                    return Some(found);
                }
                self.parts.pop();
            }
            (cursor.spaces() > 0 && !cursor.is_done() && self.steps_left > 0).then_some(())?;
            match pairs::pair(&mut cursor) {
                Some(next) => self.parts.push(pairs::without_comma(std::mem::replace(&mut part, next), line)),
                None => {
                    matches!(part.role, Role::Pair(_)).then_some(())?;
                    part.value = part.value.through(cursor.span_until(b" "));
                }
            }
        }
    }
}

/// A look at the next item's first byte, which spares trying most places for a field's end.
fn may_come_next(rest: Rest<'_>, cursor: Cursor<'_>) -> bool {
    match rest.items.first() {
        Some(Item::Text(text)) => literal(text, &mut { cursor }).is_some(),
        Some(Item::Blanks(count)) => blanks(*count, &mut { cursor }).is_some(),
        _ => true,
    }
}

fn literal(text: &str, cursor: &mut Cursor<'_>) -> Option<()> {
    // A field is padded inside its brackets, and before the mark that ends its column.
    if cursor.peek() == b' ' && cursor.position() > 0 && text.starts_with([']', ')', '>', '}', '|', ':']) {
        cursor.span_while(|byte| byte == b' ');
    }
    cursor.expect_str(text)
}

/// Gives how many there were.
fn blanks(count: usize, cursor: &mut Cursor<'_>) -> Option<usize> {
    let (starts_line, is_after_blank) = (cursor.position() == 0, cursor.previous() == b' ');
    let blanks = cursor.spaces();
    // An empty message may have lost the space before it, and a full column has none before its bar.
    let is_spared = cursor.is_done() || is_after_blank || cursor.peek() == b'|';
    (if starts_line { blanks == count } else { blanks >= count || is_spared }).then_some(blanks)
}
