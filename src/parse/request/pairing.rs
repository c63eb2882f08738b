//! Links the lines of each request, among those of all the others.
//!
//! A `request_id` or an Erlang pid belongs to one request at a time. Without either, lines are
//! linked only while a single request is open in their stream and process.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use foldhash::quality::RandomState;

use super::line::Line;
use super::opening::{Held, Opening};
use crate::decode::StreamId;
use crate::event::Provenance;
use crate::join::Record;
use crate::layout::{Body, Role};
use crate::text::{self, Cursor};
use crate::time::Time;

const MAX_OPEN: usize = 10_000;

/// The most text that open requests may hold between them.
const MAX_BYTES: usize = 4 << 20;

/// Without an id, a request that has been open this long is taken to have died. Held
/// lines of any request are written after as long.
const PATIENCE_SECONDS: i64 = 60;

/// A record's provenance and its input's clock, given if it is to be held.
pub type Keeper<'a> = Option<(&'a Arc<Provenance>, Duration)>;

/// What becomes of a record.
pub enum Step {
    /// It is written, as a line of this request if there is one. Only a response is given the held records.
    Write(Option<Box<Opening>>),
    Held,
}

struct Open {
    /// How many requests started before it.
    arrival: u64,
    /// `None` while several requests share the key, and no line can be told from another's.
    opening: Option<Box<Opening>>,
    /// When each request under a shared key started.
    starts: VecDeque<i64>,
}

#[derive(Default)]
pub struct Pairing {
    /// By the hash of their stream and owner.
    open: HashMap<u64, Open>,
    /// Each request's arrival and key, in order. Those that have ended are cleared out now and then.
    order: VecDeque<(u64, u64)>,
    hasher: RandomState,
    arrivals: u64,
    bytes: usize,
    /// Requests that will not be answered in time, with their held records.
    given_up: Vec<Opening>,
    /// Arrivals before this one hold no records.
    holding_from: u64,
}

