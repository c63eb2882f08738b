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
use std::sync::Arc;
use std::thread::{self, Scope};

use batch::Batch;
use pool::Pool;
use render::Renderer;
pub use resume::Bookmark;
pub use source::Source;
pub use stats::Stats;

use crate::event::Provenance;
use crate::join::Record;
use crate::output::split::Numbering;
use crate::parse::request::{Opening, OpeningBuf};
use crate::settings::Settings;
use crate::time::Time;
use crate::transform::redact::Sifted;

/// How much is read at once. It and its output stay in a core's own cache.
pub const READ_SIZE: usize = 128 << 10;

/// Room for one read. It starts on a page, as a file's cached bytes do: Zen 3 copies many times more slowly to a few
/// bytes past that, which is where the allocator puts a plain buffer of this size.
#[repr(align(4096))]
pub struct ReadBuffer(pub [u8; READ_SIZE]);

impl ReadBuffer {
    pub fn new() -> Box<Self> {
        Box::new(Self([0; READ_SIZE]))
    }
}

/// One input's serial stage cannot feed more threads than this.
pub const USEFUL_THREADS: usize = 4;

/// Other threads are called in once this much has come with no pause.
const BUSY_BYTES: usize = 512 << 10;

/// How much of the records goes to another thread at once.
const SHARE_BYTES: usize = 256 << 10;

/// How much of them the reading thread gathers before it renders them itself. The code for gathering and that for
/// rendering each fit a core's instruction cache, and both together do not.
const TURN_BYTES: usize = 32 << 10;

/// How much of its own lines it writes at once. Any more, and the other threads may run out of work meanwhile.
const WRITE_BYTES: usize = 128 << 10;

/// A dated record, with all that is needed to make its event.
struct Job<'a> {
    record: Record<'a>,
    time: Time,
    provenance: &'a Provenance,
    opening: Option<&'a Opening<'a>>,
    /// The text of the record and the opening, if that has been searched for secrets.
    sifted: Sifted<'a>,
}

pub struct Converter<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    pool: &'env Pool<'env>,
    renderer: Renderer<'env>,
    threads: usize,
    has_workers: bool,
    /// Where records go while the other threads have too little to do.
    shared: Option<Batch>,
    /// Where they go otherwise. Its lines come before those of `shared`.
    own: Batch,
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
            shared: None,
            own: Batch::default(),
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

    fn push(&mut self, record: Record<'_>, time: Time, provenance: &Arc<Provenance>, opening: Option<&mut OpeningBuf>) {
        let (batch, limit) = self.shared.as_mut().map_or((&mut self.own, TURN_BYTES), |shared| (shared, SHARE_BYTES));
        batch.push(record, time, provenance, opening);
        if batch.record_bytes() >= limit {
            self.pass_on();
        }
    }

    fn pass_on(&mut self) {
        self.render_own();
        if self.shared.is_some() || self.renderer.lines.len() >= WRITE_BYTES {
            self.dispatch();
        }
    }

    fn render_own(&mut self) {
        self.unpaused = self.unpaused.saturating_add(self.own.record_bytes());
        self.own.render(&mut self.renderer);
        self.own.clear();
    }

    /// A piece's parts are numbered on from those of the piece before, so it is not shared out.
    fn push_piece(&mut self, record: Record<'_>, time: Time, provenance: &Provenance, numbering: &mut Numbering) {
        self.dispatch();
        self.renderer.render(&Job { record, time, provenance, opening: None, sifted: Sifted::default() }, numbering);
        self.dispatch();
    }

    fn dispatch(&mut self) {
        self.render_own();
        if !self.renderer.lines.is_empty() {
            self.pool.submit_lines(self.threads, &mut self.renderer);
        }
        if let Some(shared) = self.shared.take_if(|shared| shared.has_records()) {
            self.hire();
            self.pool.submit(shared, self.threads, &mut self.renderer);
        }
        let shares = self.is_busy() && self.pool.wants_more(self.threads);
        self.shared = shares.then(|| self.shared.take().unwrap_or_else(|| self.pool.empty_batch()));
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
        // First, or its bytes would count as having come after the pause.
        self.render_own();
        self.unpaused = 0;
        self.dispatch();
        self.pool.drain(&mut self.renderer);
        self.check()
    }

    /// As `drain`, and has the sink make them last.
    pub fn sync(&mut self) -> io::Result<()> {
        self.drain()?;
        self.pool.flush()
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
