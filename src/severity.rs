//! The eight severities, and the ways in which loggers spell them.

use self::Severity::*;
use crate::text::Cursor;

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
const SPELLINGS: [(&str, Severity); 58] = [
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
];

/// Go's slog spells a level between these as the one below it and an offset: `ERROR+4`.
const SLOG_LEVELS: [&str; 4] = ["DEBUG", "INFO", "WARN", "ERROR"];

fn without_offset(word: &str) -> &str {
    match word.split_once(['+', '-']) {
        // Only below the lowest does it count down, so `ERROR-42` is an error's code.
        Some((name, offset)) if SLOG_LEVELS.contains(&name) && (name == "DEBUG" || !word.contains('-')) => {
            if offset.parse::<u8>().is_ok() { name } else { word }
        }
        _ => word,
    }
}

impl Severity {
    pub const ALL: [Self; 8] = [Debug, Info, Notice, Warning, Error, Critical, Alert, Emergency];

    pub const NAMES: [&str; 8] = ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Takes the word that may be a level, with slog's offset if it has one.
    pub fn word_at<'a>(cursor: &mut Cursor<'a>) -> &'a str {
        let start = cursor.position();
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
        let with_offset = |cursor: &mut Cursor<'a>| {
            cursor.one_of(b"+-")?;
            cursor.digits();
            Some(cursor.since(start)).filter(|whole| without_offset(whole) == word)
        };
        cursor.attempt(with_offset).unwrap_or(word)
    }

    /// A level word of three letters or more, in any case.
    pub fn from_word(word: &str) -> Option<Self> {
        let word = without_offset(word);
        SPELLINGS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|&(_, severity)| severity)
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

    /// Google's scale, from 100 to 800.
    pub fn from_google_number(number: u16) -> Option<Self> {
        Self::ALL.get(usize::from(number / 100).checked_sub(1)?).copied()
    }

    /// OpenTelemetry's scale, from 1 to 24, by the numbers that it gives to syslog's levels.
    pub fn from_otel_number(number: u16) -> Option<Self> {
        Some(match number {
            1..=8 => Debug,
            9 => Info,
            10..=12 => Notice,
            13..=16 => Warning,
            17 => Error,
            // 21 to 24 are its FATAL.
            18 | 21..=24 => Critical,
            19 | 20 => Alert,
            _ => return None,
        })
    }

    /// The scale of Python's `logging` and of loguru.
    pub fn from_python_number(number: u16) -> Option<Self> {
        Some(match number {
            0 => return None,
            1..20 => Debug,
            20..30 => Info,
            30..40 => Warning,
            40..50 => Error,
            50.. => Critical,
        })
    }
}
