//! Tells the interleaved streams of one input apart, and keeps what each has learned and holds.
//!
//! The streams form a tree. Its root has the input's lines as they came, and each envelope that
//! names a sender leads from one stream to another.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use foldhash::HashMap;

use super::envelope::{Choice, Detector, Role};
use super::label::Sender;
use super::pretty::Pretty;
use super::{Held, Place};

const MAX_STREAMS: usize = 1024;

/// A small number, for indexing. It is given to a new stream once the old one is pushed out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StreamId(pub usize);

impl StreamId {
    /// The lines that are in no envelope, or in one that names no sender.
    pub const BARE: Self = Self(0);
}

/// A stream's lines with so many envelopes taken off.
#[derive(Clone, Copy)]
pub struct Level {
    pub stream: StreamId,
    pub depth: usize,
}

impl Level {
    pub const OUTERMOST: Self = Self { stream: StreamId::BARE, depth: 0 };
}

/// The state of one [`Level`].
pub struct Layer {
    pub detector: Detector,
    /// Lines that wait for the detector's decision.
    pub undecided: Vec<Held>,
    /// The pieces so far of a line that the envelope outside cut.
    pub partial: Option<Held>,
    /// The fewest spaces that a line has started with.
    pub least_indent: Option<usize>,
    /// Where the latest line went, if it had an envelope, and the width of that.
    pub latest: Option<(Level, usize)>,
    /// The latest envelope's name, and the names of all the layers down to it.
    pub names: Option<(&'static str, Arc<str>)>,
}

impl Layer {
    fn new(choice: Choice) -> Self {
        let detector = Detector::new(choice);
        Self { detector, undecided: Vec::new(), partial: None, least_indent: None, latest: None, names: None }
    }
}

#[derive(Default)]
pub struct Stream {
    pub sender: Sender,
    pub pretty: Pretty,
    /// By depth.
    pub layers: Vec<Layer>,
    /// All the names on the way from the root.
    key: Vec<u8>,
    used: u64,
}

pub struct Streams {
    streams: Vec<Stream>,
    by_key: HashMap<Vec<u8>, StreamId>,
    lookups: u64,
}

impl Streams {
    pub fn new(choice: Choice) -> Self {
        let root = Stream { layers: vec![Layer::new(choice)], ..Stream::default() };
        Self { streams: vec![root], by_key: HashMap::default(), lookups: 0 }
    }

    pub fn ids(&self) -> impl Iterator<Item = StreamId> + use<> {
        (0..self.streams.len()).map(StreamId)
    }

    pub fn layer(&mut self, Level { stream, depth }: Level) -> &mut Layer {
        let layers = &mut self[stream].layers;
        layers.resize_with(layers.len().max(depth + 1), || Layer::new(Choice::Auto));
        &mut layers[depth]
    }

    /// The stream that the latest line ended up in.
    pub fn latest(&self) -> StreamId {
        let inner = |level: &Level| Some(self[level.stream].layers.get(level.depth)?.latest?.0);
        std::iter::successors(Some(Level::OUTERMOST), inner).last().map_or(StreamId::BARE, |level| level.stream)
    }

    pub fn key(&self, outer: StreamId, names: &[(Role<'_>, Cow<'_, str>)]) -> Vec<u8> {
        let mut key = Vec::with_capacity(self[outer].key.len() + 128);
        key.extend_from_slice(&self[outer].key);
        // No text has this byte.
        let parts = names.iter().flat_map(|(role, name)| [role.name().as_bytes(), b"\xff", name.as_bytes(), b"\xff"]);
        parts.for_each(|part| key.extend_from_slice(part));
        key
    }

    pub fn find(&mut self, key: &[u8]) -> Option<StreamId> {
        let stream = *self.by_key.get(key)?;
        self.touch(stream);
        Some(stream)
    }

    pub fn touch(&mut self, stream: StreamId) {
        self.lookups += 1;
        self[stream].used = self.lookups;
    }

    /// At the limit, the stream that has been idle longest, whose place a new one has to take.
    pub fn oldest(&self) -> Option<StreamId> {
        (self.streams.len() > MAX_STREAMS).then(|| self.ids().skip(1).min_by_key(|&stream| self[stream].used))?
    }

    pub fn open(&mut self, key: Vec<u8>, sender: Sender, in_place_of: Option<StreamId>) -> StreamId {
        let stream = in_place_of.unwrap_or_else(|| {
            self.streams.push(Stream::default());
            StreamId(self.streams.len() - 1)
        });
        let old = std::mem::replace(&mut self[stream], Stream { sender, key: key.clone(), ..Stream::default() });
        self.by_key.remove(&old.key);
        self.by_key.insert(key, stream);
        self.touch(stream);
        stream
    }

    pub fn is_undecided(&self) -> bool {
        self.streams.iter().flat_map(|stream| &stream.layers).any(|layer| !layer.undecided.is_empty())
    }

    /// Where the first of the lines that a stream holds starts.
    pub fn held_from(&self, stream: StreamId) -> Option<Place> {
        let stream = self.streams.get(stream.0)?;
        let lines = stream.layers.iter().flat_map(|layer| layer.undecided.first().into_iter().chain(&layer.partial));
        lines.map(|line| line.place).chain(stream.pretty.held_from()).min()
    }

    pub fn earliest_held(&self) -> Option<Place> {
        self.ids().filter_map(|stream| self.held_from(stream)).min()
    }
}

impl Index<StreamId> for Streams {
    type Output = Stream;

    fn index(&self, stream: StreamId) -> &Stream {
        &self.streams[stream.0]
    }
}

impl IndexMut<StreamId> for Streams {
    fn index_mut(&mut self, stream: StreamId) -> &mut Stream {
        &mut self.streams[stream.0]
    }
}
