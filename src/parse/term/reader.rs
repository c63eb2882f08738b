//! The grammar of terms. One reader serves Elixir, Erlang and JSON, whose spellings seldom clash.

use std::borrow::Cow;

use super::{Item, Kind, Term};
use crate::event::Message;
use crate::text::{self, ByteSet, Cursor, MAX_DEPTH, json};

/// Logger cuts a long message, and ends it with this.
const TRUNCATED: &str = " (truncated)";

static ATOM: ByteSet = ByteSet::word_and(b"@?!");
static MODULE: ByteSet = ByteSet::word_and(b".");
static OPERATOR: ByteSet = ByteSet::of(b"+-*/<>=!&|^~.\\@");

pub struct Reader<'a> {
    cursor: Cursor<'a>,
    depth: usize,
    /// The text was cut off, so its end closes whatever is open.
    is_cut: bool,
    /// Elixir's syntax has been seen, so `'text'` is a charlist and not an Erlang atom.
    is_elixir: bool,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        let uncut = text.strip_suffix(TRUNCATED);
        Self { cursor: Cursor::at(uncut.unwrap_or(text), at), depth: 0, is_cut: uncut.is_some(), is_elixir: false }
    }

    pub fn read(mut self) -> Result<Term<'a>, usize> {
        let mut term = self.term().ok_or(self.cursor.position())?;
        if self.is_cut && self.cursor.is_done() {
            term.span = text::Span::new(term.span.start(), term.span.end() + TRUNCATED.len());
        }
        Ok(term)
    }

    fn is_at_cut(&self) -> bool {
        self.is_cut && self.cursor.is_done()
    }

    fn term(&mut self) -> Option<Term<'a>> {
        let start = self.cursor.position();
        let kind = match self.cursor.peek() {
            b'[' if let Some(mask) = Message::mask_at(self.cursor.rest()) => {
                self.cursor.skip(mask.len());
                Kind::Text(mask.into())
            }
            b'[' => self.items(b']', Kind::List)?,
            b'{' => self.items(b'}', Kind::Tuple)?,
            b'%' => self.map()?,
            b'#' => self.hashed()?,
            b'"' => self.string()?,
            b'\'' => self.quoted().map(if self.is_elixir { Kind::Charlist } else { Kind::Atom })?,
            b':' => self.atom()?,
            b'~' => self.sigil()?,
            b'<' => self.angled()?,
            b'&' => self.capture(),
            b'-' | b'0'..=b'9' => self.number()?,
            b'A'..=b'Z' => self.module()?,
            _ => self.word()?,
        };
        Some(Term { span: self.cursor.span_from(start), kind })
    }

    /// Reads from an opening bracket past `closer`.
    fn items(&mut self, closer: u8, make: impl FnOnce(Vec<Item<'a>>) -> Kind<'a>) -> Option<Kind<'a>> {
        if self.depth >= MAX_DEPTH {
            return self.opaque();
        }
        self.depth += 1;
        self.cursor.skip(1);
        let mut items = Vec::new();
        let mut is_improper = false;
        loop {
            self.cursor.whitespace();
            if self.cursor.eat(closer) || self.is_at_cut() {
                break;
            }
            if !self.cursor.eat_str("...") {
                match self.item() {
                    Some(item) => items.push(item),
                    None if self.is_at_cut() => break,
                    None => return None,
                }
            }
            self.cursor.whitespace();
            // Erlang elides the rest of a list as `|...`.
            if self.cursor.eat(b'|') {
                is_improper |= !self.cursor.sees("...");
            } else if !self.cursor.eat(b',') && self.cursor.peek() != closer && !self.is_at_cut() {
                return None;
            }
        }
        self.depth -= 1;
        Some(if is_improper { Kind::Opaque } else { make(items) })
    }

    fn item(&mut self) -> Option<Item<'a>> {
        let first = match self.keyword() {
            Some(key) => key,
            None => self.term()?,
        };
        let is_quoted_key = matches!(first.kind, Kind::Text(_)) && self.eat_spaced(":");
        let is_keyword = self.cursor.previous() == b':';
        if !is_quoted_key && !is_keyword && !self.eat_spaced("=>") {
            return Some(Item { key: None, value: first });
        }
        self.cursor.whitespace();
        Some(Item { key: Some(first), value: self.term()? })
    }

    /// Takes `mark`, and any white space before it.
    fn eat_spaced(&mut self, mark: &str) -> bool {
        let spaced = |cursor: &mut Cursor<'_>| {
            cursor.whitespace();
            cursor.expect_str(mark)
        };
        self.cursor.attempt(spaced).is_some()
    }

    /// Reads `key:`.
    fn keyword(&mut self) -> Option<Term<'a>> {
        let span = self.cursor.attempt(|cursor| {
            let span = cursor.span_while(|byte| ATOM.has(byte));
            (!span.is_empty() && cursor.eat(b':') && cursor.peek().is_ascii_whitespace()).then_some(span)
        })?;
        self.is_elixir = true;
        Some(Term { span, kind: Kind::Atom(span.of(self.cursor.text()).into()) })
    }

    fn opaque(&mut self) -> Option<Kind<'a>> {
        (self.cursor.bracketed() || self.is_at_cut()).then_some(Kind::Opaque)
    }

    fn map(&mut self) -> Option<Kind<'a>> {
        self.cursor.skip(1);
        let name = Some(self.cursor.take_while(|byte| MODULE.has(byte))).filter(|name| !name.is_empty());
        (self.cursor.peek() == b'{').then_some(())?;
        self.is_elixir = true;
        self.entries(b'}', name)
    }

    fn entries(&mut self, closer: u8, name: Option<&'a str>) -> Option<Kind<'a>> {
        let kind = self.items(closer, |items| Kind::Map(name, items))?;
        // `%{count}` is a placeholder in a sentence.
        let lacks_key = matches!(&kind, Kind::Map(_, items) if items.iter().any(|item| item.key.is_none()));
        (!lacks_key || self.is_at_cut()).then_some(kind)
    }

    /// Erlang's `#{…}`, and `#Name<…>`, which holds fields or anything at all.
    fn hashed(&mut self) -> Option<Kind<'a>> {
        self.cursor.skip(1);
        let name = self.cursor.take_while(|byte| MODULE.has(byte));
        match (name, self.cursor.peek()) {
            ("", b'{') => self.entries(b'}', None),
            ("", _) => None,
            ("MapSet", b'<') => self.set(b'>'),
            ("Decimal" | "DateTime", b'<') => {
                self.cursor.skip(1);
                let inside = self.cursor.until(b'>');
                self.cursor.expect(b'>').map(|()| Kind::Text(inside.into()))
            }
            (_, b'<') => {
                let mut ahead = Self { cursor: Cursor::at(self.cursor.text(), self.cursor.position() + 1), ..*self };
                ahead.cursor.whitespace();
                if ahead.keyword().is_some() { self.entries(b'>', Some(name)) } else { self.opaque() }
            }
            _ => None,
        }
    }

    fn set(&mut self, closer: u8) -> Option<Kind<'a>> {
        self.cursor.skip(1);
        (self.cursor.peek() == b'[').then_some(())?;
        let set = self.items(b']', Kind::Set)?;
        (self.cursor.eat(closer) || self.is_at_cut()).then_some(set)
    }

    fn quoted(&mut self) -> Option<Cow<'a, str>> {
        let start = self.cursor.position() + 1;
        let inside = self.cursor.quoted().or_else(|| self.is_cut.then(|| self.cursor.span_from(start)))?;
        Some(json::unescape(inside.of(self.cursor.text())))
    }

    fn string(&mut self) -> Option<Kind<'a>> {
        let text = self.quoted()?;
        let is_elided = self.cursor.eat_str(" <> ...") || self.cursor.eat_str("...");
        Some(Kind::Text(if is_elided { text + "..." } else { text }))
    }

    fn atom(&mut self) -> Option<Kind<'a>> {
        self.cursor.skip(1);
        let name = match self.cursor.peek() {
            b'"' => self.quoted()?,
            first if ATOM.has(first) => self.cursor.take_while(|byte| ATOM.has(byte)).into(),
            _ => Some(self.cursor.take_while(|byte| OPERATOR.has(byte))).filter(|name| !name.is_empty())?.into(),
        };
        self.is_elixir = true;
        Some(Kind::Atom(name))
    }

    fn sigil(&mut self) -> Option<Kind<'a>> {
        self.cursor.skip(1);
        let letter = self.cursor.next_byte()?;
        if self.cursor.eat(b'[') {
            let inside = self.cursor.until(b']');
            (self.cursor.eat(b']') || self.is_at_cut()).then_some(())?;
            return Some(Kind::Text(if inside.contains(' ') {
                inside.replacen(' ', "T", 1).into()
            } else {
                inside.into()
            }));
        }
        matches!(self.cursor.peek(), b'"' | b'/').then_some(())?;
        let inside = self.quoted()?;
        self.cursor.span_while(|byte| byte.is_ascii_lowercase());
        self.cursor.eat_str(" ++ ...");
        Some(if letter == b'c' { Kind::Charlist(inside) } else { Kind::Opaque })
    }

    /// A binary, or an Erlang pid.
    fn angled(&mut self) -> Option<Kind<'a>> {
        let text = self.cursor.attempt(|cursor| {
            cursor.expect_str("<<").filter(|()| cursor.peek() == b'"')?;
            let inside = cursor.quoted()?;
            let _ = (cursor.eat_str("/utf8"), cursor.eat_str("..."));
            cursor.expect_str(">>").map(|()| json::unescape(inside.of(cursor.text())))
        });
        text.map(Kind::Text).or_else(|| self.opaque())
    }

    fn capture(&mut self) -> Kind<'a> {
        self.cursor.span_while(|byte| !byte.is_ascii_whitespace() && !b",]})>".contains(&byte));
        Kind::Opaque
    }

    fn number(&mut self) -> Option<Kind<'a>> {
        fn integer<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
            let start = cursor.position();
            cursor.eat(b'-');
            cursor.digits();
            Some(cursor.since(start)).filter(|number| json::is_number(number))
        }
        let start = self.cursor.position();
        let first = integer(&mut self.cursor)?;
        if self.cursor.eat_str("..") {
            let last = integer(&mut self.cursor)?;
            let step = if self.cursor.eat_str("//") { integer(&mut self.cursor)? } else { "1" };
            return Some(Kind::Range([first, last, step]));
        }
        self.cursor.span_while(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte));
        let number = self.cursor.since(start);
        json::is_number(number)
            .then(|| if number.parse().is_ok_and(f64::is_finite) { Kind::Literal(number) } else { Kind::Opaque })
    }

    /// A module, or a call that stands for a value: `Decimal.new("1.5")`.
    fn module(&mut self) -> Option<Kind<'a>> {
        let name = self.cursor.take_while(|byte| MODULE.has(byte) || byte == b'!');
        match (name, self.cursor.peek()) {
            ("MapSet.new", b'(') => self.set(b')'),
            ("Decimal.new", b'(') if self.cursor.eat_str("(\"") => {
                let digits = self.cursor.until(b'"');
                (self.cursor.eat_str("\")") || self.is_at_cut()).then(|| Kind::Text(digits.into()))
            }
            (_, b'(') => self.opaque(),
            _ => Some(Kind::Module(name)),
        }
    }

    fn word(&mut self) -> Option<Kind<'a>> {
        Some(match self.cursor.take_while(|byte| ATOM.has(byte)) {
            "" => return None,
            "nil" | "null" => Kind::Literal("null"),
            word @ ("true" | "false") => Kind::Literal(word),
            "fun" if self.cursor.eat(b' ') => self.capture(),
            word => Kind::Atom(word.into()),
        })
    }
}
