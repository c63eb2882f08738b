//! The conversion patterns of logback, Log4j and Log4j 2, with Spring Boot's additions:
//!
//! ```text
//! %d{HH:mm:ss.SSS} %clr([%15.15t]){faint} %-5level %logger{36} [%X{user:-}] - %msg%n
//! ```

use anyhow::{Result, anyhow, bail, ensure};

use super::{MESSAGE, Padding, Piece, dates, field, look_up, to_pattern};
use crate::text::Cursor;

const MAX_DEPTH: usize = 8;

const CONVERSIONS: [(&str, &str); 23] = [
    ("p le level", "<level>"),
    ("c lo logger", "<logger>"),
    ("C class", "<class:name>"),
    ("t tn thread threadName", "<thread:any>"),
    ("T tid threadId", "<thread_id:number>"),
    ("tp threadPriority", "<thread_priority:number>"),
    ("pid processId", "{<pid>|????}"),
    ("F file", "<file>"),
    ("L line", "{<line>|?}"),
    ("M method", "<function>"),
    ("l location", "<location:text>"),
    ("r relative", "<elapsed_ms:number>"),
    ("N nano sn sequenceNumber lsn", "<sequence:number>"),
    ("u uuid", "<uuid:id>"),
    ("cn contextName", "<context:text>"),
    ("x NDC", "<tags:any>"),
    ("marker markerSimpleName", "<marker:text>"),
    ("kvp", "{<pairs>}"),
    ("esb applicationName applicationGroup", "{[<tags>] }"),
    ("correlationId", "{[<trace_id:trace>-<span_id:trace>] |[{ }] |[{ }-{ }] }"),
    ("m msg message", MESSAGE),
    ("n", "\n"),
    (
        "ex exception throwable xEx xException xThrowable rEx rException rThrowable rootException wEx xwEx wex nopex \
         nopexception caller",
        "",
    ),
];

/// Conversions that hold a pattern, and print it with at most a change of colour or length.
const WRAPPERS: &str = "clr highlight style replace enc encode maxLen maxLength equals equalsIgnoreCase black red green \
    yellow blue magenta cyan white gray boldRed boldGreen boldYellow boldBlue boldMagenta boldCyan boldWhite prefix";

/// Log4j 2's conversions whose pattern is printed only if its fields are not empty.
const OPTIONAL: [&str; 3] = ["notEmpty", "varsNotEmpty", "variablesNotEmpty"];

pub fn read(format: &str) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    read_into(format, 0, &mut pieces)?;
    Ok(pieces)
}

fn read_into(format: &str, depth: usize, pieces: &mut Vec<Piece>) -> Result<()> {
    ensure!(depth <= MAX_DEPTH, "conversions lie too deep in one another");
    let mut cursor = Cursor::new(format);
    while !cursor.is_done() {
        if cursor.eat_str("%%") || cursor.eat_str(r"\%") {
            pieces.push(Piece::Text("%".to_owned()));
        } else if cursor.eat(b'%') {
            conversion(&mut cursor, depth, pieces)?;
        } else {
            cursor.eat(b'\\');
            pieces.push(Piece::Text(cursor.span_until(b"%\\").of(format).to_owned()));
        }
    }
    Ok(())
}

/// Reads from an opening bracket past its partner, and gives what lies between them.
pub fn enclosed<'a>(cursor: &mut Cursor<'a>, opener: u8, closer: u8) -> Result<&'a str> {
    let (start, mut depth) = (cursor.position(), 0);
    while let Some(byte) = cursor.next_byte() {
        depth += i32::from(byte == opener) - i32::from(byte == closer);
        cursor.skip(usize::from(byte == b'\\'));
        if depth == 0 {
            return Ok(&cursor.text()[start + 1..cursor.position() - 1]);
        }
    }
    bail!("{} is not closed", cursor.since(start))
}

fn conversion(cursor: &mut Cursor<'_>, depth: usize, pieces: &mut Vec<Piece>) -> Result<()> {
    let is_left_aligned = cursor.eat(b'-');
    let padding = cursor
        .number()
        .map_or(Padding::None, |width| if is_left_aligned { Padding::After(width) } else { Padding::Before });
    let most = cursor.eat(b'.').then(|| cursor.take_while(|byte| byte == b'-' || byte.is_ascii_digit()));
    let word = cursor.take_while(|byte| byte.is_ascii_alphabetic());
    let is_wrapper = word.is_empty() || WRAPPERS.split_ascii_whitespace().any(|wrapper| wrapper == word);
    let has_pattern = cursor.peek() == b'(' && (is_wrapper || word == "esb");
    let pattern = has_pattern.then(|| enclosed(cursor, b'(', b')')).transpose()?;
    let mut options = Vec::new();
    while cursor.peek() == b'{' {
        options.push(enclosed(cursor, b'{', b'}').map_err(|error| anyhow!("%{word}{error}"))?);
    }
    let first = options.first().copied().unwrap_or_default();
    let slot = match word {
        _ if is_wrapper && (pattern.is_some() || !word.is_empty()) => {
            let padding = Piece::Slot(if padding == Padding::None { "" } else { "{ }" }.to_owned());
            pieces.push(padding.clone());
            read_into(pattern.unwrap_or(first), depth + 1, pieces)?;
            pieces.push(padding);
            return Ok(());
        }
        _ if OPTIONAL.contains(&word) => {
            let mut inner = Vec::new();
            read_into(first, depth + 1, &mut inner)?;
            format!("{{{}}}", to_pattern(&inner).replace(" | ", r" \| ").replace(":text>", ":word>"))
        }
        "d" | "date" => dates::java(&options)?,
        "p" | "le" | "level" if first.contains("length=1") || matches!(most, Some("1" | "-1")) => {
            "<level:letter>".to_owned()
        }
        "p" | "le" | "level" if let Some(slot) = renamed_levels(first) => slot,
        // logback prints the whole context bare, and Log4j in braces.
        "X" | "mdc" | "MDC" | "K" | "map" | "MAP" if first.is_empty() || first.contains(',') => {
            r"{\{{<pairs>}\}|<pairs>}".to_owned()
        }
        "X" | "mdc" | "MDC" | "K" | "map" | "MAP" | "property" => field(first.split(":-").next().unwrap_or(first))?,
        _ if let Some(slot) = look_up(&CONVERSIONS, word) => slot.to_owned(),
        _ => bail!("%{word} is not a conversion of logback or log4j that can be matched"),
    };
    pieces.push(Piece::of(&slot, padding));
    Ok(())
}

/// Log4j 2's `%level{WARN=Warning, ERROR=Oops}`. A level that it does not list keeps its name.
fn renamed_levels(option: &str) -> Option<String> {
    const LEVELS: [&str; 6] = ["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"];
    let names: Vec<_> = option
        .split(',')
        .filter_map(|entry| entry.trim().split_once('='))
        .filter(|(level, _)| LEVELS.contains(level))
        .collect();
    let name =
        |level: &'static str| names.iter().find(|(renamed, _)| *renamed == level).map_or(level, |(_, name)| name);
    (!names.is_empty()).then(|| format!("<level:{}>", LEVELS.map(|level| format!("{}={level}", name(level))).join("|")))
}
