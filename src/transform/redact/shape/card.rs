//! Payment card numbers.

use super::starts_word;
use crate::text::{self, Cursor, Span};

/// Whether a key says that its value is an id or a time, which can pass for a card number by chance.
pub fn names_id(key: &str) -> bool {
    #[rustfmt::skip]
    const ENDINGS: [&str; 17] = [
        "id", "ids", "ref", "order", "trace", "span", "time", "timestamp", "ts", "_at", "_ns", "_us", "seq", "offset",
        "imei", "tracking", "fingerprint",
    ];
    let key = text::tail(key, 16).to_ascii_lowercase();
    ENDINGS.iter().any(|ending| key.ends_with(ending)) && !key.ends_with("paid") && !key.ends_with("valid")
}

pub fn number(text: &str, at: usize, from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    let follows = |at: usize, marks: &[u8]| {
        marks.contains(&Cursor::at(text, at).previous()) && Cursor::at(text, at - 1).previous().is_ascii_alphanumeric()
    };
    let is_inside = !starts_word(text, at) || cursor.previous() == b'_' || follows(at, b".-");
    let mut digits = cursor.digits().as_bytes().to_vec();
    *from = cursor.position().max(*from);
    let separator = cursor.peek();
    let mut found = None;
    let is_grouped = digits.len() == 4 && matches!(separator, b' ' | b'-');
    loop {
        let goes_on = text::is_word(cursor.peek())
            || (matches!(cursor.peek(), b'.' | b'-') && cursor.peek_at(1).is_ascii_alphanumeric());
        if !goes_on && is_card(&digits) {
            found = Some(cursor.span_from(at));
        }
        if !is_grouped
            || found.is_some()
            || digits.len() >= 19
            || !cursor.eat(separator)
            || !(3..=6).contains(&cursor.digits_ahead())
        {
            break;
        }
        digits.extend(cursor.digits().bytes());
    }
    let key = text::tail(text::head(text, at), 40).trim_end_matches([' ', '"', '\'', ':', '=', '>', '\\', '#']);
    found.filter(|_| !is_inside && !names_id(text::ending(key, text::is_word)))
}

fn is_card(digits: &[u8]) -> bool {
    let Some(prefix) =
        digits.get(..4).map(|first| first.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
    else {
        return false;
    };
    let has_issuer = match (prefix, digits.len()) {
        // Visa; Mastercard; American Express; Diners Club; JCB; Discover and UnionPay.
        (4000..=4999, 13 | 16 | 19) | (5100..=5599 | 2221..=2720, 16) | (3400..=3499 | 3700..=3799, 15) => true,
        (3000..=3059 | 3600..=3699 | 3800..=3899, 14)
        | (3528..=3589, 16)
        | (6011 | 6440..=6599 | 6200..=6299, 16 | 19) => true,
        _ => false,
    };
    let weighed = |(place, digit): (usize, &u8)| {
        if place % 2 == 1 { [0, 2, 4, 6, 8, 1, 3, 5, 7, 9][usize::from(digit - b'0')] } else { u32::from(digit - b'0') }
    };
    has_issuer && digits.iter().rev().enumerate().map(weighed).sum::<u32>() % 10 == 0
}
