//! `--pretty`: an event for a person to read.
//!
//! ```text
//! 2026-05-02 01:23:45.678 ERROR   web-1 | Task failed  request_id=F1x user.id=13
//!     ** (RuntimeError) no stock
//!         (shop 1.4.0) lib/shop/cart.ex:31: Shop.Cart.add/2
//! ```
//!
//! Only an event's first line starts at the margin, so no text in a log can pass for another event.

use std::fmt::Write;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::json::Json;
use crate::event::{Event, Field, Value};
use crate::severity::Severity;

const INDENT: &str = "    ";

/// The parameters of the terminal's code for a colour.
type Style = &'static str;

const PLAIN: Style = "";
const DIM: Style = "2";
const SENDER: Style = "36";

/// In the order of [`Severity::ALL`].
const LEVELS: [Style; Severity::ALL.len()] = ["34", "32", "1;32", "1;33", "1;31", "1;35", "1;35", "1;35"];

/// The derived fields that the message and the metadata do not show anyway.
const DERIVED: [&str; 3] = ["origin.file", "origin.line", "part.index"];

pub struct Pretty {
    /// The reader's own.
    pub zone: TimeZone,
    pub has_colour: bool,
}

impl Pretty {
    pub(super) fn write(&self, event: &Event<'_>, out: &mut Vec<u8>) {
        let basic = super::as_basic(event);
        let text = |path| basic.at(path).and_then(Value::as_scalar);
        let mut page = Page { text: String::new(), has_colour: self.has_colour };

        let time = Timestamp::new(event.time.seconds, event.time.nanos.cast_signed()).unwrap_or_default();
        page.add(DIM, &self.zone.to_datetime(time).strftime("%F %T%.3f ").to_string());
        page.add(LEVELS[event.severity as usize], &format!("{:7} ", event.severity.name().to_uppercase()));
        if let Some(sender) = text("origin.container").or(text("origin.host")) {
            page.add(SENDER, &format!("{sender} | "));
        }
        let message = text("message").unwrap_or_default();
        let mut lines = message.lines();
        page.add(PLAIN, lines.next().unwrap_or_default());

        let mut fields = Vec::new();
        if let (Some(method), Some(path)) = (text("request.connection.method"), text("request.connection.path"))
            && !message.contains(path)
        {
            fields.push(("request".to_owned(), format!("{method} {path}")));
        }
        let leaves = event.metadata.iter().flat_map(Field::leaves);
        fields.extend(
            leaves.map(|(path, value)| (path, value.as_scalar().map_or_else(|| value.to_text(), String::from))),
        );
        fields.extend(DERIVED.iter().filter_map(|&path| Some((path.to_owned(), text(path)?.to_owned()))));
        // A field of several lines is most often a stack trace.
        let (blocks, pairs): (Vec<_>, Vec<_>) = fields.iter().partition(|(_, value)| value.contains('\n'));
        if !pairs.is_empty() {
            let pairs: Vec<_> = pairs.iter().map(|(key, value)| pair(key, value)).collect();
            page.add(PLAIN, if message.is_empty() { "" } else { "  " });
            page.add(DIM, &pairs.join(" "));
        }

        lines.for_each(|line| page.add_line(1, PLAIN, line));
        for (key, value) in blocks {
            page.add_line(1, DIM, &format!("{key}:"));
            value.lines().for_each(|line| page.add_line(2, PLAIN, line));
        }
        out.extend_from_slice(page.text.as_bytes());
    }
}

fn pair(key: &str, value: &str) -> String {
    let needs_quotes = value.is_empty() || (value.contains(' ') && !value.starts_with(['[', '{']));
    if needs_quotes { format!("{key}=\"{}\"", value.replace('"', "\\\"")) } else { format!("{key}={value}") }
}

/// An event's text under way. All of the log reaches it through [`add`](Self::add), which lets no control through.
struct Page {
    text: String,
    has_colour: bool,
}

impl Page {
    fn add(&mut self, style: Style, text: &str) {
        let is_styled = self.has_colour && style != PLAIN;
        if is_styled {
            self.text.extend(["\x1b[", style, "m"]);
        }
        for character in text.chars() {
            // A write to memory cannot fail.
            let _ = match character {
                '\t' => self.text.write_str(INDENT),
                _ if is_control(character) => write!(self.text, "{}", character.escape_default()),
                _ => self.text.write_char(character),
            };
        }
        if is_styled {
            self.text.push_str("\x1b[0m");
        }
    }

    fn add_line(&mut self, depth: usize, style: Style, line: &str) {
        self.text.push('\n');
        if !line.is_empty() {
            self.text.push_str(&INDENT.repeat(depth));
            self.add(style, line);
        }
    }
}

/// Unicode's line separators and its controls of direction count too: they break a line, or show it in another order.
fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
