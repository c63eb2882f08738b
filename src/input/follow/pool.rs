//! The files that are kept open.
//!
//! An open file can be read to its end even if it is deleted, so as many stay open as the limit on
//! descriptors has room for. The others are opened again when they are needed.

use std::collections::HashMap;

use rustix::process::{Resource, getrlimit};

use super::FileId;
use super::file::Opened;

const MOST: u64 = 4096;

/// For the output, the state, clients of `--metrics`, and the files that are being compared.
const RESERVED: u64 = 40;

pub struct Pool {
    /// Each file, and when it was last used.
    open: HashMap<FileId, (Opened, u64)>,
    capacity: usize,
    uses: u64,
}

impl Pool {
    pub fn new() -> Self {
        let share = |limit: u64| (limit / 2).min(limit.saturating_sub(RESERVED)).clamp(2, MOST);
        let capacity = getrlimit(Resource::Nofile).current.map_or(MOST, share);
        Self { open: HashMap::new(), capacity: capacity as usize, uses: 0 }
    }

    pub fn get(&mut self, id: FileId) -> Option<&mut Opened> {
        let (opened, used) = self.open.get_mut(&id)?;
        self.uses += 1;
        *used = self.uses;
        Some(opened)
    }

    pub fn take(&mut self, id: FileId) -> Option<Opened> {
        self.open.remove(&id).map(|(opened, _)| opened)
    }

    /// When the pool is full, a quarter of it is closed: the files of least `worth`, and of those the longest unused.
    pub fn put<W: Ord>(&mut self, id: FileId, mut opened: Opened, worth: impl Fn(FileId) -> W) {
        if self.open.len() >= self.capacity && !self.open.contains_key(&id) {
            let mut ranked: Vec<_> = self.open.iter().map(|(&id, (_, used))| (worth(id), *used, id)).collect();
            ranked.sort_unstable();
            ranked.iter().take(self.capacity.div_ceil(4)).for_each(|(.., id)| drop(self.open.remove(id)));
        }
        opened.content.rest();
        self.uses += 1;
        self.open.insert(id, (opened, self.uses));
    }
}
