//! How likely it is that a token after the time and the level is still header, going by its form
//! and the punctuation around it.

use super::pairs;
use super::token::{self, Gap};
use crate::text::{Cursor, Span};

/// Loggers' default names, which are not told from a message's first word by their form.
const DEFAULT_NAMES: [&str; 5] = ["root", "main", "__main__", "MainThread", "MainProcess"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Odds {
    /// Header only where likely ones have made a habit of the place.
    Unlikely,
    /// Header unless the stream's habit says otherwise. It can keep a habit up, but not start one.
    Possible,
    /// Header unless the stream's habit says otherwise, and enough of them change the habit.
    Likely,
    Sure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Group,
    Name,
    Number,
    Pairs,
}

/// What comes before a token.
#[derive(Clone, Copy)]
pub struct Setting {
    pub beam: bool,
    pub before: Gap,
    /// The token before it was a number.
    pub after_number: bool,
    /// Punctuation that usually ends a header has gone by.
    pub closed: bool,
}

/// A quick test for what starts most messages: a word that no header has here, and one space or the end.
/// So does a dump, a decimal or an address.
pub fn starts_sentence(mut cursor: Cursor<'_>, setting: Setting) -> bool {
    let is_capital = cursor.peek().is_ascii_uppercase() && !cursor.sees("Main");
    if !is_capital && !(cursor.peek().is_ascii_lowercase() && (setting.closed || setting.beam)) {
        let is_decimal = cursor.peek().is_ascii_digit() && cursor.peek_at(cursor.digits_ahead()) == b'.';
        return is_decimal
            || matches!(cursor.rest_bytes(), [] | [b'%' | b':', ..] | [b'{', b'"', ..] | [b'*', b'*', b' ', ..]);
    }
    cursor.word_with(b"");
    let next = cursor.peek_at(1);
    (cursor.peek() == b' ' && ((setting.beam && is_capital) || next.is_ascii_alphanumeric() || next == b'/'))
        || cursor.is_done()
}

/// `None` if the group cannot be header. `next` is past the gap `after` it.
pub fn of_group(inside: &str, opener: u8, after: Gap, next: &Cursor<'_>, setting: Setting) -> Option<Odds> {
    let Setting { beam, before, closed, .. } = setting;
    // A logger's context: log4j's `{user=7} - `, or Elixir's `[$metadata] `, where a space ends each pair.
    if (opener == b'{' && after == Gap::Dash && !closed) || (opener == b'[' && beam && !next.is_done()) {
        let is_framed = opener == b'{' || Span::within(next.text(), inside).after(next.text()).starts_with(" ]");
        if inside.is_empty() {
            return Some(Odds::Possible);
        } else if is_framed && pairs::key_ahead(&mut Cursor::new(inside)).is_some() {
            return Some(Odds::Sure);
        }
    }
    let is_pid =
        opener == b'<' && inside.len() >= 5 && inside.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_source = token::source_location(inside).is_some();
    let is_dump = matches!(opener, b'<' | b'{') && !is_pid && !is_source;
    let stands_apart = after != Gap::None || next.peek() == b'[' || (opener == b'[' && !beam);
    let is_whole_message = next.is_done() && !token::is_id(inside) && !after.is_mark() && (beam || closed);
    if is_dump || !stands_apart || is_whole_message || matches!(after, Gap::Tight(_) | Gap::Comma) {
        return None;
    }
    if (is_pid && !closed && !next.is_done()) || token::is_id(inside) {
        return Some(Odds::Sure);
    }
    if is_source || (after.is_mark() && (!closed || after == before)) {
        return Some(Odds::Likely);
    }
    (!beam).then(|| match before {
        Gap::Dash if token::is_qualified(inside) => Odds::Likely,
        _ if closed => Odds::Unlikely,
        // It touches the bracket before it, which no message does.
        Gap::None => Odds::Sure,
        Gap::Bar | Gap::Tab | Gap::Tight(_) => Odds::Unlikely,
        _ => Odds::Likely,
    })
}

/// A token without brackets.
pub struct Word<'a> {
    pub text: &'a str,
    pub after: Gap,
    /// Past the gap.
    pub next: Cursor<'a>,
    pub setting: Setting,
}

