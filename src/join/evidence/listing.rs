//! A line that announces what follows, and the rows that follow it.
//!
//! ```text
//! Rows skipped:
//! - 7: price is missing
//! - 9: price is missing
//! ```

use crate::severity::Severity;
use crate::text::Cursor;

/// The fields that start an e-mail or an HTTP message.
const FIELDS: [&str; 12] = [
    "To",
    "From",
    "Cc",
    "Subject",
    "Date",
    "Host",
    "Server",
    "Content-Type",
    "Content-Length",
    "Accept",
    "User-Agent",
    "Authorization",
];

#[derive(Default)]
pub struct Listing {
    announces: bool,
    /// The record's first line announced something.
    open: bool,
    last: Row,
    /// The last line was the record's first.
    after_title: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Row {
    #[default]
    Prose,
    /// Starts with a table's border.
    Table,
    Bullet,
    Markup,
    /// `Name: value`
    Field,
    /// A field of an e-mail or an HTTP message.
    KnownField,
    /// Starts with a number or a date; this is the byte after its first digits.
    Numbered(u8),
    /// Starts with a level in capitals.
    Finding,
    /// Starts as JSON or logfmt does.
    Data,
}

impl Row {
    fn of(line: &str) -> Self {
        let mut cursor = Cursor::new(line);
        match line.chars().next() {
            Some('|' | '─'..='╿') => return Self::Table,
            Some('+') if line.starts_with("+-") || line.starts_with("+=") => return Self::Table,
            Some('-' | '*' | '•') if line.chars().nth(1) == Some(' ') => return Self::Bullet,
            Some('<') => return Self::Markup,
            Some('{') => return Self::Data,
            _ => {}
        }
        if !cursor.digits().is_empty() {
            return Self::Numbered(cursor.peek());
        }
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_');
        if (cursor.sees(": ") && FIELDS.contains(&word)) || line.starts_with("HTTP/") {
            Self::KnownField
        } else if cursor.sees(": ") {
            Self::Field
        } else if cursor.sees("=") {
            Self::Data
        } else if word.bytes().all(|byte| byte.is_ascii_uppercase()) && Severity::from_word(word).is_some() {
            Self::Finding
        } else {
            Self::Prose
        }
    }
}

impl Listing {
    pub fn note(&mut self, line: &str, first: bool) {
        let end = line.trim_ascii_end();
        self.announces = end.ends_with([':', '：']) || end.trim_end_matches('.').ends_with(" follows");
        self.open |= first && self.announces;
        self.after_title = first;
        if !crate::text::is_indented(line) {
            self.last = Row::of(line);
        }
    }

    /// What was announced has come to its end.
    pub fn close(&mut self) {
        self.open = false;
    }

    pub fn announces(&self) -> bool {
        self.announces
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    pub fn goes_on(&self, line: &str, after_blank: bool) -> bool {
        match (self.last, Row::of(line)) {
            (Row::KnownField | Row::Field, Row::Markup | Row::Data) => after_blank && !self.after_title,
            _ if after_blank => false,
            (Row::Table, Row::Table) | (Row::KnownField, Row::KnownField | Row::Field) => true,
            (Row::Prose, Row::Table) => self.after_title,
            (Row::Prose, Row::KnownField) => {
                self.after_title && (line.starts_with("To: ") || line.starts_with("Subject: "))
            }
            (Row::Markup, Row::Markup) => true,
            (Row::Field, Row::KnownField) => self.open,
            (last, next) => self.open && last == next && next != Row::Prose,
        }
    }
}
