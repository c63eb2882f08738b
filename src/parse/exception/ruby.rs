//! Ruby, as the interpreter, Logger and Rails print it:
//!
//! ```text
//! app/cart.rb:19:in `fetch': key not found: :sku (KeyError)
//!     from app/cart.rb:8:in `total'
//!
//! key not found: :sku (KeyError)              KeyError (key not found: :sku):
//! app/cart.rb:19:in `fetch'                   app/cart.rb:19:in `fetch'
//! ```

use super::{Found, Grammar, Kind, contains_any, frame, split_before_line};
use crate::event::{Frame, Runtime};
use crate::text::{self, Cursor, Span};

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &[":in `", ":in '"],
    read,
    runtime: Runtime { name: "ruby", frame: read_frame, innermost_last: false },
};

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let (before, stack) = split_before_line(text, at);
    let mut cursor = Cursor::at(text, at + ":in `".len());
    cursor.span_while(|byte| byte != b'\'' && byte != b'\n');
    if cursor.eat_str("': ") {
        let start = at - text::ending(text::head(text, at), |byte| !byte.is_ascii_whitespace()).len();
        let rest = cursor.rest();
        let frames = rest.find("\tfrom ").unwrap_or(rest.len());
        return class_last(text, text::head(rest, frames), text.get(start..)?).map(|found| Found { start, ..found });
    }
    class_first(text, before, stack).or_else(|| class_last(text, before, stack)).or_else(|| class_inside(before, stack))
}

/// `message (Class)`. The class ends the message's first line or its last.
fn class_last<'a>(text: &'a str, lines: &'a str, stack: &'a str) -> Option<Found<'a>> {
    text::lines(lines).find_map(|line| {
        let (message, class) = line.trim_ascii_end().strip_suffix(')')?.rsplit_once('(')?;
        let message = text::head(lines, Span::within(lines, message).end());
        is_class(class).then(|| Found {
            kind: Kind::Printed(class),
            message,
            start: Span::within(text, lines).start(),
            stack,
        })
    })
}

/// `Class (message):`, or Sidekiq's `Class: message`.
fn class_first<'a>(text: &'a str, lines: &'a str, stack: &'a str) -> Option<Found<'a>> {
    text::lines(lines).find_map(|line| {
        let word = without_tags(line).split_ascii_whitespace().next()?;
        let rest = Span::within(lines, word).after(lines).trim_ascii();
        let (class, message) = match word.strip_suffix(':') {
            Some(class) => {
                (Some(class).filter(|class| class.contains("::") || super::sounds_like_exception(class))?, rest)
            }
            None => (word, rest.strip_prefix('(')?.rsplit_once("):")?.0),
        };
        is_class(class).then(|| Found {
            kind: Kind::Printed(class),
            message,
            start: Span::within(text, class).start(),
            stack,
        })
    })
}

/// Puma's `#<Class: message>`, or Sinatra's `Class - message:`.
fn class_inside<'a>(lines: &'a str, stack: &'a str) -> Option<Found<'a>> {
    let said = lines.trim_ascii_end();
    let inspected = || said.strip_suffix('>')?.split_once("#<")?.1.split_once(": ");
    let dashed = || {
        let class = said.split(" - ").find(|part| is_class(part))?;
        Some((class, Span::within(said, class).after(said).strip_prefix(" - ")?.strip_suffix(':')?))
    };
    let (class, message) = inspected().or_else(dashed).filter(|(class, _)| is_class(class))?;
    Some(Found { kind: Kind::Printed(class), message, start: Span::within(lines, class).start(), stack })
}

/// Rails repeats its tags on each line.
pub(super) fn without_tags(line: &str) -> &str {
    let word = line.split_ascii_whitespace().find(|word| !(word.starts_with('[') && word.ends_with(']')));
    word.map_or("", |word| Span::within(line, word).onward(line))
}

pub(super) fn is_class(name: &str) -> bool {
    name.split("::")
        .all(|part| part.starts_with(|first: char| first.is_ascii_uppercase()) && part.bytes().all(text::is_word))
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let (place, rest) = line.split_once(":in ")?;
    let function = Cursor::at(rest, 1).until(b'\'');
    let is_library = contains_any(place, &["/gems/", "/lib/ruby/", "<internal:", ") lib/"]);
    Some(frame(place.rsplit(' ').next()?, function, is_library))
}
