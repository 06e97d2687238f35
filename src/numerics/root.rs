//! Where a function of one variable changes sign: by bisection, and by Newton's method inside a bracket.
//! Reference: Press, Teukolsky, Vetterling and Flannery, "Numerical Recipes", 2007, sections 9.1 and 9.4.
//!
//! basin's root finders need a finite bracket and evaluate both of its ends. The callers here start from their last
//! answer, usually finish in two evaluations, and must tell a jump from a root.

use std::convert::Infallible;

/// Enough to stride out to any size and then halve down to rounding.
const MAX_TRIALS: usize = 300;
/// A bracket this narrow, beside its ends and the first stride, holds a jump: a few floats are left in it.
const NARROWEST: f64 = 1e-14;

/// Halves `bracket` so many times, keeping a point that passes `holds` at its first end and one that fails at its second.
///
/// Requires nothing of `holds`, and never tries the ends. If it holds everywhere or nowhere, the result touches that end.
pub fn bisect(bracket: (f64, f64), halvings: usize, mut holds: impl FnMut(f64) -> bool) -> (f64, f64) {
    let Ok(bracket) = try_bisect(bracket, halvings, |point| Ok::<_, Infallible>(holds(point)));
    bracket
}

/// As [`bisect`], ending at the first error.
pub fn try_bisect<E>(
    mut bracket: (f64, f64),
    halvings: usize,
    mut holds: impl FnMut(f64) -> Result<bool, E>,
) -> Result<(f64, f64), E> {
    for _ in 0..halvings {
        let middle = bracket.0.midpoint(bracket.1);
        *(if holds(middle)? { &mut bracket.0 } else { &mut bracket.1 }) = middle;
    }
    Ok(bracket)
}

/// Where [`falling_root`] ended. A point in the first two is the last one that it evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Root {
    /// The value here is within the tolerance of zero.
    At(f64),
    /// The sign does not change, and the value is nearest to zero at this end.
    AtEnd(f64),
    /// The function jumps over zero between these.
    Jump(f64, f64),
    /// The trials ran out, or the function was undefined.
    NotFound,
}

/// The root of a function that never rises, between `ends`, which may be infinite.
///
/// `value_and_slope` is first called at `guess`. `stride` is a first step towards an infinite end, for where it is flat.
#[inline]
pub fn falling_root(
    ends: (f64, f64),
    guess: f64,
    stride: f64,
    tolerance: f64,
    mut value_and_slope: impl FnMut(f64) -> (f64, f64),
) -> Root {
    let (mut bracket, mut tried) = ([ends.0, ends.1], [false; 2]);
    let (mut at, mut reach) = (guess.max(ends.0).min(ends.1), stride);
    for _ in 0..MAX_TRIALS {
        let (value, slope) = value_and_slope(at);
        if value.abs() <= tolerance {
            return Root::At(at);
        } else if value.is_nan() {
            break;
        }
        let ahead = usize::from(value > 0.0);
        (bracket[1 - ahead], tried[1 - ahead]) = (at, true);
        let (gap, newton) = ((bracket[ahead] - at).abs(), (value / slope).abs());
        if !tried[ahead] && gap == 0.0 {
            return Root::AtEnd(at);
        } else if tried[ahead] && gap <= NARROWEST * at.abs().max(stride) {
            return Root::Jump(bracket[0], bracket[1]);
        }
        // Newton's steps can bounce between the bracket's ends, so long ones give way to halving.
        let step = if tried[ahead] { newton.min(gap / 2.0) } else { newton };
        at = match at + step.copysign(value) {
            next if step < gap && next != at => next,
            _ if tried[ahead] => bracket[0].midpoint(bracket[1]),
            _ if gap.is_finite() => bracket[ahead],
            _ => {
                reach = 4.0 * reach.max(at.abs());
                at + (reach / 4.0).copysign(value)
            }
        };
    }
    Root::NotFound
}

