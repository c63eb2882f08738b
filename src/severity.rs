//! The eight severities, and the ways in which loggers spell them.

use self::Severity::*;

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

impl Severity {
    pub const ALL: [Self; 8] = [Debug, Info, Notice, Warning, Error, Critical, Alert, Emergency];

    pub const NAMES: [&str; 8] = ["debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// A level word of three letters or more, in any case.
    pub fn from_word(word: &str) -> Option<Self> {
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
}
