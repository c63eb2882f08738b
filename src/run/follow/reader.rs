//! Takes one trail's bytes into the pipeline, and keeps its clock.

use std::time::{Duration, Instant};

use crate::input::follow::{Fate, Loss, Read, Tail, TrailId};
use crate::pipeline::{Bookmark, Converter, Source};
use crate::settings::Settings;

/// How long a trail is looked at in every round after it has grown.
const LIVELY_FOR: Duration = Duration::from_secs(2);

/// How long the records before a half-written line wait to see whether it belongs to them.
const RECORDS_WAIT: Duration = Duration::from_secs(5);

/// A writer with a buffer may leave half a line for many minutes, and its halves apart could let a secret through.
/// The line is taken as it is only once its file has been still for this long.
const HALF_LINE_WAITS: Duration = Duration::from_secs(3600);

pub enum Reader<'s> {
    /// A trail has no source until it has something to say, which spares a restart the reading of every file.
    Resting(Bookmark),
    Active(Box<Active<'s>>),
}

impl Default for Reader<'_> {
    fn default() -> Self {
        Self::Resting(Bookmark::default())
    }
}

pub struct Active<'s> {
    source: Source<'s>,
    /// When bytes last came.
    fed: Instant,
    /// When the trail was last found to have nothing, if no bytes have come since.
    found_empty: Option<Instant>,
    /// How long the rest of a line has been waited for, with the source's own clock stopped.
    half_line_for: Option<Duration>,
}

pub struct Context<'a, 's, 'scope, 'env> {
    pub id: TrailId,
    pub settings: &'s Settings,
    /// There is a state file, so what is left unwritten is not lost.
    pub can_resume: bool,
    pub tail: &'a mut Tail,
    pub converter: &'a mut Converter<'scope, 'env>,
}

impl<'s> Context<'_, 's, '_, '_> {
    fn source(&mut self) -> Source<'s> {
        let (modified, content) = self.tail.content(self.id);
        Source::file(self.settings, Some(self.tail.path(self.id).to_string_lossy().into_owned()), modified, content)
    }

    fn keeps_half_line(&self, source: &Source<'_>) -> bool {
        self.can_resume && source.is_mid_line() && self.tail.still_for(self.id) < HALF_LINE_WAITS
    }
}

impl<'s> Reader<'s> {
    pub fn bookmark(&self) -> Bookmark {
        match self {
            Self::Resting(bookmark) => bookmark.clone(),
            Self::Active(active) => active.source.bookmark(),
        }
    }

    pub fn prepare_bookmark(&mut self, context: &mut Context<'_, 's, '_, '_>) {
        if let Self::Active(active) = self
            && context.can_resume
            && active.source.is_undecided()
        {
            active.source.settle_envelopes(context.converter);
            context.tail.touch(context.id);
        }
    }

    /// How much more silence would have something written.
    pub fn patience(&mut self) -> Option<Duration> {
        match self {
            Self::Active(active) if active.half_line_for.is_none() => active.source.patience(),
            _ => None,
        }
    }

    /// Takes what a read at `offset` gave. True if the trail should be looked at again soon.
    pub fn take(&mut self, read: Read<'_>, offset: u64, context: &mut Context<'_, 's, '_, '_>) -> bool {
        let is_needed = match (&read, &*self) {
            (Read::Bytes([_, ..]), _) => true,
            (_, Self::Active(_)) | (Read::Later, _) => false,
            (Read::Rotated, Self::Resting(bookmark)) => bookmark.has_unwritten() || bookmark.is_transcoded(),
            (_, Self::Resting(bookmark)) => bookmark.has_unwritten() && context.tail.is_present(context.id),
        };
        if is_needed {
            self.wake(offset, context);
        }
        let Self::Active(active) = self else { return false };
        match read {
            Read::Bytes([]) | Read::Later => {}
            Read::Bytes(bytes) => {
                active.source.feed(bytes, context.converter);
                (active.fed, active.found_empty, active.half_line_for) = (Instant::now(), None, None);
            }
            // Offsets in converted text cannot be traced across files, so each file stands alone.
            Read::Rotated if active.source.is_transcoding() => {
                active.source.finish(context.converter);
                context.tail.restart(context.id, 0);
                *self = Self::default();
                return true;
            }
            // The writer has gone on to another file, long after it left this line unfinished.
            Read::Rotated if active.half_line_for > Some(RECORDS_WAIT) => active.source.finish(context.converter),
            Read::Rotated => {}
            Read::Nothing => active.count_silence(context),
        }
        active.expire(context);
        active.fed.elapsed() < LIVELY_FOR || active.source.patience().is_some()
    }

