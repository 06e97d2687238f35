//! Matrices as programs write them: Python's lists and tuples, NumPy's output, MATLAB's matrices, and rows in brackets.

use std::borrow::Cow;

use super::brackets::{List, Node, Parser, only_wraps};
use super::lines;
use crate::error::quoted;
use crate::files::table::cell::Number;
use crate::files::table::grid::Grid;
use crate::files::table::owners;
use crate::input::limits::PAYOFF_ENTRIES;
use crate::{Error, Result};

/// A list that no other holds.
struct Outermost<'a> {
    list: List<'a>,
    /// On its line.
    before: &'a str,
    after: &'a str,
    /// The last text before it, on any line.
    caption: &'a str,
}

pub fn read(text: &str, grid: &mut Grid) -> Result<bool> {
    // Mathematica's lists are Python's, in braces.
    let text = &*if text.contains("{{") { Cow::from(text.replace('{', "[").replace('}', "]")) } else { text.into() };
    let Some(found) = outermost(text)? else { return Ok(false) };
    let matrices: Vec<&Outermost> = found.iter().filter(|each| each.list.shape().len() > 1).collect();
    if matrices.is_empty() {
        return bracketed_rows(&found, grid);
    }
    if let Some(changed) = matrices.iter().find(|each| each.is_in_arithmetic()) {
        return Err(refusal(&changed.list, "the matrix is part of a calculation; paste its result instead"));
    }
    check_unchanged(text, &matrices)?;
    match matrices[..] {
        [only] if only.list.shape().len() == 3 => three_axes(&only.list, grid)?,
        [only] => {
            push_matrix(&only.list, grid)?;
            push_derived(text, only, grid)?;
        }
        [first, second] => {
            let captions = [first, second].map(|each| match each.label() {
                "A" => "A, for player 1",
                "B" => "B, for player 2",
                _ => each.caption,
            });
            let reversed = owners::column_comes_first(captions, format!("line {}", first.list.line), grid.context)?;
            for each in if reversed { [second, first] } else { [first, second] } {
                push_matrix(&each.list, grid)?;
            }
        }
        _ => {
            return Err(refusal(
                &matrices[2].list,
                "this is a third matrix, but a game has one for each of two players",
            ));
        }
    }
    Ok(true)
}

/// Refuses code that goes on to set an entry of a matrix, or to give the first to the column player.
fn check_unchanged(text: &str, matrices: &[&Outermost]) -> Result<()> {
    let labels: Vec<&str> =
        matrices.iter().take(2).map(|each| each.label()).filter(|label| !label.is_empty()).collect();
    for (number, code) in statements(text).filter(|_| !labels.is_empty()) {
        let code = code.replace(' ', "");
        let sets = |label: &&str| {
            code.strip_prefix(label)
                .is_some_and(|rest| rest.starts_with(['(', '[', '+', '-', '*', '/']) && rest.contains('='))
        };
        let reverses = code.contains("Game(")
            && code.ends_with(&format!(",{})", labels[0]))
            && !code.contains(&format!("({},", labels[0]));
        if labels.iter().any(sets) || reverses && labels[0] != "B" {
            return Err(Error::new(
                format!("line {number}"),
                "this changes the game by a calculation; paste its result instead",
            ));
        }
    }
    Ok(())
}

/// Each with its line's number, and without comments.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let of_line = |(number, line)| {
        str::split(line, ['#', '%']).take(1).flat_map(|code| code.split(';')).map(move |code| (number, code))
    };
    lines(text).flat_map(of_line)
}

fn refusal(list: &List, message: impl Into<String>) -> Error {
    Error::new(format!("line {}", list.line), message)
}

impl Outermost<'_> {
    /// The name that it is assigned to.
    fn label(&self) -> &str {
        self.caption.split_once('=').map_or("", |(name, _)| name.trim())
    }

    fn is_in_arithmetic(&self) -> bool {
        let before = self.before.split_once('=').map_or(self.before, |(_, value)| value);
        let function = before.rsplit([' ', ',']).next().unwrap_or_default();
        before.contains(['-', '+', '*', '/', '@'])
            || self.after.trim_start().starts_with(['\'', '.', '-', '+', '*', '/', '^', '@'])
            || self.list.is_tuple && function.ends_with(char::is_alphanumeric)
    }
}

