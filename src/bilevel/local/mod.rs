//! For any typed game: good strategies, from smooth programs that are solved only locally. Nothing here is a proof.

mod climbs;
mod piece;
mod ties;
mod tree;

pub use climbs::suggest;
pub use piece::{MAX_SEARCHED, MAX_TIED, SingleLevel, unknowns};
pub use ties::extreme_tie;
pub use tree::Tree;
