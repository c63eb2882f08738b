//! HTTP requests. [`line`] reads the lines that frameworks print for one, [`pairing`] links them,
//! and [`access`] reads a line that has it all.

mod access;
mod line;
mod opening;
mod pairing;

use line::Line;
pub use opening::Opening;
pub use pairing::{Pairing, Step};

use crate::event::Event;
use crate::layout::Body;
use crate::text::{Cursor, Span};

/// Adds the request that the event's message ends. `opening` is how it began, if that is known.
pub fn read<'a>(event: &mut Event<'a>, body: Body, opening: Option<&'a Opening>) {
    let message = &event.message;
    let text = message.window.of(message.raw());
    let copy = |part: &str| (!part.is_empty()).then(|| message.raw_copy(Span::within(message.raw(), part)));
    if body == Body::Access || access::may_follow_header(text) {
        return event.request = access::read(text, copy);
    }
    let Some(Line::End { status, duration_us, start }) = Line::read(Cursor::new(text)) else { return };
    // LoggerJSON gives the duration more exactly than the message does.
    let exact = start.and_then(|_| event.metadata.scalar("duration_us")).and_then(super::query::count);
    let request = event.request.get_or_insert_default();
    (request.status, request.duration_us) = (Some(status), exact.or(duration_us));
    if let Some(opening) = opening {
        opening.describe(request);
    }
    if let Some((method, target)) = start {
        (request.method, request.target) = (copy(method), copy(target));
    }
}
