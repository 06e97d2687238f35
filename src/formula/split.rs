//! Splits a formula into what a few chosen inputs affect and what they do not, so that an
//! optimiser over those inputs works out the rest only once.

use std::ops::Range;

use super::operation::Op;
use super::{Formula, Workspace};

#[derive(Clone, Debug, Default)]
pub struct Split {
    /// The same function, of the chosen inputs followed by the givens.
    pub inner: Formula,
    outer: Formula,
    /// The node of `outer` that holds each given.
    givens: Vec<usize>,
    chosen: usize,
}

/// A node as the sum of one in `inner` and one in `outer`. Keeping them apart makes a long sum one given.
#[derive(Clone, Copy, Default)]
struct Parts {
    inner: Option<usize>,
    outer: Option<usize>,
}

impl Split {
    pub fn new(formula: &Formula, chosen: Range<usize>) -> Self {
        let mut split = Self { chosen: chosen.len(), ..Self::default() };
        let mut parts = vec![Parts::default(); formula.nodes.len()];
        let inner = |node| Parts { inner: Some(node), outer: None };
        for (k, node) in formula.nodes.iter().enumerate() {
            let (a, b) = (parts[node.a], parts[node.b]);
            parts[k] = match node.op {
                Op::Input(input) if chosen.contains(&input) => {
                    inner(split.inner.push(Op::Input(input - chosen.start), 0, 0))
                }
                op if op.operands() == 0 => Parts { inner: None, outer: Some(split.outer.push(op, 0, 0)) },
                op @ (Op::Add | Op::Subtract) => Parts {
                    inner: combine(&mut split.inner, op, a.inner, b.inner),
                    outer: combine(&mut split.outer, op, a.outer, b.outer),
                },
                op if a.inner.is_none() && b.inner.is_none() => {
                    Parts { inner: None, outer: combine(&mut split.outer, op, a.outer, b.outer) }
                }
                op => {
                    let first = split.join(a);
                    let second = if op.operands() == 2 { split.join(b) } else { first };
                    inner(split.inner.push(op, first, second))
                }
            };
        }
        let result = split.join(parts[formula.nodes.len() - 1]);
        split.inner.nodes.truncate(result + 1);
        split
    }

    /// The number of inputs of `inner`.
    pub fn inputs(&self) -> usize {
        self.chosen + self.givens.len()
    }

    /// Works out the givens from the whole formula's inputs.
    pub fn fill_givens(&self, inputs: &[f64], work: &mut Workspace, givens: &mut [f64]) {
        self.outer.value(inputs, work);
        givens.iter_mut().zip(&self.givens).for_each(|(given, &node)| *given = work.values[node]);
    }

    /// The node of `inner` that holds the sum of both parts.
    fn join(&mut self, parts: Parts) -> usize {
        let given = parts.outer.map(|node| match self.outer.nodes[node].op {
            number @ Op::Number(_) => self.inner.push(number, 0, 0),
            _ => {
                self.givens.push(node);
                self.inner.push(Op::Input(self.inputs() - 1), 0, 0)
            }
        });
        combine(&mut self.inner, Op::Add, parts.inner, given).unwrap_or_default()
    }
}

/// Applies `op`, where a missing operand of a sum or a difference is zero.
fn combine(formula: &mut Formula, op: Op, a: Option<usize>, b: Option<usize>) -> Option<usize> {
    match (a, b) {
        (Some(a), Some(b)) => Some(formula.push(op, a, b)),
        (None, Some(b)) if op == Op::Subtract => Some(formula.push(Op::Negate, b, b)),
        _ => a.or(b),
    }
}
