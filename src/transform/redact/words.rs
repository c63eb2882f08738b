//! Which keys name a secret, and how surely. A key is judged by its words, in any spelling:
//! `db_password`, `clientSecret` and `X-Api-Key` are secret, and `token_count` and `cache_key` are not.

use aho_corasick::{AhoCorasick, AhoCorasickKind};

use Sense::{Code, Faint, Key, Password, Plural, Secret, Store, Token, Weak};

use crate::text::{self, ByteSet, Cursor, Span, is_one_of};

/// How sure a key makes it that its value is secret, from the surest down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sense {
    /// The user named it.
    Custom,
    /// People choose these, so any word or number may be one.
    Password,
    /// `api_key`, `access_token`, `cookie`.
    Secret,
    /// `secret`, `credentials`: the value may be the name under which a secret is stored.
    Store,
    /// `token`, which a lexer and a language model have too.
    Token,
    /// `tokens`, which is mostly a count.
    Plural,
    /// `otp`, `pin`, `recovery_code`: a few digits are enough.
    Code,
    /// `pass`, `auth`, `STRIPE_KEY`.
    Weak,
    /// `stripe_key`: some kind of key, and most kinds open nothing.
    Key,
    /// `key`, `code`, `session`.
    Faint,
}

impl Sense {
    pub fn rule(self) -> &'static str {
        if self == Self::Custom { "custom_key" } else { "key" }
    }
}

/// A word that ends a secret key.
struct Word {
    spellings: &'static [&'static str],
    alone: Option<Sense>,
    /// After one of these words it has this sense.
    after: (&'static [&'static str], Sense),
    /// After one of these it is no secret.
    plain: &'static [&'static str],
    /// After any other.
    otherwise: Option<Sense>,
}

impl Word {
    const fn always(spellings: &'static [&'static str], sense: Sense) -> Self {
        Self { spellings, alone: Some(sense), after: (&[], sense), plain: &[], otherwise: Some(sense) }
    }

    const fn only_after(spellings: &'static [&'static str], words: &'static [&'static str], sense: Sense) -> Self {
        Self { spellings, alone: None, after: (words, sense), plain: &[], otherwise: None }
    }
}

