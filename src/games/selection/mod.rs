//! The game of Theorem 1: the leader picks one of several normal-form games, and the followers
//! reach one of its equilibria.

mod comparison;
mod data;
mod weights;

pub use comparison::{ActionValues, Choice, Comparison, ListedEquilibrium};
pub use data::SelectionGame;
