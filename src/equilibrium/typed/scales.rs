//! A typed game states no units, so they are measured from rough solves.

use super::Nash;
use crate::formula::{Formula, Workspace};
use crate::game::{Outcome, Scales, relative_distance};
use crate::model::{Frame, Model, SHARES, Units};
use crate::response::{Deviation, Replies};
use crate::vector::{all_finite, largest, magnitude, range};

/// Up to this many of the leader's variables are tried one at a time, and more of them all together.
const SEPARATELY: usize = 4;
/// A leader's variable is tried at the powers of `RATIO` up to this one, either way; a bounded one, at that many below its range.
const TOP_POWER: i32 = 31;
const RATIO: f64 = 3.0;
/// A range is the unit, unless the leader does best within this share of it.
const NARROW: f64 = 0.01;
/// A move below this size may only break a tie. It does if it takes the followers this far, to where they were as well off.
const TIE_BREAKING: f64 = 1e-5;
const ELSEWHERE: f64 = 1e-3;
/// A difference below this share of the terms that it comes from may be rounding.
const NOISE: f64 = 1e-9;
/// A unit is at least this share of its formula's terms, so that tolerances stay above rounding.
const FINEST_UNIT: f64 = 1e-6;

impl Nash {
    /// The leader's units come from the followers' replies, and the followers' from what the leader may do. So the
    /// leader's are measured in a copy of the game, whose followers have seen only doing nothing. That is spared where
    /// the `sizes` of the leader's variables are known, and fill their ranges.
    pub fn measured(model: &Model, sizes: Option<&[f64]>) -> Self {
        let widths = model.layout.widths();
        let fills = |(size, width): (&f64, &f64)| *width > 0.0 && *size >= NARROW * width;
        let is_known = sizes.is_some_and(|sizes| sizes.iter().zip(&widths).all(fills));
        Self::new(model.with_units(if is_known { widths } else { Self::new(model.clone()).strategy_units() }))
    }

    /// `near` is the answer for a similar strategy, if there is one.
    pub(super) fn rough_solve(&self, strategy: &[f64], near: Option<&[f64]>) -> Option<(Vec<f64>, Outcome)> {
        let start = near.filter(|_| self.layout.followers() > 1).map_or_else(|| self.centre(strategy), Vec::from);
        let profile = self.solve_roughly(strategy, &start).ok()?;
        let outcome = self.outcome(strategy, &profile);
        (outcome.objective.is_finite() && all_finite(&outcome.constraints)).then_some((profile, outcome))
    }

    /// `settle` gives the followers' answer to a strategy.
    pub fn measure_scales(&self, settle: &dyn Fn(&[f64]) -> Option<Vec<f64>>) -> Scales {
        let Units { strategy: units, payoff, .. } = self.units();
        let (mut points, mut payoff) = (Vec::new(), *payoff);
        for strategy in SHARES.map(|share| self.strategy_at(share, units)) {
            let Some(profile) = settle(&strategy) else { continue };
            let centre = self.centre(&strategy);
            for (earned, at_centre) in
                self.payoffs(&strategy, &profile).into_iter().zip(self.payoffs(&strategy, &centre))
            {
                payoff = largest(
                    [payoff, earned.abs(), (earned - at_centre).abs()].into_iter().filter(|size| size.is_finite()),
                );
            }
            points.push(Frame::new(self, &strategy, &profile).inputs);
        }
        Scales {
            strategy: units.clone(),
            objective: self.unit_of(&self.objective, &points),
            constraints: self.constraints.iter().map(|(excess, _)| self.unit_of(excess, &points)).collect(),
            ..Scales::new(&self.layout, if payoff > 0.0 { payoff } else { 1.0 })
        }
    }

    /// The spread of a formula's values at some points; where they do not move, their size, or else that of its terms.
    fn unit_of(&self, formula: &Formula, points: &[Vec<f64>]) -> f64 {
        let work = &mut Workspace::default();
        let (values, terms): (Vec<f64>, Vec<f64>) =
            points.iter().map(|inputs| (formula.linearise(inputs, work), work.size_of_terms())).unzip();
        let spread = range(&values);
        let terms = magnitude(&terms);
        let unit = [spread, magnitude(&values), terms].into_iter().find(|&size| size > NOISE * terms);
        unit.map_or(1.0, |unit| unit.max(FINEST_UNIT * terms))
    }