    /// Gives a resting reader a source, in the state that it had when the trail ended at `offset`.
    fn wake(&mut self, offset: u64, context: &mut Context<'_, 's, '_, '_>) {
        let Self::Resting(bookmark) = self else { return };
        let (id, mut source) = (context.id, context.source());
        let extent = context.tail.extent(id);
        if offset > 0 {
            let (had_unwritten, tail) = (bookmark.has_unwritten(), &mut *context.tail);
            let lacking = source.resume(
                bookmark.clone(),
                extent.start..offset,
                |range| tail.read_again(id, range),
                context.converter,
            );
            if lacking > 0 {
                if had_unwritten {
                    context.tail.report(id, lacking, Loss::Unwritten);
                }
                source.finish(context.converter);
                context.tail.restart(id, extent.end - offset);
                source = context.source();
            }
        }
        context.tail.touch(id);
        *self = Self::Active(Box::new(Active { source, fed: Instant::now(), found_empty: None, half_line_for: None }));
    }

    /// Writes what is held, since the trail has ended or gone away.
    pub fn close(&mut self, fate: Fate, context: &mut Context<'_, 's, '_, '_>) {
        if fate == Fate::Over && self.bookmark().has_unwritten() {
            self.wake(context.tail.extent(context.id).end, context);
        }
        if let Self::Active(active) = self {
            active.source.finish(context.converter);
            *self = Self::Resting(active.source.bookmark());
        }
    }

    /// Writes what is held, since the run is ending. True if half a line is left for the next.
    pub fn stop(&mut self, context: &mut Context<'_, 's, '_, '_>) -> bool {
        let Self::Active(active) = self else { return false };
        context.tail.touch(context.id);
        let keeps_half_line = context.keeps_half_line(&active.source);
        if keeps_half_line {
            active.source.write_records(false, context.converter);
        } else {
            active.source.finish(context.converter);
        }
        keeps_half_line
    }
}

impl Active<'_> {
    /// The source's clock would cut a half-written line off. A first line needs it all the same, to have its encoding
    /// decided.
    fn is_clock_stopped(&self, context: &Context<'_, '_, '_, '_>) -> bool {
        context.keeps_half_line(&self.source) && !self.source.is_undecided()
    }

    /// Only the time between two looks that found nothing is silence. Time spent on other files, or on a slow
    /// reader, is not.
    fn count_silence(&mut self, context: &mut Context<'_, '_, '_, '_>) {
        self.source.go_live();
        let silence = self.found_empty.replace(Instant::now()).map_or(Duration::ZERO, |since| since.elapsed());
        if !self.is_clock_stopped(context) {
            self.half_line_for = None;
            return self.source.wait(silence);
        }
        let (before, limit) = (self.half_line_for.unwrap_or_default(), RECORDS_WAIT.max(context.settings.flush_after));
        self.half_line_for = Some(before + silence);
        if (before..before + silence).contains(&limit) {
            self.source.write_records(true, context.converter);
            context.tail.touch(context.id);
        }
    }

    fn expire(&mut self, context: &mut Context<'_, '_, '_, '_>) {
        if !self.is_clock_stopped(context) && self.source.patience().is_some() {
            let before = self.source.bookmark();
            self.source.expire(context.converter);
            if self.source.bookmark() != before {
                context.tail.touch(context.id);
            }
        }
    }
}
