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
/// The numbers start the line, or come after this many words at most.
const MAX_WORDS: usize = 2;

/// Whether `line` starts as a record's `first` does, whose header is so long. With no header, their first words may
/// be flags, and need not be alike.
pub fn is_shared(first: &str, header: usize, line: &str) -> bool {
    let in_header = text::head(first, header).split(|character: char| !character.is_ascii_digit());
    let wanted = in_header.filter(|digits| !digits.is_empty()).count().clamp(NUMBERS, 2 * NUMBERS);
    let (mut first, mut line) = (Cursor::new(first.trim_ascii_start()), Cursor::new(line.trim_ascii_start()));
    agree(first, line, wanted) || {
        let flags = [&mut first, &mut line].map(|cursor| cursor.token().of(cursor.text()));
        header == 0 && flags.iter().all(|flag| !flag.contains(char::is_lowercase)) && agree(first, line, wanted)
    }
}

/// Whether the two are alike for so many numbers.
fn agree<'a>(mut one: Cursor<'a>, mut other: Cursor<'a>, wanted: usize) -> bool {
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
