//! For any typed game: good strategies, from smooth programs that are solved only locally. Nothing here is a proof.

mod branch;
mod climbs;
mod neighbours;
mod piece;
mod threat;
mod ties;
mod tree;

pub use climbs::suggest;
pub use piece::{MAX_UNKNOWNS, SingleLevel, unknowns};
pub use ties::{extreme_tie, is_on_a_face};
pub use tree::Tree;
