//! Writes JSON straight into a buffer.

use std::borrow::Cow;

use jiff::Timestamp;
use jiff::fmt::StdIoWrite;
use jiff::fmt::temporal::DateTimePrinter;

use super::string;
use crate::event::{Field, Fields, Value};
use crate::severity::Severity;
use crate::text::MAX_DEPTH;
use crate::time::Time;

/// An object under way. Each member is written after a comma, and the first comma becomes the brace.
pub struct Object<'o> {
    out: &'o mut Vec<u8>,
    start: usize,
}

impl Object<'_> {
    pub fn write(out: &mut Vec<u8>, fill: impl FnOnce(&mut Object<'_>)) {
        let start = out.len();
        fill(&mut Object { out, start });
        enclose(out, start, *b"{}");
    }

    /// Takes back the members written so far.
    pub fn take_members(&mut self) -> Fields<'static> {
        let mut written = self.out.split_off(self.start);
        enclose(&mut written, 0, *b"{}");
        match Value::from_json(&String::from_utf8_lossy(&written), MAX_DEPTH + 2).into_owned() {
            Value::Map(members) => members,
            _ => Fields::default(),
        }
    }

    /// Adds a member, unless its value is unknown. `key` must need no escaping.
    pub fn put(&mut self, key: &'static str, value: impl Json) {
        if value.is_known() {
            self.key(key);
            value.write(self.out);
        }
    }

    /// Adds a member whose key is not a constant.
    pub fn put_any(&mut self, key: impl Json, value: impl Json) {
        if value.is_known() {
            self.out.push(b',');
            key.write(self.out);
            self.out.push(b':');
            value.write(self.out);
        }
    }

    pub fn field(&mut self, field: &Field<'_>) {
        self.put_any(&field.key, &field.value);
    }

    /// Adds an object, unless `fill` puts nothing in it.
    pub fn nest(&mut self, key: &'static str, fill: impl FnOnce(&mut Object<'_>)) {
        let before = self.out.len();
        self.key(key);
        let start = self.out.len();
        fill(&mut Object { out: self.out, start });
        if self.out.len() == start { self.out.truncate(before) } else { enclose(self.out, start, *b"{}") }
    }

    /// Adds an array.
    pub fn array(&mut self, key: &'static str, fill: impl FnOnce(&mut Array<'_>)) {
        self.key(key);
        Array::write(self.out, fill);
    }

    fn key(&mut self, key: &'static str) {
        self.out.push(b',');
        Plain(key).write(self.out);
        self.out.push(b':');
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
    match out.get_mut(start) {
        Some(comma) => *comma = opener,
        None => out.push(opener),
    }
    out.push(closer);
}

pub trait Json {
    fn write(&self, out: &mut Vec<u8>);

    fn to_text(&self) -> String {
        let mut written = Vec::new();
        self.write(&mut written);
        String::from_utf8_lossy(&written).into_owned()
    }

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
        out.extend_from_slice(itoa::Buffer::new().format(*self).as_bytes());
    }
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
            Value::List(items) => Array::write(out, |list| items.iter().for_each(|item| list.push(item))),
            Value::Map(fields) => fields[..].write(out),
        }
    }
}

impl Json for [Field<'_>] {
    fn write(&self, out: &mut Vec<u8>) {
        Object::write(out, |object| self.iter().for_each(|field| object.field(field)));
    }
}

/// RFC 3339, in UTC.
impl Json for Time {
    fn write(&self, out: &mut Vec<u8>) {
        let instant = Timestamp::new(self.seconds, self.nanos.cast_signed()).unwrap_or_default();
        let printer = DateTimePrinter::new().precision(Some(self.digits.clamp(3, 9)));
        out.push(b'"');
        // A write to memory cannot fail.
        let _ = printer.print_timestamp(&instant, StdIoWrite(&mut *out));
        out.push(b'"');
    }
}

impl Json for Severity {
    fn write(&self, out: &mut Vec<u8>) {
        Plain(self.name()).write(out);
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
