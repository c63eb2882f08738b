//! Finds the exception in a message.
//!
//! Each runtime's [`Grammar`] lists cues: text that its traces hold and little else does. One
//! pass looks for them all, and a grammar reads only around its own.

mod bare;
mod dart;
mod dotnet;
mod elixir;
mod erlang;
mod escaped;
mod fingerprint;
mod gin;
mod go;
mod jvm;
mod node;
mod php;
mod python;
mod rich;
mod ruby;
mod rust;

use std::borrow::Cow;

use aho_corasick::AhoCorasick;

use crate::event::{Exception, Frame, Runtime};
use crate::text::{self, ByteSet, Cursor, Span};

/// Grammars that share a cue are tried in this order.
static GRAMMARS: [&Grammar; 13] = [
    &elixir::GRAMMAR,
    &erlang::GRAMMAR,
    &python::GRAMMAR,
    &rich::GRAMMAR,
    &jvm::GRAMMAR,
    &dotnet::GRAMMAR,
    &node::GRAMMAR,
    &ruby::GRAMMAR,
    &go::GRAMMAR,
    &gin::GRAMMAR,
    &rust::GRAMMAR,
    &php::GRAMMAR,
    &dart::GRAMMAR,
];

/// Cues that only the second reading follows: frames without their indentation, Dart's, and rich's box.
const SECOND_CUES: [&str; 4] = ["\n at ", "\nat ", dart::CUE, rich::TITLE];

/// A grammar may read all of the text for each cue, so only this many are followed up.
const MAX_CUES: usize = 12;

/// What the name of an exception's type is made of.
static NAME: ByteSet = ByteSet::word_and(b".$");

struct Grammar {
    cues: &'static [&'static str],
    /// Reads the text, given the offset of a cue in it.
    read: for<'a> fn(&'a str, usize) -> Option<Found<'a>>,
    runtime: Runtime,
}

/// An exception, as slices of the text.
#[derive(Clone, Copy)]
struct Found<'a> {
    kind: Kind<'a>,
    message: &'a str,
    /// Where it starts. It ends with its stack or its message, whichever is later.
    start: usize,
    stack: &'a str,
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    Printed(&'a str),
    /// The runtime prints no type, and this is its word for the failure.
    Implied(&'static str),
}

pub struct Reader {
    /// For each of the finder's cues, the grammars that have it.
    grammars: Vec<Vec<&'static Grammar>>,
    finder: AhoCorasick,
}

impl Reader {
    pub fn new() -> Self {
        let mut cues: Vec<_> = GRAMMARS.iter().flat_map(|grammar| grammar.cues).copied().collect();
        cues.sort_unstable();
        cues.dedup();
        let having = |cue| GRAMMARS.into_iter().filter(|grammar| grammar.cues.contains(cue)).collect();
        Self { finder: text::finder(&cues), grammars: cues.iter().map(having).collect() }
    }

    /// Reads the exception in a part of the message's raw text.
    ///
    /// If a first reading finds no frames, a second looks for them in rarer forms. Where the two agree on
    /// the type, the fingerprint is the first's: dashboards already know the exception by it.
    pub fn read(&self, raw: &str, within: Span) -> Option<Exception<'static>> {
        let text = within.of(raw);
        let place = |(found, runtime): (Found<'_>, _)| found.place(text, runtime, |at| within.start() + at);
        let frameless = |found| (found, &bare::RUNTIME);
        let first = self.find(text, |cue| !SECOND_CUES.contains(&cue));
        let first = first.or_else(|| bare::opening(text).map(frameless)).map(place);
        if first.as_ref().is_some_and(|error| error.runtime.frames(error.stack.of(raw)).next().is_some()) {
            return first;
        }
        let second = self.find(text, |cue| SECOND_CUES.contains(&cue)).map(place).or_else(|| {
            escaped::candidates(raw, within).find_map(|copy| {
                let (found, runtime) = self.find(&copy.text, |_| true)?;
                Some(found.place(&copy.text, runtime, |at| copy.logged(at)))
            })
        });
        match (first, second) {
            (Some(first), Some(second)) if first.kind == second.kind => {
                Some(Exception { fingerprint: first.fingerprint, ..second })
            }
            (first, second) => second.or(first).or_else(|| bare::further_in(text).map(frameless).map(place)),
        }
    }

    fn find<'a>(&self, text: &'a str, is_wanted: impl Fn(&str) -> bool) -> Option<(Found<'a>, &'static Runtime)> {
        let cues = self.finder.find_iter(text).filter(|cue| is_wanted(&text[cue.range()]));
        cues.take(MAX_CUES).find_map(|cue| {
            // A cue may start with a line end, to say that it starts a line.
            let at = cue.start() + usize::from(Cursor::at(text, cue.start()).peek() == b'\n');
            let mut grammars = self.grammars[cue.pattern()].iter();
            grammars.find_map(|grammar| Some(((grammar.read)(text, at)?, &grammar.runtime)))
        })
    }
}

