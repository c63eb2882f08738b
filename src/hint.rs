//! Tells the compiler which way a branch mostly goes.
//!
//! The code that one event runs is about as large as a core's instruction cache. Left to guess, the compiler lays
//! the rare cases between the common ones. A hint changes no result.
//!
//! Each is written as a branch with two outcomes. Shortened to give back its argument, it would be optimised away.

pub use std::hint::cold_path;

#[inline(always)]
pub fn rarely(condition: bool) -> bool {
    if condition {
        cold_path();
        true
    } else {
        false
    }
}

#[inline(always)]
pub fn mostly(condition: bool) -> bool {
    if condition {
        true
    } else {
        cold_path();
        false
    }
}

/// The same for whether an option is `Some`.
pub trait Bias {
    fn mostly(self) -> Self;
    fn rarely(self) -> Self;
}

impl<T> Bias for Option<T> {
    #[inline(always)]
    fn mostly(self) -> Self {
        match self {
            Some(value) => Some(value),
            None => {
                cold_path();
                None
            }
        }
    }

    #[inline(always)]
    fn rarely(self) -> Self {
        match self {
            Some(value) => {
                cold_path();
                Some(value)
            }
            None => None,
        }
    }
}
