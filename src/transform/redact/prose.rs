//! A secret in a sentence:
//!
//! ```text
//! The generated password is … and must be changed
//! Password for ann was reset to … by the support desk
//! A temporary password is generated for root@localhost: …
//! DEBUG accessToken - …
//! ```

use super::pair::Key;
use super::value::{self, Reach};
use super::verdict::{self, Place};
use super::words::{Sense, words};
use super::{echo, harmless, look};
use crate::event::Message;
use crate::text::{self, Cursor, Span, is_one_of};

pub const RULE: &str = "sentence";

/// Words after which a sentence gives the value.
const LINKS: &[&str] = &["is", "was", "be", "now", "of", "=", "->", "=>", "-", "value"];

/// Verbs whose `to` or `as` gives the value.
const VERBS: &[&str] =
    &["set", "reset", "changed", "updated", "rotated", "defaults", "defaulting", "initialized", "generated"];

/// Words that say that what follows is something else's.
#[rustfmt::skip]
const SUBJECTS: &[&str] = &[
    "id", "user", "account", "request", "trace", "job", "session", "tenant", "client", "name", "version", "fingerprint", "jti",
    "kid", "hash", "commit", "ref", "error", "reason", "file", "path", "url", "sha", "uid", "customer", "device", "order", "span",
    "event", "message", "pod", "worker",
];

const MAX_WORDS: usize = 12;

/// How far from a key a token counts as near.
const NEAR: usize = 120;

/// The secret that the sentence around `key` gives.
pub fn value_of(key: &Key<'_>) -> Option<Span> {
    if key.is_in_header {
        return after_header(key);
    }
    let is_key = key.sense == Sense::Faint && is_one_of(key.name, &["key", "code"]);
    let is_word = key.quote == 0 && !key.name.starts_with('-') && key.sense != Sense::Custom;
    (is_word && (key.sense < Sense::Faint || is_key)).then_some(())?;
    let text = key.after.text();
    let mut cursor = Cursor::at(text::head(text, key.after.position() + 512), key.after.position());
    // `(username / password): admin / …`
    let mut previous = cursor.take_while(|byte| b"):".contains(&byte));
    let is_pair = key.before.trim_ascii_end().ends_with('/') || key.name.to_ascii_lowercase().contains("cred");
    let (mut second_last, mut is_plain) = ("", true);
    for count in 0..MAX_WORDS {
        let gap = cursor.take_while(|byte| byte.is_ascii_whitespace());
        (!gap.is_empty() && (!gap.contains('\n') || previous.ends_with(':'))).then_some(())?;
        let start = cursor;
        let word = cursor.token().of(text);
        (count > 0 || !word.starts_with(['=', ':'])).then_some(())?;
        let is_linked = is_one_of(previous.trim_end_matches(':'), LINKS)
            || (is_one_of(previous.trim_end_matches(':'), &["to", "as"]) && is_one_of(second_last, VERBS));
        let label = words(previous).last().unwrap_or_default();
        let (sense, place) = match previous {
            "/" if is_pair => (Sense::Password, Place::Said),
            _ if previous.is_empty() || (is_linked && is_plain) => (key.sense, Place::Said),
            _ if is_linked || (previous.ends_with(':') && !is_one_of(label, SUBJECTS)) => (key.sense, Place::Near),
            _ if count == 1 && is_one_of(previous, &["provided", "used", "received"]) => (key.sense, Place::Near),
            _ => (Sense::Custom, Place::Near),
        };
        let secret = if sense == Sense::Custom { None } else { candidate(text, start.position(), sense, place) };
        if secret.is_some() || word.ends_with(['.', ';', ',']) {
            return secret;
        }
        if let Some((_, password)) =
            word.split_once(['/', ':']).filter(|_| is_pair && count < 3 && look::is_mixed(word))
        {
            return Some(Span::within(text, password))
                .filter(|_| verdict::is_secret(Sense::Faint, password, Place::Near));
        }
        // In `the password policy is v2-strict`, the subject is no longer the password.
        is_plain &= count > 0 || harmless::is_small_word(word) || is_one_of(word, VERBS) || is_one_of(word, LINKS);
        (second_last, previous) = (previous, word);
    }
    None
}

/// A key that starts a sentence may have been read as the header's last name. Its value then starts the message.
fn after_header(key: &Key<'_>) -> Option<Span> {
    let (text, start) = (key.message.text(), key.message.position());
    let between = text::slice(text, key.after.position(), start);
    (!between.contains(char::is_alphanumeric)).then_some(())?;
    after_name(key.message, key.sense)
}

