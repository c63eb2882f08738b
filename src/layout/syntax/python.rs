//! The format of Python's `logging` in its `%` and `$` styles. NLog's layouts are written as the second is.
//!
//! ```text
//! %(asctime)s.%(msecs)03d %(levelname)-8s %(name)s: %(message)s
//! ${asctime} ${levelname} ${message}
//! ```

use anyhow::{Context, Result, bail};

use super::{MESSAGE, Padding, Piece, field, look_up};
use crate::text::Cursor;

/// A record's attributes, with those of colorlog, uvicorn and NLog.
const ATTRIBUTES: [(&str, &str); 21] = [
    ("asctime longdate date time", "<time>"),
    ("shortdate", "<time:%F>"),
    ("created", "<time:%s>"),
    ("levelname level", "<level>"),
    ("levelprefix", "<level>:{ }"),
    ("levelno", "<level:10=debug|20=info|30=warning|40=error|50=critical>"),
    ("name logger", "<logger>"),
    ("module", "<module:word>"),
    ("filename pathname", "<file>"),
    ("lineno", "<line>"),
    ("funcName", "<function>"),
    ("process processid", "<pid>"),
    ("processName", "<process_name:text>"),
    ("thread threadid", "<thread:hex>"),
    ("threadName threadname", "<thread:any>"),
    ("taskName", "<task_name:text>"),
    ("relativeCreated", "<elapsed_ms:decimal>"),
    ("msecs", "<time:%f>"),
    ("message msg", MESSAGE),
    ("newline", "\n"),
    ("log_color message_log_color reset bold black red green yellow blue purple cyan white exception onexception", ""),
];

/// Adds an attribute, which may be the application's own. `precision` is the most characters that are printed of it.
pub fn push(name: &str, padding: Padding, precision: Option<u64>, pieces: &mut Vec<Piece>) -> Result<()> {
    let slot = match (name, precision, &pieces[..]) {
        ("levelname", Some(1), _) => "<level:letter>".to_owned(),
        // A time is read with any fraction that it has.
        ("msecs", _, [.., Piece::Slot(time), Piece::Text(mark)])
            if time == "<time>" && (mark == "." || mark == ",") =>
        {
            let slot = format!("{{{mark}<time:%f>}}");
            pieces.pop();
            slot
        }
        _ => look_up(&ATTRIBUTES, name).map_or_else(|| field(name), |slot| Ok(slot.to_owned()))?,
    };
    pieces.push(Piece::of(&slot, padding));
    Ok(())
}

pub fn percent(format: &str) -> Result<Vec<Piece>> {
    let (mut cursor, mut pieces) = (Cursor::new(format), Vec::new());
    loop {
        pieces.push(Piece::Text(cursor.until(b'%').to_owned()));
        let start = cursor.position();
        if cursor.eat_str("%%") {
            pieces.push(Piece::Text("%".to_owned()));
        } else if cursor.eat_str("%(") {
            let name = cursor.until(b')');
            cursor.skip(1);
            let flags = cursor.take_while(|byte| b"-+ #0".contains(&byte));
            let padding = match cursor.number() {
                Some(width) if flags.contains('-') => Padding::After(width),
                Some(_) if !flags.contains('0') => Padding::Before,
                _ => Padding::None,
            };
            let precision = cursor.eat(b'.').then(|| cursor.number()).flatten();
            cursor
                .one_of(b"sdrafiuxXeEgG")
                .with_context(|| format!("{} does not end in a type such as s", cursor.since(start)))?;
            push(name, padding, precision, &mut pieces)?;
        } else if cursor.is_done() {
            return Ok(pieces);
        } else {
            bail!("{} is not a conversion of Python's logging, such as %(name)s", cursor.token().of(format));
        }
    }
}

pub fn dollar(format: &str) -> Result<Vec<Piece>> {
    let (mut cursor, mut pieces) = (Cursor::new(format), Vec::new());
    loop {
        pieces.push(Piece::Text(cursor.until(b'$').to_owned()));
        if !cursor.eat(b'$') {
            return Ok(pieces);
        }
        let start = cursor.position();
        if cursor.eat(b'$') {
            pieces.push(Piece::Text("$".to_owned()));
        } else if cursor.peek() == b'{' {
            cursor.bracketed().then_some(()).with_context(|| format!("${} is not closed", cursor.since(start)))?;
            let inside = cursor.since(start + 1);
            let padding = if inside.contains("padding=") { Padding::Both } else { Padding::None };
            push(inside.split([':', '}']).next().unwrap_or_default(), padding, None, &mut pieces)?;
        } else {
            push(cursor.word_with(b"").of(format), Padding::None, None, &mut pieces)?;
        }
    }
}
