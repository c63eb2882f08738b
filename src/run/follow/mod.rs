//! `logstitch --follow GLOB...`: reads files as they grow, and keeps checkpoints.
//!
//! The [`Tail`] gives each trail's bytes to its [`reader`]. The events gather in memory, and go out in
//! batches through the [`delivery`], each after the checkpoint that covers it. The [`report`] tells of
//! what went wrong on the way.

mod delivery;
mod reader;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use delivery::{Delivery, Gathered};
use reader::Reader;
use report::Report;
use signal_hook::consts::SIGHUP;

use super::monitor::Monitor;
use super::signals::{Alarm, Signals};
use super::{cause, clash, destination};
use crate::input::follow::state::{self, Loaded, Saved, StateFile};
use crate::input::follow::{Fate, OwnFiles, Read, Selection, Tail, TrailId};
use crate::input::stamp::Stamp;
use crate::input::wait_for;
use crate::notice::{Warning, say};
use crate::pipeline::{self, Bookmark, Converter, READ_SIZE, USEFUL_THREADS};
use crate::settings::{Plan, Settings};

/// How often files are looked at: just after one has grown, and when all have been still.
const BRISK: Duration = Duration::from_millis(25);
const IDLE: Duration = Duration::from_millis(200);

/// With very many files, sweeps are spaced so that they take one part in this many of the time, up to a limit.
const SWEEP_SHARE: u32 = 40;
const SLOWEST_SWEEP: Duration = Duration::from_secs(2);

const PRUNE_EVERY: Duration = Duration::from_secs(10);

/// Events are written once they have gathered for this long, or are this many bytes.
const BATCH_EVERY: Duration = Duration::from_millis(100);
const BATCH_BYTES: usize = 2 << 20;

pub fn run(
    settings: &Settings,
    plan: &Plan,
    monitor: &Monitor,
    selection: &Selection,
    state_path: Option<&Path>,
) -> Result<u8> {
    let output = plan.output.as_ref();
    clash::check_follow(selection, state_path, output)?;
    let opened = state_path.map(|path| load(settings, path).with_context(|| path.display().to_string()));
    let (state, saved) = opened.transpose()?.unzip();
    let (signals, alarm) = Signals::listen(output.map(|_| SIGHUP))?;
    let saved = saved.flatten();
    let batch = saved.as_ref().map_or(0, |saved| saved.batch);
    let (mut tail, bookmarks) = Tail::new(selection.clone(), own_files(plan, state_path), saved);
    // The files show who may read the output, so they are found before it is made.
    tail.sweep(false);
    let gathered = Gathered::default();
    let followed = Delivery::open(output, state_path, batch, tail.access()).and_then(|delivery| {
        let mut follower = Follower {
            settings,
            monitor,
            tail,
            readers: bookmarks.into_iter().map(|(id, bookmark)| (id, Reader::Resting(bookmark))).collect(),
            lively: BTreeSet::new(),
            gathered: &gathered,
            delivery,
            state,
            report: Report::new(settings, monitor),
            signals,
            reopens: output.map(|output| output.path.as_path()),
            stops: 0,
            due: Due { sweep: Instant::now(), prune: Instant::now() + PRUNE_EVERY, batch: Instant::now() },
        };
        let threads = settings.threads(USEFUL_THREADS);
        let (followed, stats) =
            pipeline::convert(settings, threads, &mut &gathered, |converter| follower.follow(&alarm, converter));
        monitor.counts().stats += stats;
        followed
    });
    Ok(destination::verdict(followed, output.map(|output| output.path.as_path()), monitor).unwrap_or(0))
}

fn load(settings: &Settings, path: &Path) -> Result<(StateFile, Option<Saved<Bookmark>>)> {
    let (state, loaded) = StateFile::open(path)?;
    let saved = match loaded {
        Loaded::Absent => None,
        Loaded::Saved(saved) => Some(saved),
        Loaded::SetAside(aside) => {
            let message = format_args!(
                "{} is damaged and was set aside as {}; the files are read again, so expect repeats",
                path.display(),
                aside.display()
            );
            settings.warnings.once(Warning::DamagedState, message);
            Some(Saved::default())
        }
    };
    Ok((state, saved))
}

