//! One input, from bytes to dated records: the part of the work that has to be done in order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use super::render::{Context, FAULT, Pieces};
use super::resume::Replay;
use super::{Converter, survey};
use crate::decode::{Decoder, Label, Line, Lines, StreamId};
use crate::event::Provenance;
use crate::input::Content;
use crate::join::{Joiner, Record};
use crate::notice::Warning;
use crate::parse::calendar::{Basis, Calendar};
use crate::parse::request::{Opening, Pairing, Step};
use crate::settings::Settings;
use crate::time::{Time, civil};
use crate::transform::redact::{Earlier, Memory};

/// How long half a line, or a record that is visibly unfinished, may wait for the rest.
const PATIENCE: Duration = Duration::from_secs(5);

/// A banner may come before the first line that the user's pattern matches, but is seldom longer than this.
const BANNER_LINES: u64 = 50;

pub struct Source<'s> {
    pub(super) decoder: Decoder,
    pub(super) streams: Vec<Stream>,
    pub(super) shared: Shared<'s>,
    /// When the line that the decoder holds half of began.
    half_line_since: Option<Duration>,
    lines_counted: u64,
}

/// What a source's streams have in common.
pub(super) struct Shared<'s> {
    pub settings: &'s Settings,
    pub basis: Basis,
    pub pairing: Pairing,
    /// A request's first lines wait for its response.
    holds_requests: bool,
    pub replay: Option<Replay>,
    file: Option<String>,
    /// Which of a command's outputs this is.
    channel: Option<&'static str>,
    /// How long the input has been waited for. Only this counts as silence.
    clock: Duration,
}

pub(super) struct Stream {
    pub joiner: Joiner,
    pub state: StreamState,
    heard: Duration,
}

pub(super) struct StreamState {
    id: StreamId,
    pub provenance: Arc<Provenance>,
    pub calendar: Calendar,
    pieces: Pieces,
    secrets: Memory,
    /// Its records were written by an earlier run.
    pub is_muted: bool,
}

impl<'s> Source<'s> {
    /// A pipe or a terminal.
    pub fn live(settings: &'s Settings, file: Option<String>, channel: Option<&'static str>) -> Self {
        Self::new(settings, file, channel, Basis::live(settings.calendar.clone()))
    }

    /// A regular file. `content` is read ahead if its dates have to be counted back from `modified`.
    pub fn file(settings: &'s Settings, file: Option<String>, modified: Time, content: Option<Content>) -> Self {
        let survey = content.map(|content| survey::of(content, modified, settings));
        Self::new(settings, file, None, Basis::file(settings.calendar.clone(), modified, survey))
    }

    fn new(settings: &'s Settings, file: Option<String>, channel: Option<&'static str>, basis: Basis) -> Self {
        let holds_requests =
            settings.merges_requests || (settings.transform.filter.awaits_responses() && !settings.explains);
        let shared = Shared {
            settings,
            basis,
            pairing: Pairing::default(),
            holds_requests,
            replay: None,
            file,
            channel,
            clock: Duration::ZERO,
        };
        let streams = vec![shared.stream(StreamId::BARE, Label::default())];
        Self {
            decoder: Decoder::new(settings.decode.clone()),
            streams,
            shared,
            half_line_since: None,
            lines_counted: 0,
        }
    }

    /// A followed file has been read to its end, so whatever comes next is new.
    pub fn go_live(&mut self) {
        self.shared.basis.is_live = true;
    }

    pub fn feed(&mut self, bytes: &[u8], converter: &mut Converter<'_, '_>) {
        if self.shared.basis.is_live {
            self.shared.basis.reference = Time::now();
        }
        let unread = self.decoder.unread();
        self.decode(converter, |decoder, feed| decoder.feed(bytes, feed));
        let is_same_line = self.decoder.unread() == unread;
        let since = self.half_line_since.filter(|_| is_same_line).unwrap_or(self.shared.clock);
        self.half_line_since = self.decoder.has_unfinished().then_some(since);
    }

    pub(super) fn decode(
        &mut self,
        converter: &mut Converter<'_, '_>,
        step: impl FnOnce(&mut Decoder, &mut Feed<'_, 's, '_, '_>),
    ) {
        step(&mut self.decoder, &mut Feed { streams: &mut self.streams, shared: &mut self.shared, converter });
        let lines = self.decoder.lines_read();
        let new_lines = lines.saturating_sub(std::mem::replace(&mut self.lines_counted, lines));
        converter.renderer.stats.lines += if self.shared.replay.is_none() { new_lines } else { 0 };
        self.warn(BANNER_LINES);
    }

