//! A continuum of equilibria, indexed by the first follower's first variable x: the gradient by every route.

use serde::Serialize;

use super::Family;
use super::density::Distribution;
use super::quantiles::{ARROWS, SampledFlow, match_quantiles};
use crate::equilibrium::{Accuracy, Derivative, Relaxation, regret};
use crate::formula::Workspace;
use crate::game::{Game, Row};
use crate::vector::all_finite;
use crate::{Error, Random, Result};

/// The density curve has a point for every so many cells.
const CURVE_STRIDE: usize = 20;
/// The KKT solution is found at this many quantiles, and held constant around each.
const KKT_POINTS: usize = 3 * ARROWS;
/// The most regret, and violation of a row, in their units, of a point on the continuum. It is stricter than for a reported
/// equilibrium, since regret grows only with the game of the distance from an isolated one.
const ON_CONTINUUM: f64 = 1e-9;
/// Half the width of a difference: of the integral and of its coarser draws, in the distribution's time scale; and of the
/// oracle's equilibria, in the strategy's unit.
const INTEGRAL_STEP: f64 = 1e-4;
const DRAWS_STEP: f64 = 0.02;
const ORACLE_STEP: f64 = 0.002;

/// The leader's gradient when x has a given density, and when the game's own oracle picks it.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Continuum {
    /// The ends of the density's support.
    pub support: (f64, f64),
    /// Points [x, p], normalised.
    pub density: Vec<(f64, f64)>,
    /// E f under the density.
    pub expected: f64,
    /// d E f / dπ, from differences of the integral.
    pub exact: f64,
    /// From the flow equation.
    pub flow: Flow,
    /// From draws of the density.
    pub sampled: SampledFlow,
    /// With the KKT solution in place of the flow. Left out if some x of the density is part of no equilibrium.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kkt: Option<Flow>,
    /// From the equilibria that relaxation reaches from random starts. Their density is in general another one.
    pub oracle: SampledFlow,
    /// The mean KKT gradient over those equilibria.
    pub oracle_kkt: f64,
    /// The share of them at which the KKT matrix is singular. It is 0 in a game without a continuum.
    pub singular_share: f64,
}

/// A velocity for each equilibrium, and the gradient that follows from it.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Flow {
    /// Points [x, v], by rising x.
    pub arrows: Vec<(f64, f64)>,
    /// E[f_π + f_x v].
    pub gradient: f64,
}

/// For a game with one leader variable. `distribution` is the family at the strategy.
pub fn continuum(
    game: &dyn Game,
    family: &Family,
    distribution: &Distribution,
    samples: usize,
    seed: u32,
) -> Result<Continuum> {
    let beside = |share: f64| {
        let [below, above] = [-share, share].map(|share| distribution.strategy + share * distribution.time_scale());
        match (family.at(below), family.at(above)) {
            (Err(error), Err(_)) => Err(error),
            (below, above) => Ok([
                below.or_else(|_| family.at(distribution.strategy))?,
                above.or_else(|_| family.at(distribution.strategy))?,
            ]),
        }
    };
    let [below, above] = beside(INTEGRAL_STEP)?;
    let exact = (family.expected(&above) - family.expected(&below)) / (above.strategy - below.strategy);
    let sides = beside(DRAWS_STEP)?;
    let draws = sides.each_ref().map(|side| {
        let mut random = Random::new(seed.into());
        (0..samples).map(|_| side.quantile(random.uniform())).collect()
    });
    let (oracle, oracle_kkt, singular_share) = from_oracle(game, family, distribution.strategy, samples, seed)?;
    let arrow = |k: usize| distribution.cell_at((k as f64 + 0.5) / ARROWS as f64);
    let curve = distribution.cells.iter().skip(CURVE_STRIDE / 2).step_by(CURVE_STRIDE);
    Ok(Continuum {
        support: distribution.support,
        density: curve.map(|cell| (cell.x, cell.mass / cell.width)).collect(),
        expected: family.expected(distribution),
        exact,
        flow: Flow {
            arrows: (0..ARROWS).map(arrow).map(|cell| (cell.x, cell.flux / cell.mass)).collect(),
            gradient: family.gradient(distribution),
        },
        sampled: match_quantiles(family, sides.each_ref().map(|side| side.strategy), draws),
        kkt: from_kkt(game, family, distribution),
        oracle,
        oracle_kkt,
        singular_share,
    })
}

