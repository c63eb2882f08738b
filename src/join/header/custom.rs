//! A header that the user describes: `--start REGEX`, or `--pattern` in Elixir Logger's syntax.

use anyhow::{Result, bail};
use regex::Regex;

use super::{Body, Confidence, Header, Part, Role, pairs};
use crate::severity::Severity;
use crate::text::{Cursor, Span};
use crate::time::Stamp;

/// Logger's placeholders, the longest of any two that start alike first.
const PLACEHOLDERS: [(&str, &str); 6] = [
    ("date", r"(?<date>\d{4}-\d\d-\d\d)"),
    ("time", r"(?<time>\d\d:\d\d:\d\d(?:\.\d+)?)"),
    ("levelpad", " ?"),
    ("level", "(?<level>debug|info|notice|warning|warn|error|critical|alert|emergency)"),
    ("node", r"(?<node>[^\s@]+@[\w.\-]+)?"),
    ("metadata", r"(?<metadata>(?:[\w.\-?]+=.*? )??)"),
];

#[derive(Debug)]
pub struct Custom {
    regex: Regex,
    /// Set for a Logger format.
    format: Option<Format>,
}

#[derive(Debug)]
struct Format {
    /// Nothing but the message's first word shows where `$metadata` ends.
    metadata_last: bool,
    own_line: bool,
}

pub enum Match {
    No,
    Header(Header),
    /// The regex names no parts, so they are still to be found. Failing that, this is the header.
    StartOnly(Header),
}

impl Custom {
    pub fn from_regex(regex: Regex) -> Self {
        Self { regex, format: None }
    }

    /// `None` for a format that puts nothing before the message to know a record by.
    pub fn from_format(format: &str) -> Result<Option<Self>> {
        let format = format.replace("\\n", "\n").replace("\\t", "\t");
        let Some((header, _)) = format.split_once("$message") else { bail!("the format has no $message") };
        let header = header.trim_start_matches('\n');
        let (header, own_line) = header.split_once('\n').map_or((header, false), |(first, _)| (first, true));
        let (header, metadata_last) = header.strip_suffix("$metadata").map_or((header, false), |before| (before, true));
        let mut pieces = header.split('$');
        let mut source = format!("^{}", regex::escape(pieces.next().unwrap_or_default()));
        for piece in pieces {
            let known = PLACEHOLDERS.iter().find_map(|(name, regex)| Some((regex, piece.strip_prefix(name)?)));
            let Some((regex, literal)) = known else {
                bail!("${piece} is not one of $time, $date, $level, $levelpad, $node, $metadata and $message")
            };
            source += regex;
            source += &regex::escape(literal);
        }
        if source == "^" {
            return Ok(None);
        }
        // An empty message may have lost the space before it.
        if let Some(trimmed) = source.strip_suffix(' ') {
            source = format!("{trimmed}(?: |$)");
        }
        Ok(Some(Self { regex: Regex::new(&source)?, format: Some(Format { metadata_last, own_line }) }))
    }

    /// The name of the group that [`Role::Captured`] refers to.
    pub fn name(&self, index: u32) -> &str {
        self.regex.capture_names().nth(index as usize).flatten().unwrap_or_default()
    }

    pub fn read(&self, line: &str, parts: &mut Vec<Part>) -> Match {
        let Some(captures) = self.regex.is_match(line).then(|| self.regex.captures(line)).flatten() else {
            return Match::No;
        };
        let body = if self.format.is_some() { Body::Beam } else { Body::Text };
        let mut header = Header { body, confidence: Confidence::Strong, ..Header::default() };
        if self.format.is_none() && self.regex.capture_names().flatten().next().is_none() {
            return Match::StartOnly(header);
        }
        let whole = captures.get_match();
        header.end = captures.name("message").map_or(whole.end(), |message| message.start());
        header.stamp = match (captures.name("date"), captures.name("time")) {
            (Some(date), Some(time)) => Stamp::parse(&format!("{} {}", date.as_str(), time.as_str())),
            (_, time) => time.and_then(|time| Stamp::parse(time.as_str())),
        };
        header.severity = captures.name("level").and_then(|level| Severity::from_field(level.as_str().trim()));
        for (index, name) in self.regex.capture_names().enumerate() {
            let (Some(name), Some(group)) = (name, captures.get(index)) else { continue };
            let value = Span::new(group.start(), group.end());
            match name {
                "message" => {}
                "date" | "time" if header.stamp.is_some() => {}
                "level" if header.severity.is_some() => {}
                "metadata" if self.format.is_some() => spaced_pairs(line, value, parts),
                _ => parts.push(Part { role: Role::Captured(index as u32), value }),
            }
        }
        let mut cursor = Cursor::at(line, header.end);
        if let Some(format) = &self.format {
            header.own_line = format.own_line;
            if format.metadata_last {
                pairs::run(&mut cursor, parts);
            }
        }
        cursor.spaces();
        // Text before the match is in no group, and would be lost.
        let is_all_read = line[..whole.start()].trim_ascii().is_empty() || captures.name("message").is_some();
        header.end = if is_all_read { cursor.position() } else { 0 };
        Match::Header(header)
    }
}

/// Reads pairs whose values may hold spaces.
fn spaced_pairs(line: &str, within: Span, parts: &mut Vec<Part>) {
    let mut cursor = Cursor::at(Span::new(0, within.end()).of(line), within.start());
    while !cursor.is_done() {
        match (pairs::pair(&mut cursor), parts.last_mut()) {
            (Some(part), _) => parts.push(part),
            (None, Some(last)) => last.value = last.value.through(cursor.span_while(|byte| byte != b' ')),
            (None, None) => return,
        }
        cursor.spaces();
    }
}
