//! The language's operations, each with its first and second derivatives.

use std::f64::consts::{SQRT_2, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Number(f64),
    Input(usize),
    Add,
    Subtract,
    Multiply,
    /// A product with a logarithm, in which 0 ln 0 is 0.
    MultiplyLog,
    Divide,
    Power,
    Min,
    Max,
    /// 1 where its operands compare so, and otherwise 0.
    Below,
    AtMost,
    Equal,
    /// Its second operand where the first is not 0. Elsewhere it is 0, even if the second is undefined.
    Gate,
    Negate,
    /// A power with a constant exponent, which is also defined for a negative base if it is whole.
    PowerBy(f64),
    Exp,
    Ln,
    Sqrt,
    Sigmoid,
    Abs,
    Sin,
    Cos,
    /// The standard normal distribution and its density.
    NormCdf,
    NormPdf,
}

/// The functions, by the names that are typed.
pub const FUNCTIONS: [(&str, Op); 8] = [
    ("exp", Op::Exp),
    ("ln", Op::Ln),
    ("log", Op::Ln),
    ("sqrt", Op::Sqrt),
    ("sigmoid", Op::Sigmoid),
    ("abs", Op::Abs),
    ("min", Op::Min),
    ("max", Op::Max),
];

/// Functions whose names a game may also give to its own variables, which then win.
pub const WORDS: [(&str, Word); 6] = [
    ("sin", Word::Apply(Op::Sin)),
    ("cos", Word::Apply(Op::Cos)),
    ("normcdf", Word::Apply(Op::NormCdf)),
    ("normpdf", Word::Apply(Op::NormPdf)),
    ("if", Word::If),
    ("sum", Word::Sum),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Word {
    Apply(Op),
    If,
    Sum,
}

/// An operation's partial derivatives in its operands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Partials {
    pub a: f64,
    pub b: f64,
    pub aa: f64,
    pub ab: f64,
    pub bb: f64,
}

impl Op {
    pub fn operands(self) -> usize {
        match self {
            Self::Number(_) | Self::Input(_) => 0,
            Self::Negate
            | Self::PowerBy(_)
            | Self::Exp
            | Self::Ln
            | Self::Sqrt
            | Self::Sigmoid
            | Self::Abs
            | Self::Sin
            | Self::Cos
            | Self::NormCdf
            | Self::NormPdf => 1,
            _ => 2,
        }
    }

    pub fn may_be_undefined(self) -> bool {
        match self {
            Self::PowerBy(exponent) => exponent < 0.0 || exponent.fract() != 0.0,
            _ => matches!(self, Self::Divide | Self::Power | Self::Ln | Self::Sqrt),
        }
    }

