//! logstitch's own way to write a layout, into which every other is translated:
//!
//! ```text
//! [<time:%F %T>] <level> {[<thread>] }<logger:class> - <message>
//! ```
//!
//! `docs/layouts.md` describes it in full.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use jiff::tz::TimeZone;

use super::form::Form;
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::Format;

/// Optional parts may lie this deep in one another.
const MAX_DEPTH: usize = 8;

#[derive(Debug)]
pub struct Pattern {
    text: String,
    /// What comes before the message on the record's first line.
    pub head: Vec<Item>,
    /// If the header goes on after a line end, what comes before the message on the second line.
    pub second: Option<Vec<Item>>,
    /// What comes after the message.
    pub tail: Vec<Item>,
}

#[derive(Debug)]
pub enum Item {
    Text(String),
    /// At least so many spaces, or at a line's start exactly so many.
    Blanks(usize),
    /// Any number of spaces: `{ }`.
    Padding,
    /// The spaces that fill the slot before it to this width: `{ 5}`.
    Width(usize),
    /// One of the options or none, or if it `repeats` any number of them.
    Choice {
        options: Vec<Vec<Item>>,
        repeats: bool,
    },
    /// The text from here on stays in the message, though it has to match.
    Keep,
    /// With no format, a time in any spelling.
    Time(Option<Format>),
    /// The zone of the time before it, which the logger does not print.
    Zone(TimeZone),
    Level(Level),
    /// A field with no key is matched and not kept.
    Field {
        key: Option<&'static str>,
        value: Value,
    },
    Pairs(Pairs),
    /// A whole line that is a JSON log object.
    Json,
    /// A whole line of pairs, among which are the time, the level and the message.
    Logfmt,
}

#[derive(Debug)]
pub enum Level {
    /// A usual spelling, in any case.
    Usual,
    Upper,
    Lower,
    Letter,
    /// Any word, since a logger may have levels of its own. One that is not known becomes a field.
    Word,
    /// The program's own spellings.
    Spelled(Vec<(String, Severity)>),
}

#[derive(Debug)]
pub enum Value {
    Form(&'static Form),
    OneOf(Vec<String>),
}

/// Where a run of `key=value` ends.
#[derive(Clone, Copy, Debug)]
pub enum Pairs {
    /// Where the rest of the pattern matches. Until then a value may run on over spaces.
    Delimited,
    /// At the first word that is no pair, which starts the message.
    Plain,
    /// Likewise, but one of the keys has to be a logger's own, such as `request_id`.
    Known,
}

/// What ends a run of items.
#[derive(PartialEq, Eq)]
enum Stop {
    End,
    LineEnd,
    Message,
    NextOption,
    CloseChoice,
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        let mut cursor = Cursor::new(text);
        let (head, mut stop) = items(&mut cursor, 0)?;
        let mut second = None;
        if stop == Stop::LineEnd {
            let (items, next) = items(&mut cursor, 0)?;
            (second, stop) = (Some(items), next);
            ensure!(stop != Stop::LineEnd, "a header can take two lines at most");
        }
        ensure!(stop == Stop::Message, "the pattern has no <message>");
        let (tail, stop) = items(&mut cursor, 0)?;
        ensure!(stop == Stop::End, "the message can only be followed by fields on its own line");
        Ok(Self { text: text.to_owned(), head, second, tail })
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

/// `text` as a pattern that matches just that.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\n' => escaped.push_str(r"\n"),
            '\t' => escaped.push_str(r"\t"),
            '\\' | '<' | '{' | '}' | '*' => escaped.extend(['\\', character]),
            other => escaped.push(other),
        }
    }
    escaped
}

fn items(cursor: &mut Cursor<'_>, depth: usize) -> Result<(Vec<Item>, Stop)> {
    let mut items = Vec::new();
    let stop = loop {
        let item = match cursor.peek() {
            _ if cursor.is_done() => break Stop::End,
            _ if cursor.eat_str(r"\n") || cursor.eat(b'\n') => break Stop::LineEnd,
            _ if cursor.eat_str("<message>") => break Stop::Message,
            _ if depth > 0 && cursor.eat(b'|') => break Stop::NextOption,
            _ if depth > 0 && cursor.eat(b'}') => break Stop::CloseChoice,
            _ if cursor.eat_str("{ }") => Item::Padding,
            _ if let Some(width) = cursor.attempt(width) => Item::Width(width),
            _ if cursor.eat(b'{') => choice(cursor, depth + 1)?,
            b' ' => Item::Blanks(cursor.span_while(|byte| byte == b' ').len()),
            b'<' if let Some((name, form)) = cursor.attempt(slot_text) => slot(name, form)?,
            _ => Item::Text(character(cursor).into()),
        };
        match (item, items.last_mut()) {
            (Item::Text(more), Some(Item::Text(text))) => *text += &more,
            (item, _) => items.push(item),
        }
    };
    Ok((items, stop))
}

