//! Secrets that are known by their own look, with no key beside them.

use super::{harmless, value};
use crate::text::{self, ByteSet, Cursor, Span, is_one_of};

pub struct Shape {
    /// What `--stats` calls the rule.
    pub name: &'static str,
    /// Text that it starts with or holds. A small letter stands for a capital too, and a `0` for any digit.
    pub cues: &'static [&'static str],
    /// Reads around a cue's offset. It may move the last argument past text that holds no other.
    pub read: fn(&str, usize, &mut usize) -> Option<Span>,
}

pub static SHAPES: [Shape; 12] = [
    Shape { name: "url_password", cues: &["://", ":\\/\\/"], read: url_password },
    Shape { name: "url_password", cues: &["@tcp(", "@unix("], read: dsn_password },
    Shape { name: "url_password", cues: &["oracle:"], read: oracle_password },
    Shape { name: "login", cues: &["mysql ", "mysqldump "], read: mysql_password },
    Shape { name: "login", cues: &["plain,", "scram_sha_"], read: sasl_password },
    Shape { name: "http_credentials", cues: &["curl "], read: curl_password },
    Shape { name: "http_credentials", cues: &["bearer ", "basic "], read: http_credentials },
    Shape { name: "jwt", cues: &["eyJ"], read: jwt },
    Shape { name: "private_key", cues: &["-BEGIN "], read: private_key },
    Shape { name: "key_prefix", cues: &KEY_CUES, read: prefixed_key },
    Shape { name: "card_number", cues: &["0000000000000", "0000 0000", "0000-0000"], read: card_number },
    Shape { name: "sql", cues: &["IDENTIFIED "], read: identified_by },
];

const KEY_CUES: [&str; 16] = [
    "AKIA",
    "ASIA",
    "ghp_",
    "gho_",
    "ghu_",
    "ghs_",
    "ghr_",
    "github_pat_",
    "xox",
    "xapp-",
    "k_live_",
    "k_test_",
    "whsec_",
    "glpat-",
    "AIza",
    "hooks.slack",
];

/// Each well-known prefix, and the fewest characters that follow it.
#[rustfmt::skip]
const KEY_PREFIXES: [(&str, usize); 23] = [
    ("AKIA", 16), ("ASIA", 16), ("ghp_", 20), ("gho_", 20), ("ghu_", 20), ("ghs_", 20), ("ghr_", 20), ("github_pat_", 20),
    ("xoxb-", 10), ("xoxp-", 10), ("xoxa-", 10), ("xoxr-", 10), ("xoxs-", 10), ("xoxe-", 10), ("xoxc-", 10), ("xapp-", 10),
    ("sk_live_", 10), ("sk_test_", 10), ("rk_live_", 10), ("rk_test_", 10), ("whsec_", 16), ("glpat-", 20), ("AIza", 35),
];

static BASE64_URL: ByteSet = ByteSet::word_and(b"-");
static CREDENTIAL: ByteSet = ByteSet::word_and(b"-.~+/=|:%");

/// Whether a token may start at `at`. An escape before it, such as `\n` or `%20`, is no word.
fn starts_word(text: &str, at: usize) -> bool {
    let before = &text.as_bytes()[at.saturating_sub(3)..at];
    !before.last().is_some_and(u8::is_ascii_alphanumeric) || matches!(before, [.., b'\\', _] | [b'%', _, _])
}

/// `postgres://ann:…@db/shop`
fn url_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::new(text::head(text.get(at + 1..)?, 512));
    cursor.span_while(|byte| byte == b'/' || byte == b'\\');
    let user = cursor.take_while(|byte| !byte.is_ascii_whitespace() && !b":/?#\"'[".contains(&byte));
    // A token may stand in the user's place.
    let is_token = |(user, _): &(&str, &str)| {
        user.len() >= 20 && user.bytes().all(|byte| BASE64_URL.has(byte)) && user.contains(char::is_numeric)
    };
    if let Some((token, _)) = text::split_at_byte(user, b'@').filter(is_token) {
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
fn dsn_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let login = text::ending(text::tail(text::head(text, at), 256), |byte| !byte.is_ascii_whitespace() && byte != b'"');
    login_password(text, login)
}

/// `jdbc:oracle:thin:ann/…@db`
fn oracle_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let url = Cursor::new(text::head(text.get(at..)?, 256)).take_while(|byte| !byte.is_ascii_whitespace());
    let (user, password) = text::split_at_byte(url.rsplit_once('@')?.0, b'/')?;
    real_password(text, password).filter(|_| user.matches(':').count() == 2 && !user.ends_with([':', '@']))
}

/// `mysql -u ann -p…`
fn mysql_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut words = text::split_line(text::head(text.get(at..)?, 256)).0.split(' ').skip(1).peekable();
    words.peek().filter(|word| word.starts_with('-'))?;
    let mut command = words.take_while(|word| !matches!(*word, "&&" | "|" | ";" | "||"));
    real_password(text, command.find_map(|word| word.strip_prefix("-p"))?.trim_matches(['"', '\'', '\\']))
}

