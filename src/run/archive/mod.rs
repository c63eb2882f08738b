//! `logstitch --out-dir DIR FILE_OR_DIR...`: each file to one of its own, several at once.

mod convert;
mod receipt;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread;

use convert::{Conversion, Failure, Item};
use receipt::Receipt;

use super::monitor::Monitor;
use super::progress::Progress;
use super::{FAILED, destination};
use crate::input::archive::{self, Archive, EXTENSION, Entry};
use crate::notice::say;
use crate::pipeline::USEFUL_THREADS;
use crate::settings::{Plan, Settings};
use crate::text::with_suffix;

/// What became of an input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Converted,
    /// Its receipt shows that it was done before.
    Done,
    /// Its output is newer, and has no receipt.
    Kept,
    Failed,
}

struct Batch<'a> {
    settings: &'a Settings,
    plan: &'a Plan,
    job: &'a Archive,
    progress: &'a Progress<'a>,
    /// The inputs of all shards: their places in the tree, and their paths with links resolved.
    listed: HashSet<&'a Path>,
    real_inputs: HashSet<PathBuf>,
    is_disk_full: AtomicBool,
}

pub fn run(settings: &Settings, plan: &Plan, monitor: &Monitor, job: &Archive) -> u8 {
    let real_out_dir = match fs::create_dir_all(&job.out_dir).and_then(|()| fs::canonicalize(&job.out_dir)) {
        Ok(real) => real,
        Err(error) => return destination::verdict(Err(error), Some(&job.out_dir), monitor).unwrap_or(FAILED),
    };
    let listing = archive::list(&job.inputs, &real_out_dir, &plan.excluded);
    let mut entries: Vec<_> = listing.entries.iter().filter(|entry| plan.shard.takes(&entry.relative)).collect();
    // The largest first, so that no thread is left with one at the end.
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.size));
    let progress = Progress::new(monitor, entries.iter().map(|entry| entry.size), !plan.is_quiet);
    listing.failures.iter().for_each(|(path, error)| progress.unreadable(path.display(), error));
    listing.skipped.iter().for_each(|(path, why)| progress.skipped(settings, path, why));
    let batch = Batch {
        settings,
        plan,
        job,
        progress: &progress,
        listed: listing.entries.iter().map(|entry| entry.relative.as_path()).collect(),
        real_inputs: listing.entries.iter().filter_map(|entry| fs::canonicalize(&entry.path).ok()).collect(),
        is_disk_full: AtomicBool::new(false),
    };
    let verdicts = batch.share_out(&entries);
    let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    progress.finish(count(Verdict::Converted));
    if count(Verdict::Done) > 0 && progress.is_shown() {
        say(format_args!("{} already done; --force converts them again", count(Verdict::Done)));
    }
    if let kept @ 1.. = count(Verdict::Kept) {
        let what = "are newer than their inputs and were kept, though there is no record of their settings";
        let out_dir = job.out_dir.display();
        settings.warnings.each(format_args!("{out_dir}: {kept} outputs {what}; --force converts them again"));
    }
    u8::from(count(Verdict::Failed) > 0 || !listing.failures.is_empty())
}

