//! The wrappers that container runtimes and log daemons put around each line.
//!
//! An input has one envelope or none, and its first lines show which. After that a line that
//! looks like some other envelope is only a quotation.

mod compose;
mod cri;
mod docker;
mod fly;
mod heroku;
mod kubectl;
mod pm2;
mod syslog;
mod timestamps;

use std::borrow::Cow;

use super::EnvelopeInfo;
use crate::text::Cursor;
use crate::time::{Layout, Stamp};

/// In the order in which they are tried.
pub static ENVELOPES: [&Envelope; 9] = [
    &docker::ENVELOPE,
    &cri::ENVELOPE,
    &kubectl::ENVELOPE,
    &heroku::ENVELOPE,
    &fly::ENVELOPE,
    &pm2::ENVELOPE,
    &syslog::ENVELOPE,
    &timestamps::ENVELOPE,
    &compose::ENVELOPE,
];

/// No envelope is looked for after this many lines.
const DETECTION_LINES: usize = 500;

#[derive(Debug)]
pub struct Envelope {
    pub name: &'static str,
    unwrap: for<'a> fn(&'a [u8]) -> Option<Unwrapped<'a>>,
    /// Whether a line that unwraps is proof of the envelope, after so many lines that did not.
    proves: fn(&[u8], &Before) -> bool,
    /// Whether the tool wraps every line, so that a bare one shows the detection to be wrong.
    wraps_all: bool,
}

/// What came before the first line in an envelope.
#[derive(Default)]
struct Before {
    lines: usize,
    /// Those of them that were not a tool's own status lines.
    log_lines: usize,
}

pub struct Unwrapped<'a> {
    pub content: Cow<'a, [u8]>,
    /// `None` for a further line of the entry before.
    pub sender: Option<Sender<'a>>,
    pub info: EnvelopeInfo,
    /// The line goes on in this sender's next piece.
    pub partial: bool,
    /// The content holds line ends that the envelope had escaped.
    pub escaped: bool,
    /// How far the further lines of this entry will be indented.
    pub width: usize,
}

impl<'a> Unwrapped<'a> {
    fn new(content: &'a [u8], sender: Sender<'a>, stamp: Option<Stamp>) -> Self {
        let info = EnvelopeInfo { stamp, ..EnvelopeInfo::default() };
        Self { content: Cow::Borrowed(content), sender: Some(sender), info, partial: false, escaped: false, width: 0 }
    }
}

/// Who wrote a line. What the envelope does not say is empty.
#[derive(Clone, Copy, Default)]
pub struct Sender<'a> {
    pub stream: &'a [u8],
    pub container: &'a [u8],
    pub host: &'a [u8],
    pub pid: &'a [u8],
}

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Auto,
    None,
    Forced(&'static Envelope),
}

pub struct Detector {
    state: State,
}

enum State {
    Looking(Before),
    Found { envelope: &'static Envelope, forced: bool },
    Bare,
}

impl Detector {
    pub fn new(choice: Choice) -> Self {
        let state = match choice {
            Choice::Auto => State::Looking(Before::default()),
            Choice::None => State::Bare,
            Choice::Forced(envelope) => State::Found { envelope, forced: true },
        };
        Self { state }
    }

    pub fn unwrap<'a>(&mut self, line: &'a [u8]) -> Option<Unwrapped<'a>> {
        match &mut self.state {
            State::Bare => None,
            State::Found { envelope, forced } => {
                let inner = (envelope.unwrap)(line);
                if inner.is_none() && envelope.wraps_all && !*forced && !line.trim_ascii().is_empty() {
                    self.state = State::Bare;
                }
                inner
            }
            State::Looking(before) => {
                let fits = |envelope: &&&Envelope| (envelope.proves)(line, before) && (envelope.unwrap)(line).is_some();
                if let Some(envelope) = ENVELOPES.iter().find(fits) {
                    self.state = State::Found { envelope, forced: false };
                    return self.unwrap(line);
                }
                before.lines += 1;
                before.log_lines += usize::from(!is_status_line(line));
                if before.lines >= DETECTION_LINES {
                    self.state = State::Bare;
                }
                None
            }
        }
    }
}

/// What journalctl, kubectl and compose print about themselves before the first log line.
fn is_status_line(line: &[u8]) -> bool {
    const STARTS: [&str; 10] = [
        "-- ",
        "Hint: ",
        "Defaulted container ",
        "Attaching to ",
        "Container ",
        "Network ",
        "Volume ",
        "Creating ",
        "Starting ",
        "[+] ",
    ];
    let line = line.trim_ascii();
    let is_about_container =
        !line.starts_with(b"Starting ") && !line.starts_with(b"Creating ") || line.ends_with(b"done");
    line.is_empty() || (is_about_container && STARTS.iter().any(|start| line.starts_with(start.as_bytes())))
}

/// For an envelope that no log resembles. The margin is for a first line that `tail -c` tore.
fn near_the_start(_line: &[u8], before: &Before) -> bool {
    before.log_lines <= 1
}

/// A cursor over the start of `line`, as far as it is text. An envelope's prefix always is; the
/// content after it need not be.
fn prefix(line: &[u8], bytes: usize) -> Cursor<'_> {
    let start = &line[..line.len().min(bytes)];
    let valid = simdutf8::basic::from_utf8(start).ok().or_else(|| Some(start.utf8_chunks().next()?.valid()));
    Cursor::new(valid.unwrap_or_default())
}

/// Reads an RFC 3339 time, which is what every container tool prints.
fn rfc3339(cursor: &mut Cursor<'_>) -> Option<Stamp> {
    (cursor.peek_at(10) == b'T').then_some(())?;
    Stamp::read(cursor).filter(|stamp| stamp.spelling.layout == Layout::YearFirst && stamp.offset.is_some())
}

/// Reads the space that ends a prefix. A blank line may have lost it.
fn content<'a>(line: &'a [u8], mut cursor: Cursor<'_>) -> Option<&'a [u8]> {
    let spaced = cursor.eat(b' ');
    line.get(cursor.position()..).filter(|content| spaced || matches!(*content, b"" | b"\r"))
}
