//! Remembers what was worked out from a text that a log is likely to repeat.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

use foldhash::quality::RandomState;

/// Up to `N` results, each under the 64-bit hash of its text. A new one takes the place of whichever has
/// its slot. It is for one thread. The texts are not kept, so two are confused once in 2^64 tries.
pub struct Memo<T, const N: usize>([Cell<Option<(u64, T)>>; N]);

impl<T: Copy, const N: usize> Memo<T, N> {
    pub const fn new() -> Self {
        Self([const { Cell::new(None) }; N])
    }

    #[inline(always)]
    pub fn recall(&self, text: impl Hash, work_out: impl FnOnce() -> T) -> T {
        // The seed is random, so no two texts collide by design.
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        let hash = HASHER.hash_one(text);
        let slot = &self.0[hash as usize % N];
        let result = slot.get().filter(|(known, _)| *known == hash).map_or_else(work_out, |(_, result)| result);
        slot.set(Some((hash, result)));
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_never_gets_the_result_of_another_in_its_slot() {
        let memo = Memo::<u8, 1>::new();
        let ask = |text: &str, fresh| memo.recall(text, || fresh);
        assert_eq!([ask("a", 1), ask("a", 2), ask("b", 3), ask("a", 4)], [1, 1, 3, 4]);
    }
}
