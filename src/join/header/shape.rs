//! What a stream has shown of its headers.

use std::num::NonZeroU32;

use super::habits::Habits;
use super::{Body, Header};
use crate::severity::Severity;
use crate::text::{self, ByteSet};
use crate::time::Stamp;

/// A stream is rarely written by more loggers than this; the least recent is forgotten.
const MAX_SHAPES: usize = 8;

/// No header starts with one of these.
static NEVER_FIRST: ByteSet = ByteSet::of(b"\n\t*}])+-|\"%");

/// What stays the same in all the headers that one logger prints. Threads, tags and fields come
/// and go, so they are no part of it.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Shape {
    /// The place of its dialect in the table, from 1, or 0.
    pub dialect: u8,
    pub time: Option<TimeLook>,
    pub level: Option<LevelLook>,
}

impl PartialEq for Shape {
    /// With no branch, since it is asked of every header.
    fn eq(&self, other: &Self) -> bool {
        let code = |Self { dialect, time, level }: Self| {
            u64::from(time.map_or(0, |look| look.0.get()))
                | u64::from(dialect) << 32
                | level.map_or(4, |look| look as u64) << 40
        };
        code(*self) == code(*other)
    }
}

/// How a time is spelled and placed. It is compared for every line, so it is packed into a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeLook(NonZeroU32);

impl TimeLook {
    pub fn of(stamp: &Stamp, bracketed: bool, starts_line: bool) -> Self {
        let flags = [stamp.digits > 0, stamp.offset.is_some(), bracketed, starts_line];
        Self(
            NonZeroU32::MIN
                | flags.into_iter().fold(stamp.spelling.code(), |code, flag| code << 1 | u32::from(flag)) << 1,
        )
    }

    /// Whether it starts the line with nothing around it.
    pub fn is_plain(self) -> bool {
        self.0.get() >> 1 & 0b11 == 0b01
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LevelLook {
    /// `INFO text`
    Bare,
    /// `[info] text`
    Bracketed,
    /// `INFO: text`, `INFO - text`; told from `Bare` only where there is no time to go by.
    Punctuated,
    /// `INFO:name:text`; likewise.
    Tight,
}

struct Known {
    shape: Shape,
    habits: Habits,
    /// It has led more than one record.
    proven: bool,
    /// The least indentation that it has had, if any. A level may be aligned to the right.
    indent: Option<usize>,
}

/// The most recent first.
#[derive(Default)]
pub struct Shapes(Vec<Known>);

impl Shapes {
    /// Whether a line that starts as this one does could have a header.
    pub fn admits(&self, line: &str) -> bool {
        match *line.as_bytes() {
            [b' ', b' ', ..] if self.has_no_indent() => false,
            [b' ', b'0'..=b'9', b':', ..] => true,
            [b' ', ..] => is_aligned(line, self.0.first().and_then(|known| known.indent)),
            [first, ..] => !NEVER_FIRST.has(first),
            [] => false,
        }
    }

    fn has_no_indent(&self) -> bool {
        self.0.first().is_some_and(|known| known.indent.is_none())
    }

    pub fn knows(&self, shape: Shape) -> bool {
        self.0.iter().any(|known| known.shape == shape)
    }

    pub fn any(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn any_proven(&self) -> bool {
        self.0.iter().any(|known| known.proven)
    }

    pub fn forget(&mut self, shape: Shape) {
        self.0.retain(|known| known.shape != shape);
    }

    /// Counts one more record for the header's shape. True if the shape was known.
    pub fn learn(&mut self, header: &Header, line: &str) -> (&mut Habits, bool) {
        let was_known = self.0.first().is_some_and(|known| known.shape == header.shape) || self.put_first(header.shape);
        let known = &mut self.0[0];
        known.proven = was_known && !matches!(header.body, Body::Json | Body::Access);
        if text::is_indented(line) {
            known.indent = Some(text::indentation(line).min(known.indent.unwrap_or(usize::MAX)));
        }
        (&mut known.habits, was_known)
    }

    /// True if the shape was known.
    fn put_first(&mut self, shape: Shape) -> bool {
        let found = self.0.iter().position(|known| known.shape == shape);
        if let Some(index) = found {
            self.0[..=index].rotate_right(1);
        } else {
            self.0.truncate(MAX_SHAPES - 1);
            self.0.insert(0, Known { shape, habits: Habits::default(), proven: false, indent: None });
        }
        found.is_some()
    }
}

/// Whether the line has the stream's own `indent`, or starts with a level that is aligned to the right
/// in a column.
fn is_aligned(line: &str, indent: Option<usize>) -> bool {
    let spaces = line.bytes().take_while(|&byte| text::is_space(byte)).count();
    let capitals = line[spaces..].bytes().take_while(|byte| byte.is_ascii_uppercase()).count();
    indent == Some(spaces)
        || (matches!(spaces + capitals, 5 | 7 | 8) && Severity::from_word(&line[spaces..spaces + capitals]).is_some())
}
