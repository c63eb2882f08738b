//! Syslog files and packets (RFC 3164 and 5424), and `journalctl`. The container is the program.
//!
//! ```text
//! Mar  2 09:14:07 web-1 shop[412]: Task failed#012** (RuntimeError) no stock
//! 2026-03-02T09:14:07.120345+00:00 web-1 shop[412]: Task failed
//!                                                   ** (RuntimeError) no stock
//! <11>1 2026-03-02T09:14:07.120Z web-1 shop 412 - - Task failed
//! ```

use std::borrow::Cow;

use super::{Before, Envelope, EnvelopeInfo, Sender, Unwrapped, content, prefix};
use crate::severity::Severity;
use crate::text::{self, ByteSet, Cursor};
use crate::time::{Date, Layout, Stamp};

pub static ENVELOPE: Envelope = Envelope { name: "syslog", unwrap, proves, wraps_all: false };

static NAME: ByteSet = ByteSet::word_and(b"-./@()");

/// The shortest prefix, whose width journalctl fills with spaces on an entry's later lines.
const NARROWEST: usize = "Mar  2 09:14:07 h t: ".len();

/// `TIME word word: text` is also a common layout of applications, so more is asked of the first
/// line: a priority, a pid, or a time that only syslog prints; and no level where a name belongs.
fn proves(line: &[u8], before: &Before) -> bool {
    let Some(Unwrapped { sender: Some(sender), info, .. }) = unwrap(line) else { return false };
    let is_level = |name: &[u8]| str::from_utf8(name).ok().and_then(Severity::from_field).is_some();
    let is_daemons_time = info.stamp.is_some_and(|stamp| {
        matches!(stamp.date, Date::NoYear { .. })
            || (stamp.digits == 6 && line.get(26).is_some_and(|sign| b"+-".contains(sign)))
    });
    let has_names =
        !(sender.host.is_empty() || sender.host.len() > 1 && is_level(sender.host) || is_level(sender.container));
    before.log_lines == 0 && (info.severity.is_some() || (has_names && (is_daemons_time || !sender.pid.is_empty())))
}

fn unwrap(line: &[u8]) -> Option<Unwrapped<'_>> {
    let indent = line.iter().take_while(|&&byte| byte == b' ').count();
    if indent >= NARROWEST {
        return Some(Unwrapped { sender: None, ..Unwrapped::new(line, Sender::default(), None) });
    }
    let mut cursor = prefix(line, 2048);
    let severity = cursor.attempt(|cursor| {
        cursor.expect(b'<')?;
        let priority = cursor.digits().parse::<u16>().ok().filter(|&priority| priority < 192)?;
        cursor.expect(b'>').and(Severity::from_number(priority % 8))
    });
    let (stamp, sender, text, data) =
        if severity.is_some() && cursor.eat_str("1 ") { structured(line, cursor)? } else { traditional(line, cursor)? };
    let mut content = unescape(text);
    let escaped = matches!(content, Cow::Owned(_));
    for element in data {
        let gap = if content.is_empty() { "" } else { " " };
        content.to_mut().extend([gap, element].concat().bytes());
    }
    let width = line.len() - text.len();
    Some(Unwrapped {
        content,
        escaped,
        width,
        info: EnvelopeInfo { stamp, severity, ..EnvelopeInfo::default() },
        ..Unwrapped::new(b"", sender, None)
    })
}

/// The last is the application's structured data, which goes after its text.
type Entry<'a> = (Option<Stamp>, Sender<'a>, &'a [u8], Vec<&'a str>);

fn traditional<'a>(line: &'a [u8], mut cursor: Cursor<'a>) -> Option<Entry<'a>> {
    let is_iso = cursor.peek_at(10) == b'T';
    let stamp = Stamp::read(&mut cursor).filter(|stamp| is_iso || stamp.spelling.layout == Layout::MonthName)?;
    let name = |cursor: &mut Cursor<'a>| {
        cursor.expect(b' ')?;
        Some(cursor.take_while(|byte| NAME.has(byte)).as_bytes()).filter(|name| !name.is_empty())
    };
    let first = name(&mut cursor)?;
    let (host, container) = if cursor.peek() == b' ' { (first, name(&mut cursor)?) } else { (&b""[..], first) };
    let pid = cursor.attempt(|cursor| {
        cursor.expect(b'[')?;
        let pid = cursor.digits();
        cursor.expect(b']').map(|()| pid.as_bytes())
    });
    // rsyslog writes no colon after the tag of an entry that came as RFC 5424.
    (cursor.eat(b':') || pid.is_some()).then_some(())?;
    Some((
        Some(stamp),
        Sender { container, host, pid: pid.unwrap_or_default(), stream: b"" },
        content(line, cursor)?,
        Vec::new(),
    ))
}

fn structured<'a>(line: &'a [u8], mut cursor: Cursor<'a>) -> Option<Entry<'a>> {
    let mut field = || {
        let field = cursor.until(b' ');
        cursor.expect(b' ').map(|()| if field == "-" { "" } else { field })
    };
    let (time, host, container, pid, message_id) = (field()?, field()?, field()?, field()?, field()?);
    let sender = Sender { container: container.as_bytes(), host: host.as_bytes(), pid: pid.as_bytes(), stream: b"" };
    let data_start = cursor.position();
    let element = |cursor: &mut Cursor<'a>| {
        let start = cursor.position();
        (cursor.peek() == b'[' && cursor.bracketed()).then(|| cursor.since(start))
    };
    // These three are the transport's, and would be on every line of a trace.
    let is_own = |element: &&str| !text::starts_with_any(element, &["[timeQuality ", "[origin ", "[meta "]);
    let mut data: Vec<_> = std::iter::from_fn(|| cursor.attempt(element)).filter(is_own).collect();
    let text = if cursor.eat(b'-') || cursor.position() > data_start { content(line, cursor) } else { None };
    data.retain(|_| text.is_some());
    let text = text.or(line.get(data_start..))?;
    // An entry that rsyslog relays from the older format keeps the space that followed its tag.
    let is_relayed = message_id.is_empty() && cursor.since(data_start) == "-";
    let text = text.strip_prefix(b" ").filter(|_| is_relayed).unwrap_or(text);
    Some((Stamp::parse(time), sender, text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text), data))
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
