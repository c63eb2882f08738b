//! HTTP requests. [`line`] reads the lines that frameworks print for one, [`pairing`] links them,
//! and [`access`] reads a line that has it all.

mod access;
mod line;
mod pairing;

use line::Line;
pub use pairing::{Opening, Pairing, Step};

use crate::event::{Event, Request};
use crate::join::header::Body;
use crate::text::{Cursor, Span};

/// Adds the request that the event's message ends. `opening` is how it began, if that is known.
#[inline(always)]
pub fn read<'a>(event: &mut Event<'a>, body: Body, opening: Option<&'a Opening>) {
    let text = event.message.window.bytes(event.message.raw());
    if Line::may_end(text) || text.first().is_some_and(u8::is_ascii_digit) || body == Body::Access {
        event.request = ended(event, body, opening);
    }
}

#[inline(never)]
fn ended<'a>(event: &Event<'a>, body: Body, opening: Option<&'a Opening>) -> Option<Box<Request<'a>>> {
    let message = &event.message;
    let text = message.window.of(message.raw());
    let copy = |part: &str| (!part.is_empty()).then(|| message.raw_copy(Span::within(message.raw(), part)));
    if body == Body::Access || access::may_follow_header(text) {
        return access::read(text, copy).map(Box::new);
    }
    let Line::End { status, duration_us, start } = Line::read(Cursor::new(text))? else { return None };
    // LoggerJSON gives the duration more exactly than the message does.
    let exact = start.and_then(|_| event.metadata.scalar("duration_us")).and_then(super::query::count);
    let mut request =
        Box::new(Request { status: Some(status), duration_us: exact.or(duration_us), ..Request::default() });
    if let Some(opening) = opening {
        opening.describe(&mut request);
    }
    if let Some((method, target)) = start {
        (request.method, request.target) = (copy(method), copy(target));
    }
    Some(request)
}
