//! Fixed points spread over a follower's space, from the best of which its local searches start.

use crate::Random;
use crate::game::Polytope;
use crate::model::finite_part;
use crate::numerics::projection::project;
use crate::vector::clamp;

/// Equal steps across a bounded interval.
const STEPS: usize = 32;
/// With several variables: each start is the best of this many points.
const GROUP: usize = 4;

pub struct TrialPoints {
    /// End to end. For one variable, in rising order.
    points: Vec<f64>,
    len: usize,
}

impl TrialPoints {
    /// `ends` encloses the space.
    pub fn new(space: &Polytope, ends: &[(f64, f64)]) -> Self {
        let points = if let [interval] = ends { grid(*interval) } else { scatter(space, ends) };
        Self { points, len: ends.len() }
    }

    /// The points worth starting from. `merit` is finite at each.
    pub fn starts(&self, merit: &mut dyn FnMut(&[f64]) -> f64) -> Vec<&[f64]> {
        let values: Vec<f64> = self.points.chunks_exact(self.len).map(merit).collect();
        let rivals = |k: usize| {
            if self.len == 1 { k.saturating_sub(1)..k + 2 } else { k / GROUP * GROUP..(k / GROUP + 1) * GROUP }
        };
        let beats = |k: usize, rival: usize| {
            values.get(rival).is_none_or(|&other| values[k] > other || (values[k] == other && k <= rival))
        };
        let chosen = (0..values.len()).filter(|&k| values[k].is_finite() && rivals(k).all(|rival| beats(k, rival)));
        chosen.map(|k| &self.points[k * self.len..][..self.len]).collect()
    }
}

/// Equal steps where the interval is bounded; nearer than those to its point closest to zero, steps that double.
fn grid((lower, upper): (f64, f64)) -> Vec<f64> {
    let (anchor, step) = (clamp(0.0, lower, upper), (upper - lower) / STEPS as f64);
    let offsets = (-10..=24).map(|power| 2.0_f64.powi(power)).take_while(|&offset| offset < step);
    let mut near: Vec<f64> = offsets.clone().map(|offset| anchor - offset).collect();
    near.reverse();
    near.push(anchor);
    near.extend(offsets.map(|offset| anchor + offset));
    near.retain(|point| (lower..=upper).contains(point));
    let even = (1..STEPS).map(|k| lower + k as f64 * step);
    let far = || [lower].into_iter().chain(even.clone()).chain([upper]).filter(|point| point.is_finite());
    let (first, last) = (near[0], near[near.len() - 1]);
    far().filter(|&point| point < first).chain(near).chain(far().filter(|&point| point > last)).collect()
}

/// Seeded draws, which favour the bounds and take an unbounded variable through many sizes.
fn scatter(space: &Polytope, ends: &[(f64, f64)]) -> Vec<f64> {
    let (mut random, mut points) = (Random::new(0), Vec::new());
    // Projection ends on the boundary, where a logarithm is undefined, so some draws are pulled towards this point.
    let low = |&ends: &(f64, f64)| finite_part(ends, 1.0);
    let mut inner: Vec<f64> =
        ends.iter().map(low).map(|(lower, upper)| lower + (upper - lower) * 0.5 / ends.len() as f64).collect();
    project(space, &mut inner);
    for trial in 0..GROUP * if ends.len() <= 20 { 8 } else { 3 } {
        let (reach, spill) =
            (10.0_f64.powi(trial as i32 % 7 - 2), if (trial / GROUP).is_multiple_of(2) { 0.0 } else { 0.5 });
        let draw = |&ends: &(f64, f64)| {
            let (lower, upper) = finite_part(ends, reach);
            lower + ((1.0 + 2.0 * spill) * random.uniform() - spill) * (upper - lower)
        };
        let mut point: Vec<f64> = ends.iter().map(draw).collect();
        if project(space, &mut point) {
            let pull = if space.rows.is_empty() || spill > 0.0 { 0.0 } else { 0.3 * (trial % GROUP) as f64 };
            points.extend(point.iter().zip(&inner).map(|(own, inner)| own + pull * (inner - own)));
        }
    }
    points
}
