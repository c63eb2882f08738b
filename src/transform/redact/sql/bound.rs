//! The values that are bound to a statement, as ORMs and drivers print them: in a list, or one by one.
//!
//! ```text
//! … WHERE id = $2 ["…", 13]            -- PARAMETERS: ["…",13]        [generated in 0.2ms] ('…', 13)
//! ==> Parameters: …(String), 13(Long)  $1 = '…', $2 = '13'            @p0='…' (Size = 64)
//! binding parameter (1:VARCHAR) <- […]
//! ```

use std::sync::LazyLock;

use regex::Regex;

use super::super::look;
use super::super::value::{self, Reach, Value};
use super::super::verdict::{self, Place};
use super::super::words::{Sense, words};
use super::Bindings;
use crate::text::{self, Cursor, Span, is_one_of};

/// The last words of the labels of a list of values.
#[rustfmt::skip]
const LABELS: &[&str] = &[
    "parameters", "params", "bindings", "binds", "bind", "args", "arguments", "values", "vars", "variables", "replacements",
    "positional",
];

/// What leads up to one value. `one` counts from 1, `zero` from 0, and `name` is the parameter's.
const SINGLES: [&str; 6] = [
    // Hibernate 5 and 6.
    r"binding parameter [\[(](?<one>[0-9]{1,5})(?:\] as \[\w+\] - |:\w+\) <- )",
    // Spring's JdbcTemplate.
    r"column index (?<one>[0-9]{1,5}), parameter value ",
    // R2DBC.
    r"Bind parameter \[(?<zero>[0-9]{1,5})\] to: ",
    // PostgreSQL and Sequelize; Doctrine and pgjdbc.
    r#"\$(?<one>[0-9]{1,5})(?: = |\\?":)"#,
    r#"[{,] ?\\?"?(?<one>[0-9]{1,5})\\?"? ?(?::|=>) ?"#,
    // Entity Framework, NHibernate and Dapper; SQLAlchemy and others that print a map.
    r#"(?<name>[@:'"]\w{1,64})\\?['"]? ?(?:=>|=|:) ?"#,
];

/// SQLAlchemy's note on its cache, which stands before the list.
const NOTE: &str =
    r"\[(?:generated in|cached since|no key|raw sql|caching disabled|dialect |insertmanyvalues)[^\]]{0,120}\] ";

/// What may stand between a statement and a list that has no label, with the list's first character.
const GAP: &str = r#"['"], [\[(]|; ["'0-9]| \["#;

