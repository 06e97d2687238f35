//! The formula language: reading, exact derivatives and typesetting. Nothing here knows a game.
//!
//! A formula is a flat list of operations, each on earlier results. Only the parser recurses,
//! and only into brackets, exponents and a limited number of named expressions, so no length of text can overflow the stack.

mod algebra;
mod branches;
mod compile;
mod derivative;
mod editing;
mod enclosure;
mod expansion;
mod lexer;
mod names;
mod operation;
mod parser;
pub(crate) mod program;
mod shape;
mod split;
mod typeset;

pub(crate) use branches::Edge;
pub use compile::Relation;
pub(crate) use compile::check_definitions;
pub use derivative::Workspace;
pub(crate) use editing::Text;
pub(crate) use enclosure::Enclosures;
pub use lexer::Comparison;
pub(crate) use lexer::without_grouping;
pub use names::Names;
pub(crate) use names::greek;
pub(crate) use split::Split;
pub use typeset::{typeset, typeset_with};

use crate::Error;
pub use crate::numerics::line_search::Jet;
use operation::Op;

/// Characters in a formula.
pub const MAX_CHARS: usize = 10_000;
/// Brackets and exponents inside one another.
pub const MAX_DEPTH: usize = 100;

/// A function of numbered inputs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formula {
    /// The last is the result.
    nodes: Vec<Node>,
}

/// An operation on the results of nodes `a` and `b`. One with a single operand has `a == b`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Node {
    op: Op,
    a: usize,
    b: usize,
}

impl Formula {
    /// The value at `inputs`; NaN or infinite where it is undefined.
    pub fn value(&self, inputs: &[f64], work: &mut Workspace) -> f64 {
        let values = &mut work.values;
        values.resize(self.nodes.len().max(values.len()), 0.0);
        let mut last = 0.0;
        for (k, node) in self.nodes.iter().enumerate() {
            last = match node.op {
                Op::Input(input) => inputs[input],
                op => op.value(values[node.a], values[node.b]),
            };
            values[k] = last;
        }
        last
    }

    /// The same function, with its first inputs measured in `inputs` and its value in `result`.
    pub(crate) fn in_units(&self, inputs: &[f64], result: f64) -> Self {
        let (mut scaled, mut moved_to) = (Self::default(), vec![0; self.nodes.len()]);
        for (k, node) in self.nodes.iter().enumerate() {
            let copy = scaled.push(node.op, moved_to[node.a], moved_to[node.b]);
            let unit = if let Op::Input(input) = node.op { inputs.get(input).copied() } else { None };
            moved_to[k] = scaled.multiply(copy, unit.unwrap_or(1.0));
        }
        scaled.multiply(scaled.nodes.len() - 1, 1.0 / result);
        scaled
    }

    fn multiply(&mut self, node: usize, factor: f64) -> usize {
        if factor == 1.0 {
            return node;
        }
        let factor = self.push(Op::Number(factor), 0, 0);
        self.push(Op::Multiply, factor, node)
    }

    /// The size of the largest number written in it.
    pub(crate) fn largest_number(&self) -> f64 {
        self.nodes
            .iter()
            .fold(0.0, |most, node| if let Op::Number(value) = node.op { value.abs().max(most) } else { most })
    }

    /// Its number of operations.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The inputs that it reads, with repeats.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().filter_map(|node| if let Op::Input(input) = node.op { Some(input) } else { None })
    }

    fn push(&mut self, op: Op, a: usize, b: usize) -> usize {
        self.nodes.push(if op.operands() == 0 { Node { op, a: 0, b: 0 } } else { Node { op, a, b } });
        self.nodes.len() - 1
    }
}

fn error_at(position: usize, message: impl Into<String>) -> Error {
    let mut error = Error::plain(message);
    error.position = Some(position);
    error
}
