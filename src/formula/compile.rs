//! Turns parsed text into a [`Formula`]: looks up its names, and works out its constant parts.

use super::lexer::{Comparison, Token};
use super::operation::Op;
use super::parser::{Item, Step, parse};
use super::{Formula, Names, error_at};
use crate::Result;
use crate::error::quoted;

/// Two formulas, compared.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The left side.
    pub left: Formula,
    /// How it compares with the right.
    pub comparison: Comparison,
    /// The right side.
    pub right: Formula,
}

impl Formula {
    /// Reads an expression. An error holds the position of its character.
    pub fn parse(text: &str, names: &Names) -> Result<Self> {
        let syntax = parse(text)?;
        match syntax.right {
            Some((_, at, _)) => Err(error_at(at, "must be an expression, without =, <= or >=")),
            None => compile(&syntax.left, names),
        }
    }

    /// Applies `op` to earlier nodes, of which `b` is the last. Operands that are numbers are used up at once.
    fn apply(&mut self, op: Op, a: usize, b: usize) -> usize {
        match (op, self.nodes[a].op, self.nodes[b].op) {
            (_, Op::Number(first), Op::Number(second)) => {
                self.nodes.truncate(a);
                self.push(Op::Number(op.value(first, second)), 0, 0)
            }
            (Op::Power, _, Op::Number(exponent)) => {
                self.nodes.pop();
                self.push(Op::PowerBy(exponent), a, a)
            }
            (Op::Power, Op::Number(std::f64::consts::E), _) => self.push(Op::Exp, b, b),
            (Op::Multiply, Op::Ln, _) | (Op::Multiply, _, Op::Ln) => self.push(Op::MultiplyLog, a, b),
            _ => self.push(op, a, b),
        }
    }
}

impl Relation {
    /// Reads two expressions with `<=`, `>=` or `=` between them.
    pub fn parse(text: &str, names: &Names) -> Result<Self> {
        let syntax = parse(text)?;
        let left = compile(&syntax.left, names)?;
        let (comparison, _, right) =
            syntax.right.ok_or_else(|| error_at(syntax.len, "must compare two sides with <=, >= or ="))?;
        Ok(Self { left, comparison, right: compile(&right, names)? })
    }

    /// The difference of the sides: at most 0 where an inequality holds, and 0 where an equation does.
    pub fn excess(&self) -> Formula {
        let (less, more) =
            if self.comparison == Comparison::AtLeast { (&self.right, &self.left) } else { (&self.left, &self.right) };
        let (mut excess, shift) = (less.clone(), less.nodes.len());
        for node in &more.nodes {
            excess.push(node.op, node.a + shift, node.b + shift);
        }
        excess.push(Op::Subtract, shift - 1, excess.nodes.len() - 1);
        excess
    }
}

fn compile(items: &[Item], names: &Names) -> Result<Formula> {
    let (mut formula, mut stack) = (Formula::default(), Vec::new());
    for (k, &Item { step, token }) in items.iter().enumerate() {
        let node = match step {
            Step::Group => continue,
            Step::Number(value) => {
                refuse_hidden_name(token, names)?;
                formula.push(Op::Number(value), 0, 0)
            }
            Step::Name { called } => {
                let euler =
                    || (token.text == "e" && is_base(&items[k + 1..])).then_some(Op::Number(std::f64::consts::E));
                let meaning = names.find(token.text).or_else(euler);
                formula.push(meaning.ok_or_else(|| error_at(token.at, names.unknown(token.text, called)))?, 0, 0)
            }
            Step::Apply(op) => {
                let b = stack.pop().unwrap_or_default();
                let a = if op.operands() == 2 { stack.pop().unwrap_or_default() } else { b };
                formula.apply(op, a, b)
            }
        };
        if matches!(formula.nodes[node].op, Op::Number(value) if !value.is_finite()) {
            return Err(error_at(
                token.at,
                format!("{} is undefined or too large for these numbers", quoted(token.text)),
            ));
        }
        stack.push(node);
    }
    Ok(formula)
}

/// Whether the operand just before `rest` is raised to a power.
fn is_base(rest: &[Item]) -> bool {
    let mut above = 0;
    for item in rest {
        match item.step {
            Step::Group => {}
            Step::Apply(op) if op.operands() > above => return op == Op::Power && above == 1,
            Step::Apply(op) => above -= op.operands() - 1,
            _ => above += 1,
        }
    }
    false
}

/// `2e1` is twenty, unless a variable is called `e1`. Nobody writes a factor of 1, so `1e-3` is safe.
fn refuse_hidden_name(number: Token, names: &Names) -> Result<()> {
    let Some((factor, rest)) = number.text.find(['e', 'E']).map(|cut| number.text.split_at(cut)) else { return Ok(()) };
    let name = if rest[1..].starts_with(|c: char| c.is_ascii_digit()) { rest } else { &rest[..1] };
    if factor == "1" || names.find(name).is_none() {
        return Ok(());
    }
    let advice = format!("write {factor}*{rest} or {factor}*10^{}", &rest[1..]);
    Err(error_at(number.at, format!("{} is ambiguous, since {name} is a name: {advice}", quoted(number.text))))
}