impl Word<'_> {
    /// `None` if the word cannot be header. `expects_name`: the stream always has one here.
    pub fn odds(&self, expects_name: bool) -> Option<(Kind, Odds)> {
        if self.is_message() {
            None
        } else if self.is_column() && token::is_id(self.text) {
            Some((Kind::Name, Odds::Sure))
        } else if self.text.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '/' | '.')) {
            let is_expected = expects_name && !self.setting.beam && self.after != Gap::None;
            Some((Kind::Name, if is_expected { Odds::Sure } else { self.as_name()? }))
        } else {
            Some((Kind::Number, self.as_number()?))
        }
    }

    fn is_message(&self) -> bool {
        match self.after {
            Gap::Comma => true,
            Gap::Colon if self.text.ends_with("Error") || self.text.ends_with("Exception") => true,
            Gap::None => !matches!(self.next.peek(), b'[' | b'('),
            // zap's fields come after a tab too, and logrus pads a short message before its pairs.
            Gap::Tab if self.next.peek() == b'{' => token::source_location(self.text).is_none(),
            Gap::Padding if pairs::key_ahead(&mut { self.next }).is_some() => true,
            gap => self.next.is_done() && !gap.is_mark(),
        }
    }

    /// The same mark stands on both of its sides.
    fn is_column(&self) -> bool {
        self.after == self.setting.before && self.after.is_mark() && self.after != Gap::Colon
    }

    fn is_separated(&self) -> bool {
        self.is_column() || (self.after.is_mark() && !matches!(self.after, Gap::Tight(_)))
    }

    fn as_number(&self) -> Option<Odds> {
        let Self { text, next, setting, .. } = *self;
        // nginx's `312#312` and `*7`.
        let is_marked = text.contains(['#', '*']);
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'#' || byte == b'*')
            && text.bytes().any(|byte| byte.is_ascii_digit());
        // gin's `200 | 1.2ms`.
        let leads_to_duration = |mut next: Cursor<'_>| next.peek().is_ascii_digit() && next.until(b' ').ends_with('s');
        let is_status = text.len() == 3 && self.after == Gap::Bar && leads_to_duration(next);
        if !is_number || is_status || (setting.beam && !is_marked) {
            return None;
        }
        let leads_on = self.is_separated() || next.peek() == b'[' || next.digits_ahead() > 2;
        let is_thread_after_pid = setting.after_number && text.len() >= 9;
        Some(if is_marked && !text.starts_with('#') && !setting.closed {
            Odds::Sure
        } else if self.is_column() || (!setting.closed && (leads_on || is_thread_after_pid)) {
            Odds::Likely
        } else {
            Odds::Unlikely
        })
    }

    fn as_name(&self) -> Option<Odds> {
        let Self { text, after, next, setting: Setting { beam, before, closed, .. } } = *self;
        if beam {
            // Elixir's messages often start with a module's name, but never with one in lower case.
            return (after == Gap::Dash && starts_small(text) && token::is_qualified(text)).then_some(Odds::Likely);
        }
        if after == Gap::None {
            // `app[12]: text`, but not `load(3) failed`.
            let mut ahead = next;
            return token::group(&mut ahead)
                .filter(|_| !closed && Gap::read(&mut ahead).is_mark())
                .and(Some(Odds::Likely));
        }
        let (is_column, is_separated) = (self.is_column(), self.is_separated());
        let is_source = token::source_location(text).is_some_and(|(file, _)| file.contains(['.', ':']) || is_separated);
        let is_name = is_source || token::is_qualified(text);
        // `shop.orders: late` may be a message, and `shop::orders: late` or `Orders : late` is not.
        let may_be_label = after == Gap::Colon && !text.contains("::") && !next.since(0).ends_with(" : ");
        let is_default = DEFAULT_NAMES.contains(&text);
        let is_past_the_header = (closed && !(before == Gap::Dash && after == Gap::Colon && is_default))
            || (matches!(before, Gap::Bar | Gap::Tab | Gap::Tight(_)) && after != Gap::Dash);
        Some(if (is_name && !closed && is_separated && !may_be_label) || (is_source && is_column) {
            Odds::Sure
        } else if is_column || (is_name && is_separated) {
            Odds::Likely
        } else if is_past_the_header {
            Odds::Unlikely
        } else if may_be_label && !is_default {
            // `Loss: 0.1`
            if next.peek().is_ascii_digit() && !starts_small(text) { Odds::Unlikely } else { Odds::Possible }
        } else if is_separated || after == Gap::Padding || is_default || is_name || self.precedes_fields() {
            Odds::Likely
        } else {
            Odds::Unlikely
        })
    }

    /// Whether a plain word is followed by what no sentence has there: a pid and a thread's number,
    /// or a logger's full name and its colon.
    fn precedes_fields(&self) -> bool {
        let mut ahead = self.next;
        if !starts_small(self.text) {
            return false;
        }
        if !ahead.digits().is_empty() {
            return ahead.eat(b' ') && ahead.digits().len() >= 9 && ahead.peek() == b' ';
        }
        let name = ahead.take_while(|byte| byte.is_ascii_lowercase() || byte == b'_' || byte == b'.');
        ahead.sees(": ") && name.matches('.').count() >= 2 && token::is_qualified(name)
    }
}

fn starts_small(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_lowercase())
}
