//! What a formula's form alone proves about it.

use super::operation::Op;
use super::{Formula, Workspace};

/// A degree that stands for "higher than quadratic, or no polynomial".
const BEYOND: u8 = 3;

/// What is proved of a node. An affine one is both convex and concave.
#[derive(Clone, Copy, Default)]
struct Curvature {
    constant: bool,
    convex: bool,
    concave: bool,
    /// Set if it is a product of concave functions, each to a positive power: the sum of those powers.
    powers: Option<f64>,
}

impl Formula {
    /// Its degree as a polynomial in some inputs: 0, 1, 2, or 3 for anything else.
    pub(crate) fn degree(&self, varies: &dyn Fn(usize) -> bool) -> u8 {
        let mut degrees = vec![0; self.nodes.len()];
        for (k, node) in self.nodes.iter().enumerate() {
            let (a, b) = (degrees[node.a], degrees[node.b]);
            degrees[k] = match node.op {
                Op::Number(_) => 0,
                Op::Input(input) => u8::from(varies(input)),
                _ if a == 0 && b == 0 => 0,
                Op::Add | Op::Subtract | Op::Negate | Op::PowerBy(1.0) => a.max(b),
                Op::Multiply | Op::MultiplyLog | Op::PowerBy(2.0) => (a + b).min(BEYOND),
                Op::Divide if b == 0 => a,
                Op::Gate if a == 0 => b,
                _ => BEYOND,
            };
        }
        degrees[self.nodes.len() - 1]
    }

    /// Whether its value or its slope can jump as some inputs vary.
    pub(crate) fn is_rough(&self, varies: &dyn Fn(usize) -> bool) -> bool {
        self.applies(Op::is_rough, varies)
    }

    pub(crate) fn has_kinks(&self) -> bool {
        self.applies(|op| op.is_rough() && !op.is_comparison(), &|_| true)
    }

    /// Whether it applies an operation of some kind to anything that depends on some inputs.
    pub(super) fn applies(&self, kind: fn(Op) -> bool, varies: &dyn Fn(usize) -> bool) -> bool {
        let mut moves = vec![false; self.nodes.len()];
        self.nodes.iter().enumerate().any(|(k, node)| {
            moves[k] = if let Op::Input(input) = node.op {
                varies(input)
            } else {
                node.op.operands() > 0 && (moves[node.a] || moves[node.b])
            };
            moves[k] && kind(node.op)
        })
    }

    /// Whether the rules of composition prove it concave in the inputs that vary, with the rest as given.
    /// Reference: Grant, Boyd and Ye, "Disciplined convex programming", 2006.
    pub(crate) fn is_concave(&self, inputs: &[f64], varies: &dyn Fn(usize) -> bool, work: &mut Workspace) -> bool {
        self.value(inputs, work);
        let mut curvatures = vec![Curvature::default(); self.nodes.len()];
        let mut partial = vec![false; self.nodes.len()];
        let shape = |convex, concave| Curvature { constant: false, convex, concave, powers: None };
        let root = |powers: f64| Curvature { powers: Some(powers), ..shape(false, powers <= 1.0) };
        let scaled =
            |of: Curvature, by: f64| if by > 0.0 { of } else { shape(by == 0.0 || of.concave, by == 0.0 || of.convex) };
        let power = |of: Curvature, by: f64| {
            // An odd or negative whole power is defined below zero too, and its curvature changes sign there.
            let one_sided = by.fract() != 0.0 || (by > 0.0 && (by / 2.0).fract() == 0.0);
            match by > 0.0 && by < 1.0 {
                true if of.concave => root(by),
                fraction => shape(of.convex && of.concave && one_sided && !fraction, false),
            }
        };
        for (k, node) in self.nodes.iter().enumerate() {
            let (a, b) = (curvatures[node.a], curvatures[node.b]);
            let inherits = node.op.operands() > 0 && (partial[node.a] || partial[node.b]);
            partial[k] = inherits || node.op.may_be_undefined() && !(a.constant && b.constant);
            let may_have_gaps = |operand: usize, of: Curvature| partial[operand] && !of.convex && !of.concave;
            curvatures[k] = match node.op {
                Op::Input(input) => Curvature { constant: !varies(input), ..shape(true, true) },
                op if op.operands() == 0 || (a.constant && b.constant) => {
                    Curvature { constant: true, ..shape(true, true) }
                }
                Op::Add => shape(a.convex && b.convex, a.concave && b.concave),
                Op::Subtract => shape(a.convex && b.concave, a.concave && b.convex),
                Op::Negate => scaled(a, -1.0),
                // A factor of 0 levels the other, but leaves the gaps where that is undefined.
                Op::Multiply | Op::MultiplyLog if may_have_gaps(node.a, a) || may_have_gaps(node.b, b) => {
                    shape(false, false)
                }
                Op::Multiply | Op::MultiplyLog | Op::Gate if a.constant => scaled(b, work.values[node.a]),
                Op::Multiply | Op::MultiplyLog | Op::Divide if b.constant => scaled(a, work.values[node.b]),
                Op::PowerBy(exponent) => power(a, exponent),
                Op::Power if b.constant => power(a, work.values[node.b]),
                Op::Multiply => {
                    a.powers.zip(b.powers).map_or(shape(false, false), |(first, second)| root(first + second))
                }
                Op::Sqrt => power(a, 0.5),
                Op::Ln | Op::Min => shape(false, a.concave && b.concave),
                Op::Exp | Op::Max => shape(a.convex && b.convex, false),
                Op::Abs => shape(a.convex && a.concave, false),
                _ => shape(false, false),
            };
        }
        curvatures[self.nodes.len() - 1].concave
    }
}
