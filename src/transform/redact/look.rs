//! Whether a value looks like a secret: a machine's, as `x7Kq…` does, or a person's, as `hunter2` does.

use super::words::words;
use crate::text::{self, ByteSet, is_one_of};

/// What people type when they make up a secret in a hurry.
#[rustfmt::skip]
const MADE_UP: &[&str] = &[
    "abc", "xyz", "qwer", "asdf", "1234", "changeme", "change-me", "change_me", "changeit", "letmein", "supersecret",
    "super-secret", "super_secret", "topsecret", "mysecret", "my-secret", "my_secret", "my-super", "my_super", "mytoken",
];

/// Whether a value is as long and as jumbled as only a generated one is.
pub fn is_random(value: &str) -> bool {
    value.len() >= 12 && (runs(value).any(is_jumbled) || is_scrambled(value) || is_uuid(value))
}

/// Whether a word could be a password that a person chose: it has letters, and digits or odd signs.
pub fn is_mixed(word: &str) -> bool {
    let is_unusual = |byte: u8| byte.is_ascii_digit() || b"!#$%^&*+?~@".contains(&byte);
    word.len() >= 6 && !word.contains(' ') && word.contains(char::is_alphabetic) && word.bytes().any(is_unusual)
}

pub fn is_made_up(value: &str) -> bool {
    MADE_UP.iter().any(|start| text::starts_in_any_case(value, start)) || is_one_of(value, &["secret", "admin", "root"])
}

/// The runs of letters and digits.
fn runs(value: &str) -> impl Iterator<Item = &str> {
    value.split(|character: char| !character.is_ascii_alphanumeric())
}

/// Whether a run of letters and digits is neither a number nor a name that is made of words.
fn is_jumbled(run: &str) -> bool {
    if run.len() < 8 || run.bytes().filter(u8::is_ascii_alphabetic).count() < 3 {
        return false;
    }
    let has_small = run.bytes().any(|byte| byte.is_ascii_lowercase());
    let (mut pieces, mut numbers, mut spelled) = (0, 0, 0);
    for piece in words(run) {
        pieces += 1;
        numbers += usize::from(text::is_number(piece));
        let is_stray_capitals = has_small && piece.ends_with(|last: char| last.is_ascii_uppercase());
        spelled += if is_pronounceable(piece) && !is_stray_capitals { piece.len() } else { 0 };
    }
    let is_choppy = run.len() >= 16 && run.len() < pieces * if numbers >= 2 { 4 } else { 3 };
    numbers >= 3 || is_choppy || ((pieces >= 4 || run.len() >= 16) && spelled * 5 < run.len() * 3)
}

fn is_pronounceable(piece: &str) -> bool {
    let consonants = piece.split(|letter: char| "aeiouyAEIOUY".contains(letter));
    let vowels = consonants.clone().count() - 1;
    piece.len() >= 3 && vowels * 6 >= piece.len() && consonants.map(str::len).all(|length| length <= 4)
}

/// Whether a word has both cases, and signs among its letters that no name has.
fn is_scrambled(word: &str) -> bool {
    let has = |class: fn(&u8) -> bool| word.as_bytes().iter().any(class);
    has(u8::is_ascii_uppercase)
        && has(u8::is_ascii_lowercase)
        && has(|byte| b"!#%^&*+?~;".contains(byte))
        && !has(|byte| b" \n\"".contains(byte))
        && word.len() < words(word).count() * 3
}

pub fn is_uuid(value: &str) -> bool {
    let groups = value.trim_matches(['{', '}']).split('-');
    groups.clone().map(str::len).eq([8, 4, 4, 4, 12]) && groups.clone().all(is_hex)
}

pub fn is_hex(value: &str) -> bool {
    !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub fn is_email(value: &str) -> bool {
    value.split_once('@').is_some_and(|(_, host)| {
        let ending = host.rsplit_once('.').map_or(host, |(_, ending)| ending);
        (host == "localhost" || host.contains('.')) && ending.len() >= 2 && ending.chars().all(char::is_alphabetic)
    })
}

/// The stretches of a text that a token could be, without the syntax around them.
pub fn tokens(text: &str) -> impl Iterator<Item = &str> {
    static TOKEN: ByteSet = ByteSet::word_and(b"-.+/~$%!*^");
    let is_token = |letter: char| if letter.is_ascii() { TOKEN.has(letter as u8) } else { letter.is_alphanumeric() };
    text.split(move |letter| !is_token(letter)).filter(|token| !token.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearly_all_generated_tokens_are_random() {
        let mut random = fastrand::Rng::with_seed(1);
        let kinds: [fn(&mut fastrand::Rng) -> char; 4] =
            [|rng| rng.alphanumeric(), |rng| rng.digit(16), |rng| rng.digit(36), |rng| rng.alphabetic()];
        for kind in kinds {
            let mut token = || (0..32).map(|_| kind(&mut random)).collect::<String>();
            let missed = (0..2000).filter(|_| !is_random(&token())).count();
            assert!(missed <= 40, "{missed} of 2000 like {}", token());
        }
    }

    #[test]
    fn names_are_not_random() {
        for name in ["AccessDeniedException", "getUserByEmailAddress", "stock-db-2026q1", "20260309T142207Z"] {
            assert!(!is_random(name), "{name}");
        }
    }
}
