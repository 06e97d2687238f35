//! A local maximum of a function of one variable, to rounding accuracy: Newton's method, kept inside a bracket.
//! Reference: Press, Teukolsky, Vetterling and Flannery, "Numerical Recipes", 2007, section 10.4.
//!
//! A root finder on the slope would not do. The function may have several maxima, kinks, poles and undefined stretches, so
//! its values must steer the search too.

/// Enough to double out to any size and then halve down to rounding.
const MAX_TRIALS: usize = 400;
/// Points closer than this share of their size are neighbouring floats.
const RESOLUTION: f64 = 4e-16;
/// A point counts as at least this large, or a maximum at 0 would be chased into the subnormals.
const LEAST_SIZE: f64 = 1e-9;
/// Newton's method converges quadratically, so after a step below this share of the size only rounding is left.
const LAST_STEP: f64 = 1e-9;
/// Over a step below this share of the size, values differ by less than their rounding, and only the slope can tell.
const SHORT_STEP: f64 = 1e-7;
/// Values within this share of each other are tied.
pub const TIED: f64 = 1e-14;
/// A change by this share of the value, between very close points, is a pole or a cliff.
const CLIFF: f64 = 1e-3;

/// A value, with its first and second derivatives along a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Jet {
    /// The value.
    pub value: f64,
    /// The first derivative.
    pub slope: f64,
    /// The second derivative.
    pub curvature: f64,
}

/// How a maximisation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// No direction leads up.
    Maximum,
    /// It was still rising at a pole or at the limit.
    Unbounded,
    /// Its iterations ran out.
    Unfinished,
}

/// Where a maximisation ended: a number for a line, and a vector in more dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Maximum<Point> {
    pub at: Point,
    /// Infinite beside a pole.
    pub value: f64,
    pub end: End,
}

pub struct LineSearch {
    /// They may be infinite.
    pub ends: (f64, f64),
    /// The size of the point at 0, which sets the resolution.
    pub size: f64,
    /// A search that passes this distance from 0 is taken to have no end.
    pub limit: f64,
    /// Whether the value can jump, so that even a slight fall over a short step may be real.
    pub jumps: bool,
}

impl LineSearch {
    /// Goes uphill from `at`, which must lie between the ends, with a first step of `stride` where the curvature suggests
    /// none. It never enters an undefined stretch, and stays at an undefined start.
    pub fn maximise(&self, mut at: f64, mut stride: f64, jet_at: &mut dyn FnMut(f64) -> Jet) -> Maximum<f64> {
        let mut jet = jet_at(at);
        // The maximum lies between these ends. Each holds the value there, once it has been tried.
        let mut bracket = [(self.ends.0, None), (self.ends.1, None)];
        let (mut last_step, mut last_newton) = (f64::INFINITY, 0.0);
        for _ in 0..MAX_TRIALS {
            let ahead = usize::from(jet.slope > 0.0);
            let (far, far_value) = bracket[ahead];
            let (gap, size) = ((far - at).abs(), at.abs().max(self.size).max(LEAST_SIZE));
            if !usable(jet) || jet.slope == 0.0 || gap == 0.0 {
                return Maximum { at, value: jet.value, end: End::Maximum };
            }
            if gap == f64::INFINITY && at.abs() > self.limit {
                return Maximum { at, value: jet.value, end: End::Unbounded };
            }
            if far_value.is_some() && gap <= RESOLUTION * size {
                let blows_up = jet.curvature > 0.0 && jet.slope.abs() * gap > CLIFF * jet.value.abs().max(1.0);
                if blows_up || far_value == Some(f64::INFINITY) {
                    return Maximum { at, value: f64::INFINITY, end: End::Unbounded };
                }
                return Maximum { at, value: jet.value, end: End::Maximum };
            }
            let newton = Some(jet.slope.abs() / -jet.curvature).filter(|step| *step > 0.0 && step.is_finite());
            let step = match newton {
                Some(step)
                    if step < gap && step <= (LAST_STEP * size).min(0.01 * last_newton).max(RESOLUTION * size) =>
                {
                    return Maximum { at: at + step.copysign(jet.slope), value: jet.value, end: End::Maximum };
                }
                Some(step) if step < gap && step <= 0.5 * last_step => step,
                _ if far_value.is_some() => gap / 2.0,
                _ => newton.map_or(stride, |step| if last_step.is_finite() { step.max(stride) } else { step }),
            };
            let trial = if step >= gap { far } else { at + step.copysign(jet.slope) };
            let found = jet_at(trial);
            (last_step, stride) = (step.min(gap), 3.0 * step.min(gap));
            last_newton = if newton == Some(step) { step } else { 0.0 };
            let noise = if last_step <= SHORT_STEP * size {
                (if self.jumps { TIED } else { CLIFF }) * jet.value.abs().max(1.0)
            } else {
                TIED * jet.value.abs()
            };
            if usable(found) && found.value >= jet.value - noise {
                bracket[1 - ahead] = (at, Some(jet.value));
                (at, jet) = (trial, found);
            } else {
                bracket[ahead] = (trial, Some(found.value));
            }
        }
        Maximum { at, value: jet.value, end: End::Unfinished }
    }
}

fn usable(jet: Jet) -> bool {
    jet.value.is_finite() && !jet.slope.is_nan()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `function` gives the value, the slope and the curvature.
    fn maximise(upper: f64, start: f64, function: fn(f64) -> [f64; 3]) -> (f64, End) {
        let found =
            LineSearch { ends: (0.0, upper), size: 0.0, limit: 1e12, jumps: false }.maximise(start, 0.1, &mut |x| {
                let [value, slope, curvature] = function(x);
                Jet { value, slope, curvature }
            });
        (found.at, found.end)
    }

    #[test]
    fn a_smooth_maximum_a_kink_and_the_edge_of_a_domain_are_found_to_rounding() {
        let functions: [fn(f64) -> [f64; 3]; 3] = [
            |x| [3.0 * x.ln() - x, 3.0 / x - 1.0, -3.0 / (x * x)],
            |x| [-(x - 3.0).abs(), -(x - 3.0).signum(), 0.0],
            |x| [if x <= 3.0 { x } else { f64::NAN }, 1.0, 0.0],
        ];
        for function in functions {
            let (at, end) = maximise(f64::INFINITY, 0.01, function);
            assert!(end == End::Maximum && (at - 3.0).abs() < 1e-14, "{at} {end:?}");
        }
    }

    #[test]
    fn a_slope_that_keeps_its_sign_ends_on_a_bound_or_nowhere() {
        assert_eq!(maximise(5.0, 1.0, |x| [x, 1.0, 0.0]), (5.0, End::Maximum));
        assert_eq!(maximise(f64::INFINITY, 1.0, |x| [x.ln(), 1.0 / x, -1.0 / (x * x)]).1, End::Unbounded);
    }

    #[test]
    fn a_pole_is_unbounded() {
        let pole = |x: f64| [1.0 / (0.7 - x), (0.7 - x).powi(-2), 2.0 * (0.7 - x).powi(-3)];
        assert_eq!(maximise(1.0, 0.1, pole).1, End::Unbounded);
    }

    #[test]
    fn a_flat_stretch_and_a_single_point_stay_put() {
        assert_eq!(maximise(1.0, 0.3, |_| [1.0, 0.0, 0.0]), (0.3, End::Maximum));
        assert_eq!(maximise(0.0, 0.0, |x| [x, 1.0, 0.0]), (0.0, End::Maximum));
    }
}
