//! `logstitch --out-dir DIR FILE_OR_DIR...`: each file to one of its own, several at once.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use super::destination::{self, keep_partial, keep_whole};
use super::filter::{Ending, Reader};
use super::progress::Progress;
use super::{FAILED, Outcome, complain};
use crate::input::Input;
use crate::input::archive::{self, EXTENSION, Entry};
use crate::notice::say;
use crate::output::sink::Draft;
use crate::pipeline::{self, USEFUL_THREADS};
use crate::settings::{Plan, Settings};
use crate::text::with_suffix;

struct Task<'a> {
    entry: &'a Entry,
    output: PathBuf,
}

pub fn run(settings: &Settings, plan: &Plan, inputs: &[PathBuf], out_dir: &Path, force: bool) -> Outcome {
    let real_out_dir = match fs::create_dir_all(out_dir).and_then(|()| fs::canonicalize(out_dir)) {
        Ok(real) => real,
        Err(error) => {
            return Outcome {
                code: destination::verdict(Err(error), Some(out_dir)).unwrap_or(FAILED),
                ..Outcome::default()
            };
        }
    };
    let listing = archive::list(inputs, &real_out_dir);
    listing.failures.iter().for_each(|(path, error)| complain(path.display(), error));
    let mut outcome = Outcome { code: u8::from(!listing.failures.is_empty()), ..Outcome::default() };
    let real_inputs: HashSet<_> =
        listing.entries.iter().filter_map(|entry| fs::canonicalize(&entry.path).ok()).collect();
    let (mut tasks, mut skipped) = (Vec::new(), 0);
    for entry in listing.entries.iter().filter(|entry| plan.shard.takes(&entry.relative)) {
        let output = with_suffix(&out_dir.join(&entry.relative), EXTENSION);
        if fs::canonicalize(&output).is_ok_and(|real| real_inputs.contains(&real)) {
            say(format_args!(
                "{}: its output would overwrite the input {}; choose another --out-dir",
                entry.path.display(),
                output.display()
            ));
            outcome.code = FAILED;
        } else if !force && is_done(entry, &output) {
            skipped += 1;
        } else {
            tasks.push(Task { entry, output });
        }
    }
    // The largest first, so that no thread is left with one at the end.
    tasks.sort_by_key(|task| std::cmp::Reverse(task.entry.size));
    let progress = Progress::new(tasks.iter().map(|task| task.entry.size).sum(), !plan.is_quiet);
    for Outcome { code, stats } in share_out(settings, &tasks, &progress) {
        outcome.code = outcome.code.max(code);
        outcome.stats += stats;
    }
    progress.finish(tasks.len(), &outcome.stats);
    if skipped > 0 && progress.is_shown() {
        say(format_args!("{skipped} already done; --force converts them again"));
    }
    outcome
}

/// An output is whole if it is there at all. It is stale if the input was written after it.
fn is_done(entry: &Entry, output: &Path) -> bool {
    let modified = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
    let is_past = |time: &std::time::SystemTime| time.elapsed().is_ok();
    output.is_file() && modified(&entry.path).filter(is_past) <= modified(output)
}

fn share_out(settings: &Settings, tasks: &[Task<'_>], progress: &Progress) -> Vec<Outcome> {
    let threads = settings.threads(usize::MAX);
    let workers = threads.min(tasks.len()).max(1);
    let (next, is_disk_full) = (AtomicUsize::new(0), AtomicBool::new(false));
    let work = || {
        let mut reader = Reader::new(settings, progress);
        let mut outcome = Outcome::default();
        while let Some(task) =
            tasks.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !is_disk_full.load(Ordering::Relaxed))
        {
            if let Err(error) =
                convert(settings, task, (threads / workers).min(USEFUL_THREADS), &mut reader, progress, &mut outcome)
            {
                is_disk_full.fetch_or(
                    matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded),
                    Ordering::Relaxed,
                );
                progress.suspend(|| destination::verdict(Err(error), Some(&task.output)));
                outcome.code = FAILED;
            }
        }
        outcome
    };
    thread::scope(|scope| {
        let others: Vec<_> =
            (1..workers).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let own = work();
        others
            .into_iter()
            .map(|other| other.join().unwrap_or(Outcome { code: FAILED, ..Outcome::default() }))
            .chain([own])
            .collect()
    })
}

/// Fails only if the output does.
fn convert(
    settings: &Settings,
    task: &Task<'_>,
    threads: usize,
    reader: &mut Reader<'_>,
    progress: &Progress,
    outcome: &mut Outcome,
) -> io::Result<()> {
    let Task { entry: Entry { path, .. }, output } = task;
    let opened = Input::open(path, settings.decode.encoding.is_none(), None);
    let Ok(input) = opened.inspect_err(|error| progress.suspend(|| complain(path.display(), error))) else {
        outcome.code = FAILED;
        return Ok(());
    };
    output.parent().map(fs::create_dir_all).transpose()?;
    let (draft, mut encoder) = Draft::create(output)?;
    let name = Some(path.to_string_lossy().into_owned());
    let (ending, stats) =
        pipeline::convert(settings, threads, &mut encoder, |converter| reader.read(input, name, converter));
    outcome.stats += stats;
    if let Ending::Whole = ending? {
        return keep_whole(draft, encoder, output);
    }
    outcome.code = FAILED;
    progress.suspend(|| keep_partial(draft, encoder, output))
}
