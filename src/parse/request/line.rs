//! The lines that Phoenix, Plug, LoggerJSON and Rails print for a request:
//!
//! ```text
//! GET /cart                                         Started GET "/cart" for 192.0.2.14 at …
//! Processing with ShopWeb.CartController.show/2     Processing by CartsController#show as HTML
//! Sent 200 in 3ms                                   Completed 200 OK in 3ms (Views: 1.2ms)
//!
//! GET /cart [Sent 200 in 3ms]
//! ```

use crate::parse::query::duration::micros;
use crate::text::{self, Cursor};

pub enum Line<'a> {
    Start {
        method: &'a str,
        target: &'a str,
        ip: &'a str,
    },
    Dispatch {
        controller: &'a str,
        action: &'a str,
    },
    /// `start` is the method and the target, if the line has them itself.
    End {
        status: Option<u16>,
        duration_us: Option<u64>,
        start: Option<(&'a str, &'a str)>,
    },
}

#[rustfmt::skip]
pub const METHODS: [&str; 13] = [
    "GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "CONNECT", "TRACE", "PROPFIND", "PROPPATCH", "MKCOL",
    "PURGE",
];

impl<'a> Line<'a> {
    pub fn read(cursor: Cursor<'a>) -> Option<Self> {
        let response = response(&mut { cursor }, None);
        response.or_else(|| [request, completed, dispatch, started, unrouted].iter().find_map(|read| read(cursor)))
    }
}

pub fn is_method(word: &str) -> bool {
    METHODS.contains(&word)
}

/// Reads a method and the space after it.
pub fn method<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    cursor.attempt(|cursor| {
        Some(cursor.take_while(|byte| byte.is_ascii_uppercase())).filter(|word| is_method(word) && cursor.eat(b' '))
    })
}

pub fn status(cursor: &mut Cursor<'_>) -> Option<u16> {
    cursor
        .fixed(3)
        .filter(|status| (100..600).contains(status) && !cursor.peek().is_ascii_digit())
        .map(|status| status as u16)
}

fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.token().of(cursor.text())
}

fn request(mut cursor: Cursor<'_>) -> Option<Line<'_>> {
    let method = method(&mut cursor)?;
    let target = Some(word(&mut cursor)).filter(|target| target.starts_with(['/', '*']))?;
    if cursor.eat_str(" [") {
        return response(&mut cursor, Some((method, target)));
    }
    // With `$message $metadata`, pairs follow.
    cursor.spaces();
    let is_all = cursor.is_done() || (cursor.rest().ends_with(' ') && cursor.until(b' ').contains('='));
    is_all.then_some(Line::Start { method, target, ip: "" })
}

fn response<'a>(cursor: &mut Cursor<'a>, start: Option<(&'a str, &'a str)>) -> Option<Line<'a>> {
    (cursor.eat_str("Sent ") || cursor.eat_str("Chunked ")).then_some(())?;
    let status = status(cursor)?;
    cursor.expect_str(" in ")?;
    Some(Line::End { status: Some(status), duration_us: Some(micros(cursor)?), start })
}

fn dispatch(mut cursor: Cursor<'_>) -> Option<Line<'_>> {
    let is_phoenix = cursor.eat_str("Processing with ") || cursor.expect_str("Processing by ").map(|()| false)?;
    cursor.peek().is_ascii_uppercase().then_some(())?;
    let handler = word(&mut cursor);
    let (controller, action) = match handler.split_once('/') {
        Some((function, _arity)) if is_phoenix => {
            let action = text::ending(function, |byte| byte != b'.');
            (function.strip_suffix(action)?.strip_suffix('.')?, action)
        }
        // A plug that is no controller has no action.
        None if is_phoenix => (handler, ""),
        _ => handler.split_once('#')?,
    };
    Some(Line::Dispatch { controller, action })
}

fn started(mut cursor: Cursor<'_>) -> Option<Line<'_>> {
    cursor.expect_str("Started ")?;
    let method = method(&mut cursor)?;
    let target = (cursor.peek() == b'"').then(|| cursor.quoted())??.of(cursor.text());
    let ip = if cursor.eat_str(" for ") { cursor.until(b' ') } else { "" };
    Some(Line::Start { method, target, ip })
}

fn completed(mut cursor: Cursor<'_>) -> Option<Line<'_>> {
    cursor.expect_str("Completed ")?;
    let status = status(&mut cursor)?;
    let (phrase, rest) = text::head(cursor.rest(), 80).split_once(" in ")?;
    // `Completed 200 jobs in 3ms` has no reason phrase.
    phrase.trim_ascii().starts_with(|first: char| first.is_ascii_uppercase()).then_some(())?;
    Some(Line::End { status: Some(status), duration_us: Some(micros(&mut Cursor::new(rest))?), start: None })
}

/// Rails prints no `Completed` for a request that has no route, so this exception is its last line.
fn unrouted(mut cursor: Cursor<'_>) -> Option<Line<'_>> {
    cursor.whitespace();
    cursor.expect_str("ActionController::RoutingError (No route matches [")?;
    let method = cursor.take_while(text::is_word);
    cursor.expect_str("] ")?;
    let target = (cursor.peek() == b'"').then(|| cursor.quoted())??.of(cursor.text());
    Some(Line::End { status: None, duration_us: None, start: Some((method, target)) })
}
