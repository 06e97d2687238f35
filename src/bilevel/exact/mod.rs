//! For games whose constraints are linear and whose payoffs are linear or quadratic: the leader's best strategy, with a proof.

mod columns;
mod deviation;
mod duality;
mod least_broken;
mod player;
mod ray;
mod report;
mod rival;
mod safe_side;
mod search;
mod system;
mod ties;

pub use report::{prove, report_no_choice};
pub use system::{Equilibria, Leader, System};