impl Continuum {
    /// False where the payoff is undefined at some x.
    pub(crate) fn is_finite(&self) -> bool {
        let sampled = [self.sampled.gradient, self.sampled.error, self.oracle.gradient, self.oracle.error];
        let kkt = self.kkt.as_ref().map_or(0.0, |kkt| kkt.gradient);
        all_finite(&sampled) && all_finite(&[self.expected, self.exact, self.flow.gradient, self.oracle_kkt, kkt])
    }
}

/// dx/dπ by the minimum-norm KKT solve, and whether the matrix is singular.
fn kkt_speed(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<(f64, bool)> {
    Derivative::at(game, strategy, profile).sensitivity().map(|found| (found.rows[0][0], found.singular))
}

fn from_kkt(game: &dyn Game, family: &Family, distribution: &Distribution) -> Option<Flow> {
    let (strategy, unit) = ([distribution.strategy], game.scales().payoff);
    let mut relaxation = Relaxation::new(game, &strategy, Accuracy::FULL).holding(0);
    let (mut profile, space, mut speeds) = (game.centre(&strategy), game.space(0, &strategy), Vec::new());
    for k in 0..KKT_POINTS {
        // With x held, relaxation finds the rest of its equilibrium, if it has one.
        let x = distribution.quantile((k as f64 + 0.5) / KKT_POINTS as f64);
        profile[0] = x;
        profile = relaxation.settle(profile).ok().filter(|reached| reached.settled && reached.profile[0] == x)?.profile;
        let holds =
            |row: &Row| row.violation(&profile[game.layout().range(0)]) <= ON_CONTINUUM * row.bound.abs().max(1.0);
        let allowed = (space.lower[0]..=space.upper[0]).contains(&x) && space.rows.iter().all(holds);
        if !allowed || regret(game, &strategy, &profile).ok()? > ON_CONTINUUM * unit {
            return None;
        }
        speeds.push((x, kkt_speed(game, &strategy, &profile).ok()?.0));
    }
    let work = &mut Workspace::default();
    let gains = distribution.cells.iter().map(|cell| {
        let (_, speed) = speeds[((cell.below * KKT_POINTS as f64) as usize).min(KKT_POINTS - 1)];
        family.gain(cell.x, distribution.strategy, cell.mass, cell.mass * speed, work)
    });
    Some(Flow { gradient: gains.sum(), arrows: speeds.into_iter().skip(1).step_by(KKT_POINTS / ARROWS).collect() })
}

/// The sampled flow, the mean KKT gradient, and the share of singular matrices.
fn from_oracle(
    game: &dyn Game,
    family: &Family,
    strategy: f64,
    samples: usize,
    seed: u32,
) -> Result<(SampledFlow, f64, f64)> {
    let reach = |strategy: f64| {
        let (strategy, mut random) = ([strategy], Random::new(seed.into()));
        let mut relaxation = Relaxation::new(game, &strategy, Accuracy::SAMPLING);
        let settle = |_| match relaxation.settle(game.random_start(&strategy, &mut random))? {
            reached if reached.settled => Ok(reached.profile),
            _ => Err(Error::plain("the followers did not settle, so there are no equilibria to sample")),
        };
        (0..samples).map(settle).collect::<Result<Vec<Vec<f64>>>>()
    };
    let (lower, upper, step) =
        (game.layout().lower()[0], game.layout().upper()[0], ORACLE_STEP * game.scales().strategy[0]);
    if lower == upper {
        return Err(Error::new("game.leader.variables[0]", "must be free to move, but its min is its max"));
    }
    let sides = [(strategy - step).max(lower), (strategy + step).min(upper)];
    let firsts = |side: f64| reach(side).map(|profiles| profiles.iter().map(|profile| profile[0]).collect());
    let flow = match_quantiles(family, sides, [firsts(sides[0])?, firsts(sides[1])?]);
    let (work, share) = (&mut Workspace::default(), 1.0 / samples as f64);
    let (mut gradient, mut singular) = (0.0, 0);
    for profile in reach(strategy)? {
        let (speed, is_singular) = kkt_speed(game, &[strategy], &profile)?;
        gradient += family.gain(profile[0], strategy, share, share * speed, work);
        singular += usize::from(is_singular);
    }
    Ok((flow, gradient, singular as f64 / samples as f64))
}
