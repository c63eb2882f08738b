//! Writes JSON straight into a buffer.

use std::borrow::Cow;

use wide::u8x16;

use crate::event::{Field, Value};
use crate::time::{Time, civil};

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
        self.0.reserve(key.len() + 3);
        self.0.push(b'"');
        self.0.extend_from_slice(key.as_bytes());
        self.0.extend_from_slice(b"\":");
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
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        Joined([self]).write(out);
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

/// RFC 3339, in UTC.
impl Json for Time {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        let at = civil(self.seconds);
        let mut text = *b"\"0000-00-00T00:00:00.000000000";
        let mut digits = |end: usize, count: usize, mut number: u32| {
            for place in text[end - count..end].iter_mut().rev() {
                *place = b'0' + (number % 10) as u8;
                number /= 10;
            }
        };
        digits(5, 4, at.year() as u32);
        for (end, number) in [(8, at.month()), (11, at.day()), (14, at.hour()), (17, at.minute()), (20, at.second())] {
            digits(end, 2, number as u32);
        }
        digits(24, 3, self.nanos / 1_000_000);
        if self.digits > 3 {
            digits(30, 6, self.nanos);
        }
        let end = out.len() + 21 + usize::from(self.digits.clamp(3, 9));
        out.extend_from_slice(&text);
        out.truncate(end);
        out.extend_from_slice(b"Z\"");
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

/// Copies sixteen bytes at a time, and takes back those from the first that needs an escape.
fn escape(mut text: &[u8], out: &mut Vec<u8>) {
    let whole = text;
    while let Some(chunk) = text.first_chunk::<16>() {
        out.extend_from_slice(chunk);
        match to_escape(chunk) {
            0 => text = &text[16..],
            mask => {
                let clean = mask.trailing_zeros() as usize;
                out.truncate(out.len() - 16 + clean);
                escape_byte(chunk[clean], out);
                text = &text[clean + 1..];
            }
        }
    }
    // The last sixteen bytes overlap those before, which only the mask's shift has to know.
    let is_clean = match whole.last_chunk::<16>() {
        Some(chunk) => to_escape(chunk) >> (16 - text.len()) == 0,
        None => !text.iter().any(|&byte| needs_escape(byte)),
    };
    if is_clean {
        return out.extend_from_slice(text);
    }
    for &byte in text {
        if needs_escape(byte) { escape_byte(byte, out) } else { out.push(byte) }
    }
}

/// A bit for each byte that JSON does not allow in a string.
#[inline]
fn to_escape(chunk: &[u8; 16]) -> u32 {
    let bytes = u8x16::new(*chunk);
    let is_control = bytes.min(u8x16::splat(0x1f)).simd_eq(bytes);
    (is_control | bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(u8x16::splat(b'\\'))).to_bitmask()
}

#[inline]
fn needs_escape(byte: u8) -> bool {
    byte < 0x20 || byte == b'"' || byte == b'\\'
}

#[inline]
fn escape_byte(byte: u8, out: &mut Vec<u8>) {
    let letter = match byte {
        b'\n' => b'n',
        b'\t' => b't',
        b'\r' => b'r',
        b'"' | b'\\' => byte,
        _ => {
            return out.extend_from_slice(&[
                b'\\',
                b'u',
                b'0',
                b'0',
                HEX[usize::from(byte >> 4)],
                HEX[usize::from(byte % 16)],
            ]);
        }
    };
    out.extend_from_slice(&[b'\\', letter]);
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
