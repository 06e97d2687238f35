//! A two-player matrix game in which the row player commits first, and the column player replies.

mod arithmetic;
mod bimatrix;
mod data;
pub mod pictures;
mod values;

pub use data::CommitmentGame;
pub use values::{Commitment, Committed, Fractions, commitment};