    /// How much more silence would have something written, if anything is held.
    pub fn patience(&mut self) -> Option<Duration> {
        let streams = (0..self.streams.len()).filter_map(|index| self.due(index)).min();
        let half_line = self.half_line_since.map(|since| since + self.half_line_limit());
        let holds_requests = self.shared.holds_requests && self.shared.pairing.held().next().is_some();
        let requests = holds_requests.then(|| self.shared.clock + Duration::from_secs(1));
        Some([streams, half_line, requests].into_iter().flatten().min()?.saturating_sub(self.shared.clock))
    }

    fn half_line_limit(&self) -> Duration {
        let limit = self.shared.settings.flush_after;
        if self.decoder.is_undecided() { limit } else { limit.max(PATIENCE) }
    }

    /// When a stream's open record is to be written.
    fn due(&mut self, index: usize) -> Option<Duration> {
        let Stream { joiner, heard, .. } = &mut self.streams[index];
        joiner.pending()?;
        let limit = self.shared.settings.flush_after;
        // Weighing the record is only worth it once the shorter limit has passed.
        let is_unfinished = *heard + limit <= self.shared.clock
            && (self.decoder.is_mid_line(StreamId(index)) || joiner.is_unfinished());
        Some(*heard + if is_unfinished { limit.max(PATIENCE) } else { limit })
    }

    /// Counts time spent waiting for this input. Call `expire` after feeding what then came.
    pub fn wait(&mut self, waited: Duration) {
        self.shared.clock += waited;
    }

    /// Hands on whatever has waited long enough.
    pub fn expire(&mut self, converter: &mut Converter<'_, '_>) {
        if self.half_line_since.is_some_and(|since| since + self.half_line_limit() <= self.shared.clock) {
            let is_undecided = self.decoder.is_undecided();
            let heard = self.half_line_since.unwrap_or_default();
            self.decode(
                converter,
                |decoder, feed| if is_undecided { decoder.settle(feed) } else { decoder.flush(feed) },
            );
            // What the decoder held has done its waiting.
            let clock = self.shared.clock;
            self.streams.iter_mut().filter(|stream| stream.heard == clock).for_each(|stream| stream.heard = heard);
            self.half_line_since.take_if(|_| !self.decoder.has_unfinished());
        }
        for index in 0..self.streams.len() {
            if self.due(index).is_some_and(|due| due <= self.shared.clock) {
                self.streams[index].flush(&mut self.shared, converter);
            }
        }
        if self.shared.holds_requests && self.shared.basis.is_live {
            self.shared.pairing.release_after(self.shared.clock);
        }
        self.shared.write_given_up(converter);
    }

    /// Hands on everything.
    pub fn finish(&mut self, converter: &mut Converter<'_, '_>) {
        self.decode(converter, |decoder, feed| decoder.finish(feed));
        self.half_line_since = None;
        self.streams.sort_by_key(|stream| stream.joiner.pending());
        self.streams.iter_mut().for_each(|stream| stream.flush(&mut self.shared, converter));
        self.streams.sort_by_key(|stream| stream.state.id.0);
        self.shared.pairing.release_all();
        self.shared.write_given_up(converter);
        self.warn(1);
    }

    /// A pattern that has matched nothing is in doubt after `enough_lines`.
    fn warn(&mut self, enough_lines: u64) {
        let Shared { settings, basis, file, .. } = &mut self.shared;
        let name = file.as_deref().unwrap_or("standard input");
        if self.decoder.saw_legacy_text() {
            let advice = "has text that is not UTF-8, read as Windows-1252; name another with --encoding";
            settings.warnings.once(Warning::NotUtf8, format_args!("{name} {advice}"));
        }
        if settings.join.given.is_some()
            && self.lines_counted >= enough_lines
            && !self.streams.iter().any(|stream| stream.joiner.has_logger())
        {
            let advice = "matches --pattern or --start; leave that out, and --explain shows the layout that it has";
            settings.warnings.once(Warning::UnmatchedPattern, format_args!("no line so far of {name} {advice}"));
        }
        if let Some(time) = basis.assumed.take() {
            let (basis, date) =
                (if basis.is_live { "the present" } else { "its modification time" }, civil(time.seconds).date());
            let advice = "give the first event's with --date YYYY-MM-DD";
            settings.warnings.once(
                Warning::AssumedDate,
                format_args!("{name} has no full dates, so {date} was assumed from {basis}; {advice}"),
            );
        }
    }
}

