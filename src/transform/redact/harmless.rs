//! The kinds of value that stand beside a secret key and are no secret. [`super::verdict`] says under which keys.

use super::look;
use super::words::{mentions_secret, words};
use crate::event::Message;
use crate::text::{self, Cursor, is_one_of, starts_with_any};

/// No value, a boolean, another redactor's mask, or a mode of `fetch`.
#[rustfmt::skip]
const PLACEHOLDERS: &[&str] = &[
    "nil", "null", "none", "undefined", "true", "false", "yes", "no", "n/a", "redacted", "filtered", "hidden", "masked",
    "protected", "removed", "scrubbed", "secure", "unfetched", "object", "array", "empty", "not set", "include", "omit",
    "same-origin", "sensitive", "sensitive value", "known after apply", "omitted", "censored", "obfuscated", "elided",
    "object object", "not shown", "not_logging_parameter", "value_specified_in_no_log_parameter",
];

/// What is said about a secret, in place of it: a state, a setting, or in a schema its type.
#[rustfmt::skip]
const REMARKS: &[&str] = &[
    "expected", "expired", "invalid", "valid", "missing", "required", "optional", "ok", "error", "failed", "denied",
    "granted", "revoked", "unknown", "unset", "set", "present", "absent", "enabled", "disabled", "accepted", "rejected",
    "timeout", "incorrect", "mismatch", "unauthorized", "unauthenticated", "forbidden", "changed", "unchanged", "updated",
    "refreshed", "success", "successful", "succeeded", "failure", "pending", "on", "off", "auto", "always", "never",
    "provided", "configured", "loaded", "found", "cached", "rotated", "created", "deleted", "generated", "verified",
    "sent", "skipped", "allowed", "active", "inactive", "blank", "weak", "wrong", "malformed", "unavailable", "locked",
    "requested", "completed", "done", "started", "saved", "stored", "issued", "renewed", "prompt", "inherit", "0", "1",
    "string", "binary", "str", "text", "map", "integer", "int", "bool", "boolean", "number", "bytes", "varchar", "any",
    "bcrypt", "scrypt", "argon2", "argon2id", "pbkdf2", "md5", "sha256",
    "eof", "enoent", "eacces", "econnrefused", "etimedout", "nxdomain",
];

/// Words that make a phrase or a name a complaint.
#[rustfmt::skip]
const COMPLAINTS: &[&str] = &[
    "must", "should", "required", "blank", "invalid", "incorrect", "too", "match", "mismatch", "least", "missing",
    "expired", "cannot", "can't", "doesn't", "isn't", "needs", "wrong", "failed", "failure", "error", "exception", "denied",
    "refused", "revoked", "rejected", "unauthorized", "unauthenticated", "forbidden", "malformed", "unknown", "unsupported",
    "unavailable", "timeout", "timed", "exceeded", "bad", "found", "taken", "already", "expected", "unexpected", "empty",
    "characters", "insufficient", "unable", "allowed", "compromised", "provided", "configured",
];

/// Words that no secret is, and that show a sentence going on.
#[rustfmt::skip]
const SMALL_WORDS: &[&str] = &[
    "a", "an", "the", "is", "are", "was", "were", "be", "has", "have", "had", "not", "no", "on", "in", "of", "to", "for",
    "from", "with", "without", "by", "at", "as", "and", "or", "but", "if", "when", "it", "this", "that", "will", "would",
    "can", "could", "may", "does", "did", "via", "instead", "flag", "option", "argument", "parameter", "requires",
];

/// Words that start the name of a way to sign in, to sign or to encode.
#[rustfmt::skip]
const METHODS: &[&str] = &[
    "oauth", "oidc", "saml", "scram", "sha", "md", "rs", "hs", "es", "ps", "ed", "rsa", "ecdsa", "aes", "hmac", "base",
    "utf", "x", "tls", "tlsv", "mtls", "ssl", "pkcs", "pbkdf", "argon", "bcrypt", "scrypt", "ntlm", "ntlmv", "kerberos",
    "krb", "gssapi", "ldap", "sasl", "iam", "sigv", "jwt", "bearer", "basic", "digest", "plain", "v", "fido", "http",
    "anonymous", "env", "environment", "vault", "keychain", "file", "ec", "imdsv", "wpa", "default", "rbac",
];

/// What a reference to a secret in a store starts with.
#[rustfmt::skip]
const REFERENCES: &[&str] = &[
    "arn:", "projects/", "alias/", "vault:", "op://", "ref+", "ssm:", "secretsmanager:", "env:", "file:", "classpath:",
    "secret/", "secrets/", "kv/", "sm://", "@Microsoft.KeyVault(", "keyring:",
];

