//! Two lines that start alike but for their digits, as the records of a log do whose header is too odd to read:
//!
//! ```text
//! - 1772442847 2026.03.02 node-7 parity error corrected:
//! ALERT 1772442851 2026.03.02 node-12 link is down
//! ```

use crate::text::{self, Cursor};

/// A clock has this many numbers, and so has a date.
const NUMBERS: usize = 3;
/// An epoch has this many digits, and counts as much as a clock.
const EPOCH_DIGITS: usize = 10;
/// This many words may stand among the numbers: a level, a month.
const MAX_WORDS: usize = 2;

/// Whether `line` starts as a record's `first` does, whose header is so long. With no header, their first words may
/// be flags, and need not be alike.
pub fn is_shared(first: &str, header: usize, line: &str) -> bool {
    let in_header = text::head(first, header).split(|character: char| !character.is_ascii_digit());
    let wanted = in_header.filter(|digits| !digits.is_empty()).count().clamp(NUMBERS, 2 * NUMBERS);
    let is_alike = |first: &str, line: &str| {
        let (first, line) = (first.trim_ascii_start(), line.trim_ascii_start());
        // Outside a header, nothing but a bracket stands before the numbers.
        text::head(first, header.max(2)).contains(|character: char| character.is_ascii_digit())
            && agree(first, line, wanted)
    };
    let flagged = after_flag(first).zip(after_flag(line)).filter(|_| header == 0);
    is_alike(first, line) || flagged.is_some_and(|(first, line)| is_alike(first, line))
}

fn after_flag(line: &str) -> Option<&str> {
    line.split_once(' ').filter(|(flag, _)| !flag.contains(char::is_lowercase)).map(|(_, rest)| rest)
}

/// Whether the two are alike for so many numbers.
fn agree(one: &str, other: &str, wanted: usize) -> bool {
    let (mut one, mut other) = (Cursor::new(one), Cursor::new(other));
    let (mut numbers, mut words) = (0, 0);
    while numbers < wanted && words <= MAX_WORDS && one.position() < 64 {
        let is_alike = match one.peek() {
            b'0'..=b'9' => {
                let digits = one.digits().len().min(other.digits().len());
                numbers += if digits >= EPOCH_DIGITS { NUMBERS } else { 1 };
                digits > 0
            }
            byte if text::is_word(byte) => {
                words += 1;
                [&mut one, &mut other]
                    .map(|cursor| cursor.span_while(|byte| text::is_word(byte) && !byte.is_ascii_digit()))
                    .iter()
                    .all(|word| !word.is_empty())
            }
            b' ' => one.spaces() > 0 && other.spaces() > 0,
            _ => one.next_byte().is_some_and(|byte| other.eat(byte)),
        };
        if !is_alike {
            return false;
        }
    }
    numbers >= wanted
}
