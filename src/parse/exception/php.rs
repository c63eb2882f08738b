//! PHP, as the interpreter and Monolog print it:
//!
//! ```text
//! PHP Fatal error:  Uncaught RuntimeException: No currency in /srv/Basket.php:64
//! Stack trace:
//! #0 /srv/Checkout.php(28): Shop\Basket->total()
//!
//! {"exception":"[object] (RuntimeException(code: 0): No currency at /srv/Basket.php:64)
//! [stacktrace]
//! ```

use super::{Found, Grammar, Kind, lines_while};
use crate::event::{Frame, Runtime};
use crate::text::{self, ByteSet, Cursor, Span};

pub(super) static GRAMMAR: Grammar = Grammar {
    cues: &["[object] (", ":  Uncaught ", "\nStack trace:\n#0", LINKS[1]],
    read,
    runtime: Runtime { name: "php", frame: read_frame, innermost_last: false },
};

/// What stands between two exceptions of a chain. Monolog makes each line end a space.
const LINKS: [&str; 2] = ["\nNext ", "{main}  Next "];

static CLASS: ByteSet = ByteSet::word_and(b"\\@");

fn read(text: &str, at: usize) -> Option<Found<'_>> {
    let mut cursor = Cursor::at(text, at);
    if !cursor.eat_str("[object] (") && !cursor.eat_str(":  Uncaught ") {
        // An exception cast to a string.
        let mut words = text::head(text, at).split_ascii_whitespace().filter_map(|word| word.strip_suffix(':'));
        cursor = Cursor::at(text, Span::within(text, words.find(|word| super::sounds_like_exception(word))?).start());
    }
    // PHP prints a chain from its first exception, and the one that escaped is the last.
    let last = LINKS.iter().find_map(|link| Some(cursor.rest().rfind(link)? + link.len()));
    cursor.skip(last.unwrap_or(0));
    let start = cursor.position();
    let class = Some(cursor.take_while(|byte| CLASS.has(byte))).filter(|class| !class.is_empty())?;
    if cursor.eat_str("(code: ") {
        cursor.until(b')');
        cursor.skip(1);
    }
    cursor.expect(b':')?;
    let rest = cursor.rest();
    let said = lines_while(rest, |line| {
        !text::starts_with_any(line, &["[stacktrace]", "Stack trace:", "[previous exception]"])
    });
    let place = [" at /", " in /"].iter().filter_map(|words| said.rfind(words)).max();
    let stack = Span::new(place.unwrap_or(said.len()), rest.len()).of(rest);
    Some(Found { kind: Kind::Printed(class), message: text::head(said, place.unwrap_or(said.len())), start, stack })
}

fn read_frame<'a>(line: &'a str, _after: &'a str) -> Option<Frame<'a>> {
    let (_, rest) = line.strip_prefix('#')?.split_once(' ')?;
    let (place, function) = rest.split_once(": ")?;
    let (file, line) = place.trim_end_matches(')').rsplit_once('(').unwrap_or((place, ""));
    Some(Frame { file, line, function, is_library: file.contains("/vendor/") })
}