fn width(cursor: &mut Cursor<'_>) -> Option<usize> {
    cursor.expect_str("{ ")?;
    let width = cursor.number()?;
    cursor.expect(b'}').map(|()| width as usize)
}

fn character(cursor: &mut Cursor<'_>) -> char {
    let is_escaped = cursor.eat(b'\\');
    let character = cursor.rest().chars().next().unwrap_or('\\');
    cursor.skip(character.len_utf8());
    if is_escaped && character == 't' { '\t' } else { character }
}

fn choice(cursor: &mut Cursor<'_>, depth: usize) -> Result<Item> {
    ensure!(depth <= MAX_DEPTH, "optional parts lie too deep in one another");
    let mut options = Vec::new();
    loop {
        let (option, stop) = items(cursor, depth)?;
        options.push(option);
        match stop {
            Stop::NextOption => {}
            Stop::CloseChoice => return Ok(Item::Choice { options, repeats: cursor.eat(b'*') }),
            _ => bail!(r"a {{ is not closed before the message; write \{{ for the character itself"),
        }
    }
}

/// Reads `<name>` or `<name:form>`. Any other `<` stands for itself.
fn slot_text<'a>(cursor: &mut Cursor<'a>) -> Option<(&'a str, Option<&'a str>)> {
    cursor.skip(1);
    let name = Some(cursor.word_with(b".-@").of(cursor.text())).filter(|name| !name.is_empty())?;
    let form = cursor.eat(b':').then(|| cursor.until(b'>'));
    cursor.expect(b'>').map(|()| (name, form))
}

fn slot(name: &str, form: Option<&str>) -> Result<Item> {
    Ok(match (name, form) {
        ("keep", None) => Item::Keep,
        ("json", None) => Item::Json,
        ("logfmt", None) => Item::Logfmt,
        ("time", _) => Item::Time(form.map(Format::parse).transpose()?),
        ("zone", Some(zone)) => {
            Item::Zone(TimeZone::get(zone).ok().with_context(|| format!("{zone} is not a time zone"))?)
        }
        ("level", _) => Item::Level(level(form)?),
        ("pairs", None) => Item::Pairs(Pairs::Delimited),
        ("pairs", Some("plain")) => Item::Pairs(Pairs::Plain),
        ("pairs", Some("known")) => Item::Pairs(Pairs::Known),
        _ => Item::Field {
            key: (name != "_").then(|| intern(name)),
            value: value(form.unwrap_or(Form::usual_for(name)))?,
        },
    })
}

fn level(form: Option<&str>) -> Result<Level> {
    let spelling = |entry: &str| {
        let (word, meaning) = entry.rsplit_once('=').unwrap_or((entry, entry));
        let severity = Severity::from_field(meaning).with_context(|| format!("{meaning} is not a level"))?;
        Ok((word.to_owned(), severity))
    };
    Ok(match form {
        None => Level::Usual,
        Some("upper") => Level::Upper,
        Some("lower") => Level::Lower,
        Some("letter") => Level::Letter,
        Some("word") => Level::Word,
        Some(table) => Level::Spelled(table.split('|').map(spelling).collect::<Result<_>>()?),
    })
}

fn value(form: &str) -> Result<Value> {
    if form.contains('|') {
        return Ok(Value::OneOf(form.split('|').map(String::from).collect()));
    }
    Form::named(form).map(Value::Form).with_context(|| format!("{form} is not a form that a field can have"))
}

/// A key that lasts as long as the program, so that a record can name it without holding its layout. Keys come
/// from the catalogue and the options, never from a log.
pub fn intern(key: &str) -> &'static str {
    static KEYS: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut keys = KEYS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = keys.get(key).copied().unwrap_or_else(|| String::leak(key.to_owned()));
    keys.insert(key);
    key
}