static SINGLE: LazyLock<[Regex; 6]> = LazyLock::new(|| SINGLES.map(ascii_regex));
static LIST: LazyLock<Regex> = LazyLock::new(|| {
    ascii_regex(&format!(r#"(?<label>(?i:{}))\\?["']? ?(?:=>|[:=]| ) ?(?:array|list)?"#, LABELS.join("|")))
});
static NOTES: LazyLock<Regex> = LazyLock::new(|| ascii_regex(NOTE));
static GAPS: LazyLock<Regex> = LazyLock::new(|| ascii_regex(GAP));

fn ascii_regex(pattern: &str) -> Regex {
    Regex::new(&pattern.replace(r"\w", "[0-9A-Za-z_]")).expect("the patterns are tested")
}

pub fn is_label(key: &str) -> bool {
    words(key).last().is_some_and(|word| is_one_of(word, LABELS))
}

/// Which parameter a value is for.
#[derive(Clone, Copy)]
pub enum Slot<'a> {
    Place(usize),
    Name(&'a str),
}

impl Bindings {
    /// The sense that the statement gives a value.
    pub fn sense(&self, slot: Slot<'_>) -> Option<Sense> {
        let is_bound = match slot {
            Slot::Place(place) => self.places.contains(&place),
            Slot::Name(name) => match name.trim_start_matches(['$', '@', ':', '\'', '"']) {
                number if let Ok(number @ 1..) = number.parse::<usize>() => self.places.contains(&(number - 1)),
                name => self.names.contains(&name.to_ascii_lowercase()),
            },
        };
        is_bound.then_some(if self.is_doubtful { Sense::Faint } else { Sense::Custom })
    }

    /// The secret ones of the values in `text`. `end` is in the statement, if that is in the text too.
    pub fn secrets(&self, text: &str, end: Option<usize>) -> Vec<Span> {
        let secrets = self.among(values(text, end), text);
        let Some(end) = end.filter(|_| secrets.is_empty()) else { return secrets };
        // The values may be there in a form that is not known here.
        let tokens = look::tokens(text.get(end..).unwrap_or_default());
        let tokens = tokens.filter(|token| verdict::is_secret(Sense::Faint, token, Place::Bare));
        let is_own = |span: &Span| !span.before(text).trim_end_matches(['"', ':', '=', ' ']).ends_with("id");
        tokens.map(|token| Span::within(text, token)).filter(is_own).collect()
    }

    /// As `secrets`, for a text that is only the list.
    pub fn secrets_in_list(&self, list: &str) -> Vec<Span> {
        self.among(listed(list, 0), list)
    }

    fn among(&self, values: Vec<(Slot<'_>, Span)>, text: &str) -> Vec<Span> {
        let is_secret = |(slot, value): &(Slot<'_>, Span)| {
            self.sense(*slot).is_some_and(|sense| verdict::is_secret(sense, value.of(text), Place::Bare))
        };
        values.into_iter().filter(is_secret).map(|(_, value)| value).collect()
    }
}

impl Slot<'_> {
    /// Any quoted key passes for a name, but only a parameter's has an `@`.
    fn is_sure(self) -> bool {
        !matches!(self, Self::Name(name) if !name.starts_with('@'))
    }
}

pub fn has_values(text: &str, end: Option<usize>) -> bool {
    values(text, end).iter().any(|(slot, _)| slot.is_sure())
}

/// The bound values in `text`, without their quotes.
fn values(text: &str, end: Option<usize>) -> Vec<(Slot<'_>, Span)> {
    let mut values: Vec<_> = SINGLE.iter().flat_map(|single| singles(single, text)).collect();
    let sure = || values.iter().filter(|(slot, _)| slot.is_sure()).map(|(_, value)| value.start());
    // An earlier label may be anything's, and values that are given one by one may have a label too.
    let labelled = end.and_then(|end| labelled(text, end)).or_else(|| labelled(text, 0));
    let list = match labelled.map(|start| Cursor::at(text, start).rest_of_line()) {
        Some(line) => (!sure().any(|at| (line.start()..line.end()).contains(&at))).then_some(line.start()),
        None if sure().next().is_some() => None,
        None => unlabelled(text, end),
    };
    values.extend(list.into_iter().flat_map(|start| listed(text, start)));
    values
}

fn listed(text: &str, start: usize) -> Vec<(Slot<'_>, Span)> {
    let placed = rows(text, start).into_iter().flat_map(|row| row.into_iter().enumerate());
    placed.map(|(place, value)| (Slot::Place(place), value)).collect()
}

fn singles<'a>(single: &'static Regex, text: &'a str) -> impl Iterator<Item = (Slot<'a>, Span)> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let found = single.captures_at(text, text.ceil_char_boundary(from))?;
        let number = |group| found.name(group).and_then(|number| number.as_str().parse::<usize>().ok());
        let place = number("one").map(|number| number.wrapping_sub(1)).or(number("zero"));
        let slot = place.map_or_else(|| Slot::Name(found.name("name").map_or("", |name| name.as_str())), Slot::Place);
        let mut cursor = Cursor::at(text, found.get_match().end());
        let is_java =
            found.get_match().as_str().contains(" parameter") || found.get_match().as_str().starts_with("Bind");
        let value = if is_java {
            let line = cursor.until(b'\n').trim_end_matches(['"', '}']);
            let line = line.rsplit_once(", value class ").map_or(line, |(value, _)| value);
            let inside = line.strip_prefix('[').and_then(|rest| Some(rest.rsplit_once(']')?.0));
            Span::within(text, inside.unwrap_or(line))
        } else {
            cursor.attempt(value::string).unwrap_or_default()
        };
        from = cursor.position();
        Some((slot, value))
    })
    .filter(|(_, value)| !value.is_empty())
}

/// Where a list of values that has no label starts.
fn unlabelled(text: &str, end: Option<usize>) -> Option<usize> {
    NOTES.find(text).map(|note| note.end()).or_else(|| match end {
        Some(end) => after_statement(text, end),
        // Older SQLAlchemy logs the bare tuple.
        None => text.find("('").filter(|&at| text.ends_with(')') && !text::is_word(Cursor::at(text, at).previous())),
    })
}

