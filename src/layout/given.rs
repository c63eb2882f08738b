//! A header that the user describes, with `--pattern` or `--start`.

use std::sync::Arc;

use anyhow::Result;
use regex::Regex;

use super::header::{Body, Confidence, Header, Part, Role};
use super::pattern::{self, Pattern};
use super::{Layout, Source, catalogue, syntax};
use crate::severity::Severity;
use crate::text::{Cursor, Span};
use crate::time::Stamp;

#[derive(Clone, Debug)]
pub enum Given {
    Pattern(Arc<Layout>),
    Start(Start),
}

#[derive(Clone, Debug)]
pub struct Start {
    regex: Regex,
    /// The name and the index of each named group.
    groups: Vec<(&'static str, usize)>,
}

impl Given {
    pub fn pattern(format: &str) -> Result<Self> {
        let (text, body) = syntax::translate(format)?;
        // What `--explain` printed brings its program's habits with it.
        if let Some(row) = catalogue::with_pattern(&text) {
            return Ok(Self::Pattern(Arc::clone(row)));
        }
        let mut layout = Layout::new(Source::User, Pattern::parse(&text)?, body);
        // Beside a time there is no doubt of a header, though its level is the application's own or its logger's name
        // has a space in it.
        if text.contains("<time") {
            layout
                .also
                .push(Pattern::parse(&text.replace("<level>", "<level:word>").replace("<logger>", "<logger:text>"))?);
        }
        Ok(Self::Pattern(Arc::new(layout)))
    }

    /// Whether it is a format that has nothing but the message, and so describes no header.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Pattern(layout) if layout.patterns.iter().all(|pattern| pattern.text() == "<message>"))
    }

    pub fn start(regex: Regex) -> Self {
        let names = regex.capture_names().enumerate();
        let groups = names.filter_map(|(index, name)| Some((pattern::intern(name?), index))).collect();
        Self::Start(Start { regex, groups })
    }
}

impl Start {
    /// Whether it only says where records start, and leaves their parts to be found.
    pub(super) fn names_no_parts(&self) -> bool {
        self.groups.is_empty()
    }

    pub(super) fn read(&self, line: &str, parts: &mut Vec<Part>) -> Option<Header> {
        parts.clear();
        let captures = self.regex.captures(line)?;
        let mut header = Header { body: Body::Text, confidence: Confidence::Strong, ..Header::default() };
        header.stamp = match (captures.name("date"), captures.name("time")) {
            (Some(date), Some(time)) => Stamp::parse(&format!("{} {}", date.as_str(), time.as_str())),
            (_, time) => time.and_then(|time| Stamp::parse(time.as_str())),
        };
        header.severity = captures.name("level").and_then(|level| Severity::from_field(level.as_str().trim()));
        for &(name, index) in &self.groups {
            match (name, captures.get(index)) {
                ("message", _) | (_, None) => {}
                ("date" | "time", _) if header.stamp.is_some() => {}
                ("level", _) if header.severity.is_some() => {}
                (_, Some(group)) => {
                    parts.push(Part { role: Role::Field(name), value: Span::new(group.start(), group.end()) })
                }
            }
        }
        let (whole, message) = (captures.get_match(), captures.name("message"));
        // Text before the match is in no group, and would be lost.
        if !self.names_no_parts() && (message.is_some() || line[..whole.start()].trim_ascii().is_empty()) {
            let mut cursor = Cursor::at(line, message.map_or(whole.end(), |message| message.start()));
            cursor.spaces();
            header.end = cursor.position();
        }
        Some(header)
    }
}
