//! The gradient of the leader's expected payoff, Σ P_e df_e/dπ + Σ f_e dP_e/dπ, from random starts.

use serde::Serialize;

use super::cache::EquilibriumCache;
use super::selection_term::{Start, WeightedOutcome};
use crate::equilibrium::Derivative;
use crate::error::check_range;
use crate::game::{Game, Outcome};
use crate::numerics::statistics::RunningMean;
use crate::vector::all_finite;
use crate::{Error, Random, Result, Within};

const MAX_SAMPLES: usize = 1_000_000;
/// A strategy with more entries than this is moved in random directions.
const MAX_ENTRYWISE: usize = 32;
/// Starts that are held at once when entries are moved one at a time.
const BATCH: usize = 10_000;
/// δ, in the game's own units. A smaller one is crossed by too few starts.
const STEP: f64 = 0.2;
/// δ is at most this share of a bounded entry's range.
const RANGE_SHARE: f64 = 0.05;
/// On a continuum every start moves, so a δ this much smaller will do, and curvature hardly enters.
const CONTINUUM_SHARE: f64 = 0.01;

/// The two terms of d E f / dπ under the `random` oracle. The true gradient is their sum.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ExpectedGradient {
    /// From each equilibrium's own movement: the mean KKT gradient, which Algorithm 1 follows.
    pub pathwise: Vec<f64>,
    /// From the change in which equilibrium is reached.
    pub selection: Vec<f64>,
    /// The standard errors of `pathwise`.
    pub pathwise_error: Vec<f64>,
    /// The standard errors of `selection`. They leave out the bias of a finite `step`.
    pub selection_error: Vec<f64>,
    /// δ for each entry: the same starts were followed at π ± δ.
    pub step: Vec<f64>,
    /// Whether all entries were moved at once, in random directions.
    pub random_directions: bool,
    /// How often a start left the KKT solution's path between π − δ and π + δ. If seldom, `selection` is rough.
    pub switched: usize,
    /// From how many starts the followers reached a point where the KKT matrix is singular.
    pub singular: usize,
    /// From how many starts they reached no equilibrium. Those starts are left out.
    pub unsettled: usize,
    /// Equilibria solved for.
    pub oracle_calls: usize,
}

/// Both terms at `strategy`, from `samples` random starts.
pub fn expected_gradient(game: &dyn Game, strategy: &[f64], samples: usize, seed: u32) -> Result<ExpectedGradient> {
    game.layout().check_strategy(strategy).within("strategy")?;
    check_range("samples", samples, 2, MAX_SAMPLES)?;
    let objective = Outcome { objective: game.layout().sense, ..Outcome::picking(game.layout(), None) };
    let plan = Plan::new(game, samples);
    let terms = estimate(game, strategy, &objective, &plan, &mut Random::new(seed.into()))?;
    if terms.unsettled == samples {
        return Err(Error::plain("the followers did not settle, so there is no equilibrium to differentiate"));
    }
    Ok(terms)
}

/// How to sample.
pub(crate) struct Plan {
    /// Random starts; one will do.
    pub samples: usize,
    /// If so, a start costs at most seven solves; if not, about two for each entry.
    pub random_directions: bool,
    /// δ for each entry.
    pub step: Vec<f64>,
}

impl Plan {
    pub fn new(game: &dyn Game, samples: usize) -> Self {
        let (layout, units) = (game.layout(), game.scales().strategy);
        let room = |k: usize| if layout.whole.contains(&k) { 0.0 } else { layout.upper()[k] - layout.lower()[k] };
        let step = |(k, unit): (usize, &f64)| (STEP * unit).min(RANGE_SHARE * room(k));
        Self {
            samples,
            random_directions: units.len() > MAX_ENTRYWISE,
            step: units.iter().enumerate().map(step).collect(),
        }
    }
}

