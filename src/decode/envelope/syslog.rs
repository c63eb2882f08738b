//! Syslog files and packets (RFC 3164 and 5424), and `journalctl`. The container is the program.
//!
//! ```text
//! Mar  2 09:14:07 web-1 shop[412]: Task failed#012** (RuntimeError) no stock
//! 2026-03-02T09:14:07.120345+00:00 web-1 shop[412]: Task failed
//!                                                   ** (RuntimeError) no stock
//! <11>1 2026-03-02T09:14:07.120Z web-1 shop 412 - - Task failed
//! ```

use std::borrow::Cow;

use super::proof::Sighting;
use super::slots::end;
use super::{Role, Start, Unwrapped, names, times};
use crate::severity::Severity;
use crate::text::{self, ByteSet, Cursor};
use crate::time::{Date, Layout, Stamp};

static NAME: ByteSet = ByteSet::word_and(b"-./@()\\+");

/// `TIME word word: text` is also a common layout of applications, so more is asked of the first
/// line: a priority, a pid, or a time that only syslog prints; and no level where a name belongs.
pub fn proves(seen: &Sighting<'_>) -> bool {
    let [host, tag, pid] = [Role::Host, Role::Process, Role::Pid].map(|role| seen.inner.name(role));
    let is_level = |name: &str| Severity::from_field(name).is_some();
    let is_daemons_time = seen.inner.info.stamp.is_some_and(|stamp| {
        let has_offset = seen.line.get(26..27).is_some_and(|sign| sign == "+" || sign == "-");
        matches!(stamp.date, Date::NoYear { .. }) || (stamp.digits == 6 && has_offset && !host.contains('/'))
    });
    // With `--no-hostname`, only journalctl's own title tells its lines from a program's.
    let has_host = if host.is_empty() { seen.follows_status() } else { host.len() == 1 || !is_level(host) };
    let is_process = text::is_number(pid) || tag == "kernel";
    let is_entry = has_host && !is_level(tag) && (is_daemons_time || is_process);
    match seen.before.log_lines {
        0 => is_entry || seen.inner.info.severity.is_some(),
        // The first line may have been torn.
        1 if is_entry && is_daemons_time && is_process => true,
        // A program that writes syslog's format itself, as HAProxy does, may print plain lines first.
        _ => is_process && seen.inner.info.severity.is_some(),
    }
}

pub fn read<'a>(start: &'a Start<'_>) -> Option<Unwrapped<'a>> {
    let mut cursor = start.cursor();
    let severity = cursor.attempt(priority);
    let has_priority = severity.is_some();
    let structured = |cursor: &mut Cursor<'a>| has_priority.then(|| structured(cursor))?;
    let (mut inner, data) = match cursor.attempt(structured) {
        Some(entry) => entry,
        // RFC 3164 makes a message of whatever follows a priority, if nothing there is a header.
        None => (
            cursor.attempt(|cursor| traditional(cursor, has_priority)).or(severity.map(|_| Unwrapped::default()))?,
            Vec::new(),
        ),
    };
    let text = start.after(cursor.position());
    inner.content = unescape(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text));
    inner.escaped = matches!(inner.content, Cow::Owned(_));
    for element in data {
        let gap = if inner.content.is_empty() { "" } else { " " };
        inner.content.to_mut().extend([gap, element].concat().bytes());
    }
    inner.info.severity = severity.or(inner.info.severity);
    Some(Unwrapped { width: cursor.position(), ..inner })
}

/// Reads `<11>`, and the length that comes before it over TCP (RFC 6587).
fn priority(cursor: &mut Cursor<'_>) -> Option<Severity> {
    cursor.attempt(|cursor| cursor.number().and_then(|_| cursor.expect(b' ')));
    cursor.expect(b'<')?;
    let priority = cursor.digits().parse::<u16>().ok().filter(|&priority| priority < 192)?;
    cursor.expect(b'>').and(Severity::from_number(priority % 8))
}