#[rustfmt::skip]
const WORDS: &[Word] = &[
    Word {
        after: (&[
            "access", "refresh", "auth", "api", "session", "bearer", "id", "csrf", "xsrf", "reset", "secret", "private",
            "bot", "oauth", "security", "root", "admin", "remember",
        ], Secret),
        plain: &[
            "page", "next", "continuation", "continue", "pagination", "paging", "cursor", "sync", "resume", "cancel",
            "cancellation", "idempotency", "unexpected", "expected", "fencing", "prompt", "completion", "input", "output",
            "eos", "bos", "unk", "sep", "cls", "mask", "pad", "stop", "special", "per", "first", "last", "lock", "delta",
            "skip", "scroll", "forward", "backward", "concurrency", "change", "request", "dedup", "correlation", "design",
            "unrecognized", "illegal", "offending", "lookahead", "sequence", "total", "max",
        ],
        ..Word::always(&["token"], Token)
    },
    Word {
        alone: Some(Store),
        after: (&["existing", "tls", "kubernetes", "external", "sealed", "source", "target"], Store),
        plain: &["pull"],
        ..Word::always(&["secret"], Secret)
    },
    Word {
        alone: Some(Faint),
        after: (&[
            "api", "access", "private", "priv", "secret", "signing", "encryption", "decryption", "master", "auth",
            "license", "licence", "app", "application", "shared", "preshared", "hmac", "ssh", "account", "subscription",
            "jwt", "crypto", "cipher", "aes", "client", "consumer", "webhook", "tls", "ssl", "unseal", "recovery", "fernet",
        ], Secret),
        plain: &[
            "public", "pub", "publishable", "site", "host", "cache", "sort", "primary", "foreign", "partition", "range",
            "hash", "row", "shard", "routing", "idempotency", "idempotent", "dedup", "dedupe", "deduplication", "object",
            "blob", "file", "storage", "bucket", "lock", "unique", "index", "lookup", "group", "message", "record", "item",
            "entity", "job", "task", "issue", "project", "metric", "flag", "feature", "redis", "map", "kms", "duplicate",
            "correlation", "business", "start", "end", "next", "last", "evaluated", "websocket", "socket", "query", "s",
            "gpg",
        ],
        ..Word::always(&["key"], Key)
    },
    Word {
        after: (&[
            "db", "database", "smtp", "mail", "email", "ftp", "user", "admin", "root", "redis", "mysql", "pg", "postgres",
            "auth", "ldap", "default", "key", "store", "keystore", "ssh", "become", "bind", "mq", "rabbitmq", "mongo",
        ], Password),
        plain: &["proxy", "fastcgi", "uwsgi", "grpc", "render", "compiler", "first", "second"],
        ..Word::always(&["pass"], Weak)
    },
    Word { alone: Some(Weak), ..Word::always(&["pw", "pword", "psw", "pswd"], Password) },
    Word { after: (&["basic", "proxy", "http", "x"], Secret), ..Word::always(&["auth"], Weak) },
    Word { after: (&["signing", "encryption", "password", "secret"], Secret), ..Word::always(&["salt"], Key) },
    Word {
        alone: Some(Faint),
        after: (&["amz", "goog"], Secret),
        ..Word::always(&["signature", "sig", "hmac"], Faint)
    },
    Word {
        after: (&[
            "auth", "authorization", "oauth", "access", "verification", "verify", "confirmation", "recovery", "backup",
            "reset", "security", "otp", "totp", "mfa", "fa", "sms", "login", "activation", "device", "secret", "pin",
            "time",
        ], Code),
        plain: &["error", "status", "exit", "tracking", "promo", "product", "hash", "byte", "source", "short", "referral"],
        ..Word::always(&["code"], Faint)
    },
    Word { plain: &["gpio", "cert", "version"], ..Word::always(&["otp", "totp", "pin"], Code) },
    Word::always(&["credential", "cred", "authorization"], Store),
    Word::always(&["cookie", "psk"], Secret),
    Word::always(&["jwt", "bearer", "pepper"], Weak),
    Word::always(&["pat", "sas", "sessionid", "dek", "kek"], Key),
    Word { otherwise: None, ..Word::always(&["session", "sid", "ticket", "appid", "license", "community", "invite"], Faint) },
    Word::only_after(&["session"], &["laravel", "x", "auth", "user"], Faint),
    Word::only_after(&["seed"], &["totp", "otp", "mfa", "fa", "wallet", "secret", "key", "private"], Secret),
    Word::only_after(&["phrase"], &["pass", "seed", "recovery", "secret", "mnemonic"], Password),
    Word::only_after(&["answer"], &["security", "secret"], Password),
    Word::only_after(&["verifier"], &["code", "oauth", "pkce"], Secret),
    Word::only_after(&["assertion"], &["client", "saml"], Weak),
    Word::only_after(&["response"], &["saml"], Key),
];

/// A key's last word is secret if it ends with one of these, as `PGPASSWORD` and `apikey` do.
#[rustfmt::skip]
const ENDINGS: [(Sense, &[&str]); 3] = [
    (Password, &[
        "password", "passwd", "passphrase", "passcode", "pwd", "cvv", "cvc", "requirepass", "masterauth", "storepass",
        "keypass", "dbpass", "sshpass", "bindpw", "rootpw", "mnemonic", "passwort", "kennwort", "wachtwoord", "senha",
        "contrasena", "contraseña",
    ]),
    (Secret, &[
        "secret", "token", "authorization", "cookie", "credential", "apikey", "accesskey", "privatekey", "privkey",
        "secretkey", "secretkeybase", "authkey", "appkey", "masterkey", "sharedkey", "licensekey", "dockerconfigjson",
    ]),
    (Weak, &["sessid", "sessionid"]),
];

