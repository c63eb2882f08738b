//! A colon after a secret word does not always make it a key. It may end a logger's name or a clause:
//!
//! ```text
//! botocore.credentials: Found credentials in environment variables.
//! could not renew token: connection refused
//! lib/shop/token.ex:12   arn:aws:secretsmanager:eu-west-1:1:secret:prod-db
//! ```

use super::pair::Key;
use super::words::{self, Sense};
use super::{harmless, look};
use crate::text::{self, Cursor, is_one_of};

/// What starts a clause that says what went wrong. The reason follows its colon.
const FAILURES: &[&str] = &["failed to ", "could not ", "couldn't ", "unable to ", "cannot ", "can't ", "error "];

/// What stands before the credentials in an `Authorization` header.
const SCHEMES: &[&str] = &["bearer", "basic", "digest", "token", "negotiate", "ntlm", "apikey", "oauth", "hawk"];

/// Whether the key and what follows its colon, at `after`, are parts of one name.
pub fn is_part_of_name(key: &Key<'_>, after: Cursor<'_>) -> bool {
    let mut end = after;
    let next = end.take_while(text::is_word);
    let earlier = text::ending(key.before, |byte| text::is_word(byte) || b":-".contains(&byte));
    let is_line_number = key.name.contains('.') && text::is_number(next);
    // `pam_unix(passwd:chauthtok)`
    let module = key.before.strip_suffix('(').map_or("", |before| text::ending(before, text::is_word));
    // A task or a scope, `auth:token:refresh`, and Erlang's `shop_auth:login(…)`.
    let is_scoped = earlier.ends_with(':') && !key.is_in_header;
    let is_call = key.name.contains('_') && !key.name.contains(char::is_uppercase) && matches!(end.peek(), b'(' | b'/');
    let is_name = is_line_number || earlier.starts_with("arn:") || module.starts_with("pam_");
    after.previous() == b':' && (is_name || ((is_scoped || is_call) && !sees_secret(after)))
}

fn sees_secret(cursor: Cursor<'_>) -> bool {
    look::tokens(text::head(cursor.rest(), 128)).next().is_some_and(look::is_mixed)
}

/// Whether what follows the key's colon, at `after`, is a sentence and not a value.
pub fn introduces_sentence(key: &Key<'_>, after: Cursor<'_>) -> bool {
    let rest = text::split_line(text::head(after.rest(), 256)).0;
    let words: Vec<_> = rest.split_ascii_whitespace().collect();
    match words[..] {
        [] => false,
        _ if is_logged_by(key, &words) => true,
        // `token: user_id=4` says whose it is.
        [first, ..] if first.contains("_id=") && !first.contains("sess") && key.sense != Sense::Secret => true,
        [_] => false,
        _ if key.sense == Sense::Custom => false,
        [first, second, ..] if is_one_of(first, SCHEMES) && !is_logger(key) => {
            harmless::is_small_word(second) || harmless::is_remark(second)
        }
        [first, ..] if first.starts_with(['"', '\'', '[', '<', '%', '#']) || first.contains(['(', '{']) => false,
        [_, second, ..] if follows_failure(key) => !look::is_random(second),
        // `401 Unauthorized`
        [first, second, ..] if first.len() == 3 && text::is_number(first) => second.starts_with(char::is_uppercase),
        [first, second, ..] => {
            let first = first.trim_end_matches([',', ':', ';']);
            let goes_on = (!second.contains(['=', ':']) || second.starts_with('/')) && !look::is_random(second);
            let is_plain = harmless::is_word(first) && !look::is_made_up(first) && goes_on;
            is_plain && (key.sense != Sense::Password || is_logger(key) || is_no_passphrase(key, rest, first, second))
        }
    }
}

/// Whether the key is a logger, and the words are its message.
fn is_logged_by(key: &Key<'_>, words: &[&str]) -> bool {
    let is_message = match words {
        [only] => key.is_in_header && only.starts_with(['{', '[']),
        _ if key.is_in_header => true,
        _ => key.before.is_empty() && words.len() > 3 && words.iter().copied().any(harmless::is_small_word),
    };
    is_message && is_logger(key)
}

/// A password may be several plain words too, so after one the `words` have to show that they are a sentence.
fn is_no_passphrase(key: &Key<'_>, words: &str, first: &str, second: &str) -> bool {
    let adjective = key.before.trim_ascii_end().rsplit(' ').next().unwrap_or_default();
    let is_complaint = harmless::is_complaint(words) || is_one_of(adjective, &["wrong", "bad", "invalid", "incorrect"]);
    let has_verb = first.ends_with("ed") || first.ends_with("ing") || second.ends_with("ed");
    // In `password: sesame for ann was wrong`, the sentence is about the first word.
    let is_subject = is_one_of(second, &["for", "is", "was", "from"]);
    let starts_like_one = has_verb || (first.starts_with(char::is_uppercase) && !is_subject);
    harmless::is_small_word(first)
        || (is_complaint && !is_subject)
        || (starts_like_one && words.split(' ').any(harmless::is_small_word))
}

/// Whether the key is the name of a module, a class or a unit.
fn is_logger(key: &Key<'_>) -> bool {
    let is_class = key.name.starts_with(char::is_uppercase)
        && !key.name.contains([' ', '-', '_'])
        && words::words(key.name).count() > 1;
    key.name.contains('.')
        || key.before.ends_with('/')
        || key.before.ends_with("::")
        || (is_class && (key.is_in_header || key.before.is_empty()))
}

fn follows_failure(key: &Key<'_>) -> bool {
    let clause = text::tail(key.before, 48).rsplit([':', ',', '.']).next().unwrap_or_default().to_ascii_lowercase();
    // In `failed to log in with password: …`, the value follows.
    let is_means = [" with ", " using ", " and "].iter().any(|word| clause.ends_with(word));
    !is_means && FAILURES.iter().any(|failure| clause.contains(failure))
}
