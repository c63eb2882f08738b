//! Tells which vector instructions the processor has.
//!
//! Each scan asks for [`Avx512`] first and for [`Avx2`] second. It asks for every short text, so an answer is one
//! test: only the second question finds out what is not yet known, and until then the first is answered with no.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

static WIDEST: AtomicU8 = AtomicU8::new(UNKNOWN);
const UNKNOWN: u8 = 0;
const NEITHER: u8 = 1;
const AVX2: u8 = 2;
const AVX512: u8 = 3;

/// Proof that the processor has every extension that [`avx512`](super::avx512) enables.
#[derive(Clone, Copy)]
pub struct Avx512(());

/// The same for [`avx2`](super::avx2).
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        (WIDEST.load(Relaxed) == AVX512).then_some(Self(()))
    }
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let widest = WIDEST.load(Relaxed);
        (widest >= AVX2 || (widest == UNKNOWN && find_out() >= AVX2)).then_some(Self(()))
    }
}

fn find_out() -> u8 {
    let has_avx2 = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt");
    let has_avx512 = is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512vl");
    let widest = match (has_avx2, has_avx512) {
        (true, true) => AVX512,
        (true, false) => AVX2,
        (false, _) => NEITHER,
    };
    WIDEST.store(widest, Relaxed);
    widest
}
