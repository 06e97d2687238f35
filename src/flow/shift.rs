//! Follows the same starts at two nearby strategies, to see what the KKT gradient misses between them.

use super::atlas::{ACCURACY, Atlas};
use crate::equilibrium::{Reached, Relaxation, same_equilibrium};
use crate::game::{Game, Outcome};
use crate::vector::dot;
use crate::{Random, Result};

/// A weighted sum of the leader's objective and constraints, near one strategy.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub game: &'a dyn Game,
    pub strategy: &'a [f64],
    pub weights: &'a Outcome,
}

/// A random start.
pub struct Start {
    /// The generator that draws it, at any strategy.
    pub random: Random,
    /// As drawn at the target's strategy.
    pub profile: Vec<f64>,
    /// The KKT gradient where it leads, if the matrix is singular there.
    pub singular_slope: Option<Vec<f64>>,
}

/// What the starts did between two strategies.
pub struct Shift {
    /// The second strategy less the first.
    pub span: Vec<f64>,
    /// For each start: the change in the target that the KKT gradient does not explain.
    pub changes: Vec<f64>,
    /// How many starts left the path that the KKT solution gives.
    pub switched: usize,
    pub solves: usize,
}

impl Target<'_> {
    /// Between the strategy less `step` and plus `step`. One-sided at a bound, or where the game is undefined.
    pub fn shift(&self, step: &[f64], starts: &[&Start]) -> Result<Shift> {
        let [below, above] = [-1.0, 1.0].map(|side| {
            let mut moved: Vec<f64> = self.strategy.iter().zip(step).map(|(value, step)| value + side * step).collect();
            self.game.layout().project(&mut moved);
            moved
        });
        (self.between(&below, &above, starts))
            .or_else(|_| self.between(self.strategy, &above, starts))
            .or_else(|_| self.between(&below, self.strategy, starts))
    }

    fn between(&self, first: &[f64], second: &[f64], starts: &[&Start]) -> Result<Shift> {
        let span: Vec<f64> = second.iter().zip(first).map(|(second, first)| second - first).collect();
        let mut sides = [first, second].map(|strategy| Side::new(*self, strategy));
        let (mut changes, mut switched) = (Vec::with_capacity(starts.len()), 0);
        for start in starts {
            let [before, after] = &mut sides;
            let change = match (before.land(start)?, after.land(start)?, &start.singular_slope) {
                (Some(before), Some(after), None) if !same_equilibrium(self.game, &before.profile, &after.profile) => {
                    Some(after.worth - before.worth)
                }
                (Some(before), Some(after), Some(slope)) => {
                    let (real, explained) = (after.worth - before.worth, dot(slope, &span));
                    // Curvature leaves a little unexplained even where the KKT solution is the flow.
                    let noise = 0.02 * real.abs().max(explained.abs()) + 1e-8 * after.worth.abs();
                    changes.push(real - explained);
                    switched += usize::from((real - explained).abs() > noise);
                    continue;
                }
                _ => None,
            };
            changes.push(change.unwrap_or(0.0));
            switched += usize::from(change.is_some());
        }
        Ok(Shift { span, changes, switched, solves: sides[0].solves + sides[1].solves })
    }

    fn landing(&self, strategy: &[f64], reached: Reached) -> Result<Option<Landing>> {
        let Outcome { objective, constraints } = reached.outcome(self.game, strategy)?;
        let worth = self.weights.objective * objective + dot(&self.weights.constraints, &constraints);
        Ok(reached.settled.then_some(Landing { profile: reached.profile, worth }))
    }
}

struct Landing {
    profile: Vec<f64>,
    worth: f64,
}

struct Side<'a> {
    target: Target<'a>,
    strategy: &'a [f64],
    atlas: Atlas<'a>,
    /// Each of the atlas's equilibria, once it has been carried back.
    carried: Vec<Option<Landing>>,
    unlisted: Option<Landing>,
    solves: usize,
}

impl<'a> Side<'a> {
    fn new(target: Target<'a>, strategy: &'a [f64]) -> Self {
        Self {
            target,
            strategy,
            atlas: Atlas::new(target.game, strategy),
            carried: Vec::new(),
            unlisted: None,
            solves: 0,
        }
    }

    /// Where a start leads, unless the followers do not settle. An isolated equilibrium is followed back to
    /// the target's strategy, so that two sides that reach the same one differ by exactly nothing.
    fn land(&mut self, start: &Start) -> Result<Option<&Landing>> {
        let Target { game, strategy: home, .. } = self.target;
        let redrawn = game.spaces_move().then(|| game.random_start(self.strategy, &mut start.random.clone()));
        let (index, reached) = self.atlas.settle(redrawn.as_ref().unwrap_or(&start.profile))?;
        self.solves += 1;
        if start.singular_slope.is_some() || !reached.settled {
            self.unlisted = self.target.landing(self.strategy, reached.clone())?;
            return Ok(self.unlisted.as_ref());
        }
        self.carried.resize_with(self.carried.len().max(index.map_or(0, |index| index + 1)), || None);
        let slot = index.map_or(&mut self.unlisted, |index| &mut self.carried[index]);
        if index.is_none() || slot.is_none() {
            // Two short moves keep to the equilibrium's own basin where one long move might not.
            let halfway: Vec<f64> = home.iter().zip(self.strategy).map(|(home, away)| 0.5 * (home + away)).collect();
            let mut reached = reached.clone();
            for strategy in [&halfway, home] {
                reached = Relaxation::new(game, strategy, ACCURACY).follow(&reached)?;
                self.solves += 1;
            }
            *slot = self.target.landing(home, reached)?;
        }
        Ok(slot.as_ref())
    }
}
