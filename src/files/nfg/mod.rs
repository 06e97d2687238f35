//! Gambit's strategic-form files.

mod label;
mod read;
mod tokens;
mod write;

pub use read::read;
pub use write::write;

/// The row-major cell of each profile in a file, where the first follower's action varies fastest.
fn cells_in_file_order(shape: &[usize]) -> impl Iterator<Item = usize> {
    (0..shape.iter().product()).map(move |position: usize| {
        shape.iter().fold((0, position), |(cell, rest), actions| (cell * actions + rest % actions, rest / actions)).0
    })
}
