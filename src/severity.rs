//! The eight severities, and the ways in which loggers spell them.

use self::Severity::*;
use crate::text::{Cursor, Lexicon};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Debug,
    Info,
    Notice,
    Warning,
    Error,
    Critical,
    Alert,
    Emergency,
}

#[rustfmt::skip]
static SPELLINGS: Lexicon<Severity, 58> = Lexicon::new([
    ("debug", Debug), ("dbg", Debug), ("dbug", Debug), ("debu", Debug), ("deb", Debug), ("debug1", Debug),
    ("debug2", Debug), ("debug3", Debug), ("debug4", Debug), ("debug5", Debug), ("trace", Debug), ("trc", Debug),
    ("trce", Debug), ("trac", Debug), ("fine", Debug), ("finer", Debug), ("finest", Debug), ("verbose", Debug),
    ("vrb", Debug), ("verb", Debug), ("silly", Debug),
    ("info", Info), ("inf", Info), ("information", Info), ("informational", Info), ("log", Info), ("config", Info),
    ("success", Info),
    ("notice", Notice), ("note", Notice), ("noti", Notice), ("ntc", Notice),
    ("warning", Warning), ("warn", Warning), ("wrn", Warning), ("war", Warning),
    ("error", Error), ("err", Error), ("erro", Error), ("eror", Error), ("fail", Error), ("severe", Error),
    ("critical", Critical), ("crit", Critical), ("crt", Critical), ("fatal", Critical), ("ftl", Critical),
    ("fata", Critical), ("fatl", Critical), ("panic", Critical), ("pani", Critical), ("pnc", Critical),
    ("dpanic", Critical),
    ("alert", Alert), ("alrt", Alert),
    ("emergency", Emergency), ("emerg", Emergency), ("emer", Emergency),
]);

impl Severity {
    pub const ALL: [Self; 8] = [Debug, Info, Notice, Warning, Error, Critical, Alert, Emergency];

    pub const NAMES: [&str; 8] = ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Reads one of the spellings that nearly all lines have.
    pub fn read_common(cursor: &mut Cursor<'_>) -> Option<Self> {
        let (severity, length) = match cursor.rest_bytes() {
            [b'i', b'n', b'f', b'o', ..] | [b'I', b'N', b'F', b'O', ..] => (Info, 4),
            word if word.starts_with(b"debug") || word.starts_with(b"DEBUG") => (Debug, 5),
            word if word.starts_with(b"error") || word.starts_with(b"ERROR") => (Error, 5),
            word if word.starts_with(b"warning") || word.starts_with(b"WARNING") => (Warning, 7),
            [b'W', b'A', b'R', b'N', ..] => (Warning, 4),
            word if word.starts_with(b"notice") => (Notice, 6),
            word if word.starts_with(b"TRACE") => (Debug, 5),
            word if word.starts_with(b"critical") || word.starts_with(b"CRITICAL") => (Critical, 8),
            word if word.starts_with(b"FATAL") => (Critical, 5),
            word if word.starts_with(b"alert") => (Alert, 5),
            word if word.starts_with(b"emergency") => (Emergency, 9),
            _ => return None,
        };
        cursor.skip(length);
        Some(severity)
    }

    /// A level word of three letters or more, in any case.
    pub fn from_word(word: &str) -> Option<Self> {
        SPELLINGS.get(word)
    }

    pub fn spellings() -> impl Iterator<Item = &'static str> {
        SPELLINGS.words()
    }

    /// As `from_word`, for the first `length` bytes of `text`.
    pub fn from_first(text: &[u8], length: usize) -> Option<Self> {
        SPELLINGS.get_first(text, length)
    }

    pub fn from_letter(letter: u8) -> Option<Self> {
        Some(match letter {
            b'V' | b'T' | b'D' => Debug,
            b'I' => Info,
            b'N' => Notice,
            b'W' => Warning,
            b'E' => Error,
            b'C' | b'F' => Critical,
            _ => return None,
        })
    }

    /// The value of a field that is known to hold a level: a word, a letter or a number.
    pub fn from_field(value: &str) -> Option<Self> {
        match (value.as_bytes(), value.parse()) {
            (_, Ok(number)) => Self::from_number(number),
            ([letter], _) => Self::from_letter(letter.to_ascii_uppercase()),
            _ => Self::from_word(value),
        }
    }

    /// The three scales in use do not overlap: syslog's, pino's and bunyan's, and Monolog's.
    pub fn from_number(number: u16) -> Option<Self> {
        Some(match number {
            0..=7 => Self::ALL[7 - usize::from(number)],
            10..=29 | 100 => Debug,
            30..=39 | 200 => Info,
            250 => Notice,
            40..=49 | 300 => Warning,
            50..=59 | 400 => Error,
            60..=69 | 500 => Critical,
            550 => Alert,
            600 => Emergency,
            _ => return None,
        })
    }
}
