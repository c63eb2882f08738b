//! The date formats of Java, .NET and loguru, which spell each part as a run of one letter: `yyyy-MM-dd HH:mm:ss`.

use anyhow::{Context, Result, ensure};
use jiff::tz::TimeZone;

use super::look_up;
use crate::text::Cursor;

/// Each row's runs, and their directive. A run that is not listed means what its letter alone does.
type Letters = [(&'static str, &'static str)];

#[rustfmt::skip]
const JAVA: [(&str, &str); 14] = [
    ("yy YY uu", "%y"), ("y Y u", "%Y"), ("MMM MMMM LLL", "%b"), ("M L", "%m"), ("d", "%d"), ("E", "%a"), ("H k", "%H"),
    ("h K", "%I"), ("m", "%M"), ("s", "%S"), ("S n", "%f"), ("a", "%p"), ("z Z X x V O", "%z"), ("T", "T"),
];

#[rustfmt::skip]
const DOTNET: [(&str, &str); 16] = [
    ("yy", "%y"), ("y", "%Y"), ("MMM MMMM", "%b"), ("M", "%m"), ("ddd dddd", "%a"), ("d", "%d"), ("H", "%H"), ("h", "%I"),
    ("m", "%M"), ("s", "%S"), ("f", "%f"), ("F", "%.f"), ("t", "%p"), ("z Z", "%z"), ("K", "%?z"), ("T", "T"),
];

#[rustfmt::skip]
const LOGURU: [(&str, &str); 16] = [
    ("YY", "%y"), ("Y", "%Y"), ("MMM MMMM", "%b"), ("M", "%m"), ("D", "%d"), ("ddd dddd", "%a"), ("H", "%H"), ("h", "%I"),
    ("m", "%M"), ("s", "%S"), ("S", "%f"), ("A", "%p"), ("Z z", "%z"), ("X x", "%s"), ("T", "T"), ("a t", ""),
];

/// The options of logback's and log4j's `%d`: a format or the name of one, and perhaps a zone.
pub fn java(options: &[&str]) -> Result<String> {
    let first = options.first().copied().unwrap_or_default();
    let is_zone = |zone: &str| zone.trim().len() > 2 && self::zone(zone).is_some();
    let (format, zone) = first
        .rsplit_once(',')
        .filter(|(_, zone)| is_zone(zone))
        .unwrap_or((first, options.get(1).copied().unwrap_or_default()));
    let format = format.trim().trim_matches('"');
    let is_named = format.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_');
    Ok(if is_named { "<time>".to_owned() } else { slot(format, &JAVA, "''")? } + &self::zone(zone).unwrap_or_default())
}

pub fn dotnet(format: &str) -> Result<String> {
    // One letter names a standard format.
    if format.len() <= 1 { Ok("<time>".to_owned()) } else { Ok(slot(format, &DOTNET, "''")?.replace(".%.f", "%.f")) }
}

pub fn loguru(format: &str) -> Result<String> {
    let (format, zone) = format.strip_suffix("!UTC").map_or((format, ""), |format| (format, "<zone:UTC>"));
    let slot = match format {
        "" => "<time>".to_owned(),
        _ if format.contains('%') => {
            format!("<time:{}>", format.replace("%Z", "%z").replace("%B", "%b").replace("%A", "%a"))
        }
        _ => slot(format, &LOGURU, "[]")?,
    };
    Ok(slot + zone)
}

/// The slot that says in which zone a time is printed.
fn zone(name: &str) -> Option<String> {
    let name = name.trim().trim_matches('"');
    let name = if matches!(name, "GMT+0" | "GMT+00:00") { "UTC" } else { name };
    TimeZone::get(name).ok().map(|_| format!("<zone:{name}>"))
}

/// `quotes` are the two marks around text that stands for itself.
fn slot(format: &str, letters: &Letters, quotes: &str) -> Result<String> {
    ensure!(!format.contains('>'), "the time format {format} cannot hold a >");
    let (mut cursor, mut directives) = (Cursor::new(format), String::new());
    while !cursor.is_done() {
        let letter = cursor.peek();
        if cursor.eat_str(&quotes[..1]) {
            let text = cursor.until(quotes.as_bytes()[1]);
            cursor.skip(1);
            directives += &if text == "Z" { "%z".to_owned() } else { text.replace('%', "%%") };
        } else if letter.is_ascii_alphabetic() {
            let run = cursor.take_while(|byte| byte == letter);
            let directive = look_up(letters, run).or_else(|| look_up(letters, &run[..1]));
            let directive =
                directive.with_context(|| format!("{run} in the time format {format} cannot be matched"))?;
            directives += if directive.is_empty() { run } else { directive };
        } else {
            let text = cursor.take_while(|byte| !byte.is_ascii_alphabetic() && byte != quotes.as_bytes()[0]);
            directives += &text.replace('%', "%%").replace('\\', "");
        }
    }
    Ok(format!("<time:{directives}>"))
}
