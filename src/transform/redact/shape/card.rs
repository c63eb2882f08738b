//! Payment card numbers.

use super::super::words::words;
use super::starts_word;
use crate::text::{self, Cursor, Span, is_one_of};

/// Words that say that a number is a card's.
const CARDS: &[&str] = &["card", "cards", "cardnumber", "creditcard", "cc", "ccn", "pan", "visa", "mastercard", "amex"];

/// Words that say that it is an id, a time or a measure. One such number in ten passes the Luhn check by chance.
#[rustfmt::skip]
const OTHERS: &[&str] = &[
    "id", "uid", "guid", "ref", "reference", "order", "trace", "span", "parent", "seq", "sequence", "offset", "cursor",
    "imei", "imsi", "iccid", "serial", "tracking", "shipment", "parcel", "fingerprint", "hash", "checksum", "crc", "seed",
    "nonce", "snowflake", "tweet", "status", "message", "channel", "guild", "user", "job", "task", "invoice", "ticket",
    "transaction", "txn", "xid", "lsn", "inode", "revision", "version", "generation", "block", "session", "request", "event",
    "ean", "gtin", "upc", "isbn", "sku", "barcode", "time", "timestamp", "ts", "epoch", "date", "deadline", "since", "until",
    "expires", "created", "updated", "elapsed", "duration", "uptime", "clock", "tick", "ns", "us", "ms", "nano", "micro",
    "nanosecond", "microsecond", "byte", "size", "length", "count", "counter", "total", "limit", "capacity", "cycle", "wei",
    "conn", "connection", "lease", "node", "shard", "run", "build", "batch", "post",
];

fn is_other(word: &str) -> bool {
    is_one_of(word, OTHERS) || word.strip_suffix(['s', 'S']).is_some_and(|one| is_one_of(one, OTHERS))
}

/// Whether a key, or the words before a number, say that it is no card's. The last word that says either decides.
pub fn names_other_number(label: &str) -> bool {
    let telling = words(label).filter(|word| is_other(word) || is_one_of(word, CARDS)).last();
    telling.is_some_and(is_other) || label.ends_with("_at") || label.ends_with("At")
}

pub fn number(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    let follows = |marks: &[u8]| {
        marks.contains(&cursor.previous()) && Cursor::at(text, at - 1).previous().is_ascii_alphanumeric()
    };
    (starts_word(text, at) && cursor.previous() != b'_' && !follows(b".-")).then_some(())?;
    let mut digits = cursor.digits().as_bytes().to_vec();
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
    found.filter(|&number| !is_something_else(text, number, is_grouped))
}

fn is_something_else(text: &str, number: Span, is_grouped: bool) -> bool {
    // The label of a list stands before its earlier numbers.
    let before =
        text::last_line(text::tail(number.before(text), 160)).trim_end_matches(|last: char| !last.is_alphabetic());
    let label = text::ending(before, |byte| text::is_word(byte) || b".-".contains(&byte));
    // `tracking number`, `order no.`
    let is_vague = is_one_of(label, &["number", "no", "nr", "num", "is", "of"]);
    let phrase = text::ending(text::head(before, before.len() - label.len()).trim_ascii_end(), text::is_word);
    let label = if is_vague { phrase } else { label };
    let unit = Cursor::new(text::head(number.after(text), 16).trim_ascii_start()).take_while(text::is_word);
    let is_measure = is_one_of(unit, &["ns", "us", "ms", "bytes", "nanoseconds", "microseconds", "ticks", "cycles"]);
    // Cards of 13 and 19 digits are rare, and those are the lengths of times and of 64-bit ids.
    let is_rare = !is_grouped && matches!(number.len(), 13 | 19);
    let names_card = words(text::tail(before, 32)).any(|word| is_one_of(word, CARDS));
    is_measure || names_other_number(label) || (is_rare && !names_card && !label.is_empty())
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
