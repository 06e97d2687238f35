//! The followers' KKT conditions, differentiated and written out in full.

use serde::Serialize;

/// `matrix` · d(unknowns)/dπ = `right`. Each unknown has a column, and its condition has the row of the same index.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct KktSystem {
    /// The conditions' derivatives in the unknowns, by row.
    pub matrix: Vec<Vec<f64>>,
    /// Their derivatives in the strategy, negated.
    pub right: Vec<Vec<f64>>,
    /// Variables that a bound holds are left out, and so are the multipliers of slack constraints.
    pub unknowns: Vec<Unknown>,
}

/// A number that moves with the strategy.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Unknown {
    /// For people to read. Its wording may change.
    pub name: String,
    /// The same for what its row says.
    pub condition: String,
    /// For a follower's variable: its place in the flat profile.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<usize>,
    /// Whose variable or constraint it is. A shared constraint and a sum are no one's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub follower: Option<usize>,
}

impl Unknown {
    pub(crate) fn variable(layout: &super::Layout, entry: usize) -> Self {
        let follower = layout.ranges().position(|own| own.contains(&entry)).unwrap_or_default();
        let place = entry - layout.range(follower).start;
        let name = format!("variable {} of follower {}", place + 1, follower + 1);
        Self { condition: format!("{name} is best"), name, entry: Some(entry), follower: Some(follower) }
    }

    pub(crate) fn multiplier(follower: usize, constraint: usize) -> Self {
        let constraint = format!("constraint {} of follower {}", constraint + 1, follower + 1);
        Self { follower: Some(follower), ..Self::price(&constraint) }
    }

    pub(crate) fn edge(follower: usize) -> Self {
        Self { follower: Some(follower), ..Self::price(&format!("the threshold of follower {}", follower + 1)) }
    }

    pub(crate) fn price(constraint: &str) -> Self {
        Self {
            name: format!("price of {constraint}"),
            condition: format!("{constraint} binds"),
            entry: None,
            follower: None,
        }
    }

    pub(crate) fn sum(index: usize) -> Self {
        let name = format!("sum {}", index + 1);
        Self { condition: format!("{name} adds up"), name, entry: None, follower: None }
    }
}
