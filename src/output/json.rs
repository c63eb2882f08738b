//! Writes JSON straight into a buffer.

use std::borrow::Cow;
use std::cell::Cell;

use super::string;
use crate::event::{Field, Key, Usual, Value};
use crate::severity::Severity;
use crate::time::{DAY, Time, civil_from_days};

/// An object under way. Each member is written after a comma, and the first comma becomes the brace.
pub struct Object<'o>(&'o mut Vec<u8>);

impl Object<'_> {
    pub fn write(out: &mut Vec<u8>, fill: impl FnOnce(&mut Object<'_>)) {
        let start = out.len();
        fill(&mut Object(out));
        enclose(out, start, *b"{}");
    }

    /// Adds a member, unless its value is unknown. `key` must need no escaping.
    pub fn put(&mut self, key: &'static str, value: impl Json) {
        if value.is_known() {
            self.key(key);
            value.write(self.0);
        }
    }

    /// Adds a member whose key is not a constant.
    pub fn put_any(&mut self, key: impl Json, value: impl Json) {
        if value.is_known() {
            self.0.push(b',');
            key.write(self.0);
            self.0.push(b':');
            value.write(self.0);
        }
    }

    pub fn field(&mut self, field: &Field<'_>) {
        static USUAL: Constants<7> = Constants::new(",\"", Usual::NAMES, "\":");
        match field.key {
            Key::Usual(usual) => {
                USUAL.write(usual as usize, self.0);
                field.value.write(self.0);
            }
            Key::Other(ref key) => self.put_any(key, &field.value),
        }
    }

    /// Adds an object, unless `fill` puts nothing in it.
    pub fn nest(&mut self, key: &'static str, fill: impl FnOnce(&mut Object<'_>)) {
        let before = self.0.len();
        self.key(key);
        let start = self.0.len();
        fill(self);
        if self.0.len() == start { self.0.truncate(before) } else { enclose(self.0, start, *b"{}") }
    }

    /// Adds an array.
    pub fn array(&mut self, key: &'static str, fill: impl FnOnce(&mut Array<'_>)) {
        self.key(key);
        Array::write(self.0, fill);
    }

    fn key(&mut self, key: &'static str) {
        // The key is a constant, so all of this becomes one store.
        let mut quoted = [b'"'; 48];
        quoted[0] = b',';
        quoted[2..key.len() + 2].copy_from_slice(key.as_bytes());
        quoted[key.len() + 3] = b':';
        self.0.extend_from_slice(&quoted[..key.len() + 4]);
    }
}

pub struct Array<'o>(&'o mut Vec<u8>);

impl Array<'_> {
    fn write(out: &mut Vec<u8>, fill: impl FnOnce(&mut Array<'_>)) {
        let start = out.len();
        fill(&mut Array(out));
        enclose(out, start, *b"[]");
    }

    pub fn push(&mut self, value: impl Json) {
        self.0.push(b',');
        value.write(self.0);
    }

    pub fn object(&mut self, fill: impl FnOnce(&mut Object<'_>)) {
        self.0.push(b',');
        Object::write(self.0, fill);
    }
}

/// Puts brackets around the items from `start` on, each of which has a comma before it.
fn enclose(out: &mut Vec<u8>, start: usize, [opener, closer]: [u8; 2]) {
    let is_empty = out.len() == start;
    // With no items, the first of the two closers is what becomes the opener.
    string::append_first(out, &[closer; 2], 1 + usize::from(is_empty));
    out[start] = opener;
}

pub trait Json {
    fn write(&self, out: &mut Vec<u8>);

    /// What is not known is left out, and never written as `null`.
    fn is_known(&self) -> bool {
        true
    }
}

impl<T: Json + ?Sized> Json for &T {
    fn write(&self, out: &mut Vec<u8>) {
        (**self).write(out);
    }

    fn is_known(&self) -> bool {
        (**self).is_known()
    }
}

impl<T: Json> Json for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        if let Some(value) = self {
            value.write(out);
        }
    }

    fn is_known(&self) -> bool {
        self.is_some()
    }
}

impl Json for str {
    fn write(&self, out: &mut Vec<u8>) {
        string::write(self.as_bytes(), out);
    }
}

impl Json for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_str().write(out);
    }
}

impl Json for Cow<'_, str> {
    fn write(&self, out: &mut Vec<u8>) {
        (**self).write(out);
    }
}

impl Json for bool {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(if *self { b"true" } else { b"false" });
    }
}

impl Json for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        if *self >= 100_000_000 {
            return out.extend_from_slice(itoa::Buffer::new().format(*self).as_bytes());
        }
        let digits = eight_digits(*self);
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        let text = (digits | u64::from_le_bytes(*b"00000000")) >> (8 * zeros);
        string::append_first(out, &text.to_le_bytes(), 8 - zeros as usize);
    }
}

/// A digit in each byte, the first in the lowest. The number is cut into fours, twos and ones with no branch.
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 5243) >> 19 & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (twos - tens * 10) << 8
}

impl Json for u16 {
    fn write(&self, out: &mut Vec<u8>) {
        u64::from(*self).write(out);
    }
}

impl Json for Value<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Value::Text(text) => text.write(out),
            Value::Literal(literal) => out.extend_from_slice(literal.as_bytes()),
            Value::List(items) => write_list(items, out),
            Value::Map(fields) => write_map(fields, out),
        }
    }
}

