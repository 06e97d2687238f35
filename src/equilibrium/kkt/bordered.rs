//! Kᵀ as independent blocks inside a thin border.
//!
//! With J = B + L Rᵀ, the system Kᵀ [y; ν] = [r; 0] reads Bᵀ y + [R Cᵀ] s = r and E s − [L Cᵀ]ᵀ y = 0, where
//! s = [Lᵀ y; ν] and E = diag(1, 0).

use nalgebra::DMatrix;

use super::{ActiveSet, balance};
use crate::game::Block;
use crate::numerics::arrow::{self, Arrow, Border};
use crate::numerics::factors::Factors;
use crate::vector::{magnitude, negated};

/// Blocks are held to a test this much stricter than a whole matrix, since the border magnifies their rounding.
const BLOCK_STRICTNESS: f64 = 1e3;

/// The factors of the scaled Kᵀ, and the scaling. `None` if a block has no sound inverse.
pub fn factorise(
    blocks: &[Block],
    left: &DMatrix<f64>,
    right: &DMatrix<f64>,
    active: &ActiveSet,
) -> Option<(Arrow, Vec<f64>)> {
    let (free, rank) = (&active.free, left.ncols());
    let kept: Vec<_> =
        blocks.iter().map(|block| (block, block.kept(free))).filter(|(_, kept)| !kept.is_empty()).collect();
    let entry = |block: &Block, row: usize, column: usize| block.entries[row * block.variables.len() + column];
    let mut diagonal = vec![0.0; free.len()];
    kept.iter().for_each(|(block, kept)| kept.iter().for_each(|&(a, at)| diagonal[at] = entry(block, a, a)));
    let scaling = balance(active, &diagonal);

    let blocks = kept.iter().map(|(block, kept)| {
        let scaled = |r: usize, c: usize| entry(block, kept[c].0, kept[r].0) * scaling[kept[r].1] * scaling[kept[c].1];
        if kept.len() == 1 && scaled(0, 0).abs() > 0.5 {
            return arrow::Block::Scalar(kept[0].1, 1.0 / scaled(0, 0));
        }
        let matrix = || DMatrix::from_fn(kept.len(), kept.len(), scaled);
        let factors = Factors::regular(matrix(), BLOCK_STRICTNESS).unwrap_or_else(|| Factors::singular(&matrix()));
        arrow::Block::Matrix(kept.iter().map(|&(_, at)| at).collect(), factors)
    });

    let mut border = Border::default();
    for k in 0..rank {
        let scaled = |matrix: &DMatrix<f64>| -> Vec<f64> {
            free.iter().zip(&scaling).map(|(&variable, scale)| matrix[(variable, k)] * scale).collect()
        };
        // Moving the size to one side keeps the complement's entries free of units.
        let (mut row, mut column) = (scaled(left), scaled(right));
        let size = Some(magnitude(&row)).filter(|&size| size > 0.0).unwrap_or(1.0);
        row.iter_mut().zip(&mut column).for_each(|(row, column)| (*row, *column) = (-*row / size, *column * size));
        border.rows.push(row);
        border.columns.push(column);
    }
    for (row, scale) in active.rows.iter().zip(&scaling[free.len()..]) {
        let mut column = vec![0.0; free.len()];
        row.entries.iter().for_each(|&(at, coefficient)| column[at] = coefficient * scaling[at] * scale);
        border.rows.push(negated(&column));
        border.columns.push(column);
    }
    let corner = DMatrix::from_fn(border.rows.len(), border.rows.len(), |r, c| f64::from(r == c && r < rank));
    // Lᵀ y is numbered last, so that a solution leaves it out.
    let order = (0..free.len()).chain(active.size()..active.size() + rank).chain(free.len()..active.size());
    Some((Arrow::from_parts(order.collect(), blocks.collect(), border, corner, 1.0)?, scaling))
}