/// Kafka's `{:plain, "ann", "…"}` on the BEAM.
fn sasl_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let opener = text::head(text, at).trim_end_matches(':').strip_suffix('{')?.len();
    let near = text::head(text, opener + 512);
    let [_, user, password] = text::split_items(&mut Cursor::at(near, opener))[..] else { return None };
    let string = |item: Span| value::string(&mut Cursor::at(text, item.start()));
    string(user).and(string(password)).and_then(|password| real_password(text, password.of(text)))
}

/// `curl -u ann:…`
fn curl_password(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut words = text::head(text.get(at..)?, 512).split_ascii_whitespace();
    words.find(|word| matches!(*word, "-u" | "--user"))?;
    login_password(text, words.next()?.trim_matches(['"', '\'', '\\']))
}

fn login_password(text: &str, login: &str) -> Option<Span> {
    let (_, password) = text::split_at_byte(login.rsplit("://").next()?, b':')?;
    real_password(text, password)
}

fn real_password(text: &str, password: &str) -> Option<Span> {
    (!harmless::is_placeholder(password) && !harmless::is_stand_in(password)).then(|| Span::within(text, password))
}

/// `Bearer …`, `Basic …`
fn http_credentials(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    let is_basic = cursor.until(b' ').len() == "basic".len();
    cursor.spaces();
    let credential = cursor.take_while(|byte| CREDENTIAL.has(byte)).trim_end_matches(['.', ':']);
    let count = |wanted: fn(&u8) -> bool| credential.bytes().skip(1).filter(wanted).count();
    let (digits, capitals, small) =
        (count(u8::is_ascii_digit), count(u8::is_ascii_uppercase), count(u8::is_ascii_lowercase));
    let is_random = if is_basic {
        is_base64_login(credential)
    } else {
        // `Bearer authentication`, `Bearer realm=…`
        let is_parameter = credential.trim_end_matches('=').contains('=')
            || cursor.peek() == b'"' && credential.ends_with('=') && credential.len() < 12;
        credential.len() >= 8 && !is_parameter && (digits > 0 || (capitals > 1 && small > 0) || credential.len() >= 24)
    };
    (is_random && starts_word(text, at) && !harmless::is_placeholder(credential))
        .then(|| Span::within(text, credential))
}

/// Whether `encoded` is Base64 for text with a colon in it.
fn is_base64_login(encoded: &str) -> bool {
    const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut bits, mut count, mut has_colon) = (0_usize, 0, false);
    for letter in encoded.trim_end_matches('=').bytes().take(256) {
        let Some(value) = ALPHABET.iter().position(|&known| known == letter) else { return false };
        (bits, count) = ((bits << 6 | value) & 0xffff, count + 6);
        if count >= 8 {
            count -= 8;
            match (bits >> count) as u8 {
                b':' => has_colon = true,
                ..0x20 => return false,
                0x80.. if !has_colon => return false,
                _ => {}
            }
        }
    }
    has_colon && encoded.len() >= 4
}

fn jwt(text: &str, at: usize, from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    (cursor.sees("eyJ") && starts_word(text, at)).then_some(())?;
    let header = cursor.span_while(|byte| BASE64_URL.has(byte));
    *from = cursor.position();
    let mut parts = 1;
    while cursor.peek() == b'.'
        && (BASE64_URL.has(cursor.peek_at(1)) || cursor.peek_at(1) == b'.' || parts == 2)
        && parts < 5
    {
        cursor.skip(1);
        cursor.span_while(|byte| BASE64_URL.has(byte));
        parts += 1;
    }
    // One that was cut off has only its second part's start to show for it.
    (header.len() >= 10 && (parts >= 3 || header.after(text).starts_with(".eyJ"))).then(|| cursor.span_from(at))
}

/// All of a PEM block, its first and last lines too.
fn private_key(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    // The cue starts with the last of the five hyphens.
    let at = at + 1;
    let start = at.checked_sub(5).filter(|_| text::head(text, at).ends_with("-----"))?;
    let (label, _) = text::head(text.get(at..)?, 64).split_once("-----")?;
    label.contains("PRIVATE KEY").then_some(())?;
    let mut cursor = Cursor::at(text, at + label.len());
    match cursor.rest().find("-----END ") {
        Some(end) => {
            cursor.skip(end + "-----END ".len());
            cursor.span_while(|byte| byte.is_ascii_uppercase() || byte == b' ');
            cursor.span_while(|byte| byte == b'-');
        }
        None => drop(cursor.until(b'"')),
    }
    Some(cursor.span_from(start))
}

