//! Reads tokens into postfix order by recursive descent. Of names, it needs only to know which words are taken, and which are lists.

use super::lexer::{Comparison, Kind, Token, tokens, without_grouping};
use super::operation::{FUNCTIONS, Op, WORDS, Word};
use super::{MAX_DEPTH, Names, error_at};
use crate::error::quoted;
use crate::{Error, Result};

/// One step of a formula in postfix order, with the token that it came from.
pub struct Item<'a> {
    pub step: Step,
    pub token: Token<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Number(f64),
    /// `called` if a bracket follows, so that it may be a misspelt function.
    Name {
        called: bool,
    },
    Apply(Op),
    /// Compares two operands, as its token says.
    Compare,
    /// Takes a condition and two values.
    If,
    /// Adds its operand up over like followers.
    Sum,
    /// Takes an index into the list that its token names.
    Entry,
    /// The brackets around the last operand.
    Group,
}

pub struct Syntax<'a> {
    pub left: Vec<Item<'a>>,
    /// For a relation: the comparison, where it stands, and the right side.
    pub right: Option<(Comparison, usize, Vec<Item<'a>>)>,
    /// The number of characters.
    pub len: usize,
}

/// A game's own `names` win over [`WORDS`].
pub fn parse<'a>(text: &'a str, names: &Names) -> Result<Syntax<'a>> {
    let words = WORDS.into_iter().filter(|(word, _)| text.contains(word) && names.find(word).is_none()).collect();
    let (tokens, items) = (tokens(text)?, Vec::new());
    let mut parser = Parser { names, words, tokens, next: 0, items, depth: 0, counted: false, in_bars: false };
    if parser.peek().kind == Kind::End {
        return Err(error_at(0, "is empty; write a formula such as 2x - x^2"));
    }
    parser.sum()?;
    let (left, mut right) = (std::mem::take(&mut parser.items), None);
    if let Kind::Compare(comparison) = parser.peek().kind {
        let at = parser.take().at;
        parser.sum()?;
        right = Some((comparison, at, std::mem::take(&mut parser.items)));
    }
    match parser.peek() {
        Token { kind: Kind::End, at, .. } => Ok(Syntax { left, right, len: at }),
        Token { kind: Kind::Compare(_), at, .. } => Err(error_at(at, "has a second comparison; write each on its own")),
        token => Err(misplaced(token, &parser.tokens)),
    }
}

