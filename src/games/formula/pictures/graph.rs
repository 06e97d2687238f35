//! Curves as textbooks draw them: broken at each jump, with a closed dot at the value taken and an open one at a limit.

use serde::Serialize;

use crate::formula::Workspace;
use crate::model::{Frame, Model};
use crate::numerics::trace::{Jump, Sample, Traced, trace};

/// Points along a curve, before its jumps and kinks are looked into.
const CURVE_POINTS: usize = 121;
/// In a formula's own units: what a choice may break a constraint by, or lose, at a jump whose place is rounded.
pub const AT_A_JUMP: f64 = 1e-6;
/// What it may break one by anywhere else.
pub const ON_THE_EDGE: f64 = 1e-9;

/// A strategy and a profile.
pub type State = (Vec<f64>, Vec<f64>);

/// The ranges across and up.
pub type Window = ((f64, f64), (f64, f64));

#[derive(Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Graph {
    pub stretches: Vec<Stretch>,
    pub closed: Vec<(f64, f64)>,
    pub open: Vec<(f64, f64)>,
}

/// A part of a curve without a jump. It may be a single point.
#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Stretch {
    pub points: Vec<(f64, f64)>,
    /// Whether the leader's constraints hold along it.
    pub allowed: bool,
}

/// The values that a curve is drawn over.
#[derive(Clone, Copy)]
pub struct Domain {
    pub range: (f64, f64),
    pub is_whole: bool,
}

/// `count` values from one end to the other.
pub fn spaced((lower, upper): (f64, f64), count: usize) -> Vec<f64> {
    (0..count).map(|k| (lower + (upper - lower) * k as f64 / (count - 1) as f64).min(upper)).collect()
}

impl Domain {
    /// All of the whole numbers, where they are few.
    pub fn grid(self) -> Vec<f64> {
        let mut grid = spaced(self.range, CURVE_POINTS);
        if self.is_whole {
            grid.iter_mut().for_each(|x| *x = x.round() + 0.0);
            grid.retain(|x| (self.range.0..=self.range.1).contains(x));
        }
        grid.dedup();
        grid
    }

    pub fn trace(self, function: &mut dyn FnMut(f64) -> Option<Sample>) -> Traced {
        if !self.is_whole {
            return trace(&self.grid(), function);
        }
        let points = self.grid().into_iter().filter_map(function);
        Traced { stretches: points.map(|point| vec![point]).collect(), jumps: Vec::new() }
    }
}

impl Graph {
    pub fn add(&mut self, stretches: &[Vec<Sample>]) {
        for samples in stretches {
            let points = samples.iter().map(|sample| (sample.x, sample.y)).collect();
            let stretch = Stretch { points, allowed: samples[0].allowed };
            if !self.stretches.contains(&stretch) {
                self.stretches.push(stretch);
            }
        }
    }

    /// Values within `same` of each other get one dot, which is closed if either is taken.
    pub fn mark(&mut self, x: f64, taken: &[f64], limits: &[Sample], same: f64) {
        let is_marked = |dots: &[(f64, f64)], y: f64| dots.iter().any(|dot| dot.0 == x && (dot.1 - y).abs() <= same);
        for &y in taken {
            if !is_marked(&self.closed, y) {
                self.closed.push((x, y));
            }
        }
        for &Sample { y, .. } in limits {
            if !is_marked(&self.closed, y) && !is_marked(&self.open, y) {
                self.open.push((x, y));
            }
        }
    }
}

/// Where a jump is. One between two floats is at the one where an `if` compares equal numbers, which decides its dots.
pub fn place_of(jump: &Jump, game: &Model, state: &dyn Fn(&Sample) -> State) -> f64 {
    let equalities = |sample: &&Sample| {
        let ((strategy, profile), work) = (state(sample), &mut Workspace::default());
        let inputs = Frame::new(game, &strategy, &profile).inputs;
        let guards = game.formulas().flat_map(|formula| formula.branch_at(&inputs).1);
        guards.filter(|guard| guard.gap.value(&inputs, work) == 0.0).count()
    };
    let samples = jump.limits.iter().chain(&jump.between);
    jump.round.or_else(|| samples.max_by_key(equalities).map(|sample| sample.x)).unwrap_or_default()
}

/// A single point cannot be an axis.
pub fn widened((lower, upper): (f64, f64)) -> (f64, f64) {
    let margin = if upper > lower { 0.0 } else { 0.5 * lower.abs().max(1.0) };
    (lower - margin, upper + margin)
}

/// A range that holds `value` too, with room to spare.
pub fn holding((lower, upper): (f64, f64), value: f64) -> (f64, f64) {
    let rounding = ON_THE_EDGE * value.abs();
    match value {
        _ if value > upper + rounding => (lower, value + 0.25 * (value - lower)),
        _ if value < lower - rounding => (value - 0.25 * (upper - value), upper),
        _ => (lower, upper),
    }
}
