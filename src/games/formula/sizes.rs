//! A typed game states no units, so they are measured from rough solves.

use super::Formulas;
use super::polytope::{enclosure, project};
use super::probes::window;
use crate::game::{Game, Outcome, Scales};
use crate::vector::{all_finite, largest, magnitude};

/// Turns that each follower takes in a rough solve.
const SWEEPS: usize = 6;
/// A leader's variable with a range wider than this is tried at many sizes.
const WIDE: f64 = 500.0;
/// Up to this many wide variables are tried one at a time, and more of them all together.
const SEPARATELY: usize = 4;

impl Formulas {
    /// The profile nearest to zero.
    pub(super) fn least_profile(&self, strategy: &[f64]) -> Vec<f64> {
        let nearest = |i: usize| {
            let mut own = vec![0.0; self.followers[i].own.len()];
            project(&self.followers[i].space(strategy), &mut own);
            own
        };
        (0..self.followers.len()).flat_map(nearest).collect()
    }

    /// For each entry of a profile, the interval that starts are drawn from. An open end is cut
    /// at twice the furthest that the variable goes in replies to the least profile and in a rough solve.
    pub(super) fn windows(&self, strategy: &[f64]) -> Vec<(f64, f64)> {
        let ends = self.followers.iter().flat_map(|follower| enclosure(&follower.space(strategy)));
        let cut = |(k, ends): (usize, (f64, f64))| match ends.1 - ends.0 {
            f64::INFINITY => window(ends, self.reaches.get_or_init(|| self.measure_reaches())[k]),
            _ => ends,
        };
        ends.enumerate().map(cut).collect()
    }

    fn measure_reaches(&self) -> Vec<f64> {
        let idle = self.layout.idle_strategy();
        let least = self.least_profile(&idle);
        let mut first = least.clone();
        if self.responder(&idle)(&least, &mut first).is_err() {
            first.clone_from(&least);
        }
        let later = self.take_turns(&idle, &first, 2).unwrap_or_else(|_| least.clone());
        let moves: Vec<f64> =
            (0..least.len()).map(|k| magnitude(&[first[k] - least[k], later[k] - least[k]])).collect();
        let usual = Some(magnitude(&moves)).filter(|&most| most > 1e-9).unwrap_or(1.0);
        moves.iter().map(|&own| 2.0 * if own > 1e-9 { own } else { usual }).collect()
    }

    fn roughly(&self, strategy: &[f64]) -> Option<(Vec<f64>, Outcome)> {
        let profile = self
            .only_equilibrium(strategy)
            .or_else(|| self.take_turns(strategy, &self.centre(strategy), SWEEPS).ok())?;
        let outcome = self.outcome(strategy, &profile);
        (outcome.objective.is_finite() && all_finite(&outcome.constraints)).then_some((profile, outcome))
    }

    pub(super) fn measure_scales(&self) -> Scales {
        let mut scales = Scales::new(&self.layout, 1.0);
        scales.strategy = self.strategy_units();
        let (idle, mut rows) = (self.layout.idle_strategy(), Vec::new());
        let mut payoff = 0.0_f64;
        for share in [0.0, 0.05, 0.2, 0.45, 0.7] {
            let place = |k: usize| {
                idle[k] + share * scales.strategy[k] * if idle[k] < self.layout.upper()[k] { 1.0 } else { -1.0 }
            };
            let mut strategy: Vec<f64> = (0..idle.len()).map(place).collect();
            self.layout.project(&mut strategy);
            let Some((profile, outcome)) = self.roughly(&strategy) else { continue };
            let centre = self.centre(&strategy);
            for i in 0..self.followers.len() {
                let (earned, astray) = (self.payoff(i, &strategy, &profile), self.payoff(i, &strategy, &centre));
                payoff = largest(
                    [payoff, earned.abs(), (earned - astray).abs()].into_iter().filter(|size| size.is_finite()),
                );
            }
            rows.push(outcome);
        }
        // The spread of the values; where they do not move, their size.
        let unit = |pick: &dyn Fn(&Outcome) -> f64| {
            let (high, low) = (largest(rows.iter().map(pick)), -largest(rows.iter().map(|row| -pick(row))));
            let size = high.max(-low);
            if high - low > 1e-9 * size.max(1e-9) {
                high - low
            } else if size > 1e-9 {
                size
            } else {
                1.0
            }
        };
        scales.objective = unit(&|row| row.objective);
        scales.constraints = (0..self.layout.constraints()).map(|c| unit(&|row| row.constraints[c])).collect();
        scales.payoff = if payoff > 1e-9 { payoff } else { 1.0 };
        scales
    }

    /// A variable's range; for a wide one, a few times the size at which it serves the leader best.
    fn strategy_units(&self) -> Vec<f64> {
        let mut units: Vec<f64> =
            self.layout.upper().iter().zip(self.layout.lower()).map(|(upper, lower)| upper - lower).collect();
        let wide: Vec<usize> = (0..units.len()).filter(|&k| units[k] > WIDE).collect();
        for group in wide.chunks(if wide.len() <= SEPARATELY { 1 } else { wide.len() }) {
            let best = self.best_size(group).map(|size| 3.0 * size);
            for &k in group {
                units[k] = match best {
                    Some(size) if size < 0.1 * units[k] => size,
                    _ if units[k].is_finite() => units[k],
                    _ => magnitude(&self.centre(&self.layout.idle_strategy())).max(1.0),
                };
            }
        }
        units.iter().map(|&unit| if unit > 0.0 { unit } else { 1.0 }).collect()
    }

    /// The least move of some variables from idle, on a ladder of sizes, that does best.
    /// `None` if no move helps, or if the largest does.
    fn best_size(&self, group: &[usize]) -> Option<f64> {
        const TOP: i32 = 24;
        let idle = self.layout.idle_strategy();
        let rank = |strategy: &[f64]| {
            let (_, Outcome { objective, constraints }) = self.roughly(strategy)?;
            let excess = largest(constraints);
            Some(if excess > 0.0 { (false, -excess) } else { (true, objective) })
        };
        let (mut best, mut found) = (rank(&idle), None);
        for (rung, side) in (-12..=TOP).flat_map(|rung| [(rung, 1.0), (rung, -1.0)]) {
            let mut strategy = idle.clone();
            group.iter().for_each(|&k| strategy[k] += side * 3.0_f64.powi(rung));
            self.layout.project(&mut strategy);
            let reached = if strategy == idle { None } else { rank(&strategy) };
            if reached > best.map(|(feasible, value)| (feasible, value + 1e-9 * value.abs())) {
                (best, found) = (reached, Some(rung));
            }
        }
        found.filter(|&rung| rung < TOP).map(|rung| 3.0_f64.powi(rung))
    }
}
