//! Writes a formula as LaTeX. Only the letters and digits of the user's text are copied, so it
//! cannot carry a command.

use super::lexer::{Comparison, Kind, Token};
use super::names::{Names, greek, stem_and_subscript};
use super::operation::Op;
use super::parser::{Item, Step, parse};
use crate::Result;

/// LaTeX for an expression or a relation. Names are not looked up.
pub fn typeset(text: &str) -> Result<String> {
    typeset_with(text, &Names::default())
}

/// As [`typeset`], where a game's own names win over words such as `sum`.
pub fn typeset_with(text: &str, declared: &Names) -> Result<String> {
    let syntax = parse(text, declared)?;
    let left = side(&syntax.left);
    let Some((comparison, _, right)) = syntax.right else { return Ok(left) };
    Ok(format!("{left} {} {}", sign(Kind::Compare(comparison)), side(&right)))
}

fn sign(comparison: Kind) -> &'static str {
    match comparison {
        Kind::Compare(Comparison::AtMost) => "\\le",
        Kind::Compare(Comparison::AtLeast) => "\\ge",
        Kind::Strict('<') => "<",
        Kind::Strict(_) => ">",
        _ => "=",
    }
}

#[derive(Default)]
struct Piece {
    latex: String,
    form: Form,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Form {
    #[default]
    Plain,
    /// Typed in brackets, which `latex` leaves out: a fraction or an exponent has no need of them.
    Grouped,
    /// A number with a power of ten, which needs brackets as a base or after a slash.
    Compound,
    /// Ends in a fraction, and is not stacked on another.
    Divided,
    /// The arguments so far of `min` or `max`, whose name stands at this character.
    List(Op, usize),
}

impl Piece {
    fn bare(self) -> String {
        match self.form {
            Form::List(op, _) => format!("\\{}{}", if op == Op::Min { "min" } else { "max" }, brackets(&self.latex)),
            _ => self.latex,
        }
    }

    fn whole(self) -> String {
        if self.form == Form::Grouped { brackets(&self.latex) } else { self.bare() }
    }

    /// As the right operand of a sign.
    fn following(self) -> String {
        let latex = self.whole();
        if latex.starts_with('-') { brackets(&latex) } else { latex }
    }
}

fn side(items: &[Item]) -> String {
    let mut stack: Vec<Piece> = Vec::new();
    for &Item { step, token } in items {
        let mut pop = || stack.pop().unwrap_or_default();
        let (latex, form) = match step {
            Step::Number(value) => number(value, token),
            Step::Name { .. } => (name(token.text), Form::Plain),
            Step::Group => (pop().bare(), Form::Grouped),
            Step::Sum => (format!("\\Sigma{}", brackets(&pop().bare())), Form::Plain),
            Step::Entry => (format!("{}[{}]", name(token.text), pop().bare()), Form::Plain),
            Step::Compare => {
                let (right, left) = (pop().bare(), pop().bare());
                (format!("{left} {} {right}", sign(token.kind)), Form::Plain)
            }
            Step::If => {
                let (otherwise, then, condition) = (pop().bare(), pop().bare(), pop().bare());
                (format!("\\operatorname{{if}}{}", brackets(&format!("{condition}, {then}, {otherwise}"))), Form::Plain)
            }
            Step::Apply(op) if op.operands() == 1 => (unary(op, token, pop()), Form::Plain),
            Step::Apply(op) => {
                let second = pop();
                binary(op, token, pop(), second)
            }
        };
        stack.push(Piece { latex, form });
    }
    stack.pop().unwrap_or_default().whole()
}

fn unary(op: Op, token: Token, operand: Piece) -> String {
    match op {
        Op::Negate => format!("-{}", operand.whole()),
        Op::Sqrt => format!("\\sqrt{{{}}}", operand.bare()),
        Op::Abs => format!("\\left|{}\\right|", operand.bare()),
        Op::Sigmoid | Op::NormCdf | Op::NormPdf => {
            format!("\\operatorname{{{}}}{}", token.text, brackets(&operand.bare()))
        }
        _ => format!("\\{}{}", token.text, brackets(&operand.bare())),
    }
}

fn binary(op: Op, token: Token, first: Piece, second: Piece) -> (String, Form) {
    let divided = first.form == Form::Divided;
    match op {
        Op::Add => (first.whole() + " + " + &second.following(), Form::Plain),
        Op::Subtract => (first.whole() + " - " + &second.following(), Form::Plain),
        Op::Multiply => {
            let second = second.following();
            let needs_dot = second.starts_with(|c: char| c.is_ascii_digit() || c == '.');
            let latex = first.whole() + if needs_dot { " \\cdot " } else { "\\," } + &second;
            (latex, if divided { Form::Divided } else { Form::Plain })
        }
        Op::Divide if divided && second.form == Form::Compound => {
            (first.whole() + " / " + &brackets(&second.latex), Form::Divided)
        }
        Op::Divide if divided => (first.whole() + " / " + &second.following(), Form::Divided),
        Op::Divide => (format!("\\frac{{{}}}{{{}}}", first.bare(), second.bare()), Form::Divided),
        Op::Power => {
            let base = if first.form == Form::Compound { brackets(&first.latex) } else { first.whole() };
            (format!("{base}^{{{}}}", second.bare()), Form::Plain)
        }
        _ => {
            let list = Form::List(op, token.at);
            ((if first.form == list { first.latex } else { first.bare() }) + ", " + &second.bare(), list)
        }
    }
}

fn number(value: f64, token: Token) -> (String, Form) {
    match token.text.split_once(['e', 'E']) {
        _ if matches!(token.kind, Kind::Raised(_)) => (value.to_string(), Form::Plain),
        Some((factor, exponent)) => (format!("{factor} \\times 10^{{{}}}", exponent.replace('−', "-")), Form::Compound),
        None => (token.text.into(), Form::Plain),
    }
}

fn name(text: &str) -> String {
    let word = |word: &str| match word {
        _ if greek().any(|(_, spelt)| spelt == word) => format!("{{\\{word}}}"),
        _ if word.len() == 1 && word != "_" || word.bytes().all(|byte| byte.is_ascii_digit()) => word.into(),
        _ if word.is_ascii() => format!("\\mathit{{{}}}", word.replace('_', "\\_")),
        _ => format!("\\textit{{{}}}", word.replace('_', "\\_")),
    };
    match stem_and_subscript(text) {
        (stem, subscript) if subscript.is_empty() => word(stem),
        (stem, subscript) => format!("{}_{{{}}}", word(stem), word(&subscript)),
    }
}

fn brackets(latex: &str) -> String {
    format!("\\left({latex}\\right)")
}
