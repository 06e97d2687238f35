//! The layout with one row per profile: each follower's action, then each follower's payoff.

use std::collections::BTreeMap;

use super::cell::{Holds, Kind};
use super::columns::Columns;
use super::contents::Table;
use super::grid::Grid;
use super::names;
use super::values::Values;
use crate::error::quoted;
use crate::files::draft::{ACTION, Draft, FOLLOWER, check_shape, numbered, placed};
use crate::files::{Layout, Payoff};
use crate::input::limits::{MATRIX_FOLLOWERS, TOTAL_ACTIONS};
use crate::input::number::parse_number;
use crate::{Error, Result};

/// Further columns, filled in the first row, for what a table of payoffs has no place for.
pub const SETTINGS: [&str; 3] = ["title", "rationality", "budget"];

pub fn read(grid: &Grid, columns: &Columns) -> Result<Table> {
    let (top, followers) = (columns.header.unwrap_or(columns.rows.start), columns.payoffs.len());
    if columns.actions.len() != followers {
        let found = format!("the table has {followers} columns of payoffs but {} of actions", columns.actions.len());
        let wanted = "each follower needs one of each, as in \"Ann, Bo, Ann payoff, Bo payoff\"";
        return Err(Error::new(grid.line(top), format!("{found}; {wanted}")));
    }
    let actions = all_actions(grid, columns)?;
    let shape: Vec<usize> = actions.iter().map(|actions| actions.cells.len()).collect();
    check_shape(&shape).map_err(|error| placed(grid.line(top), &error))?;

    let (mut draft, values) =
        (Draft::new(&shape)?, Values::new(grid, Holds::One, columns.rows.clone(), &columns.payoffs));
    let mut row_of_cell = vec![None; draft.cells()];
    for (k, row) in columns.rows.clone().enumerate() {
        let cell = actions.iter().fold(0, |cell, own| cell * own.cells.len() + usize::from(own.played[k]));
        for (follower, &column) in columns.payoffs.iter().enumerate() {
            draft.set(follower, cell, values.get(row, column, 0)?)?;
        }
        if let Some(earlier) = row_of_cell[cell].replace(row) {
            let message = format!("the profile {} is on {} already", describe(&actions, cell), grid.line(earlier));
            return Err(Error::new(grid.line(row), message));
        }
        // A decimal comma without quotes pushes the last payoff out of its column.
        let past = grid.width(top).max(columns.payoffs.iter().max().map_or(0, |last| last + 1));
        if let Some(column) = (past..grid.width(row)).find(|&column| grid.kind(row, column).is_value()) {
            return Err(grid.error(row, column, "is a number past the last column; put a decimal comma in quotes"));
        }
    }
    if let Some(cell) = row_of_cell.iter().position(Option::is_none) {
        return Err(missing(grid, columns, &actions, cell));
    }

    if actions.iter().any(|own| own.cells != numbered(ACTION, own.cells.len())) {
        draft.game.action_names = Some(actions.into_iter().map(|own| own.names).collect());
    }
    draft.title = grid.title(top);
    if let Some(header) = columns.header {
        read_header(grid, columns, header, &values, &mut draft)?;
    }
    let named = [draft.game.action_names.is_some(); 2];
    Ok(Table { draft, layout: Layout::Profiles, named })
}

/// Letter case tells actions apart, unless the rows list every profile only if it is ignored, and in just one way.
fn all_actions<'a>(grid: &'a Grid, columns: &Columns) -> Result<Vec<Actions<'a>>> {
    let read = |key: fn(&str) -> String| {
        columns.actions.iter().map(|&column| Actions::read(grid, columns, column, key)).collect::<Result<Vec<_>>>()
    };
    let (mut exact, rows) = (read(names::key)?, columns.rows.len());
    if exact.iter().map(|own| own.cells.len()).fold(1, usize::saturating_mul) <= rows {
        return Ok(exact);
    }
    let mut folded = read(names::folded)?;
    // A reading lists the followers whose case it ignores.
    let mut readings = vec![Vec::new()];
    for doubtful in (0..exact.len()).filter(|&i| folded[i].cells.len() < exact[i].cells.len()).take(MATRIX_FOLLOWERS) {
        readings.extend(readings.clone().into_iter().map(|reading| [reading, vec![doubtful]].concat()));
    }
    readings.retain(|reading| {
        let count = |i: usize| if reading.contains(&i) { folded[i].cells.len() } else { exact[i].cells.len() };
        (0..exact.len()).map(count).fold(1, usize::saturating_mul) == rows
    });
    if let [reading] = &readings[..] {
        reading.iter().for_each(|&i| std::mem::swap(&mut exact[i], &mut folded[i]));
    }
    Ok(exact)
}

