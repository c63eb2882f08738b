//! `logstitch --follow GLOB...`: reads files as they grow, and keeps checkpoints.

use std::cell::RefCell;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use glob::Pattern;

use super::destination::{self, Use};
use super::filter::described;
use super::signals::{Alarm, Stop};
use super::{Outcome, cause};
use crate::input::follow::state::{Checkpoint, Loaded, StateFile};
use crate::input::follow::{Exclusions, Read, Trail, Watch};
use crate::input::wait_for;
use crate::notice::Warning;
use crate::pipeline::{Bookmark, Converter, READ_SIZE, Source};
use crate::settings::{Plan, Settings};

/// How often files are looked at: just after one has grown, and when all have been still.
const BRISK: Duration = Duration::from_millis(25);
const IDLE: Duration = Duration::from_millis(200);

const SCAN_EVERY: Duration = Duration::from_millis(350);
const CHECKPOINT_EVERY: Duration = Duration::from_millis(100);

/// How many rotated files are kept open for late writers.
const MAX_STRAGGLERS: usize = 32;

pub fn run(settings: &Settings, plan: &Plan, globs: &[Pattern], state_path: Option<&Path>) -> Result<Outcome> {
    let (state, checkpoints) =
        state_path.map(|path| load(settings, path).with_context(|| path.display().to_string())).transpose()?.unzip();
    let (mut stop, alarm) = Stop::listen()?;
    let (failure, stats) = destination::write(settings, plan.output.as_ref(), Use::Resumable, |converter| {
        let own_paths = plan.output.iter().map(|output| output.path.as_path()).chain(state_path);
        let watch = Watch::new(globs.to_vec(), plan.shard, exclusions(own_paths));
        let mut follower = Follower {
            settings,
            watch,
            state,
            followed: Vec::new(),
            unwatched: Vec::new(),
            has_changed: true,
            buffer: vec![0; READ_SIZE],
        };
        follower.restore(checkpoints.unwrap_or_default(), converter);
        follower.follow(&mut stop, &alarm, converter).map(|()| true)
    });
    Ok(Outcome { code: failure.unwrap_or(0), stats })
}

fn load(settings: &Settings, path: &Path) -> Result<(StateFile, Vec<Checkpoint<Bookmark>>)> {
    let state = StateFile::open(path)?;
    let checkpoints = match state.load()? {
        Loaded::Checkpoints(checkpoints) => checkpoints,
        Loaded::SetAside(aside) => {
            let message = format_args!(
                "{} is damaged and was set aside as {}; the files are read again, so expect repeats",
                path.display(),
                aside.display()
            );
            settings.warnings.once(Warning::DamagedState, message);
            Vec::new()
        }
    };
    Ok((state, checkpoints))
}

fn exclusions<'p>(paths: impl Iterator<Item = &'p Path>) -> Exclusions {
    // The file itself may not exist yet.
    let canonical = |path: &Path| -> Option<PathBuf> {
        path.canonicalize()
            .ok()
            .or_else(|| Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    let streams = [described(io::stdout()), described(io::stderr())];
    Exclusions {
        paths: paths.filter_map(canonical).collect(),
        files: streams.iter().flatten().map(|file| (file.dev(), file.ino())).collect(),
    }
}

struct Followed<'s> {
    /// In a cell, since a trail that rotates has to look at the others.
    trail: RefCell<Trail>,
    source: Source<'s>,
    is_over: bool,
}

impl<'s> Followed<'s> {
    fn new(settings: &'s Settings, trail: Trail) -> Self {
        Self { source: source_for(settings, &trail), trail: RefCell::new(trail), is_over: false }
    }
}

fn source_for<'s>(settings: &'s Settings, trail: &Trail) -> Source<'s> {
    let (modified, content) = trail.content();
    Source::file(settings, Some(trail.path().to_string_lossy().into_owned()), modified, content)
}

struct Follower<'s> {
    settings: &'s Settings,
    watch: Watch,
    state: Option<StateFile>,
    followed: Vec<Followed<'s>>,
    /// The checkpoints of files that this run's globs leave out.
    unwatched: Vec<Checkpoint<Bookmark>>,
    /// Since the last checkpoint.
    has_changed: bool,
    buffer: Vec<u8>,
}

