//! Takes a line out of its envelopes, one after another, and to its stream.
//!
//! What is inside an envelope is read just as a whole input is, for each sender apart: in a journal,
//! one unit may run compose while another prints bare lines.

use std::sync::Arc;

use super::envelope::content::Content;
use super::envelope::{Choice, Detector, Given, Reading, Start, Unwrapped};
use super::streams::{Level, Streams};
use super::{EnvelopeInfo, Held, Line, Lines, Options, Seam, StreamId, encoding, fields, terminal};
use crate::text;
use crate::time::Date;

const MAX_DEPTH: usize = 4;

/// The most text that waits in one stream for a prefix to be proved.
const MAX_UNDECIDED: u64 = 64 << 10;

/// journalctl fills the width of its prefix with spaces on an entry's later lines. Fewer than these
/// are the text's own.
const NARROWEST_FILL: usize = "Mar 02 09:14:07 t: ".len();

pub struct Layers {
    pub streams: Streams,
    pub saw_legacy_text: bool,
    given: Arc<Given>,
    is_off: bool,
    max_line: usize,
}

impl Layers {
    pub fn new(Options { envelope, given, max_line, .. }: Options) -> Self {
        let is_off = envelope == Choice::None;
        Self { streams: Streams::new(envelope), saw_legacy_text: false, given, is_off, max_line }
    }

    /// Takes a line of the input, whose text is still `bytes`.
    pub fn push(&mut self, bytes: &[u8], line: Line<'_>, out: &mut impl Lines) {
        self.pass(&Arc::clone(&self.given), out).enter(Level::OUTERMOST, bytes, line);
    }

    /// Hands on the lines that wait for a prefix to be proved.
    pub fn settle(&mut self, out: &mut impl Lines) {
        let given = Arc::clone(&self.given);
        let mut pass = self.pass(&given, out);
        for depth in 0..MAX_DEPTH {
            pass.layers.streams.ids().for_each(|stream| pass.release_undecided(Level { stream, depth }));
        }
    }

    /// Hands on all that is held. An outer layer's lines may come to wait in an inner one.
    pub fn flush(&mut self, out: &mut impl Lines) {
        let given = Arc::clone(&self.given);
        let mut pass = self.pass(&given, out);
        for depth in 0..=MAX_DEPTH {
            pass.layers.streams.ids().for_each(|stream| pass.release(Level { stream, depth }));
        }
        pass.layers.streams.ids().for_each(|stream| pass.release_object(stream));
    }

    fn pass<'a, L>(&'a mut self, given: &'a Given, out: &'a mut L) -> Pass<'a, L> {
        Pass { layers: self, given, out }
    }
}

/// The layers at work.
struct Pass<'a, L> {
    layers: &'a mut Layers,
    given: &'a Given,
    out: &'a mut L,
}