/// Terms that say that the value is not there.
#[rustfmt::skip]
const ABSENT: &[&str] = &[
    "%Plug.Conn.Unfetched{", "#Ecto.Association.NotLoaded<", "#Function<", "[Function", "{:system, ", "{:error", "{error,",
    "Err(", "<function ", "<class ", "<bound method ", "#<Proc:",
];

/// Whether a value, without its quotes, is empty or already masked.
pub fn is_placeholder(value: &str) -> bool {
    let word = value.trim_matches(|character: char| "[](){}<>*%#:.…-•\"' \n".contains(character));
    // A usage text's `<TOKEN>` or `<your api key>`, and a language model's `<|end|>`.
    let is_named = value.starts_with('<')
        && value.len() == word.len() + 2
        && word.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_-|/ ".contains(&byte))
        && !look::is_random(word);
    // Some programs leave the last few characters: `********4f2a`.
    let is_starred = value.starts_with("****") && word.len() <= 4;
    let is_blanked = is_named || is_starred || (word.len() >= 3 && word.bytes().all(|byte| byte | 0x20 == b'x'));
    // `Bearer [FILTERED]`
    let is_scheme = |(scheme, rest): (&str, &str)| {
        is_one_of(scheme, &["bearer", "basic", "token"]) && !rest.contains(' ') && is_placeholder(rest)
    };
    value.len() <= 64
        && (word.is_empty()
            || is_blanked
            || is_one_of(word, PLACEHOLDERS)
            || Message::mask_at(value) == Some(value)
            || value.split_once(' ').is_some_and(is_scheme))
}

/// What follows an option in a usage text or a sentence: `--password PASSWORD`, `--token is required`.
pub fn is_usage(value: &str) -> bool {
    let name = value.trim_matches(['[', ']', ',', '.']);
    let is_capitals = name.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
    (is_capitals && (mentions_secret(name) || matches!(name, "VALUE" | "ARG" | "FILE")))
        || is_small_word(name)
        || is_one_of(name, COMPLAINTS)
}

pub fn is_small_word(word: &str) -> bool {
    is_one_of(word, SMALL_WORDS)
}

/// What a program is to fill in: `${DB_PASSWORD}`, `{{ .Values.token }}`, `Bearer {token}`, `%(password)s`.
pub fn is_template(value: &str) -> bool {
    const BRACKETS: [(&str, &str); 6] =
        [("${", "}"), ("{{", "}}"), ("#{", "}"), ("$(", ")"), ("%(", ")s"), ("<%", "%>")];
    let value = ["Bearer ", "Basic ", "Token "].iter().find_map(|scheme| value.strip_prefix(scheme)).unwrap_or(value);
    let inside = |(opener, closer): (&str, &str)| value.strip_prefix(opener)?.strip_suffix(closer);
    let is_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_.".contains(&byte));
    // `${DB_PASSWORD:-sesame}` has a default, and Erlang's `#{user => ann}` is a map.
    let has_value = |inside: &str| inside.contains(":-") || inside.contains("=>") || inside.contains(',');
    let is_variable = |name: &str| is_name(name) && (mentions_secret(name) || name.contains(['_', '.']));
    BRACKETS.into_iter().filter_map(inside).any(|inside| !has_value(inside) && !look::is_random(inside))
        || [("{", "}"), ("%", "%"), ("$", "")].into_iter().filter_map(inside).any(is_variable)
        || matches!(value, "%s" | "%v" | "%q" | "{0}" | "{1}")
        || (text::starts_in_any_case(value, "your") && value.contains(['_', '-']) && mentions_secret(value))
}

/// A statement's parameter or a column, or an atom: `$1`, `@Password`, `u0."password"`, `:expired`.
pub fn is_parameter(value: &str) -> bool {
    let uncast = value.split_once("::").map_or(value, |(uncast, _)| uncast);
    let is_numbered =
        |sigil| uncast.strip_prefix(sigil).is_some_and(|place| place.len() <= 5 && text::is_number(place));
    let is_named = |name: &str| name.bytes().all(text::is_word) && mentions_secret(name);
    let is_column = |(table, column): (&str, &str)| {
        is_one_of(table, &["excluded", "new", "old"]) || (table.len() <= 3 && column.starts_with(['"', '`', '[']))
    };
    ["$", "?", "@p", "@P", "@", ":", ":p", ":v"].into_iter().any(is_numbered)
        || matches!(uncast, "?" | "^..." | "DEFAULT")
        || uncast.strip_prefix(['@', ':', '^']).is_some_and(is_named)
        || uncast.strip_prefix(':').is_some_and(is_word)
        || uncast.strip_prefix('@').is_some_and(|name| name.starts_with(char::is_uppercase) && is_word(name))
        || uncast.split_once('.').is_some_and(is_column)
}

