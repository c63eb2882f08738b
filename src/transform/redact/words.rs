//! Which keys name a secret. A key is judged by its words, in any spelling: `db_password`,
//! `clientSecret` and `X-Api-Key` are secret, and `token_count` and `cache_key` are not.

use crate::text::{self, ByteSet, Cursor, Span, is_one_of};

/// Every secret key holds one of these.
const STEMS: [&str; 13] =
    ["signature", "pass", "pwd", "secret", "token", "key", "auth", "cookie", "cred", "cvv", "cvc", "salt", "jwt"];

/// A key's last word is secret if it ends with one of these, as `PGPASSWORD` and `apikey` do.
#[rustfmt::skip]
const ENDINGS: [&str; 19] = [
    "password", "passwd", "passphrase", "passcode", "secret", "token", "authorization", "cookie", "credential", "apikey",
    "accesskey", "privatekey", "secretkey", "secretkeybase", "cvv", "cvc", "pwd", "requirepass", "masterauth",
];

/// Words that are secret after one of their qualifiers. Alone, they are at most a weak sign.
#[rustfmt::skip]
const QUALIFIED: [(&str, &[&str]); 5] = [
    ("key", &[
        "api", "access", "private", "priv", "secret", "signing", "encryption", "master", "auth", "license", "app", "shared",
        "hmac", "ssh", "account", "subscription", "jwt", "crypto", "aes", "client", "consumer", "webhook", "tls", "ssl",
        "unseal",
    ]),
    ("pass", &["db", "database", "smtp", "mail", "ftp", "user", "admin", "root", "redis", "mysql", "pg", "postgres", "auth", "ldap", "default", "key", "store"]),
    ("salt", &["signing", "encryption", "password", "secret"]),
    ("auth", &["basic", "proxy", "http", "x"]),
    ("signature", &["amz", "goog"]),
];

/// Words that may follow the secret word, since they only say which one or in what form.
#[rustfmt::skip]
const FORMS: [&str; 38] = [
    "confirmation", "confirm", "again", "repeat", "hash", "hashed", "digest", "encrypted", "enc", "value", "val", "plain",
    "plaintext", "text", "raw", "str", "string", "bytes", "base", "b", "hex", "pem", "json", "data", "header", "jar", "new",
    "old", "current", "prod", "production", "staging", "dev", "test", "live", "primary", "secondary", "v",
];

/// Words that make a key a count or a question, wherever they stand in it.
const MEASURES: [&str; 12] =
    ["has", "is", "num", "n", "max", "min", "total", "count", "show", "require", "requires", "missing"];

/// Kinds of token that open nothing.
#[rustfmt::skip]
const PLAIN_TOKENS: [&str; 22] = [
    "page", "next", "continuation", "pagination", "paging", "cursor", "sync", "resume", "cancel", "cancellation",
    "idempotency", "unexpected", "expected", "fencing", "prompt", "completion", "input", "output", "eos", "pad", "per",
    "first",
];

/// A key is at most this long on either side of its stem.
const REACH: usize = 96;

static KEY: ByteSet = ByteSet::word_and(b"-.");

/// How sure a key makes it that its value is secret.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    Secret,
    /// The user named it.
    Custom,
    /// `tokens`, which may be a count.
    Plural,
    /// `PWD`, which may be a directory.
    Pwd,
    /// `pass`, `auth`, `jwt`: secret only if the value looks it.
    Weak,
}

impl Sense {
    pub fn rule(self) -> &'static str {
        if self == Self::Custom { "custom_key" } else { "key" }
    }

    pub fn is_weak(self) -> bool {
        self == Self::Weak
    }

    /// Whether a key of this sense hides this value.
    pub fn admits(self, value: &str, is_quoted: bool) -> bool {
        let is_count = value.starts_with(|first: char| first.is_ascii_digit())
            && value.bytes().all(|byte| !byte.is_ascii_alphabetic());
        match self {
            Self::Secret | Self::Custom => true,
            Self::Plural => !is_count,
            Self::Pwd => !value.starts_with(['/', '~']) && !value.contains(":\\"),
            Self::Weak => {
                let is_mixed = value.bytes().any(|byte| byte.is_ascii_digit())
                    && value.bytes().any(|byte| byte.is_ascii_alphabetic());
                value.len() >= 6
                    && !is_count
                    && (is_quoted || !value.contains(" ("))
                    && (is_mixed || (is_quoted && value.contains(':')))
                    && !value.starts_with([':', '%', '{', '['])
            }
        }
    }
}

pub struct Vocabulary {
    defaults: bool,
    /// The user's keys, each in its words.
    custom: Vec<Vec<String>>,
    exempt: Vec<Vec<String>>,
}

impl Vocabulary {
    pub fn new(defaults: bool, custom: &[String], exempt: &[String]) -> Self {
        let split = |keys: &[String]| {
            let split = keys.iter().map(|key| words(key).map(str::to_ascii_lowercase).collect::<Vec<_>>());
            split.filter(|words| !words.is_empty()).collect()
        };
        Self { defaults, custom: split(custom), exempt: split(exempt) }
    }

    pub fn stems(&self) -> impl Iterator<Item = &str> {
        let custom = self.custom.iter().filter_map(|words| words.iter().max_by_key(|word| word.len()));
        STEMS.into_iter().filter(|_| self.defaults).chain(custom.map(String::as_str))
    }

    /// Whether one of the user's keys has several words, and so may be a path: `user.email`.
    pub fn has_paths(&self) -> bool {
        self.custom.iter().any(|words| words.len() > 1)
    }