    /// A variable's range, or a few times the size at which it serves the leader best. For an unbounded one that does
    /// not help, the size at which it matters as much as the others.
    fn strategy_units(&self) -> Vec<f64> {
        let widths = self.layout.widths();
        let (resting, idle) = self.rough_solve(&self.layout.idle_strategy(), None).unzip();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for bounded in [true, false] {
            let alike = |k: &usize| widths[*k] > 0.0 && widths[*k].is_finite() == bounded;
            let entries: Vec<usize> = (0..widths.len()).filter(alike).collect();
            groups.extend(entries.chunks(if entries.len() <= SEPARATELY { 1 } else { entries.len() }).map(Vec::from));
        }
        let scans: Vec<_> = groups.iter().map(|group| self.scan(group, &widths, resting.as_deref())).collect();
        let bests: Vec<_> = scans.iter().map(|scan| best_move(scan, idle.as_ref())).collect();
        let level = idle.map_or(0.0, |idle| idle.objective);
        let stake = largest(bests.iter().flatten().map(|(_, best)| (best.objective - level).abs())).max(level.abs());

        let mut units: Vec<f64> = widths.iter().map(|&width| if width > 0.0 { width } else { 1.0 }).collect();
        for ((group, scan), best) in groups.iter().zip(&scans).zip(bests) {
            let best = best.map(|(size, _)| RATIO * size);
            let matters = scan.iter().find(|(_, outcome)| stake > 0.0 && (outcome.objective - level).abs() >= stake);
            for &k in group {
                units[k] = match widths[k] {
                    f64::INFINITY => best.or(matters.map(|(size, _)| *size)).unwrap_or(1.0),
                    width => width * best.filter(|&share| share < NARROW).unwrap_or(1.0),
                };
            }
        }
        self.layout.whole.iter().for_each(|&k| units[k] = units[k].max(1.0));
        units
    }

    /// The outcome as some variables move from doing nothing by rising sizes, which for bounded ones are shares of their ranges.
    /// It starts past the sizes that do no more than break a tie among the followers, who are at `resting` without them.
    fn scan(&self, group: &[usize], widths: &[f64], resting: Option<&[f64]>) -> Vec<(f64, Outcome)> {
        let (idle, bounded) = (self.layout.idle_strategy(), widths[group[0]].is_finite());
        let sizes = (-TOP_POWER..=if bounded { 0 } else { TOP_POWER }).map(|power| RATIO.powi(power));
        let (mut scan, mut near) = (Vec::new(), None::<Vec<f64>>);
        for (size, side) in sizes.flat_map(|size| [(size, 1.0), (size, -1.0)]) {
            let mut strategy = idle.clone();
            group.iter().for_each(|&k| strategy[k] += side * size * if bounded { widths[k] } else { 1.0 });
            self.layout.project(&mut strategy);
            let Some((profile, outcome)) =
                (strategy != idle).then(|| self.rough_solve(&strategy, near.as_deref())).flatten()
            else {
                continue;
            };
            let has_moved = size < TIE_BREAKING
                && resting
                    .is_some_and(|resting| relative_distance(self.follower_units(), resting, &profile) > ELSEWHERE);
            let is_tied =
                |deviation: Deviation| deviation.gain <= NOISE * self.units().followers.payoffs[deviation.member];
            if has_moved && Replies::new(self, &idle).best_deviation(&profile).is_ok_and(is_tied) {
                scan.clear();
            }
            scan.push((size, outcome));
            near = Some(profile);
        }
        scan
    }
}

/// The least move in a scan that does best. `None` if no move helps, or if the best is at either end of the scan.
fn best_move<'a>(scan: &'a [(f64, Outcome)], idle: Option<&Outcome>) -> Option<&'a (f64, Outcome)> {
    let rank = |Outcome { objective, constraints }: &Outcome| match largest(constraints.iter().copied()) {
        excess if excess > 0.0 => (false, -excess),
        _ => (true, *objective),
    };
    let (mut best, mut found) = (idle.map(rank), None);
    for entry in scan {
        if Some(rank(&entry.1)) > best.map(|(feasible, value)| (feasible, value + NOISE * value.abs())) {
            (best, found) = (Some(rank(&entry.1)), Some(entry));
        }
    }
    found.filter(|(size, _)| *size > scan[0].0 && size.log(RATIO) < f64::from(TOP_POWER) - 0.5)
}