pub fn is_remark(value: &str) -> bool {
    is_one_of(value.trim_end_matches(['.', ',', ':', ';']), REMARKS) || value == "String!"
}

/// A validation's message: `is too short`, `The password confirmation does not match.`
pub fn is_complaint(value: &str) -> bool {
    let words = || value.split(' ').map(|word| word.trim_matches(|character: char| !character.is_alphanumeric()));
    let is_negated = ["is not ", "does not ", "do not m", "may not ", "not be "].iter().any(|not| value.contains(not));
    is_sentence(value) && (is_negated || words().any(|word| is_one_of(word, COMPLAINTS)))
}

/// Several words, of which the first is a plain one and none could be a password.
pub fn is_sentence(value: &str) -> bool {
    let is_scheme = |word| is_one_of(word, &["bearer", "basic", "digest"]);
    value.split_once(' ').is_some_and(|(first, _)| is_word(first.trim_end_matches([',', ':'])) && !is_scheme(first))
}

/// A list or a tuple whose first text is a complaint: `["is too short"]`, `{"can't be blank", [validation: :required]}`.
pub fn is_complaints(dump: &str) -> bool {
    let mut cursor = Cursor::new(dump);
    let strings = std::iter::from_fn(|| {
        cursor.span_until(b"\"'");
        let quote = cursor.next_byte()?;
        let inside = cursor.until(quote).trim_end_matches('\\');
        cursor.expect(quote).map(|()| inside)
    });
    let is_changeset = dump.starts_with('{') && dump.contains("\", [") && dump.contains("validation: ");
    // The complaint may follow its key, `{"message": "…"}`, but not what could be a password.
    let mut texts = strings.take(8).take_while(|text| !look::is_mixed(text));
    let complains = texts.any(|text| is_complaint(text) || is_failure(text) || text == "Required");
    (is_changeset || complains) && !look::is_random(dump)
}

/// The name of an error: `invalid_grant`, `PermissionDenied`, `jwt.ExpiredSignatureError`, `ERR_TOO_SHORT`.
pub fn is_failure(value: &str) -> bool {
    let name = value.trim_end_matches(['.', ',', ':', ';']);
    let is_bad = |word| is_one_of(word, COMPLAINTS) || is_one_of(word, &["err", "not", "no"]);
    name.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_.:".contains(&byte))
        && words(name).count() >= 2
        && words(name).any(is_bad)
        && !is_one_of(words(name).last().unwrap_or_default(), &["password", "pass", "secret"])
}

/// `ECONNRESET`, `E1042`, `IDX10223`, `ORA-01017`
pub fn is_error_code(value: &str) -> bool {
    let mut cursor = Cursor::new(value.trim_end_matches(['.', ',', ':', ';']));
    let letters = cursor.take_while(|byte| byte.is_ascii_uppercase());
    cursor.one_of(b"-_");
    let is_known =
        letters.starts_with('E') || matches!(letters, "IDX" | "AADSTS" | "ORA" | "HTTP" | "PGRST" | "TS" | "CS");
    is_known && letters.len() <= 14 && cursor.digits().len() <= 7 && cursor.is_done()
}

/// `oauth2`, `SCRAM-SHA-512`, `base64-encoded`
pub fn is_method(value: &str) -> bool {
    let is_plain = |word: &str| word.len() <= if text::is_number(word) { 5 } else { 12 };
    value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
        && is_one_of(Cursor::new(value).take_while(|byte| byte.is_ascii_alphabetic()), METHODS)
        && words(value).all(is_plain)
        && words(value).filter(|word| text::is_number(word)).count() <= 2
}

/// A number, perhaps with a unit: `5127`, `17.5`, `12/4096`, `250ms`, `2026-03-01`.
pub fn is_quantity(value: &str) -> bool {
    const UNITS: &[&str] = &[
        "", "ns", "us", "µs", "ms", "s", "sec", "m", "min", "h", "d", "k", "b", "kb", "mb", "%", "/s", "bytes",
        "chars", "bit", "bits", "days", "hours", "minutes", "seconds",
    ];
    let mut cursor = Cursor::new(value.strip_prefix(['-', '~']).unwrap_or(value));
    let is_number = !cursor.digits().is_empty();
    cursor.span_while(|byte| byte.is_ascii_digit() || b".,_/:-+TZ".contains(&byte));
    is_number && is_one_of(cursor.rest().trim_ascii_start(), UNITS)
}

/// A quantity with too few digits in a row to be a key or a one-time code.
pub fn is_count(value: &str) -> bool {
    is_quantity(value) && Cursor::new(value).digits().len() <= 5 && (value.len() <= 5 || !is_short_code(value))
}

