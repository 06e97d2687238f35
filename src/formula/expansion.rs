//! A formula multiplied out, where it is a polynomial of degree two at most.

use super::Formula;
use super::operation::Op;
use crate::numerics::polynomial::Quadratic;

/// A node as a polynomial, plus whatever is not one.
#[derive(Clone, Default)]
struct Expanded {
    polynomial: Quadratic,
    rest: Rest,
    /// Whether it reads an input that matters.
    matters: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Rest {
    #[default]
    Nothing,
    Irrelevant,
    Relevant,
}

impl Expanded {
    fn exact(&self) -> Option<&Quadratic> {
        (self.rest == Rest::Nothing).then_some(&self.polynomial)
    }

    fn number(&self) -> Option<f64> {
        self.exact().filter(|polynomial| polynomial.is_constant()).map(Quadratic::intercept)
    }

    fn affine(&self) -> Option<&Quadratic> {
        self.exact().filter(|polynomial| polynomial.is_affine())
    }

    fn scaled(&self, factor: f64) -> (Quadratic, Rest) {
        (self.polynomial.clone().scaled(factor), self.rest)
    }
}

impl Formula {
    /// With each input replaced by its polynomial. `None` if an input has none, or if the result is none.
    pub(crate) fn expanded(&self, inputs: &dyn Fn(usize) -> Option<Quadratic>) -> Option<Quadratic> {
        self.expanded_in(inputs, &|_| true)
    }

    /// The same, but it leaves out any term that is no polynomial and reads no input that `matters`.
    pub(crate) fn expanded_in(
        &self,
        inputs: &dyn Fn(usize) -> Option<Quadratic>,
        matters: &dyn Fn(usize) -> bool,
    ) -> Option<Quadratic> {
        let mut last_use = vec![0; self.nodes.len()];
        for (k, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.op.operands() > 0) {
            (last_use[node.a], last_use[node.b]) = (k, k);
        }
        let mut nodes = vec![Expanded::default(); self.nodes.len()];
        for (k, node) in self.nodes.iter().enumerate() {
            let (a, b) = (&nodes[node.a], &nodes[node.b]);
            let (found, matters) = match node.op {
                Op::Number(value) => (Some((Quadratic::constant(value), Rest::Nothing)), false),
                Op::Input(input) => (inputs(input).map(|polynomial| (polynomial, Rest::Nothing)), matters(input)),
                op => (apply(op, a, b), a.matters || b.matters),
            };
            let other = || (Quadratic::default(), if matters { Rest::Relevant } else { Rest::Irrelevant });
            let (polynomial, rest) = found.filter(|(polynomial, _)| polynomial.is_finite()).unwrap_or_else(other);
            nodes[k] = Expanded { polynomial, rest, matters };
            // A long sum would otherwise keep every partial sum.
            for operand in [node.a, node.b].into_iter().filter(|&operand| operand < k && last_use[operand] == k) {
                nodes[operand].polynomial = Quadratic::default();
            }
        }
        nodes.pop().filter(|result| result.rest != Rest::Relevant).map(|result| result.polynomial)
    }
}

fn apply(op: Op, a: &Expanded, b: &Expanded) -> Option<(Quadratic, Rest)> {
    let sum = |weight: f64| (a.polynomial.plus(weight, &b.polynomial), a.rest.max(b.rest));
    Some(match (op, a.number(), b.number()) {
        (_, Some(a), Some(b)) => (Quadratic::constant(op.value(a, b)), Rest::Nothing),
        (Op::Gate, Some(0.0), _) => Default::default(),
        (Op::Add, ..) => sum(1.0),
        (Op::Subtract, ..) => sum(-1.0),
        (Op::Negate, ..) => a.scaled(-1.0),
        (Op::PowerBy(1.0), ..) | (Op::Power, _, Some(1.0)) => a.scaled(1.0),
        (Op::Multiply | Op::MultiplyLog | Op::Gate, Some(factor), _) => b.scaled(factor),
        (Op::Multiply | Op::MultiplyLog, _, Some(factor)) => a.scaled(factor),
        (Op::Divide, _, Some(divisor)) => a.scaled(1.0 / divisor),
        (Op::Multiply, ..) => (a.affine()?.times(b.affine()?), Rest::Nothing),
        (Op::PowerBy(2.0), ..) | (Op::Power, _, Some(2.0)) => (a.affine()?.times(a.affine()?), Rest::Nothing),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::super::{Names, Workspace};
    use super::*;

    fn parse(text: &str) -> Formula {
        Formula::parse(text, &Names::of(&["x", "y"]).unwrap()).unwrap()
    }

    fn columns(input: usize) -> Option<Quadratic> {
        Some(Quadratic::column(input))
    }

    #[test]
    fn a_quadratic_keeps_its_values_and_nothing_else_is_taken_for_one() {
        for formula in ["(x - 2y + 1)^2/4 - x", "-(3 - x) y ln(2)", "x (y - y + 2) x", "7"].map(parse) {
            let wanted = formula.value(&[0.7, -1.3], &mut Workspace::default());
            assert!((formula.expanded(&columns).unwrap().value(&[0.7, -1.3]) - wanted).abs() < 1e-14);
        }
        for text in ["x y x", "x/y", "abs(x)", "if(x > 0, y, 0)", "0 sqrt(x) + y", "x/(y - y)"] {
            assert_eq!(parse(text).expanded(&columns), None, "{text}");
        }
    }

    #[test]
    fn what_a_player_cannot_affect_or_takes_as_given_may_be_anything() {
        let own = |input: usize| input == 1;
        assert_eq!(parse("2 (y - x^3) + exp(x)").expanded_in(&columns, &own), Some(Quadratic::column(1).scaled(2.0)));
        assert_eq!(parse("y exp(x)").expanded_in(&columns, &own), None);
        let given = |input: usize| Some(if own(input) { Quadratic::column(0) } else { Quadratic::constant(0.0) });
        assert_eq!(parse("y exp(x) + if(x > 1, ln(y), 0)").expanded(&given), Some(Quadratic::column(0)));
    }
}
