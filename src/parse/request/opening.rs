//! What the first lines of a request said, kept for its last.

use std::sync::Arc;
use std::time::Duration;

use crate::event::{Provenance, Request};
use crate::join::RecordBuf;
use crate::time::Time;

/// What the lines did not say is empty.
#[derive(Default)]
pub struct Opening {
    pub(super) method: String,
    pub(super) target: String,
    pub(super) ip: String,
    pub(super) controller: String,
    pub(super) action: String,
    pub held: Vec<Held>,
}

/// A record that `--merge-requests` keeps back for its response.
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

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        let held = self.held.iter().map(|held| held.record.text.len() + size_of::<Held>());
        self.texts().map(str::len).into_iter().chain(held).sum()
    }
}
