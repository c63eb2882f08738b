//! Formats whose fields stand in braces: those of Python's `{` style, loguru and Serilog.
//!
//! ```text
//! {levelname:<8} {asctime} {process:d} {message}
//! <green>{time:HH:mm:ss.SSS}</green> | <level>{level: <8}</level> | {extra[user]} - {message}
//! [{Timestamp:HH:mm:ss} {Level:u3}] {SourceContext,-20} {Message:lj}{NewLine}{Exception}
//! ```

use anyhow::{Context, Result};

use super::{MESSAGE, Padding, Piece, dates, field, look_up, python};
use crate::text::Cursor;

/// Those that Python's `logging` does not have, or has otherwise.
const LOGURU: [(&str, &str); 11] = [
    ("level.name", "<level>"),
    ("level.no", "<level:5=debug|10=debug|20=info|25=info|30=warning|40=error|50=critical>"),
    ("level.icon", "<level_icon:word>"),
    ("extra", r"\{<extra:any>\}"),
    ("file file.name file.path", "<file>"),
    ("function", "<function>"),
    ("line", "<line>"),
    ("process.id", "<pid>"),
    ("process.name", "<process_name:text>"),
    ("thread.id", "<thread:number>"),
    ("thread.name", "<thread:any>"),
];

const SERILOG: [(&str, &str); 10] = [
    ("Level", "<level>"),
    ("SourceContext", "<logger:text>"),
    ("ThreadId ThreadName", "<thread:text>"),
    ("ProcessId", "<pid>"),
    ("TraceId", "<trace_id:text>"),
    ("SpanId", "<span_id:text>"),
    ("Properties", r"\{<properties:any>\}"),
    ("Message", MESSAGE),
    ("NewLine", "\n"),
    ("Exception", ""),
];

pub fn read(format: &str) -> Result<Vec<Piece>> {
    let has_colours = format.contains("</");
    let (mut cursor, mut pieces) = (Cursor::new(format), Vec::new());
    while !cursor.is_done() {
        let start = cursor.position();
        if let Some(escaped) = ["{{", "}}", r"\<"].into_iter().find(|escaped| cursor.eat_str(escaped)) {
            pieces.push(Piece::Text(escaped[1..].to_owned()));
        } else if cursor.eat(b'{') {
            let inside = cursor.until(b'}');
            cursor.expect(b'}').with_context(|| format!("{{{inside} is not closed"))?;
            push(inside, &mut pieces)?;
        } else if !(has_colours && cursor.attempt(colour_tag).is_some()) {
            cursor.skip(1);
            cursor.span_until(b"{}<\\");
            pieces.push(Piece::Text(cursor.since(start).to_owned()));
        }
    }
    Ok(pieces)
}

/// loguru's `<green>`, `<fg #af005f>` and `</>`, which print nothing.
fn colour_tag(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.expect(b'<')?;
    cursor.word_with(b"/ #,-");
    cursor.expect(b'>')
}

fn push(inside: &str, pieces: &mut Vec<Piece>) -> Result<()> {
    let (name, spec) = inside.split_once(':').unwrap_or((inside, ""));
    let (name, width) = name.split_once(',').unwrap_or((name, ""));
    let name = name.split('!').next().unwrap_or(name);
    let is_serilog = name.starts_with(char::is_uppercase);
    // A number is padded on its left, and a text on its right.
    let has_width = !width.is_empty()
        || (!is_serilog
            && spec.split('.').next().is_some_and(|width| width.contains(char::is_numeric) && !width.starts_with('0')));
    let padding = if has_width { Padding::Both } else { Padding::None };
    let slot = match name {
        "time" => return dates::loguru(spec).map(|slot| pieces.push(Piece::Slot(slot))),
        "Timestamp" => dates::dotnet(spec)?,
        "UtcTimestamp" => dates::dotnet(spec)? + "<zone:UTC>",
        "Level" if spec.ends_with('1') => "<level:word>".to_owned(),
        "Properties" if pieces.contains(&Piece::Message) => String::new(),
        _ if let Some(slot) = look_up(&LOGURU, name).or_else(|| look_up(&SERILOG, name)) => slot.to_owned(),
        _ if let Some(key) = name.strip_prefix("extra[") => field(key.trim_end_matches(']'))?,
        _ => {
            return python::push(
                name,
                padding,
                spec.rsplit_once('.').and_then(|(_, most)| Cursor::new(most).number()),
                pieces,
            );
        }
    };
    pieces.push(Piece::of(&slot, padding));
    Ok(())
}
