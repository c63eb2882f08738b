//! Shares batches among threads, and writes their lines in order.
//!
//! No thread has a fixed job. The one that reads renders too when the others fall behind, and
//! whichever finishes the batch that is due writes it.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::batch::Batch;
use super::render::Renderer;
use super::stats::Stats;

pub struct Pool<'s> {
    state: Mutex<State>,
    /// A batch is waiting, or the pool has closed.
    has_work: Condvar,
    has_written: Condvar,
    sink: Mutex<&'s mut (dyn Write + Send)>,
}

#[derive(Default)]
struct State {
    waiting: VecDeque<(u64, Batch)>,
    /// Lines that were ready before their turn.
    early: BTreeMap<u64, Vec<u8>>,
    spare_batches: Vec<Batch>,
    spare_lines: Vec<Vec<u8>>,
    submitted: u64,
    written: u64,
    is_closed: bool,
    failure: Option<io::Error>,
    stats: Stats,
}

impl State {
    fn next_turn(&mut self) -> u64 {
        self.submitted += 1;
        self.submitted - 1
    }
}

type Guard<'a> = MutexGuard<'a, State>;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'s> Pool<'s> {
    pub fn new(sink: &'s mut (dyn Write + Send)) -> Self {
        Self { state: Mutex::default(), has_work: Condvar::new(), has_written: Condvar::new(), sink: Mutex::new(sink) }
    }

    /// Takes a batch, and leaves an empty one in its place.
    pub fn submit(&self, batch: &mut Batch) {
        let mut state = lock(&self.state);
        let (turn, spare) = (state.next_turn(), state.spare_batches.pop().unwrap_or_default());
        state.waiting.push_back((turn, std::mem::replace(batch, spare)));
        self.has_work.notify_one();
        drop(state);
        batch.clear();
    }

    /// Takes the lines that the caller has rendered itself.
    pub fn submit_lines(&self, renderer: &mut Renderer<'_>) {
        let mut state = lock(&self.state);
        let turn = state.next_turn();
        drop(self.finish(state, turn, &mut renderer.lines));
    }

    /// Renders, or waits, until at most `under_way` batches are still to be written.
    pub fn work_down_to(&self, under_way: usize, renderer: &mut Renderer<'_>) {
        let mut state = lock(&self.state);
        while state.submitted - state.written > under_way as u64 {
            state = if state.waiting.is_empty() {
                self.has_written.wait(state).unwrap_or_else(PoisonError::into_inner)
            } else {
                self.render_next(state, renderer)
            };
        }
    }

    /// A worker's whole life.
    pub fn work(&self, mut renderer: Renderer<'_>) {
        let mut state = lock(&self.state);
        while !state.is_closed {
            if state.waiting.is_empty() {
                state = self.has_work.wait(state).unwrap_or_else(PoisonError::into_inner);
            } else {
                state = self.render_next(state, &mut renderer);
            }
        }
    }

    fn render_next<'a>(&'a self, mut state: Guard<'a>, renderer: &mut Renderer<'_>) -> Guard<'a> {
        let Some((turn, batch)) = state.waiting.pop_front() else { return state };
        drop(state);
        batch.render(renderer);
        state = lock(&self.state);
        state.stats += renderer.take_stats();
        state.spare_batches.push(batch);
        self.finish(state, turn, &mut renderer.lines)
    }

    /// Writes `lines` if they are due, and all that then are.
    fn finish<'a>(&'a self, mut state: Guard<'a>, turn: u64, lines: &mut Vec<u8>) -> Guard<'a> {
        if turn != state.written {
            let spare = state.spare_lines.pop().unwrap_or_default();
            state.early.insert(turn, std::mem::replace(lines, spare));
            return state;
        }
        state = self.write(state, lines);
        while let due = state.written
            && let Some(mut early) = state.early.remove(&due)
        {
            state = self.write(state, &mut early);
            state.spare_lines.push(early);
        }
        state
    }

    /// `written` moves only after a write, so no two threads write at once.
    fn write<'a>(&'a self, state: Guard<'a>, lines: &mut Vec<u8>) -> Guard<'a> {
        let has_failed = state.failure.is_some();
        drop(state);
        let failure = (!has_failed).then(|| lock(&self.sink).write_all(lines).err()).flatten();
        lines.clear();
        let mut state = lock(&self.state);
        state.failure = state.failure.take().or(failure);
        state.written += 1;
        self.has_written.notify_one();
        state
    }

    pub fn check(&self) -> io::Result<()> {
        lock(&self.state)
            .failure
            .as_ref()
            .map_or(Ok(()), |failure| Err(io::Error::new(failure.kind(), failure.to_string())))
    }

    pub fn close(&self, renderer: &mut Renderer<'_>) {
        let mut state = lock(&self.state);
        state.is_closed = true;
        state.stats += renderer.take_stats();
        self.has_work.notify_all();
    }

    pub fn take_stats(&self) -> Stats {
        std::mem::take(&mut lock(&self.state).stats)
    }
}
