//! A short way to read the stamps that most logs have:
//!
//! ```text
//! 09:14:07.120      2026-03-02 09:14:07,120      2026-03-02T09:14:07.120345678Z
//! ```
//!
//! It reads eight digits at a time, and leaves anything unusual to [`spelling`](super::spelling).

use super::spelling::{SCALE, date};
use super::{Date, Layout, Spelling, Stamp};

const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// The stamp that starts `bytes`, and its length.
pub fn read(bytes: &[u8]) -> Option<(Stamp, usize)> {
    let (date, spelling, start) = match bytes {
        [_, _, b':', ..] => (Date::Missing, Spelling::default(), 0),
        [b'2', b'0', short @ ..] if let Some(between @ (b'T' | b' ')) = short.get(8) => {
            let [year, month, day] = pairs(short, b'-')?;
            (date(Some(2000 + year), month, day)?, Spelling::new(Layout::YearFirst, [b'-', *between]), 11)
        }
        _ => return None,
    };
    let (clock, rest) = bytes.get(start..).filter(|rest| rest.len() >= 17)?.split_first_chunk::<9>()?;
    let ([hour, minute, second], mark) = (pairs(clock, b':')?, &clock[8]);
    let (nanos, digits) = fraction(rest)?;
    let (offset, zone) = match rest.get(digits..)? {
        [b'Z', b' ' | b'\t' | b']', ..] => (Some(0), 1),
        [b'+', b'0', b'0', b':', b'0', b'0', b' ', b'[' | b'a'..=b'z', ..] => (Some(0), 6),
        [b' ', level @ ..] if matches!(level.first_chunk(), Some(b"INFO" | b"WARN" | b"ERRO" | b"DEBU")) => (None, 0),
        // A zone, or `AM` or `pm`, may follow.
        [b' ', b'+' | b'-' | b'A'..=b'Z', ..] | [b' ', b'a' | b'p', b'm' | b'M', ..] => return None,
        [b' ' | b'\t' | b']' | b'|', ..] => (None, 0),
        _ => return None,
    };
    let is_valid = hour < 24 && minute < 60 && second < 60 && (*mark == b'.' || (*mark == b',' && digits == 3));
    let stamp = Stamp {
        date,
        clock: hour * 3600 + minute * 60 + second,
        nanos,
        digits: digits as u8,
        offset,
        repeats_after: 0,
        spelling,
    };
    is_valid.then_some((stamp, start + 9 + digits + zone))
}

/// The high bit of each byte that is above 9.
fn above_nine(values: u64) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    (((values & (0x7f * ONES)) + 0x76 * ONES) | values) & (0x80 * ONES)
}

/// Reads `00:00:00`, with `mark` for the colons.
fn pairs(bytes: &[u8], mark: u8) -> Option<[u32; 3]> {
    const MARKS: u64 = u64::from_le_bytes([0, 0, 0xff, 0, 0, 0xff, 0, 0]);
    let values = u64::from_le_bytes(*bytes.first_chunk()?)
        ^ u64::from_le_bytes([b'0', b'0', mark, b'0', b'0', mark, b'0', b'0']);
    let numbers = values.wrapping_mul(10).wrapping_add(values >> 8).to_le_bytes();
    (above_nine(values) | (values & MARKS) == 0).then(|| [numbers[0].into(), numbers[3].into(), numbers[6].into()])
}

/// Reads from one to nine digits as nanoseconds, and says how many there were.
pub fn fraction(bytes: &[u8]) -> Option<(u32, usize)> {
    let values = u64::from_le_bytes(*bytes.first_chunk()?) ^ ZEROS;
    let digits = above_nine(values).trailing_zeros() as usize / 8;
    if digits == 3 {
        let [hundreds, tens, ones, ..] = values.to_le_bytes().map(u32::from);
        return Some(((hundreds * 100 + tens * 10 + ones) * SCALE[3], 3));
    }
    // With leading zeros to fill the word, neighbours are joined into twos, fours and the whole.
    let mut number = values.checked_shl(64 - 8 * digits as u32)?;
    number = (number * 10 + (number >> 8)) & 0x00ff_00ff_00ff_00ff;
    number = (number * 100 + (number >> 16)) & 0x0000_ffff_0000_ffff;
    let number = (number.wrapping_mul(10_000) + (number >> 32)) as u32;
    Some(match bytes.get(8) {
        Some(ninth @ b'0'..=b'9') if digits == 8 => (number * 10 + u32::from(ninth - b'0'), 9),
        _ => (number * SCALE[digits], digits),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Cursor;

    #[test]
    fn it_agrees_with_the_general_reader() {
        let samples = [
            "19:14:07.120 [info] a",
            "2026-02-28 09:14:07,120 pid=1",
            "2026-03-02T09:14:07.120345678Z stdout",
            "09:14:07.120345+00:00 app",
            "2026-02-28 09:14:07.120 WARN a",
        ];
        let (mut random, mut read_here) = (fastrand::Rng::with_seed(1), 0);
        for sample in samples.iter().cycle().take(100_000) {
            let mut bytes = sample.as_bytes().to_vec();
            for _ in 0..random.usize(..3) {
                bytes[random.usize(..sample.len())] = *random.choice(b"01235999:-.,/ TZ+am]").unwrap();
            }
            if let Some((stamp, length)) = read(&bytes) {
                let mut cursor = Cursor::new(str::from_utf8(&bytes).unwrap());
                assert_eq!(
                    (Stamp::read_any(&mut cursor), cursor.position()),
                    (Some(stamp), length),
                    "{}",
                    cursor.text()
                );
                read_here += 1;
            }
        }
        assert!(read_here > 30_000);
    }
}
