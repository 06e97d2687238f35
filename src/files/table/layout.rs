//! Decides which layout a table has, or asks. Files and pasted text both come here.

use super::cell::{Holds, Kind};
use super::columns::Columns;
use super::contents::Table;
use super::grid::{Context, Grid};
use super::matrices::Matrices;
use super::{notation, profiles, regroup, separator};
use crate::error::quoted;
use crate::files::Layout;
use crate::vector::CompactSort;
use crate::{Error, Result};

pub fn read(text: &str, context: &Context) -> Result<Table> {
    let (cells, separators) = separator::find(text, context.parameters);
    if !separator::starts_as_saved(cells, separators[0])
        && let Some(grid) = notation::read(text, context)?
    {
        return understand(&grid);
    }
    let attempt = |separator| understand(&Grid::read(cells, separator, context)?);
    let mut results: Vec<(u8, Result<Table>)> = separators.iter().map(|&each| (each, attempt(each))).collect();
    // A whole game is likelier than one matrix, and that than a refusal. Among refusals the likeliest separator's is given.
    let rank = |result: &Result<Table>| result.as_ref().map_or(2, |table| u8::from(table.layout == Layout::OneMatrix));
    results.order_by(|a, b| rank(&a.1).cmp(&rank(&b.1)));
    let pick = match &results[..] {
        [(first, best), (second, next @ Ok(_)), ..] if rank(best) == rank(next) => {
            let [first, second] = [*first, *second].map(char::from);
            let doubt = format!("the table is ambiguous: either {first:?} or {second:?} may separate its cells");
            let [one, other] = [first, second].map(|each| format!("Cells are separated by {each:?}"));
            let remedy = format!("say which in a first line such as sep={second}");
            context.dialogue.ask("separator", Error::new("line 1", doubt), &remedy, &[&one, &other])?
        }
        _ => 0,
    };
    results.swap_remove(pick).1
}

pub fn understand(grid: &Grid) -> Result<Table> {
    if let Some(columns) = Columns::standard(grid) {
        return profiles::read(grid, &columns);
    }
    // A table of single numbers on the page has no use for a game's layouts.
    let wants_game = grid.context.prefer != Some(Holds::One);
    if wants_game && let Some(regrouped) = regroup::regrouped(grid)? {
        return match Columns::standard(&regrouped) {
            Some(columns) => profiles::read(&regrouped, &columns),
            None => Matrices::find(&regrouped, Holds::Pair)?.table(),
        };
    }
    if wants_game && let Some(matrices) = Matrices::after_sizes(grid)? {
        return matrices.table();
    }
    let pairs = || Matrices::find(grid, Holds::Pair)?.table();
    let [pair_cells, either_cells, single_cells] = [Kind::Pair, Kind::Either, Kind::One].map(|kind| grid.count(kind));
    // Its single numbers may name rows and columns.
    if pair_cells > 0 && 2 * (pair_cells + either_cells) >= single_cells {
        return pairs();
    }
    let single = if wants_game {
        single_numbers(grid)
    } else {
        Matrices::find(grid, Holds::One).and_then(|found| found.table())
    };
    if either_cells == 0 {
        return single;
    }
    match (single, pairs()) {
        (Ok(single), Ok(pairs)) => Ok(if commas_are_decimal(grid, single.layout)? { single } else { pairs }),
        (Ok(table), _) | (_, Ok(table)) => Ok(table),
        (_, refusal) if either_cells > single_cells && !has_gap(grid) => refusal,
        (refusal, _) => refusal,
    }
}

fn single_numbers(grid: &Grid) -> Result<Table> {
    let matrices = Matrices::find(grid, Holds::One).and_then(|found| found.table());
    let Some(columns) = Columns::infer(grid)? else { return matrices };
    let ask = |doubt: &str, remedy: &str, options: &[&str]| {
        grid.context.dialogue.ask(
            "layout",
            Error::new(grid.line(0), format!("the table is ambiguous: {doubt}")),
            remedy,
            options,
        )
    };
    match (profiles::read(grid, &columns), matrices) {
        (Ok(profiles), Ok(matrices)) if !columns.are_evident && matrices.layout == Layout::TwoMatrices => {
            let (doubt, remedy) = (
                "it reads as two matrices, and as one row per profile",
                "name the matrices' rows, or remove the empty row",
            );
            Ok(if ask(doubt, remedy, &["Two matrices", "One row per profile"])? == 0 { matrices } else { profiles })
        }
        (Err(refusal), Ok(matrix)) if matrix.layout == Layout::OneMatrix && columns.are_evident => Err(refusal),
        (Err(refusal), Ok(matrix)) if matrix.layout == Layout::OneMatrix && columns.nearly_list_profiles(grid) => {
            let doubt = format!("it may be one matrix, or one row per profile with a fault ({refusal})");
            ask(&doubt, "name the matrix's rows, or mend the fault", &["One matrix"]).map(|_| matrix)
        }
        (Ok(table), _) | (_, Ok(table)) => Ok(table),
        (refusal, _) if columns.are_evident => refusal,
        (_, refusal) => refusal,
    }
}

fn has_gap(grid: &Grid) -> bool {
    (1..grid.height()).any(|row| grid.gap_above(row) > 0 && grid.has_payoffs(row - 1, Holds::One))
}

/// For a table that reads as pairs, and with decimal commas in the layout `single`.
fn commas_are_decimal(grid: &Grid, single: Layout) -> Result<bool> {
    let rows: Vec<usize> = (0..grid.height()).filter(|&row| grid.has_payoffs(row, Holds::One)).collect();
    let rows_are_named = rows.iter().all(|&row| grid.kind(row, grid.first_filled(row)) == Kind::Text);
    // Cells out of a spreadsheet are as often one player's payoffs as a whole game.
    let from_spreadsheet = grid.context.is_pasted && grid.separator == b'\t';
    match (grid.context.prefer, single) {
        (Some(holds), _) => Ok(holds == Holds::One),
        (_, Layout::OneMatrix) if !from_spreadsheet => Ok(false),
        // Two matrices repeat their rows' names, or have the semicolons that go with decimal commas.
        (_, Layout::TwoMatrices | Layout::Profiles) if rows_are_named || grid.separator == b';' && rows.len() > 2 => {
            Ok(true)
        }
        _ => {
            let in_row = |row| Some((row, grid.kinds(row).iter().position(|&kind| kind == Kind::Either)?));
            let (row, column) = (0..grid.height()).find_map(in_row).unwrap_or_default();
            let text = grid.text(row, column);
            let (pair, number) = (text.replace(',', ", "), text.replace(',', "."));
            let doubt = format!(
                "{} is ambiguous: every cell could be a pair, or one number with a decimal comma",
                quoted(text)
            );
            let options = [format!("The pair {pair}"), format!("The number {number}")];
            let remedy = format!("write {} or {number}", quoted(&pair));
            Ok(grid.context.dialogue.ask(
                "commas",
                grid.error(row, column, doubt),
                &remedy,
                &[&options[0], &options[1]],
            )? == 1)
        }
    }
}
