//! Durations, in microseconds: `1.1ms`, `86µs`, `0.791 ms`, `1.5e4ms`, `1,204ms`, `1m3.5s`.

use crate::text::{self, Cursor};

/// Each unit in nanoseconds.
#[rustfmt::skip]
const UNITS: [(&str, u64); 11] = [
    ("ns", 1), ("µs", 1000), ("μs", 1000), ("us", 1000), ("micros", 1000), ("ms", MILLISECOND), ("msec", MILLISECOND),
    ("msecs", MILLISECOND), ("s", SECOND), ("sec", SECOND), ("secs", SECOND),
];

pub const MILLISECOND: u64 = 1_000_000;
pub const SECOND: u64 = 1_000_000_000;

/// A longer time is no measurement, and the sum of a few of these cannot overflow.
const MAX_MICROS: u64 = 10_u64.pow(15);

/// Reads a number and its unit.
pub fn micros(cursor: &mut Cursor<'_>) -> Option<u64> {
    // Go prints the minutes apart.
    let minutes = cursor.attempt(|cursor| cursor.number().filter(|_| cursor.eat(b'm') && cursor.digits_ahead() > 0));
    let amount = Decimal::read(cursor)?;
    cursor.eat(b' ');
    let unit = cursor.take_while(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    let (_, nanoseconds) = UNITS.iter().find(|(name, _)| *name == unit)?;
    let total = amount.in_micros(*nanoseconds)?.checked_add(minutes.unwrap_or(0).checked_mul(60_000_000)?)?;
    (total < MAX_MICROS).then_some(total)
}

/// Reads a bare number of a `unit`, which is given in nanoseconds.
pub fn micros_of(cursor: &mut Cursor<'_>, unit: u64) -> Option<u64> {
    Decimal::read(cursor)?.in_micros(unit)
}

/// A text that is all one number.
pub fn count(digits: &str) -> Option<u64> {
    let mut cursor = Cursor::new(digits);
    cursor.number().filter(|_| cursor.is_done())
}

/// `digits` times ten to the `exponent`. A float would make 0.791 ms into 790 µs.
struct Decimal {
    digits: u128,
    exponent: i32,
}

impl Decimal {
    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let mut digits = u128::from(cursor.number()?);
        if let Some(units) = cursor.attempt(|cursor| cursor.expect(b',').and_then(|()| cursor.fixed(3))) {
            digits = digits * 1000 + u128::from(units);
        }
        let fraction = if cursor.eat(b'.') { text::head(cursor.digits(), 9) } else { "" };
        digits = fraction.bytes().fold(digits, |digits, digit| digits * 10 + u128::from(digit - b'0'));
        let power = cursor.attempt(|cursor| {
            cursor.expect(b'e')?;
            let sign = if cursor.one_of(b"+-") == Some(b'-') { -1 } else { 1 };
            Some(sign * cursor.one_or_two_digits()?.cast_signed())
        });
        Some(Self { digits, exponent: power.unwrap_or(0) - fraction.len() as i32 })
    }

    fn in_micros(&self, unit: u64) -> Option<u64> {
        let (amount, scale) = (self.digits * u128::from(unit), 10_u128.checked_pow(self.exponent.unsigned_abs())?);
        let nanoseconds = if self.exponent < 0 { amount / scale } else { amount.checked_mul(scale)? };
        u64::try_from(nanoseconds / 1000).ok().filter(|&micros| micros < MAX_MICROS)
    }
}
