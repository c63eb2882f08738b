//! Decides where a header ends and its message starts.
//!
//! ```text
//! INFO 1 --- [main] com.example.Cart   : [sync] 3 of 9 done
//!      ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
//! ```
//!
//! Each token after the anchors gets [`Odds`] from its form and the punctuation around it. A sure
//! one is header. Any other is header only if the stream's records have mostly had one of its kind
//! in that place, which is what keeps `[sync]` in the message above.

use super::habits::{Habits, MAX_FIELDS, vote};
use super::odds::{self, Kind, Odds, Setting, Word};
use super::token::{self, Gap};
use super::{Part, Role, pairs};
use crate::text::{Cursor, Span};

/// Where the anchors ended.
#[derive(Clone, Copy)]
pub struct Start {
    pub at: usize,
    /// What ends the bracket that the last anchor stands in.
    pub closer: Option<u8>,
    pub beam: bool,
}

/// A token that could be a field of the header.
#[derive(Clone, Copy)]
struct Field<'a> {
    part: Part,
    kind: Kind,
    odds: Odds,
    after: Gap,
    /// Past the token and its gap.
    next: Cursor<'a>,
}

/// Adds the tail's fields to `parts`, and gives the offset of the message.
pub fn read(line: &str, start: Start, habits: &mut Habits, parts: &mut Vec<Part>) -> usize {
    habits.leading_pairs = habits.leading_pairs || parts.iter().any(|part| matches!(part.role, Role::Pair(_)));
    // On the BEAM, only a pair can be header and start with a capital.
    if start.beam
        && start.closer.is_none()
        && matches!(line.as_bytes().get(start.at..), Some([b' ', b'A'..=b'Z', ..]))
        && (habits.leading_pairs || pairs::key_ahead(&mut Cursor::at(line, start.at + 1)).is_none())
    {
        habits.separator = vote(habits.separator, false);
        habits.weigh(0, None);
        return start.at + 1;
    }
    read_fields(line, start, habits, parts)
}

fn read_fields(line: &str, start: Start, habits: &mut Habits, parts: &mut Vec<Part>) -> usize {
    let mut cursor = Cursor::at(line, start.at);
    if let Some(closer) = start.closer {
        cursor.attempt(|cursor| rest_of_bracket(cursor, closer, parts));
    }
    let mut unseparated = cursor;
    let mut gap = Gap::read(&mut cursor);
    if unseparated.spaces() > 0 {
        let is_habit = habits.separator >= 0;
        habits.separator = vote(habits.separator, gap.is_mark());
        if !is_habit && start.beam {
            (cursor, gap) = (unseparated, Gap::Space);
        } else if matches!(gap, Gap::Dash | Gap::Bar) && !is_habit && habits.has_no_tail() {
            // `INFO --> GET /cart`
            return unseparated.position();
        }
    }
    let mut setting =
        Setting { beam: start.beam, before: gap, after_number: false, closed: matches!(gap, Gap::Colon | Gap::Dash) };
    let mut place = 0;
    while place < MAX_FIELDS
        && let Some(field) = habitual(cursor, setting, habits, place)
    {
        habits.count(place, Some(field.kind));
        parts.push(field.part);
        (place, cursor, setting) = (place + 1, field.next, setting.after(&field));
    }
    if place < MAX_FIELDS && !habits.is_settled(place, Kind::Name) && odds::starts_sentence(cursor, setting) {
        habits.count(place, None);
        return cursor.position();
    }
    unusual_fields(cursor, setting, habits, place, parts)
}

/// Goes on from the first token that the stream's habits do not settle.
fn unusual_fields(
    mut cursor: Cursor<'_>,
    mut setting: Setting,
    habits: &mut Habits,
    mut place: usize,
    parts: &mut Vec<Part>,
) -> usize {
    let fields_left = MAX_FIELDS - place;
    for _ in 0..fields_left {
        let expects_name = habits.is_settled(place, Kind::Name);
        let field = if let Some(field) = habitual(cursor, setting, habits, place) {
            Some(field)
        } else if !expects_name && odds::starts_sentence(cursor, setting) {
            None
        } else if pairs::key_ahead(&mut { cursor }).is_some() {
            return with_pairs(cursor, setting, habits, place, parts);
        } else {
            weighed(cursor, setting, expects_name)
        };
        let is_certain = field.is_some_and(|field| field.part.role == Role::Scope);
        let is_header = is_certain || habits.weigh(place, field.map(|field| (field.kind, field.odds)));
        let Some(field) = field.filter(|_| is_header) else { break };
        parts.push(field.part);
        place += usize::from(!is_certain);
        cursor = field.next;
        setting = setting.after(&field);
    }
    cursor.position()
}

/// A token of the kind that the stream always has in this place. It needs no weighing.
fn habitual<'a>(mut cursor: Cursor<'a>, setting: Setting, habits: &Habits, place: usize) -> Option<Field<'a>> {
    let (kind, role, value) = match cursor.peek() {
        _ if setting.beam => return None,
        b'[' if habits.is_settled(place, Kind::Group) => (Kind::Group, Role::Group, token::group(&mut cursor)?),
        b'0'..=b'9' if habits.is_settled(place, Kind::Number) => {
            (Kind::Number, Role::Word, cursor.span_while(|byte| byte.is_ascii_digit()))
        }
        b'a'..=b'z' | b'A'..=b'Z' if habits.is_settled(place, Kind::Name) && !cursor.sees("in ") => {
            (Kind::Name, Role::Word, token::word(&mut cursor, setting.before))
        }
        _ => return None,
    };
    let after = (cursor.peek() == b' ').then(|| Gap::read(&mut cursor))?;
    let is_apart = after == Gap::Space || (kind != Kind::Group && matches!(after, Gap::Dash | Gap::Colon | Gap::Bar));
    let field = Field { part: Part { role, value }, kind, odds: Odds::Sure, after, next: cursor };
    (is_apart && (!cursor.is_done() || after == Gap::Colon)).then_some(field)
}

