//! Turns parsed text into a [`Formula`]: looks up its names, and works out its constant parts.

use super::lexer::{Comparison, Kind, Token};
use super::names::Meaning;
use super::operation::Op;
use super::parser::{Item, Step, Syntax, parse};
use super::{Formula, Names, error_at};
use crate::error::quoted;
use crate::{Error, Result, Within};

/// The most different sums in one game.
const MAX_SUMS: usize = 20;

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
        compile(&expression(text, names)?, names)
    }
}

impl Relation {
    /// Reads two expressions with `<=`, `>=` or `=` between them.
    pub fn parse(text: &str, names: &Names) -> Result<Self> {
        let syntax = parse(text, names)?;
        let left = compile(&syntax.left, names)?;
        let (comparison, _, right) =
            syntax.right.ok_or_else(|| error_at(syntax.len, "must compare two sides with <=, >= or ="))?;
        Ok(Self { left, comparison, right: compile(&right, names)? })
    }

    /// The difference of the sides: at most 0 where an inequality holds, and 0 where an equation does.
    pub fn excess(&self) -> Formula {
        if self.comparison == Comparison::AtLeast { self.right.minus(&self.left) } else { self.left.minus(&self.right) }
    }
}

/// Refuses named expressions that are wrong in themselves, or that use each other in a circle. The error's field is the name.
pub fn check_definitions(names: &Names) -> Result<()> {
    let mut compiler = Compiler::new(names);
    (0..names.definitions.len()).try_for_each(|index| compiler.define(index).map(drop))
}

fn expression<'a>(text: &'a str, names: &Names) -> Result<Vec<Item<'a>>> {
    match parse(text, names)? {
        Syntax { right: Some((_, at, _)), .. } => Err(error_at(at, "must be an expression, without =, <= or >=")),
        Syntax { left, .. } => Ok(left),
    }
}

fn compile(items: &[Item], names: &Names) -> Result<Formula> {
    let mut compiler = Compiler::new(names);
    let result = compiler.compile(items)?;
    Ok(compiler.formula.ending_at(result))
}

/// A node, or why a constant part is undefined. That is no fault in a branch that is never taken.
type Operand = Result<usize>;

struct Compiler<'a> {
    names: &'a Names,
    formula: Formula,
    /// The node of each named expression that has been read.
    defined: Vec<Option<usize>>,
    /// Those that are being read, each inside the one before.
    open: Vec<usize>,
}

impl<'a> Compiler<'a> {
    fn new(names: &'a Names) -> Self {
        Self { names, formula: Formula::default(), defined: vec![None; names.definitions.len()], open: Vec::new() }
    }

    fn define(&mut self, index: usize) -> Result<usize> {
        if let Some(node) = self.defined[index] {
            return Ok(node);
        }
        let names = self.names;
        let name = |&index: &usize| names.name_of(Meaning::Definition(index));
        if let Some(first) = self.open.iter().position(|&open| open == index) {
            let circle: Vec<&str> = self.open[first..].iter().chain([&index]).map(name).collect();
            return Err(Error::new(
                name(&index),
                format!("is defined by itself, in a cycle: {}", circle.join(" uses ")),
            ));
        }
        self.open.push(index);
        let node = expression(&names.definitions[index], names).and_then(|items| self.compile(&items));
        self.open.pop();
        let node =
            if node.as_ref().is_err_and(|error| error.field.is_empty()) { node.within(name(&index)) } else { node }?;
        self.defined[index] = Some(node);
        Ok(node)
    }

    fn compile(&mut self, items: &[Item]) -> Result<usize> {
        let mut stack: Vec<Operand> = Vec::new();
        for (k, &Item { step, token }) in items.iter().enumerate() {
            let mut pop = || stack.pop().unwrap_or(Ok(0));
            let operand = match step {
                Step::Group => continue,
                Step::Number(value) => {
                    refuse_hidden_name(token, self.names)?;
                    Ok(self.formula.push(Op::Number(value), 0, 0))
                }
                Step::Name { called } => Ok(self.look_up(token, called, &items[k + 1..])?),
                Step::Apply(op) if op.operands() == 1 => pop().map(|a| self.formula.apply(op, a, a)),
                Step::Apply(op) => {
                    let b = pop();
                    pop().and_then(|a| Ok(self.formula.apply(op, a, b?)))
                }
                Step::Compare => {
                    let b = pop();
                    pop().and_then(|a| Ok(self.compare(token.kind, a, b?)))
                }
                Step::If => {
                    let (otherwise, then) = (pop(), pop());
                    pop().and_then(|condition| match self.formula.nodes[condition].op {
                        Op::Number(0.0) => otherwise,
                        Op::Number(_) => then,
                        _ => Ok(self.formula.choose(condition, then?, otherwise?)),
                    })
                }
                Step::Sum => Ok(self.sum(pop()?, token)?),
                Step::Entry => pop().and_then(|index| self.entry(index, token)),
            };
            stack.push(operand.and_then(|node| match self.formula.nodes[node].op {
                Op::Number(value) if !value.is_finite() => Err(error_at(
                    token.at,
                    format!("{} is undefined or too large for these numbers", quoted(token.text)),
                )),
                _ => Ok(node),
            }));
        }
        stack.pop().unwrap_or(Ok(0))
    }

