//! Bounds on a formula and on its gradient over a box, by interval arithmetic.

use super::Formula;
use super::operation::{Op, normal_below, normal_density};
use crate::numerics::interval::Interval;

/// Far out in the normal distribution's tail, the rounding of its argument is much magnified.
const NORMAL_ROUNDING: Interval = Interval { low: 1.0 - 1e-12, high: 1.0 + 1e-12 };

/// Buffers that are kept between enclosures.
#[derive(Default)]
pub struct Enclosures {
    values: Vec<Interval>,
    /// Whether each node depends on an input that varies.
    varies: Vec<bool>,
    adjoints: Vec<Interval>,
}

impl Formula {
    /// Holds every value that it takes in the box, where it is defined.
    pub(crate) fn enclose(&self, inputs: &[Interval], work: &mut Enclosures) -> Interval {
        work.values.clear();
        work.varies.clear();
        for node in &self.nodes {
            let (value, varies) = match node.op {
                Op::Number(value) => (value.into(), false),
                Op::Input(input) => (inputs[input], inputs[input].low < inputs[input].high),
                op => {
                    (enclose(op, work.values[node.a], work.values[node.b]), work.varies[node.a] || work.varies[node.b])
                }
            };
            work.values.push(value);
            work.varies.push(varies);
        }
        work.values[self.nodes.len() - 1]
    }

    /// After [`Self::enclose`]: adds `weight` times bounds on its slopes, in the inputs from `first` on that vary.
    /// Returns false, having added anything, unless it is defined and continuous in the whole box.
    pub(crate) fn add_slope_bounds(
        &self,
        work: &mut Enclosures,
        weight: f64,
        first: usize,
        slopes: &mut [Interval],
    ) -> bool {
        work.adjoints.clear();
        work.adjoints.resize(self.nodes.len(), Interval::default());
        work.adjoints[self.nodes.len() - 1] = weight.into();
        // A part with no slope can still jump, unless it is in a branch that is not taken.
        let mut matters = vec![false; self.nodes.len()];
        matters[self.nodes.len() - 1] = true;
        for (k, node) in self.nodes.iter().enumerate().rev() {
            let adjoint = work.adjoints[k];
            match node.op {
                _ if !matters[k] || !work.varies[k] => {}
                Op::Input(input) => slopes[input - first] = slopes[input - first] + adjoint,
                op => {
                    let (a, b) = (work.values[node.a], work.values[node.b]);
                    let Some((by_a, by_b)) = partials(op, a, b, work.values[k]) else { return false };
                    work.adjoints[node.a] = work.adjoints[node.a] + adjoint * by_a;
                    work.adjoints[node.b] = work.adjoints[node.b] + adjoint * by_b;
                    matters[node.a] = true;
                    matters[node.b] |= op != Op::Gate || a != Interval::default();
                }
            }
        }
        true
    }
}

fn truth(always: bool, never: bool) -> Interval {
    Interval::new(f64::from(always), f64::from(!never))
}

fn sigmoid(a: Interval) -> Interval {
    ((-a).rising(f64::exp) + 1.0.into()).reciprocal()
}

fn density(a: Interval) -> Interval {
    (-a.abs()).rising(normal_density) * NORMAL_ROUNDING
}

fn enclose(op: Op, a: Interval, b: Interval) -> Interval {
    match op {
        Op::Number(_) | Op::Input(_) => a,
        Op::Add => a + b,
        // Kept exact where it is, so that a condition that is decided stays so.
        Op::Subtract if a == 1.0.into() && [0.0.into(), 1.0.into()].contains(&b) => (1.0 - b.low).into(),
        Op::Subtract => a - b,
        Op::Multiply | Op::MultiplyLog => a * b,
        Op::Gate if a.low > 0.0 => b,
        Op::Gate => {
            if a == Interval::default() {
                a
            } else {
                b.hull(Interval::default())
            }
        }
        Op::Divide => a * b.reciprocal(),
        Op::Power if b.low == b.high => a.power(b.low),
        Op::Power if a.low >= 0.0 => (b * a.ln()).rising(f64::exp),
        Op::Power => Interval::ALL,
        Op::Min => -(-a).max(-b),
        Op::Max => a.max(b),
        Op::Below => truth(a.high < b.low, a.low >= b.high),
        Op::AtMost => truth(a.high <= b.low, a.low > b.high),
        Op::Equal => truth(a == b && a.low == a.high, a.high < b.low || a.low > b.high),
        Op::Negate => -a,
        Op::PowerBy(exponent) => a.power(exponent),
        Op::Exp => a.rising(f64::exp),
        Op::Ln => a.ln(),
        Op::Sqrt => a.power(0.5),
        Op::Sigmoid => sigmoid(a),
        Op::Abs => a.abs(),
        Op::Sin => a.sin(),
        Op::Cos => a.cos(),
        Op::NormCdf => a.rising(normal_below) * NORMAL_ROUNDING,
        Op::NormPdf => density(a),
    }
}

