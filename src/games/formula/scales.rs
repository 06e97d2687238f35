//! A typed game states no units, so they are measured from rough solves.

use super::Formulas;
use super::best_response::in_units;
use super::follower::Follower;
use super::frame::Frame;
use super::multistart::finite_part;
use super::replies::{Deviation, Replies};
use crate::equilibrium::relative_distance;
use crate::formula::{Formula, Workspace};
use crate::game::{FollowerUnits, Game, Outcome, Scales};
use crate::numerics::projection::project;
use crate::vector::{all_finite, largest, magnitude, range};

/// Gauss-Seidel sweeps in a rough solve.
const SWEEPS: usize = 6;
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
/// The strategies that scales are measured at, as shares of the leader's units.
const SHARES: [f64; 5] = [0.0, 0.05, 0.2, 0.45, 0.7];
/// A difference below this share of the terms that it comes from may be rounding.
const NOISE: f64 = 1e-9;
/// A unit is at least this share of its formula's terms, so that tolerances stay above rounding.
const FINEST_UNIT: f64 = 1e-6;

/// What a game's variables are measured in.
#[derive(Clone)]
pub struct Units {
    pub followers: FollowerUnits,
    /// Whether all of those are 1.
    pub ordinary: bool,
    /// Each follower's split objective, with its own variables and its value divided by their units.
    pub objectives: Vec<Formula>,
    /// The largest change in a follower's payoff that was seen.
    payoff: f64,
    pub strategy: Vec<f64>,
}

impl Formulas {
    /// The leader's units come from the followers' replies, and the followers' from what the leader may do. So the
    /// leader's are measured in a copy of the game, whose followers have seen only doing nothing.
    pub(super) fn units(&self) -> &Units {
        self.units.get_or_init(|| {
            let first = self.fit_units(&[self.layout.idle_strategy()], Vec::new());
            let strategy = Self { units: first.into(), ..self.clone() }.strategy_units();
            let strategies: Vec<_> =
                SHARES.iter().step_by(2).map(|&share| self.strategy_at(share, &strategy)).collect();
            self.fit_units(&strategies, strategy)
        })
    }

    fn fit_units(&self, strategies: &[Vec<f64>], strategy: Vec<f64>) -> Units {
        let (followers, payoff) = self.measure_follower_units(strategies);
        let rescaled = |follower: &Follower| {
            follower.split.inner.in_units(
                &followers.variables[self.layout.range(follower.first_member)],
                followers.payoffs[follower.first_member],
            )
        };
        let objectives = self.followers.iter().map(rescaled).collect();
        Units { ordinary: followers.are_ordinary(), followers, objectives, payoff, strategy }
    }

    /// Doing nothing, with each entry moved by a share of its unit.
    fn strategy_at(&self, share: f64, units: &[f64]) -> Vec<f64> {
        let mut strategy = self.layout.idle_strategy();
        for ((entry, unit), upper) in strategy.iter_mut().zip(units).zip(self.layout.upper()) {
            *entry += share * if *entry < *upper { *unit } else { -unit };
        }
        self.layout.project(&mut strategy);
        strategy
    }

    /// A strategy and a profile that are off zero and off the bounds, found without solving anything.
    pub(super) fn typical_point(&self) -> (Vec<f64>, Vec<f64>) {
        let Units { strategy, followers, .. } = self.units();
        let strategy = self.strategy_at(SHARES[3], strategy);
        let inside = |(ends, unit): ((f64, f64), &f64)| {
            let (low, high) = finite_part(ends, *unit);
            low + SHARES[4] * (high - low)
        };
        let profile = self.ranges(&strategy).into_iter().zip(&followers.variables).map(inside).collect();
        (strategy, profile)
    }

    /// The profile nearest to zero.
    pub(super) fn least_profile(&self, strategy: &[f64]) -> Vec<f64> {
        self.nearest_profile(strategy, vec![0.0; self.layout.profile_len()])
    }

    /// An empty space leaves its part where it is. The follower's first reply reports that.
    pub(super) fn nearest_profile(&self, strategy: &[f64], mut profile: Vec<f64>) -> Vec<f64> {
        let units = &self.units().followers.variables;
        profile.iter_mut().zip(units).for_each(|(entry, unit)| *entry /= unit);
        for (member, own) in self.layout.ranges().enumerate() {
            project(&in_units(self.space(member, strategy), &units[own.clone()]), &mut profile[own]);
        }
        profile.iter_mut().zip(units).for_each(|(entry, unit)| *entry *= unit);
        profile
    }

    /// For each entry of a profile, the interval that starts are drawn from. An open end is cut
    /// at twice the furthest that the variable goes in replies to the least profile and in a rough solve.
    pub(super) fn start_ranges(&self, strategy: &[f64]) -> Vec<(f64, f64)> {
        let cut = |(k, ends): (usize, (f64, f64))| match ends.1 - ends.0 {
            f64::INFINITY => finite_part(ends, self.radii.get_or_init(|| self.measure_radii())[k]),
            _ => ends,
        };
        self.ranges(strategy).into_iter().enumerate().map(cut).collect()
    }

    fn measure_radii(&self) -> Vec<f64> {
        let (idle, units) = (self.layout.idle_strategy(), &self.units().followers.variables);
        let least = self.least_profile(&idle);
        let mut first = least.clone();
        if self.responder(&idle)(&least, &mut first).is_err() {
            first.clone_from(&least);
        }
        let later = self.after_sweeps(&idle, first.clone(), 2).unwrap_or_else(|| least.clone());
        let moves: Vec<f64> =
            (0..least.len()).map(|k| magnitude(&[first[k] - least[k], later[k] - least[k]]) / units[k]).collect();
        let usual = Some(magnitude(&moves)).filter(|&most| most > NOISE).unwrap_or(1.0);
        moves.iter().zip(units).map(|(&own, unit)| 2.0 * unit * if own > NOISE { own } else { usual }).collect()
    }

    fn after_sweeps(&self, strategy: &[f64], mut profile: Vec<f64>, sweeps: usize) -> Option<Vec<f64>> {
        let mut replies = Replies::new(self, strategy);
        (0..if self.layout.followers() > 1 { sweeps } else { 1 })
            .try_for_each(|_| replies.sweep(&mut profile).ok().map(drop))?;
        Some(profile)
    }

    /// `near` is the answer for a similar strategy, if there is one.
    fn rough_solve(&self, strategy: &[f64], near: Option<&[f64]>) -> Option<(Vec<f64>, Outcome)> {
        let profile = match self.needs_newton() {
            true => self.solve_directly(strategy, &near.map_or_else(|| self.centre(strategy), Vec::from)).ok()?.0,
            false => self.after_sweeps(strategy, self.centre(strategy), SWEEPS)?,
        };
        let outcome = self.outcome(strategy, &profile);
        (outcome.objective.is_finite() && all_finite(&outcome.constraints)).then_some((profile, outcome))
    }

    pub(super) fn measure_scales(&self) -> Scales {
        let Units { strategy: units, payoff, .. } = self.units();
        let (mut points, mut payoff) = (Vec::new(), *payoff);
        for strategy in SHARES.map(|share| self.strategy_at(share, units)) {
            let Some((profile, _)) = self.rough_solve(&strategy, None) else { continue };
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
        let widths: Vec<f64> =
            self.layout.upper().iter().zip(self.layout.lower()).map(|(upper, lower)| upper - lower).collect();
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