/// Whom a line is from.
#[derive(Clone, Copy)]
enum Owner<'a> {
    Request(&'a str),
    /// A process of the operating system, or a whole stream.
    Shared(&'a str),
}

impl Pairing {
    /// Takes note of a record. With a `keeper`, a request's first lines are held for its last.
    pub fn note(&mut self, record: Record<'_>, time: Time, stream: StreamId, keeper: Keeper<'_>) -> Step {
        let message = match record.head.header.body {
            _ if record.head.piece.is_some() => return Step::Write(None),
            Body::Beam | Body::Text | Body::Bare => Cursor::at(record.text, record.head.header.end),
            Body::Fields => Cursor::new(message_field(record)),
            Body::Indented | Body::Listed | Body::Json | Body::Access => return Step::Write(None),
        };
        match &Line::read(message) {
            Some(line) => self.link(line, record, time, stream, keeper),
            None => Step::Write(None),
        }
    }

    fn link(&mut self, line: &Line<'_>, record: Record<'_>, time: Time, stream: StreamId, keeper: Keeper<'_>) -> Step {
        let (owner, fallback) = owners(record);
        let key = self.key(stream, owner);
        let key = match (line, fallback) {
            (&Line::Start { method, target, ip }, _) => {
                let opening = Box::new(Opening {
                    method: method.into(),
                    target: target.into(),
                    ip: ip.into(),
                    ..Opening::default()
                });
                let summary = opening.summary();
                self.start(key, opening, matches!(owner, Owner::Shared(_)).then_some(time.seconds));
                if keeper.is_none() || self.open.get(&key).is_some_and(|open| open.opening.is_none()) {
                    self.keep_to_limits();
                    return Step::Write(Some(summary));
                }
                key
            }
            // The first line may have been logged before the request had its id.
            (_, Some(process)) if !self.open.contains_key(&key) => self.key(stream, process),
            _ => key,
        };
        if let Line::End { status, duration_us, .. } = *line {
            let mut opening = self.end(key);
            opening.iter_mut().for_each(|opening| opening.answer = (status, duration_us));
            return Step::Write(opening);
        }
        let Some(&mut Open { arrival, opening: Some(ref mut opening), .. }) = self.open.get_mut(&key) else {
            return Step::Write(None);
        };
        let before = opening.bytes();
        if let Line::Dispatch { controller, action } = *line {
            (opening.controller, opening.action) = (controller.into(), action.into());
        }
        let keeper = keeper.filter(|_| arrival >= self.holding_from);
        if let Some((provenance, since)) = keeper {
            opening.held.push(Held { record: record.into(), time, provenance: Arc::clone(provenance), since });
        }
        self.bytes = self.bytes - before + opening.bytes();
        let step = if keeper.is_some() { Step::Held } else { Step::Write(Some(opening.summary())) };
        self.keep_to_limits();
        step
    }

    fn key(&self, stream: StreamId, owner: Owner<'_>) -> u64 {
        let (Owner::Request(name) | Owner::Shared(name)) = owner;
        let mut hasher = self.hasher.build_hasher();
        hasher.write_usize(2 * stream.0 + usize::from(matches!(owner, Owner::Shared(_))));
        hasher.write(name.as_bytes());
        hasher.finish()
    }

    fn keep_to_limits(&mut self) {
        while self.open.len() > MAX_OPEN || self.bytes > MAX_BYTES {
            let Some((arrival, key)) = self.order.pop_front() else { break };
            if find(&self.open, (arrival, key)).is_some() {
                self.give_up(key);
            }
        }
    }

    /// `shared` is the time, if other requests may have the same key.
    fn start(&mut self, key: u64, opening: Box<Opening>, shared: Option<i64>) {
        let mut starts = self.give_up(key);
        if let Some(now) = shared {
            while starts.front().is_some_and(|start| (now - start).abs() > PATIENCE_SECONDS || starts.len() >= MAX_OPEN)
            {
                starts.pop_front();
            }
            starts.push_back(now);
        }
        let opening = (starts.len() <= 1).then_some(opening);
        self.bytes += opening.as_ref().map_or(0, |opening| opening.bytes()) + starts.len() * 8;
        self.arrivals += 1;
        self.open.insert(key, Open { arrival: self.arrivals, opening, starts });
        self.order.push_back((self.arrivals, key));
        if self.order.len() > 4 * self.open.len() + 64 {
            self.order.retain(|&entry| find(&self.open, entry).is_some());
        }
    }

    fn end(&mut self, key: u64) -> Option<Box<Opening>> {
        let mut open = self.remove(key)?;
        if open.starts.len() > 1 {
            open.starts.pop_back();
            self.bytes += open.starts.len() * 8;
            self.open.insert(key, open);
            return None;
        }
        open.opening
    }

    fn remove(&mut self, key: u64) -> Option<Open> {
        let open = self.open.remove(&key)?;
        self.bytes -= open.opening.as_ref().map_or(0, |opening| opening.bytes()) + open.starts.len() * 8;
        Some(open)
    }

    fn give_up(&mut self, key: u64) -> VecDeque<i64> {
        let Some(open) = self.remove(key) else { return VecDeque::new() };
        self.given_up.extend(open.opening.filter(|opening| !opening.held.is_empty()).map(|opening| *opening));
        open.starts
    }

    /// Lets go of the records that are too old by the log's own time.
    pub fn release_before(&mut self, now: Time) {
        self.release(|held| now.seconds - held.time.seconds <= PATIENCE_SECONDS);
    }

    /// Lets go of the records that have waited too long on a live input.
    pub fn release_after(&mut self, clock: Duration) {
        self.release(|held| clock.saturating_sub(held.since).as_secs() <= PATIENCE_SECONDS.unsigned_abs());
    }

    pub fn release_all(&mut self) {
        self.release(|_| false);
    }

    /// The requests stay open, so a late response still gets its method and path.
    fn release(&mut self, is_young: impl Fn(&Held) -> bool) {
        for &(arrival, key) in self.order.range(self.first_holder()..) {
            if let Some(Open { opening: Some(opening), .. }) =
                self.open.get_mut(&key).filter(|open| open.arrival == arrival)
            {
                if opening.held.first().is_some_and(&is_young) {
                    break;
                }
                let before = opening.bytes();
                self.given_up.extend((!opening.held.is_empty()).then(|| opening.release()));
                self.bytes -= before - opening.bytes();
            }
            self.holding_from = arrival + 1;
        }
    }

    /// The requests whose held records are now to be written on their own.
    pub fn given_up(&mut self) -> impl Iterator<Item = Opening> {
        self.given_up.drain(..)
    }

    pub fn held(&self) -> impl Iterator<Item = &Held> {
        let open = self.order.range(self.first_holder()..).filter_map(|&entry| find(&self.open, entry));
        open.filter_map(|open| open.opening.as_ref()).flat_map(|opening| &opening.held)
    }

    /// The place in `order` of the first request that may hold records.
    fn first_holder(&self) -> usize {
        self.order.partition_point(|&(arrival, _)| arrival < self.holding_from)
    }
}

/// The request that an entry of the order stands for, if it is still open.
fn find(open: &HashMap<u64, Open>, (arrival, key): (u64, u64)) -> Option<&Open> {
    open.get(&key).filter(|open| open.arrival == arrival)
}

/// The message of a logfmt record, with its escapes.
fn message_field(record: Record<'_>) -> &str {
    let part = record.parts.iter().find(|part| matches!(part.role, Role::Message { .. }));
    part.map_or("", |part| part.value.of(record.text))
}

/// The best sign of whom the record is from, and the next best if that is as good as an id too.
fn owners(record: Record<'_>) -> (Owner<'_>, Option<Owner<'_>>) {
    let (mut id, mut pid) = (None, None);
    for part in record.parts {
        match part.key(record.text) {
            Some("request_id") => id = Some(part.value.of(record.text)),
            Some("pid") => pid = Some(part.value.of(record.text)),
            _ => {}
        }
    }
    if record.text.ends_with(' ') {
        let trailing = |key| text::last_line(record.text).rsplit(' ').find_map(|pair| pair.strip_prefix(key));
        (id, pid) = (id.or_else(|| trailing("request_id=")), pid.or_else(|| trailing("pid=")));
    }
    let process = pid.filter(|pid| pid.ends_with('>')).map(Owner::Request);
    match id {
        Some(id) => (Owner::Request(id), process),
        None => (process.unwrap_or(Owner::Shared(pid.unwrap_or_default())), None),
    }
}