    fn look_up(&mut self, token: Token, called: bool, rest: &[Item]) -> Result<usize> {
        let leaf = match (self.names.find(token.text), token.text) {
            (Some(Meaning::Definition(index)), _) => return self.define(index),
            (Some(Meaning::Leaf(op)), _) => op,
            (Some(Meaning::List(_)), name) => {
                return Err(error_at(
                    token.at,
                    format!(
                        "the name {name} is a list; write {name}[1] for its first entry, or {name}[i] for each like follower's own"
                    ),
                ));
            }
            (None, "e") if is_base(rest) => Op::Number(std::f64::consts::E),
            (None, "i") if self.names.sums.is_some() => Op::Input(self.names.member_number()),
            (None, name) => return Err(self.names.unknown(name, token.at, called)),
        };
        Ok(self.formula.push(leaf, 0, 0))
    }

    fn entry(&mut self, index: usize, list: Token) -> Result<usize> {
        let (Some(Meaning::List(k)), name) = (self.names.find(list.text), list.text) else { return Ok(index) };
        let (entries, number) = (&self.names.lists[k], self.names.member_number());
        let leaf = match self.formula.nodes[index].op {
            Op::Input(input) if input == number => Op::Input(number + 1 + k),
            Op::Number(place) if place.fract() == 0.0 && (1.0..=entries.len() as f64).contains(&place) => {
                Op::Number(entries[place as usize - 1])
            }
            Op::Number(place) => {
                let count = entries.len();
                return Err(error_at(
                    list.at,
                    format!("the list {name} has no entry {place}; its entries are numbered from 1 to {count}"),
                ));
            }
            _ => {
                return Err(error_at(
                    list.at,
                    format!("an entry of {name} is picked by i, or by a whole number that no player chooses"),
                ));
            }
        };
        Ok(self.formula.push(leaf, 0, 0))
    }

    fn compare(&mut self, sign: Kind, a: usize, b: usize) -> usize {
        match sign {
            Kind::Strict('<') => self.formula.apply(Op::Below, a, b),
            Kind::Strict(_) => self.formula.apply(Op::Below, b, a),
            Kind::Compare(Comparison::AtMost) => self.formula.apply(Op::AtMost, a, b),
            Kind::Compare(Comparison::AtLeast) => self.formula.apply(Op::AtMost, b, a),
            _ => self.formula.apply(Op::Equal, a, b),
        }
    }

    /// The input that stands for the sum of a node. Equal sums share one.
    fn sum(&mut self, node: usize, token: Token) -> Result<usize> {
        let refusal =
            || error_at(token.at, "sum adds up over like followers, and this game has none; give a follower a count");
        let (mut sums, term) =
            (self.names.sums.as_ref().ok_or_else(refusal)?.borrow_mut(), self.formula.ending_at(node));
        let index = sums.iter().position(|known| *known == term).unwrap_or(sums.len());
        if index == MAX_SUMS {
            return Err(error_at(token.at, format!("is past the limit of {MAX_SUMS} different sums")));
        }
        if index == sums.len() {
            sums.push(term);
        }
        Ok(self.formula.push(Op::Input(self.names.member_number() + 1 + self.names.lists.len() + index), 0, 0))
    }
}

/// Whether the operand just before `rest` is raised to a power.
fn is_base(rest: &[Item]) -> bool {
    let mut above = 0;
    for item in rest {
        match item.step {
            Step::Group => {}
            Step::Apply(op) if op.operands() > above => return op == Op::Power && above == 1,
            Step::Apply(op) => above -= op.operands() - 1,
            Step::Sum | Step::Entry if above > 0 => {}
            Step::Compare if above > 1 => above -= 1,
            Step::If if above > 2 => above -= 2,
            Step::Sum | Step::Entry | Step::Compare | Step::If => return false,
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