/// Words that may follow the secret word, since they only say which one or in what form.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "confirmation", "confirm", "again", "repeat", "hash", "hashed", "digest", "encrypted", "enc", "value", "val", "plain",
    "plaintext", "text", "raw", "str", "string", "bytes", "base", "b", "hex", "pem", "json", "data", "header", "jar", "new",
    "old", "current", "previous", "prod", "production", "staging", "dev", "test", "live", "primary", "secondary", "v", "m",
    "material", "content", "contents", "unique",
];

/// Last words that make a key a fact about a secret.
#[rustfmt::skip]
const FACTS: &[&str] = &[
    "id", "ids", "name", "names", "arn", "ref", "path", "file", "dir", "url", "uri", "endpoint", "type", "version", "jti",
    "kid", "fingerprint", "thumbprint", "prefix", "hint", "sha", "checksum", "uuid", "owner", "user", "job", "request",
];

/// Words that make a key a count or a question, wherever they stand in it.
#[rustfmt::skip]
const MEASURES: &[&str] = &[
    "has", "is", "num", "n", "max", "min", "total", "count", "show", "hide", "require", "requires", "missing", "use",
    "uses", "enable", "disable", "allow", "permit", "must", "needs", "should",
];

/// A key is at most this long on either side of its stem.
const REACH: usize = 96;

static KEY: ByteSet = ByteSet::word_and(b"-.");

pub struct Vocabulary {
    defaults: bool,
    /// The user's keys, each in its words.
    custom: Vec<Vec<String>>,
    exempt: Vec<Vec<String>>,
    /// Finds the [`stems`](Self::stems).
    finder: AhoCorasick,
}

impl Vocabulary {
    pub fn new(defaults: bool, custom: &[String], exempt: &[String]) -> Self {
        let split = |keys: &[String]| {
            let split = keys.iter().map(|key| words(key).map(str::to_ascii_lowercase).collect::<Vec<_>>());
            split.filter(|words| !words.is_empty()).collect()
        };
        let custom: Vec<_> = split(custom);
        let mut finder = AhoCorasick::builder();
        // Keys are too short for a prefilter to pay.
        let finder = finder.ascii_case_insensitive(true).kind(Some(AhoCorasickKind::DFA)).prefilter(false);
        let finder = finder.build(stems(defaults, &custom));
        Self { defaults, exempt: split(exempt), finder: finder.expect("only gigabytes of words are too many"), custom }
    }

    /// Every secret key holds one of these.
    pub fn stems(&self) -> impl Iterator<Item = &str> {
        stems(self.defaults, &self.custom)
    }

    /// Whether one of the user's keys has several words, and so may be a path: `user.email`.
    pub fn has_paths(&self) -> bool {
        self.custom.iter().any(|words| words.len() > 1)
    }

    pub fn judge(&self, key: &str) -> Option<Sense> {
        self.finder.is_match(key).then_some(())?;
        let all: Vec<_> = words(text::tail(key, 2 * REACH)).collect();
        let ends_with = |words: &[&str], known: &Vec<String>| {
            let is_run = known.len() <= words.len()
                && words[words.len() - known.len()..].iter().zip(known).all(|(a, b)| a.eq_ignore_ascii_case(b));
            is_run || (known.len() > 1 && words.last().is_some_and(|word| word.eq_ignore_ascii_case(&known.concat())))
        };
        let last_segment = || words(key.rsplit('.').next().unwrap_or(key));
        let is_whole = |known: &Vec<String>| known.len() == all.len() || known.len() == last_segment().count();
        if self.exempt.iter().any(|known| ends_with(&all, known) && is_whole(known)) {
            return None;
        }
        let is_form = |word: &&&str| text::is_number(word) || is_one_of(word, FORMS);
        let named = &all[..all.len() - all.iter().rev().take_while(is_form).count()];
        if self.custom.iter().any(|known| ends_with(&all, known) || ends_with(named, known)) {
            return Some(Sense::Custom);
        }
        self.defaults.then(|| by_default(key, named)).flatten()
    }
}

fn stems(defaults: bool, custom: &[Vec<String>]) -> impl Iterator<Item = &str> {
    let custom = custom.iter().filter_map(|words| words.iter().max_by_key(|word| word.len()));
    let known = WORDS.iter().flat_map(|word| word.spellings).chain(ENDINGS.iter().flat_map(|(_, words)| *words));
    known.copied().filter(move |_| defaults).chain(custom.map(String::as_str))
}