fn write_map(fields: &[Field<'_>], out: &mut Vec<u8>) {
    fields.write(out);
}

fn write_list(items: &[Value<'_>], out: &mut Vec<u8>) {
    Array::write(out, |list| items.iter().for_each(|item| list.push(item)));
}

impl Json for [Field<'_>] {
    fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        for field in self {
            Object(out).field(field);
        }
        enclose(out, start, *b"{}");
    }
}

/// Three numbers below 100 as `00:00:00`, with `mark` for the colons.
fn pairs([first, second, third]: [u32; 3], mark: u8) -> [u8; 8] {
    let numbers = u64::from(first) | u64::from(second) << 24 | u64::from(third) << 48;
    // Below 100, multiplying by 103 and dividing by 1024 is dividing by ten.
    let tens = (numbers * 103) >> 10 & 0x000f_0000_0f00_000f;
    let zeros = u64::from_le_bytes([b'0', b'0', mark, b'0', b'0', mark, b'0', b'0']);
    (zeros | tens | (numbers - tens * 10) << 8).to_le_bytes()
}

/// RFC 3339, in UTC.
impl Json for Time {
    fn write(&self, out: &mut Vec<u8>) {
        thread_local! {
            /// Where speed matters, the last event was of the same second.
            static SECOND: Cell<i64> = const { Cell::new(0) };
            static TEXT: Cell<[u8; 32]> = const { Cell::new(*b"\"1970-01-01T00:00:00.000000000Z\"") };
        }
        if SECOND.replace(self.seconds) != self.seconds {
            TEXT.set(whole_second(self.seconds));
        }
        let (start, end) = (out.len(), 21 + usize::from(self.digits.clamp(3, 9)));
        out.reserve(32);
        out.extend_from_slice(&TEXT.get());
        let text = &mut out[start..start + 32];
        let digits = |number: u32| [number / 100, number / 10 % 10, number % 10].map(|digit| b'0' + digit as u8);
        text[21..24].copy_from_slice(&digits(self.nanos / 1_000_000));
        if self.digits > 3 {
            text[24..27].copy_from_slice(&digits(self.nanos / 1000 % 1000));
            text[27..30].copy_from_slice(&digits(self.nanos % 1000));
        }
        text[end..end + 2].copy_from_slice(b"Z\"");
        out.truncate(start + end + 2);
    }
}

fn whole_second(seconds: i64) -> [u8; 32] {
    let [year, month, day] = civil_from_days(seconds.div_euclid(DAY));
    let clock = seconds.rem_euclid(DAY) as u32;
    let mut text = *b"\"0000-00-00T00:00:00.000000000Z\"";
    text[1..3].copy_from_slice(&[year / 1000, year / 100 % 10].map(|digit| b'0' + digit as u8));
    text[3..11].copy_from_slice(&pairs([year % 100, month, day], b'-'));
    text[12..20].copy_from_slice(&pairs([clock / 3600, clock / 60 % 60, clock % 60], b':'));
    text
}

impl Json for Severity {
    fn write(&self, out: &mut Vec<u8>) {
        static NAMES: Constants<8> = Constants::new("\"", Severity::NAMES, "\"");
        NAMES.write(*self as usize, out);
    }
}

/// Short texts, each in sixteen bytes of which the last is its length. Any of them is written by one store.
struct Constants<const N: usize>([[u8; 16]; N]);

impl<const N: usize> Constants<N> {
    const fn new(before: &str, words: [&str; N], after: &str) -> Self {
        let (mut all, mut index) = ([[0; 16]; N], 0);
        while index < 3 * N {
            let (text, piece) = (&mut all[index / 3], [before, words[index / 3], after][index % 3].as_bytes());
            let length = text[15] as usize;
            text.split_at_mut(length).1.split_at_mut(piece.len()).0.copy_from_slice(piece);
            text[15] += piece.len() as u8;
            index += 1;
        }
        Self(all)
    }

    fn write(&self, index: usize, out: &mut Vec<u8>) {
        string::append_first(out, &self.0[index], usize::from(self.0[index][15] % 16));
    }
}

impl Json for Key<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        (**self).write(out);
    }
}

/// One string, from its pieces.
pub struct Joined<'a, const N: usize>(pub [&'a str; N]);

impl<const N: usize> Json for Joined<'_, N> {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'"');
        self.0.iter().for_each(|piece| string::escape(piece.as_bytes(), out));
        out.push(b'"');
    }
}

/// A string that needs no escaping.
pub struct Plain<'a>(pub &'a str);

impl Json for Plain<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'"');
        out.extend_from_slice(self.0.as_bytes());
        out.push(b'"');
    }
}

/// A number as a string of decimal digits.
pub struct Decimal<T>(pub T);

impl<T: itoa::Integer> Json for Decimal<T> {
    fn write(&self, out: &mut Vec<u8>) {
        Plain(itoa::Buffer::new().format(self.0)).write(out);
    }
}

/// A number as a string of sixteen hex digits.
pub struct Hex(pub u64);

impl Json for Hex {
    fn write(&self, out: &mut Vec<u8>) {
        let mut quoted = [b'"'; 18];
        quoted[1..17].copy_from_slice(self.0.to_be_bytes().map(string::hex).as_flattened());
        out.extend_from_slice(&quoted);
    }
}

#[cfg(test)]
mod tests {
    use super::Json;

    #[test]
    fn numbers_of_every_length_are_written_in_decimal() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = (0..20).flat_map(|power| [10_u64.pow(power) - 1, 10_u64.pow(power)]);
        let spread = (0..100_000).map(|_| random.u64(..) >> random.u32(..64));
        for number in (0..=10_000).chain(edges).chain(spread).chain([u64::MAX]) {
            let mut out = b"n=".to_vec();
            number.write(&mut out);
            assert_eq!(out, format!("n={number}").as_bytes());
        }
    }
}