/// `None` where the operation may jump or be undefined.
fn partials(op: Op, a: Interval, b: Interval, value: Interval) -> Option<(Interval, Interval)> {
    let (zero, one) = (Interval::default(), Interval::from(1.0));
    let power = |exponent: f64| {
        let defined = if exponent.fract() == 0.0 {
            exponent >= 0.0 || !a.contains(0.0)
        } else {
            a.low > 0.0 || (a.low == 0.0 && exponent > 0.0)
        };
        defined.then(|| (a.power(exponent - 1.0) * exponent.into(), zero))
    };
    let (first_lower, second_lower) = (truth(a.high < b.low, a.low > b.high), truth(b.high < a.low, b.low > a.high));
    Some(match op {
        Op::Number(_) | Op::Input(_) => (zero, zero),
        Op::Add => (one, one),
        Op::Subtract => (one, -one),
        Op::Multiply | Op::MultiplyLog => (b, a),
        Op::Gate => (zero, a),
        Op::Divide if !b.contains(0.0) => (b.reciprocal(), -(value * b.reciprocal())),
        Op::Power if b.low == b.high => return power(b.low),
        Op::Power if a.low > 0.0 => (b * value * a.reciprocal(), value * a.ln()),
        Op::Min => (first_lower, second_lower),
        Op::Max => (second_lower, first_lower),
        Op::Below | Op::AtMost | Op::Equal if value.low == value.high => (zero, zero),
        Op::Negate => (-one, zero),
        Op::PowerBy(exponent) => return power(exponent),
        Op::Sqrt => return power(0.5),
        Op::Exp => (value, zero),
        Op::Ln if a.low > 0.0 => (a.reciprocal(), zero),
        Op::Sigmoid => (value * sigmoid(-a), zero),
        Op::Abs => (Interval::new(if a.low >= 0.0 { 1.0 } else { -1.0 }, if a.high < 0.0 { -1.0 } else { 1.0 }), zero),
        Op::Sin => (a.cos(), zero),
        Op::Cos => (-a.sin(), zero),
        Op::NormCdf => (density(a), zero),
        Op::NormPdf => (-(a * value), zero),
        Op::Divide | Op::Power | Op::Ln | Op::Below | Op::AtMost | Op::Equal => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::super::{Names, Workspace};
    use super::*;
    use crate::Random;

    #[test]
    fn values_and_differences_lie_within_their_bounds() {
        let (names, mut random) = (Names::of(&["x", "y"]).unwrap(), Random::new(3));
        let (work, bounds) = (&mut Workspace::default(), &mut Enclosures::default());
        for text in [
            "x y^3/(1 + x) - x ln(x)",
            "x^y + sqrt(x y) exp(-x) sigmoid(y x)",
            "sin(x) cos(x y) - abs(x - y)",
            "min(x^2, y) + max(x y, 1) + if(x > y, x^2, ln(y))",
            "normcdf(x y - 1) normpdf(x - y)",
            "x^-2 + if(x = 1, 5, y)",
        ] {
            let (formula, mut continuous) = (Formula::parse(text, &names).unwrap(), 0);
            for _ in 0..500 {
                let from = [(); 2].map(|()| (12.0 * random.uniform()).round() / 2.0 - 2.0);
                let to = from.map(|low| low + random.uniform());
                let enclosure = formula.enclose(&[0, 1].map(|k| Interval::new(from[k], to[k])), bounds);
                let [first, last] = [from, to].map(|point| formula.value(&point, work));
                assert!(
                    [first, last].iter().all(|value| !value.is_finite() || enclosure.contains(*value)),
                    "{text} at {from:?}"
                );
                let mut slopes = [Interval::default(); 2];
                if formula.add_slope_bounds(bounds, 1.0, 0, &mut slopes) {
                    let change = slopes[0] * (to[0] - from[0]).into() + slopes[1] * (to[1] - from[1]).into();
                    assert!((change + Interval::new(-1e-12, 1e-12)).contains(last - first), "{text} at {from:?}");
                    continuous += 1;
                }
            }
            assert!(continuous > 50, "{text}");
        }
    }
}