fn by_default(key: &str, words: &[&str]) -> Option<Sense> {
    let (last, before) = words.split_last()?;
    // Environment variables and HTTP headers hold settings, and a key among those is seldom a cache's.
    let is_setting = !key.bytes().any(|byte| byte.is_ascii_lowercase()) || text::starts_in_any_case(key, "x-");
    match by_last_word(words) {
        Some(_) if before.iter().any(|word| is_one_of(word, MEASURES)) => Some(Faint),
        Some(Key) if is_setting => Some(Weak),
        Some(sense) => Some(sense),
        // `API_KEY_STRIPE`
        None if !is_one_of(last, FACTS) && entry(last).is_none() => {
            let is_strong = |length| by_last_word(&words[..length]).is_some_and(|sense| sense <= Token);
            (1..words.len().min(6)).any(is_strong).then_some(if is_setting { Key } else { Faint })
        }
        None => None,
    }
}

fn entry(word: &str) -> Option<&'static Word> {
    WORDS.iter().find(|known| is_one_of(word, known.spellings))
}

fn by_last_word(words: &[&str]) -> Option<Sense> {
    let (&word, before) = words.split_last()?;
    // .NET names an assembly's signer by its `PublicKeyToken`.
    if matches!(before, [.., "Public", "Key"]) {
        return None;
    }
    // The `3` of `s3_key` says nothing.
    let qualifier = before.iter().rfind(|word| !text::is_number(word)).copied();
    sense_of(word, qualifier).or_else(|| {
        Some(match sense_of(word.strip_suffix(['s', 'S'])?, qualifier)? {
            Password | Secret => Store,
            Token => Plural,
            sense => sense,
        })
    })
}

fn sense_of(word: &str, qualifier: Option<&str>) -> Option<Sense> {
    if entry(word).is_none() {
        let is_ending = |ending: &&str| text::tail(word, ending.len()).eq_ignore_ascii_case(ending);
        return ENDINGS.iter().find(|(_, endings)| endings.iter().any(is_ending)).map(|(sense, _)| *sense);
    }
    WORDS.iter().filter(|known| is_one_of(word, known.spellings)).find_map(|known| match qualifier {
        None => known.alone,
        Some(qualifier) if is_one_of(qualifier, known.after.0) => Some(known.after.1),
        Some(qualifier) if is_one_of(qualifier, known.plain) => None,
        Some(_) => known.otherwise,
    })
}

/// Whether a name in source code has a word that a secret key could end with.
pub fn mentions_secret(name: &str) -> bool {
    words(name).any(|word| by_last_word(&[word]).is_some())
}

/// Splits at punctuation, where the case changes, and around digits.
pub fn words(key: &str) -> impl Iterator<Item = &str> + Clone {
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
        Some(b'%') if Cursor::at(text, run).peek().is_ascii_digit() => run + 2,
        Some(b'\\') if matches!(Cursor::at(text, run).peek(), b'n' | b't') && run < at => run + 1,
        Some(b'\\') if Cursor::at(text, run).sees("u00") => run + 5,
        Some(b'\\') if Cursor::at(text, run).sees("x22") => run + 3,
        _ => run,
    });
    let after =
        Cursor::new(text::head(text.get(at..).unwrap_or_default(), REACH)).take_while(is_key).trim_end_matches('.');
    let key = Span::new(start, at + after.len());
    let previous = text::head(text, start)
        .strip_suffix(' ')
        .map_or("", |before| text::ending(text::tail(before, 16), |byte| byte.is_ascii_alphabetic()));
    // In `sending request token=…`, the word before is the sentence's.
    let is_pair = key.after(text).starts_with('=');
    let is_phrase = entry(key.of(text)).or_else(|| entry(key.of(text).strip_suffix('s')?)).is_some_and(|word| {
        (is_one_of(previous, word.after.0) && (!is_pair || is_one_of(previous, &["api", "private", "secret"])))
            || (is_one_of(previous, word.plain) && !is_pair)
    });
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
