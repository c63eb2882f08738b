//! Removes what was meant for a terminal: colour codes, other escapes, and redrawn lines.

use std::borrow::Cow;

use crate::text::Cursor;
use crate::time::Stamp;

pub const ESCAPE: u8 = 0x1b;

pub fn clean(line: &str) -> Cow<'_, str> {
    let line = line.trim_end_matches('\r');
    if memchr::memchr2(ESCAPE, b'\r', line.as_bytes()).is_none() {
        return Cow::Borrowed(line);
    }
    let mut cursor = Cursor::new(line);
    let mut plain = String::with_capacity(line.len());
    while !cursor.is_done() {
        plain.push_str(cursor.until(ESCAPE));
        if cursor.eat(ESCAPE) && skip_escape(&mut cursor) {
            plain.push('\r');
        }
    }
    Cow::Owned(if plain.contains('\r') { last_drawings(&plain) } else { plain })
}

/// Skips what follows an escape byte. True if it moves to the line's start, as CR does.
pub fn skip_escape(cursor: &mut Cursor<'_>) -> bool {
    if cursor.eat(b'[') {
        let parameters = cursor.take_while(|byte| (0x30..0x40).contains(&byte));
        let moves_home = cursor.peek() == b'G' && matches!(parameters, "" | "0" | "1");
        cursor.skip(usize::from((0x40..0x7f).contains(&cursor.peek())));
        return moves_home;
    }
    // A window title or a link's target. With no end in sight, it is taken as text.
    let command = |cursor: &mut Cursor<'_>| {
        cursor.expect(b']')?;
        cursor.span_while(|byte| byte != 0x07 && byte != ESCAPE);
        (cursor.eat(0x07) || cursor.eat_str("\x1b\\")).then_some(())
    };
    if cursor.attempt(command).is_none() {
        let charset = cursor.one_of(b"()").is_some();
        cursor.one_of(if charset { b"AB012" } else { b"78=>cDEM" });
    }
    false
}

/// Keeps the last state of a progress bar. Text that a CR wiped from the screen for something
/// else was still logged, and stays on a line of its own.
fn last_drawings(line: &str) -> String {
    let mut drawings = line.split('\r').filter(|drawing| !drawing.trim_ascii().is_empty()).peekable();
    let mut kept = Vec::new();
    while let Some(drawing) = drawings.next() {
        if !drawings.peek().is_some_and(|next| is_redraw(drawing, next)) {
            kept.push(drawing);
        }
    }
    kept.join("\n")
}

/// Two drawings of one bar show a share, and have the same words. Short ones are units, and change.
fn is_redraw(old: &str, new: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|character: char| !character.is_alphabetic()).filter(|word| word.len() > 3)
    }
    let is_count = |three: &[u8]| matches!(three, [b'0'..=b'9' | b'B', b'/', b'0'..=b'9' | b's'] | b"###" | b"===");
    let is_bar = |character| matches!(character, '%' | '\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}');
    let has_time = Stamp::read(&mut Cursor::at(old, usize::from(old.starts_with('[')))).is_some();
    (old.contains(is_bar) || old.as_bytes().windows(3).any(is_count)) && !has_time && words(old).eq(words(new))
}

/// The nearest offset at or before `at` that is not inside a UTF-8 character.
pub fn character_start(bytes: &[u8], at: usize) -> usize {
    let starts_character = |index: &usize| bytes.get(*index).is_none_or(|byte| byte & 0xc0 != 0x80);
    (at.saturating_sub(3)..=at).rev().find(starts_character).unwrap_or(at)
}

#[cfg(test)]
mod tests {
    use super::clean;

    #[test]
    fn escapes_go_and_their_text_stays() {
        assert_eq!(clean("\x1b[1;31mred\x1b(B\x1b[m \x1b]8;;http://a\x1b\\link\x1b]8;;\x07\r"), "red link");
    }

    #[test]
    fn a_bar_keeps_its_last_state_and_other_text_stays() {
        assert_eq!(clean("\rfetching 10%\rfetching 99%\r\x1b[Kall done"), "fetching 99%\nall done");
    }
}
