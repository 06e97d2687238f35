//! Climbs a function of one variable to a peak: Newton's method, kept inside a bracket.

use crate::formula::Jet;

/// Enough to double out to any size and then halve down to rounding.
const MAX_TRIALS: usize = 400;

/// Where a climb ended.
#[derive(Clone, Copy)]
pub struct Top {
    pub at: f64,
    /// Infinite beside a pole.
    pub value: f64,
    pub end: End,
}

/// How a climb ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// No direction leads up.
    Peak,
    /// It was still rising at a pole or at the limit.
    Unbounded,
    /// Its iterations ran out.
    Unfinished,
}

/// A stretch of a line to climb on.
pub struct Stretch {
    pub ends: (f64, f64),
    /// The size of the point at 0, which sets the resolution.
    pub size: f64,
    /// A climb that passes this distance from 0 is taken to have no end.
    pub limit: f64,
}

impl Stretch {
    /// Climbs from `at`, trying a step of `stride` first where the curvature suggests none.
    /// Points where the function is undefined are walls.
    pub fn climb(&self, mut at: f64, mut stride: f64, jet_at: &mut dyn FnMut(f64) -> Jet) -> Top {
        let mut jet = jet_at(at);
        // The peak lies between these ends. Each holds the value there, once it has been tried.
        let mut bracket = [(self.ends.0, None), (self.ends.1, None)];
        let (mut last_step, mut last_newton) = (f64::INFINITY, 0.0);
        for _ in 0..MAX_TRIALS {
            let ahead = usize::from(jet.slope > 0.0);
            let (far, far_value) = bracket[ahead];
            let (gap, size) = ((far - at).abs(), at.abs().max(self.size).max(1e-9));
            if !usable(jet) || jet.slope == 0.0 || gap == 0.0 {
                return Top { at, value: jet.value, end: End::Peak };
            }
            if gap == f64::INFINITY && at.abs() > self.limit {
                return Top { at, value: jet.value, end: End::Unbounded };
            }
            if far_value.is_some() && gap <= 4e-16 * size {
                let blows_up = jet.curvature > 0.0 && jet.slope.abs() * gap > 1e-3 * jet.value.abs().max(1.0);
                if blows_up || far_value == Some(f64::INFINITY) {
                    return Top { at, value: f64::INFINITY, end: End::Unbounded };
                }
                return Top { at, value: jet.value, end: End::Peak };
            }
            let newton = Some(jet.slope.abs() / -jet.curvature).filter(|step| *step > 0.0 && step.is_finite());
            let step = match newton {
                // So small a step, after a far larger one, leaves only rounding.
                Some(step) if step < gap && step <= (1e-9 * size).min(0.01 * last_newton).max(4e-16 * size) => {
                    return Top { at: at + step.copysign(jet.slope), value: jet.value, end: End::Peak };
                }
                Some(step) if step < gap && step <= 0.5 * last_step => step,
                _ if far_value.is_some() => gap / 2.0,
                _ => newton.map_or(stride, |step| if last_step.is_finite() { step.max(stride) } else { step }),
            };
            let trial = if step >= gap { far } else { at + step.copysign(jet.slope) };
            let found = jet_at(trial);
            (last_step, stride) = (step.min(gap), 3.0 * step.min(gap));
            last_newton = if newton == Some(step) { step } else { 0.0 };
            // Near a peak the values differ by less than their rounding, and only the slope can tell.
            let noise =
                if last_step <= 1e-7 * size { 1e-3 * jet.value.abs().max(1.0) } else { 1e-14 * jet.value.abs() };
            if usable(found) && found.value >= jet.value - noise {
                bracket[1 - ahead] = (at, Some(jet.value));
                (at, jet) = (trial, found);
            } else {
                bracket[ahead] = (trial, Some(found.value));
            }
        }
        Top { at, value: jet.value, end: End::Unfinished }
    }
}

fn usable(jet: Jet) -> bool {
    jet.value.is_finite() && !jet.slope.is_nan()
}
