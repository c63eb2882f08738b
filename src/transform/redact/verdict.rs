//! Decides from a key and its value together whether the value is a secret.
//!
//! ```text
//! password=sunshine   token=x7Kq…           key=x7Kq…          masked
//! password=${DB_PW}   token=invalid_grant   key=reports/7.csv  kept
//! ```
//!
//! The syntaxes only find a value and say where it stands. All of them ask here.

use super::harmless as class;
use super::words::Sense::{self, Code, Custom, Faint, Key, Password, Plural, Secret, Store, Token, Weak};
use super::{code, look};
use crate::text;

/// How a value stands to its key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// In quotes, or in a field of its own.
    Quoted,
    Bare,
    /// In a URL's query.
    Query,
    /// After an option: `--password …`.
    Argument,
    /// Bare in a line of source code, or the first word of a sentence after a colon.
    Text,
    /// In a sentence that says that it is the key's value: `the password is …`.
    Said,
    /// In a sentence that only mentions the key.
    Near,
}

/// A kind of harmless value, and the strongest keys under which it stays, bare and in quotes.
type Class = (fn(&str) -> bool, Sense, Sense);

const CLASSES: [Class; 15] = [
    (class::is_template, Custom, Password),
    (class::is_parameter, Custom, Store),
    (class::is_remark, Password, Password),
    (class::is_complaint, Password, Password),
    (class::is_path, Password, Password),
    (class::is_reference, Password, Password),
    (code::is_expression, Password, Token),
    (class::is_failure, Password, Secret),
    (class::is_error_code, Secret, Secret),
    (class::is_method, Secret, Secret),
    (class::is_count, Secret, Token),
    (class::is_name, Store, Store),
    (class::is_word, Token, Token),
    (class::is_sentence, Token, Token),
    (look::is_email, Token, Token),
];

/// The harmless values that look random all the same.
const RANDOM_CLASSES: [Class; 5] = [
    (class::is_reference, Password, Password),
    (class::is_plain_path, Password, Password),
    (class::is_locator, Key, Key),
    (look::is_uuid, Key, Key),
    (class::is_digest, Faint, Faint),
];

/// No more of a value than this is looked at.
pub const SAMPLE: usize = 256;

pub fn is_secret(sense: Sense, value: &str, place: Place) -> bool {
    let value = text::head(value, SAMPLE);
    let sense = in_place(sense, place);
    let is_random = look::is_random(value);
    let is_made_up = sense <= Token && place != Place::Near && look::is_made_up(value) && !value.contains(' ');
    if is_made_up || (sense == Code && class::is_short_code(value)) {
        return true;
    }
    let looks_secret = match sense {
        Password if place == Place::Said => is_random || could_be_password(value),
        Password if place == Place::Near => is_random && !look::is_uuid(value) && !class::is_locator(value),
        Custom | Password | Secret | Store | Token => true,
        Plural => !class::is_quantity(value),
        Code | Weak => is_random || look::is_mixed(value) || (place == Place::Quoted && is_login(value)),
        Key | Faint => is_random && value.len() >= 16 && !value.contains([' ', '\n']),
    };
    let classes = if is_random { &RANDOM_CLASSES[..] } else { &CLASSES };
    let applies = |bare, quoted| sense >= if place == Place::Quoted { quoted } else { bare };
    let is_harmless = || {
        class::is_placeholder(value)
            || (place == Place::Argument && class::is_usage(value))
            || classes.iter().any(|&(holds, bare, quoted)| applies(bare, quoted) && holds(value))
    };
    looks_secret && !is_harmless()
}

/// A key says less about a value that it is not plainly paired with.
fn in_place(sense: Sense, place: Place) -> Sense {
    match (sense, place) {
        (Faint, Place::Query) => Key,
        (Password | Code, Place::Said) | (Password, Place::Near) | (Custom, Place::Text) => sense,
        (_, Place::Said | Place::Text) => sense.max(Key),
        (_, Place::Near) => Faint,
        _ => sense,
    }
}

/// Whether a word in a sentence is more like a password than like any other word.
fn could_be_password(word: &str) -> bool {
    let others = [class::is_method, class::is_quantity, class::is_name, look::is_email];
    (look::is_mixed(word) && !others.iter().any(|holds| holds(word))) || (word.len() >= 6 && class::is_short_code(word))
}

/// `ann:sesame`
fn is_login(value: &str) -> bool {
    value
        .split_once(':')
        .is_some_and(|(user, password)| !user.is_empty() && password.len() >= 4 && !value.contains('/'))
}

/// Whether all of a list, a map or a struct is secret. If not, the keys inside it are still judged on their own.
/// `dump` is its text, or the start of that.
pub fn is_secret_dump(sense: Sense, dump: &str) -> bool {
    if class::is_placeholder(dump) || class::is_absence(dump) || (sense != Custom && class::is_template(dump)) {
        return false;
    }
    let has_keys = dump.contains([':', '=']);
    let holds = |sense| look::tokens(dump).any(|token| is_secret(sense, token, Place::Bare));
    let is_bytes = dump.strip_prefix("<<").is_some_and(|bytes| bytes.matches(',').count() >= 7);
    let is_about_it = || code::is_expression(dump) || class::is_complaints(dump) || class::is_description(dump);
    match sense {
        Custom => true,
        Password | Secret => !is_about_it(),
        Store => !is_about_it() && !class::is_names(dump),
        Token | Plural => is_bytes || holds(Weak),
        Code => !has_keys && holds(Code),
        Weak if text::starts_with_any(dump, &["{:bearer, ", "{:basic, ", "('", "(\""]) => true,
        Weak => is_bytes || (!has_keys && holds(Key)),
        Key => is_bytes || (!has_keys && holds(Faint)),
        Faint => false,
    }
}
