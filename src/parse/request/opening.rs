//! What the first lines of a request said, kept for its last.

use std::sync::Arc;
use std::time::Duration;

use crate::event::{Provenance, Request};
use crate::join::RecordBuf;
use crate::text;
use crate::time::Time;

/// Each line of a request gets a copy of its texts, so a copy is cut at this length.
const MAX_COPIED: usize = 4096;

/// What the lines did not say is empty.
#[derive(Default)]
pub struct Opening {
    pub(super) method: String,
    pub(super) target: String,
    pub(super) ip: String,
    pub(super) controller: String,
    pub(super) action: String,
    /// The response's status and duration, once it has come.
    pub(super) answer: (Option<u16>, Option<u64>),
    pub held: Vec<Held>,
}

/// A record that is kept back for its response: to be merged with it, or to be dropped with it.
pub struct Held {
    pub record: RecordBuf,
    pub time: Time,
    pub provenance: Arc<Provenance>,
    /// The input's clock when it was held.
    pub(super) since: Duration,
}

impl Opening {
    fn texts(&self) -> [&str; 5] {
        [&self.method, &self.target, &self.ip, &self.controller, &self.action]
    }

    pub(super) fn describe<'a>(&'a self, request: &mut Request<'a>) {
        [request.method, request.target, request.ip, request.controller, request.action] =
            self.texts().map(|text| (!text.is_empty()).then_some(text.into()));
    }

    /// All that is known of the request so far.
    pub fn request(&self) -> Request<'_> {
        let (status, duration_us) = self.answer;
        let mut request = Request { status, duration_us, ..Request::default() };
        self.describe(&mut request);
        request
    }

    /// A copy without the held records.
    pub fn summary(&self) -> Box<Self> {
        let [method, target, ip, controller, action] = self.texts().map(|text| text::head(text, MAX_COPIED).to_owned());
        Box::new(Self { method, target, ip, controller, action, answer: self.answer, held: Vec::new() })
    }

    /// Moves the held records to a copy.
    pub fn release(&mut self) -> Self {
        Self { held: std::mem::take(&mut self.held), ..*self.summary() }
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        let held = self.held.iter().map(|held| held.record.text.len() + size_of::<Held>());
        self.texts().map(str::len).into_iter().chain(held).sum()
    }
}