impl Found<'_> {
    /// `logged` says where an offset of `text` is in the message's raw text.
    fn place(self, text: &str, runtime: &'static Runtime, logged: impl Fn(usize) -> usize) -> Exception<'static> {
        let place = |part: &str| match Span::within(text, part) {
            _ if part.is_empty() => Span::default(),
            span => Span::new(logged(span.start()), logged(span.end())),
        };
        let (message, stack) = (self.message.trim_ascii(), self.stack.trim_ascii_end());
        let (kind, name) = match self.kind {
            // Monolog prints a namespace as JSON does.
            Kind::Printed(name) => (Cow::Owned(name.replace("\\\\", "\\")), name),
            Kind::Implied(word) => (Cow::Borrowed(word), ""),
        };
        let end = [name, message, stack].into_iter().map(|part| place(part).end()).max().unwrap_or_default();
        Exception {
            fingerprint: fingerprint::of(&kind, message, stack, runtime),
            kind,
            message: place(message),
            extent: Span::new(logged(self.start), end),
            stack: place(stack),
            runtime,
        }
    }
}

/// The text before the line that holds offset `at`, and the text from that line on.
fn split_before_line(text: &str, at: usize) -> (&str, &str) {
    text.split_at_checked(text::line_start(text, at)).unwrap_or((text, ""))
}

/// The lines at the start of `text` that are `wanted`.
fn lines_while(text: &str, wanted: impl Fn(&str) -> bool) -> &str {
    let last = text::lines(text).take_while(|line| wanted(line)).last();
    text::head(text, last.map_or(0, |line| Span::within(text, line).end()))
}

/// Whether a name ends as the types of exceptions do.
fn sounds_like_exception(name: &str) -> bool {
    let last = text::ending(name, |byte| !matches!(byte, b'.' | b'$' | b':' | b'\\'));
    let has_ending =
        ["Exception", "Error", "Throwable", "Fault", "Failure", "Timeout"].iter().any(|ending| last.ends_with(ending));
    has_ending && last.starts_with(|first: char| first.is_ascii_uppercase())
}

/// Finds `Type: message` in the lines that come before a trace's first frame. A type that starts a
/// line is the better sign, but a logger may have put words before it.
fn banner<'a>(before: &'a str, stack: &'a str, is_type: impl Fn(&str) -> bool) -> Option<Found<'a>> {
    let named = |word: &'a str| {
        let word = word.trim_start_matches('[');
        let name = Cursor::new(word).word_with(b".$").of(word);
        let place = Span::within(before, name);
        let mut rest = place.after(before);
        // Node's `Error [CODE]: ` and .NET's `SocketException (111): `.
        if rest.starts_with(" [") || rest.starts_with(" (") {
            rest = text::head(rest, 64).find([']', ')']).map_or(rest, |end| Span::new(end + 1, rest.len()).of(rest));
        }
        let message = rest.strip_prefix(':').or_else(|| (rest.is_empty() || rest.starts_with('\n')).then_some(rest))?;
        is_type(name).then_some(Found { kind: Kind::Printed(name), message, start: place.start(), stack })
    };
    let lines = || text::lines(before).map(str::trim_ascii_start);
    let at_line_start = || {
        lines().find_map(|line| {
            named(line)
                .filter(|found| !line.starts_with("Error: ") || !text::split_line(found.message).0.contains("Error: "))
        })
    };
    at_line_start()
        .or_else(|| lines().flat_map(|line| line.split(' ').skip(1)).find_map(named))
        .or_else(|| lines().find_map(named))
}

/// Splits `file:12` or `file:12:5`.
fn location(place: &str) -> (&str, &str) {
    fn split(place: &str) -> Option<(&str, &str)> {
        let colon = place.bytes().rposition(|byte| !byte.is_ascii_digit())?;
        (place.as_bytes()[colon] == b':' && colon + 1 < place.len()).then(|| (&place[..colon], &place[colon + 1..]))
    }
    split(place).map_or((place, ""), |found| split(found.0).unwrap_or(found))
}

fn frame<'a>(place: &'a str, function: &'a str, is_library: bool) -> Frame<'a> {
    let (file, line) = location(place);
    Frame { file, line, function, is_library }
}

fn contains_any(text: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| text.contains(part))
}
