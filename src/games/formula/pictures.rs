//! What the page draws of a small formula game.

use serde::Serialize;

use super::Formulas;
use crate::equilibrium::{Accuracy, Oracle, Relaxation, respond};
use crate::error::check_range;
use crate::game::{Game, Outcome};
use crate::model::finite_part;
use crate::{Error, Result, Within};

/// Points along each axis of a landscape with one variable, and with two.
const MAX_RESOLUTION: [usize; 2] = [2000, 200];
/// Points along a best-response curve.
const CURVE_POINTS: usize = 161;
/// After this many points in a row at which the followers do not settle, which is slow to find
/// out, only every so-manyth is tried until they settle again.
const PATIENCE: usize = 16;
/// An equilibrium outside its range by less than this share is on a bound but for rounding.
const ON_BOUND: f64 = 1e-9;

/// The leader's payoff over a grid of strategies. A point's index is `yIndex * x.length + xIndex`.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Landscape {
    /// The first variable's values.
    pub x: Vec<f64>,
    /// The second variable's values, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<Vec<f64>>,
    /// Null where it is undefined, or the followers do not settle.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "(number | null)[]"))]
    pub objective: Vec<Option<f64>>,
    /// Whether the leader's constraints hold.
    pub feasible: Vec<bool>,
}

/// Two followers' best responses, as points [x1, x2].
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ResponseCurves {
    /// The first follower's, by rising x2.
    pub first: Vec<(f64, f64)>,
    /// The second follower's, by rising x1.
    pub second: Vec<(f64, f64)>,
    /// The ranges of x1 and of x2.
    pub window: ((f64, f64), (f64, f64)),
}

/// `count` values from one end to the other.
pub fn spaced((lower, upper): (f64, f64), count: usize) -> Vec<f64> {
    (0..count).map(|k| (lower + (upper - lower) * k as f64 / (count - 1) as f64).min(upper)).collect()
}

impl Formulas {
    /// At each point the followers start from their centre.
    pub fn landscape(&self, oracle: Oracle, resolution: usize) -> Result<Landscape> {
        let len = self.layout().strategy_len();
        let limit = *MAX_RESOLUTION.get(len.wrapping_sub(1)).ok_or_else(|| {
            Error::new("game.leader.variables", format!("a landscape needs one or two, but there are {len}"))
        })?;
        check_range("resolution", resolution, 2, limit)?;
        let scales = self.scales();
        let axis = |k: usize| {
            spaced(
                finite_part((self.layout().lower()[k], self.layout().upper()[k]), 1.5 * scales.strategy[k]),
                resolution,
            )
        };
        let (x, y) = (axis(0), (len == 2).then(|| axis(1)));
        let (mut objective, mut feasible, mut misses) = (Vec::new(), Vec::new(), 0_usize);
        for index in 0..resolution.pow(len as u32) {
            let mut strategy: Vec<f64> =
                [x[index % resolution]].into_iter().chain(y.as_ref().map(|y| y[index / resolution])).collect();
            self.layout().project(&mut strategy);
            let tried =
                (misses < PATIENCE || misses.is_multiple_of(PATIENCE)).then(|| self.settled_outcome(oracle, &strategy));
            misses = if matches!(tried, None | Some(Ok(None))) { misses + 1 } else { 0 };
            let outcome = tried.and_then(|tried| tried.ok().flatten());
            feasible.push(outcome.as_ref().is_some_and(|outcome| scales.feasible(&outcome.constraints)));
            objective.push(outcome.map(|outcome| self.layout().as_typed(outcome.objective)));
        }
        Ok(Landscape { x, y, objective, feasible })
    }

    fn settled_outcome(&self, oracle: Oracle, strategy: &[f64]) -> Result<Option<Outcome>> {
        let start = oracle.exact_pick(self, strategy).unwrap_or_else(|| self.centre(strategy));
        let reached = Relaxation::new(self, strategy, Accuracy::SAMPLING).settle(start)?;
        reached.settled.then(|| reached.outcome(self, strategy)).transpose()
    }

    /// The window holds the equilibrium and each of `points`. Where a follower has no best response, its curve has no point.
    pub fn response_curves(&self, strategy: &[f64], points: &[Vec<f64>]) -> Result<ResponseCurves> {
        if (self.layout().followers(), self.layout().profile_len()) != (2, 2) {
            return Err(Error::new("game.followers", "best-response curves need two followers with one variable each"));
        }
        self.layout().check_strategy(strategy).within("strategy")?;
        let (mut start_ranges, response) = (self.solver().start_ranges(strategy), respond(self, strategy, None));
        let settled = response.ok().filter(|response| response.converged).map(|response| response.profile.concat());
        for (i, &own) in settled.iter().chain(points).flat_map(|point| point.iter().enumerate()) {
            // Only an open end can fall short of a point.
            let (lower, upper) = start_ranges[i];
            if !(lower..=upper).contains(&own) && (own - upper).abs().min((own - lower).abs()) > ON_BOUND * own.abs() {
                start_ranges[i] = (lower.min(own + 0.5 * (own - upper)), upper.max(own + 0.5 * (own - lower)));
            }
        }
        let (centre, mut failure) = (self.centre(strategy), None);
        let [first, second] = [0, 1].map(|i| {
            let point = |other: f64| {
                let (mut profile, mut reply) = ([other; 2], [0.0]);
                profile[i] = centre[i];
                self.best_response(i, strategy, &profile, &mut reply).map_err(|error| failure = Some(error)).ok()?;
                Some(if i == 0 { (reply[0], other) } else { (other, reply[0]) })
            };
            spaced(start_ranges[1 - i], CURVE_POINTS).into_iter().filter_map(point).collect::<Vec<_>>()
        });
        match failure {
            Some(error) if first.is_empty() || second.is_empty() => Err(error),
            _ => Ok(ResponseCurves { first, second, window: (widened(start_ranges[0]), widened(start_ranges[1])) }),
        }
    }
}

/// A single point cannot be an axis.
fn widened((lower, upper): (f64, f64)) -> (f64, f64) {
    let margin = if upper > lower { 0.0 } else { 0.5 * lower.abs().max(1.0) };
    (lower - margin, upper + margin)
}
