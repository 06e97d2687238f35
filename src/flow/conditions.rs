//! Theorem 3's conditions, under which the KKT gradient is the true one, checked by sampling.

use serde::Serialize;

use super::cache::EquilibriumCache;
use super::expected::{Plan, estimate};
use crate::equilibrium::{Derivative, same_equilibrium};
use crate::game::{Game, Outcome};
use crate::{Random, Result, Within};

/// The number of starts is this, divided by the game's size and kept within `STARTS`.
const BUDGET: usize = 30_000;
const STARTS: (usize, usize) = (12, 300);
/// Up to this many times that number are followed at nearby strategies, until some change their equilibrium.
const ROUNDS: usize = 6;

/// Whether the KKT gradient can be trusted at a strategy. A `true` means that sampling found nothing against it.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Conditions {
    /// Whether the KKT matrix is invertible at every equilibrium reached.
    pub invertible: bool,
    /// Whether every start keeps to its equilibrium at nearby strategies.
    pub chances_fixed: bool,
    /// Whether both hold, and the followers always settled.
    pub hold: bool,
    /// Random starts at the strategy itself.
    pub starts: usize,
    /// How many different equilibria they reached.
    pub distinct: usize,
    /// How many of them reached a point where the KKT matrix is singular.
    pub singular: usize,
    /// How many of them reached no equilibrium.
    pub unsettled: usize,
    /// Starts that were followed at nearby strategies. None are where there is one isolated equilibrium.
    pub compared: usize,
    /// How many of those changed their equilibrium.
    pub switched: usize,
}

/// Checks both conditions at `strategy`, with fewer starts for a larger game.
pub fn check_conditions(game: &dyn Game, strategy: &[f64], seed: u32) -> Result<Conditions> {
    let layout = game.layout();
    layout.check_strategy(strategy).within("strategy")?;
    let size = layout.strategy_len() + layout.profile_len() * layout.followers();
    let mut found = Conditions { starts: (BUDGET / size.max(1)).clamp(STARTS.0, STARTS.1), ..Conditions::default() };
    let (mut random, mut cache) = (Random::new(seed.into()), EquilibriumCache::new(game, strategy));
    let mut ends: Vec<(Vec<f64>, bool)> = Vec::new();
    for _ in 0..found.starts {
        let (_, reached) = cache.settle(&game.random_start(strategy, &mut random))?;
        if !reached.settled {
            found.unsettled += 1;
            continue;
        }
        let index =
            ends.iter().position(|(known, _)| same_equilibrium(game, known, &reached.profile)).unwrap_or(ends.len());
        if index == ends.len() {
            ends.push((reached.profile.clone(), Derivative::at(game, strategy, &reached.profile).is_singular()));
        }
        found.singular += usize::from(ends[index].1);
    }
    found.distinct = ends.len();

    if found.distinct > 1 || found.singular > 0 {
        // On a continuum a change shows at nearly every start, and not just at a few near a boundary.
        let rounds = if found.singular > 0 { 1 } else { ROUNDS };
        let plan = Plan { random_directions: true, ..Plan::new(game, found.starts) };
        while found.switched == 0 && found.compared < rounds * plan.samples {
            found.switched += estimate(game, strategy, &Outcome::picking(layout, None), &plan, &mut random)?.switched;
            found.compared += plan.samples;
        }
    }
    (found.invertible, found.chances_fixed) = (found.singular == 0, found.switched == 0);
    found.hold = found.invertible && found.chances_fixed && found.unsettled == 0;
    Ok(found)
}
