//! Reads the columns after the time and the level, and says how likely each is to be header.
//!
//! ```text
//! INFO 1 --- [main] com.example.Cart   : [sync] 3 of 9 done
//!      ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
//! ```

use super::column::{CONTEXT, Gap, Odds, Sighting, Token};
use crate::layout::{form, pairs};
use crate::text::Cursor;

const MAX_COLUMNS: usize = 8;

/// The marks that part a header from its message more often than they start one.
const SEPARATORS: [&str; 5] = ["-", "|", ":", "--", "::"];

/// A thread's number is an address, and so longer than any that starts a sentence.
const THREAD_DIGITS: usize = 9;

/// What comes before a column.
#[derive(Clone, Copy)]
struct Place {
    before: Gap,
    /// Punctuation that usually ends a header has gone by.
    is_closed: bool,
    /// Elixir's and Erlang's loggers put little after the level, and their messages start with anything.
    is_beam: bool,
}

/// `has_pairs`: the head has had the logger's pairs, so any here are the message's.
pub fn read(mut cursor: Cursor<'_>, before: Gap, is_beam: bool, has_pairs: bool) -> Vec<Sighting<'_>> {
    let mut place = Place { before, is_closed: before.closes(), is_beam };
    let mut columns: Vec<Sighting<'_>> = Vec::new();
    while columns.len() < MAX_COLUMNS
        && let Some((sighting, next)) =
            mark(cursor, place).or_else(|| pairs(cursor, place).filter(|_| !has_pairs)).or_else(|| token(cursor, place))
    {
        // Spring's `---` after the pid, and nginx's colon after it, lead on to more columns.
        place.is_closed |= sighting.column.gap.closes() && sighting.column.token != Token::Number;
        (place.before, cursor) = (sighting.column.gap, next);
        if let Some(last) = columns.last_mut().filter(|last| vouches_for(&sighting, last)) {
            last.odds = last.odds.max(Odds::Likely);
        }
        columns.push(sighting);
        // Only the column after an unlikely one can vouch for it.
        if matches!(&columns[..], [.., unlikely, _] if unlikely.odds == Odds::Unlikely) {
            break;
        }
    }
    columns
}

/// Whether a column shows the one before it to be header, since no sentence has both.
fn vouches_for(next: &Sighting<'_>, last: &Sighting<'_>) -> bool {
    let is_thread = next.column.token == Token::Number && next.text.len() >= THREAD_DIGITS;
    let is_logger = next.column.gap.closes() && next.odds >= Odds::Likely && form::is_class(next.text);
    match last.column.token {
        Token::Number => is_thread || is_logger,
        Token::Name => is_logger && (last.text == "main" || !last.text.bytes().all(|byte| byte.is_ascii_alphabetic())),
        Token::Mark => next.odds >= Odds::Likely,
        _ => false,
    }
}

/// A mark with a space on both sides: `INFO - text`.
fn mark(cursor: Cursor<'_>, place: Place) -> Option<(Sighting<'_>, Cursor<'_>)> {
    (cursor.previous() == b' ' && place.before.mark.is_empty()).then_some(())?;
    let mut sighting = Sighting::new(Token::Mark, "", Odds::Possible, Cursor::at(cursor.text(), cursor.position() - 1));
    let next = sighting.read_gap(Gap::read);
    let gap = Some(sighting.column.gap).filter(|gap| gap.is_mark() && gap.is_spaced)?;
    if SEPARATORS.contains(&gap.mark) && (!place.is_beam || gap.mark == "|") {
        sighting.odds = Odds::Likely;
    }
    Some((sighting, next))
}

fn pairs(mut cursor: Cursor<'_>, place: Place) -> Option<(Sighting<'_>, Cursor<'_>)> {
    let is_known = pairs::run(&mut cursor, &mut Vec::new())? && !place.is_closed;
    let (pattern, odds) = if is_known { ("<pairs:known>", Odds::Sure) } else { ("<pairs:plain>", Odds::Likely) };
    Some((Sighting::new(Token::Keyed(pattern), "", odds, cursor), cursor))
}

fn token(cursor: Cursor<'_>, place: Place) -> Option<(Sighting<'_>, Cursor<'_>)> {
    let mut sighting = Sighting::read(cursor)?;
    let is_bracketed = !sighting.end.previous().is_ascii_alphanumeric() && sighting.column.token != Token::Name;
    let mut next = sighting.end;
    let after = Gap::read(&mut next);
    let touches_text = after.is_none() && !matches!(next.peek(), b'[' | b'(');
    let is_in_sentence = !after.is_mark() && !after.mark.is_empty();
    let is_whole_message = next.is_done() && !after.is_mark() && (sighting.odds < Odds::Sure || place.is_closed);
    if (touches_text && (!is_bracketed || place.is_beam)) || is_in_sentence || is_whole_message {
        return None;
    }
    sighting.odds = match sighting.column.token {
        Token::Keyed(CONTEXT) if after.is_dash() && !place.is_closed => Odds::Sure,
        Token::Keyed(_) => of_keyed(&sighting, after, place),
        _ if is_bracketed => of_group(sighting.text, after, place),
        Token::Number => of_number(after, next, place),
        _ => of_name(&sighting, after, next, place)?,
    };
    // A word is known by the mark after it, and so the two are one column.
    let next = sighting.read_gap(if is_bracketed { Gap::read_tight } else { Gap::read });
    Some((sighting, next))
}

fn of_keyed(sighting: &Sighting<'_>, after: Gap, place: Place) -> Odds {
    match sighting.odds {
        Odds::Sure if place.is_closed && !sighting.text.starts_with('[') => Odds::Unlikely,
        Odds::Sure => Odds::Sure,
        // `SQLSTATE[23000]: ` and `HTTP:404 - ` are codes, and no logger's name.
        Odds::Possible if place.is_beam || !sighting.text.contains(char::is_lowercase) => Odds::Unlikely,
        _ if after.is_mark() && after == place.before => Odds::Likely,
        _ if after.is_tight() => Odds::Unlikely,
        _ if after.is_mark() && !place.is_closed => Odds::Likely,
        _ if place.is_closed || place.is_beam => Odds::Unlikely,
        odds => odds,
    }
}

fn of_group(inside: &str, after: Gap, place: Place) -> Odds {
    match place.before {
        before if after.is_mark() && (!place.is_closed || after == before) => Odds::Likely,
        _ if place.is_beam => Odds::Unlikely,
        before if before.is_dash() && form::is_class(inside) => Odds::Likely,
        before if place.is_closed || (before.is_mark() && !before.is_dash()) => Odds::Unlikely,
        _ => Odds::Likely,
    }
}

fn of_number(after: Gap, next: Cursor<'_>, place: Place) -> Odds {
    let is_column = after.is_rule() && after == place.before;
    let leads_on = after.is_rule() || next.peek() == b'[';
    if !place.is_beam && (is_column || (leads_on && !place.is_closed)) { Odds::Likely } else { Odds::Unlikely }
}

/// `None` if the word cannot be header.
fn of_name(word: &Sighting<'_>, after: Gap, next: Cursor<'_>, place: Place) -> Option<Odds> {
    let name = word.text;
    let is_exception =
        (after.mark == ":" || after.is_dash()) && (name.ends_with("Error") || name.ends_with("Exception"));
    // zap's fields come after a tab too, and logrus pads a short message before its pairs.
    let precedes_fields =
        (after.mark == "\t" && next.peek() == b'{') || (word.is_padded() && pairs::key_ahead(&mut { next }).is_some());
    (name.starts_with(|first: char| first.is_alphabetic() || first == '_') && !is_exception && !precedes_fields)
        .then_some(())?;
    let is_class = form::is_class(name);
    if place.is_beam {
        // Elixir's messages often start with a module's name, but never with one in small letters.
        return (after.is_dash() && is_class && name.starts_with(char::is_lowercase)).then_some(Odds::Likely);
    }
    let is_past_header = place.is_closed || (place.before.is_mark() && !place.before.is_dash() && !after.is_dash());
    Some(match after {
        _ if after.is_mark() && after == place.before && !(after.mark == ":" && after.is_spaced) => Odds::Likely,
        _ if is_class && after.is_mark() && !after.is_tight() => Odds::Likely,
        _ if is_past_header || after.is_tight() || after.is_none() => Odds::Unlikely,
        // `user.name is empty` and `a > b` are sentences.
        _ if is_class
            && name.matches('.').count() == 1
            && !name.contains(char::is_uppercase)
            && next.peek().is_ascii_lowercase() =>
        {
            Odds::Possible
        }
        _ if is_class || (after.is_rule() && (!after.is_dash() || SEPARATORS.contains(&after.mark))) => Odds::Likely,
        _ if after.is_dash() => Odds::Possible,
        // `OrderService: ` and `order_service: ` are names. `Loss: ` and `spawned: ` may be words.
        Gap { mark: ":", .. } if is_compound(name) => Odds::Likely,
        Gap { mark: ":", .. } if !next.peek().is_ascii_digit() => Odds::Possible,
        _ if word.is_padded() => Odds::Possible,
        _ => Odds::Unlikely,
    })
}

/// Whether a name is made of several words, in any spelling.
fn is_compound(name: &str) -> bool {
    name.contains('_')
        || name.as_bytes().windows(3).any(|three| matches!(three, [b'a'..=b'z', b'A'..=b'Z', b'a'..=b'z']))
}
