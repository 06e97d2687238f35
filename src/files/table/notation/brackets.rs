//! The nested lists in a piece of Python, NumPy output or MATLAB.

use std::borrow::Cow;

use crate::input::limits::PAYOFF_ENTRIES;

/// Two matrices of pairs in a call or two.
const MAX_DEPTH: usize = 8;

pub enum Node<'a> {
    Word(Cow<'a, str>),
    List(List<'a>),
}

pub struct List<'a> {
    pub items: Vec<Node<'a>>,
    pub is_tuple: bool,
    pub line: usize,
}

impl<'a> List<'a> {
    pub fn lists(&self) -> impl Iterator<Item = &Self> {
        self.items.iter().filter_map(|item| if let Node::List(list) = item { Some(list) } else { None })
    }

    /// Along the first entries.
    pub fn shape(&self) -> Vec<usize> {
        let inner = if let Some(Node::List(first)) = self.items.first() { first.shape() } else { Vec::new() };
        [vec![self.items.len()], inner].concat()
    }
}

pub struct Parser<'a> {
    pub rest: &'a str,
    pub line: usize,
    nodes: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, nodes: 0 }
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// A line ending comes as `\n`, and takes the place of a comment.
    pub fn next(&mut self) -> Option<char> {
        if self.rest.starts_with(['#', '%']) {
            self.take_while(|c| !matches!(c, '\r' | '\n'));
        }
        let next = self.rest.chars().next()?;
        self.rest = self.rest.strip_prefix("\r\n").unwrap_or(&self.rest[next.len_utf8()..]);
        let ends_line = matches!(next, '\r' | '\n');
        self.line += usize::from(ends_line);
        Some(if ends_line { '\n' } else { next })
    }

    pub fn is_past_limit(&self) -> bool {
        self.nodes > 2 * PAYOFF_ENTRIES
    }

    /// The list that opens here. `None` if it never closes, or is too deep or too long.
    pub fn list(&mut self, depth: usize) -> Option<List<'a>> {
        let (line, is_tuple) = (self.line, self.next().filter(|_| depth < MAX_DEPTH)? == '(');
        let (mut items, mut rows, mut row_line) = (Vec::new(), Vec::new(), line);
        loop {
            self.nodes += usize::from(!self.rest.starts_with([',', ' ']));
            if self.is_past_limit() {
                return None;
            }
            let word = self.take_while(|c| !c.is_whitespace() && !"[](),;#%".contains(c));
            if self.rest.starts_with(['[', '(']) {
                let list = self.list(depth + 1)?;
                items.extend(if word.is_empty() { vec![Node::List(list)] } else { called(word, list) });
                continue;
            }
            if !word.is_empty() {
                let unquoted = word.strip_prefix(['\'', '"']).and_then(|inside| inside.strip_suffix(['\'', '"']));
                items.push(Node::Word(unquoted.unwrap_or(word).into()));
            }
            let next = self.next()?;
            let closes = matches!(next, ']' | ')');
            // MATLAB's rows. NumPy also breaks a long row, but that lies in an inner list.
            let ends_row = next == ';' || next == '\n' && depth == 0 || closes && !rows.is_empty();
            if ends_row && !is_tuple && matches!(items.first(), Some(Node::Word(_))) {
                rows.push(Node::List(List { items: std::mem::take(&mut items), is_tuple, line: row_line }));
            }
            if items.is_empty() {
                row_line = self.line;
            }
            if closes {
                rows.append(&mut items);
                return (is_tuple == (next == ')')).then_some(List { items: rows, is_tuple, line });
            }
        }
    }
}

/// Whether a function gives back what it is given, as far as the numbers go.
pub fn only_wraps(function: &str) -> bool {
    let name = function.rsplit('.').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit());
    ["array", "asarray", "matrix", "mat", "tensor", "float", "int", "Game"]
        .iter()
        .any(|known| name.eq_ignore_ascii_case(known))
}

/// What a call inside a list stands for. An unknown one stays a word, which is refused as a payoff.
fn called<'a>(function: &'a str, arguments: List<'a>) -> Vec<Node<'a>> {
    match &arguments.items[..] {
        [Node::Word(above), Node::Word(below)] if function.ends_with("Fraction") => {
            vec![Node::Word(format!("{above}/{below}").into())]
        }
        _ if only_wraps(function) => {
            let is_option = |item: &Node| matches!(item, Node::Word(word) if word.contains('='));
            arguments.items.into_iter().filter(|item| !is_option(item)).collect()
        }
        _ => vec![Node::Word(format!("{function}(…)").into())],
    }
}