    #[inline(always)]
    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Number(value) => value,
            Self::Input(_) => a,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::MultiplyLog if a.is_nan() || b.is_nan() => f64::NAN,
            Self::MultiplyLog => times(a, b),
            Self::Divide => a / b,
            Self::Power => a.powf(b),
            Self::Min | Self::Max | Self::Below | Self::AtMost | Self::Equal if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Below => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Gate if a == 0.0 => 0.0,
            Self::Gate => a * b,
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::NormCdf => normal_below(a),
            Self::NormPdf => normal_density(a),
            Self::Negate => -a,
            Self::PowerBy(2.0) => a * a,
            Self::PowerBy(3.0) => a * a * a,
            Self::PowerBy(4.0) => (a * a) * (a * a),
            Self::PowerBy(exponent) => a.powf(exponent),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Sqrt => a.sqrt(),
            Self::Sigmoid => 1.0 / (1.0 + (-a).exp()),
            Self::Abs => a.abs(),
        }
    }

    /// `value` is the operation's own at `a` and `b`. At a kink the slope is the mean of the two sides.
    #[inline(always)]
    pub fn partials(self, a: f64, b: f64, value: f64) -> Partials {
        let flat = Partials::default();
        let unary = |a: f64, aa: f64| Partials { a, aa, ..flat };
        let sign = |of: f64| if of == 0.0 { 0.0 } else { of.signum() };
        let power = |p: f64| unary(times(p, a.powf(p - 1.0)), times(p * (p - 1.0), a.powf(p - 2.0)));
        match self {
            Self::Number(_) | Self::Input(_) | Self::Below | Self::AtMost | Self::Equal => flat,
            Self::Gate => Partials { b: a, ..flat },
            Self::Sin => unary(a.cos(), -value),
            Self::Cos => unary(-a.sin(), -value),
            Self::NormCdf => unary(normal_density(a), times(-a, normal_density(a))),
            Self::NormPdf => unary(times(-a, value), times(a * a - 1.0, value)),
            Self::Add => Partials { a: 1.0, b: 1.0, ..flat },
            Self::Subtract => Partials { a: 1.0, b: -1.0, ..flat },
            Self::Multiply | Self::MultiplyLog => Partials { a: b, b: a, ab: 1.0, ..flat },
            Self::Divide => {
                let inverse = 1.0 / b;
                let by_b = -value * inverse;
                Partials { a: inverse, b: by_b, aa: 0.0, ab: -inverse * inverse, bb: -2.0 * by_b * inverse }
            }
            Self::Power => {
                let (log, by_base) = (a.ln(), power(b));
                let ab = times(a.powf(b - 1.0), 1.0 + b * log);
                Partials { b: times(value, log), ab, bb: times(value, log * log), ..by_base }
            }
            Self::Min => Partials { a: 0.5 - 0.5 * sign(a - b), b: 0.5 + 0.5 * sign(a - b), ..flat },
            Self::Max => Partials { a: 0.5 + 0.5 * sign(a - b), b: 0.5 - 0.5 * sign(a - b), ..flat },
            Self::Negate => unary(-1.0, 0.0),
            Self::PowerBy(2.0) => unary(2.0 * a, 2.0),
            // Powers are slow, and the value gives both derivatives.
            Self::PowerBy(exponent) if value.is_normal() && (a * a).is_normal() => {
                unary(exponent * value / a, exponent * (exponent - 1.0) * value / (a * a))
            }
            Self::PowerBy(exponent) => power(exponent),
            Self::Exp => unary(value, value),
            Self::Ln => unary(1.0 / a.abs(), -1.0 / (a * a)),
            Self::Sqrt => unary(0.5 / value.abs(), -0.25 / (value * a)),
            Self::Sigmoid => {
                // 1 − value would round to zero far to the right.
                let rest = 1.0 / (1.0 + a.exp());
                unary(value * rest, value * rest * (rest - value))
            }
            Self::Abs => unary(sign(a), 0.0),
        }
    }

    /// Whether its value or its slope can jump.
    pub fn is_rough(self) -> bool {
        matches!(self, Self::Abs | Self::Min | Self::Max) || self.is_comparison()
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Below | Self::AtMost | Self::Equal)
    }

    /// For an operation with a kink: how far its operands are from it, and whether it is convex (1) or concave (−1).
    pub fn kink(self, a: f64, b: f64) -> Option<(f64, f64)> {
        match self {
            Self::Abs => Some((a.abs(), 1.0)),
            Self::Max => Some(((a - b).abs(), 1.0)),
            Self::Min => Some(((a - b).abs(), -1.0)),
            _ => None,
        }
    }
}

pub fn normal_below(at: f64) -> f64 {
    libm::erfc(-at / SQRT_2) / 2.0
}

pub fn normal_density(at: f64) -> f64 {
    (-at * at / 2.0).exp() / TAU.sqrt()
}

/// A product in which zero wins over infinity: an operand that does not move has no effect, however steep.
#[inline(always)]
pub fn times(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.is_nan() && (a == 0.0 || b == 0.0) { 0.0 } else { product }
}
