//! In a table with one row per profile, which columns hold actions and which hold payoffs.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cell::{Holds, Kind};
use super::grid::Grid;
use super::{names, owners, stack};
use crate::Result;
use crate::input::limits::MATRIX_FOLLOWERS;

/// Follows a follower's name in the heading of its payoffs.
const PAYOFF_SUFFIX: &str = " payoff";
const MAX_WIDTH: usize = 4 * MATRIX_FOLLOWERS;
/// Rows enough to find a header, or to tell what a column holds.
const SAMPLE_ROWS: usize = 200;

pub struct Columns {
    pub header: Option<usize>,
    pub rows: Range<usize>,
    /// One column for each follower.
    pub actions: Vec<usize>,
    pub payoffs: Vec<usize>,
    /// Whether the header is `Ann, Bo, Ann payoff, Bo payoff`.
    pub are_standard: bool,
    /// Whether the table was clearly meant to have this layout.
    pub are_evident: bool,
}

/// The header `Ann, Bo, Ann payoff, Bo payoff`.
pub fn standard_header(followers: &[String]) -> impl Iterator<Item = String> {
    followers.iter().cloned().chain(followers.iter().map(|name| format!("{name}{PAYOFF_SUFFIX}")))
}

/// The number of followers, if a row starts like `Ann, Bo, Ann payoff, Bo payoff`.
pub fn standard_followers(row: &[&str]) -> Option<usize> {
    (2..=MATRIX_FOLLOWERS.min(row.len() / 2))
        .rfind(|&followers| (0..followers).all(|i| row[followers + i].strip_suffix(PAYOFF_SUFFIX) == Some(row[i])))
}

impl Columns {
    pub fn standard(grid: &Grid) -> Option<Self> {
        (0..grid.height().saturating_sub(1).min(SAMPLE_ROWS)).find_map(|header| {
            let headings: Vec<&str> = (0..grid.width(header)).map(|column| grid.text(header, column)).collect();
            let followers = standard_followers(&headings)?;
            Some(Self {
                header: Some(header),
                rows: header + 1..stack::end(grid, header + 1),
                actions: (0..followers).collect(),
                payoffs: (followers..2 * followers).collect(),
                are_standard: true,
                are_evident: true,
            })
        })
    }

    /// Works the columns out from their headings and content. `None` if they cannot be this layout's.
    pub fn infer(grid: &Grid) -> Result<Option<Self>> {
        let rows = stack::extent(grid, Holds::One)?;
        let sample = rows.start..rows.end.min(rows.start + SAMPLE_ROWS);
        let width = sample.clone().map(|row| grid.width(row)).max().unwrap_or(0);
        if width > MAX_WIDTH {
            return Ok(None);
        }
        let mostly = |column: usize, test: fn(Kind) -> bool| {
            2 * sample.clone().filter(|&row| test(grid.kind(row, column))).count() > sample.len()
        };
        // A row of units may lie between. It is then refused as a row of the table, and not taken for the header.
        let is_header = |&row: &usize| grid.filled(row).count() >= width.clamp(3, 4);
        let header = (rows.start.saturating_sub(2)..rows.start).rfind(is_header);
        let rows = header.map_or(rows.start, |header| header + 1)..rows.end;
        let heading = |column: usize| header.map_or("", |row| grid.text(row, column));
        // pandas and R number the rows in a column with no heading.
        let is_index = |column: usize| header.is_some() && heading(column).is_empty();
        let used = (0..width)
            .filter(|&c| mostly(c, |kind| kind != Kind::Empty) && !is_index(c) && !names::is_notes(heading(c)));
        let (numbers, texts): (Vec<usize>, Vec<usize>) =
            used.clone().partition(|&column| mostly(column, Kind::is_value));
        let (marked, unmarked): (Vec<usize>, Vec<usize>) =
            used.clone().partition(|&column| names::mentions_payoff(heading(column)));

        let are_evident = marked.len() >= 2 || texts.len() >= 2;
        let (mut actions, mut payoffs) = match () {
            () if marked.len() >= 2 => (unmarked, marked),
            () if texts.len() >= 2 && texts.len() >= numbers.len() => (texts, numbers),
            () => {
                let mut actions: Vec<usize> = used.collect();
                let payoffs = actions.split_off(actions.len().div_ceil(2));
                (actions, payoffs)
            }
        };
        let stems: Vec<String> = (0..width).map(|column| names::stem(heading(column))).collect();
        let owner = |payoff: &usize| {
            let mut owners = actions.iter().filter(|&&action| stems[action] == stems[*payoff]);
            owners.next().filter(|_| owners.next().is_none()).copied()
        };
        let owners: Vec<Option<usize>> = payoffs.iter().map(owner).collect();
        let owned = |action: &usize| owners.iter().position(|&owner| owner == Some(*action)).map(|k| payoffs[k]);
        let by_name: Vec<(usize, usize)> =
            actions.iter().filter_map(|action| Some((*action, owned(action)?))).collect();
        // A further column of payoffs, such as their total, belongs to no follower.
        if by_name.len() >= 2 && by_name.len() == actions.len().min(payoffs.len()) {
            (actions, payoffs) = by_name.into_iter().unzip();
        } else if let Some(seats) = seats(&payoffs, &heading) {
            // Actions without numbers are in the players' order.
            let order = self::seats(&actions, &heading)
                .filter(|own| own.len() == seats.len())
                .unwrap_or((0..seats.len()).collect());
            payoffs =
                order.iter().filter_map(|seat| Some(payoffs[seats.iter().position(|own| own == seat)?])).collect();
        }
        // Without such signs, a column that never changes is likelier a row of some matrix.
        let varies = |&column: &usize| rows.clone().any(|row| grid.text(row, column) != grid.text(rows.start, column));
        let plausible = payoffs.len() >= 2 && (are_evident || actions.iter().all(varies));
        Ok(plausible.then_some(Self { header, rows, actions, payoffs, are_standard: false, are_evident }))
    }

    /// Whether the rows would list every profile once, but for a slip or two.
    pub fn nearly_list_profiles(&self, grid: &Grid) -> bool {
        let actions = |&column: &usize| {
            let mut seen = BTreeMap::new();
            self.rows.clone().filter(|&row| seen.insert(grid.text(row, column), row).is_none()).count()
        };
        let profiles = self.actions.iter().map(actions).fold(1, usize::saturating_mul);
        self.actions.len() == self.payoffs.len()
            && (profiles.div_ceil(2) + 1..=profiles.saturating_add(2)).contains(&self.rows.len())
    }
}

/// Each column's player, if the headings number them all, as in `Payoff P2, Payoff P1`.
fn seats<'a>(columns: &[usize], heading: &dyn Fn(usize) -> &'a str) -> Option<Vec<usize>> {
    let seats: Vec<usize> = columns.iter().map(|&column| owners::seat(heading(column))).collect::<Option<_>>()?;
    (0..seats.len()).all(|seat| seats.contains(&seat)).then_some(seats)
}
