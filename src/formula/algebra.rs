//! New formulas from old ones: sums, substitutions and derivatives.

use super::Formula;
use super::operation::Op;
use crate::vector::CompactSort;

impl Formula {
    pub(crate) fn number(value: f64) -> Self {
        Self::leaf(Op::Number(value))
    }

    pub(crate) fn input(input: usize) -> Self {
        Self::leaf(Op::Input(input))
    }

    fn leaf(op: Op) -> Self {
        let mut formula = Self::default();
        formula.push(op, 0, 0);
        formula
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        self.joined(Op::Add, other)
    }

    pub(crate) fn total(terms: Vec<Self>) -> Self {
        terms.into_iter().reduce(|sum, term| sum.plus(&term)).unwrap_or_else(|| Self::number(0.0))
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.joined(Op::Subtract, other)
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        self.joined(Op::Multiply, other)
    }

    pub(crate) fn negated(mut self) -> Self {
        self.push(Op::Negate, self.nodes.len() - 1, self.nodes.len() - 1);
        self
    }

    fn joined(&self, op: Op, other: &Self) -> Self {
        let mut joined = self.clone();
        let second = joined.append(other);
        joined.push(op, self.nodes.len() - 1, second);
        joined
    }

    /// Returns the node that holds the other's result.
    fn append(&mut self, other: &Self) -> usize {
        let shift = self.nodes.len();
        other.nodes.iter().fold(0, |_, node| self.push(node.op, node.a + shift, node.b + shift))
    }

    /// With each input replaced by its formula, where it has one.
    pub(crate) fn substituted(&self, replacement: &dyn Fn(usize) -> Option<Self>) -> Self {
        let (mut result, mut moved_to) = (Self::default(), vec![0; self.nodes.len()]);
        for (k, node) in self.nodes.iter().enumerate() {
            moved_to[k] = match if let Op::Input(input) = node.op { replacement(input) } else { None } {
                Some(formula) => result.append(&formula),
                None => result.push(node.op, moved_to[node.a], moved_to[node.b]),
            };
        }
        result
    }

    /// The same function of only the inputs that it reads, and which those were.
    pub(crate) fn compacted(mut self) -> (Self, Vec<usize>) {
        let mut read: Vec<usize> = self.inputs().collect();
        read.order_by(Ord::cmp);
        read.dedup();
        for node in &mut self.nodes {
            if let Op::Input(input) = &mut node.op {
                *input = read.partition_point(|other| other < input);
            }
        }
        (self, read)
    }

    /// The formula of one node, without what that does not use.
    pub(super) fn ending_at(&self, last: usize) -> Self {
        let mut used = vec![false; last + 1];
        used[last] = true;
        for (k, node) in self.nodes[..=last].iter().enumerate().rev() {
            if used[k] && node.op.operands() > 0 {
                (used[node.a], used[node.b]) = (true, true);
            }
        }
        let (mut result, mut moved_to) = (Self::default(), vec![0; last + 1]);
        for (k, node) in self.nodes[..=last].iter().enumerate().filter(|(k, _)| used[*k]) {
            moved_to[k] = result.push(node.op, moved_to[node.a], moved_to[node.b]);
        }
        result
    }

    /// Applies `op` to earlier nodes. Operands that are numbers are used up at once.
    pub(super) fn apply(&mut self, op: Op, a: usize, b: usize) -> usize {
        match (op, self.nodes[a].op, self.nodes[b].op) {
            (_, Op::Number(first), Op::Number(second)) => self.push(Op::Number(op.value(first, second)), 0, 0),
            (Op::Power, _, Op::Number(exponent)) => self.push(Op::PowerBy(exponent), a, a),
            (Op::Power, Op::Number(std::f64::consts::E), _) => self.push(Op::Exp, b, b),
            (Op::Multiply, Op::Ln, _) | (Op::Multiply, _, Op::Ln) => self.push(Op::MultiplyLog, a, b),
            _ => self.push(op, a, b),
        }
    }

    pub(super) fn choose(&mut self, condition: usize, then: usize, otherwise: usize) -> usize {
        let one = self.push(Op::Number(1.0), 0, 0);
        let opposite = self.apply(Op::Subtract, one, condition);
        let (first, second) = (self.push(Op::Gate, condition, then), self.push(Op::Gate, opposite, otherwise));
        self.push(Op::Add, first, second)
    }

    /// The partial derivative in one input. At a kink or a jump it is that of one side.
    pub(crate) fn derivative(&self, input: usize) -> Self {
        let mut tape = self.clone();
        // `None` is a slope of zero.
        let mut slopes: Vec<Option<usize>> = vec![None; self.nodes.len()];
        for (k, node) in self.nodes.iter().enumerate() {
            slopes[k] = match node.op {
                Op::Input(read) if read == input => Some(tape.constant(1.0)),
                op if op.operands() == 0 => None,
                op => {
                    let first = slopes[node.a].and_then(|slope| tape.chained(k, false, slope));
                    let second =
                        slopes[node.b].filter(|_| op.operands() == 2).and_then(|slope| tape.chained(k, true, slope));
                    first.zip(second).map(|(first, second)| tape.apply(Op::Add, first, second)).or(first).or(second)
                }
            };
        }
        slopes[self.nodes.len() - 1].map_or_else(|| Self::number(0.0), |slope| tape.ending_at(slope))
    }

