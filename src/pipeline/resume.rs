//! Takes up a followed input where an earlier run left it.
//!
//! The bytes around that place are read again with the output muted. That teaches the decoder the
//! envelope and each joiner its headers, and brings back the records that were open.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Converter, READ_SIZE, Source};
use crate::decode::{Label, Line, Place, StreamId};
use crate::parse::calendar::Calendar;
use crate::time::Time;

/// How much is read again from the file's start, which is enough to prove a prefix, and from before the first
/// unwritten byte.
const HEAD: u64 = 128 << 10;
const RUN_UP: u64 = 64 << 10;

/// How far a source has been written. This is part of the state file's format.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Bookmark {
    /// The first byte that is in no written event.
    unwritten: Place,
    streams: Vec<StreamMark>,
    /// The first lines of the records that `--merge-requests` was holding.
    held: Vec<u64>,
    /// The last bytes read were waiting for the end of their line.
    mid_line: bool,
    /// The input was converted from another encoding, so offsets in it are not known.
    transcoded: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct StreamMark {
    label: Label,
    /// The first line of its open record.
    open_from: Option<u64>,
    last_time: Option<Time>,
}

impl Bookmark {
    /// The offset before which the input is no longer needed.
    pub fn needed_from(&self) -> u64 {
        if self.transcoded { 0 } else { self.unwritten.offset }
    }

    /// Whether anything that has been read is in no written event.
    pub fn has_unwritten(&self) -> bool {
        self.mid_line || !self.held.is_empty() || self.streams.iter().any(|mark| mark.open_from.is_some())
    }

    pub fn is_transcoded(&self) -> bool {
        self.transcoded
    }
}

pub(super) struct Replay {
    bookmark: Bookmark,
    /// The lines are from the file's head, and their numbers mean nothing.
    in_head: bool,
}

impl Replay {
    fn mark(&self, label: &Label) -> Option<&StreamMark> {
        self.bookmark.streams.iter().find(|mark| mark.label == *label)
    }

    pub fn last_time(&self, label: &Label) -> Option<Time> {
        self.mark(label)?.last_time
    }

    pub fn is_unwritten(&self, label: &Label, line: &Line<'_>) -> bool {
        !self.in_head && self.mark(label).and_then(|mark| mark.open_from).is_some_and(|first| line.last >= first)
    }

    pub fn was_held(&self, place: Place) -> bool {
        !self.in_head && self.bookmark.held.contains(&place.line)
    }
}

impl Source<'_> {
    pub fn is_transcoding(&self) -> bool {
        self.decoder.is_transcoding()
    }

    /// Whether the last bytes wait for the end of their line.
    pub fn is_mid_line(&self) -> bool {
        self.decoder.has_unfinished()
    }

    /// Whether the first bytes wait for more of them to show the encoding.
    pub fn is_undecided(&self) -> bool {
        self.decoder.is_undecided()
    }

    /// Hands on the open records, and leaves a half-written line where it is. The record that the line may belong to
    /// stays with it, unless `all` are wanted.
    pub fn write_records(&mut self, all: bool, converter: &mut Converter<'_, '_>) {
        for (index, stream) in self.streams.iter_mut().enumerate() {
            if all || !self.decoder.is_mid_line(StreamId(index)) {
                stream.flush(&mut self.shared, converter);
            }
        }
    }

    /// Hands on the lines that wait for a prefix to be proved. A replay need not prove it at the same line, so no
    /// bookmark can say which of them were written.
    pub fn settle_envelopes(&mut self, converter: &mut Converter<'_, '_>) {
        self.decode(converter, |decoder, feed| decoder.settle_envelopes(feed));
    }

    /// How far the input has been written. It is only right once the envelopes have been settled and the converter
    /// has been drained.
    pub fn bookmark(&self) -> Bookmark {
        let held = || self.shared.pairing.held().map(|held| held.record.head.place);
        let open = self.streams.iter().filter_map(|stream| stream.joiner.pending());
        let marks = self.streams.iter().map(|stream| StreamMark {
            label: stream.state.provenance.label.clone(),
            open_from: stream.joiner.pending().map(|place| place.line),
            last_time: stream.state.calendar.last(),
        });
        Bookmark {
            unwritten: open.chain(held()).fold(self.decoder.unread(), Place::min),
            streams: marks.collect(),
            held: held().map(|place| place.line).collect(),
            mid_line: self.decoder.has_unfinished(),
            transcoded: self.is_transcoding(),
        }
    }

    /// Brings a new source to the state that `bookmark` was taken in, when the input had this `extent`. `read` gives
    /// its bytes again, as far as they are to be had. If some of the unwritten ones are not, their number comes back,
    /// and the source must be finished, since it has lost its place.
    pub fn resume(
        &mut self,
        bookmark: Bookmark,
        extent: Range<u64>,
        mut read: impl FnMut(Range<u64>) -> Vec<u8>,
        converter: &mut Converter<'_, '_>,
    ) -> u64 {
        let (from, mid_line, line) =
            (bookmark.needed_from(), bookmark.mid_line, if bookmark.transcoded { 0 } else { bookmark.unwritten.line });
        let replay = Replay { bookmark, in_head: true };
        let bare = &mut self.streams[0].state;
        bare.calendar = replay
            .last_time(&bare.provenance.label)
            .map_or_else(Calendar::default, |last| Calendar::after(last, &self.shared.basis));
        bare.is_muted = true;
        self.shared.replay = Some(replay);

        let start = extent.start.min(from);
        let run_up_start = from.saturating_sub(RUN_UP).max(start);
        let mut run_up = read(run_up_start..from);
        if (run_up.len() as u64) < from - run_up_start {
            run_up.clear();
        }
        if run_up_start > start {
            let head = read(start..run_up_start.min(start.saturating_add(HEAD)));
            self.feed(&head[..memchr::memrchr(b'\n', &head).map_or(0, |end| end + 1)], converter);
            self.decode(converter, |decoder, feed| decoder.flush(feed));
            self.streams.iter_mut().for_each(|stream| stream.flush(&mut self.shared, converter));
            self.shared.pairing = Default::default();
            run_up.drain(..memchr::memchr(b'\n', &run_up).map_or(run_up.len(), |end| end + 1));
        }
        self.shared.replay.iter_mut().for_each(|replay| replay.in_head = false);
        let lines = memchr::memchr_iter(b'\n', &run_up).count() as u64;
        self.decoder.jump_to(Place { offset: from - run_up.len() as u64, line: line.saturating_sub(lines) });
        self.feed(&run_up, converter);
        let mut at = from;
        while at < extent.end
            && let bytes = read(at..extent.end.min(at.saturating_add(READ_SIZE as u64)))
            && !bytes.is_empty()
        {
            self.feed(&bytes, converter);
            at += bytes.len() as u64;
        }

        self.settle_envelopes(converter);
        if !mid_line {
            self.decode(converter, |decoder, feed| decoder.flush(feed));
        }
        for stream in self.streams.iter_mut().filter(|stream| stream.state.is_muted) {
            stream.flush(&mut self.shared, converter);
            stream.state.is_muted = false;
        }
        self.shared.replay = None;
        extent.end.saturating_sub(at)
    }
}
