//! Follows the same starts at two nearby strategies, to see what the KKT gradient misses between them.

use super::cache::EquilibriumCache;
use crate::equilibrium::{Accuracy, Reached, Relaxation, same_equilibrium};
use crate::game::{Game, Outcome};
use crate::vector::dot;
use crate::{Random, Result};

/// Even where the KKT solution is the flow, curvature leaves this share of a change unexplained.
const CURVATURE_SHARE: f64 = 0.02;
/// The solves' error, as a share of the value.
const SOLVE_ERROR: f64 = 1e-8;

/// A weighted sum of the leader's objective and constraints, near one strategy.
#[derive(Clone, Copy)]
pub struct WeightedOutcome<'a> {
    pub game: &'a dyn Game,
    pub strategy: &'a [f64],
    pub weights: &'a Outcome,
}

/// A random start.
pub struct Start {
    /// The generator that draws it, at any strategy.
    pub random: Random,
    /// As drawn at the central strategy.
    pub profile: Vec<f64>,
    /// The KKT gradient where it leads, if the matrix is singular there.
    pub singular_slope: Option<Vec<f64>>,
}

/// What the starts did between two strategies.
pub struct Difference {
    /// The second strategy less the first.
    pub span: Vec<f64>,
    /// For each start: the change in the weighted outcome that the KKT gradient does not explain.
    pub changes: Vec<f64>,
    /// How many starts left the path that the KKT solution gives.
    pub switched: usize,
    pub solves: usize,
}

impl WeightedOutcome<'_> {
    /// Between the strategy less `step` and plus `step`. One-sided at a bound, or where the game is undefined.
    pub fn difference(&self, step: &[f64], starts: &[&Start]) -> Result<Difference> {
        let [below, above] = [-1.0, 1.0].map(|side| {
            let mut moved: Vec<f64> = self.strategy.iter().zip(step).map(|(value, step)| value + side * step).collect();
            self.game.layout().project(&mut moved);
            moved
        });
        (self.between(&below, &above, starts))
            .or_else(|_| self.between(self.strategy, &above, starts))
            .or_else(|_| self.between(&below, self.strategy, starts))
    }

    fn between(&self, first: &[f64], second: &[f64], starts: &[&Start]) -> Result<Difference> {
        let span: Vec<f64> = second.iter().zip(first).map(|(second, first)| second - first).collect();
        let mut sides = [first, second].map(|strategy| Side::new(*self, strategy));
        let (mut changes, mut switched) = (Vec::with_capacity(starts.len()), 0);
        for start in starts {
            let [before, after] = &mut sides;
            let change = match (before.arrive(start)?, after.arrive(start)?, &start.singular_slope) {
                (Some(before), Some(after), None) if !same_equilibrium(self.game, &before.profile, &after.profile) => {
                    Some(after.worth - before.worth)
                }
                (Some(before), Some(after), Some(slope)) => {
                    let (real, explained) = (after.worth - before.worth, dot(slope, &span));
                    let noise = CURVATURE_SHARE * real.abs().max(explained.abs()) + SOLVE_ERROR * after.worth.abs();
                    changes.push(real - explained);
                    switched += usize::from((real - explained).abs() > noise);
                    continue;
                }
                _ => None,
            };
            changes.push(change.unwrap_or(0.0));
            switched += usize::from(change.is_some());
        }
        Ok(Difference { span, changes, switched, solves: sides[0].solves + sides[1].solves })
    }

    fn arrival(&self, strategy: &[f64], reached: Reached) -> Result<Option<Arrival>> {
        let worth = self.weights.dot(&reached.outcome(self.game, strategy)?);
        Ok(reached.settled.then_some(Arrival { profile: reached.profile, worth }))
    }
}

struct Arrival {
    profile: Vec<f64>,
    worth: f64,
}

struct Side<'a> {
    outcome: WeightedOutcome<'a>,
    strategy: &'a [f64],
    cache: EquilibriumCache<'a>,
    /// Each of the cache's equilibria, once it has been followed back.
    followed_back: Vec<Option<Arrival>>,
    unlisted: Option<Arrival>,
    solves: usize,
}

impl<'a> Side<'a> {
    fn new(outcome: WeightedOutcome<'a>, strategy: &'a [f64]) -> Self {
        let cache = EquilibriumCache::new(outcome.game, strategy);
        Self { outcome, strategy, cache, followed_back: Vec::new(), unlisted: None, solves: 0 }
    }

    /// Where a start leads, unless the followers do not settle. An isolated equilibrium is followed back to
    /// the central strategy, so that two sides that reach the same one differ by exactly nothing.
    fn arrive(&mut self, start: &Start) -> Result<Option<&Arrival>> {
        let WeightedOutcome { game, strategy: home, .. } = self.outcome;
        let redrawn = game.spaces_move().then(|| game.random_start(self.strategy, &mut start.random.clone()));
        let (index, reached) = self.cache.settle(redrawn.as_ref().unwrap_or(&start.profile))?;
        self.solves += 1;
        if start.singular_slope.is_some() || !reached.settled {
            self.unlisted = self.outcome.arrival(self.strategy, reached.clone())?;
            return Ok(self.unlisted.as_ref());
        }
        self.followed_back.resize_with(self.followed_back.len().max(index.map_or(0, |index| index + 1)), || None);
        let slot = index.map_or(&mut self.unlisted, |index| &mut self.followed_back[index]);
        if index.is_none() || slot.is_none() {
            // Two short moves keep to the equilibrium's own basin where one long move might not.
            let halfway: Vec<f64> = home.iter().zip(self.strategy).map(|(home, away)| 0.5 * (home + away)).collect();
            let mut reached = reached.clone();
            for strategy in [&halfway, home] {
                reached = Relaxation::new(game, strategy, Accuracy::SAMPLING).follow(&reached)?;
                self.solves += 1;
            }
            *slot = self.outcome.arrival(home, reached)?;
        }
        Ok(slot.as_ref())
    }
}
