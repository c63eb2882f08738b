//! What rotations call a log's older files.
//!
//! A file that has been seen is known by its content. Names matter for one that was begun and rotated
//! with nobody looking, and for telling a log's own copy from another log that has the same text.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::folders::{self, Entry};

const SEPARATORS: [char; 3] = ['.', '-', '_'];
const COMPRESSED: [&str; 6] = [".gz", ".zst", ".zstd", ".xz", ".bz2", ".gzip"];
const WORDS: [&str; 5] = ["old", "bak", "prev", "previous", "backup"];

/// A number of this many digits is a date or a time, and no count.
const DATE_DIGITS: usize = 8;

fn name_of(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

fn unpacked(name: &str) -> &str {
    COMPRESSED.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// The name that a compressed file was made from, if its own name shows that.
pub fn packed_from(path: &Path) -> Option<PathBuf> {
    let name = name_of(path);
    (unpacked(&name) != name).then(|| path.with_file_name(unpacked(&name)))
}

/// `app` for `app.log`.
fn stem(name: &str) -> &str {
    name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(name)
}

fn digits(name: &str) -> String {
    name.chars().filter(char::is_ascii_digit).collect()
}

fn is_serial(text: &str) -> bool {
    text.strip_prefix(SEPARATORS)
        .is_some_and(|serial| serial.starts_with(|first: char| first.is_ascii_digit()) || WORDS.contains(&serial))
}

/// Whether `other` is named as `log` with a rotation's suffix: `app.log.1`, `app.log-20260302.gz`, `app.log.old`.
pub fn has_suffix(log: &Path, other: &Path) -> bool {
    let (log, other) = (name_of(log), name_of(other));
    let suffix = unpacked(&other).strip_prefix(&*log);
    *other != *log && !other.ends_with(".tmp") && suffix.is_some_and(|suffix| suffix.is_empty() || is_serial(suffix))
}

/// As `has_suffix`, or `app.1.log` or `app-2026-03-02.log`. It is not `app-2.log`, which may be another program's.
pub fn is_rotated_name(log: &Path, other: &Path) -> bool {
    let (name, rotated) = (name_of(log), name_of(other));
    let infix = || unpacked(&rotated).strip_prefix(stem(&name))?.strip_suffix(name.strip_prefix(stem(&name))?);
    let is_own = |serial: &str| serial.starts_with('.') || digits(serial).len() >= DATE_DIGITS;
    has_suffix(log, other) || infix().is_some_and(|serial| is_serial(serial) && is_own(serial))
}

/// As `is_rotated_name`, for a file in the log's own folder.
pub fn is_rotated(log: &Path, other: &Path) -> bool {
    log.parent() == other.parent() && is_rotated_name(log, other)
}

/// The paths that `path` would be a rotated form of, by its suffix.
pub fn logs_of(path: &Path) -> Vec<PathBuf> {
    let name = name_of(path);
    let logs = name.match_indices(SEPARATORS).map(|(at, _)| path.with_file_name(&name[..at]));
    logs.filter(|log| has_suffix(log, path)).collect()
}

/// The rotated forms of `log` among a folder's entries.
pub fn rotated_in(log: &Path, folder: &Path, entries: &[Entry]) -> Vec<PathBuf> {
    let prefixes = SEPARATORS.map(|separator| format!("{}{separator}", stem(&name_of(log))));
    let alike = prefixes.iter().flat_map(|prefix| folders::starting_with(entries, prefix.as_bytes()));
    alike.map(|entry| folder.join(&entry.name)).filter(|other| is_rotated_name(log, other)).collect()
}

/// A name with `#` for each word that counts or dates something, so `old-7.txt.gz` and `old-12.txt` are both
/// `old-#.txt`.
fn form(name: &str) -> String {
    let is_serial = |word: &str| {
        word.bytes().any(|byte| byte.is_ascii_digit())
            || word.len() >= 4 && word.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    let words = unpacked(name).split_inclusive(|character: char| !character.is_alphanumeric()).map(|piece| {
        let word = piece.trim_end_matches(|character: char| !character.is_alphanumeric());
        if is_serial(word) { format!("#{}", &piece[word.len()..]) } else { piece.to_owned() }
    });
    words.collect()
}

/// A log's way of naming its older files, as learned from what became of one of them.
pub struct Scheme<'a> {
    pub log: &'a Path,
    pub example: &'a Path,
}

impl Scheme<'_> {
    pub fn fits(&self, other: &Path) -> bool {
        let (log, example, other) = (name_of(self.log), name_of(self.example), name_of(other));
        // The log's own name stays as it is, so that `web1.log.3` is no example for `web2.log.3`.
        let form_of = |name: &str| match name.split_once(stem(&log)) {
            Some((before, after)) => (form(before), Some(form(after))),
            None => (form(name), None),
        };
        // As in `app.log.Monday`.
        let has_word = |name: &str| {
            let word = unpacked(name).strip_prefix(&*log).and_then(|suffix| suffix.strip_prefix(SEPARATORS));
            word.is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()) && !WORDS.contains(&word))
        };
        other != log && (form_of(&example) == form_of(&other) || has_word(&example) && has_word(&other))
    }
}

