//! Secrets in a URL: a password before its host, or a token in its path or its query.

use super::super::value;
use super::{BASE64_URL, login_password, real_password};
use crate::text::{self, Cursor, Span};

/// `postgres://ann:…@db/shop`
pub fn password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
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
    real_password(text, password)
}

/// Go's `root:…@tcp(db:3306)/shop`
pub fn dsn_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let login = text::ending(text::tail(text::head(text, at), 256), |byte| !byte.is_ascii_whitespace() && byte != b'"');
    login_password(text, login)
}

/// `jdbc:oracle:thin:ann/…@db`
pub fn oracle_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let url = Cursor::new(text::head(text.get(at..)?, 256)).take_while(|byte| !byte.is_ascii_whitespace());
    let (user, password) = url.rsplit_once('@')?.0.split_once('/')?;
    real_password(text, password).filter(|_| user.matches(':').count() == 2 && !user.ends_with([':', '@']))
}

/// A parsed URL: `%URI{userinfo: "ann:…"}`, `#{userinfo => <<"ann:…">>}`
pub fn userinfo(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text::head(text, at + 512), at);
    cursor.expect_str("userinfo")?;
    (cursor.eat_str(": ") || cursor.eat_str(" => ")).then_some(())?;
    let login = value::string(&mut cursor).filter(|_| !cursor.is_done() || cursor.position() == text.len())?;
    let (user, password) = login.of(text).split_once(':')?;
    real_password(text, password).filter(|_| !user.contains([' ', '{', '"']))
}

/// Parameters whose names are too common to be secret keys, but which hold a credential when they hold a long
/// random word: an API key, an Azure signature, a servlet's session.
pub const PARAMETERS: [&str; 4] = ["?key=", "&key=", "&sig=", "jsessionid="];

pub fn parameter(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    cursor.one_of(b"?&");
    b"?&;".contains(&cursor.previous()).then_some(())?;
    let name = cursor.until(b'=');
    cursor.skip(1);
    let value = cursor.take_while(|byte| BASE64_URL.has(byte) || b"%/.".contains(&byte)).trim_end_matches('.');
    // A stored object has a `key` too, which is its path.
    let is_path = name.eq_ignore_ascii_case("key") && value.contains(['/', '%', '.']);
    let is_random =
        |word: &str| word.len() >= 16 && word.contains(char::is_numeric) && word.contains(char::is_alphabetic);
    let has_random_word = value.split(|mark: char| !mark.is_ascii_alphanumeric()).any(is_random);
    (!is_path && (has_random_word || is_token(value))).then(|| Span::within(text, value))
}

/// What leads up to a token in a path: the links and sessions of `phx.gen.auth`, a webhook, a Telegram bot.
pub const PATHS: [&str; 5] = ["/log-in/", "/confirm", "users_sessions:", "/webhooks/", "/bot0000"];

pub fn path_token(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    cursor.eat(b'/');
    for _ in 0..3 {
        let segment = cursor.span_while(|byte| BASE64_URL.has(byte));
        if is_token(segment.of(text)) && cursor.peek() != b'.' {
            return Some(segment);
        }
        cursor.one_of(b"/:")?;
    }
    None
}

/// Whether a word is as long and as mixed as only a token is.
pub fn is_token(word: &str) -> bool {
    let has = |class: fn(&u8) -> bool| word.as_bytes().iter().any(class);
    word.len() >= 32 && has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase) && has(u8::is_ascii_digit)
}
