//! An event's text, and the changes that are made to it as it is read.

use std::borrow::Cow;

use crate::text::{self, Cursor, Span};

/// What stands in the place of a secret.
pub const MASK: &str = "[REDACTED]";

pub struct Message<'a> {
    /// The message and what surrounds it: the header's fields, the margins of a piece, a trace that
    /// a JSON logger kept in a field. A secret's key may lie there.
    text: Cow<'a, str>,
    /// The part of the text that is the message.
    pub window: Span,
    /// No excerpt is taken from more text than this.
    pub excerpt_limit: usize,
    /// In order, and never overlapping.
    edits: Vec<(Span, Cow<'static, str>)>,
}

impl<'a> Message<'a> {
    pub fn new(text: impl Into<Cow<'a, str>>, window: Span) -> Self {
        Self { text: text.into(), window, excerpt_limit: usize::MAX, edits: Vec::new() }
    }

    pub fn whole(text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        let window = Span::new(0, text.len());
        Self::new(text, window)
    }

    /// The text as it was logged, secrets and all. Nothing may write it out.
    pub fn raw(&self) -> &str {
        &self.text
    }

    /// A copy of some raw text, for a field that redaction visits on its own.
    pub fn raw_copy(&self, span: Span) -> Cow<'a, str> {
        match self.text {
            Cow::Borrowed(text) => Cow::Borrowed(span.of(text)),
            Cow::Owned(ref text) => Cow::Owned(span.of(text).to_owned()),
        }
    }

    /// Adds a line to the text, outside the window, and gives its place.
    pub fn attach(&mut self, line: &str) -> Span {
        let text = self.text.to_mut();
        text.push('\n');
        text.push_str(line);
        Span::new(text.len() - line.len(), text.len())
    }

    /// Adds lines to the end of the message. Whatever followed the window goes.
    pub fn append(&mut self, lines: &str) {
        self.text.to_mut().truncate(self.window.end());
        self.window = self.window.through(self.attach(lines));
    }

    /// The mask that `text` starts with: [`MASK`], or one with a hash, `[REDACTED:9c1e0b6a52f4]`.
    pub fn mask_at(text: &str) -> Option<&str> {
        let mut cursor = Cursor::new(text::head(text, 32));
        cursor.expect_str("[REDACTED")?;
        cursor.attempt(|hash| {
            (hash.eat(b':') && hash.span_while(|byte| byte.is_ascii_hexdigit()).len() == 12).then_some(())
        });
        cursor.expect(b']').map(|()| cursor.since(0))
    }

    /// Replaces each span with its text when the message is read. Overlapping ones become one.
    pub fn replace(&mut self, edits: impl IntoIterator<Item = (Span, Cow<'static, str>)>) {
        self.edits.extend(edits);
        self.edits.sort_by_key(|(span, _)| (span.start(), std::cmp::Reverse(span.end())));
        self.edits.dedup_by(|(next, _), (kept, _)| {
            let overlaps = next.start() < kept.end();
            if overlaps && next.end() > kept.end() {
                *kept = kept.through(*next);
            }
            overlaps
        });
    }

    /// The places in the raw text that have been masked.
    pub fn masked(&self) -> impl Iterator<Item = Span> {
        self.edits.iter().filter(|(_, replacement)| Self::mask_at(replacement).is_some()).map(|(span, _)| *span)
    }

    /// Whether all of a span of the raw text has been masked.
    pub fn masks(&self, span: Span) -> bool {
        let edit = self.edits.get(self.edits.partition_point(|(edit, _)| edit.end() < span.end()));
        edit.is_some_and(|(edit, replacement)| Self::mask_at(replacement).is_some() && edit.start() <= span.start())
    }

    /// The message.
    pub fn text(&self) -> Cow<'_, str> {
        self.read(self.window)
    }

    /// The text of a derived field.
    pub fn excerpt(&self, span: Span) -> Cow<'_, str> {
        self.read(if span.len() <= self.excerpt_limit { span } else { self.shortened(span) })
    }

    fn shortened(&self, span: Span) -> Span {
        Span::new(span.start(), span.start() + text::head(span.of(&self.text), self.excerpt_limit).len())
    }

    fn read(&self, span: Span) -> Cow<'_, str> {
        if self.edits.is_empty() { Cow::Borrowed(span.of(&self.text)) } else { Cow::Owned(self.edited(span)) }
    }

    fn edited(&self, span: Span) -> String {
        let first = self.edits.partition_point(|(edit, _)| edit.end() <= span.start());
        let mut out = String::with_capacity(span.len() + MASK.len());
        let mut at = span.start();
        for (edit, replacement) in self.edits[first..].iter().take_while(|(edit, _)| edit.start() < span.end()) {
            out.push_str(Span::new(at, edit.start()).of(&self.text));
            out.push_str(replacement);
            at = edit.end();
        }
        out + Span::new(at, span.end()).of(&self.text)
    }
}