/// Where the first list with a label starts, from `from` on: at its bracket, or at its first value if it has none.
fn labelled(text: &str, from: usize) -> Option<usize> {
    LIST.captures_iter(text.get(from..)?).find_map(|found| {
        let (label, mut cursor) = (found.name("label")?, Cursor::at(text, from + found.get_match().end()));
        // SQL has `VALUES (`, and only a label has a colon.
        let is_marked = found.get_match().as_str().contains([':', '=']);
        let is_sql = label.as_str().eq_ignore_ascii_case("values") && !is_marked;
        cursor.attempt(|cursor| cursor.expect(b'"').filter(|()| cursor.peek() == b'['));
        let is_typed = is_marked && typed(text::head(cursor.rest(), 2048)).is_some() && !cursor.sees("{");
        let is_list = matches!(cursor.peek(), b'[' | b'(') || is_typed;
        (is_list && !is_sql && !cursor.sees("[]") && !cursor.sees("[@")).then(|| cursor.position())
    })
}

/// Where the list starts that follows the statement in which `end` lies.
fn after_statement(text: &str, end: usize) -> Option<usize> {
    let gaps = GAPS.find_iter(text.get(end..)?).take(64).map(|gap| end + gap.end() - 1);
    let starts = gaps.filter(|&start| {
        // SQL Server's `[users]` is a name, and Monolog's `[]` is its context.
        let mut inside = Cursor::at(text, start + 1);
        let name = inside.take_while(text::is_word);
        inside.peek() != b']' || name.starts_with(char::is_numeric) || look::is_mixed(name)
    });
    let starts: Vec<_> = starts.collect();
    // The statement may have arrays of its own, but those seldom end their line.
    let ends_line = |start: &&usize| {
        let mut cursor = Cursor::at(text, **start);
        cursor.bracketed() && matches!(cursor.peek(), b'\n' | 0)
    };
    starts.iter().find(ends_line).or(starts.first()).copied()
}

/// The values of the list at `start`, for each time that the statement is run.
fn rows(text: &str, start: usize) -> Vec<Vec<Span>> {
    let mut cursor = Cursor::at(text, start);
    match cursor.peek() {
        b'[' | b'(' => {}
        // A map's values are found one by one.
        b'{' => return Vec::new(),
        _ => return vec![unbracketed(cursor)],
    }
    let items = text::split_items(&mut cursor);
    let is_nested = |opener: &str| items.iter().all(|item| item.of(text).starts_with(opener));
    let inside = |item: &Span| text::split_items(&mut Cursor::at(text::head(text, item.end()), item.start()));
    let unquoted = |row: Vec<Span>| row.into_iter().map(|item| scalar(text, item)).collect();
    match items[..] {
        // Rails gives each with its column's name, or with `nil`.
        _ if is_nested("[") && text::head(text, start).ends_with("  ") => {
            vec![unquoted(items.iter().filter_map(|pair| inside(pair).last().copied()).collect())]
        }
        _ if is_nested("(") => items.iter().map(|row| unquoted(inside(row))).collect(),
        // Go parts them with spaces.
        [only] if only.of(text).contains(' ') && !only.of(text).contains(['"', '\'', '<']) => {
            vec![only.of(text).split(' ').map(|word| Span::within(text, word)).collect()]
        }
        _ => vec![unquoted(items)],
    }
}

/// MyBatis's `ann(String), 7(Long), null`, and Sequelize's `"ann", 7`.
fn unbracketed(mut cursor: Cursor<'_>) -> Vec<Span> {
    let text = cursor.text();
    let mut values = Vec::new();
    loop {
        let rest = text::head(cursor.rest(), 8192);
        let value = match cursor.attempt(value::string) {
            Some(string) => string,
            None if let Some((length, all)) = typed(rest).filter(|_| !rest.starts_with("null, ")) => {
                cursor.skip(all);
                Span::within(text, text::head(rest, length))
            }
            None => cursor.span_until(b",\n"),
        };
        values.push(value);
        if !cursor.eat_str(", ") || values.len() == 4096 {
            return values;
        }
    }
}

/// The lengths of the value that starts `rest`, without its `(Type)` and with it.
fn typed(rest: &str) -> Option<(usize, usize)> {
    memchr::memchr_iter(b'(', text::split_line(rest).0.as_bytes()).find_map(|at| {
        let mut cursor = Cursor::at(rest, at + 1);
        cursor.word_with(b"[]");
        (cursor.eat(b')') && matches!(cursor.peek(), b',' | b'\n' | b'"' | 0)).then(|| (at, cursor.position()))
    })
}

/// An item of a list, without its quotes.
fn scalar(text: &str, item: Span) -> Span {
    match value::read(&mut Cursor::at(text::head(text, item.end()), item.start()), Reach::Header) {
        Value::String(inside) => inside,
        Value::Dump(_) | Value::Bare(_) => item,
    }
}
