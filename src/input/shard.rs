//! `--shard I/N`: one of N shares of a set of files.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::str::FromStr;

use crate::text::StableHash;

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// The answer depends on the name alone, so it holds when other files come and go.
    pub fn takes(self, name: &Path) -> bool {
        let hash = StableHash::of(name.as_os_str().as_bytes());
        // FNV mixes a name's last bytes poorly, and names often differ only there.
        let mixed = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        mixed % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        shard.filter(|shard| shard.index < shard.count).ok_or("expected I/N with I from 0 to N-1, such as 0/4")
    }
}
