//! Reads a prefix that is described as a list of slots.

use super::{Role, Start, Unwrapped, names, times};
use crate::decode::fields;
use crate::severity::Severity;
use crate::text::{Cursor, json};
use crate::time::Stamp;

pub enum Slot {
    Text(&'static str),
    /// One space or more.
    Spaces,
    Time(fn(&mut Cursor<'_>) -> Option<Stamp>),
    Name(Role<'static>, names::Reader),
    /// A name that is not kept.
    Skip(names::Reader),
    /// A level, of which `info` only means that none was given.
    Level,
    /// Loki's `{app="shop", pod="shop-0"}`.
    Labels,
    /// CRI's `P` for a piece of a longer line or `F` for its end, and any tags after that.
    Tags,
    Maybe(&'static [Slot]),
    /// The space or tab that ends a prefix. A blank line may have lost it.
    End,
    /// The content may start with as many spaces as this, which are the prefix's.
    Padding(usize),
}

pub fn read<'a>(slots: &[Slot], start: &'a Start<'_>) -> Option<Unwrapped<'a>> {
    let (mut cursor, mut inner) = (start.cursor(), Unwrapped::default());
    fill(slots, &mut cursor, &mut inner)?;
    Some(Unwrapped { content: start.after(cursor.position()).into(), ..inner })
}

fn fill<'a>(slots: &[Slot], cursor: &mut Cursor<'a>, inner: &mut Unwrapped<'a>) -> Option<()> {
    for slot in slots {
        match *slot {
            Slot::Text(text) => cursor.expect_str(text)?,
            Slot::Spaces => (cursor.spaces() > 0).then_some(())?,
            Slot::Time(read) => inner.info.stamp = Some(read(cursor)?),
            Slot::Name(role, read) => inner.add_name(role, read(cursor)?),
            Slot::Skip(read) => read(cursor).map(drop)?,
            Slot::Level => {
                let severity = Severity::from_word(cursor.take_while(|byte| byte.is_ascii_alphabetic()))?;
                inner.info.severity = Some(severity).filter(|&severity| severity != Severity::Info);
            }
            Slot::Labels => labels(cursor, inner)?,
            Slot::Tags => {
                inner.partial = cursor.one_of(b"FP")? == b'P';
                if cursor.eat(b':') {
                    cursor.until(b' ');
                }
            }
            Slot::Maybe(slots) => {
                // A trial that fails half-way must leave nothing behind.
                if fill(slots, &mut { *cursor }, &mut Unwrapped::default()).is_some() {
                    fill(slots, cursor, inner)?;
                }
            }
            Slot::End => end(cursor)?,
            Slot::Padding(most) => inner.padding = most,
        }
    }
    Some(())
}

pub fn end(cursor: &mut Cursor<'_>) -> Option<()> {
    (cursor.one_of(b" \t").is_some() || cursor.is_done()).then_some(())
}

fn labels<'a>(cursor: &mut Cursor<'a>, inner: &mut Unwrapped<'a>) -> Option<()> {
    cursor.expect(b'{')?;
    while !cursor.eat(b'}') {
        let name = names::container(cursor)?;
        cursor.expect(b'=').filter(|()| cursor.peek() == b'"')?;
        let value = json::unescape(cursor.quoted()?.of(cursor.text()));
        // Loki guesses this one for each line, so it differs within a trace.
        if name == "detected_level" {
            inner.info.fields = Some(fields::object([(name, &*value)]));
        } else {
            inner.add_name(Role::of_label(name), value);
        }
        cursor.eat_str(", ");
    }
    Some(())
}

/// Reads a line of `docker logs -t`, and takes out the stamps that Docker puts before each piece
/// of a long one.
pub fn timestamped<'a>(start: &'a Start<'_>) -> Option<Unwrapped<'a>> {
    const STAMP: &[Slot] = &[Slot::Time(times::rfc3339), Slot::End];
    const PIECE: usize = 16 << 10;
    let inner = read(STAMP, start)?;
    let (mut whole, mut rest) = (Vec::new(), &inner.content[..]);
    while let Some((piece, after)) = rest.split_at_checked(PIECE)
        && let Some(length) = read(STAMP, &Start::of(after)).map(|next| next.content.len())
    {
        whole.extend_from_slice(piece);
        rest = &after[after.len() - length..];
    }
    Some(if whole.is_empty() { inner } else { Unwrapped { content: [&whole, rest].concat().into(), ..inner } })
}
