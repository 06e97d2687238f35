//! How large the followers' variables and payoffs are. Best responses need that, so it is measured without them: each
//! variable alone is tried on a geometric grid of sizes.

use super::Model;
use super::follower::Follower;
use super::frame::Frame;
use crate::formula::{Formula, Workspace};
use crate::game::FollowerUnits;
use crate::vector::clamp;

/// The grid holds the powers of `RATIO` up to this one, either way. They span all numbers that a game may hold.
const TOP_POWER: i32 = 13;
const RATIO: f64 = 16.0;
/// A gain below this share of the payoff may be rounding.
const ROUNDING: f64 = 1e-12;
/// Gains that shrink below this share, and never turn to losses, near an asymptote and say nothing of a size.
const LEVELLING: f64 = 1e-9;

impl Model {
    /// The units that fit the followers' replies to some strategies, and the largest change in a payoff that was seen.
    pub(super) fn measure_follower_units(&self, strategies: &[Vec<f64>]) -> (FollowerUnits, f64) {
        let (mut variables, mut payoffs) =
            (vec![0.0_f64; self.layout.profile_len()], vec![0.0_f64; self.layout.followers()]);
        // The first and the last of several like followers stand for them all.
        let share_out = |values: &mut [f64], follower: &Follower| {
            let (first, last) =
                (self.layout.range(follower.first_member), self.layout.range(follower.members().end - 1));
            let larger: Vec<f64> = first
                .clone()
                .zip(last.clone())
                .map(|(a, b)| if values[b].abs() > values[a].abs() { values[b] } else { values[a] })
                .collect();
            values[first.start..last.end].chunks_mut(larger.len()).for_each(|own| own.copy_from_slice(&larger));
        };
        for strategy in strategies {
            let ranges = self.ranges(strategy);
            let origin: Vec<f64> = ranges.iter().map(|&(lower, upper)| clamp(0.0, lower, upper)).collect();
            let mut moves = vec![0.0; origin.len()];
            // Some variables matter only once the others have left zero.
            for others_move in [false, true] {
                let place =
                    |k: usize| origin[k] + if others_move { nudge(moves[k], origin[k], ranges[k]) } else { 0.0 };
                let profile: Vec<f64> = (0..origin.len()).map(place).collect();
                let mut frame = Frame::new(self, strategy, &profile);
                for follower in &self.followers {
                    for member in follower.members().step_by((follower.count - 1).max(1)) {
                        frame.enter(member, &profile);
                        let mut section = Section::new(follower, &frame.inputs);
                        for (own, k) in self.layout.range(member).enumerate() {
                            if moves[k] == 0.0 {
                                moves[k] = section.best_move(own, origin[k], ranges[k]);
                            }
                            if others_move {
                                let change = section.change(own, origin[k], nudge(moves[k], origin[k], ranges[k]));
                                payoffs[follower.members()].iter_mut().for_each(|payoff| *payoff = payoff.max(change));
                            }
                        }
                    }
                    share_out(&mut moves, follower);
                }
            }
            variables.iter_mut().zip(moves).for_each(|(size, moved)| *size = size.max(moved.abs()));
        }
        // A variable that never moved is taken to be like the others, as far as its range allows.
        let usual = variables.iter().copied().filter(|&size| size > 0.0).reduce(f64::max).unwrap_or(1.0);
        let widths = (0..self.layout.followers())
            .flat_map(|member| self.follower_of(member).bounds())
            .map(|(lower, upper)| upper - lower);
        variables
            .iter_mut()
            .zip(widths)
            .filter(|(size, _)| **size == 0.0)
            .for_each(|(size, width)| *size = usual.min(width));
        (FollowerUnits::new(&variables, &payoffs), payoffs.into_iter().fold(0.0, f64::max))
    }
}

/// A variable's best move; if it has none, a modest one into its range.
fn nudge(best_move: f64, origin: f64, (lower, upper): (f64, f64)) -> f64 {
    match best_move {
        0.0 if upper > origin => ((upper - origin) / 2.0).min(1.0),
        0.0 => ((lower - origin) / 2.0).max(-1.0),
        best_move => best_move,
    }
}

/// One follower's objective, as one of its variables moves and all else stays.
struct Section<'a> {
    objective: &'a Formula,
    inputs: Vec<f64>,
    work: Workspace,
}

impl<'a> Section<'a> {
    fn new(player: &'a Follower, all_inputs: &[f64]) -> Self {
        let mut work = Workspace::default();
        let mut inputs = all_inputs[player.own.clone()].to_vec();
        inputs.resize(player.split.inputs(), 0.0);
        player.split.fill_givens(all_inputs, &mut work, &mut inputs[player.own.len()..]);
        Self { objective: &player.split.inner, inputs, work }
    }

    /// NaN where it is undefined.
    fn value(&mut self, variable: usize, at: f64) -> f64 {
        let held = std::mem::replace(&mut self.inputs[variable], at);
        let value = self.objective.value(&self.inputs, &mut self.work);
        self.inputs[variable] = held;
        if value.is_finite() { value } else { f64::NAN }
    }

    /// The move from `origin` that pays best. It is 0 if none pays, or if the best is at either end of the grid.
    fn best_move(&mut self, variable: usize, origin: f64, (lower, upper): (f64, f64)) -> f64 {
        let mut best = (self.value(variable, origin).max(f64::NEG_INFINITY), 0.0);
        for room in [upper - origin, lower - origin].into_iter().filter(|&room| room != 0.0) {
            let mut levelling = false;
            for power in -TOP_POWER..=TOP_POWER {
                let step = RATIO.powi(power).min(room.abs()).copysign(room);
                let value = self.value(variable, origin + step);
                if value > best.0 && (best.0.is_infinite() || value - best.0 > ROUNDING * value.abs()) {
                    levelling = value - best.0 < LEVELLING * value.abs();
                    best = (value, if power.abs() < TOP_POWER { step } else { 0.0 });
                } else if power == TOP_POWER && levelling && value >= best.0 {
                    best.1 = 0.0;
                }
                if step == room {
                    break;
                }
            }
        }
        best.1
    }

    /// How much the objective changes over a move of the given size; 0 if it is undefined there.
    fn change(&mut self, variable: usize, origin: f64, size: f64) -> f64 {
        let [near, middle, far] = [0.25, 0.5, 1.0].map(|share| self.value(variable, origin + share * size));
        (far - near).abs().max((middle - near).abs()).max(0.0)
    }
}
