//! A colon after a secret word does not always make it a key. It may end a logger's name or a clause:
//!
//! ```text
//! botocore.credentials: Found credentials in environment variables.
//! could not renew token: connection refused
//! lib/shop/token.ex:12   arn:aws:secretsmanager:eu-west-1:1:secret:prod-db
//! ```

use super::pair::Key;
use super::words::Sense;
use super::{harmless, look};
use crate::text::{self, Cursor, is_one_of};

/// What starts a clause that says what went wrong. The reason follows its colon.
const FAILURES: &[&str] = &["failed to ", "could not ", "couldn't ", "unable to ", "cannot ", "can't ", "error "];

/// What stands before the credentials in an `Authorization` header.
const SCHEMES: &[&str] = &["bearer", "basic", "digest", "token", "negotiate", "ntlm", "apikey", "oauth", "hawk"];

/// Whether the key and what follows its colon, at `after`, are parts of one name.
pub fn is_part_of_name(key: &Key<'_>, mut after: Cursor<'_>) -> bool {
    let start = after;
    let is_tight = after.previous() == b':';
    let whole = text::ending(key.before, |byte| text::is_word(byte) || b":-".contains(&byte));
    let is_line_number = key.name.contains('.') && !after.digits().is_empty() && !text::is_word(after.peek());
    // `pam_unix(passwd:chauthtok)`, and a task or a scope: `auth:token:refresh`.
    let is_pam =
        key.before.strip_suffix('(').is_some_and(|before| text::ending(before, text::is_word).starts_with("pam_"));
    let is_scoped = is_pam || (whole.ends_with(':') && !key.is_in_header && !sees_secret(start));
    // Erlang's `shop_auth:login(…)`.
    let is_call = !is_line_number
        && after.word_with(b"").of(after.text()).starts_with(char::is_lowercase)
        && matches!(after.peek(), b'(' | b'/')
        && key.name.contains('_')
        && !key.name.contains(char::is_uppercase)
        && !sees_secret(start);
    is_tight && (is_call || is_line_number || whole.starts_with("arn:") || is_scoped)
}

fn sees_secret(cursor: Cursor<'_>) -> bool {
    look::tokens(text::head(cursor.rest(), 128)).next().is_some_and(look::is_mixed)
}

/// Whether what follows the key's colon, at `after`, is a sentence and not a value.
pub fn introduces_sentence(key: &Key<'_>, after: Cursor<'_>) -> bool {
    let rest = text::split_line(text::head(after.rest(), 256)).0;
    let mut words = rest.split_ascii_whitespace();
    let (Some(first), second) = (words.next(), words.next()) else { return false };
    let is_logger = is_logger(key);
    let is_long = rest.split(' ').count() > 3 && rest.split(' ').any(harmless::is_small_word);
    let is_logged = is_logger
        && if key.is_in_header {
            second.is_some() || first.starts_with(['{', '['])
        } else {
            key.before.is_empty() && is_long
        };
    // `token: user_id=4` says whose it is.
    let is_subject = first.split_once('=').is_some_and(|(name, _)| name.ends_with("_id") && !name.contains("sess"));
    if (is_subject && key.sense != Sense::Secret) || is_logged {
        return true;
    }
    let Some(second) = second else { return false };
    if key.sense == Sense::Custom || is_one_of(first, SCHEMES) && !harmless::is_small_word(second) && !is_logger {
        return key.sense != Sense::Custom && harmless::is_remark(second);
    }
    let is_value = first.starts_with(['"', '\'', '{', '[', '<', '%', '#']) || first.contains(['(', '{']);
    if !is_value && !look::is_random(second) && follows_failure(key) {
        return true;
    }
    let first = first.trim_end_matches([',', ':', ';']);
    let is_status = first.len() == 3 && text::is_number(first) && second.starts_with(char::is_uppercase);
    let is_plain = |word: &str| (!word.contains(['=', ':']) || word.starts_with('/')) && !look::is_random(word);
    let starts_sentence = harmless::is_word(first) && !is_value && !look::is_made_up(first) && is_plain(second);
    // A password may be several words too, so there the words have to show a sentence.
    let shows_sentence = harmless::is_small_word(first)
        || harmless::is_complaint(rest) && !is_one_of(second, &["for", "is", "was", "from"])
        || (first.ends_with("ed") || first.ends_with("ing") || second.ends_with("ed"))
            && rest.split(' ').any(harmless::is_small_word)
        || is_one_of(
            key.before.trim_ascii_end().rsplit(' ').next().unwrap_or_default(),
            &["wrong", "bad", "invalid", "incorrect"],
        ) && !is_one_of(second, &["for", "from"])
        || first.starts_with(char::is_uppercase) && words.any(harmless::is_small_word);
    is_status || (starts_sentence && (key.sense != Sense::Password || is_logger || shows_sentence))
}

/// Whether the key is the name of a module, a class or a unit.
fn is_logger(key: &Key<'_>) -> bool {
    let is_class = key.name.starts_with(char::is_uppercase)
        && !key.name.contains([' ', '-', '_'])
        && super::words::words(key.name).count() > 1;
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
