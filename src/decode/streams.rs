//! Tells the interleaved streams of one input apart, and holds each one's partial line.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::envelope::Sender;
use super::{EnvelopeInfo, Line, Place, Seam, terminal};

const MAX_STREAMS: usize = 1024;

/// A small number, for indexing. It is given to a new stream once the old one is pushed out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StreamId(pub usize);

impl StreamId {
    /// The lines that are in no envelope, or in one that names no sender.
    pub const BARE: Self = Self(0);
}

/// Who wrote a stream, as far as its envelope says.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Label {
    pub stream: Option<String>,
    pub container: Option<String>,
    pub host: Option<String>,
    pub pid: Option<String>,
}

impl Label {
    fn of(sender: &Sender<'_>) -> Self {
        let known = |name: &[u8]| (!name.is_empty()).then(|| String::from_utf8_lossy(name).into_owned());
        Self {
            stream: known(sender.stream),
            container: known(sender.container),
            host: known(sender.host),
            pid: known(sender.pid),
        }
    }

    fn is(&self, sender: &Sender<'_>) -> bool {
        let same = |ours: &Option<String>, theirs: &[u8]| {
            ours.as_ref().map_or(theirs.is_empty(), |ours| ours.as_bytes() == theirs)
        };
        same(&self.stream, sender.stream)
            && same(&self.container, sender.container)
            && same(&self.host, sender.host)
            && same(&self.pid, sender.pid)
    }
}

/// The pieces so far of a line that the container runtime cut.
pub struct Partial {
    pub bytes: Vec<u8>,
    pub place: Place,
    pub last: u64,
    pub info: EnvelopeInfo,
    pub seam: Seam,
}

#[derive(Default)]
struct Stream {
    label: Label,
    partial: Option<Partial>,
    used: u64,
}

pub struct Streams {
    streams: Vec<Stream>,
    by_label: HashMap<Label, StreamId>,
    latest: StreamId,
    /// The slot that `make_room` emptied.
    vacant: Option<StreamId>,
    switches: u64,
}

impl Default for Streams {
    fn default() -> Self {
        let by_label = HashMap::from([(Label::default(), StreamId::BARE)]);
        Self { streams: vec![Stream::default()], by_label, latest: StreamId::BARE, vacant: None, switches: 0 }
    }
}

impl Streams {
    pub fn latest(&self) -> StreamId {
        self.latest
    }

    pub fn set_latest(&mut self, stream: StreamId) {
        self.switches += 1;
        self.streams[stream.0].used = self.switches;
        self.latest = stream;
    }

    pub fn find(&mut self, sender: &Sender<'_>) -> Option<StreamId> {
        if !self.streams[self.latest.0].label.is(sender) {
            // Comparing a few labels is cheaper than building one to look up.
            let among_first = self.streams.iter().take(8).position(|stream| stream.label.is(sender));
            let stream = among_first.map(StreamId).or_else(|| self.by_label.get(&Label::of(sender)).copied())?;
            self.set_latest(stream);
        }
        Some(self.latest)
    }

    /// At the limit, closes the stream that has been idle longest, and gives its partial line.
    pub fn make_room(&mut self) -> Option<(StreamId, Partial)> {
        (self.streams.len() > MAX_STREAMS).then_some(())?;
        let (index, oldest) = self.streams.iter_mut().enumerate().skip(1).min_by_key(|(_, stream)| stream.used)?;
        self.by_label.remove(&oldest.label);
        self.vacant = Some(StreamId(index));
        Some((StreamId(index), oldest.partial.take()?))
    }

    pub fn open(&mut self, sender: &Sender<'_>) -> (StreamId, Label) {
        let stream = self.vacant.take().unwrap_or_else(|| {
            self.streams.push(Stream::default());
            StreamId(self.streams.len() - 1)
        });
        let label = Label::of(sender);
        self.streams[stream.0].label = label.clone();
        self.by_label.insert(label.clone(), stream);
        self.set_latest(stream);
        (stream, label)
    }

    /// Adds a piece to the stream's partial line, and gives the line's length so far.
    pub fn extend_partial(&mut self, stream: StreamId, piece: &[u8], line: &Line<'_>) -> usize {
        let first =
            || Partial { bytes: Vec::new(), place: line.place, last: 0, info: line.info.clone(), seam: line.seam };
        let partial = self.streams[stream.0].partial.get_or_insert_with(first);
        partial.bytes.extend_from_slice(piece);
        partial.last = line.last;
        partial.bytes.len()
    }

    /// Takes the stream's partial line. If it `goes_on`, its last character stays to start the rest.
    pub fn take_partial(&mut self, stream: StreamId, goes_on: bool) -> Option<Partial> {
        let slot = &mut self.streams[stream.0].partial;
        let mut taken = slot.take()?;
        if goes_on {
            let cut = terminal::character_start(&taken.bytes, taken.bytes.len().saturating_sub(1));
            *slot =
                Some(Partial { bytes: taken.bytes.split_off(cut), seam: Seam::Cut, info: taken.info.clone(), ..taken });
        }
        Some(taken)
    }

    pub fn take_partials(&mut self) -> Vec<(StreamId, Partial)> {
        let streams = self.streams.iter_mut().enumerate();
        streams.filter_map(|(index, stream)| Some((StreamId(index), stream.partial.take()?))).collect()
    }

    pub fn partial_place(&self, stream: StreamId) -> Option<Place> {
        Some(self.streams.get(stream.0)?.partial.as_ref()?.place)
    }

    pub fn earliest_partial(&self) -> Option<Place> {
        self.streams.iter().filter_map(|stream| Some(stream.partial.as_ref()?.place)).min()
    }
}
