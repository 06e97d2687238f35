//! Interval arithmetic, rounded outwards. Each result holds every value that its operation takes where it is defined.
//! Reference: Moore, Kearfott and Cloud, "Introduction to Interval Analysis", 2009.
//!
//! WebAssembly has no rounding modes, which the interval libraries need, so each end is moved by more than its error.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Mul, Neg, Sub};

/// As a share of a result: more than the error of arithmetic and of the elementary functions.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The ends may be infinite, and are never NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::new(value, value)
    }
}

impl Interval {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// An end that is NaN is unknown.
    pub fn new(low: f64, high: f64) -> Self {
        Self { low: low.max(f64::NEG_INFINITY), high: high.min(f64::INFINITY) }
    }

    fn widened(low: f64, high: f64) -> Self {
        let (low, high) = (low.clamp(f64::NEG_INFINITY, f64::MAX), high.clamp(f64::MIN, f64::INFINITY));
        Self::new(low - ROUNDING * low.abs(), high + ROUNDING * high.abs())
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn max(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn abs(self) -> Self {
        self.max(-self).max(0.0.into())
    }

    /// For a function that never falls.
    pub fn rising(self, function: impl Fn(f64) -> f64) -> Self {
        Self::widened(function(self.low), function(self.high))
    }

    pub fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (0.0, 0.0) => Self::ALL,
            (0.0, high) => Self::widened(1.0 / high, f64::INFINITY),
            (low, 0.0) => Self::widened(f64::NEG_INFINITY, 1.0 / low),
            _ if self.contains(0.0) => Self::ALL,
            (low, high) => Self::widened(1.0 / high, 1.0 / low),
        }
    }

    pub fn ln(self) -> Self {
        self.max(0.0.into()).rising(f64::ln)
    }

    /// Only a whole exponent is defined for a negative base.
    pub fn power(self, exponent: f64) -> Self {
        match exponent {
            0.0 => 1.0.into(),
            1.0 => self,
            2.0 => self.abs().rising(|base| base * base),
            ..0.0 => self.power(-exponent).reciprocal(),
            _ if exponent.fract() != 0.0 => self.max(0.0.into()).rising(|base| base.powf(exponent)),
            _ if exponent % 2.0 == 0.0 => self.abs().rising(|base| base.powf(exponent)),
            _ => self.rising(|base| base.powf(exponent)),
        }
    }

    pub fn cos(self) -> Self {
        let slack = ROUNDING * (self.abs().high + TAU);
        let passes =
            |angle: f64| ((self.high + slack - angle) / TAU).floor() >= ((self.low - slack - angle) / TAU).ceil();
        let (first, last) = (self.low.cos(), self.high.cos());
        Self::widened(if passes(PI) { -1.0 } else { first.min(last) }, if passes(0.0) { 1.0 } else { first.max(last) })
    }

    pub fn sin(self) -> Self {
        (self - Self::widened(FRAC_PI_2, FRAC_PI_2)).cos()
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::widened(self.low + other.low, self.high + other.high)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // An infinite end stands for large numbers, and zero times any of those is zero.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let [a, b, c, d] =
            [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)]
                .map(|(a, b)| product(a, b));
        Self::widened(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn every_value_is_enclosed() {
        let mut random = Random::new(1);
        for _ in 0..3000 {
            let mut draw = || {
                let mut ends = [(); 3].map(|()| (16.0 * random.uniform() - 8.0).round() * 0.7);
                ends.sort_by(f64::total_cmp);
                (Interval::new(ends[0], ends[2]), ends[1])
            };
            let ((a, x), (b, y)) = (draw(), draw());
            let powers = [-2.0, -0.5, 0.3, 2.0, 3.0, 4.0].map(|exponent| (a.power(exponent), x.powf(exponent)));
            let others = [
                (a + b, x + y),
                (a * b, x * y),
                (a * b.reciprocal(), x / y),
                (a.ln(), x.ln()),
                (a.sin(), x.sin()),
                (a.cos(), x.cos()),
            ];
            for (enclosure, value) in powers.into_iter().chain(others).filter(|(_, value)| value.is_finite()) {
                assert!(enclosure.contains(value), "{value} is outside {enclosure:?}, from {a:?} and {b:?}");
            }
        }
    }

    #[test]
    fn open_ends_stay_useful() {
        let far = Interval::new(3.0, f64::INFINITY);
        assert_eq!(far * 0.0.into(), 0.0.into());
        assert!((-far).rising(f64::exp).high < 0.05 && far.reciprocal().low == 0.0 && far.cos().high < 1.01);
        assert!(!(Interval::from(0.1) + 0.2.into()).contains(0.31) && (Interval::from(0.1) + 0.2.into()).contains(0.3));
    }
}