/// `4821`, `482 913`, `4821-9137`
pub fn is_short_code(value: &str) -> bool {
    (4..=12).contains(&value.len()) && value.split([' ', '-']).all(|group| group.len() >= 3 && text::is_number(group))
}

/// Where a secret is kept: `/run/secrets/db`, `~/.aws/credentials`, `C:\keys\a.pem`, `certs/tls.key`, a URL.
pub fn is_path(value: &str) -> bool {
    let is_path_byte = |byte: u8| text::is_word(byte) || b"/\\.-~:".contains(&byte);
    let is_rooted = starts_with_any(value, &["./", "../", "~/", "https://", "http://"])
        || value.get(1..3) == Some(":\\")
        || value.strip_prefix('/').is_some_and(|rest| rest.contains('/') || !look::is_mixed(rest));
    value.bytes().all(is_path_byte) && (is_rooted || is_file(value))
}

/// A path that may have a hash in it. A key in Base64 may start with a slash too, but has capitals.
pub fn is_plain_path(value: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"/._-~".contains(&byte);
    value.starts_with('/') && value.matches('/').count() >= 3 && value.bytes().all(is_plain)
}

fn is_file(value: &str) -> bool {
    #[rustfmt::skip]
    const EXTENSIONS: &[&str] = &[
        "pem", "key", "crt", "p12", "pfx", "jks", "json", "yml", "yaml", "toml", "txt", "env", "enc", "gpg", "conf", "ini",
        "pub",
    ];
    value.rsplit_once('.').is_some_and(|(_, extension)| is_one_of(extension, EXTENSIONS))
}

pub fn is_reference(value: &str) -> bool {
    starts_with_any(value, REFERENCES) || (value.starts_with("https://") && value.contains(".vault.azure.net/"))
}

/// The key of a stored object or of a cache's entry: `reports/a81f….csv`, `cart:9c1e…`.
pub fn is_locator(value: &str) -> bool {
    let folder =
        value.trim_start_matches('/').split(['/', ':', '#', '%']).next().filter(|first| first.len() < value.len());
    let has_extension = value.rsplit_once('.').is_some_and(|(_, ending)| (2..=4).contains(&ending.len()));
    let is_folder = |name: &str| name.len() >= 3 && name != "base64" && (is_word(name) || is_name(name));
    has_extension || folder.is_some_and(is_folder) || value.starts_with("SHA256:")
}

/// A hash or an id with no small letters and capitals mixed, which is how most ids are written: `job_9c1e…`.
pub fn is_digest(value: &str) -> bool {
    let id = value.rsplit(['_', '=']).next().unwrap_or(value);
    let has_both_cases = id.contains(char::is_lowercase) && id.contains(char::is_uppercase);
    !has_both_cases && !id.is_empty()
}

/// A resource's name: `db-creds`, `prod/stock/db`, `stock-db-2026q1`, `kube_root_ca`.
pub fn is_name(value: &str) -> bool {
    let parts = || value.split(['-', '_', '/', '.']);
    let is_part = |part: &str| part.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    let is_variable = value.contains('_') && value.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
    let has_words = parts().any(|part| part.len() >= 3 && is_word(part));
    let is_test = value.strip_prefix("Test").is_some_and(|name| name.starts_with(char::is_uppercase));
    is_variable || is_test || (parts().count() >= 2 && parts().all(is_part) && has_words)
}

/// A map that only describes a secret: `{secretName: db}`, a cookie's `{originalMaxAge: 60, secure: true}`.
pub fn is_description(dump: &str) -> bool {
    const KEYS: &[&str] = &["secretName", "secret_name", "originalMaxAge", "maxAge", "httpOnly", "sameSite", "secure"];
    let first = look::tokens(dump).find(|token| !token.ends_with("Source"));
    first.is_some_and(|key| is_one_of(key, KEYS)) && !look::is_random(dump)
}

/// A list of secrets by their names: `[db-creds, smtp]`.
pub fn is_names(dump: &str) -> bool {
    let is_list = dump.starts_with('[') && !dump.contains([':', '=', '{']) && look::tokens(dump).all(is_name);
    is_list && !look::is_random(dump)
}

/// A word of a language or of a program, or a sign: `running`, `FETCH`, `RightParen`, `}`.
pub fn is_word(value: &str) -> bool {
    let is_letter = |character: char| character.is_alphabetic() || "_'".contains(character);
    let is_sign = value.len() <= 3 && !value.contains(char::is_alphanumeric);
    is_sign || (value.chars().all(is_letter) && words(value).all(|word| word.chars().count() <= 14))
}

/// Whether a bracketed value only says why there is none.
pub fn is_absence(value: &str) -> bool {
    starts_with_any(value, ABSENT)
}
