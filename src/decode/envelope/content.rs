//! A rough look at what stands behind a prefix, as evidence that it is one.
//!
//! Headers and traces are read in earnest by later stages. This only knows their plainest forms,
//! and calls everything else text.

use super::names;
use crate::severity::Severity;
use crate::text::{self, Cursor};
use crate::time::{Date, Layout, Stamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Blank,
    /// `    at book (/srv/slots.js:14:9)`
    Frame,
    /// `TypeError: no slot`, after which frames are likely.
    Exception,
    /// `09:14:07.120 [info] Ready`, which has one of the two parts at least.
    Header {
        stamp: Option<Stamp>,
        has_level: bool,
    },
    Text,
}

const FRAME_STARTS: [&str; 7] = ["at ", "File \"", "from ", "(", "/", "in function ", "in call from "];

const EXCEPTION_STARTS: [&str; 7] =
    ["Traceback (most", "** (", "panic: ", "goroutine ", "Exception in thread ", "thread '", "Stack trace:"];

/// How many parts of a header are looked at.
const HEADER_PARTS: usize = 4;

impl Content {
    pub fn of(line: &str) -> Self {
        if text::is_blank(line) {
            Self::Blank
        } else if is_frame(line) {
            Self::Frame
        } else if names_exception(line.trim_ascii_start()) {
            Self::Exception
        } else {
            header(line)
        }
    }

    pub fn is_header(self) -> bool {
        matches!(self, Self::Header { .. })
    }

    /// Whether this is a header that needs nothing before it, so that a time there is another
    /// program's. Without a level it may be a second column of times, unless the two are the same
    /// moment in some zone, or are spelled differently.
    pub fn is_whole_header(self, outer: Option<Stamp>) -> bool {
        const ZONE_STEP: u32 = 15 * 60;
        let Self::Header { stamp: Some(own), has_level } = self else { return false };
        let is_another_programs = |outer: Stamp| {
            let agrees = (outer.clock.abs_diff(own.clock) + 2) % ZONE_STEP <= 4 && !outer.clock.is_multiple_of(60);
            agrees || (own.date != Date::Missing && own.spelling != outer.spelling)
        };
        has_level || outer.is_some_and(is_another_programs)
    }
}

fn is_frame(line: &str) -> bool {
    let frame = line.trim_ascii();
    let is_followed_by_digit = |mark| frame.split(mark).skip(1).any(|after| Cursor::new(after).digits_ahead() > 0);
    let has_place = || [":", "line "].into_iter().any(is_followed_by_digit);
    let is_call = || frame.starts_with("at ") && frame.ends_with(')');
    // PHP numbers its frames, and does not indent them.
    line.starts_with("#0 /")
        || (text::is_indented(line) && text::starts_with_any(frame, &FRAME_STARTS) && (has_place() || is_call()))
}

fn names_exception(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    let name = cursor.word_with(b".$\\").of(line);
    let is_class = ["Error", "Exception"].iter().any(|ending| name.ends_with(ending));
    (is_class && (cursor.is_done() || cursor.sees(": ") || cursor.sees(" [")))
        || text::starts_with_any(line, &EXCEPTION_STARTS)
}

/// A header starts with its time or its level, or with a bracket. Other parts may come between the two.
fn header(line: &str) -> Content {
    const KEYS: [&str; 8] =
        ["time=", "ts=", "level=", "\"time\":", "\"ts\":", "\"timestamp\":", "\"@timestamp\":", "\"level\":"];
    let mut cursor = Cursor::new(text::head(line, 160));
    let (mut stamp, mut has_level) = (None, false);
    for _ in 0..HEADER_PARTS {
        cursor.span_while(|byte| b" \t|,-:{=".contains(&byte));
        let is_marked = KEYS.iter().any(|key| cursor.eat_str(key)) || cursor.one_of(b"[(<").is_some();
        cursor.span_while(|byte| byte == b'"' || byte == b' ');
        if let Some(stamp) = cursor.attempt(klog) {
            return Content::Header { stamp: Some(stamp), has_level: true };
        } else if let Some(time) = Stamp::read(&mut cursor) {
            stamp = stamp.or(Some(time).filter(|_| is_marked || time.spelling.layout != Layout::Epoch));
        } else if cursor.attempt(|cursor| level(cursor, is_marked)).is_some() {
            has_level = true;
        } else if !is_marked && stamp.is_none() {
            break;
        }
        let word = cursor.span_until(b" \t,").of(cursor.text());
        has_level |= stamp.is_some() && names::holds_level(word);
    }
    if stamp.is_some() || has_level { Content::Header { stamp, has_level } } else { Content::Text }
}

/// `I0302 09:14:07.120000`
fn klog(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    cursor.one_of(b"IWEF")?;
    cursor.fixed(4)?;
    cursor.expect(b' ')?;
    Stamp::read(cursor)
}

/// A level in capitals, in brackets or before a colon; or the letter in Ruby's `I, [`.
fn level(cursor: &mut Cursor<'_>, is_marked: bool) -> Option<Severity> {
    let word = cursor.take_while(|byte| byte.is_ascii_alphabetic());
    if let ([letter], true) = (word.as_bytes(), cursor.sees(", [")) {
        return Severity::from_letter(*letter);
    }
    let is_set_off = is_marked || cursor.peek() == b':' || word.bytes().all(|byte| byte.is_ascii_uppercase());
    Severity::from_word(word).filter(|_| is_set_off && !b"-_.".contains(&cursor.peek()))
}

#[cfg(test)]
mod tests {
    use super::Content;

    #[test]
    fn headers_are_told_from_sentences() {
        for line in [
            "[info] Ready",
            "INFO:shop:Ready",
            "[main] WARN com.example.Shop - Slow",
            "I0302 09:14:07.120000 1 main.go:9] Ready",
            "I, [2026-03-02T09:14:07.120 #7]  INFO -- : Ready",
            "time=\"2026-03-02T09:14:07Z\" level=info msg=Ready",
            "{\"level\":30,\"time\":1772442847120}",
        ] {
            assert!(Content::of(line).is_header(), "{line}");
        }
        for line in ["closed with ERROR", "error reading it", "[config-server] Ready", "  at noon", "1772442847 rows"] {
            assert_eq!(Content::of(line), Content::Text, "{line}");
        }
    }
}