    fn constant(&mut self, value: f64) -> usize {
        self.push(Op::Number(value), 0, 0)
    }

    fn product(&mut self, a: usize, b: usize) -> usize {
        match (self.nodes[a].op, self.nodes[b].op) {
            (Op::Number(1.0), _) => b,
            (_, Op::Number(1.0)) => a,
            _ => self.apply(Op::Multiply, a, b),
        }
    }

    /// The slope of node `k` that comes from the `slope` of its first or its second operand.
    fn chained(&mut self, k: usize, second: bool, slope: usize) -> Option<usize> {
        let (op, a, b) = (self.nodes[k].op, self.nodes[k].a, self.nodes[k].b);
        let negated = |tape: &mut Self, node: usize| tape.apply(Op::Negate, node, node);
        let factor = match (op, second) {
            (Op::Add, _) | (Op::Subtract, false) | (Op::PowerBy(1.0), _) => return Some(slope),
            (Op::Subtract, true) | (Op::Negate, _) => return Some(negated(self, slope)),
            (Op::Divide, false) => return Some(self.apply(Op::Divide, slope, b)),
            (Op::Ln, _) => return Some(self.apply(Op::Divide, slope, a)),
            (Op::Gate, true) => return Some(self.push(Op::Gate, a, slope)),
            (Op::Min | Op::Max, _) => {
                let (this, other) = if second == (op == Op::Min) { (b, a) } else { (a, b) };
                let chosen = self.apply(if second { Op::Below } else { Op::AtMost }, this, other);
                return Some(self.push(Op::Gate, chosen, slope));
            }
            (Op::Abs, _) => {
                let (zero, fall) = (self.constant(0.0), negated(self, slope));
                let rising = self.apply(Op::AtMost, zero, a);
                return Some(self.choose(rising, slope, fall));
            }
            (Op::Multiply | Op::MultiplyLog, _) => {
                if second {
                    a
                } else {
                    b
                }
            }
            (Op::Divide, true) => {
                let ratio = self.apply(Op::Divide, k, b);
                negated(self, ratio)
            }
            (Op::Power, false) => {
                let one = self.constant(1.0);
                let lower = self.apply(Op::Subtract, b, one);
                let power = self.apply(Op::Power, a, lower);
                self.product(b, power)
            }
            (Op::Power, true) => {
                let log = self.apply(Op::Ln, a, a);
                self.product(k, log)
            }
            (Op::PowerBy(0.0) | Op::Number(_) | Op::Input(_) | Op::Below | Op::AtMost | Op::Equal | Op::Gate, _) => {
                return None;
            }
            (Op::PowerBy(exponent), _) => self.power_rule(a, exponent),
            (Op::Sqrt, _) => self.power_rule(a, 0.5),
            (Op::Exp, _) => k,
            (Op::Sigmoid, _) => {
                let opposite = negated(self, a);
                let rest = self.apply(Op::Sigmoid, opposite, opposite);
                self.product(k, rest)
            }
            (Op::NormCdf, _) => self.apply(Op::NormPdf, a, a),
            (Op::NormPdf, _) => {
                let opposite = negated(self, a);
                self.product(opposite, k)
            }
            (Op::Sin, _) => self.apply(Op::Cos, a, a),
            (Op::Cos, _) => {
                let sine = self.apply(Op::Sin, a, a);
                negated(self, sine)
            }
        };
        Some(self.product(factor, slope))
    }

    fn power_rule(&mut self, base: usize, exponent: f64) -> usize {
        let (factor, power) = (
            self.constant(exponent),
            if exponent == 2.0 { base } else { self.apply(Op::PowerBy(exponent - 1.0), base, base) },
        );
        self.product(factor, power)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Names, Workspace};
    use super::*;

    #[test]
    fn a_derivative_as_a_formula_equals_the_automatic_one() {
        let (names, work) = (Names::of(&["x", "y"]).unwrap(), &mut Workspace::default());
        for text in [
            "x y^3/(1 + x) - x ln(x) + 7",
            "x^y + sqrt(x y) exp(-x) sigmoid(y x)",
            "sin(x) cos(x y) - abs(x - y)",
            "normcdf(x y - 1) normpdf(x - y)",
            "min(x^2, y) + max(x y, 1) + if(x > y, x^2, -y x)",
        ] {
            let formula = Formula::parse(text, &names).unwrap();
            for (point, input) in [[0.7, 1.3], [2.0, 0.4]].into_iter().flat_map(|point| [(point, 0), (point, 1)]) {
                let slope = formula.jet(&point, &crate::vector::unit_vector(2, input), work).slope;
                assert!((formula.derivative(input).value(&point, work) - slope).abs() < 1e-12, "{text}");
            }
        }
    }
}
