//! What the first lines of a request said, kept for its last.

use std::sync::Arc;
use std::time::Duration;

use crate::event::{Provenance, Request};
use crate::join::RecordBuf;
use crate::text::Span;
use crate::time::Time;

pub struct Opening<'a> {
    pub text: &'a str,
    pub places: Places,
    pub held: &'a [Held],
}

/// Where each field is in an opening's text.
#[derive(Clone, Copy, Default)]
pub struct Places {
    method: Span,
    target: Span,
    ip: Span,
    controller: Span,
    action: Span,
}

/// A record that `--merge-requests` keeps back for its response.
pub struct Held {
    pub record: RecordBuf,
    pub time: Time,
    pub provenance: Arc<Provenance>,
    /// The input's clock when it was held.
    pub(super) since: Duration,
}

impl<'a> Opening<'a> {
    pub(super) fn describe(&self, request: &mut Request<'a>) {
        let Places { method, target, ip, controller, action } = self.places;
        let part = |span: Span| (!span.is_empty()).then(|| span.of(self.text).into());
        request.opening = self.text;
        (request.method, request.target, request.ip) = (part(method), part(target), part(ip));
        (request.controller, request.action) = (part(controller), part(action));
    }
}

/// An opening that owns its text.
#[derive(Default)]
pub struct OpeningBuf {
    pub text: String,
    pub places: Places,
    pub held: Vec<Held>,
}

impl OpeningBuf {
    /// Forgets any earlier request.
    pub(super) fn begin(&mut self, method: &str, target: &str, ip: &str) {
        self.text.clear();
        self.text.reserve_exact(target.len() + 64);
        let ip = if ip.is_empty() { Span::default() } else { self.keep(ip) };
        self.places = Places { method: self.keep(method), target: self.keep(target), ip, ..Places::default() };
    }

    pub(super) fn dispatch(&mut self, controller: &str, action: &str) {
        (self.places.controller, self.places.action) = (self.keep(controller), self.keep(action));
    }

    fn keep(&mut self, part: &str) -> Span {
        self.text.push_str(part);
        Span::new(self.text.len() - part.len(), self.text.len())
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len() + self.held.iter().map(|held| held.record.text.len() + 256).sum::<usize>()
    }

    /// Whether it could serve another request with little room to spare, which [`bytes`](Self::bytes) does not count.
    pub(super) fn is_small(&self) -> bool {
        self.text.capacity() <= 256 && self.held.capacity() == 0
    }
}
