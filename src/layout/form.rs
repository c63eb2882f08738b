//! What may stand in a slot of a pattern: the `number` of `<pid:number>`.

use crate::text::{ByteSet, is_number};

#[derive(Debug)]
pub struct Form {
    pub name: &'static str,
    /// The bytes that it may hold.
    pub holds: ByteSet,
    /// Whether a run of such bytes has the form.
    pub fits: fn(&str) -> bool,
}

/// Loggers' default names, which are not told from a message's first word by their form.
const DEFAULT_NAMES: [&str; 4] = ["root", "__main__", "MainThread", "MainProcess"];

/// What ends the name of a host or a file, and seldom that of a module.
#[rustfmt::skip]
const ENDINGS: [&str; 28] = [
    "com", "org", "net", "io", "local", "test", "json", "yaml", "yml", "toml", "xml", "conf", "txt", "csv", "log", "html",
    "js", "py", "rb", "sh", "jar", "war", "pdf", "png", "jpg", "zip", "gz", "exe",
];

#[rustfmt::skip]
const SOURCE_FILES: [&str; 28] = [
    "c", "cc", "cpp", "cxx", "h", "hpp", "m", "mm", "go", "rs", "py", "rb", "js", "mjs", "ts", "java", "kt", "scala",
    "groovy", "cs", "php", "ex", "exs", "erl", "lua", "pl", "swift", "dart",
];

const METHODS: [&str; 9] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "CONNECT", "TRACE"];

const DIGITS: ByteSet = ByteSet::of(b"0123456789");
const HEX: ByteSet = DIGITS.with(b"abcdefABCDEF");
const CAPITALS: ByteSet = ByteSet::of(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ");
const NAME: ByteSet = ByteSet::word_and(b".-$@#/\\:");

static FORMS: [Form; 25] = [
    Form { name: "number", holds: DIGITS, fits: is_number },
    Form { name: "decimal", holds: DIGITS.with(b"."), fits: starts_with_digit },
    Form { name: "hex", holds: HEX.with(b"x"), fits: is_filled },
    // Hex digits that are too many to be a word or a count: a thread's `7f2a1b2c3700`.
    Form { name: "handle", holds: HEX.with(b"x"), fits: |handle| handle.len() >= 8 },
    // Seconds since a start, to the microsecond: `12.345678`.
    Form { name: "uptime", holds: DIGITS.with(b"."), fits: is_uptime },
    // A UUID, or a long run of hex digits.
    Form { name: "id", holds: HEX.with(b"-"), fits: |id| id.len() >= 16 },
    Form { name: "trace", holds: HEX, fits: |id| matches!(id.len(), 16 | 32) },
    Form { name: "erlang", holds: DIGITS.with(b"<.>"), fits: is_erlang_pid },
    Form { name: "address", holds: ByteSet::word_and(b".:-%[]"), fits: is_address },
    Form { name: "upper", holds: CAPITALS.with(b"_-"), fits: is_filled },
    Form { name: "method", holds: CAPITALS, fits: |word| METHODS.contains(&word) },
    Form { name: "identifier", holds: ByteSet::word_and(b"$<>?!"), fits: is_filled },
    Form { name: "name", holds: NAME, fits: is_name },
    // A name that does not start as a sentence does: `agent.server`, `raft`.
    Form { name: "lower", holds: NAME, fits: |name| is_name(name) && starts_in_lower_case(name) },
    // A class by its full name, or by a short one that is no plain word: `com.example.Cart`, `CartService`.
    Form { name: "type", holds: NAME, fits: is_type },
    // A class as the JVM and Rust write it, and Elixir and .NET do not: `com.example.Cart`, but not `Shop.Cart`.
    Form { name: "package", holds: NAME, fits: |name| is_class(name) && starts_in_lower_case(name) },
    // A name with a colon in it: `shop:orders`.
    Form { name: "namespace", holds: NAME, fits: is_namespace },
    Form { name: "class", holds: NAME.with(b"[]"), fits: is_class },
    Form { name: "file", holds: NAME.with(b"+"), fits: is_source_file },
    // A source file of JavaScript or TypeScript.
    Form { name: "script", holds: NAME, fits: is_script },
    // One span of Rust's tracing, with its fields: `request{id=7}`.
    Form { name: "span", holds: ByteSet::all_but(b""), fits: is_span },
    Form { name: "word", holds: ByteSet::all_but(b" \t"), fits: is_filled },
    // A word, but no label such as `ERROR:`, after which a message may quote another.
    Form { name: "tag", holds: ByteSet::all_but(b" \t"), fits: is_tag },
    Form { name: "text", holds: ByteSet::all_but(b"\t"), fits: is_balanced },
    Form { name: "any", holds: ByteSet::all_but(b""), fits: |_| true },
];

impl Form {
    pub fn named(name: &str) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.name == name)
    }

    /// The lengths that a value at the start of `bytes` may have, from 0 up. It never ends inside a word.
    pub fn lengths(&self, bytes: &[u8]) -> impl Iterator<Item = usize> {
        let is_in_word = |&&byte: &&u8| byte.is_ascii_alphanumeric() && self.holds.has(byte);
        std::iter::successors(Some(0), move |&length| {
            let (&next, rest) = bytes[length..].split_first()?;
            self.holds.has(next).then(|| length + 1 + rest.iter().take_while(is_in_word).count())
        })
    }

    /// The name of the form that a field has if its slot names none.
    pub fn usual_for(key: &str) -> &'static str {
        match key {
            "pid" | "line" => "number",
            "logger" | "file" | "function" => "word",
            _ => "text",
        }
    }
}

