//! What the page shows about one strategy and one equilibrium of it.

use std::collections::BTreeMap;

use serde::Serialize;

use num_rational::BigRational;

use crate::equilibrium::{Derivative, exact, regret};
use crate::scenario::{Tensor, limits, normal_form};
use crate::{Error, Game, Result};

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Inspection {
    pub regret: f64,
    /// Whether the regret is small enough for the profile to be shown as an equilibrium.
    pub settled: bool,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number[]>"))]
    pub details: BTreeMap<String, Vec<f64>>,
}

pub fn inspect(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<Inspection> {
    let regret = regret(game, strategy, profile)?;
    // Looser than for a reported result, since a step solves only as far as it needs to.
    Ok(Inspection { regret, settled: regret <= 1e-5 * game.scales().payoff, details: game.details(strategy, profile) })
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
    let helps =
        |&k: &usize| gains[k] * scales.strategy[k] > 1e-9 * scales.objective && strategy[k] < game.layout().upper()[k];
    // Many entries share one rate, up to rounding; of those, the one with the most effect is best.
    let merit = |k: usize| (if costs[k] > 0.0 { (gains[k] / costs[k]) as f32 } else { f32::INFINITY }, gains[k]);
    let best = (0..strategy.len()).filter(helps).reduce(|best, k| if merit(k) > merit(best) { k } else { best });
    Ok(best.map(|entry| Advice { entry, rate: (costs[entry] > 0.0).then(|| gains[entry] / costs[entry]) }))
}

/// The followers' total payoff in each cell, exactly.
pub fn total_payoffs(payoffs: &Tensor) -> Result<Tensor> {
    let (shape, none) = (normal_form::shape(payoffs)?, BTreeMap::new());
    let cells = shape.iter().product();
    if payoffs.numbers.len() > limits::SELECTION_ENTRIES {
        return Err(Error::plain(format!("a selection game has a limit of {} payoffs", limits::SELECTION_ENTRIES)));
    }
    let mut totals = Tensor::new(shape.to_vec(), vec![0.0; cells]);
    for cell in 0..cells {
        let total: BigRational =
            (0..shape.len()).map(|i| payoffs.exact_entry(i * cells + cell, &none)).sum::<Result<_>>()?;
        let (rounded, fraction) = (exact::round(&total), total.to_string());
        if Tensor::new(vec![1], vec![rounded]).exact_entry(0, &none)? == total || fraction.len() > limits::PAYOFF_CHARS
        {
            totals.numbers[cell] = rounded;
        } else {
            totals.texts.insert(cell, fraction.into());
        }
    }
    Ok(totals)
}
