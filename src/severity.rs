//! The eight severities, and the ways in which loggers spell them.

use wide::u8x16;

use self::Severity::*;
use crate::text::{Cursor, search};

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

impl Severity {
    pub const ALL: [Self; 8] = [Debug, Info, Notice, Warning, Error, Critical, Alert, Emergency];

    pub fn name(self) -> &'static str {
        ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"][self as usize]
    }

    /// Reads one of the spellings that nearly all lines have.
    #[inline(always)]
    pub fn read_common(cursor: &mut Cursor<'_>) -> Option<Self> {
        let (severity, length) = match cursor.rest_bytes() {
            [b'i', b'n', b'f', b'o', ..] | [b'I', b'N', b'F', b'O', ..] => (Info, 4),
            word if word.starts_with(b"debug") || word.starts_with(b"DEBUG") => (Debug, 5),
            word if word.starts_with(b"error") || word.starts_with(b"ERROR") => (Error, 5),
            word if word.starts_with(b"warning") || word.starts_with(b"WARNING") => (Warning, 7),
            [b'W', b'A', b'R', b'N', ..] => (Warning, 4),
            _ => return None,
        };
        cursor.skip(length);
        Some(severity)
    }

    /// A level word of three letters or more, in any case.
    pub fn from_word(word: &str) -> Option<Self> {
        let lower = (word.len() < 16).then(|| search::padded(word.as_bytes()) | u8x16::splat(0x20))?.to_array();
        Some(match &lower[..word.len()] {
            b"debug" | b"dbg" | b"dbug" | b"debu" | b"deb" | b"debug1" | b"debug2" | b"debug3" | b"debug4"
            | b"debug5" | b"trace" | b"trc" | b"trce" | b"trac" | b"fine" | b"finer" | b"finest" | b"verbose"
            | b"vrb" | b"verb" | b"silly" => Debug,
            b"info" | b"inf" | b"information" | b"informational" | b"log" | b"config" | b"success" => Info,
            b"notice" | b"note" | b"noti" | b"ntc" => Notice,
            b"warning" | b"warn" | b"wrn" | b"war" => Warning,
            b"error" | b"err" | b"erro" | b"eror" | b"fail" | b"severe" => Error,
            b"critical" | b"crit" | b"crt" | b"fatal" | b"ftl" | b"fata" | b"fatl" | b"panic" | b"pani" | b"pnc"
            | b"dpanic" => Critical,
            b"alert" | b"alrt" => Alert,
            b"emergency" | b"emerg" | b"emer" => Emergency,
            _ => return None,
        })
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
