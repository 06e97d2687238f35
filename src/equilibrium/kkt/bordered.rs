//! Kᵀ as independent blocks inside a thin border, solved in time linear in the number of blocks.
//!
//! With J = B + L Rᵀ, the system Kᵀ [y; ν] = [r; 0] reads Bᵀ y + [R Cᵀ] s = r and [L Cᵀ]ᵀ y = E s, where
//! s = [Lᵀ y; ν] and E = diag(1, 0). Eliminating y block by block leaves a small system in s.

use nalgebra::DMatrix;

use super::{ActiveSet, balance};
use crate::game::Block;
use crate::numerics::factors::Factors;
use crate::vector::{add_scaled, dot, magnitude};

/// Blocks are held to a test this much stricter than a whole matrix, since the border magnifies their rounding.
const BLOCK_STRICTNESS: f64 = 1e3;

pub struct Bordered {
    /// Each block's positions among the free variables, and its scaled transpose.
    blocks: Vec<(Vec<usize>, Inverse)>,
    /// The columns of [L Cᵀ].
    outgoing: Vec<Vec<f64>>,
    /// The columns of B⁻ᵀ [R Cᵀ].
    incoming: Vec<Vec<f64>>,
    border: Factors,
    rank: usize,
    /// Whether a block or the border is singular, so that solutions are least-squares ones part by part.
    pub singular: bool,
}

enum Inverse {
    /// Most blocks have one free variable.
    Scalar(f64),
    Matrix(Factors),
}

impl Bordered {
    /// The solver for the scaled Kᵀ, and the scaling. `None` if a block has no sound inverse.
    pub fn new(
        blocks: &[Block],
        left: &DMatrix<f64>,
        right: &DMatrix<f64>,
        active: &ActiveSet,
    ) -> Option<(Self, Vec<f64>)> {
        let (free, rank) = (&active.free, left.ncols());
        let kept: Vec<_> =
            blocks.iter().map(|block| (block, block.kept(free))).filter(|(_, kept)| !kept.is_empty()).collect();
        let entry = |block: &Block, row: usize, column: usize| block.entries[row * block.variables.len() + column];
        let mut diagonal = vec![0.0; free.len()];
        kept.iter().for_each(|(block, kept)| kept.iter().for_each(|&(a, at)| diagonal[at] = entry(block, a, a)));
        let scaling = balance(active, &diagonal);

        let mut singular = false;
        let mut invert = |block: &Block, kept: &[(usize, usize)]| {
            let scaled =
                |r: usize, c: usize| entry(block, kept[c].0, kept[r].0) * scaling[kept[r].1] * scaling[kept[c].1];
            if kept.len() == 1 && scaled(0, 0).abs() > 0.5 {
                return Inverse::Scalar(1.0 / scaled(0, 0));
            }
            let matrix = || DMatrix::from_fn(kept.len(), kept.len(), scaled);
            let factors = Factors::regular(matrix(), BLOCK_STRICTNESS);
            singular |= factors.is_none();
            Inverse::Matrix(factors.unwrap_or_else(|| Factors::singular(&matrix())))
        };
        let blocks: Vec<_> =
            kept.iter().map(|(block, kept)| (kept.iter().map(|&(_, at)| at).collect(), invert(block, kept))).collect();

        let (mut outgoing, mut incoming): (Vec<Vec<f64>>, Vec<Vec<f64>>) = (Vec::new(), Vec::new());
        for k in 0..rank {
            let column = |matrix: &DMatrix<f64>| -> Vec<f64> {
                free.iter().zip(&scaling).map(|(&variable, scale)| matrix[(variable, k)] * scale).collect()
            };
            // Moving the columns' size to one side keeps the border's entries free of units.
            let (mut out, mut into) = (column(left), column(right));
            let size = Some(magnitude(&out)).filter(|&size| size > 0.0).unwrap_or(1.0);
            out.iter_mut().zip(&mut into).for_each(|(out, into)| (*out, *into) = (*out / size, *into * size));
            outgoing.push(out);
            incoming.push(into);
        }
        for (row, scale) in active.rows.iter().zip(&scaling[free.len()..]) {
            let mut column = vec![0.0; free.len()];
            row.entries.iter().for_each(|&(at, coefficient)| column[at] = coefficient * scaling[at] * scale);
            outgoing.push(column.clone());
            incoming.push(column);
        }
        incoming.iter_mut().try_for_each(|column| solve_blocks(&blocks, column))?;
        let size = outgoing.len();
        let matrix =
            DMatrix::from_fn(size, size, |r, c| dot(&outgoing[r], &incoming[c]) + f64::from(r == c && r < rank));
        let border = Factors::regular(matrix.clone(), 1.0).unwrap_or_else(|| Factors::singular(&matrix));
        Some((Self { singular: singular || border.is_singular(), blocks, outgoing, incoming, border, rank }, scaling))
    }

    pub fn solve(&self, mut right: Vec<f64>) -> Option<Vec<f64>> {
        right.truncate(right.len() - (self.outgoing.len() - self.rank));
        solve_blocks(&self.blocks, &mut right)?;
        let border = self.border.solve(self.outgoing.iter().map(|column| dot(column, &right)).collect())?;
        self.incoming.iter().zip(&border).for_each(|(column, weight)| add_scaled(&mut right, -weight, column));
        right.extend(&border[self.rank..]);
        Some(right)
    }
}

fn solve_blocks(blocks: &[(Vec<usize>, Inverse)], vector: &mut [f64]) -> Option<()> {
    for (places, inverse) in blocks {
        match inverse {
            Inverse::Scalar(inverse) => vector[places[0]] *= inverse,
            Inverse::Matrix(factors) => {
                let solution = factors.solve(places.iter().map(|&at| vector[at]).collect())?;
                places.iter().zip(solution).for_each(|(&at, value)| vector[at] = value);
            }
        }
    }
    Some(())
}
