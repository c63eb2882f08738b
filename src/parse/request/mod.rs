//! HTTP requests.
//!
//! [`line`] reads the several lines that some frameworks print for one, and [`pairing`] links them.
//! Other servers say it all in one record, which [`access`], [`summary`] or [`fields`] reads.

mod access;
mod fields;
mod line;
mod opening;
mod pairing;
mod slots;
mod summary;

use line::Line;
pub use opening::Opening;
pub use pairing::{Pairing, Step};

use crate::event::{Event, Request};
use crate::layout::Body;
use crate::text::{self, Cursor, Span};

/// Adds the request that the event's message ends. `opening` is how it began, if that is known.
pub fn read<'a>(event: &mut Event<'a>, body: Body, opening: Option<&'a Opening>) {
    let (raw, window) = (event.message.raw(), event.message.window);
    let copy = |part: &str| (!part.is_empty()).then(|| event.message.raw_copy(Span::within(raw, part)));
    event.request = match Line::read(Cursor::new(window.of(raw))) {
        Some(Line::End { status, duration_us, start }) => {
            // LoggerJSON gives the duration more exactly than the message does.
            let exact = start.and_then(|_| event.metadata.scalar("duration_us")).and_then(super::query::count);
            let mut request = Request { status, duration_us: exact.or(duration_us), ..Request::default() };
            if let Some(opening) = opening {
                opening.describe(&mut request);
            }
            if let Some((method, target)) = start {
                (request.method, request.target) = (copy(method), copy(target));
            }
            Some(request)
        }
        Some(Line::Start { .. } | Line::Dispatch { .. }) => fields::read(&event.metadata),
        None => {
            let message = text::split_line(window.of(raw)).0;
            let line = Span::new(text::line_start(raw, window.start()), window.start() + message.len()).of(raw);
            let found = summary::read(line, message).or_else(|| access::read(line, message, body == Body::Access));
            found.map(|slots| slots.into_request(copy)).or_else(|| fields::read(&event.metadata))
        }
    };
}
