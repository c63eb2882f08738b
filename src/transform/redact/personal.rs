//! Personal data, which is masked on request: `ann@example.com`, `192.0.2.14`, `2001:db8::1`.

use std::net::{Ipv4Addr, Ipv6Addr};
use std::sync::LazyLock;

use regex::Regex;

use crate::text::{self, Cursor, Span, is_one_of};

#[derive(Clone, Copy)]
pub enum Personal {
    Email,
    Ip,
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the patterns are tested")
}

/// In a URL, the `@` is escaped.
static EMAIL: LazyLock<Regex> =
    LazyLock::new(|| regex(r"\w[\w.+'-]*(?:%2[Bb][\w.+-]+)?(?:@|%40)(?:[\w-]+\.)+\p{L}{2,}"));
static IPV4: LazyLock<Regex> = LazyLock::new(|| regex(r"[0-9]+(?:\.[0-9]+){3,}"));
static IPV6: LazyLock<Regex> = LazyLock::new(|| regex(r"[0-9A-Za-z]*(?::[0-9A-Za-z]*){2,}(?:\.[0-9]+){0,3}"));
/// The BEAM's addresses are tuples, which only their key tells from others: `remote_ip: {192, 0, 2, 14}`.
static TUPLE: LazyLock<Regex> = LazyLock::new(|| {
    regex(
        r"(?:ip|addr|address|peer|peername|host|client)(?::|,| =>|=) ?\{?(\{[0-9]{1,5}(?:(?:, ?[0-9]{1,5}){7}|(?:, ?[0-9]{1,3}){3})\})",
    )
});

impl Personal {
    pub const ALL: [Self; 2] = [Self::Email, Self::Ip];

    /// Its name, in the option and as a rule.
    pub fn rule(self) -> &'static str {
        match self {
            Self::Email => "email",
            Self::Ip => "ip",
        }
    }

    pub fn find(self, text: &str) -> Vec<Span> {
        let all = |regex: &'static Regex| regex.find_iter(text).map(|found| Span::new(found.start(), found.end()));
        match self {
            Self::Email => all(&EMAIL).filter_map(|span| email(text, span)).collect(),
            Self::Ip => {
                let tuples =
                    TUPLE.captures_iter(text).filter_map(|found| Some(Span::within(text, found.get(1)?.as_str())));
                all(&IPV4)
                    .filter_map(|span| ipv4(text, span))
                    .chain(all(&IPV6).filter_map(|span| ipv6(text, span)))
                    .chain(tuples)
                    .collect()
            }
        }
    }
}

fn email(text: &str, span: Span) -> Option<Span> {
    let before = text::tail(span.before(text), 128);
    let word = text::ending(before, |byte| !byte.is_ascii_whitespace() && !b"\"',".contains(&byte));
    // `postgres://ann:…@db.example.com` has a host, and `logo@2x.png` and `getty@tty1.service` are files.
    let is_login = word.rsplit_once("://").is_some_and(|(_, login)| !login.contains(['/', '?']));
    let is_file = is_one_of(
        text::ending(span.of(text), |byte| byte != b'.'),
        &["png", "jpg", "svg", "webp", "js", "service", "socket"],
    );
    // The letters of an escape before it, as in `%3D` and `\n`, are no part of it.
    let escape = match (before.bytes().last(), span.bytes(text)) {
        (Some(b'%'), [b'0'..=b'9', second, ..]) if second.is_ascii_hexdigit() => 2,
        (Some(b'\\'), [b'n' | b't', ..]) => 1,
        _ => 0,
    };
    (!is_login && !is_file).then(|| Span::new(span.start() + escape, span.end()))
}

fn ipv4(text: &str, span: Span) -> Option<Span> {
    // tcpdump puts the port after a fifth dot.
    let address = match span.of(text).rsplit_once('.')? {
        (address, port) if address.matches('.').count() == 3 && port.len() >= 4 => address,
        _ => span.of(text),
    };
    address.parse::<Ipv4Addr>().ok()?;
    let before = text::tail(span.before(text), 32);
    let label =
        text::ending(before.trim_end_matches([' ', '=', ':', '"', '\\', '/']), |byte| byte.is_ascii_alphabetic());
    // `Chrome/120.0.0.0`, `Version=4.2.0.0`, `v1.2.3.4`
    let is_product = before.ends_with('/')
        && !before.ends_with("//")
        && !before.ends_with(" /")
        && label.starts_with(char::is_uppercase);
    let is_version = is_product || text::tail(label, 7).eq_ignore_ascii_case("version");
    let is_whole =
        super::shape::starts_word(text, span.start()) && !Cursor::at(text, span.end()).peek().is_ascii_alphabetic();
    (is_whole && !is_version).then(|| Span::within(text, address))
}

fn ipv6(text: &str, span: Span) -> Option<Span> {
    let all = span.of(text);
    // A label and its colon may come before it, and a colon or a port after it.
    let starts = [Some(all), all.split_once(':').map(|(_, rest)| rest)];
    let mut candidates = starts
        .into_iter()
        .flatten()
        .flat_map(|start| [Some(start), start.rsplit_once(':').map(|(rest, _)| rest)])
        .flatten();
    let address = candidates.find(|address| address.parse::<Ipv6Addr>().is_ok())?;
    // `a::b` is a path in C++ or Rust, `$1::date` a cast, and eight pairs of digits are a hardware address.
    let is_pairs = address.split(':').all(|group| group.len() == 2);
    let is_whole = address.len() == all.len() || !all.trim_end_matches(address).ends_with("::");
    let is_apart = !matches!(Cursor::at(text, span.start()).previous(), b'$' | b'_');
    let is_path = address.len() < all.len() && address.matches(':').count() == 2 && !address.starts_with("::");
    (address.contains(char::is_numeric) && !is_pairs && is_whole && is_apart && !is_path)
        .then(|| Span::within(text, address))
}
