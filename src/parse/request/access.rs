//! Lines that quote the request as the client sent it, as the common and combined formats do:
//!
//! ```text
//! 192.0.2.14 - ann [02/Mar/2026:09:14:07 +0000] "GET /cart HTTP/1.1" 200 512 "-" "curl/8.5.0"
//! 192.0.2.14:51234 - "GET /cart HTTP/1.1" 200 OK
//! "GET /cart HTTP/1.1" 200 - 0 512 3 2 "-" "curl/8.5.0" "6e1c…" "shop" "192.0.2.80:8080"
//! ```

use std::sync::LazyLock;

use super::line;
use super::slots::{self, Slots};
use crate::parse::query::template::Table;
use crate::text::{Cursor, Span};
use crate::time::Stamp;

/// Templates of what follows the quoted request. The more a row spells out, the earlier it stands.
const ENDINGS: &[&str] = &[
    // chi
    " from {ip} - {status} {bytes}B in {duration}",
    " from [{ip}]:{#} - {status} {bytes}B in {duration}",
    // Envoy, and Istio
    " {status} {_} {#} {bytes} {ms} {_} \"{*}\" {agent}",
    " {status} {_} {_} {_} \"{*}\" {#} {bytes} {ms} {_} \"{*}\" {agent}",
    // Traefik
    " {status} {bytes} {referer} {agent} {#} {_} {_} {duration}",
    // ingress-nginx
    " {status} {bytes} {referer} {agent} {#} {seconds} [",
    // Actix, and nginx with `$request_time` added
    " {status} {bytes} {referer} {agent} {seconds}$",
    // Rack and Puma
    " {status} {bytes} {seconds}$",
    // Granian
    " {status} {fractional_ms}$",
    // The common and combined formats
    " {status}{?} {bytes} {referer} {agent}",
];

/// Reads the `message` that ends a record's first `line`. With `is_access`, the line is known to be
/// an access log's, and the request may be any rubbish that a client sent.
pub fn read<'a>(line: &'a str, message: &'a str, is_access: bool) -> Option<Slots<'a>> {
    let quotes = || memchr::memchr_iter(b'"', message.as_bytes()).map(|at| Cursor::at(message, at)).take(8);
    let is_request = |quote: &Cursor<'_>| line::method(&mut Cursor::at(message, quote.position() + 1)).is_some();
    let is_rubbish = |quote: &Cursor<'_>| ends_with_time(quote.since(0)) || (is_access && quote.position() == 0);
    let mut cursor = quotes().find(is_request).or_else(|| quotes().find(is_rubbish))?;

    let before = cursor.since(0);
    let ip = client(before);
    (is_access || (!is_sentence(before) && (before.is_empty() || ip.is_some() || before.ends_with("] "))))
        .then_some(())?;
    let mut found = Slots::default();
    // A layout may have taken the address for a part of its header.
    found.ip = ip.or_else(|| first_address(Span::within(line, message).before(line))).unwrap_or_default();

    let mut request = Cursor::new(cursor.quoted()?.of(message));
    if let Some(method) = line::method(&mut request) {
        let (target, protocol) = request.rest().split_once(' ').unwrap_or((request.rest(), ""));
        (found.method, found.target, found.protocol) = (method, slots::without_origin(target), protocol);
    }
    static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(ENDINGS.iter().copied()));
    TABLE.fits(cursor, &found).next().map(|fit| fit.slots)
}

fn ends_with_time(fields: &str) -> bool {
    let bracketed = fields.strip_suffix("] ").and_then(|fields| fields.rsplit_once('['));
    bracketed.is_some_and(|(_, time)| Stamp::parse(time).is_some())
}

/// In the common format the client is three fields before the time, and may be a host's name.
fn client(before: &str) -> Option<&str> {
    let fields = before.split_once('[').map(|(fields, _)| fields).filter(|fields| fields.contains(" - "));
    match fields.and_then(|fields| fields.split_ascii_whitespace().nth_back(2)).filter(|&client| client != "-") {
        Some(client) => slots::address(client).or(Some(client)),
        None => first_address(before),
    }
}

fn first_address(text: &str) -> Option<&str> {
    text.split_ascii_whitespace().find_map(|word| slots::address(word.trim_matches(['[', ']'])))
}

/// Whether two plain words stand side by side.
fn is_sentence(text: &str) -> bool {
    let words = || text.split_ascii_whitespace().map(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()));
    words().zip(words().skip(1)).any(|(first, second)| first && second)
}
