//! Pairs that were copied to the metadata out of the middle of a secret:
//!
//! ```text
//! Cookie: theme=dark; session=…
//! Authorization: Basic YW5uOnNlc2FtZTE=
//! ```
//!
//! On its own such a field looks harmless, and its key may be the secret, so all of it goes.

use std::collections::BTreeSet;

use super::Masks;
use crate::event::{Event, Ids, Value};
use crate::text::{self, Cursor, Span};

/// A pair is known by the last word of its key and the first of its value, which no quoting changes.
type Joint<'a> = (&'a str, &'a str);

fn joint<'a>(key: &'a str, value: &'a str) -> Joint<'a> {
    let first_word = Cursor::new(value.strip_prefix(['"', '\'']).unwrap_or(value)).take_while(text::is_word);
    (text::ending(key, text::is_word), first_word)
}

/// Masks or drops the fields that lie in what has been masked of the message.
pub fn drop_masked(event: &mut Event<'_>, masks: &Masks) {
    if event.message.masked().next().is_none() {
        return;
    }
    let raw = event.message.raw();
    // A Base64 key's padding may be left after its mask.
    let signs = |secret: Span| {
        let bytes = Span::new(secret.start(), raw.len().min(secret.end() + 1)).bytes(raw);
        memchr::memchr_iter(b'=', bytes).map(move |at| secret.start() + at)
    };
    let masked: BTreeSet<_> =
        event.message.masked().flat_map(signs).map(|at| joint(&raw[..at], &raw[at + 1..])).collect();

    let Ids { request, trace, span, is_otel: _ } = &mut event.ids;
    event.metadata.retain(|field| {
        let copy = field.value.as_scalar().filter(|value| masked.contains(&joint(&field.key, value)));
        for id in [&mut *request, trace, span] {
            id.take_if(|id| Some(&**id) == copy);
        }
        copy.is_none()
    });
    // `--start` may give a secret key's value a harmless name.
    for field in event.metadata.iter_mut() {
        let slice = field.value.as_scalar().and_then(|value| Span::of_slice(raw, value));
        if let Some(secret) = slice.filter(|&span| event.message.masks(span)) {
            field.value = Value::Text(masks.of(secret.of(raw)));
        }
    }
}
