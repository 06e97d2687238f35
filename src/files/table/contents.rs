//! A table once its layout is understood, before it becomes a scenario or a pasted block.

use super::grid::Context;
use super::{names, owners};
use crate::files::Layout;
use crate::files::draft::Draft;
use crate::{Result, Scenario};

/// What a table holds. One matrix alone gives the first follower's payoffs.
pub struct Table {
    pub draft: Draft,
    pub layout: Layout,
    /// Whether the rows, and the columns, had names.
    pub named: [bool; 2],
}

impl Table {
    pub fn is_one_matrix(&self) -> bool {
        self.layout == Layout::OneMatrix
    }

    fn action_names(&self, axis: usize) -> Option<&Vec<String>> {
        self.draft.game.action_names.as_ref().filter(|_| self.named[axis]).map(|lists| &lists[axis])
    }

    /// Whether two matrices have the same size and, where both have names, the same rows and columns.
    pub fn is_alike(&self, other: &Self) -> bool {
        let agree = |axis: usize| {
            let lists = self.action_names(axis).zip(other.action_names(axis));
            lists.is_none_or(|(own, others)| own.iter().zip(others).all(|(a, b)| names::folded(a) == names::folded(b)))
        };
        self.draft.game.payoffs.shape == other.draft.game.payoffs.shape && agree(0) && agree(1)
    }

    /// One game from two like matrices, whose sheets' names are their players'.
    pub fn of_two_sheets(first: (String, Self), second: (String, Self), context: &Context) -> Result<Self> {
        let is_swapped = owners::column_comes_first([&first.0, &second.0], String::new(), context)?;
        let [(row_player, mut table), (column_player, other)] =
            if is_swapped { [second, first] } else { [first, second] };
        let (game, cells) = (&mut table.draft.game, other.draft.cells());
        if table.named == [false; 2] {
            (game.action_names, table.named) = (other.draft.game.action_names.clone(), other.named);
        }
        game.follower_names = Some(vec![names::follower(&row_player), names::follower(&column_player)]);
        let mut payoffs = other.draft.into_payoffs().take(cells).enumerate();
        payoffs.try_for_each(|(cell, payoff)| table.draft.set(1, cell, payoff))?;
        Ok(Self { layout: Layout::TwoMatrices, ..table })
    }

    pub fn scenario(mut self) -> Result<(Scenario, Layout)> {
        if self.is_one_matrix() {
            self.draft.make_zero_sum()?;
        }
        Ok((self.draft.finish()?, self.layout))
    }
}