fn prefixed_key(text: &str, at: usize, from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    if cursor.eat_str("hooks.slack.com/services/") {
        return Some(cursor.span_while(|byte| text::is_word(byte) || byte == b'/')).filter(|path| path.len() >= 20);
    }
    let start = at.checked_sub(usize::from(cursor.sees("k_"))).filter(|&start| starts_word(text, start))?;
    let mut cursor = Cursor::at(text, start);
    let (prefix, fewest) = KEY_PREFIXES.iter().find(|(prefix, _)| cursor.eat_str(prefix))?;
    let is_aws = *fewest == 16 && prefix.starts_with('A');
    let rest = cursor.take_while(|byte| if is_aws { byte.is_ascii_alphanumeric() } else { BASE64_URL.has(byte) });
    *from = cursor.position().max(*from);
    let fits = if is_aws {
        rest.len() == 16 && !rest.bytes().any(|byte| byte.is_ascii_lowercase())
    } else {
        rest.len() >= *fewest
    };
    fits.then(|| cursor.span_from(start))
}

/// Whether a key says that its value is an id or a time, which can pass for a card number by chance.
pub fn names_id(key: &str) -> bool {
    #[rustfmt::skip]
    const ENDINGS: [&str; 17] = [
        "id", "ids", "ref", "order", "trace", "span", "time", "timestamp", "ts", "_at", "_ns", "_us", "seq", "offset",
        "imei", "tracking", "fingerprint",
    ];
    let key = text::tail(key, 16).to_ascii_lowercase();
    ENDINGS.iter().any(|ending| key.ends_with(ending)) && !key.ends_with("paid") && !key.ends_with("valid")
}

fn card_number(text: &str, at: usize, from: &mut usize) -> Option<Span> {
    let mut cursor = Cursor::at(text, at);
    let follows = |at: usize, marks: &[u8]| {
        marks.contains(&Cursor::at(text, at).previous()) && Cursor::at(text, at - 1).previous().is_ascii_alphanumeric()
    };
    let is_inside = !starts_word(text, at) || cursor.previous() == b'_' || follows(at, b".-");
    let mut digits = cursor.digits().as_bytes().to_vec();
    *from = cursor.position().max(*from);
    let separator = cursor.peek();
    let mut found = None;
    let is_grouped = digits.len() == 4 && matches!(separator, b' ' | b'-');
    loop {
        let goes_on = text::is_word(cursor.peek())
            || (matches!(cursor.peek(), b'.' | b'-') && cursor.peek_at(1).is_ascii_alphanumeric());
        if !goes_on && is_card(&digits) {
            found = Some(cursor.span_from(at));
        }
        if !is_grouped
            || found.is_some()
            || digits.len() >= 19
            || !cursor.eat(separator)
            || !(3..=6).contains(&cursor.digits_ahead())
        {
            break;
        }
        digits.extend(cursor.digits().bytes());
    }
    let key = text::tail(text::head(text, at), 40).trim_end_matches([' ', '"', '\'', ':', '=', '>', '\\', '#']);
    found.filter(|_| !is_inside && !names_id(text::ending(key, text::is_word)))
}

fn is_card(digits: &[u8]) -> bool {
    let Some(prefix) =
        digits.get(..4).map(|first| first.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
    else {
        return false;
    };
    let has_issuer = match (prefix, digits.len()) {
        // Visa; Mastercard; American Express; Diners Club; JCB; Discover and UnionPay.
        (4000..=4999, 13 | 16 | 19) | (5100..=5599 | 2221..=2720, 16) | (3400..=3499 | 3700..=3799, 15) => true,
        (3000..=3059 | 3600..=3699 | 3800..=3899, 14)
        | (3528..=3589, 16)
        | (6011 | 6440..=6599 | 6200..=6299, 16 | 19) => true,
        _ => false,
    };
    let weighed = |(place, digit): (usize, &u8)| {
        if place % 2 == 1 { [0, 2, 4, 6, 8, 1, 3, 5, 7, 9][usize::from(digit - b'0')] } else { u32::from(digit - b'0') }
    };
    has_issuer && digits.iter().rev().enumerate().map(weighed).sum::<u32>() % 10 == 0
}

/// `IDENTIFIED BY '…'`, `IDENTIFIED WITH plugin BY '…'`
fn identified_by(text: &str, at: usize, _from: &mut usize) -> Option<Span> {
    let line = text::head(text.get(at..)?, 64);
    let quote = line.find('\'')?;
    let words: Vec<_> = text::head(line, quote).split_ascii_whitespace().collect();
    let is_clause =
        matches!(words[..], [_, by] | [_, _, _, by] if is_one_of(by, &["BY"])) && line.starts_with("IDENTIFIED");
    let password = value::string(&mut Cursor::at(text, at + quote)).filter(|_| is_clause)?;
    (!harmless::is_placeholder(password.of(text))).then_some(password)
}