/// The secret that starts a message, after a name that may be its key.
pub fn after_name(message: Cursor<'_>, sense: Sense) -> Option<Span> {
    let line = text::split_line(text::head(message.rest(), verdict::SAMPLE)).0;
    // The name may as well be a logger's or a program's, so more words leave more doubt.
    let place = if line.trim_ascii().contains(' ') { Place::Near } else { Place::Said };
    candidate(message.text(), message.position(), sense, place)
}

/// The word or the string at `at`, if it is a secret.
fn candidate(text: &str, at: usize, sense: Sense, place: Place) -> Option<Span> {
    let cursor = Cursor::at(text, at);
    if cursor.at_quote() || cursor.peek() == b'`' || cursor.sees("\\\"") {
        return value::secret(cursor, Reach::Word, sense, place);
    }
    let sample = word_at(Cursor::at(text::head(text, at + verdict::SAMPLE), at));
    // A pair speaks for itself, and Base64's padding is no pair.
    let is_pair = sample.trim_end_matches('=').contains('=') && value::sees_pair(cursor);
    let is_masked = Message::mask_at(cursor.rest()).is_some();
    let is_dump =
        sample.contains(['"', '\'']) || (matches!(cursor.peek(), b'{' | b'%' | b'#') && sample.contains(['{', '<']));
    (!is_pair && !is_masked && !is_dump && verdict::is_secret(sense, sample, place))
        .then(|| Span::within(text, word_at(cursor)))
}

/// The next word, without the sentence's punctuation around it.
fn word_at(mut cursor: Cursor<'_>) -> &str {
    let word = cursor.token().of(cursor.text()).trim_end_matches(['.', ',', ';', ':', '"', '\'', '\\']);
    let inside = word.strip_prefix(['(', '[', '<']).and_then(|word| word.strip_suffix([')', ']', '>']));
    let word =
        inside.unwrap_or(if word.contains(['(', '[', '{']) { word } else { word.trim_end_matches([')', ']', '}']) });
    word.split("\",").next().unwrap_or(word)
}

/// The generated tokens on the line of a key that has no value, if nothing says that they are something else:
/// `'…' is not a valid password`, `| password | … |`.
pub fn tokens_near(key: &Key<'_>) -> Vec<Span> {
    let mut after = key.after;
    after.spaces();
    let has_value = matches!(after.peek(), b'=' | b'/') || (after.peek() == b':' && key.quote != 0);
    if key.sense > Sense::Token || key.is_in_header || has_value {
        return Vec::new();
    }
    let text = after.text();
    let line_start = Span::within(text, key.before).start();
    let later = look::tokens(text::split_line(text::head(key.after.rest(), NEAR)).0);
    let tokens = later.chain(look::tokens(text::tail(key.before, NEAR))).filter(|token| token.len() >= 16);
    let is_secret = |token: &Span| {
        let is_whole = !text::is_word(Cursor::at(text, token.start()).previous());
        is_whole
            && verdict::is_secret(Sense::Faint, token.of(text).trim_end_matches('.'), Place::Near)
            && !is_claimed(text::slice(text, line_start, token.start()), token.of(text))
    };
    // The stretch that was searched may have cut the last one short.
    let whole =
        |token: Span| look::tokens(token.onward(text)).next().map(|all| Span::within(text, all.trim_end_matches('.')));
    tokens.map(|token| Span::within(text, token)).filter(is_secret).filter_map(whole).collect()
}

/// Whether a token's label, the word before it or its own prefix says what it is.
fn is_claimed(before: &str, token: &str) -> bool {
    let label = before.trim_end_matches(|last: char| !last.is_alphanumeric());
    let is_pair = before[label.len()..].contains([':', '=']);
    let word =
        words(text::ending(label, text::is_word)).filter(|word| !text::is_number(word)).last().unwrap_or_default();
    // `a2="…"` is an argument in an audit log.
    let is_value = echo::is_value_label(word) || is_one_of(word, &["data", "string", "uuid", "a"]);
    let has_prefix = token
        .split_once(['_', '.', '/'])
        .is_some_and(|(prefix, _)| prefix.len() < 12 && !prefix.contains(char::is_uppercase));
    has_prefix || is_one_of(word, SUBJECTS) || is_one_of(word, &["for", "by", "of"]) || (is_pair && !is_value)
}