/// Whether `other` comes between two files that a link has pointed to, as `app-2.log` between `app-1.log` and
/// `app-3.log`.
pub fn is_between(old: &Path, other: &Path, new: &Path) -> bool {
    let [old, other, new] = [old, other, new].map(|path| (form(&name_of(path)), Serial::of(path, "")));
    old.0 == other.0 && other.0 == new.0 && old.1 < other.1 && other.1 < new.1
}

/// As `old-a.txt` and `old-b.txt`. An extension alone is too little to have in common.
pub fn differ_in_one_word(one: &Path, other: &Path) -> bool {
    let (one, other) = (name_of(one), name_of(other));
    let [one, other] = [&one, &other].map(|name| stem(unpacked(name)).split(SEPARATORS).collect::<Vec<_>>());
    one.len() > 1 && one.len() == other.len() && one.iter().zip(&other).filter(|(one, other)| one != other).count() == 1
}

/// Whether `other` is named after `log`, as `app-copy.log` is after `app.log`.
pub fn is_named_after(log: &Path, other: &Path) -> bool {
    let (name, rest) = (name_of(log), name_of(other));
    log.parent() == other.parent()
        && name != rest
        && rest.strip_prefix(stem(&name)).is_some_and(|rest| rest.starts_with(SEPARATORS))
}

/// Whether the counts of a `run` of a log's files pass over one that none of `all` has, as `app.log.1` and
/// `app.log.3` pass over `app.log.2`.
pub fn has_gap<'p>(log: &Path, run: impl Iterator<Item = &'p Path>, all: impl Iterator<Item = &'p Path>) -> bool {
    let name = name_of(log);
    let count = |path: &Path| unpacked(&name_of(path)).strip_prefix(&*name)?.strip_prefix('.')?.parse::<u16>().ok();
    let (run, all): (BTreeSet<_>, BTreeSet<_>) = (run.filter_map(count).collect(), all.filter_map(count).collect());
    run.first().zip(run.last()).is_some_and(|(&first, &last)| (first..last).any(|count| !all.contains(&count)))
}

/// The digits of a name, as a number of any length.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Serial(usize, String);

impl Serial {
    fn of(path: &Path, stem: &str) -> Self {
        let digits = digits(&unpacked(&name_of(path)).replacen(stem, "", 1));
        Self(digits.len(), digits)
    }
}

/// Sorts a log's rotated files by name, oldest first. Dates go up with time. Counts go down in logrotate and up in
/// Log4j, so they are taken to lead away from that of an `older` file.
pub fn sort<'p, T>(files: &mut [T], path: impl Fn(&T) -> &'p Path, log: &Path, older: Option<&Path>) {
    let name = name_of(log);
    let serial = |path: &Path| Serial::of(path, stem(&name));
    files.sort_by_key(|file| serial(path(file)));
    let goes_up = |first: Serial| first.0 >= DATE_DIGITS || older.is_some_and(|older| serial(older) < first);
    if !files.first().is_some_and(|first| goes_up(serial(path(first)))) {
        files.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotated_names_are_told_from_other_logs() {
        let is_rotated = |name| is_rotated_name(Path::new("app.log"), Path::new(name));
        let rotated = ["app.log.1", "app.log.2.gz", "app.log-20260302", "app.log.gz", "app.log.old", "app.1.log"];
        assert!(rotated.into_iter().chain(["app-2026-03-02.log.gz"]).all(is_rotated));
        let others = ["app.log", "app-2.log", "app.log.jsonl", "app.log.1.gz.tmp", "apple.log.1", "app.log.err"];
        assert!(!others.into_iter().any(is_rotated));
    }

    #[test]
    fn a_scheme_is_learned_from_one_name() {
        let fits =
            |log, example, other| Scheme { log: Path::new(log), example: Path::new(example) }.fits(Path::new(other));
        assert!(fits("current", "@4000000065e2f9a1.s", "@4000000065e2fb07.s"));
        assert!(fits("app.log", "app-1.log.gz", "app-12.log"));
        assert!(fits("app.log", "app.log.Mon", "app.log.Tue"));
        assert!(!fits("web1.log", "web1.log.3", "web2.log.3"));
        assert!(!fits("app.log", "app.log.1", "app.log.err"));
        assert!(!fits("app.log", "app-1.log", "app-worker.log"));
    }
}
