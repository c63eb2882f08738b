//! Reads the values of options. Each error says what was expected.

use std::time::Duration;

use encoding_rs::Encoding;
use jiff::tz::{Offset, TimeZone};
use jiff::{Span, SpanRelativeTo, Timestamp};
use regex::Regex;

use crate::layout::Given;
use crate::output;
use crate::severity::Severity;
use crate::text::Cursor;
use crate::time::{DAY, Layout, Stamp};
use crate::transform::filter::{Moment, Rule};

type Parsed<T> = Result<T, String>;

/// A number and one of `units`, in any case.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let mut cursor = Cursor::new(text.trim());
    let number: f64 = cursor.take_while(|byte| byte.is_ascii_digit() || byte == b'.').parse().ok()?;
    let (_, scale) = units.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(cursor.rest().trim()))?;
    Some(number * scale)
}

pub fn duration(text: &str) -> Parsed<Duration> {
    let seconds =
        quantity(text, &[("ms", 0.001), ("s", 1.0), ("m", 60.0), ("h", 3600.0)]).or((text == "0").then_some(0.0));
    let seconds = seconds
        .filter(|&seconds| seconds <= DAY as f64)
        .ok_or("expected a time of up to a day, such as 250ms or 2s")?;
    Ok(Duration::from_secs_f64(seconds))
}

pub fn size(text: &str) -> Parsed<u64> {
    const KIB: f64 = 1024.0;
    #[rustfmt::skip]
    const UNITS: [(&str, f64); 14] = [
        ("", 1.0), ("B", 1.0), ("KB", 1e3), ("MB", 1e6), ("GB", 1e9), ("K", KIB), ("Ki", KIB), ("KiB", KIB), ("M", KIB * KIB),
        ("Mi", KIB * KIB), ("MiB", KIB * KIB), ("G", KIB * KIB * KIB), ("Gi", KIB * KIB * KIB), ("GiB", KIB * KIB * KIB),
    ];
    Ok(quantity(text, &UNITS).filter(|&bytes| bytes >= 1.0).ok_or("expected a size such as 4096, 256KiB or 100MB")?
        as u64)
}

pub fn event_size(text: &str) -> Parsed<usize> {
    let bytes = size(text)?;
    if (16..=256 << 20).contains(&bytes) {
        Ok(bytes as usize)
    } else {
        Err("expected a size from 16 bytes to 256MiB".into())
    }
}

pub fn encoding(label: &str) -> Parsed<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "expected a label such as utf-16le, latin1 or shift_jis".into())
}

pub fn regex(source: &str) -> Parsed<Regex> {
    // The last line names the fault. Those before it draw the pattern.
    Regex::new(source).map_err(|error| {
        format!("bad regex: {}", error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: "))
    })
}

pub fn pattern(format: &str) -> Parsed<Given> {
    Given::pattern(format).map_err(|error| error.to_string())
}

pub fn zone(name: &str) -> Parsed<TimeZone> {
    let fixed = || Offset::from_seconds(Stamp::parse(&format!("00:00:00{name}"))?.offset?).ok().map(TimeZone::fixed);
    let zone = if name.starts_with(['+', '-']) || name == "Z" { fixed() } else { TimeZone::get(name).ok() };
    zone.or_else(|| name.eq_ignore_ascii_case("local").then(local_zone))
        .ok_or_else(|| "expected a zone such as UTC, Europe/Paris or +02:00".into())
}

/// Days since 1970.
pub fn day(text: &str) -> Parsed<i64> {
    let midnight = Stamp::parse(&format!("{text}T00:00:00")).filter(|_| text.len() == 10 && text.find('-') == Some(4));
    Ok(midnight.and_then(|stamp| stamp.local_seconds()).ok_or("expected a date such as 2026-03-02")? / DAY)
}

/// A date with or without a time and a zone, a count since 1970, or an age, which is counted back from now.
pub fn moment(text: &str) -> Parsed<Moment> {
    let text = text.trim();
    // A log's own spelling will do, unless it leaves in doubt which number is the month.
    let as_logged = || {
        let stamp = Stamp::parse(text).filter(|stamp| stamp.spelling.layout != Layout::Slashed)?;
        let seconds = stamp.local_seconds()? - i64::from(stamp.offset.unwrap_or(0));
        let instant = Timestamp::new(seconds, stamp.nanos.cast_signed()).ok()?;
        Some(if stamp.offset.is_some() {
            Moment::Exact(instant)
        } else {
            Moment::Local(Offset::UTC.to_datetime(instant))
        })
    };
    let age = || {
        let age = text.parse::<Span>().ok()?.abs().to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
        Timestamp::now().checked_sub(age).ok().map(Moment::Exact)
    };
    as_logged()
        .or_else(|| text.parse().ok().map(Moment::Exact))
        .or_else(|| text.parse().ok().map(Moment::Local))
        .or_else(age)
        .ok_or_else(|| {
            "expected a time such as 2026-03-02 or 2026-03-02T09:14:07Z, or an age such as 90s, 2h or 7d".into()
        })
}

pub fn drop_rule(text: &str) -> Parsed<Rule> {
    let (path, source) = pair(text).map_err(|_| "expected a field, = and a regex, such as message=^ping")?;
    output::check_path(&path).map_err(|error| error.to_string())?;
    // It is most often a variable that was not set.
    if source.is_empty() {
        return Err("the regex is empty; write ^ to drop every event that has the field".into());
    }
    Ok(Rule::Drop(path, regex(&source)?))
}

pub fn level(word: &str) -> Parsed<Severity> {
    Severity::from_word(word).ok_or_else(|| format!("expected one of {}", Severity::ALL.map(Severity::name).join(", ")))
}

pub fn pair(text: &str) -> Parsed<(String, String)> {
    let (key, value) =
        text.split_once('=').filter(|(key, _)| !key.trim().is_empty()).ok_or("expected a key, = and a value")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

pub fn renaming(text: &str) -> Parsed<(String, String)> {
    pair(text).ok().filter(|(_, new)| !new.is_empty()).ok_or_else(|| "expected the old key, = and the new key".into())
}

/// As [`TimeZone::system`], which first lists the whole zone database. That is a third of the start-up time.
pub fn local_zone() -> TimeZone {
    let is_default = std::env::var_os("TZ").is_none();
    let rules = is_default.then(|| std::fs::read("/etc/localtime").ok()).flatten();
    rules.and_then(|rules| TimeZone::tzif("local", &rules).ok()).unwrap_or_else(TimeZone::system)
}

/// A list of keys as the user typed it, without its spaces and gaps.
pub fn keys(listed: &[String]) -> Vec<String> {
    listed.iter().map(|key| key.trim().to_owned()).filter(|key| !key.is_empty()).collect()
}