fn own_files(plan: &Plan, state: Option<&Path>) -> OwnFiles {
    let streams = [clash::described(io::stdout()), clash::described(io::stderr())];
    OwnFiles {
        paths: state.into_iter().flat_map(state::paths).map(|path| clash::real(&path)).collect(),
        output: plan.output.as_ref().map(|output| clash::real(&output.path)),
        streams: streams.iter().flatten().map(Stamp::of).collect(),
    }
}

struct Follower<'s> {
    settings: &'s Settings,
    monitor: &'s Monitor,
    tail: Tail,
    readers: BTreeMap<TrailId, Reader<'s>>,
    /// The trails that are looked at in every round, and not only in sweeps.
    lively: BTreeSet<TrailId>,
    gathered: &'s Gathered,
    delivery: Delivery,
    state: Option<StateFile>,
    report: Report<'s>,
    signals: Signals,
    /// The output that SIGHUP opens again.
    reopens: Option<&'s Path>,
    /// How many requests to stop have come.
    stops: usize,
    due: Due,
}

struct Due {
    sweep: Instant,
    prune: Instant,
    batch: Instant,
}

impl<'s> Follower<'s> {
    fn follow(&mut self, alarm: &Alarm, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        let mut work = self.monitor.work();
        // An earlier run may have left a batch half written.
        self.deliver()?;
        self.save(true)?;
        let mut pause = BRISK;
        loop {
            let is_stopping = self.stops > 0;
            let mut is_busy = self.read_each(converter)?;
            if is_stopping && !is_busy || self.due.sweep <= Instant::now() {
                for id in self.sweep(is_stopping) {
                    self.tail.fate(id).map_or(Ok(()), |fate| self.close(id, fate, converter))?;
                }
                self.prune(converter)?;
                is_busy |= self.read_each(converter)?;
            }
            if self.stops > 1 || is_stopping && !is_busy {
                break;
            }
            if self.due.batch <= Instant::now() {
                self.commit(converter)?;
            }
            pause = if is_busy { BRISK } else { IDLE.min(pause * 2) };
            if !is_busy && self.stops == 0 {
                drop(work);
                wait_for([Some(alarm.descriptor())], Some(self.time_to_spare(pause)));
                work = self.monitor.work();
            }
            self.take_signals();
            self.monitor.progress();
        }
        self.stop(converter)
    }

    fn time_to_spare(&mut self, pause: Duration) -> Duration {
        let deadlines = [Some(self.due.sweep), self.tail.has_changed().then_some(self.due.batch)];
        let until_due = deadlines.into_iter().flatten().map(|due| due.saturating_duration_since(Instant::now()));
        let held = self.lively.iter().filter_map(|id| self.readers.get_mut(id)?.patience());
        let pause = (!self.lively.is_empty()).then_some(pause);
        until_due.chain(held).chain(pause).min().unwrap_or(IDLE)
    }

    fn take_signals(&mut self) {
        for signal in self.signals.take() {
            match self.reopens.filter(|_| signal == SIGHUP) {
                None => self.stops += 1,
                Some(path) => {
                    if let Err(error) = self.delivery.reopen() {
                        self.monitor.counts().write_errors += 1;
                        say(format_args!(
                            "{}: cannot be reopened: {}; the old file is kept",
                            path.display(),
                            cause(&error)
                        ));
                    }
                }
            }
        }
    }

    fn sweep(&mut self, is_last: bool) -> Vec<TrailId> {
        let started = Instant::now();
        let ended = self.tail.sweep(is_last);
        self.report.after_sweep(&mut self.tail, is_last);
        self.due.sweep = Instant::now() + (started.elapsed() * SWEEP_SHARE).clamp(IDLE, SLOWEST_SWEEP);
        ended
    }