impl Stream {
    fn push(&mut self, line: &Line<'_>, shared: &mut Shared<'_>, converter: &mut Converter<'_, '_>) {
        let out = &mut |record: Record<'_>| shared.take(record, &mut self.state, converter);
        if catch_unwind(AssertUnwindSafe(|| self.joiner.push(line, out))).is_err() {
            self.joiner.recover(line, out);
            shared.settings.warnings.once(Warning::ParserFault, FAULT);
        }
    }

    pub fn flush(&mut self, shared: &mut Shared<'_>, converter: &mut Converter<'_, '_>) {
        self.joiner.flush(&mut |record| shared.take(record, &mut self.state, converter));
    }
}

impl Shared<'_> {
    fn stream(&self, id: StreamId, mut label: Label) -> Stream {
        label.stream = label.stream.or(self.channel.map(String::from));
        let last = self.replay.as_ref().and_then(|replay| replay.last_time(&label));
        let calendar = last.map_or_else(Calendar::default, |last| Calendar::after(last, &self.basis));
        let provenance = Arc::new(Provenance { file: self.file.clone(), label });
        let state = StreamState {
            id,
            provenance,
            calendar,
            pieces: Pieces::default(),
            secrets: Memory::default(),
            is_muted: self.replay.is_some(),
        };
        Stream { joiner: Joiner::new(&self.settings.join), state, heard: self.clock }
    }

    fn take(&mut self, record: Record<'_>, stream: &mut StreamState, converter: &mut Converter<'_, '_>) {
        // A record that an earlier run wrote may have begun a key, too.
        let earlier = stream.secrets.note(record.text, record.head.header.end, &self.settings.transform.redactor);
        if stream.is_muted && !self.replay.as_ref().is_some_and(|replay| replay.was_held(record.head.place)) {
            // Its response may still be to come.
            self.pairing.note(record, stream.calendar.last().unwrap_or_default(), stream.id, None);
            return;
        }
        let time = stream.calendar.time(record.head, &mut self.basis);
        let context = Context { time, provenance: Arc::clone(&stream.provenance), opening: None, earlier };
        if record.head.piece.is_some() {
            return converter.push_piece(record, &context, &mut stream.pieces);
        }
        let keeper = self.holds_requests.then_some((&stream.provenance, self.clock));
        let step = self.pairing.note(record, time, stream.id, keeper);
        if keeper.is_some() {
            self.pairing.release_before(time);
            self.write_given_up(converter);
        }
        if let Step::Write(mut opening) = step {
            if let Some(opening) = opening.as_mut().filter(|_| !self.settings.merges_requests) {
                write_held(opening, converter);
            }
            converter.push(record, Context { opening, ..context });
        }
    }

    fn write_given_up(&mut self, converter: &mut Converter<'_, '_>) {
        self.pairing.given_up().for_each(|mut opening| write_held(&mut opening, converter));
    }
}

/// Hands on each held record of a request as an event of its own.
fn write_held(opening: &mut Opening, converter: &mut Converter<'_, '_>) {
    for held in std::mem::take(&mut opening.held) {
        let (time, provenance, opening) = (held.time, held.provenance, Some(opening.summary()));
        converter.push(held.record.as_record(), Context { time, provenance, opening, earlier: Earlier::default() });
    }
}

/// Takes the decoder's lines to their streams' joiners.
pub(super) struct Feed<'a, 's, 'scope, 'env> {
    streams: &'a mut Vec<Stream>,
    shared: &'a mut Shared<'s>,
    converter: &'a mut Converter<'scope, 'env>,
}

impl Lines for Feed<'_, '_, '_, '_> {
    fn line(&mut self, id: StreamId, line: Line<'_>) {
        let Self { streams, shared, converter } = self;
        let stream = &mut streams[id.0];
        stream.heard = shared.clock;
        if stream.state.is_muted
            && shared.replay.as_ref().is_some_and(|replay| replay.is_unwritten(&stream.state.provenance.label, &line))
        {
            stream.flush(shared, converter);
            stream.state.is_muted = false;
        }
        stream.push(&line, shared, converter);
    }

    fn open(&mut self, id: StreamId, label: Label) {
        let new = self.shared.stream(id, label);
        match self.streams.get_mut(id.0) {
            Some(old) => std::mem::replace(old, new).flush(self.shared, self.converter),
            None => self.streams.push(new),
        }
    }
}
