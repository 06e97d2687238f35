//! Seeded randomness that gives the same draws on every platform and in every release.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A xoshiro256++ generator. Saved links replay runs, so the algorithm never changes.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The generator for a seed.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of many independent generators for a seed.
    pub(crate) fn stream(seed: u32, stream: Stream) -> Self {
        Self::new(u64::from(seed) | (stream as u64) << 32)
    }

    /// A draw from [0, 1).
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Fills `shares` with a draw from Dirichlet(1): a uniform point of the simplex.
    pub fn dirichlet(&mut self, shares: &mut [f64]) {
        shares.fill_with(|| f64::MIN_POSITIVE - (1.0 - self.uniform()).ln());
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
    }
}

/// What draws are for. Keeping these apart is what makes reported values independent of the search.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Steps,
    Selection,
    Report,
    Play,
    Starts,
    SecondReport,
    SelectionTerm,
    Polls,
    Prospects,
}

/// A seed from the system's entropy.
pub fn fresh_seed() -> u32 {
    getrandom::u32().unwrap_or(1)
}
