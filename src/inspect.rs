//! What the page shows about one strategy and one equilibrium of it.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::equilibrium::{Derivative, regret};
use crate::{Game, Result};

/// In the payoff unit. It is looser than for a reported result, since a step solves only as far as it needs to.
const STEP_REGRET: f64 = 1e-5;
/// In the game's units. A smaller gain would not show in the page's digits.
const LEAST_GAIN: f64 = 1e-4;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Inspection {
    pub regret: f64,
    /// Whether the regret is small enough for the profile to be shown as an equilibrium.
    pub settled: bool,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number[]>"))]
    pub details: BTreeMap<String, Vec<f64>>,
    /// A typed game's followers' payoffs, and its named expressions.
    pub payoffs: Vec<f64>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub values: BTreeMap<String, f64>,
}

pub fn inspect(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<Inspection> {
    let regret = regret(game, strategy, profile)?;
    let (payoffs, values) = game.payoffs_and_values(strategy, profile);
    Ok(Inspection {
        payoffs,
        values,
        regret,
        settled: regret <= STEP_REGRET * game.scales().payoff,
        details: game.details(strategy, profile),
    })
}

/// The entry of the strategy where the next unit of budget helps most.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Advice {
    pub entry: usize,
    /// The objective's gain for each unit spent. Absent when raising the entry costs nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
}

/// For a game whose one constraint is a budget. `None` when raising no entry helps.
pub fn advise(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<Option<Advice>> {
    let gradient = Derivative::at(game, strategy, profile).gradient()?;
    let ([costs], gains, scales) = (&gradient.constraints[..], &gradient.objective, game.scales()) else {
        return Ok(None);
    };
    let helps = |&k: &usize| {
        gains[k] * scales.strategy[k] > LEAST_GAIN * scales.objective && strategy[k] < game.layout().upper()[k]
    };
    // Many entries share one rate, up to rounding; of those, the one with the most effect is best.
    let merit = |k: usize| (if costs[k] > 0.0 { (gains[k] / costs[k]) as f32 } else { f32::INFINITY }, gains[k]);
    let best = (0..strategy.len()).filter(helps).reduce(|best, k| if merit(k) > merit(best) { k } else { best });
    Ok(best.map(|entry| Advice { entry, rate: (costs[entry] > 0.0).then(|| gains[entry] / costs[entry]) }))
}
