//! Tables. Every notation becomes one grid of cells, whose layout is pairs, one or two matrices, or one row per profile.

mod cell;
mod columns;
mod contents;
mod grid;
mod layout;
mod markup;
mod matrices;
mod matrix;
mod merges;
mod names;
mod notation;
mod owners;
mod paste;
mod profiles;
mod records;
mod regroup;
mod separator;
mod stack;
mod values;
mod write;

pub use cell::Holds;
pub use contents::Table;
pub use grid::{Context, Grid, cell_name};
pub use layout::read;
pub use merges::{Merge, understand_merged};
pub use paste::{Block, BlockOptions, parse_block, read_pasted};
pub use records::Records;
pub use write::{to_csv, write};