impl<L: Lines> Pass<'_, L> {
    fn enter(&mut self, level: Level, bytes: &[u8], line: Line<'_>) {
        let layer = self.layers.streams.layer(level);
        let is_bare = matches!(layer.detector, Detector::Bare) && self.given.is_empty() && layer.undecided.is_empty();
        if self.layers.is_off || is_bare || level.depth == MAX_DEPTH {
            layer.latest = None;
            return self.emit(level.stream, bytes, line);
        }
        if line.seam != Seam::LineEnd {
            return self.follow(level, bytes, line);
        }
        let start = Start::of(bytes);
        if let Some((name, inner)) = self.given.read(&start, line.info.layers.as_deref().unwrap_or_default()) {
            self.release_undecided(level);
            return self.descend(level, name, inner, line);
        }
        let must_wait = layer.detector.observe(&start, self.given);
        let waiting = layer.undecided.first().map_or(0, |first| line.place.offset.abs_diff(first.place.offset));
        if must_wait && waiting + (bytes.len() as u64) < MAX_UNDECIDED {
            return layer.undecided.push(Held::new(bytes, &line));
        }
        self.release_undecided(level);
        self.unwrap(level, &start, line);
    }

    /// Sends text that has no envelope of its own after the latest line.
    fn follow(&mut self, level: Level, bytes: &[u8], line: Line<'_>) {
        self.release_undecided(level);
        let layer = self.layers.streams.layer(level);
        let Some((inner, _)) = layer.latest else { return self.emit(level.stream, bytes, line) };
        let info = EnvelopeInfo { layers: layer.names.clone().map(|(_, names)| names), ..line.info.clone() };
        self.layers.streams.touch(inner.stream);
        self.enter(inner, bytes, Line { info: &info, ..line });
    }

    fn unwrap(&mut self, level: Level, start: &Start<'_>, line: Line<'_>) {
        let layer = self.layers.streams.layer(level);
        let (reading, latest) = (layer.detector.read(start, self.given), layer.latest);
        match (reading, latest) {
            (Reading::Wrapped { name, inner, restarts }, _) if !self.is_only_words(level, start, &inner) => {
                if restarts {
                    self.release_object(level.stream);
                    self.out.open(level.stream, self.layers.streams[level.stream].sender.label.clone());
                }
                self.descend(level, name, inner, line);
            }
            (Reading::Continues, _) => self.follow(level, start.line, line),
            (Reading::SameEntry, Some((_, width))) => {
                let indent = text::indentation(start.text());
                let text = start.after(if indent >= NARROWEST_FILL { indent.min(width) } else { 0 });
                self.follow(level, text, Line { seam: Seam::SameEntry, ..line });
            }
            _ => {
                self.layers.streams.layer(level).latest = None;
                // An envelope that names no sender leaves its lines in this stream, and they come first.
                (level.depth + 1..MAX_DEPTH).for_each(|depth| self.release_undecided(Level { depth, ..level }));
                self.emit(level.stream, start.line, line);
            }
        }
    }

    /// A line such as `connection closed` can be read as a blank line from a new sender, and would
    /// be lost that way.
    fn is_only_words(&mut self, level: Level, start: &Start<'_>, inner: &Unwrapped<'_>) -> bool {
        let streams = &mut self.layers.streams;
        inner.content.trim_ascii().is_empty()
            && inner.info.stamp.is_none()
            && !start.text().ends_with([' ', '|', '}'])
            && streams.find(&streams.key(level.stream, &inner.sender)).is_none()
    }

    /// Sends an envelope's content to its sender's stream.
    fn descend(&mut self, outer: Level, name: &'static str, inner: Unwrapped<'_>, line: Line<'_>) {
        let level = Level { stream: self.stream_of(outer.stream, &inner), depth: outer.depth + 1 };
        let layer = self.layers.streams.layer(outer);
        layer.latest = Some((level, inner.width));
        layer.names.take_if(|(latest, _)| *latest != name);
        let path = || line.info.layers.as_ref().map_or(name.into(), |outer| format!("{outer} > {name}").into());
        let layers = Some(Arc::clone(&layer.names.get_or_insert_with(|| (name, path())).1));
        let info = EnvelopeInfo { layers, ..combine(line.info, inner.info) };
        let line = Line { info: &info, ..line };
        let content = self.unpadded(level, &inner.content, inner.padding);
        if inner.partial || self.layers.streams.layer(level).partial.is_some() {
            self.add_piece(level, content, line, inner.partial);
        } else if inner.escaped {
            for (index, bytes) in content.split(|&byte| byte == b'\n').enumerate() {
                self.enter(level, bytes, Line { seam: if index == 0 { line.seam } else { Seam::SameEntry }, ..line });
            }
        } else {
            self.enter(level, content, line);
        }
    }

    fn stream_of(&mut self, outer: StreamId, inner: &Unwrapped<'_>) -> StreamId {
        if inner.sender.is_empty() {
            return outer;
        }
        self.layers.streams.touch(outer);
        let key = self.layers.streams.key(outer, &inner.sender);
        if let Some(stream) = self.layers.streams.find(&key) {
            return stream;
        }
        let sender = self.layers.streams[outer].sender.inner(&inner.sender);
        let oldest = self.layers.streams.oldest();
        oldest.into_iter().for_each(|oldest| self.close(oldest));
        let label = sender.label.clone();
        let stream = self.layers.streams.open(key, sender, oldest);
        self.out.open(stream, label);
        stream
    }

    /// Hands on what a stream holds as it is. Unwrapping it could call for yet another stream.
    fn close(&mut self, stream: StreamId) {
        let layers = std::mem::take(&mut self.layers.streams[stream].layers);
        for held in layers.into_iter().rev().flat_map(|layer| layer.undecided.into_iter().chain(layer.partial)) {
            self.emit(stream, &held.bytes, held.line());
        }
        self.release_object(stream);
    }

    /// Takes off the spaces that all of a sender's lines start with, unless they are more than `most`.
    fn unpadded<'a>(&mut self, level: Level, content: &'a [u8], most: usize) -> &'a [u8] {
        if most == 0 {
            return content;
        }
        let start = Start::of(content);
        let indent = start.text().bytes().take_while(|&byte| byte == b' ').count();
        let least = &mut self.layers.streams.layer(level).least_indent;
        match Content::of(start.text()) {
            Content::Blank => {}
            // A tool may widen its columns as it goes.
            Content::Header { stamp: Some(_), has_level: true } => *least = Some(indent),
            _ => *least = Some(least.map_or(indent, |least| least.min(indent))),
        }
        start.after(least.filter(|&least| least <= most).unwrap_or(0).min(indent))
    }

    /// Runtimes cut inside characters, so the pieces of a line are joined before they are decoded.
    fn add_piece(&mut self, level: Level, piece: &[u8], line: Line<'_>, goes_on: bool) {
        let slot = &mut self.layers.streams.layer(level).partial;
        let mut whole = slot.take().unwrap_or_else(|| Held::new(b"", &line));
        whole.bytes.extend_from_slice(piece);
        whole.last = line.last;
        if goes_on && whole.bytes.len() <= self.layers.max_line {
            *slot = Some(whole);
            return;
        }
        if goes_on {
            // The last character may not be whole yet, and stays to start the rest.
            let rest = whole.bytes.split_off(terminal::character_start(&whole.bytes, whole.bytes.len() - 1));
            *slot = Some(Held::new(&rest, &Line { seam: Seam::Cut, ..whole.line() }));
        }
        self.enter(level, &whole.bytes, whole.line());
    }

    fn release(&mut self, level: Level) {
        let layer = self.layers.streams[level.stream].layers.get_mut(level.depth);
        if let Some(partial) = layer.and_then(|layer| layer.partial.take()) {
            self.enter(level, &partial.bytes, partial.line());
        }
        self.release_undecided(level);
    }

    fn release_undecided(&mut self, level: Level) {
        let Some(layer) = self.layers.streams[level.stream].layers.get_mut(level.depth) else { return };
        layer.detector.stop_waiting();
        for held in std::mem::take(&mut layer.undecided) {
            self.unwrap(level, &Start::of(&held.bytes), held.line());
        }
    }

    fn release_object(&mut self, stream: StreamId) {
        self.layers.streams[stream].pretty.release(&mut |line| self.out.line(stream, line));
    }

    fn emit(&mut self, id: StreamId, bytes: &[u8], line: Line<'_>) {
        let Layers { streams, saw_legacy_text, is_off, max_line, .. } = self.layers;
        let stream = &mut streams[id];
        let with_fields = stream.sender.fields.clone().map(|own| EnvelopeInfo {
            fields: fields::merge(Some(own), line.info.fields.clone()),
            ..line.info.clone()
        });
        let line = Line { info: with_fields.as_ref().unwrap_or(line.info), ..line };
        let text = encoding::decode_line(bytes, saw_legacy_text);
        // A lone CR that was no redraw has become a line end.
        let text = terminal::clean(&text);
        let (first, rest) = text::split_line(&text);
        let seam = if line.seam == Seam::Cut { Seam::LineEnd } else { line.seam };
        let lines = std::iter::once(Line { text: first, ..line }).chain(text::lines(rest).map(|text| Line {
            text,
            seam,
            ..line
        }));
        let out = &mut |line: Line<'_>| self.out.line(id, line);
        lines.for_each(|line| if *is_off { out(line) } else { stream.pretty.push(line, *max_line, out) });
    }
}

/// An inner envelope is nearer to the program, so it knows better, unless its time lacks the date.
fn combine(outer: &EnvelopeInfo, inner: EnvelopeInfo) -> EnvelopeInfo {
    let dated = inner.stamp.filter(|stamp| matches!(stamp.date, Date::Full { .. }));
    EnvelopeInfo {
        stamp: dated.or(outer.stamp).or(inner.stamp),
        severity: inner.severity.or(outer.severity),
        fields: fields::merge(outer.fields.clone(), inner.fields),
        layers: None,
    }
}
