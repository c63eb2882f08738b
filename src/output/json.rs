//! Writes JSON straight into a buffer.

use std::borrow::Cow;

use wide::u8x16;

use crate::event::{Field, Value};
use crate::text::search;
use crate::time::{DAY, Time, civil_from_days};

/// An object under way. Each member is written with a comma after it, and the last is taken back.
pub struct Object<'o>(&'o mut Vec<u8>);

impl Object<'_> {
    #[inline]
    pub fn write(out: &mut Vec<u8>, fill: impl FnOnce(&mut Object<'_>)) {
        out.push(b'{');
        fill(&mut Object(out));
        close(out, b'}');
    }

    /// Adds a member, unless its value is unknown. `key` must need no escaping.
    #[inline(always)]
    pub fn put(&mut self, key: &'static str, value: impl Json) {
        if value.is_known() {
            self.key(key);
            value.write(self.0);
            self.0.push(b',');
        }
    }

    /// Adds a member whose key comes from a log.
    #[inline]
    pub fn put_any(&mut self, key: impl Json, value: impl Json) {
        if value.is_known() {
            key.write(self.0);
            self.0.push(b':');
            value.write(self.0);
            self.0.push(b',');
        }
    }

    #[inline]
    pub fn field(&mut self, field: &Field<'_>) {
        self.put_any(&field.key, &field.value);
    }

    /// Adds an object, unless `fill` puts nothing in it.
    #[inline(always)]
    pub fn nest(&mut self, key: &'static str, fill: impl FnOnce(&mut Object<'_>)) {
        let start = self.0.len();
        self.key(key);
        let empty = self.0.len() + "{}".len();
        Object::write(self.0, fill);
        if self.0.len() == empty { self.0.truncate(start) } else { self.0.push(b',') }
    }

    /// Adds an array.
    #[inline(always)]
    pub fn array(&mut self, key: &'static str, fill: impl FnOnce(&mut Array<'_>)) {
        self.key(key);
        self.0.push(b'[');
        fill(&mut Array(self.0));
        close(self.0, b']');
        self.0.push(b',');
    }

    #[inline(always)]
    fn key(&mut self, key: &'static str) {
        // The key is a constant, so all of this becomes one store.
        let mut quoted = [b'"'; 48];
        quoted[1..=key.len()].copy_from_slice(key.as_bytes());
        quoted[key.len() + 2] = b':';
        self.0.extend_from_slice(&quoted[..key.len() + 3]);
    }
}

pub struct Array<'o>(&'o mut Vec<u8>);

impl Array<'_> {
    #[inline]
    pub fn push(&mut self, value: impl Json) {
        value.write(self.0);
        self.0.push(b',');
    }

    #[inline(always)]
    pub fn object(&mut self, fill: impl FnOnce(&mut Object<'_>)) {
        Object::write(self.0, fill);
        self.0.push(b',');
    }
}

#[inline]
fn close(out: &mut Vec<u8>, closer: u8) {
    match out.last_mut() {
        Some(last @ b',') => *last = closer,
        _ => out.push(closer),
    }
}

pub trait Json {
    fn write(&self, out: &mut Vec<u8>);

    /// What is not known is left out, and never written as `null`.
    #[inline]
    fn is_known(&self) -> bool {
        true
    }
}

impl<T: Json + ?Sized> Json for &T {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        (**self).write(out);
    }

    #[inline]
    fn is_known(&self) -> bool {
        (**self).is_known()
    }
}

impl<T: Json> Json for Option<T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|value| value.write(out));
    }

    #[inline]
    fn is_known(&self) -> bool {
        self.is_some()
    }
}

impl Json for str {
    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        write_string(self.as_bytes(), out);
    }
}

impl Json for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_str().write(out);
    }
}

impl Json for Cow<'_, str> {
    #[inline]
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
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(itoa::Buffer::new().format(*self).as_bytes());
    }
}

impl Json for u16 {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        u64::from(*self).write(out);
    }
}

impl Json for Value<'_> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Value::Text(text) => text.write(out),
            Value::Literal(literal) => out.extend_from_slice(literal.as_bytes()),
            Value::List(items) => write_list(items, out),
            Value::Map(fields) => fields[..].write(out),
        }
    }
}

fn write_list(items: &[Value<'_>], out: &mut Vec<u8>) {
    out.push(b'[');
    items.iter().for_each(|item| Array(out).push(item));
    close(out, b']');
}

impl Json for [Field<'_>] {
    fn write(&self, out: &mut Vec<u8>) {
        Object::write(out, |object| self.iter().for_each(|field| object.field(field)));
    }
}

/// Three numbers below 100 as `00:00:00`, with `mark` for the colons.
#[inline(always)]
fn pairs([first, second, third]: [u32; 3], mark: u8) -> [u8; 8] {
    let numbers = u64::from(first) | u64::from(second) << 24 | u64::from(third) << 48;
    // Below 100, multiplying by 103 and dividing by 1024 is dividing by ten.
    let tens = (numbers * 103) >> 10 & 0x000f_0000_0f00_000f;
    let zeros = u64::from_le_bytes([b'0', b'0', mark, b'0', b'0', mark, b'0', b'0']);
    (zeros | tens | (numbers - tens * 10) << 8).to_le_bytes()
}

/// RFC 3339, in UTC.
impl Json for Time {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        let [year, month, day] = civil_from_days(self.seconds.div_euclid(DAY));
        let clock = self.seconds.rem_euclid(DAY) as u32;
        let (start, end) = (out.len(), 21 + usize::from(self.digits.clamp(3, 9)));
        out.extend_from_slice(b"\"0000-00-00T00:00:00.000000000Z\"");
        let text = &mut out[start..start + 32];
        text[1..3].copy_from_slice(&[year / 1000, year / 100 % 10].map(|digit| b'0' + digit as u8));
        text[3..11].copy_from_slice(&pairs([year % 100, month, day], b'-'));
        text[12..20].copy_from_slice(&pairs([clock / 3600, clock / 60 % 60, clock % 60], b':'));
        let thousands = [self.nanos / 1_000_000, self.nanos / 1000 % 1000, self.nanos % 1000];
        let shown = if self.digits > 3 { 3 } else { 1 };
        for (digits, number) in text[21..30].as_chunks_mut().0.iter_mut().zip(thousands).take(shown) {
            *digits = [number / 100, number / 10 % 10, number % 10].map(|digit| b'0' + digit as u8);
        }
        text[end..end + 2].copy_from_slice(b"Z\"");
        out.truncate(start + end + 2);
    }
}

