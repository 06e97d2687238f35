//! Proves that a follower cannot gain, by bounding its payoff over boxes.
//! Reference: Hansen and Walster, "Global Optimization Using Interval Analysis", 2004; Baumann, "Optimal centered forms", 1988.

use std::collections::VecDeque;

use crate::formula::{Enclosures, Workspace};
use crate::game::{MAX_MAGNITUDE, Proof};
use crate::model::Follower;
use crate::numerics::interval::Interval;
use crate::numerics::line_search::TIED;

/// A proof leaves this much room for rounding, in the payoffs' unit.
const ROUNDING_ROOM: f64 = 1e-9;
/// A reply that gains this much refutes it.
const REFUTING_GAIN: f64 = 1e-7;
const MOST_DISCOVERIES: usize = 16;

/// One follower's payoff, which is to be shown to stay below a ceiling.
pub struct Boxes<'a> {
    follower: &'a Follower,
    /// With the constraints priced at these, the payoff is an upper bound that is flat at the reply.
    multipliers: Vec<f64>,
    inputs: Vec<f64>,
    units: &'a [f64],
    ceiling: f64,
    work: Enclosures,
}

impl<'a> Boxes<'a> {
    /// `inputs` are the slots in one member's own view, and `units` those of its variables.
    pub fn new(follower: &'a Follower, inputs: &[f64], units: &'a [f64], multipliers: Vec<f64>) -> Self {
        Self { follower, multipliers, inputs: inputs.to_vec(), units, ceiling: 0.0, work: Enclosures::default() }
    }

    /// Tries to show, in so many `operations` on intervals, that no choice gains more than `regret`.
    pub fn prove(mut self, regret: f64, payoff_unit: f64, operations: usize) -> Proof {
        let earned = self.follower.objective.value(&self.inputs, &mut Workspace::default());
        let level = |gain: f64| earned + regret + gain * payoff_unit + 4.0 * TIED * earned.abs();
        self.ceiling = level(ROUNDING_ROOM);
        self.search(level(REFUTING_GAIN), operations / self.follower.size())
    }

    fn search(&mut self, refuting: f64, budget: usize) -> Proof {
        let follower = self.follower;
        let ends = follower.space(&self.inputs, true).bounding_box();
        let widened = |((low, high), (lower, upper)): ((f64, f64), (f64, f64))| {
            let margin = |end: f64| ROUNDING_ROOM * end.abs().clamp(1.0, MAX_MAGNITUDE);
            Interval::new((low - margin(low)).max(lower), (high + margin(high)).min(upper))
        };
        let mut whole_space: Vec<Interval> = ends.into_iter().zip(follower.bounds()).map(widened).collect();
        follower
            .whole
            .iter()
            .for_each(|&k| whole_space[k] = Interval::new(whole_space[k].low.ceil(), whole_space[k].high.floor()));
        let (mut open, mut proof) = (VecDeque::from([(whole_space, 0)]), Proof::Proved);
        for _ in 0..budget.max(50) {
            let Some((own, depth)) = open.pop_front() else { return proof };
            let Err(slopes) = self.rule_out(&own) else { continue };
            let mut centre: Vec<f64> = (0..own.len()).map(|k| self.cut(k, own[k])).collect();
            follower.whole.iter().for_each(|&k| centre[k] = centre[k].floor());
            if self.payoff_if_feasible(&centre) > refuting {
                let mut discovered = follower.discovered.borrow_mut();
                discovered.insert(0, centre);
                discovered.truncate(MOST_DISCOVERIES);
                return Proof::Refuted;
            }
            // Every other cut goes by width alone, since a constraint may turn on a variable that the payoff does not.
            let width = |k: usize| (own[k].high - own[k].low) / self.units[k].max(centre[k].abs());
            let doubt = |k: usize| {
                slopes
                    .as_ref()
                    .filter(|_| depth % 2 == 0)
                    .map_or(width(k), |slopes| (slopes[k].abs() * (own[k].high - own[k].low).into()).high)
            };
            let divisible = |&k: &usize| {
                own[k].low < own[k].high
                    && centre[k] < own[k].high
                    && centre[k].abs() < MAX_MAGNITUDE
                    && (follower.whole.contains(&k) || own[k].low < centre[k])
            };
            let urgency = |k: usize| (follower.whole.contains(&k) && own[k].high - own[k].low < 4.0, doubt(k));
            let Some(k) =
                (0..own.len()).filter(divisible).reduce(|most, k| if urgency(k) > urgency(most) { k } else { most })
            else {
                proof = Proof::Open;
                continue;
            };
            let (mut lower, mut upper) = (own.clone(), own);
            (lower[k].high, upper[k].low) = (centre[k], centre[k] + f64::from(follower.whole.contains(&k)));
            open.extend([(lower, depth + 1), (upper, depth + 1)]);
        }
        if open.is_empty() { proof } else { Proof::Open }
    }

