//! What is written in a secret's place: `[REDACTED]`, or with a key, `[REDACTED:9c1e0b6a52f4]`.

use std::borrow::Cow;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::event::{MASK, Message};
use crate::text::Span;

/// With a shorter key, whoever has the logs could try every key.
pub const MIN_KEY_BYTES: usize = 16;

#[derive(Default)]
pub struct Masks {
    keyed: Option<Hmac<Sha256>>,
}

impl Masks {
    /// Masks that are equal for equal values. `None` if the key is too short.
    pub fn keyed(key: &[u8]) -> Option<Self> {
        let keyed = Hmac::new_from_slice(key).ok().filter(|_| key.len() >= MIN_KEY_BYTES)?;
        Some(Self { keyed: Some(keyed) })
    }

    pub fn of(&self, secret: &str) -> Cow<'static, str> {
        let Some(keyed) = &self.keyed else { return MASK.into() };
        let hash = keyed.clone().chain_update(secret).finalize().into_bytes();
        let first_six = hash.iter().take(6).fold(0, |number, &byte| number << 8 | u64::from(byte));
        format!("[REDACTED:{first_six:012x}]").into()
    }
}

/// Whether a span of `text` lies in a mask that an earlier run wrote.
pub fn is_in_mask(text: &str, span: Span) -> bool {
    const LONGEST: usize = "[REDACTED:9c1e0b6a52f4]".len();
    (span.end().saturating_sub(LONGEST)..=span.start())
        .any(|start| text.get(start..).and_then(Message::mask_at).is_some_and(|mask| start + mask.len() >= span.end()))
}