/// Takes the pairs at the cursor if they are header, and gives the offset of the message.
fn with_pairs(cursor: Cursor<'_>, setting: Setting, habits: &mut Habits, place: usize, parts: &mut Vec<Part>) -> usize {
    let (mut next, count) = (cursor, parts.len());
    let odds = if pairs::run(&mut next, parts) && !setting.closed { Odds::Sure } else { Odds::Likely };
    let found = (parts.len() > count && !habits.leading_pairs).then_some((Kind::Pairs, odds));
    if !habits.weigh(place, found) {
        parts.truncate(count);
        return cursor.position();
    }
    next.attempt(|next| matches!(Gap::read(next), Gap::Bar | Gap::Space | Gap::Padding).then_some(()));
    next.position()
}

/// Everything else in the bracket around the anchors is header: `[time INFO shop::db]`.
fn rest_of_bracket(cursor: &mut Cursor<'_>, closer: u8, parts: &mut Vec<Part>) -> Option<()> {
    let count = parts.len();
    for _ in 0..MAX_FIELDS {
        let gap = Gap::read(cursor);
        if cursor.eat(closer) {
            return Some(());
        }
        let part = match token::group(cursor) {
            Some(value) => Part { role: Role::Group, value },
            None => match pairs::key_ahead(cursor) {
                Some(key) => {
                    Part { role: Role::Pair(key), value: cursor.span_while(|byte| byte != b' ' && byte != closer) }
                }
                None => Part { role: Role::Word, value: token::word(cursor, gap) },
            },
        };
        parts.push(part);
    }
    parts.truncate(count);
    None
}

impl Setting {
    fn after(self, field: &Field<'_>) -> Self {
        // Spring's `---` after the pid, and nginx's colon after it, lead on to more fields.
        let closes = matches!(field.after, Gap::Colon | Gap::Dash)
            && field.kind != Kind::Number
            && field.part.role != Role::Scope;
        Self { before: field.after, after_number: field.kind == Kind::Number, closed: self.closed || closes, ..self }
    }
}

/// The token at the cursor. It is sure if a sure one comes after it.
fn weighed(cursor: Cursor<'_>, mut setting: Setting, expects_name: bool) -> Option<Field<'_>> {
    let field = field(cursor, setting, expects_name)?;
    let mut last = field;
    for _ in 0..4 {
        if last.odds == Odds::Sure {
            return Some(Field { odds: Odds::Sure, ..field });
        }
        setting = setting.after(&last);
        let is_plain = last.kind == Kind::Name && last.odds == Odds::Unlikely;
        match (!setting.closed && !is_plain).then(|| self::field(last.next, setting, false)).flatten() {
            Some(next) => last = next,
            None => break,
        }
    }
    Some(field)
}

/// `expects_name`: the stream always has one here.
fn field(mut cursor: Cursor<'_>, setting: Setting, expects_name: bool) -> Option<Field<'_>> {
    let line = cursor.text();
    let opener = cursor.peek();
    let (role, value) = match token::group(&mut cursor) {
        // lager's `<0.301.0>@module:function:12`.
        Some(pid) if opener == b'<' && cursor.peek() == b'@' && !pid.is_empty() => {
            cursor.until(b' ');
            (Role::Scope, cursor.span_from(pid.start() - 1))
        }
        Some(inside) => (Role::Group, inside),
        None => {
            // Flask's `ERROR in app: text`.
            cursor.attempt(|cursor| {
                cursor.expect_str("in ")?;
                let mut name = *cursor;
                (!name.word_with(b"").is_empty() && name.sees(": ")).then_some(())
            });
            let word = token::word(&mut cursor, setting.before);
            (!word.is_empty()).then_some(())?;
            if cursor.attempt(scope_fields).is_some() {
                (Role::Scope, cursor.span_from(word.start()))
            } else {
                (Role::Word, word)
            }
        }
    };
    let after = Gap::read(&mut cursor);
    let text = value.of(line);
    let (kind, odds) = match role {
        Role::Scope => (Kind::Name, Odds::Sure),
        Role::Group => (Kind::Group, odds::of_group(text, opener, after, &cursor, setting)?),
        _ => Word { text, after, next: cursor, setting }.odds(expects_name)?,
    };
    // An Erlang pid keeps its brackets.
    let value = if opener == b'<' && role == Role::Group && odds == Odds::Sure {
        Span::new(value.start() - 1, value.end() + 1)
    } else {
        value
    };
    Some(Field { part: Part { role, value }, kind, odds, after, next: cursor })
}

/// Reads the `{id=7}` of a tracing span, which a colon follows.
fn scope_fields(cursor: &mut Cursor<'_>) -> Option<()> {
    (cursor.peek() == b'{' && cursor.bracketed() && cursor.peek() == b':').then_some(())
}
