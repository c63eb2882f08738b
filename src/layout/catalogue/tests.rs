//! Checks every sample against every row, and keeps `docs/catalogue.md` fresh.

use std::fmt::Write;

use super::*;
use crate::time::{Date, Stamp};

/// What a layout reads from a sample, as the row writes it: `time | level | key=value | … | message`.
fn reading(layout: &Layout, sample: &str, is_known: bool) -> Option<String> {
    let (first, second) = sample.split_once('\n').unwrap_or((sample, ""));
    let (mut parts, mut more) = (Vec::new(), Vec::new());
    let header = layout.read(first, is_known, &mut parts)?;
    let found = layout.pattern(header.pattern)?.read_second(second, Default::default(), &mut more);
    parts.extend(more.iter().map(|part| part.shifted(first.len() + 1)));
    let start = found.map_or(header.end, |found| first.len() + 1 + found.end);
    let severity = found.and_then(|found| found.severity).or(header.severity);
    let stamp = found.and_then(|found| found.stamp).or(header.stamp);
    let mut columns: Vec<_> = stamp.map(spelled).into_iter().collect();
    columns.extend(severity.map(|severity| severity.name().to_owned()));
    columns.extend(
        parts.iter().map(|part| format!("{}={}", part.key(sample).unwrap_or("message"), part.value.of(sample))),
    );
    columns.push(sample[start..header.tail.map_or(sample.len(), |tail| tail.start())].trim().to_owned());
    Some(columns.join(" | ").trim_end().to_owned())
}

fn spelled(Stamp { date, clock, nanos, digits, offset, .. }: Stamp) -> String {
    let date = match date {
        Date::Missing => String::new(),
        Date::NoYear { month, day } => format!("{month:02}-{day:02} "),
        Date::Full { year, month, day } => format!("{year}-{month:02}-{day:02} "),
    };
    let fraction = format!(".{nanos:09}")[..usize::from(digits) + usize::from(digits > 0)].to_owned();
    let zone = offset.map_or_else(String::new, |offset| format!("{:+03}", offset / 3600));
    format!("{date}{:02}:{:02}:{:02}{fraction}{zone}", clock / 3600, clock / 60 % 60, clock % 60)
}

fn name(layout: &Layout) -> &str {
    let Source::Catalogue { name, .. } = &layout.source else { panic!("not a row") };
    name
}

#[test]
fn each_sample_is_read_by_its_own_row_and_claimed_by_no_other() {
    let mut faults = Vec::new();
    for ((_, row), own) in FILES.iter().flat_map(|(_, file)| rows(file)).zip(&*LAYOUTS) {
        let (samples, rest) = row.samples.as_chunks();
        assert!(rest.is_empty(), "{}: a sample has no reading", name(own));
        let mut used = Vec::new();
        for [sample, wanted] in samples {
            let line = sample.lines().next().unwrap();
            let got = reading(own, sample, true);
            if got.as_ref() != Some(wanted) {
                faults.push(format!("{}: {sample}\n    gives {got:?}", name(own)));
            }
            used.extend(own.read(line, true, &mut Vec::new()).map(|header| header.pattern));
            // A common row may match another program's line, as long as it loses to that program's row.
            let is_first_sight = own.read(line, false, &mut Vec::new()).is_some();
            let chosen = find(line, &mut Vec::new()).map(|(chosen, _)| chosen);
            if is_first_sight && chosen.is_none() {
                faults.push(format!("{}: {sample}\n    is never offered to its row", name(own)));
            }
            let claims = |other: &&Arc<Layout>| {
                let matches = other.read(line, false, &mut Vec::new()).is_some();
                matches
                    && !Arc::ptr_eq(other, own)
                    && (other.is_specific() || chosen.is_some_and(|chosen| Arc::ptr_eq(chosen, other)))
            };
            for other in LAYOUTS.iter().filter(claims).filter(|_| is_first_sight) {
                faults.push(format!("{}: {sample}\n    is claimed by {}", name(own), name(other)));
            }
        }
        if let Some(index) = (0..own.patterns.len() + own.also.len()).find(|index| !used.contains(index)) {
            faults.push(format!("{}: pattern {} has no sample", name(own), index + 1));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_programs_row_takes_a_word_from_the_message_of_a_homemade_layout() {
    let times = ["2026-03-02 09:14:07,120", "2026-03-02T09:14:07.120Z", "2026/03/02 09:14:07", "03/02/26 09:14:07"];
    let headers = ["@ ", "[@] ", "@ INFO ", "[@] INFO ", "@ [INFO] ", "INFO [@] ", "@ | INFO | ", "@ [main] INFO "];
    let messages = ["Timeout: db is slow", "done - 3 items", "add user A to group", "3 items left", "a > b is false"];
    for header in times.iter().flat_map(|time| headers.map(|header| header.replace('@', time))) {
        for line in messages.map(|message| format!("{header}{message}")) {
            let row = find(&line, &mut Vec::new()).filter(|(row, found)| row.is_specific() && found.end > header.len());
            assert_eq!(row.map(|(row, _)| name(row)), None, "{line}");
        }
    }
}

#[test]
fn no_two_rows_have_one_name() {
    let names: std::collections::BTreeSet<_> = LAYOUTS.iter().map(|layout| name(layout)).collect();
    assert_eq!(names.len(), LAYOUTS.len());
}

#[test]
fn the_list_in_the_docs_is_fresh() {
    let mut list = format!(
        "# The catalogue\n\nThese {} layouts are known without any option. [Layouts](layouts.md) explains the patterns, \
         and how to add a row.\nThis page is generated from `src/layout/catalogue`.\n",
        LAYOUTS.len()
    );
    for (heading, file) in FILES {
        write!(list, "\n## {heading}\n\n| Name | Printed by | Pattern |\n|---|---|---|\n").unwrap();
        for (name, row) in rows(file) {
            let patterns: Vec<_> =
                row.patterns.iter().map(|pattern| format!("`{}`", pattern.replace('|', r"\|"))).collect();
            writeln!(list, "| `{name}` | {} | {} |", row.about, patterns.join("<br>")).unwrap();
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/catalogue.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &list).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).is_ok_and(|written| written == list),
        "stale; run UPDATE_DOCS=1 cargo test catalogue"
    );
}
