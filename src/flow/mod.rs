//! How the distribution over equilibria moves with the leader's strategy, and what the KKT gradient misses of it.
//! Reference: Wang et al., "Coordinating Followers to Reach Better Equilibria", AAAI 2022, Theorems 2 and 3.

mod basins;
mod cache;
mod conditions;
mod continuum;
mod density;
pub(crate) mod expected;
pub(crate) mod mix_responses;
pub(crate) mod prospects;
mod quantiles;
mod selection_term;
mod two_by_two;

#[doc(hidden)]
pub use basins::{Basins, PayoffCurve};
pub use conditions::{Conditions, check_conditions};
#[doc(hidden)]
pub use continuum::Continuum;
pub(crate) use continuum::continuum;
pub(crate) use density::Family;
pub use expected::{ExpectedGradient, expected_gradient};
pub(crate) use two_by_two::TwoByTwo;