/// RFC 3164's header, and the forms of it that daemons write to files. A priority has proved the
/// line to be syslog's, so after one, any part may be missing.
fn traditional<'a>(cursor: &mut Cursor<'a>, has_priority: bool) -> Option<Unwrapped<'a>> {
    let mut inner = Unwrapped::default();
    if has_priority {
        cursor.eat(b' ');
    }
    inner.info.stamp = cursor.attempt(|cursor| time(cursor).filter(|_| cursor.eat(b' ')));
    if inner.info.stamp.is_none() && cursor.attempt(uptime).is_none() {
        let (tag, pid) = tag(cursor).filter(|(_, pid)| has_priority && !pid.is_empty())?;
        return Some(sent_by(inner, "", tag, pid));
    }
    if let Some((tag, pid)) = cursor.attempt(tag) {
        return Some(sent_by(inner, "", tag, pid));
    }
    let host = cursor.attempt(|cursor| host(cursor).filter(|host| !has_priority || !names::holds_level(host)));
    inner.info.severity = host.and_then(|_| cursor.attempt(facility_and_level));
    // Without a colon or a pid, nothing tells a tag from the message's first word, so it stays there.
    let (tag, pid) = host.and_then(|_| cursor.attempt(tag)).or(has_priority.then_some(("", "")))?;
    Some(sent_by(inner, host.unwrap_or_default(), tag, pid))
}

fn sent_by<'a>(mut inner: Unwrapped<'a>, host: &'a str, tag: &'a str, pid: &'a str) -> Unwrapped<'a> {
    inner.add_name(Role::Host, host);
    inner.add_name(Role::Process, tag);
    inner.add_name(Role::Pid, pid);
    inner
}

/// The time of a syslog daemon, or of any of journalctl's short formats.
fn time(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    let unix = |cursor: &mut Cursor<'_>| {
        Stamp::read(cursor).filter(|stamp| stamp.spelling.layout == Layout::Epoch && stamp.digits == 6)
    };
    [times::iso, times::month_first, unix, with_weekday].into_iter().find_map(|read| cursor.attempt(read))
}

/// `Mon 2026-03-02 09:14:07 CET`. A zone whose name is not known is read as local time.
fn with_weekday(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    const LENGTH: usize = "Mon 2026-03-02 09:14:07".len();
    let local = cursor.rest().get(..LENGTH).filter(|text| text.starts_with(char::is_uppercase))?;
    cursor.skip(LENGTH);
    let zone = cursor.expect(b' ').and_then(|()| names::token(cursor)).filter(|zone| zone.len() <= 5)?;
    let gap = if zone.starts_with(['+', '-']) { "" } else { " " };
    Stamp::parse(&[local, gap, zone].concat()).or_else(|| Stamp::parse(local))
}

/// `[  812.120345] `, or with the step from the entry before, `[  812.120345 <    0.000250 >] `.
fn uptime(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.expect(b'[')?;
    cursor.spaces();
    cursor.number().and_then(|_| cursor.expect(b'.')).and_then(|()| cursor.fixed(6))?;
    cursor.span_while(|byte| byte.is_ascii_digit() || b" <>.*".contains(&byte));
    cursor.expect_str("] ")
}

/// A name or an address, which may be IPv6.
fn host<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let host = cursor.take_while(|byte| NAME.has(byte) || byte == b':' || byte == b'%');
    let is_address = || host.split('%').next().is_some_and(|address| address.parse::<std::net::Ipv6Addr>().is_ok());
    (!host.is_empty() && (!host.contains([':', '%']) || is_address()) && cursor.eat(b' ')).then_some(host)
}

/// BusyBox's `daemon.err `.
fn facility_and_level(cursor: &mut Cursor<'_>) -> Option<Severity> {
    cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    cursor.expect(b'.')?;
    Severity::from_word(cursor.take_while(|byte| byte.is_ascii_lowercase())).filter(|_| cursor.eat(b' '))
}

