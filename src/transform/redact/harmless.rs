//! Values that stand beside a secret key and are no secret.

use crate::text::{self, Cursor, is_one_of, starts_with_any};

/// No value, a boolean, another redactor's mask, or a mode of `fetch`.
#[rustfmt::skip]
const PLACEHOLDERS: [&str; 25] = [
    "nil", "null", "none", "undefined", "true", "false", "yes", "no", "n/a", "redacted", "filtered", "hidden", "masked",
    "protected", "removed", "scrubbed", "secure", "unfetched", "object", "array", "empty", "not set", "include", "omit",
    "same-origin",
];

/// What is said about a secret, in place of it: a state, or in a schema its type.
#[rustfmt::skip]
const REMARKS: [&str; 42] = [
    "expected", "not", "must",
    "expired", "invalid", "valid", "missing", "required", "optional", "ok", "error", "failed", "denied", "granted",
    "revoked", "unknown", "unset", "set", "present", "absent", "enabled", "disabled", "accepted", "rejected", "timeout",
    "incorrect", "mismatch", "unauthorized", "forbidden", "changed", "updated", "refreshed", "success", "not_found",
    "string", "binary", "str", "text", "map", "integer", "int", "eof",
];

/// Terms that say that the value is not there.
const ABSENT: [&str; 5] =
    ["%Plug.Conn.Unfetched{", "#Ecto.Association.NotLoaded<", "#Function<", "[Function", "{:system, "];

/// Whether a value, without its quotes, is empty or already masked.
pub fn is_placeholder(value: &str) -> bool {
    let word = value.trim_matches(|character: char| "[](){}<>*%#:.…-•\"' \n".contains(character));
    // A usage text's `<TOKEN>`.
    let is_named = value.starts_with('<')
        && value.len() == word.len() + 2
        && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
    let is_blanked = is_named || (word.len() >= 3 && word.bytes().all(|byte| byte | 0x20 == b'x'));
    // `Bearer [FILTERED]`
    let is_scheme = |(scheme, rest): (&str, &str)| {
        is_one_of(scheme, &["bearer", "basic", "token"]) && !rest.contains(' ') && is_placeholder(rest)
    };
    value.len() <= 64
        && (word.is_empty()
            || is_blanked
            || is_one_of(word, &PLACEHOLDERS)
            || value.split_once(' ').is_some_and(is_scheme))
}

/// Whether an unquoted value is a remark, or stands for a value in a statement or a template.
pub fn is_stand_in(value: &str) -> bool {
    let uncast = value.split_once("::").map_or(value, |(uncast, _)| uncast);
    let is_bound =
        |sigil| uncast.strip_prefix(sigil).is_some_and(|number| number.len() <= 5 && text::is_number(number));
    is_remark(value.strip_prefix(':').unwrap_or(value).trim_end_matches(['.', '!']))
        || ["$", "?", "@p", "@", ":"].into_iter().any(is_bound)
        || matches!(value, "?" | "%s" | "^..." | "DEFAULT")
        || is_path(value)
        || (value.starts_with("${") && value.ends_with('}'))
        || (value.starts_with("%(") && value.ends_with(")s"))
}

/// Where a secret is kept: `/run/secrets/db`. A key in Base64 may start with a slash too, but has capitals.
fn is_path(value: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"/._-".contains(&byte);
    value.starts_with('/') && value.matches('/').count() >= 3 && value.bytes().all(is_plain)
}

pub fn is_remark(word: &str) -> bool {
    is_one_of(word, &REMARKS)
}

/// Whether a bracketed value only says why there is none: a changeset's error, an unfetched field.
pub fn is_absence(value: &str) -> bool {
    let is_validation = |mut cursor: Cursor<'_>| {
        cursor.expect(b'{').filter(|()| cursor.peek() == b'"')?;
        let complaint = cursor.quoted()?.of(value);
        cursor.expect(b',')?;
        cursor.whitespace();
        (cursor.peek() == b'[' && complaint.contains(' ')).then_some(())
    };
    let is_complaint =
        starts_with_any(value, &["[\"can't ", "[\"is ", "[\"should ", "[\"must ", "[\"has ", "[\"does "]);
    starts_with_any(value, &ABSENT) || is_complaint || is_validation(Cursor::new(value)).is_some()
}

/// Whether a call's first argument is a statement's parameter: `crypt($1, gen_salt('bf'))`, `md5(?)`.
pub fn is_bound_call(arguments: &str) -> bool {
    let first = text::head(arguments, 32).strip_prefix('(').and_then(|inside| inside.split_once([',', ')']));
    first.is_some_and(|(first, _)| first.starts_with(['$', '?', '@']) && is_stand_in(first))
}

/// Whether the text is source code that only names a value: `get_token(user)`, `b.token`.
pub fn is_expression(code: &str, key: &str) -> bool {
    let is_name = |byte: u8| byte.is_ascii_alphabetic() || b"_.".contains(&byte);
    let mut cursor = Cursor::new(text::head(code, 256));
    let name = cursor.take_while(is_name);
    if name.is_empty() || !cursor.eat(b'(') {
        let field = text::ending(key, |byte| byte != b'.');
        return name.strip_suffix(field).is_some_and(|owner| owner.ends_with('.')) && !text::is_word(cursor.peek());
    }
    cursor.span_while(|byte| is_name(byte) || b", ".contains(&byte));
    cursor.eat(b')') && !text::is_word(cursor.peek())
}

/// Whether a key is the name of an exception's class: `jwt.InvalidToken`, `BadCredentials`.
pub fn is_failure(key: &str) -> bool {
    starts_with_any(
        text::ending(key, |byte| byte != b'.'),
        &["Invalid", "Bad", "Expired", "Missing", "Malformed", "Wrong", "Unknown"],
    )
}

/// Whether the text after `could not refresh token: ` is the rest of a sentence.
pub fn is_explanation(rest: &str) -> bool {
    let mut cursor = Cursor::new(rest);
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || byte == b'\'';
    let first = cursor.take_while(is_letter);
    let is_plain = !first.is_empty()
        && !first.starts_with('\'')
        && (first.bytes().skip(1).all(|byte| !byte.is_ascii_uppercase()) || first.len() <= 4);
    let goes_on = cursor.eat(b' ')
        && (cursor.peek() == b'"' || !cursor.take_while(is_letter).is_empty())
        && !matches!(cursor.peek(), b'=' | b':' | b'_');
    let name = Cursor::new(rest).take_while(|byte| text::is_word(byte) || byte == b'%' || byte == b'.');
    let is_reason =
        starts_with_any(rest, &["{:error", "{error,", ":"]) || name.ends_with("Error") || name.ends_with("Exception");
    let is_status = name.len() <= 3 && text::is_number(name);
    let is_subject = name.ends_with("_id") && rest.as_bytes().get(name.len()) == Some(&b'=') && !name.contains("sess");
    (is_plain && goes_on && !is_one_of(first, &["bearer", "basic", "digest", "token"]))
        || is_reason
        || is_status
        || is_subject
}
