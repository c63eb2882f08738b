//! Secrets in a URL: a password before its host, or a token in its path.

use super::super::verdict::{self, Place};
use super::super::words::Sense;
use super::super::{harmless, look, value};
use super::{BASE64_URL, login_password, real_password};
use crate::text::{self, Cursor, Span};

/// `postgres://ann:…@db/shop`
pub fn password(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::new(text::head(text.get(at + 1..)?, 512));
    cursor.span_while(|byte| byte == b'/' || byte == b'\\');
    let user = cursor.take_while(|byte| !byte.is_ascii_whitespace() && !b":/?#\"'[".contains(&byte));
    // A token may stand in the user's place.
    let is_random = |(user, _): &(&str, &str)| {
        user.len() >= 20 && user.bytes().all(|byte| BASE64_URL.has(byte)) && user.contains(char::is_numeric)
    };
    if let Some((token, _)) = user.split_once('@').filter(is_random) {
        return Some(Span::within(text, token));
    }
    cursor.expect(b':')?;
    let after = cursor.take_while(|byte| !byte.is_ascii_whitespace() && byte != b'"');
    // `host:8080/users/@ann` has a port and no password.
    let mut port = Cursor::new(after);
    let is_port =
        (1..=5).contains(&port.digits().len()) && matches!(port.peek(), b'/' | b'?' | b'#' | b',' | b')' | b'\'');
    // A password may hold an `@` or a `/`, so the host starts at the last `@` before the path.
    let first = after.find('@').filter(|_| !is_port)?;
    let password =
        text::head(after, first + Cursor::at(after, first).take_while(|byte| !b"/?,'".contains(&byte)).rfind('@')?);
    // ActiveMQ's `tcp:///127.0.0.1:33600@61616` has two ports.
    (!text::is_number(password) || user.parse::<std::net::Ipv4Addr>().is_err()).then_some(())?;
    // With a token for a user, the password is a second secret or a constant such as `x-oauth-basic`.
    if user.len() >= 20 && look::is_random(user) && !look::is_uuid(user) {
        return Some(Span::within(text, user).through(Span::within(text, password)));
    }
    real_password(text, password)
}

/// Go's `root:…@tcp(db:3306)/shop`
pub fn dsn_password(text: &str, at: usize) -> Option<Span> {
    let login = text::ending(text::tail(text::head(text, at), 256), |byte| !byte.is_ascii_whitespace() && byte != b'"');
    login_password(text, login)
}

/// `ann:…@db:5432/shop`, with no scheme. An image's `shop:v2@sha256:…` has no port.
pub fn bare_login(text: &str, at: usize) -> Option<Span> {
    let mut host = Cursor::at(text::head(text, at + 128), at + 1);
    let has_port =
        !host.word_with(b".-").is_empty() && host.eat(b':') && !host.digits().is_empty() && !text::is_word(host.peek());
    let login = text::ending(text::tail(text::head(text, at), 128), |byte| byte > b' ' && !b"\"'=(".contains(&byte));
    let (user, password) = login.split_once(':').filter(|_| has_port && !login.contains('/'))?;
    (harmless::is_word(user) && verdict::is_secret(Sense::Password, password, Place::Said))
        .then(|| Span::within(text, password))
}

/// `jdbc:oracle:thin:ann/…@db`
pub fn oracle_password(text: &str, at: usize) -> Option<Span> {
    let url = Cursor::new(text::head(text.get(at..)?, 256)).take_while(|byte| !byte.is_ascii_whitespace());
    let (user, password) = url.rsplit_once('@')?.0.split_once('/')?;
    real_password(text, password).filter(|_| user.matches(':').count() == 2 && !user.ends_with([':', '@']))
}

/// A parsed URL: `%URI{userinfo: "ann:…"}`, `#{userinfo => <<"ann:…">>}`
pub fn userinfo(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text::head(text, at + 512), at);
    cursor.expect_str("userinfo")?;
    (cursor.eat_str(": ") || cursor.eat_str(" => ")).then_some(())?;
    let login = value::string(&mut cursor).filter(|_| !cursor.is_done() || cursor.position() == text.len())?;
    let (user, password) = login.of(text).split_once(':')?;
    real_password(text, password).filter(|_| !user.contains([' ', '{', '"']))
}

/// Words in a path that lead up to a token: a link in a mail, a webhook, a session of `phx.gen.auth`, a Telegram bot.
#[rustfmt::skip]
pub const LINKS: &[&str] = &[
    "reset", "password", "magic", "recover", "verif", "confirm", "activat", "invit", "unlock", "unsubscribe", "login",
    "log-in", "log_in", "signin", "sign-in", "sign_in", "token", "secret", "apikey", "api-key", "api_key", "/key/", "/auth/",
    "hook", "/trigger", "hooks.slack.com/services/", "users_sessions:", "/bot0000",
];

/// After one of these even a UUID is a token. After the others it is some record's id.
const SURE_LINKS: &[&str] =
    &["reset", "password/", "magic", "recover", "verify-email", "verify_email", "confirm-email", "confirm_email"];

pub fn path_token(text: &str, at: usize) -> Option<Span> {
    let mut cursor = Cursor::at(text::head(text, at + 1024), at);
    let is_segment = |byte: u8| BASE64_URL.has(byte) || b".~%@".contains(&byte);
    let before = text::tail(text::head(text, at), 48);
    let lead = text::head(before, before.len() - text::ending(before, is_segment).len());
    (lead.ends_with('/') || cursor.sees("users_sessions:") || cursor.peek() == b'/').then_some(())?;
    // A secret's name in a store: `projects/shop/secrets/…`.
    let is_collection = text::starts_with_any(cursor.rest(), &["secrets/", "tokens/"]);
    let is_sure = text::starts_with_any(cursor.rest(), SURE_LINKS);
    let is_hook = cursor.sees("hooks.slack.com/");
    cursor.eat(b'/');
    cursor.span_while(is_segment);
    let mut tokens = Vec::new();
    for _ in 0..4 {
        let _ = cursor.eat_str("\\/") || cursor.one_of(b"/:").is_some();
        let segment = cursor.take_while(is_segment).trim_end_matches('.');
        let is_file = segment.rsplit_once('.').is_some_and(|(_, ending)| ending.len() <= 5);
        let is_token = match segment {
            _ if is_file || !look::is_random(segment) => false,
            _ if look::is_uuid(segment) => is_sure && tokens.is_empty() && cursor.peek() != b'/',
            // MongoDB's ids have 24 digits, and a ULID 26.
            _ if harmless::is_digest(segment) => !is_collection && segment.len() >= if is_sure { 20 } else { 32 },
            _ => segment.len() >= if is_hook { 12 } else { 16 },
        };
        tokens.extend(is_token.then(|| Span::within(text, segment)));
    }
    Some(tokens.first()?.through(*tokens.last()?))
}
