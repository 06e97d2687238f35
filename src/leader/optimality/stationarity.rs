//! Whether any direction that keeps the constraints leads uphill.
//!
//! The test starts from the projected gradient. If that is not small, it takes a short step along it. A kink there adds
//! the gradient from its other side, and a jump adds its normal as one more constraint. Then the test is repeated.
//! Reference: Goldstein, "Optimization of Lipschitz continuous functions", 1977.

use super::neighbourhood::Neighbourhood;
use crate::leader::local_model::Evaluation;
use crate::numerics::boundary::boundary_normal;
use crate::numerics::root::bisect;
use crate::numerics::steepest_ascent::{Ascent, steepest_ascent};
use crate::resumable::pause;
use crate::vector::{add_scaled, dot, norm};

/// How many kinks and jumps may meet at a point.
const MAX_OBSTACLES: usize = 10;
/// A constraint with less slack than this, in its unit, may bind. It does only if its slack is worth next to nothing.
const NEARLY_ACTIVE: f64 = 1e-2;
/// An entry this near to a bound is on it. A gradient that is infinite on a bound is taken this far inside.
const AT_BOUND: f64 = 1e-8;
/// How far away a kink and a jump may be. From much farther than the first, the two sides of a narrow valley would
/// pass for a peak.
const KINK_RADIUS: f64 = 1e-4;
const JUMP_RADIUS: f64 = 1e-2;
/// A step rises if it gains this share of what the slope predicts: Armijo's condition.
const SUFFICIENT_RISE: f64 = 0.25;
/// Beside a kink, a straight fall equals what its slope accounts for, so it may be this much more by rounding.
const STEEPER: f64 = 1.01;
/// The share of the slope that is given up, to keep clear of the jumps.
const TILT: f64 = 0.3;
/// A fall that keeps its height through this many halvings is a jump.
const JUMP_HALVINGS: usize = 12;
/// The longest strategy for which a jump's normal is measured, at about twenty solves for each entry.
const MAX_JUMP_ENTRIES: usize = 32;

pub enum Stationarity {
    /// With the constraints' multipliers.
    Stationary {
        prices: Vec<f64>,
    },
    /// A step of this length along this unit vector gains, once the constraints are paid for.
    Rising {
        direction: Vec<f64>,
        length: f64,
    },
    Undecided,
}

pub async fn test(around: &Neighbourhood<'_>) -> Stationarity {
    let Some(mut bundle) = Bundle::new(around) else { return Stationarity::Undecided };
    for _ in 0..=MAX_OBSTACLES {
        let (ascent, prices) = bundle.ascent();
        let slope = ascent.slope;
        if slope <= around.tolerance {
            return Stationarity::Stationary { prices };
        }
        let direction = bundle.tilted_inward(ascent);
        match (Probe { around, direction: &direction, slope, prices: &prices, active: &bundle.active }).walk() {
            Some(Obstacle::None(length)) => return Stationarity::Rising { direction, length },
            Some(Obstacle::Kink(gradients)) => bundle.add(gradients),
            Some(Obstacle::Jump(normal)) => bundle.normals.push((None, normal)),
            None => break,
        }
        pause().await;
    }
    Stationarity::Undecided
}

/// What is known of the slopes at and beside the centre.
struct Bundle<'a> {
    around: &'a Neighbourhood<'a>,
    /// The constraints that may bind.
    active: Vec<usize>,
    gradients: Vec<Vec<f64>>,
    /// Each with its constraint, or `None` for a jump.
    normals: Vec<(Option<usize>, Vec<f64>)>,
    /// Each entry's least and greatest move: 0 at a bound, and otherwise infinite.
    cone: Vec<(f64, f64)>,
}

impl<'a> Bundle<'a> {
    fn new(around: &'a Neighbourhood) -> Option<Self> {
        let (excess, units) = (around.excess(&around.centre), &around.run.scales.constraints);
        let active: Vec<usize> = (0..excess.len()).filter(|&c| excess[c] >= -NEARLY_ACTIVE * units[c]).collect();
        let open = |room: f64| if room.abs() <= AT_BOUND { 0.0 } else { room * f64::INFINITY };
        let cone: Vec<(f64, f64)> = around.limits().into_iter().map(|(down, up)| (open(down), open(up))).collect();
        let gradients = around.gradients(&around.centre, &active).or_else(|| {
            let inward: Vec<f64> = cone.iter().map(|&(_, up)| if up == 0.0 { -1.0 } else { 1.0 }).collect();
            around.gradients(&around.at(AT_BOUND, &inward)?, &active)
        })?;
        let mut bundle = Self { around, active, gradients: Vec::new(), normals: Vec::new(), cone };
        bundle.add(gradients);
        Some(bundle)
    }

    /// Takes the objective's gradient, and then each active constraint's.
    fn add(&mut self, mut gradients: Vec<Vec<f64>>) {
        self.normals.extend(self.active.iter().copied().map(Some).zip(gradients.drain(1..)));
        self.gradients.append(&mut gradients);
    }