    pub fn judge(&self, key: &str) -> Option<Sense> {
        // Only the last few words matter, and the first.
        let (mut last, mut count) = ([""; 8], 0);
        for word in words(key) {
            if count >= last.len() {
                last.rotate_left(1);
            }
            last[count.min(7)] = word;
            count += 1;
        }
        let all = &last[..count.min(8)];
        let ends_with = |words: &[&str], known: &Vec<String>| {
            let is_run = known.len() <= words.len()
                && words[words.len() - known.len()..].iter().zip(known).all(|(a, b)| a.eq_ignore_ascii_case(b));
            is_run || (known.len() > 1 && words.last().is_some_and(|word| word.eq_ignore_ascii_case(&known.concat())))
        };
        let last_segment = || words(key.rsplit('.').next().unwrap_or(key));
        if self
            .exempt
            .iter()
            .any(|known| ends_with(all, known) && (known.len() == count || known.len() == last_segment().count()))
        {
            return None;
        }
        let is_form = |word: &&&str| text::is_number(word) || is_one_of(word, &FORMS);
        let named = &all[..all.len() - all.iter().rev().take_while(is_form).count()];
        if self.custom.iter().any(|known| ends_with(all, known) || ends_with(named, known)) {
            return Some(Sense::Custom);
        }
        let sense = self.defaults.then(|| by_default(named)).flatten()?;
        let is_measure = key.ends_with('?') || named[..named.len() - 1].iter().any(|word| is_one_of(word, &MEASURES));
        (!is_measure).then_some(sense)
    }
}

fn by_default(words: &[&str]) -> Option<Sense> {
    let (&word, before) = words.split_last()?;
    let singular = word.strip_suffix(['s', 'S']).filter(|_| !text::tail(word, 4).eq_ignore_ascii_case("pass"));
    let word = singular.unwrap_or(word);
    let follows = |qualifiers: &[&str]| before.last().is_some_and(|word| is_one_of(word, qualifiers));
    let sure = if singular.is_some() { Sense::Plural } else { Sense::Secret };
    let last = word.bytes().next_back().map(|letter| letter.to_ascii_lowercase());
    let mut alike = ENDINGS.iter().filter(|ending| ending.bytes().next_back() == last);
    match alike.find(|ending| text::tail(word, ending.len()).eq_ignore_ascii_case(ending)) {
        Some(&"token") if follows(&PLAIN_TOKENS) || matches!(before, [.., "Public", "Key"]) => None,
        // A list of them is a parser's.
        Some(&"token") if singular.is_some() && before.is_empty() => Some(Sense::Plural),
        Some(&"pwd") => Some(Sense::Pwd),
        Some(_) => Some(sure),
        None if QUALIFIED.iter().any(|(known, qualifiers)| word.eq_ignore_ascii_case(known) && follows(qualifiers)) => {
            Some(sure)
        }
        None => ((before.is_empty() && is_one_of(word, &["pass", "auth"])) || word.eq_ignore_ascii_case("jwt"))
            .then_some(Sense::Weak),
    }
}

/// Splits at punctuation, where the case changes, and around digits.
fn words(key: &str) -> impl Iterator<Item = &str> + Clone {
    let mut cursor = Cursor::new(key);
    std::iter::from_fn(move || {
        cursor.span_while(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
        let start = cursor.position();
        if cursor.digits().is_empty() {
            // In `APIKey`, the last capital starts the next word.
            while cursor.peek().is_ascii_uppercase()
                && (cursor.position() == start || !cursor.peek_at(1).is_ascii_lowercase())
            {
                cursor.skip(1);
            }
            cursor.span_while(|byte| byte.is_ascii_lowercase() || !byte.is_ascii());
        }
        Some(cursor.since(start)).filter(|word| !word.is_empty())
    })
}

/// The key that holds the stem at `at`. `API key` counts as one.
pub fn key_around(text: &str, at: usize) -> Span {
    let is_key = |byte: u8| KEY.has(byte);
    let before = text::tail(text::head(text, at), REACH);
    let run = at - text::ending(before, is_key).len();
    // The letters of an escape before it, as in `%5B` and `\n`, are no part of it.
    let start = at.min(match text::head(text, run).as_bytes().last() {
        Some(b'%') if Cursor::at(text, run).digits_ahead() > 0 => run + 2,
        Some(b'\\') if matches!(Cursor::at(text, run).peek(), b'n' | b't') && run < at => run + 1,
        _ => run,
    });
    let after =
        Cursor::new(text::head(text.get(at..).unwrap_or_default(), REACH)).take_while(is_key).trim_end_matches('.');
    let key = Span::new(start, at + after.len());
    let previous = text::head(text, start)
        .strip_suffix(' ')
        .map_or("", |before| text::ending(text::tail(before, 16), |byte| byte.is_ascii_alphabetic()));
    let is_phrase = (key.of(text).eq_ignore_ascii_case("key")
        && is_one_of(previous, &["api", "access", "private", "secret", "unseal"]))
        || (is_one_of(key.of(text), &["token", "tokens"]) && is_one_of(previous, &PLAIN_TOKENS));
    if is_phrase { Span::new(start - 1 - previous.len(), key.end()) } else { key }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_split_into_words_in_any_spelling() {
        assert_eq!(
            words("X-APIKey2.client_secretURL").collect::<Vec<_>>(),
            ["X", "API", "Key", "2", "client", "secret", "URL"]
        );
    }
}