/// Reads `shop[412]: ` or `shop: `, and gives the program and the pid.
fn tag<'a>(cursor: &mut Cursor<'a>) -> Option<(&'a str, &'a str)> {
    let tag = Some(cursor.take_while(|byte| NAME.has(byte))).filter(|tag| !tag.is_empty())?;
    let pid = cursor.attempt(|cursor| {
        cursor.expect(b'[')?;
        Some(cursor.word_with(b"-.").of(cursor.text())).filter(|_| cursor.eat(b']'))
    });
    // rsyslog writes no colon after the tag of an entry that came as RFC 5424, and a sender need
    // not put a space after the colon.
    let (has_colon, has_space) = (cursor.eat(b':'), end(cursor).is_some());
    (u8::from(pid.is_some()) + u8::from(has_colon) + u8::from(has_space) >= 2).then_some((tag, pid.unwrap_or_default()))
}

/// RFC 5424's header. With it comes the application's structured data, which goes after its text.
fn structured<'a>(cursor: &mut Cursor<'a>) -> Option<(Unwrapped<'a>, Vec<&'a str>)> {
    cursor.expect_str("1 ")?;
    let mut field = || {
        let field = cursor.until(b' ');
        cursor.expect(b' ').map(|()| if field == "-" { "" } else { field })
    };
    let (time, host, tag, pid, message_id) = (field()?, field()?, field()?, field()?, field()?);
    let mut inner = sent_by(Unwrapped::default(), host, tag, pid);
    if !time.is_empty() {
        inner.info.stamp = Some(Stamp::parse(time)?);
    }
    // An entry that rsyslog relays from the older format keeps the space that followed its tag.
    inner.padding = usize::from(message_id.is_empty() && cursor.sees("- "));
    // Heroku's drains leave out even the dash that stands for no data.
    Some((inner, cursor.attempt(structured_data).unwrap_or_default()))
}

fn structured_data<'a>(cursor: &mut Cursor<'a>) -> Option<Vec<&'a str>> {
    let element = |cursor: &mut Cursor<'a>| {
        let start = cursor.position();
        cursor.expect(b'[')?;
        // Without parameters or an enterprise's number, it is more likely the message's `[info]`.
        let id = cursor.span_until(b" ]").of(cursor.text());
        (id.contains('@') || cursor.peek() == b' ').then_some(())?;
        while cursor.eat(b' ') {
            cursor.span_until(b"= ]");
            cursor.expect(b'=').filter(|()| cursor.peek() == b'"')?;
            cursor.quoted()?;
        }
        cursor.expect(b']').map(|()| cursor.since(start))
    };
    let mut data: Vec<_> = std::iter::from_fn(|| cursor.attempt(element)).collect();
    (!data.is_empty() || cursor.eat(b'-')).then(|| end(cursor))??;
    // These three are the transport's, and would be on every line of a trace.
    data.retain(|element| !text::starts_with_any(element, &["[timeQuality ", "[origin ", "[meta "]));
    Some(data)
}

/// Restores the control bytes that rsyslog writes in octal. Other numbers after `#` are text.
fn unescape(mut text: &[u8]) -> Cow<'_, [u8]> {
    const ESCAPES: [(&[u8], u8); 4] = [(b"#012", b'\n'), (b"#011", b'\t'), (b"#015", b'\r'), (b"#033", 0x1b)];
    let next = |text: &[u8]| {
        memchr::memchr_iter(b'#', text).find_map(|at| {
            ESCAPES.iter().find(|(escape, _)| text[at..].starts_with(escape)).map(|(_, byte)| (at, *byte))
        })
    };
    let mut restored = Vec::new();
    while let Some((at, byte)) = next(text) {
        restored.extend_from_slice(&text[..at]);
        restored.push(byte);
        text = &text[at + 4..];
    }
    if restored.is_empty() { Cow::Borrowed(text) } else { Cow::Owned([&restored, text].concat()) }
}