impl Follower<'_> {
    fn restore(&mut self, checkpoints: Vec<Checkpoint<Bookmark>>, converter: &mut Converter<'_, '_>) {
        let (watched, unwatched): (Vec<_>, _) =
            checkpoints.into_iter().partition(|checkpoint| self.watch.wants(&checkpoint.trail.path));
        self.unwatched = unwatched;
        self.unwatched.retain(|checkpoint| checkpoint.trail.path.exists());
        for Checkpoint { trail, bookmark } in watched {
            let (path, is_straggler) = (trail.path.clone(), trail.straggler);
            let restored = Trail::restore(trail);
            if !is_straggler && !restored.as_ref().is_some_and(|(_, is_whole)| *is_whole) {
                let message = "was deleted or moved away while logstitch was down, with any lines it had gained; keep rotated files beside it";
                self.settings.warnings.once(Warning::LostFile, format_args!("{} {message}", path.display()));
            }
            let Some((trail, is_whole)) = restored else { continue };
            let mut followed = Followed::new(self.settings, trail);
            if is_whole && let Err(error) = followed.source.resume(bookmark, followed.trail.get_mut(), converter) {
                // It is found again by the next scan, and read from its start.
                warn_unreadable(self.settings, &path, &error);
                continue;
            }
            self.followed.push(followed);
        }
    }

    fn follow(&mut self, stop: &mut Stop, alarm: &Alarm, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        let (mut next_scan, mut next_checkpoint) = (Instant::now(), Instant::now());
        let (mut signals, mut pause) = (0, BRISK);
        loop {
            let is_stopping = signals > 0;
            let has_found = (is_stopping || next_scan <= Instant::now()) && {
                next_scan = Instant::now() + SCAN_EVERY;
                self.scan()
            };
            // A file that is not in the state file cannot be found once it has been rotated.
            if has_found {
                self.checkpoint(converter)?;
            }
            let has_read = self.read_each(converter);
            if has_read { converter.check() } else { converter.drain() }?;
            if self.has_changed && next_checkpoint <= Instant::now() {
                self.checkpoint(converter)?;
                next_checkpoint = Instant::now() + CHECKPOINT_EVERY;
            }
            signals += stop.take().count();
            if signals > 1 || (is_stopping && !has_read) {
                break;
            }
            pause = if has_read { BRISK } else { IDLE.min(pause * 2) };
            if !has_read && signals == 0 {
                let checkpoint = self.has_changed.then(|| next_checkpoint.saturating_duration_since(Instant::now()));
                let timeout = self
                    .followed
                    .iter_mut()
                    .filter_map(|followed| followed.source.patience())
                    .chain(checkpoint)
                    .fold(pause, Duration::min);
                let asked = Instant::now();
                wait_for([Some(alarm.descriptor())], Some(timeout));
                self.followed.iter_mut().for_each(|followed| followed.source.wait(asked.elapsed()));
            }
        }
        self.followed.iter_mut().for_each(|followed| followed.source.finish(converter));
        self.checkpoint(converter)
    }

    /// True if a file was found.
    fn scan(&mut self) -> bool {
        let mut trails: Vec<_> = self.followed.iter_mut().map(|followed| followed.trail.get_mut()).collect();
        let found = self.watch.scan(&mut trails, |path, error| warn_unreadable(self.settings, path, &error));
        let has_found = !found.is_empty();
        self.followed.extend(found.into_iter().map(|trail| Followed::new(self.settings, trail)));
        has_found
    }

    /// Gives each file one read, so that none starves the others. True if any had something.
    fn read_each(&mut self, converter: &mut Converter<'_, '_>) -> bool {
        let mut has_read = false;
        for index in 0..self.followed.len() {
            let others = || {
                self.followed
                    .iter()
                    .filter_map(|other| other.trail.try_borrow().ok())
                    .flat_map(|other| other.extents().copied().collect::<Vec<_>>())
                    .collect()
            };
            let read = self.followed[index].trail.borrow_mut().read(&mut self.buffer, others);
            let Followed { trail, source, is_over } = &mut self.followed[index];
            let trail = trail.get_mut();
            has_read |= matches!(read, Ok(Read::Bytes(_) | Read::Rotated(_)));
            let was_holding = source.patience().is_some();
            let mut straggler = None;
            match read {
                Ok(Read::Bytes(bytes)) => source.feed(bytes, converter),
                Ok(Read::Rotated(old)) => {
                    straggler = old;
                    // Offsets in converted text cannot be traced across files, so each file stands alone.
                    if source.is_transcoding() {
                        source.finish(converter);
                        trail.restart();
                        *source = source_for(self.settings, trail);
                    }
                }
                Ok(Read::Nothing) => source.go_live(),
                Ok(Read::Over) => *is_over = true,
                Err(error) => warn_unreadable(self.settings, trail.path(), &error),
            }
            source.expire(converter);
            self.has_changed |= has_read || was_holding || *is_over;
            self.followed.extend(straggler.map(|trail| Followed::new(self.settings, *trail)));
        }
        let stragglers = self.followed.iter_mut().rev().filter(|followed| followed.trail.borrow().is_straggler());
        stragglers.skip(MAX_STRAGGLERS).for_each(|oldest| oldest.is_over = true);
        self.followed
            .extract_if(.., |followed| followed.is_over)
            .for_each(|mut followed| followed.source.finish(converter));
        has_read
    }

    /// The events are written first, so a checkpoint is never ahead of the output.
    fn checkpoint(&mut self, converter: &mut Converter<'_, '_>) -> io::Result<()> {
        if self.state.is_some() { converter.sync() } else { converter.drain() }?;
        let mut checkpoints = self.unwatched.clone();
        for Followed { trail, source, .. } in &mut self.followed {
            let (trail, bookmark) = (trail.get_mut(), source.bookmark());
            trail.forget_before(bookmark.needed_from());
            checkpoints.push(Checkpoint { trail: trail.saved(), bookmark });
        }
        self.has_changed = false;
        self.state.as_ref().map_or(Ok(()), |state| state.save(&checkpoints))
    }
}

fn warn_unreadable(settings: &Settings, path: &Path, error: &io::Error) {
    settings
        .warnings
        .once(Warning::Unreadable, format_args!("{} is not being followed: {}", path.display(), cause(error)));
}