/// Both terms for `weights.objective` f + `weights.constraints`ᵀ g. They are zero if no start settles.
pub(crate) fn estimate(
    game: &dyn Game,
    strategy: &[f64],
    weights: &Outcome,
    plan: &Plan,
    random: &mut Random,
) -> Result<ExpectedGradient> {
    let len = strategy.len();
    let mut sampler = Sampler {
        outcome: WeightedOutcome { game, strategy, weights },
        cache: EquilibriumCache::new(game, strategy),
        slopes: Vec::new(),
        pathwise: vec![RunningMean::default(); len],
        selection: vec![RunningMean::default(); len],
        terms: ExpectedGradient {
            step: plan.step.clone(),
            random_directions: plan.random_directions,
            ..Default::default()
        },
    };
    let batch = if plan.random_directions { 1 } else { BATCH };
    for first in (0..plan.samples).step_by(batch) {
        let draws = (first..plan.samples.min(first + batch)).filter_map(|_| sampler.draw(random).transpose());
        let starts = draws.collect::<Result<Vec<Start>>>()?;
        if plan.random_directions {
            let step = plan.step.iter().map(|step| if random.uniform() < 0.5 { -step } else { *step });
            sampler.difference(&step.collect::<Vec<_>>(), &starts)?;
        } else {
            for k in 0..len {
                let mut step = vec![0.0; len];
                step[k] = plan.step[k];
                sampler.difference(&step, &starts)?;
            }
        }
    }
    let Sampler { mut terms, pathwise, selection, .. } = sampler;
    (terms.pathwise, terms.pathwise_error) = pathwise.iter().map(RunningMean::mean_and_error).unzip();
    (terms.selection, terms.selection_error) = selection.iter().map(RunningMean::mean_and_error).unzip();
    if ![&terms.pathwise, &terms.pathwise_error, &terms.selection, &terms.selection_error]
        .iter()
        .all(|row| all_finite(row))
    {
        return Err(Error::plain("the gradient is undefined at this strategy"));
    }
    Ok(terms)
}

struct Sampler<'a> {
    outcome: WeightedOutcome<'a>,
    cache: EquilibriumCache<'a>,
    /// The KKT gradient at each of the cache's equilibria, and whether the matrix is singular there.
    slopes: Vec<(Vec<f64>, bool)>,
    pathwise: Vec<RunningMean>,
    selection: Vec<RunningMean>,
    terms: ExpectedGradient,
}

impl Sampler<'_> {
    /// One more start, which adds to the pathwise term. `None` if the followers do not settle from it.
    fn draw(&mut self, random: &mut Random) -> Result<Option<Start>> {
        let WeightedOutcome { game, strategy, weights } = self.outcome;
        let (state, profile) = (random.clone(), game.random_start(strategy, random));
        let (index, reached) = self.cache.settle(&profile)?;
        self.terms.oracle_calls += 1;
        if !reached.settled {
            self.terms.unsettled += 1;
            return Ok(None);
        }
        let listed = index.unwrap_or(self.slopes.len());
        if listed == self.slopes.len() {
            let (derivative, mut slope) = (Derivative::at(game, strategy, &reached.profile), vec![0.0; strategy.len()]);
            derivative.add_weighted(weights, &mut slope)?;
            self.slopes.push((slope, derivative.is_singular()));
        }
        let (slope, singular) = &self.slopes[listed];
        self.pathwise.iter_mut().zip(slope).for_each(|(mean, &slope)| mean.add(slope));
        self.terms.singular += usize::from(*singular);
        let start = Start { random: state, profile, singular_slope: singular.then(|| slope.clone()) };
        if index.is_none() {
            self.slopes.pop();
        }
        Ok(Some(start))
    }

    /// Adds to the selection term of each entry that `step` moves.
    fn difference(&mut self, step: &[f64], starts: &[Start]) -> Result<()> {
        for (singular, share) in [(false, 1.0), (true, CONTINUUM_SHARE)] {
            let group: Vec<&Start> = starts.iter().filter(|start| start.singular_slope.is_some() == singular).collect();
            if group.is_empty() {
                continue;
            }
            let difference =
                self.outcome.difference(&step.iter().map(|step| share * step).collect::<Vec<_>>(), &group)?;
            self.terms.switched += difference.switched;
            self.terms.oracle_calls += difference.solves;
            for (mean, span) in self.selection.iter_mut().zip(&difference.span).filter(|(_, span)| **span != 0.0) {
                difference.changes.iter().for_each(|change| mean.add(change / span));
            }
        }
        Ok(())
    }
}