    /// The middle of a range, or a point some way along an open one.
    fn cut(&self, k: usize, Interval { low, high }: Interval) -> f64 {
        match (low.is_finite(), high.is_finite()) {
            (true, true) => low.midpoint(high),
            (true, false) => low + 3.0 * low.abs().max(self.units[k]),
            (false, true) => high - 3.0 * high.abs().max(self.units[k]),
            (false, false) => 0.0,
        }
    }

    fn payoff_if_feasible(&mut self, own: &[f64]) -> f64 {
        let (follower, work) = (self.follower, &mut Workspace::default());
        self.inputs[follower.own.clone()].copy_from_slice(own);
        let payoff = follower.objective.value(&self.inputs, work);
        let mut excesses = follower
            .constraints
            .iter()
            .map(|constraint| (constraint.excess.value(&self.inputs, work), constraint.equality));
        if payoff.is_finite() && excesses.all(|(excess, equality)| excess == 0.0 || (excess < 0.0 && !equality)) {
            payoff
        } else {
            f64::NEG_INFINITY
        }
    }

    /// Succeeds if no feasible point of the box passes the ceiling. Otherwise gives the priced payoff's slopes, if it has any.
    fn rule_out(&mut self, own: &[Interval]) -> Result<(), Option<Vec<Interval>>> {
        let (follower, first) = (self.follower, self.follower.own.start);
        let mut inputs: Vec<Interval> = self.inputs.iter().map(|&given| given.into()).collect();
        inputs[follower.own.clone()].copy_from_slice(own);
        if follower.objective.enclose(&inputs, &mut self.work).high <= self.ceiling {
            return Ok(());
        }
        let mut slopes = vec![Interval::default(); own.len()];
        let mut continuous = follower.objective.add_slope_bounds(&mut self.work, 1.0, first, &mut slopes);
        let priced = self.multipliers.iter().any(|multiplier| *multiplier != 0.0);
        let unpriced = (priced && continuous).then(|| slopes.clone());
        for (constraint, &multiplier) in follower.constraints.iter().zip(&self.multipliers) {
            let excess = constraint.excess.enclose(&inputs, &mut self.work);
            if excess.low > 0.0 || (constraint.equality && excess.high < 0.0) {
                return Ok(());
            }
            continuous &= multiplier == 0.0
                || constraint.excess.add_slope_bounds(&mut self.work, -multiplier, first, &mut slopes);
        }
        let below = |this: &mut Self, slopes: &[Interval], priced: bool| {
            this.mean_value_bound(&mut inputs.clone(), slopes, priced) <= this.ceiling
        };
        if (continuous && below(self, &slopes, true)) || unpriced.is_some_and(|slopes| below(self, &slopes, false)) {
            return Ok(());
        }
        Err(continuous.then_some(slopes))
    }

    /// From the centre that makes it least, which is on the higher side wherever the payoff is monotone.
    fn mean_value_bound(&mut self, inputs: &mut [Interval], slopes: &[Interval], priced: bool) -> f64 {
        let (follower, mut rise) = (self.follower, Interval::default());
        for (range, slope) in inputs[follower.own.clone()].iter_mut().zip(slopes) {
            let centre = match () {
                () if slope.low >= 0.0 && (slope.high > 0.0 || range.high.is_finite()) => range.high,
                () if slope.high <= 0.0 => {
                    if range.low.is_finite() || slope.low < 0.0 {
                        range.low
                    } else {
                        0.0
                    }
                }
                () => ((slope.high * range.high - slope.low * range.low) / (slope.high - slope.low))
                    .max(range.low)
                    .min(range.high),
            };
            if !centre.is_finite() {
                return f64::INFINITY;
            }
            (rise, *range) = (rise + *slope * (*range - centre.into()), centre.into());
        }
        let mut bound = rise + follower.objective.enclose(inputs, &mut self.work);
        for (constraint, &multiplier) in follower.constraints.iter().zip(&self.multipliers).filter(|_| priced) {
            bound = bound - constraint.excess.enclose(inputs, &mut self.work) * multiplier.into();
        }
        bound.high
    }
}
