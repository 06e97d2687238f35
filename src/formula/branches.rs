//! The branch of a formula that a point lies in, and the conditions that keep to it.

use super::operation::Op;
use super::{Formula, Workspace};

/// One comparison, as it turns out at a point.
#[derive(Clone, Debug)]
pub struct Guard {
    /// The outcome holds where this is as `edge` says.
    pub gap: Formula,
    pub edge: Edge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// At most 0.
    Closed,
    /// Below 0.
    Open,
    /// Exactly 0.
    Only,
}

impl Formula {
    /// Whether it compares anything that depends on some inputs, so that its value may jump as they vary.
    pub(crate) fn has_jumps(&self, varies: &dyn Fn(usize) -> bool) -> bool {
        self.applies(Op::is_comparison, varies)
    }

    /// The same function, with each `min`, `max` and `abs` written as an `if`, so that its sides are branches too.
    pub(crate) fn with_kinks_as_branches(&self) -> Self {
        let (mut result, mut moved_to) = (Self::default(), vec![0; self.nodes.len()]);
        for (k, node) in self.nodes.iter().enumerate() {
            let (a, b) = (moved_to[node.a], moved_to[node.b]);
            let b = if node.op == Op::Abs { result.push(Op::Negate, a, a) } else { b };
            moved_to[k] = if node.op.kink(0.0, 0.0).is_some() {
                let (low, high) = if node.op == Op::Min { (a, b) } else { (b, a) };
                let takes_first = result.push(Op::AtMost, low, high);
                result.choose(takes_first, a, b)
            } else {
                result.push(node.op, a, b)
            };
        }
        result
    }

    /// After [`Self::value`]: how each of its comparisons turned out.
    pub(crate) fn outcomes(&self, work: &Workspace) -> impl Iterator<Item = bool> {
        let compared = self.nodes.iter().zip(&work.values).filter(|(node, _)| node.op.is_comparison());
        compared.map(|(_, value)| *value != 0.0)
    }

    /// The formula with each comparison fixed as it turns out at `inputs`, and the guards of those that count there.
    pub(crate) fn branch_at(&self, inputs: &[f64]) -> (Self, Vec<Guard>) {
        let (mut branch, mut work) = (self.clone(), Workspace::default());
        self.value(inputs, &mut work);
        let (mut counts, mut compared) = (vec![false; self.nodes.len()], Vec::new());
        counts[self.nodes.len() - 1] = true;
        for (k, node) in self.nodes.iter().enumerate().rev().filter(|(_, node)| node.op.operands() > 0) {
            if counts[k] {
                counts[node.a] = true;
                counts[node.b] |= node.op != Op::Gate || work.values[node.a] != 0.0;
            }
            if node.op.is_comparison() {
                branch.nodes[k] = Self::number(work.values[k]).nodes[0];
                compared.extend(counts[k].then_some(k));
            }
        }
        let guard = |k: usize| {
            let (node, holds) = (self.nodes[k], work.values[k] != 0.0);
            let (is_in_order, edge) = match (node.op, holds) {
                (Op::Equal, true) => (true, Edge::Only),
                (Op::Equal, false) => (work.values[node.a] < work.values[node.b], Edge::Open),
                (op, _) => (holds, if (op == Op::Below) == holds { Edge::Open } else { Edge::Closed }),
            };
            let (low, high) = if is_in_order { (node.a, node.b) } else { (node.b, node.a) };
            Guard { gap: branch.ending_at(low).minus(&branch.ending_at(high)), edge }
        };
        let guards = compared.into_iter().map(guard).collect();
        (branch.ending_at(self.nodes.len() - 1), guards)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Names;
    use super::*;

    #[test]
    fn a_branch_goes_on_past_its_edge_and_ignores_conditions_that_are_not_reached() {
        let formula =
            Formula::parse("if(x >= 2, if(x < y, 5, x y), if(y = 1, 7, 8))", &Names::of(&["x", "y"]).unwrap()).unwrap();
        let seen = |from: [f64; 2]| {
            let ((branch, guards), work) = (formula.branch_at(&from), &mut Workspace::default());
            let gaps: Vec<_> = guards.iter().map(|guard| (guard.gap.value(&from, work), guard.edge)).collect();
            (branch.value(&[-3.0, 4.0], work), gaps)
        };
        assert_eq!(seen([3.0, 1.0]), (-12.0, vec![(-2.0, Edge::Closed), (-1.0, Edge::Closed)]));
        assert_eq!(seen([0.0, 1.0]), (7.0, vec![(0.0, Edge::Only), (-2.0, Edge::Open)]));
    }
}
