//! Translates the format string of the user's own logger into a [`pattern`](super::pattern).
//!
//! Each syntax is known by how it writes the message, and is read into [`Piece`]s.

mod braces;
mod dates;
mod elixir;
mod logback;
mod python;
mod variables;

use anyhow::{Result, bail, ensure};

use super::header::Body;
use super::pattern::escape;

#[derive(Clone, PartialEq, Eq)]
enum Piece {
    Text(String),
    /// Something that the logger fills in, as a pattern.
    Slot(String),
    Message,
}

/// Which side of a field a logger pads to its width.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Padding {
    None,
    Before,
    /// To this width.
    After(u64),
    Both,
}

/// What stands for the message in a table of slots. An empty slot is one that prints nothing before the stack trace.
const MESSAGE: &str = "<message>";

/// The pattern, and how the messages under it are read.
pub fn translate(format: &str) -> Result<(String, Body)> {
    if format.contains(MESSAGE) {
        return Ok((format.to_owned(), Body::Text));
    }
    // A shell or a config file may have left these as they were typed.
    let format = format.replace("\\n", "\n").replace("\\t", "\t").replace("\\r", "");
    let has = |marks: &[&str]| marks.iter().any(|mark| format.contains(mark));
    let (pieces, body) = if has(&["%(message)"]) {
        (python::percent(&format)?, Body::Text)
    } else if has(&["${message", "$asctime", "$levelname"]) {
        (python::dollar(&format)?, Body::Text)
    } else if has(&["$message"]) {
        (elixir::read(&format)?, Body::Beam)
    } else if has(&["{message", "{Message"]) {
        (braces::read(&format)?, Body::Text)
    } else if has(&["%"]) {
        (logback::read(&variables::expand(&format)?)?, Body::Text)
    } else {
        (Vec::new(), Body::Text)
    };
    Ok((assemble(&pieces)?, body))
}

impl Padding {
    fn before(self) -> &'static str {
        if matches!(self, Self::Before | Self::Both) { "{ }" } else { "" }
    }

    fn after(self) -> String {
        match self {
            Self::After(width) => format!("{{ {width}}}"),
            Self::Both => "{ }".to_owned(),
            Self::None | Self::Before => String::new(),
        }
    }
}

impl Piece {
    fn of(slot: &str, padding: Padding) -> Self {
        match slot {
            MESSAGE => Self::Message,
            "" | "\n" => Self::Text(slot.to_owned()),
            _ => Self::Slot([padding.before(), slot, &padding.after()].concat()),
        }
    }
}

/// The slot that a table gives to one of these names, which are parted by spaces.
fn look_up(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(names, _)| names.split(' ').any(|known| known == name)).map(|(_, slot)| *slot)
}

/// The slot of an application's own field.
fn field(key: &str) -> Result<String> {
    ensure!(
        !key.is_empty() && key.chars().all(|letter| letter.is_alphanumeric() || "_.-@".contains(letter)),
        "{key:?} cannot be a field's name"
    );
    let is_reserved = ["time", "zone", "level", "message", "pairs", "keep", "json", "logfmt", "_"].contains(&key);
    Ok(format!("<{key}{}:text>", if is_reserved { "_" } else { "" }))
}

fn to_pattern(pieces: &[Piece]) -> String {
    let is_after_time =
        |place: usize| matches!(pieces[..place].last(), Some(Piece::Slot(slot)) if slot.starts_with("<time"));
    let text = |(place, piece): (usize, &Piece)| match piece {
        Piece::Text(text) if text.starts_with('Z') && is_after_time(place) => format!("<zone:UTC>{}", escape(text)),
        Piece::Text(text) => escape(text),
        Piece::Slot(slot) => slot.clone(),
        Piece::Message => MESSAGE.to_owned(),
    };
    pieces.iter().enumerate().map(text).collect()
}

fn assemble(pieces: &[Piece]) -> Result<String> {
    let Some(message) = pieces.iter().position(|piece| *piece == Piece::Message) else {
        bail!("the format has no message, such as $message, %msg, %(message)s, {{message}}, {{Message}} or <message>")
    };
    let (head, tail) = (to_pattern(&pieces[..message]), to_pattern(&pieces[message + 1..]));
    ensure!(!tail.contains(MESSAGE), "the format has its message twice");
    let (tail, later) = tail.split_once(r"\n").unwrap_or((&tail, ""));
    ensure!(
        !later.contains("<time") && !later.contains("<level"),
        "the time and the level cannot be on a line after the message"
    );
    // Pairs after a message are found without a pattern, and what touches the message cannot be told from it.
    let is_readable = !tail.contains("<pairs") && !tail.starts_with(['<', '{']);
    let head = head.trim_start_matches(r"\n");
    // After a header of two whole lines, the message starts as any further line would.
    let head = head.strip_suffix(r"\n").filter(|lines| lines.contains(r"\n")).unwrap_or(head);
    Ok([head, MESSAGE, if is_readable { tail.trim_end() } else { "" }].concat())
}