/// The lists that start with a number. `None` if there are none, or the brackets are those of cells.
fn outermost(text: &str) -> Result<Option<Vec<Outermost<'_>>>> {
    let (mut parser, mut found, mut caption) = (Parser::new(text), Vec::<Outermost>::new(), "");
    if !text.contains(['[', '(']) {
        return Ok(None);
    }
    while !parser.rest.is_empty() {
        let before = parser.take_while(|c| !"[(;#%\r\n".contains(c));
        if !before.trim().is_empty() {
            caption = before;
        }
        if !parser.rest.starts_with(['[', '(']) {
            parser.next();
            continue;
        }
        let (line, opens_code) = (parser.line, parser.rest.starts_with("[[") || before.contains('='));
        let Some(list) = parser.list(0) else {
            let cause = match parser.is_past_limit() {
                true => format!("the list is too large: the limit is {PAYOFF_ENTRIES} payoffs"),
                false => "a bracket opens here and does not close as it should".into(),
            };
            return if opens_code { Err(Error::new(format!("line {line}"), cause)) } else { Ok(None) };
        };
        let after = &parser.rest[..parser.rest.floor_char_boundary(16)];
        let after = after.split(['\r', '\n']).next().unwrap_or_default();
        let function = before.rsplit([' ', '=', ',', '-', '*']).next().unwrap_or_default();
        let lists = if list.is_tuple && only_wraps(function) { unwrapped(list) } else { vec![list] };
        let is_cell = |list: &List| {
            found.last().is_some_and(|last| last.list.line == line)
                && list.shape().iter().skip(1).all(|&size| size == 1)
        };
        if lists.iter().any(|list| starts_with_number(list) && is_cell(list)) {
            return Ok(None);
        }
        found.extend(lists.into_iter().filter(starts_with_number).map(|list| Outermost {
            list,
            before,
            after,
            caption,
        }));
    }
    Ok(Some(found).filter(|found| !found.is_empty()))
}

fn unwrapped(call: List) -> Vec<List> {
    let list = |item| if let Node::List(list) = item { Some(List { is_tuple: false, ..list }) } else { None };
    call.items.into_iter().filter_map(list).collect()
}

fn starts_with_number(list: &List) -> bool {
    match list.items.first() {
        Some(Node::List(first)) => starts_with_number(first),
        Some(Node::Word(word)) => Number::read(word).is_some() || word.parse::<f64>().is_ok(),
        None => false,
    }
}

/// One list to a line, and nothing else on it.
fn bracketed_rows(rows: &[Outermost], grid: &mut Grid) -> Result<bool> {
    let is_alone = |row: &Outermost| row.before.trim().is_empty() && row.after.trim_matches([' ', ',', ';']).is_empty();
    let follows = |pair: &[Outermost]| pair[1].list.line == pair[0].list.line + 1;
    let could_be_pairs = rows.iter().all(|row| row.list.items.len() == 2) && rows.windows(2).all(follows);
    if !rows.iter().all(is_alone) || could_be_pairs && (rows.len() == 1 || rows[0].list.is_tuple) {
        return Ok(false);
    }
    let doubt = || refusal(&rows[0].list, "the table is ambiguous: each line may be a row of one matrix, or one pair");
    let (remedy, options) = ("put one more bracket around a matrix", ["Rows of one matrix", "A column of pairs"]);
    if could_be_pairs && grid.context.dialogue.ask("rows", doubt(), remedy, &options)? == 1 {
        return Ok(false);
    }
    for (k, row) in rows.iter().enumerate() {
        if k > 0 && !follows(&rows[k - 1..=k]) {
            grid.skip_rows(1);
        }
        push_row(&row.list, grid)?;
    }
    Ok(true)
}

