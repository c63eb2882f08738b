//! The common and combined access-log formats:
//!
//! ```text
//! 192.0.2.14 - ann [02/Mar/2026:09:14:07 +0000] "GET /cart HTTP/1.1" 200 512 "-" "curl/8.5.0"
//! ```

use std::borrow::Cow;

use super::line;
use crate::event::Request;
use crate::parse::query::count;
use crate::text::{self, Cursor};

/// Whether a message is a quoted request, after a client's address as uvicorn and Werkzeug log it, or alone as
/// Django does.
pub fn may_follow_header(message: &str) -> bool {
    let has_request = |(fields, rest): (&str, &str)| {
        (fields.is_empty() || fields.contains(" - ")) && line::method(&mut Cursor::new(rest)).is_some()
    };
    matches!(message.as_bytes(), [b'0'..=b'9' | b'"', ..])
        && text::head(message, 128).split_once('"').is_some_and(has_request)
}

/// `copy` makes a field of a part of `line`.
pub fn read<'a>(line: &str, copy: impl Fn(&str) -> Option<Cow<'a, str>>) -> Option<Request<'a>> {
    let mut cursor = Cursor::new(line);
    let address = match cursor.until(b'"').split_once('[') {
        Some((fields, _)) => fields.split_ascii_whitespace().nth_back(2)?,
        None => Cursor::new(line).take_while(|byte| byte.is_ascii_digit() || byte == b'.'),
    };
    let mut request_line = Cursor::new(cursor.quoted()?.of(line));
    cursor.spaces();
    let mut request = Request { status: Some(line::status(&mut cursor)?), ip: copy(address), ..Request::default() };
    if let Some(method) = line::method(&mut request_line) {
        let rest = request_line.rest();
        let (target, protocol) = rest.split_once(' ').unwrap_or((rest, ""));
        (request.method, request.target, request.protocol) = (copy(method), copy(target), copy(protocol));
    }
    cursor.spaces();
    request.response_bytes = count(cursor.until(b' '));
    let mut quoted =
        || cursor.sees(" \"").then(|| cursor.skip(1)).and_then(|()| cursor.quoted()).map(|span| span.of(line));
    [request.referer, request.user_agent] =
        [quoted(), quoted()].map(|field| field.filter(|&field| field != "-").and_then(&copy));
    Some(request)
}
