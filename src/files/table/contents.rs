//! A table once its layout is understood, before it becomes a scenario or a pasted block.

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
    pub fn scenario(mut self) -> Result<(Scenario, Layout)> {
        if self.layout == Layout::OneMatrix {
            self.draft.make_zero_sum()?;
        }
        Ok((self.draft.finish()?, self.layout))
    }
}
