//! What one strategy is worth to an optimistic, a pessimistic and a stochastic leader.

use serde::Serialize;

use super::cache::EquilibriumCache;
use crate::numerics::statistics::mean_and_error;
use crate::random::Stream;
use crate::vector::largest;
use crate::{Error, Game, Random, Result};

/// After so many starts in a row from which relaxation does not arrive, which is slow to find out, no more are tried.
const PATIENCE: usize = 6;

/// The leader's payoff over the equilibria that random starts reach.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Prospects {
    pub optimistic: f64,
    pub pessimistic: f64,
    pub expected: f64,
    /// The standard error of `expected`.
    pub error: f64,
    /// From how many starts the followers reached no equilibrium. Those are left out.
    pub unsettled: usize,
    /// The equilibrium that gives `pessimistic`, unless relaxation only circled it.
    #[serde(skip)]
    pub(crate) worst: Option<Vec<f64>>,
    /// Whether relaxation failed to arrive from some start.
    #[serde(skip)]
    pub(crate) circling: bool,
}

/// A seed gives the same starts at every strategy, so that two strategies are compared fairly.
pub fn prospects(game: &dyn Game, strategy: &[f64], starts: usize, seed: u32) -> Result<Prospects> {
    let (mut cache, mut random) = (EquilibriumCache::new(game, strategy), Random::stream(seed, Stream::Prospects));
    let (mut known, mut payoffs, mut unsettled, mut circled) = (Vec::new(), Vec::new(), 0, 0);
    let (mut pessimistic, mut worst, mut circling) = (f64::INFINITY, None, false);
    for _ in 0..starts {
        let (index, reached) = cache.settle(&game.random_start(strategy, &mut random))?;
        match index.and_then(|index| known.get(index)) {
            Some(&payoff) => payoffs.push(payoff),
            None if reached.settled => {
                let payoff = reached.outcome(game, strategy)?.objective;
                known.extend(index.map(|_| payoff));
                payoffs.push(payoff);
                if payoff < pessimistic {
                    (pessimistic, worst) = (payoff, (!reached.fallback).then(|| reached.profile.clone()));
                }
            }
            None => unsettled += 1,
        }
        circled = if reached.fallback || !reached.settled { circled + 1 } else { 0 };
        circling |= circled > 0;
        if circled == PATIENCE && known.len() <= 1 {
            break;
        }
    }
    if payoffs.is_empty() {
        return Err(Error::plain("the followers reached no equilibrium from any start"));
    }
    let (expected, error) = mean_and_error(payoffs.iter().copied());
    let optimistic = largest(payoffs.iter().copied());
    let expected = expected.max(pessimistic).min(optimistic);
    Ok(Prospects { optimistic, pessimistic, expected, error, unsettled, worst, circling })
}