/// Wright's omega function: the w > 0 with w + ln w = `level`, to rounding. NaN only if `level` is NaN or +∞.
pub fn wright_omega(level: f64) -> f64 {
    if level < f64::EPSILON.ln() {
        return level.exp();
    }
    let mut root = if level > 1.0 { level - level.ln() } else { 1.0 / (1.0 + (-level).exp()) };
    // One more Newton step squares the error, and so leaves only rounding.
    falling_root((0.0, f64::INFINITY), root, root, f64::EPSILON.sqrt() * (1.0 + root), |w| {
        let gap = level - w - w.ln();
        root = w + w * gap / (1.0 + w);
        (gap, -1.0 - 1.0 / w)
    });
    root
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPEN: (f64, f64) = (0.0, f64::INFINITY);

    #[test]
    fn bisection_keeps_the_change_between_its_ends_in_either_order() {
        let (below, above) = bisect((0.0, 1.0), 30, |x| x < 0.3);
        assert!(below < 0.3 && above >= 0.3 && above - below < 1e-9);
        let (above, below) = bisect((1.0, 0.0), 30, |x| x > 0.3);
        assert!(below <= 0.3 && above > 0.3 && above - below < 1e-9);
    }

    #[test]
    fn bisection_without_a_change_runs_to_an_end() {
        assert_eq!(bisect((0.0, 1.0), 3, |_| true), (0.875, 1.0));
        assert_eq!(bisect((0.0, 1.0), 3, |_| false), (0.0, 0.125));
        assert_eq!(bisect((0.0, 1.0), 0, |_| unreachable!()), (0.0, 1.0));
        assert_eq!(try_bisect((0.0, 1.0), 3, Err), Err(0.5));
    }

    #[test]
    fn a_good_guess_takes_few_trials() {
        let mut trials = 0;
        let root = falling_root(OPEN, 1.4, 1.0, 1e-12, |x| {
            trials += 1;
            (2.0 - x * x, -2.0 * x)
        });
        assert!(matches!(root, Root::At(x) if (x - 2.0_f64.sqrt()).abs() < 1e-12) && trials <= 5);
    }

    #[test]
    fn a_flat_stretch_is_crossed() {
        let ramp = |x: f64| if x < 1e9 { (1.0, 0.0) } else { (1.0 - (x - 1e9), -1.0) };
        assert_eq!(falling_root(OPEN, 0.0, 1.0, 1e-6, ramp), Root::At(1e9 + 1.0));
    }

    #[test]
    fn newtons_method_is_kept_from_diverging() {
        let root = falling_root((-1e3, 1e3), 5.0, 1.0, 1e-12, |x| (-x.atan(), -1.0 / (1.0 + x * x)));
        assert!(matches!(root, Root::At(x) if x.abs() < 1e-11));
    }

    #[test]
    fn no_sign_change_gives_the_nearer_end() {
        assert_eq!(falling_root(OPEN, 3.0, 1.0, 0.0, |x| (-1.0 - x, -1.0)), Root::AtEnd(0.0));
        assert_eq!(falling_root((0.0, 2.0), 1.0, 1.0, 0.0, |_| (1.0, 0.0)), Root::AtEnd(2.0));
        assert_eq!(falling_root(OPEN, 1.0, 1.0, 0.0, |_| (1.0, 0.0)), Root::NotFound);
    }

    #[test]
    fn a_jump_is_not_called_a_root() {
        let step = |x: f64| (if x < 0.7 { 1.0 } else { -1.0 }, 0.0);
        let found = falling_root(OPEN, 0.0, 1.0, 1e-9, step);
        assert!(matches!(found, Root::Jump(below, above) if below < 0.7 && above >= 0.7 && above - below < 1e-13));
    }

    #[test]
    fn wright_omega_solves_its_equation_at_every_size() {
        for level in (-700..700).map(f64::from).chain([0.5, 1.001, 1e15]) {
            let root = wright_omega(level);
            assert!((root + root.ln() - level).abs() <= 1e-15 * level.abs().max(1.0), "{level}");
        }
    }

    #[test]
    fn an_undefined_value_is_a_failure() {
        assert_eq!(falling_root(OPEN, 1.0, 1.0, 1e-9, |_| (f64::NAN, 0.0)), Root::NotFound);
    }
}
