//! A trace that a logger has put on one line, with its line ends escaped:
//!
//! ```text
//! Checkout failed {"stack":"TypeError: x is null\n    at total (/app/cart.js:10:57)"}
//! Failed#012java.lang.IllegalStateException: no rate#012#011at a.Tax.rate(Tax.java:10)
//! ```
//!
//! The grammars read a copy, and the event gets places in the text as it was logged. That way there
//! is no second text to redact.

use crate::text::{self, Cursor, Span};

/// The escapes of JSON and Apache, and those of rsyslog.
const ESCAPES: [(&str, char); 8] = [
    ("\\n", '\n'),
    ("\\t", '\t'),
    ("\\r", ' '),
    ("\\\"", '"'),
    ("\\\\", '\\'),
    ("#012", '\n'),
    ("#011", '\t'),
    ("#015", ' '),
];

/// Only this many of a message's strings are read.
const MAX_STRINGS: usize = 8;

pub struct Unescaped {
    pub text: String,
    /// The offsets at which this text and the logged one go on: at the start, and after each escape.
    marks: Vec<(usize, usize)>,
}

/// The parts of `within` that may hold a trace: each string with an escaped line end, and then all of it.
pub fn candidates(raw: &str, within: Span) -> impl Iterator<Item = Unescaped> {
    let is_escaped = |span: &Span| ["\\n", "#012"].iter().any(|escape| span.of(raw).contains(escape));
    Some(within).filter(is_escaped).into_iter().flat_map(move |within| {
        let mut cursor = Cursor::at(text::head(raw, within.end()), within.start());
        let strings = std::iter::from_fn(move || {
            cursor.until(b'"');
            cursor.quoted()
        });
        strings.filter(is_escaped).take(MAX_STRINGS).chain([within]).map(|span| Unescaped::new(raw, span))
    })
}

impl Unescaped {
    fn new(raw: &str, span: Span) -> Self {
        let mut cursor = Cursor::at(text::head(raw, span.end()), span.start());
        let (mut text, mut marks) = (String::with_capacity(span.len()), vec![(0, span.start())]);
        while !cursor.is_done() {
            text.push_str(cursor.span_until(b"\\#").of(raw));
            if let Some((_, meaning)) = ESCAPES.iter().find(|(escape, _)| cursor.eat_str(escape)) {
                text.push(*meaning);
                marks.push((text.len(), cursor.position()));
            } else {
                text.extend(cursor.next_byte().map(char::from));
            }
        }
        Self { text, marks }
    }

    /// Where an offset of this text is in the logged one.
    pub fn logged(&self, at: usize) -> usize {
        let (here, there) = self.marks[self.marks.partition_point(|&(here, _)| here <= at) - 1];
        there + at - here
    }
}