fn is_filled(text: &str) -> bool {
    !text.is_empty()
}

fn is_tag(text: &str) -> bool {
    let is_label = |label: &str| label.len() > 2 && label.bytes().all(|byte| byte.is_ascii_uppercase());
    is_filled(text) && !text.strip_suffix(':').is_some_and(is_label)
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

fn starts_in_lower_case(text: &str) -> bool {
    text.starts_with(char::is_lowercase)
}

fn is_uptime(text: &str) -> bool {
    text.split_once('.').is_some_and(|(seconds, micros)| is_number(seconds) && is_number(micros) && micros.len() == 6)
}

fn is_erlang_pid(text: &str) -> bool {
    let inside = text.strip_prefix('<').and_then(|text| text.strip_suffix('>'));
    inside.is_some_and(|inside| inside.split('.').filter(|part| is_number(part)).count() == 3)
}

/// An IP address or a host's full name, perhaps with a port.
fn is_address(text: &str) -> bool {
    let is_ipv6 = text.contains("::") || text.matches(':').count() >= 7;
    let is_dotted = text.contains('.') && text.starts_with(|first: char| first.is_ascii_alphanumeric());
    (is_dotted && text.matches(':').count() <= 1 && !text.ends_with(['.', ':']))
        || is_ipv6
        || text.starts_with("localhost")
}

pub fn is_in_name(byte: u8) -> bool {
    NAME.has(byte)
}

/// A colon stands in a name only as `::`.
fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.split("::").all(|part| !part.is_empty() && !part.contains(':'))
}

/// Whether a word is the full name of a module or a class, or a logger's default name.
pub fn is_class(word: &str) -> bool {
    // Tomcat's loggers end in brackets: `o.a.c.c.C.[Tomcat].[localhost].[/]`.
    let word = if word.ends_with(']') { word.split_once(".[").map_or(word, |(class, _)| class) } else { word };
    let is_qualified = |(path, last): (&str, &str)| {
        is_name(last) && (path.ends_with(':') || !(ENDINGS.contains(&last) || SOURCE_FILES.contains(&last)))
    };
    DEFAULT_NAMES.contains(&word)
        || (is_name(word)
            && !word.contains(['/', '@', '[', ']'])
            && word.rsplit_once(['.', ':']).is_some_and(is_qualified))
}

fn is_type(text: &str) -> bool {
    let has_humps = text.starts_with(char::is_uppercase)
        && text.contains(char::is_lowercase)
        && text.matches(char::is_uppercase).count() > 1;
    is_class(text) || (is_name(text) && has_humps)
}

fn is_namespace(text: &str) -> bool {
    text.contains(':') && text.split(':').all(|part| is_name(part) && starts_in_lower_case(part))
}

fn is_source_file(text: &str) -> bool {
    text.rsplit_once('.').is_some_and(|(_, ending)| SOURCE_FILES.contains(&ending))
}

fn is_script(text: &str) -> bool {
    text.rsplit_once('.').is_some_and(|(_, ending)| ["js", "mjs", "cjs", "jsx", "ts", "tsx"].contains(&ending))
}

fn is_span(text: &str) -> bool {
    text.ends_with('}') && text.split_once('{').is_some_and(|(name, _)| name.bytes().all(is_in_name) && is_name(name))
}

/// Whether each square bracket in it is closed in it.
fn is_balanced(text: &str) -> bool {
    let step = |depth: u32, byte| match byte {
        b'[' => Some(depth + 1),
        b']' => depth.checked_sub(1),
        _ => Some(depth),
    };
    text.bytes().try_fold(0, step) == Some(0)
}