struct Parser<'a, 'n> {
    names: &'n Names,
    words: Vec<(&'static str, Word)>,
    tokens: Vec<Token<'a>>,
    next: usize,
    items: Vec<Item<'a>>,
    depth: usize,
    /// Whether `depth` already counts the bracket that comes next.
    counted: bool,
    /// Whether the innermost bracket is a bar, so that the next bar after an operand closes it.
    in_bars: bool,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next.min(self.tokens.len() - 1)]
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += 1;
        token
    }

    fn emit(&mut self, step: Step, token: Token<'a>) {
        self.items.push(Item { step, token });
    }

    fn at_bracket(&self) -> bool {
        matches!(self.peek().kind, Kind::Sign('(' | '[' | '{'))
    }

    fn sum(&mut self) -> Result<()> {
        self.product()?;
        while let Kind::Sign(sign @ ('+' | '-')) = self.peek().kind {
            let token = self.take();
            self.product()?;
            self.emit(Step::Apply(if sign == '+' { Op::Add } else { Op::Subtract }), token);
        }
        Ok(())
    }

    fn product(&mut self) -> Result<()> {
        self.signed()?;
        let mut divided = false;
        loop {
            let (last, token) = (self.tokens[self.next - 1], self.peek());
            // A number that touches a bracket may be an exponent that was lost in pasting.
            let follows_a_bracket = matches!(last.kind, Kind::Sign(')' | ']' | '}')) && token.at > last.at + 1;
            match token.kind {
                Kind::Sign(sign @ ('*' | '/')) => {
                    self.take();
                    divided = sign == '/';
                }
                Kind::Sign('|') if self.in_bars => return Ok(()),
                Kind::Number(_) if !follows_a_bracket => return Ok(()),
                Kind::Name | Kind::Number(_) | Kind::Sign('(' | '[' | '{' | '|' | '√') if divided => {
                    return Err(error_at(
                        token.at,
                        "is ambiguous: a/bc could be a/(b*c) or (a/b)*c; add brackets or a *",
                    ));
                }
                Kind::Name | Kind::Number(_) | Kind::Sign('(' | '[' | '{' | '|' | '√') => {}
                _ => return Ok(()),
            }
            self.signed()?;
            self.emit(Step::Apply(if divided { Op::Divide } else { Op::Multiply }), token);
        }
    }

    /// A power with any number of signs before it: -x^2 is -(x^2).
    fn signed(&mut self) -> Result<()> {
        let (first, mut negative) = (self.peek(), false);
        while let Kind::Sign(sign @ ('+' | '-')) = self.peek().kind {
            self.take();
            negative ^= sign == '-';
        }
        self.operand()?;
        let token = self.peek();
        if let Kind::Raised(exponent) = token.kind {
            self.take();
            self.emit(Step::Number(exponent), token);
            self.emit(Step::Apply(Op::Power), token);
        } else if token.kind == Kind::Sign('^') {
            self.take();
            self.nested(Self::signed)?;
            self.refuse_glued("x^2y could be x^(2y) or x^2*y")?;
            self.emit(Step::Apply(Op::Power), token);
        }
        if negative {
            self.emit(Step::Apply(Op::Negate), first);
        }
        Ok(())
    }

    fn operand(&mut self) -> Result<()> {
        let token = self.take();
        match token.kind {
            Kind::Number(value) => self.emit(Step::Number(value), token),
            Kind::Name => match self.function(token.text) {
                Some(word) => self.call(word, token)?,
                None if self.peek().kind == Kind::Sign('[') && self.names.is_list(token.text) => {
                    let open = self.take();
                    self.bracketed(open, &mut Self::sum)?;
                    self.emit(Step::Entry, token);
                }
                None => self.emit(Step::Name { called: self.at_bracket() }, token),
            },
            Kind::Sign('√') => {
                self.nested(Self::operand)?;
                self.refuse_glued("√2x could be √(2x) or √2*x")?;
                self.emit(Step::Apply(Op::Sqrt), token);
            }
            Kind::Sign(open @ ('(' | '[' | '{' | '|')) => {
                self.bracketed(token, &mut Self::sum)?;
                self.emit(if open == '|' { Step::Apply(Op::Abs) } else { Step::Group }, token);
            }
            Kind::End => return Err(error_at(token.at, "ends too soon: a number, a name or a bracket must follow")),
            _ => {
                return Err(error_at(
                    token.at,
                    format!("needs a number, a name or a bracket before {}", quoted(token.text)),
                ));
            }
        }
        Ok(())
    }

    fn function(&self, name: &str) -> Option<Word> {
        let fixed = FUNCTIONS.iter().map(|&(name, op)| (name, Word::Apply(op)));
        fixed.chain(self.words.iter().copied()).find(|(known, _)| *known == name).map(|(_, word)| word)
    }

    fn call(&mut self, word: Word, name: Token<'a>) -> Result<()> {
        if !self.at_bracket() {
            let example = if word == Word::If { "x > 0, 1, 0" } else { "x" };
            return Err(error_at(
                name.at,
                format!("{0} needs brackets around its argument, as in {0}({example})", name.text),
            ));
        }
        let open = self.take();
        self.bracketed(open, &mut |parser| match word {
            Word::If => parser.branches(name),
            Word::Apply(op) if op.operands() == 2 => parser.list(op, name),
            Word::Apply(op) => parser.sum().map(|()| parser.emit(Step::Apply(op), name)),
            Word::Sum => parser.sum().map(|()| parser.emit(Step::Sum, name)),
        })
    }

    fn list(&mut self, op: Op, name: Token<'a>) -> Result<()> {
        self.sum()?;
        if matches!(self.peek().kind, Kind::Sign(')' | ']' | '}')) {
            return Err(error_at(name.at, format!("{0} needs two arguments or more, as in {0}(x, 1)", name.text)));
        }
        while self.peek().kind == Kind::Sign(',') {
            self.take();
            self.sum()?;
            self.emit(Step::Apply(op), name);
        }
        Ok(())
    }

    fn branches(&mut self, name: Token<'a>) -> Result<()> {
        let misuse = |token: Token| error_at(token.at, "if needs one comparison and two values, as in if(x > 0, 1, 0)");
        self.sum()?;
        let sign = self.take();
        if !matches!(sign.kind, Kind::Compare(_) | Kind::Strict(_)) {
            return Err(misuse(sign));
        }
        self.sum()?;
        self.emit(Step::Compare, sign);
        for _ in 0..2 {
            match self.take() {
                Token { kind: Kind::Sign(','), .. } => self.sum()?,
                other => return Err(misuse(other)),
            }
        }
        self.emit(Step::If, name);
        if self.peek().kind == Kind::Sign(',') { Err(misuse(self.peek())) } else { Ok(()) }
    }

    /// What follows `open`, up to its partner.
    fn bracketed(&mut self, open: Token<'a>, read: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let close = match open.text {
            "(" => ')',
            "[" => ']',
            "{" => '}',
            _ => '|',
        };
        let outer = std::mem::replace(&mut self.in_bars, close == '|');
        let depth = self.depth;
        if !std::mem::take(&mut self.counted) {
            self.descend(open.at)?;
        }
        read(self)?;
        (self.depth, self.in_bars) = (depth, outer);
        let token = self.take();
        match token.kind {
            Kind::Sign(sign) if sign == close => Ok(()),
            Kind::End | Kind::Compare(_) | Kind::Sign(')' | ']' | '}') => {
                Err(error_at(open.at, format!("this \"{}\" is never closed by a \"{close}\"", open.text)))
            }
            _ => Err(misplaced(token, &self.tokens)),
        }
    }

    /// Reads one level down. A bracket that opens the level is not counted again.
    fn nested(&mut self, read: fn(&mut Self) -> Result<()>) -> Result<()> {
        self.descend(self.peek().at)?;
        self.counted = self.at_bracket();
        read(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn descend(&mut self, at: usize) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(error_at(at, format!("is nested too deeply: the limit is {MAX_DEPTH} levels")));
        }
        Ok(())
    }

    /// Refuses a name that touches the number just read.
    fn refuse_glued(&self, example: &str) -> Result<()> {
        let (last, next) = (self.tokens[self.next - 1], self.peek());
        if matches!(last.kind, Kind::Number(_)) && next.kind == Kind::Name && next.at == last.at + last.text.len() {
            return Err(error_at(next.at, format!("is ambiguous: {example}; add brackets or a *")));
        }
        Ok(())
    }
}

/// For a token that follows a complete operand and cannot continue it.
fn misplaced(token: Token, all: &[Token]) -> Error {
    let around = all.windows(3).find(|three| three[1].at == token.at && three[2].at == token.at + 1);
    let ungrouped = around.and_then(|three| without_grouping(&format!("{},{}", three[0].text, three[2].text)));
    let message = match token.kind {
        Kind::Number(_) => format!("needs a sign such as * or + before {}", quoted(token.text)),
        Kind::Strict(sign) => format!("a strict \"{sign}\" leaves no best choice at its edge; write {sign}="),
        Kind::Sign(',') if ungrouped.is_some() => "has a comma between thousands; leave it out, as in 5000".into(),
        Kind::Sign(',') => {
            "has a comma, which only min, max and if take; write decimals with a point, as in 1.5".into()
        }
        Kind::Raised(_) | Kind::Sign('^') => "is ambiguous: this is a second exponent; add brackets".into(),
        _ => format!("this {} closes no bracket", quoted(token.text)),
    };
    error_at(token.at, message)
}