impl Batch<'_> {
    fn share_out(&self, entries: &[&Entry]) -> Vec<Verdict> {
        let threads = self.settings.threads(usize::MAX);
        let (workers, next) = (threads.min(entries.len()).max(1), AtomicUsize::new(0));
        let work = || {
            let take = || entries.get(next.fetch_add(1, Relaxed)).filter(|_| !self.is_disk_full.load(Relaxed));
            let threads = (threads / workers).min(USEFUL_THREADS);
            let verdicts = std::iter::from_fn(take)
                .map(|entry| self.settle(entry, threads).unwrap_or_else(|failure| self.fail(failure)));
            verdicts.inspect(|_| self.progress.finish_file()).collect::<Vec<_>>()
        };
        thread::scope(|scope| {
            let others: Vec<_> =
                (1..workers).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
            let own = work();
            others.into_iter().flat_map(|other| other.join().unwrap_or(vec![Verdict::Failed])).chain(own).collect()
        })
    }

    fn fail(&self, Failure(output, error): Failure) -> Verdict {
        let is_disk_full = matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded);
        self.is_disk_full.fetch_or(is_disk_full, Relaxed);
        self.progress.suspend(|| destination::verdict(Err(error), Some(&output), self.progress.monitor));
        Verdict::Failed
    }

    /// Converts an input, unless that has been done or would do damage.
    fn settle(&self, entry: &Entry, threads: usize) -> Result<Verdict, Failure> {
        let Archive { out_dir, force, settings, .. } = self.job;
        let (output, receipt_path) =
            (with_suffix(&out_dir.join(&entry.relative), EXTENSION), Receipt::path(out_dir, entry));
        let stored = fs::read(&receipt_path);
        let earlier = stored.as_ref().ok().and_then(|bytes| serde_json::from_slice::<Receipt>(bytes).ok());
        let has_no_receipt = stored.is_err_and(|error| error.kind() == io::ErrorKind::NotFound);
        let is_newer = || Ok::<_, io::Error>(receipt::is_newer(&output.metadata()?, &entry.path.metadata()?));
        if fs::canonicalize(&output).is_ok_and(|real| self.real_inputs.contains(&real)) {
            let what = format!("its output would overwrite the input {}; choose another --out-dir", output.display());
            return Ok(self.refuse(entry, &io::Error::other(what)));
        }
        if !force && has_no_receipt && is_newer().unwrap_or(false) {
            return Ok(self.keep(entry, [output], Verdict::Kept));
        }
        let checked = Receipt::new(entry, settings, earlier.as_ref()).and_then(|receipt| {
            earlier.iter().try_for_each(|earlier| self.check_claim(entry, earlier, &receipt, &output))?;
            Ok((File::open(&entry.path)?, receipt))
        });
        let (file, mut receipt) = match checked {
            Ok(checked) => checked,
            Err(error) => return Ok(self.refuse(entry, &error)),
        };
        let save = |receipt: &Receipt| {
            receipt.save(&receipt_path, entry.access).map_err(|error| Failure(receipt_path.clone(), error))
        };
        if let Some(earlier) = earlier.filter(|earlier| !force && earlier.covers(&receipt, out_dir)) {
            receipt.outputs.clone_from(&earlier.outputs);
            if !earlier.is_as_recent_as(&receipt) {
                save(&receipt)?;
            }
            return Ok(self.keep(
                entry,
                earlier.outputs.iter().flatten().map(|made| out_dir.join(&made.path)),
                Verdict::Done,
            ));
        }
        // From here on the old receipt is untrue, and a kill must not leave it.
        save(&receipt)?;
        let mut conversion = Conversion {
            settings: self.settings,
            progress: self.progress,
            threads,
            out_dir,
            excluded: &self.plan.excluded,
            listed: &self.listed,
            members: HashSet::new(),
            made: Vec::new(),
            is_whole: true,
        };
        let (name, relative) = (entry.path.clone(), entry.relative.clone());
        conversion.convert(Item { file, name, relative, access: entry.access, depth: 0, is_cut_off: false })?;
        if !conversion.is_whole {
            return Ok(Verdict::Failed);
        }
        receipt.outputs = Some(conversion.made);
        save(&receipt).map(|()| Verdict::Converted)
    }

    /// Fails if the output was made from another input, and would lose that one's events.
    fn check_claim(&self, entry: &Entry, earlier: &Receipt, wanted: &Receipt, output: &Path) -> io::Result<()> {
        let made = earlier.outputs.iter().flatten().map(|made| self.job.out_dir.join(&made.path));
        let taken = made.chain([output.to_owned()]).find(|output| output.exists());
        let Some(taken) = taken.filter(|_| earlier.input != wanted.input) else { return Ok(()) };
        let clash = format!("its output {} was made from {}", taken.display(), earlier.input.display());
        let outcome = match earlier.has_content_of(wanted) {
            // The archive has been moved, or mounted elsewhere.
            true if !earlier.input.exists() => return Ok(()),
            true => "which has the same content",
            false if self.job.force => "and is replaced",
            false => {
                return Err(io::Error::other(format!("{clash}; choose another --out-dir, or replace it with --force")));
            }
        };
        self.progress
            .suspend(|| self.settings.warnings.each(format_args!("{}: {clash}, {outcome}", entry.path.display())));
        Ok(())
    }

    fn refuse(&self, entry: &Entry, error: &io::Error) -> Verdict {
        self.progress.unreadable(entry.path.display(), error);
        self.progress.advance(entry.size);
        Verdict::Failed
    }

    /// The input may have been closed to some readers since its outputs were made.
    fn keep(&self, entry: &Entry, outputs: impl IntoIterator<Item = PathBuf>, verdict: Verdict) -> Verdict {
        outputs.into_iter().for_each(|output| drop(File::open(output).and_then(|file| entry.access.impose(&file))));
        self.progress.advance(entry.size);
        verdict
    }
}