    /// The steepest way up, and each constraint's price. A constraint whose slack is worth something is let go.
    fn ascent(&mut self) -> (Ascent, Vec<f64>) {
        let (excess, tolerance) = (self.around.excess(&self.around.centre), self.around.tolerance);
        loop {
            let normals: Vec<&[f64]> = self.normals.iter().map(|(_, normal)| &normal[..]).collect();
            let ascent = steepest_ascent(&self.gradients, &normals, &self.cone, tolerance / 10.0);
            let mut prices = vec![0.0; excess.len()];
            for (&(constraint, _), multiplier) in self.normals.iter().zip(&ascent.multipliers) {
                constraint.inspect(|&c| prices[c] += multiplier);
            }
            let slack = |c: usize| -prices[c] * excess[c] > tolerance;
            if !self.active.iter().any(|&c| slack(c)) {
                return (ascent, prices);
            }
            self.active.retain(|&c| !slack(c));
            self.normals.retain(|(constraint, _)| !constraint.is_some_and(slack));
        }
    }

    /// The ascent's unit vector, turned a little away from the jumps that it runs along, which may curve towards it.
    fn tilted_inward(&self, Ascent { mut direction, slope, multipliers }: Ascent) -> Vec<f64> {
        let jumps = self.normals.iter().zip(multipliers).filter(|((constraint, _), _)| constraint.is_none());
        let share = TILT / jumps.clone().count() as f64;
        for ((_, normal), multiplier) in jumps {
            let length = norm(normal);
            add_scaled(&mut direction, -share * slope / length * (slope / (multiplier * length)).min(1.0), normal);
        }
        let length = norm(&direction);
        direction.iter().map(|entry| entry / length).collect()
    }
}

/// A short walk uphill from the centre.
struct Probe<'a> {
    around: &'a Neighbourhood<'a>,
    direction: &'a [f64],
    slope: f64,
    prices: &'a [f64],
    active: &'a [usize],
}

enum Obstacle {
    /// It still rises this far out.
    None(f64),
    /// The gradients on the far side.
    Kink(Vec<Vec<f64>>),
    /// The outward normal of where the payoff drops, or the game ends.
    Jump(Vec<f64>),
}

impl Probe<'_> {
    /// `None` if what it meets is none of those.
    fn walk(&self) -> Option<Obstacle> {
        // Whatever lies within this reach, getting there gains next to nothing.
        let reach = (self.around.tolerance / self.slope).min(JUMP_RADIUS);
        for length in [reach.min(KINK_RADIUS), reach] {
            let there = self.around.at(length, self.direction);
            let gain = self.gain(there.as_ref());
            if gain >= SUFFICIENT_RISE * length * self.slope {
                continue;
            }
            let gradients = there.and_then(|there| self.around.gradients(&there, self.active));
            // A fall that the slope at its foot accounts for is no jump.
            return match gradients.filter(|gradients| gain >= STEEPER * length * self.net_slope(gradients).min(0.0)) {
                Some(_) if length > KINK_RADIUS => Some(Obstacle::None(KINK_RADIUS)),
                Some(gradients) => Some(Obstacle::Kink(gradients)),
                None => self.jump(length, gain).map(Obstacle::Jump),
            };
        }
        Some(Obstacle::None(reach))
    }

    /// −∞ where the game is undefined, or a constraint that had room is broken.
    fn gain(&self, there: Option<&Evaluation>) -> f64 {
        let keeps_the_rest = |there: &&Evaluation| {
            let mut excess = self.around.excess(there);
            self.active.iter().for_each(|&c| excess[c] = 0.0);
            self.around.run.scales.feasible(&excess)
        };
        there.filter(keeps_the_rest).map_or(f64::NEG_INFINITY, |there| self.around.net_gain(there, self.prices))
    }

    fn net_slope(&self, gradients: &[Vec<f64>]) -> f64 {
        let cost = |(&c, normal): (&usize, &Vec<f64>)| self.prices[c] * dot(normal, self.direction);
        dot(&gradients[0], self.direction) - self.active.iter().zip(&gradients[1..]).map(cost).sum::<f64>()
    }

    /// The normal of the jump that lies within `length`, beyond which the gain is `fall`.
    fn jump(&self, length: f64, fall: f64) -> Option<Vec<f64>> {
        let gain = |length: f64, offset: &[f64]| self.gain(self.around.at(length, offset).as_ref());
        let is_above = |gain: f64| gain > fall / 2.0;
        let (near, far) = bisect((0.0, length), JUMP_HALVINGS, |length| is_above(gain(length, self.direction)));
        if fall >= 0.0 || gain(far, self.direction) - gain(near, self.direction) > fall / 2.0 {
            return None;
        }
        match self.direction.len() {
            1 => Some(self.direction.to_vec()),
            2..=MAX_JUMP_ENTRIES => {
                boundary_normal(self.direction, far, &self.around.limits(), &mut |offset| is_above(gain(1.0, offset)))
            }
            _ => None,
        }
    }
}