/// One string, from its pieces.
pub struct Joined<'a, const N: usize>(pub [&'a str; N]);

impl<const N: usize> Json for Joined<'_, N> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'"');
        self.0.iter().for_each(|piece| escape(piece.as_bytes(), out));
        out.push(b'"');
    }
}

/// A string that needs no escaping.
pub struct Plain<'a>(pub &'a str);

impl Json for Plain<'_> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'"');
        out.extend_from_slice(self.0.as_bytes());
        out.push(b'"');
    }
}

/// A number as a string of decimal digits.
pub struct Decimal<T>(pub T);

impl<T: itoa::Integer> Json for Decimal<T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        Plain(itoa::Buffer::new().format(self.0)).write(out);
    }
}

/// A number as a string of sixteen hex digits.
pub struct Hex(pub u64);

impl Json for Hex {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'"');
        out.extend((0..16).rev().map(|place| HEX[(self.0 >> (place * 4)) as usize % 16]));
        out.push(b'"');
    }
}

const HEX: &[u8; 16] = b"0123456789abcdef";

/// A copy of a fixed size needs no call and no branch, so the excess is copied and taken back.
#[inline(always)]
fn append_first<const N: usize>(out: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = out.len() + length;
    out.extend_from_slice(bytes);
    out.truncate(end);
}

/// Most strings are short and need no escape. Those are two loads, and two stores that overlap.
fn write_string(text: &[u8], out: &mut Vec<u8>) {
    let (start, length) = (out.len(), text.len());
    let (first, last) = match text.first_chunk().zip(text.last_chunk()) {
        Some((first, last)) => (u8x16::from(*first), u8x16::from(*last)),
        None => (search::padded(text), u8x16::splat(b' ')),
    };
    if length <= 32 && (to_escape(first) | to_escape(last)).to_bitmask() & ((1 << length.min(16)) - 1) == 0 {
        out.extend_from_slice(&[b'"'; 48]);
        let quoted = &mut out[start..start + 48];
        quoted[1 + length.saturating_sub(16)..][..16].copy_from_slice(&last.to_array());
        quoted[1..17].copy_from_slice(&first.to_array());
        quoted[1 + length] = b'"';
        return out.truncate(start + length + 2);
    }
    out.push(b'"');
    escape(text, out);
    out.push(b'"');
}

/// Copies a block at a time, and takes back what lies past a byte that needs an escape.
#[inline(never)]
fn escape(mut text: &[u8], out: &mut Vec<u8>) {
    while let Some(chunk) = text.first_chunk::<32>() {
        let halves = chunk.as_chunks().0;
        let mask =
            to_escape(u8x16::from(halves[0])).to_bitmask() | to_escape(u8x16::from(halves[1])).to_bitmask() << 16;
        if mask == 0 {
            out.extend_from_slice(chunk);
            text = &text[32..];
        } else {
            let clean = mask.trailing_zeros() as usize;
            append_first(out, chunk, clean);
            escape_byte(chunk[clean], out);
            text = &text[clean + 1..];
        }
    }
    while !text.is_empty() {
        let chunk = text.first_chunk().map_or_else(|| search::padded(text), |chunk| u8x16::from(*chunk));
        let clean = (to_escape(chunk).to_bitmask() | 1 << 16).trailing_zeros() as usize;
        append_first(out, &chunk.to_array(), clean);
        text = &text[clean..];
        if let (..16, [byte, rest @ ..]) = (clean, text) {
            escape_byte(*byte, out);
            text = rest;
        }
    }
}

/// The bytes that JSON does not allow in a string.
#[inline(always)]
fn to_escape(bytes: u8x16) -> u8x16 {
    search::is_within(bytes, 0, 0x1f) | search::is_any(bytes, b"\"\\")
}

#[inline(always)]
fn escape_byte(byte: u8, out: &mut Vec<u8>) {
    /// The letter of each byte's short escape, or a space if it has none.
    const LETTERS: &[u8; 32] = b"         tn  r                  ";
    match LETTERS.get(usize::from(byte)).copied().unwrap_or(byte) {
        b' ' => {
            out.extend_from_slice(&[b'\\', b'u', b'0', b'0', HEX[usize::from(byte >> 4)], HEX[usize::from(byte % 16)]])
        }
        letter => out.extend_from_slice(&[b'\\', letter]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_string_reads_back_as_it_was() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..random.usize(..70))
                .filter_map(|_| random.choice("aaaaaaaaaaaa \"\\\n\t\0\x1f\x7fé🎁".chars().collect::<Vec<_>>()))
                .collect();
            let mut out = Vec::new();
            text.write(&mut out);
            assert_eq!(serde_json::from_slice::<String>(&out).unwrap(), text);
        }
    }
}
