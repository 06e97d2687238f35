//! CSV, TSV and pasted cells, in three layouts: cells that hold a pair, two matrices, and one row per profile.

mod cell;
mod columns;
mod grid;
mod layout;
mod matrices;
mod matrix;
mod names;
mod paste;
mod profiles;
mod records;
mod separator;
mod stack;
mod values;
mod write;

pub use cell::Holds;
pub use layout::read;
pub use paste::{Block, BlockOptions, parse_block};
pub use write::{to_csv, write};
