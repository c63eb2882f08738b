//! Dumps: the output of Elixir's `inspect` and Erlang's `~p`, and JSON.
//!
//! ```text
//! %Shop.Cart{id: 7, items: [%{"sku" => "MUG-1"}], owner: #PID<0.94.0>, ...}
//! {state,<<"AMS-1">>,#{stock => 4}}
//! ```
//!
//! [`reader`] makes a tree that knows where each value lies, and [`encode`] makes JSON of it.

mod encode;
mod reader;

use std::borrow::Cow;

pub use encode::value;
use reader::Reader;

use crate::event::Value;
use crate::text::{self, ByteSet, Cursor, Span};

static OPENERS: ByteSet = ByteSet::of(b"%#{[");

pub struct Term<'a> {
    pub span: Span,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    /// A number, a boolean or `null`, spelled as JSON.
    Literal(&'a str),
    Atom(Cow<'a, str>),
    Module(&'a str),
    Text(Cow<'a, str>),
    Charlist(Cow<'a, str>),
    /// A pid, a function, a binary, or whatever else is only known by its text.
    Opaque,
    Range([&'a str; 3]),
    List(Vec<Item<'a>>),
    Tuple(Vec<Item<'a>>),
    /// A map, or with a name a struct: `%Name{…}` or `#Name<…>`.
    Map(Option<&'a str>, Vec<Item<'a>>),
    Set(Vec<Item<'a>>),
}

pub struct Item<'a> {
    pub key: Option<Term<'a>>,
    pub value: Term<'a>,
}

impl<'a> Term<'a> {
    /// The term at `at`, or failing that, the offset up to which there is none.
    pub fn read(text: &'a str, at: usize) -> Result<Self, usize> {
        Reader::new(text, at).read()
    }

    /// Whether it is more than a tag or an index in brackets.
    fn is_dump(&self, text: &str) -> bool {
        let is_word = |item: &Item<'_>| {
            item.key.is_none()
                && matches!(item.value.kind, Kind::Atom(_) | Kind::Module(_) | Kind::Literal(_) | Kind::Opaque)
                && !item.value.span.of(text).starts_with([':', '#'])
        };
        match &self.kind {
            Kind::List(items) | Kind::Tuple(items) => items.len() > 1 || !items.iter().all(is_word),
            Kind::Map(..) | Kind::Set(_) => true,
            _ => false,
        }
    }
}

/// The dumps from `start` on that are inside no other.
pub fn dumps(text: &str, start: usize) -> impl Iterator<Item = Term<'_>> {
    let mut cursor = Cursor::at(text, start);
    std::iter::from_fn(move || {
        loop {
            cursor.span_while(|byte| !OPENERS.has(byte));
            let at = Some(cursor.position()).filter(|_| !cursor.is_done())?;
            let is_index = text::is_word(cursor.previous()) && matches!(cursor.peek(), b'[' | b'{');
            let read = if is_index { Err(at) } else { Term::read(text, at) };
            // Going on from where a reading failed, and not from its start, keeps the time linear.
            cursor =
                Cursor::at(text, read.as_ref().map_or_else(|&reached| reached, |term| term.span.end()).max(at + 1));
            if let Some(term) = read.ok().filter(|term| term.is_dump(text)) {
                return Some(term);
            }
        }
    })
}

/// A dump's text as JSON.
pub fn to_value(dump: &str) -> Value<'_> {
    if text::json::value(&mut Cursor::new(dump)) == Some(dump) {
        return Value::from_json(dump, text::MAX_DEPTH);
    }
    Term::read(dump, 0).map_or(Value::text(dump), |term| value(&term, dump))
}