    /// Gives each lively trail one read, so that none starves the others. True if any had something.
    fn read_each(&mut self, converter: &mut Converter<'_, '_>) -> io::Result<bool> {
        let (mut buffer, mut is_busy) = (vec![0; READ_SIZE], false);
        self.lively.extend(self.tail.take_stirred());
        for id in self.lively.clone() {
            self.tail.look(id);
            let offset = self.tail.extent(id).end;
            let read = self.tail.read(id, &mut buffer);
            let has_more = !matches!(read, Read::Nothing);
            let is_lively = self.with_reader(id, converter, |reader, context| reader.take(read, offset, context));
            if !is_lively && !has_more {
                self.lively.remove(&id);
            }
            is_busy |= has_more;
            self.commit_if_full(converter)?;
            // A round through thousands of long files takes a while, and they may be rotated meanwhile.
            if self.due.sweep + SLOWEST_SWEEP <= Instant::now() {
                self.sweep(false);
            }
        }
        Ok(is_busy)
    }

    fn with_reader<T>(
        &mut self,
        id: TrailId,
        converter: &mut Converter<'_, '_>,
        act: impl FnOnce(&mut Reader<'s>, &mut reader::Context<'_, 's, '_, '_>) -> T,
    ) -> T {
        let (settings, can_resume) = (self.settings, self.state.is_some());
        let mut context = reader::Context { id, settings, can_resume, tail: &mut self.tail, converter };
        act(self.readers.entry(id).or_default(), &mut context)
    }

    fn close(&mut self, id: TrailId, fate: Fate, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        self.with_reader(id, converter, |reader, context| reader.close(fate, context));
        self.tail.close(id, fate);
        self.lively.remove(&id);
        if fate == Fate::Over {
            self.readers.remove(&id);
        }
        self.commit_if_full(converter)
    }

    /// This waits for other changes, so that an idle follower writes nothing.
    fn prune(&mut self, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        if self.due.prune <= Instant::now() && self.tail.has_changed() {
            self.due.prune = Instant::now() + PRUNE_EVERY;
            self.tail.expired().into_iter().try_for_each(|id| self.close(id, Fate::Over, converter))?;
            self.tail.forget_old_files();
        }
        Ok(())
    }

    fn stop(&mut self, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        for id in self.readers.keys().copied().collect::<Vec<_>>() {
            if self.with_reader(id, converter, Reader::stop) {
                self.report.half_line(self.tail.path(id));
            }
            self.commit_if_full(converter)?;
        }
        self.commit(converter)?;
        self.tail.forget_old_files();
        self.save(true)
    }

    fn commit_if_full(&mut self, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        self.monitor.progress();
        if self.gathered.len() >= BATCH_BYTES { self.commit(converter) } else { Ok(()) }
    }

    /// Spools the events so far, checkpoints the input that they came from, and writes them.
    fn commit(&mut self, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        for id in self.lively.clone() {
            self.with_reader(id, converter, Reader::prepare_bookmark);
        }
        converter.drain()?;
        self.monitor.collect(converter);
        let events = self.gathered.take();
        if events.is_empty() && !self.tail.has_changed() {
            return Ok(());
        }
        self.take_signals();
        self.due.batch = Instant::now() + BATCH_EVERY;
        self.delivery.stage(events, self.tail.access())?;
        self.save(false)?;
        self.deliver()
    }

    /// While the reader is slow or stalled, the files are still watched, so that rotations cannot take them away.
    fn deliver(&mut self) -> io::Result<()> {
        while !self.delivery.is_done() {
            if self.delivery.send(BRISK)? {
                self.monitor.progress();
            }
            if self.due.sweep <= Instant::now() {
                self.sweep(false);
                if self.tail.has_changed() {
                    self.save(false)?;
                }
            }
        }
        Ok(())
    }

    /// Every event made so far must have been staged.
    fn save(&mut self, all: bool) -> io::Result<()> {
        // Once a loss is in the state file, no later run tells of it.
        self.report.troubles(&mut self.tail);
        let all = self.state.as_ref().is_some_and(|state| all || state.wants_all(self.tail.count_changes()));
        let changes = self.tail.take_changes(all, |id| {
            let bookmark = self.readers.get(&id).map(Reader::bookmark).unwrap_or_default();
            let needed_from = bookmark.needed_from();
            (bookmark, needed_from)
        });
        let (batch, access) = (self.delivery.batch(), self.tail.access());
        self.state.as_mut().map_or(Ok(()), |state| state.save(changes, all, batch, access))
    }
}