/// Two matrices, or one of pairs.
fn three_axes(list: &List, grid: &mut Grid) -> Result<()> {
    let (shape, innermost) = (list.shape(), list.lists().flat_map(List::lists).next());
    let holds_pairs = match (shape[0] == 2, shape[2] == 2, innermost.is_some_and(|cell| cell.is_tuple)) {
        (true, true, tuples) if tuples == list.is_tuple => {
            let doubt = refusal(list, "the list is ambiguous: it may be two matrices, or one matrix of pairs");
            let remedy = "write pairs in round brackets inside square ones, or the matrices apart";
            grid.context.dialogue.ask("axes", doubt, remedy, &["Two matrices", "One matrix of pairs"])? == 1
        }
        (true, true, tuples) => tuples,
        (false, false, _) => return Err(refusal(list, "the list is neither two matrices nor one matrix of pairs")),
        (_, pairs, _) => pairs,
    };
    if holds_pairs {
        return push_matrix(list, grid);
    }
    rows_of(list)?.into_iter().try_for_each(|matrix| push_matrix(matrix, grid))
}

fn rows_of<'a>(matrix: &'a List) -> Result<Vec<&'a List<'a>>> {
    let rows: Vec<&List> = matrix.lists().collect();
    match rows.iter().find(|row| row.items.len() != rows[0].items.len()) {
        _ if rows.len() < matrix.items.len() => {
            Err(refusal(matrix, "the matrix holds something other than whole rows"))
        }
        Some(row) => Err(refusal(
            row,
            format!("this row's length is {}, but the first's is {}", row.items.len(), rows[0].items.len()),
        )),
        None => Ok(rows),
    }
}

fn push_matrix(matrix: &List, grid: &mut Grid) -> Result<()> {
    rows_of(matrix)?.into_iter().try_for_each(|row| push_row(row, grid))?;
    grid.skip_rows(1);
    Ok(())
}

fn push_row(row: &List, grid: &mut Grid) -> Result<()> {
    let cells = row.items.iter().map(|item| cell(item, row)).collect::<Result<Vec<_>>>()?;
    grid.push_row(row.line, cells.into_iter())
}

/// Every cell must be a payoff, so that none is taken for a name.
fn cell(item: &Node, row: &List) -> Result<String> {
    match item {
        Node::Word(word) if Number::read(word).is_some() => Ok(word.to_string()),
        Node::Word(word) => {
            Err(refusal(row, format!("{} is not a payoff; write a number such as 2, -0.5 or 1/3", quoted(word))))
        }
        Node::List(pair) => match &pair.items[..] {
            [first @ Node::Word(_), second @ Node::Word(_)] => {
                Ok(format!("{}; {}", cell(first, row)?, cell(second, row)?))
            }
            _ => Err(refusal(pair, "a cell holds one payoff or a pair of them")),
        },
    }
}

/// The second matrix, where a line such as `B = A.T` makes it from the first. `B = -A` is what one matrix means anyway.
fn push_derived(text: &str, first: &Outermost, grid: &mut Grid) -> Result<()> {
    let label = first.label();
    for (number, code) in statements(text).filter(|_| !label.is_empty()) {
        let value = code.split_once('=').map_or(code, |(_, value)| value).replace(' ', "");
        let value = value
            .split_once("Game(")
            .map_or(&*value, |(_, matrices)| matrices.trim_end_matches(')').rsplit(',').next().unwrap_or_default());
        let is_copy = value == label && code.contains('=') && (!code.contains("Game(") || code.contains(','));
        let is_used = value.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == label);
        let transposes = ["$.T", "$'", "$.'", "$.transpose()", "np.transpose($)", "transpose($)"];
        if is_copy {
            return push_matrix(&first.list, grid);
        } else if transposes.iter().any(|form| form.replace('$', label) == value) {
            let rows = rows_of(&first.list)?;
            for column in 0..rows[0].items.len() {
                let cells = rows.iter().map(|row| cell(&row.items[column], row)).collect::<Result<Vec<_>>>()?;
                grid.push_row(number, cells.into_iter())?;
            }
            return Ok(());
        } else if is_used && code.contains('=') && value.trim_start_matches('-') != label {
            return Err(Error::new(
                format!("line {number}"),
                "the second matrix is a calculation; paste its result instead",
            ));
        }
    }
    Ok(())
}
