//! What a stream's headers have mostly had in each place after their time and level.

use super::odds::{Kind, Odds};

pub const MAX_FIELDS: usize = 8;
/// What one record adds to a score or takes from it. A score saturates, so a habit lasts 32 records.
const VOTE: i8 = 4;
/// A place that two more records have filled than not is header.
const SETTLED: i8 = 2 * VOTE;

/// For each place in a tail and each kind of token, how many more records had it than did not.
#[derive(Default)]
pub struct Habits {
    /// A lane for each kind.
    places: [[i8; 4]; MAX_FIELDS + 1],
    /// The same for a separator that could also start a message: `[info] - text`.
    pub separator: i8,
    /// The stream prints its pairs before the level.
    pub leading_pairs: bool,
}

impl Habits {
    /// Whether any token of this kind is header at `place`, whatever its odds.
    pub fn is_settled(&self, place: usize, kind: Kind) -> bool {
        self.places[place][kind as usize] >= SETTLED
    }

    /// Whether the message has mostly come straight after the time and the level.
    pub fn has_no_tail(&self) -> bool {
        self.places[0].iter().all(|&score| score < 0)
    }

    /// Counts what stands at `place`, and says whether it is header.
    pub fn weigh(&mut self, place: usize, found: Option<(Kind, Odds)>) -> bool {
        let is_header = found.is_some_and(|(kind, odds)| {
            odds == Odds::Sure || self.places[place][kind as usize] >= if odds == Odds::Unlikely { SETTLED } else { 0 }
        });
        self.count(place, found.filter(|&(_, odds)| is_header || odds == Odds::Likely).map(|(kind, _)| kind));
        is_header
    }

    /// Votes for `kind` at `place`, and against every other.
    pub fn count(&mut self, place: usize, kind: Option<Kind>) {
        for (index, score) in self.places[place].iter_mut().enumerate() {
            *score = vote(*score, kind.is_some_and(|kind| kind as usize == index));
        }
    }
}

pub fn vote(score: i8, present: bool) -> i8 {
    score.saturating_add(if present { VOTE } else { -VOTE })
}