/// One follower's actions, in the order in which they first appear.
struct Actions<'a> {
    cells: Vec<&'a str>,
    names: Vec<String>,
    first_rows: Vec<usize>,
    /// The action in each row.
    played: Vec<u16>,
}

impl<'a> Actions<'a> {
    fn read(grid: &'a Grid, columns: &Columns, column: usize, key: fn(&str) -> String) -> Result<Self> {
        let mut actions = Self { cells: Vec::new(), names: Vec::new(), first_rows: Vec::new(), played: Vec::new() };
        let (mut known, mut alike) = (BTreeMap::new(), BTreeMap::new());
        for row in columns.rows.clone() {
            let cell = grid.text(row, column);
            let action = *known.entry(cell).or_insert_with(|| *alike.entry(key(cell)).or_insert(actions.cells.len()));
            if action == TOTAL_ACTIONS {
                return Err(grid.error(row, column, format!("the game is too large: the limit is {action} actions")));
            }
            if action == actions.cells.len() {
                actions.cells.push(cell);
                actions.names.push(grid.name(row, column)?);
                actions.first_rows.push(row);
            }
            actions.played.push(action as u16);
        }
        Ok(actions)
    }
}

/// Each follower's action in a row-major cell.
fn profile(actions: &[Actions], cell: usize) -> Vec<usize> {
    let stride = |i: usize| actions[i + 1..].iter().map(|later| later.cells.len()).product::<usize>();
    (0..actions.len()).map(|i| cell / stride(i) % actions[i].cells.len()).collect()
}

fn describe(actions: &[Actions], cell: usize) -> String {
    let names: Vec<String> = actions.iter().zip(profile(actions, cell)).map(|(own, k)| quoted(own.cells[k])).collect();
    format!("({})", names.join(", "))
}

/// Points at the rarest action, since a misspelt one leaves profiles without a row.
fn missing(grid: &Grid, columns: &Columns, actions: &[Actions], cell: usize) -> Error {
    let mut rarest = (usize::MAX, 0, 0);
    for (own, &column) in actions.iter().zip(&columns.actions) {
        let mut uses = vec![0; own.cells.len()];
        own.played.iter().for_each(|&action| uses[usize::from(action)] += own.cells.len());
        rarest = uses.into_iter().zip(&own.first_rows).map(|(uses, &row)| (uses, row, column)).fold(rarest, Ord::min);
    }
    let (_, row, column) = rarest;
    let (profile, name) = (describe(actions, cell), quoted(grid.text(row, column)));
    grid.error(row, column, format!("no row has the profile {profile}; add it, or check how {name} is spelt here"))
}

fn read_header(grid: &Grid, columns: &Columns, header: usize, values: &Values, draft: &mut Draft) -> Result<()> {
    let followers = columns.actions.len();
    if !columns.actions.iter().map(|&column| grid.text(header, column)).eq(&numbered(FOLLOWER, followers)) {
        let name = |&column: &usize| {
            grid.name(header, column).map(|name| if columns.are_standard { name } else { names::follower(&name) })
        };
        draft.game.follower_names = Some(columns.actions.iter().map(name).collect::<Result<_>>()?);
    }
    let row = columns.rows.start;
    for column in (2 * followers..grid.width(header)).filter(|&column| grid.kind(row, column) != Kind::Empty) {
        let number = || match values.get(row, column, 0)? {
            Payoff::Number(number) => Ok(number),
            Payoff::Text(text) => parse_number(&text),
        };
        match SETTINGS.iter().position(|&setting| columns.are_standard && setting == grid.text(header, column)) {
            Some(0) => draft.title = Some(names::read(grid.text(row, column))),
            Some(1) => draft.game.rationality = number()?,
            Some(_) => draft.game.budget = number()?,
            None => {}
        }
    }
    Ok(())
}
