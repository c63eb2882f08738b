//! Connects the stages.
//!
//! A [`Source`] takes one input's bytes as far as dated records, which has to be done in order. A
//! [`Converter`] takes the records of any number of sources the rest of the way, on several threads
//! when there is enough to do, and writes the lines in the order of the records.

mod batch;
mod explain;
mod pool;
mod render;
mod resume;
mod source;
mod stats;
mod survey;

use std::io::{self, Write};
use std::thread::{self, Scope};

use batch::Batch;
use pool::Pool;
use render::{Context, Job, Pieces, Renderer};
pub use resume::Bookmark;
pub use source::Source;
pub use stats::Stats;

use crate::join::Record;
use crate::settings::Settings;

/// How much is read at once. It and its output stay in a core's own cache.
pub const READ_SIZE: usize = 128 << 10;

/// One input's serial stage cannot feed more threads than this.
pub const USEFUL_THREADS: usize = 4;

/// Other threads are called in once this much has come with no pause.
const BUSY_BYTES: usize = 1 << 20;

/// How much of the records is rendered at once.
const BATCH_BYTES: usize = 256 << 10;

/// With this many under way for each thread, none runs out of work while another writes.
const BATCHES_A_THREAD: usize = 3;

pub struct Converter<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    pool: &'env Pool<'env>,
    renderer: Renderer<'env>,
    threads: usize,
    has_workers: bool,
    batch: Batch,
    /// How much text has come since the last pause.
    unpaused: usize,
}

/// Runs `feed` with a converter that writes to `sink`, and then writes what is left.
pub fn convert<T>(
    settings: &Settings,
    threads: usize,
    sink: &mut (dyn Write + Send),
    feed: impl FnOnce(&mut Converter<'_, '_>) -> io::Result<T>,
) -> (io::Result<T>, Stats) {
    let pool = Pool::new(sink);
    let result = thread::scope(|scope| {
        let renderer = Renderer::new(settings);
        let mut converter = Converter {
            scope,
            pool: &pool,
            renderer,
            threads,
            has_workers: false,
            batch: Batch::default(),
            unpaused: 0,
        };
        feed(&mut converter).and_then(|value| converter.drain().map(|()| value))
    });
    (result, pool.take_stats())
}

impl Converter<'_, '_> {
    /// Whether other threads are at work, so that a drain would stall them.
    pub fn is_busy(&self) -> bool {
        self.threads > 1 && self.unpaused > BUSY_BYTES
    }

    fn push(&mut self, record: Record<'_>, context: Context) {
        self.batch.push(record, context);
        if self.batch.bytes() >= BATCH_BYTES {
            self.submit();
        }
    }

    /// A piece's parts are numbered on from those of the piece before, so it is not shared out.
    fn push_piece(&mut self, record: Record<'_>, context: &Context, pieces: &mut Pieces) {
        self.submit();
        self.renderer.render(&Job { record, context }, pieces);
        self.pool.submit_lines(&mut self.renderer);
        self.catch_up();
    }

    fn submit(&mut self) {
        if self.batch.bytes() > 0 {
            self.unpaused = self.unpaused.saturating_add(self.batch.bytes());
            self.pool.submit(&mut self.batch);
            self.catch_up();
        }
    }

    /// Renders, or waits, until few enough batches are under way. This is how a slow reader slows the input.
    fn catch_up(&mut self) {
        if self.is_busy() {
            self.hire();
        }
        let under_way = if self.is_busy() { BATCHES_A_THREAD * self.threads } else { 0 };
        self.pool.work_down_to(under_way, &mut self.renderer);
    }

    fn hire(&mut self) {
        if !std::mem::replace(&mut self.has_workers, true) {
            for _ in 1..self.threads {
                let (pool, settings) = (self.pool, self.renderer.settings);
                // Where no thread can be had, this one does all the work.
                let _ = thread::Builder::new().spawn_scoped(self.scope, move || pool.work(Renderer::new(settings)));
            }
        }
    }

    /// Writes every event so far.
    pub fn drain(&mut self) -> io::Result<()> {
        self.submit();
        self.unpaused = 0;
        self.catch_up();
        self.check()
    }

    /// Fails if a write has failed.
    pub fn check(&self) -> io::Result<()> {
        self.pool.check()
    }
}

impl Drop for Converter<'_, '_> {
    fn drop(&mut self) {
        self.pool.close(&mut self.renderer);
    }
}
