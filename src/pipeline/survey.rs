//! Reads a file ahead to learn how many days or years it spans, when its times do not say.
//!
//! A busy log passes only moments in a block, so a look at each block's end is enough. Where that
//! shows a longer step, the block is read whole.

use crate::decode::{Decoder, Label, Line, Lines, StreamId};
use crate::input::Content;
use crate::join::{self, Head, Joiner};
use crate::parse::calendar::{Basis, Calendar, Survey};
use crate::settings::Settings;
use crate::time::{DAY, Date, Time};

const BLOCK: usize = 256 << 10;
/// How much of a block's end is looked at, until a header turns up.
const GLANCES: [usize; 2] = [1 << 10, 16 << 10];

/// A file up to this size is read whole.
const SMALL_FILE: u64 = 2 << 20;

/// A glance stands for its block if the clock has gone on by less than this.
const SHORT_STEP: i64 = 10 * 60;

pub fn of(mut content: Content, modified: Time, settings: &Settings) -> Survey {
    let mut decoder = Decoder::new(settings.decode.clone());
    let mut scout =
        Scout { options: settings.join.clone(), joiners: vec![Joiner::new(&settings.join)], heads: Vec::new() };
    let mut basis = Basis::file(settings.calendar.clone(), modified, None);
    Box::new(move || {
        let mut calendars: Vec<Calendar> = Vec::new();
        let mut block = vec![0; BLOCK];
        let mut last_clock = None;
        let last_block = content.size().filter(|&size| size > SMALL_FILE).map_or(0, |size| size - BLOCK as u64);
        for at in (0..).step_by(BLOCK) {
            let may_glance = at > 0 && at < last_block && !decoder.is_transcoding();
            let is_glanced = may_glance && {
                let clock = GLANCES.into_iter().find_map(|glance| {
                    let length = content.read_at(&mut block[..glance], at + (BLOCK - glance) as u64).unwrap_or(0);
                    scout.skip(&mut decoder, &block[..length]);
                    scout.clocks().next()
                });
                let step = clock.zip(last_clock).map(|(next, last): (i64, i64)| (next - last).rem_euclid(DAY));
                step.is_some_and(|step| step < SHORT_STEP)
            };
            let mut is_last = false;
            if !is_glanced {
                let length = content.read_at(&mut block, at).unwrap_or(0);
                is_last = length < BLOCK;
                if may_glance {
                    scout.skip(&mut decoder, &block[..length])
                } else {
                    decoder.feed(&block[..length], &mut scout)
                }
            }
            if is_last {
                scout.flush(&mut decoder);
            }
            last_clock = scout.clocks().last().or(last_clock);
            calendars.resize_with(scout.joiners.len(), Calendar::default);
            for (stream, head) in scout.heads.drain(..) {
                calendars[stream.0].time(&head, &mut basis);
            }
            if is_last {
                break;
            }
        }
        calendars.iter().filter_map(Calendar::last).map(|last| last.seconds - modified.seconds).max().unwrap_or(0)
    })
}

/// Collects the heads of the records whose times lack a date.
struct Scout {
    options: join::Options,
    joiners: Vec<Joiner>,
    heads: Vec<(StreamId, Head)>,
}

impl Scout {
    /// Reads bytes that do not follow the last ones, in place of any heads not yet taken.
    fn skip(&mut self, decoder: &mut Decoder, bytes: &[u8]) {
        self.flush(decoder);
        self.heads.clear();
        decoder.feed(&bytes[memchr::memchr(b'\n', bytes).map_or(bytes.len(), |end| end + 1)..], self);
    }

    fn flush(&mut self, decoder: &mut Decoder) {
        decoder.flush(self);
        for (index, joiner) in self.joiners.iter_mut().enumerate() {
            joiner.flush(&mut |record| keep(&mut self.heads, StreamId(index), record.head));
        }
    }

    fn clocks(&self) -> impl Iterator<Item = i64> {
        self.heads.iter().filter_map(|(_, head)| Some(head.info.stamp.or(head.header.stamp)?.clock.into()))
    }
}

fn keep(heads: &mut Vec<(StreamId, Head)>, stream: StreamId, head: &Head) {
    if head.info.stamp.or(head.header.stamp).is_some_and(|stamp| !matches!(stamp.date, Date::Full { .. })) {
        heads.push((stream, head.clone()));
    }
}

impl Lines for Scout {
    fn line(&mut self, stream: StreamId, line: Line<'_>) {
        self.joiners[stream.0].push(&line, &mut |record| keep(&mut self.heads, stream, record.head));
    }

    fn open(&mut self, stream: StreamId, _label: Label) {
        self.joiners.resize_with(self.joiners.len().max(stream.0 + 1), || Joiner::new(&self.options));
    }
}
