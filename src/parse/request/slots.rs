//! What the slots in the templates of [`access`](super::access) and [`summary`](super::summary) read.

use std::borrow::Cow;
use std::net::IpAddr;

use super::line;
use crate::event::Request;
use crate::parse::query::duration::{MILLISECOND, SECOND, micros, micros_of};
use crate::parse::query::template::Fill;
use crate::text::{self, Cursor};

/// A request, as slices of its line. What the line did not say is empty.
#[derive(Clone, Copy, Default)]
pub struct Slots<'a> {
    pub method: &'a str,
    pub target: &'a str,
    pub protocol: &'a str,
    pub ip: &'a str,
    referer: &'a str,
    user_agent: &'a str,
    status: Option<u16>,
    duration_us: Option<u64>,
    response_bytes: Option<u64>,
}

impl<'a> Fill<'a> for Slots<'a> {
    fn fill(&mut self, slot: &str, cursor: &mut Cursor<'a>) -> Option<()> {
        match slot {
            "method" => self.method = Some(cursor.take_while(text::is_word)).filter(|word| line::is_method(word))?,
            "path" => self.target = Some(unquoted_word(cursor)).filter(|path| path.starts_with('/') || *path == "*")?,
            "url" => self.target = without_origin(unquoted_word(cursor)),
            "protocol" => self.protocol = Some(unquoted_word(cursor)).filter(|word| word.starts_with("HTTP/"))?,
            "ip" => self.ip = address(cursor.take_while(|byte| byte.is_ascii_hexdigit() || b".:%".contains(&byte)))?,
            "status" => self.status = Some(status(cursor)?),
            "bytes" => self.response_bytes = if cursor.eat(b'-') { None } else { Some(cursor.number()?) },
            "referer" if cursor.peek() == b'"' => self.referer = field(cursor)?,
            "agent" if cursor.peek() == b'"' => self.user_agent = field(cursor)?,
            "bare_referer" => self.referer = field(cursor)?,
            "bare_agent" => self.user_agent = field(cursor)?,
            "duration" => self.duration_us = Some(micros(cursor)?),
            "last_duration" => self.duration_us = Some(micros(&mut Cursor::new(cursor.rest().rsplit(' ').next()?))?),
            "ms" => self.duration_us = Some(micros_of(cursor, MILLISECOND)?),
            "seconds" if has_fraction(*cursor) => self.duration_us = Some(micros_of(cursor, SECOND)?),
            "fractional_ms" if has_fraction(*cursor) => self.duration_us = Some(micros_of(cursor, MILLISECOND)?),
            _ => return None,
        }
        Some(())
    }
}

impl Slots<'_> {
    /// `copy` makes a field of a part of the line.
    pub fn into_request<'r>(self, copy: impl Fn(&str) -> Option<Cow<'r, str>>) -> Request<'r> {
        Request {
            method: copy(self.method),
            target: copy(self.target),
            protocol: copy(self.protocol),
            ip: copy(self.ip),
            user_agent: copy(self.user_agent),
            referer: copy(self.referer),
            status: self.status,
            duration_us: self.duration_us,
            response_bytes: self.response_bytes,
            ..Request::default()
        }
    }
}

/// At the end of a line, a whole number might count anything.
fn has_fraction(number: Cursor<'_>) -> bool {
    number.peek_at(number.digits_ahead()) == b'.'
}

fn unquoted_word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|byte| byte > b' ' && byte != b'"')
}

/// A status, and its reason phrase if that follows.
fn status(cursor: &mut Cursor<'_>) -> Option<u16> {
    let status = line::status(cursor).filter(|_| !text::is_word(cursor.peek()) && cursor.peek() != b'.')?;
    let phrase_word = |cursor: &mut Cursor<'_>| {
        cursor.expect(b' ').filter(|()| cursor.peek().is_ascii_uppercase())?;
        let word = cursor.take_while(|byte| byte.is_ascii_alphabetic());
        let is_whole = matches!(cursor.peek(), b' ' | b':' | b',' | b')' | b']' | b'\n' | 0);
        // Envoy's flags, such as `UH`, are no phrase.
        (is_whole && (word == "OK" || word.bytes().any(|byte| byte.is_ascii_lowercase()))).then_some(())
    };
    while cursor.attempt(phrase_word).is_some() {}
    Some(status)
}

/// A quoted string or a word, in which `-` stands for nothing.
fn field<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let value = if cursor.peek() == b'"' { cursor.quoted()? } else { cursor.token() }.of(cursor.text());
    Some(if value == "-" { "" } else { value })
}

/// The IP address that a word holds, without its port.
pub fn address(word: &str) -> Option<&str> {
    word.bytes().any(|byte| byte == b'.' || byte == b':').then_some(())?;
    let is_ip = |word: &&str| Cursor::new(word).until(b'%').parse::<IpAddr>().is_ok();
    let host = || {
        let (host, _) = word.rsplit_once(':').filter(|(_, port)| text::is_number(port))?;
        Some(host.trim_matches(['[', ']'])).filter(is_ip)
    };
    // No group of an IPv6 address has five digits, as a client's port does, so `::1:51234` splits rightly.
    Some(word).filter(is_ip).or_else(host)
}

/// The path and the query string of a URL. Any other target stays as it is.
pub fn without_origin(target: &str) -> &str {
    let rest = target.strip_prefix("http://").or_else(|| target.strip_prefix("https://"));
    rest.and_then(|rest| rest.get(rest.find('/')?..)).unwrap_or(target)
}
