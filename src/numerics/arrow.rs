//! A sparse square system whose unknowns form blocks that meet only through a border. Factorising it takes time linear in
//! the number of blocks: each is eliminated, which leaves the border's Schur complement.
//!
//! Entries should be of about 1. There is no pivoting between a block and the border.

use nalgebra::DMatrix;

use super::factors::Factors;
use super::pseudo_inverse::RANK_TOLERANCE;
use crate::vector::{add_scaled, dot, irregular, magnitude};

/// A singular block gets this on its diagonal, since the border may be what makes the whole regular.
const BLOCK_SHIFT: f64 = 1e-9;

/// A row, a column and a value. Entries in one place add up.
pub type Entry = (usize, usize, f64);

pub struct Arrow {
    /// The unknown in each place: the blocks' first, and then the border's.
    order: Vec<usize>,
    blocks: Vec<Block>,
    /// Its columns have been solved for by the blocks.
    border: Border,
    complement: Factors,
    /// Whether only the shift of a block makes the whole regular.
    rests_on_a_shift: bool,
}

/// A block's places, and its inverse.
pub enum Block {
    /// Most blocks have one unknown.
    Scalar(usize, f64),
    Matrix(Vec<usize>, Factors),
}

impl Block {
    /// `entries` are by columns, and `shift` is added to their diagonal. `None` if the block is singular.
    fn new(places: &[usize], entries: &[f64], shift: f64) -> Option<Self> {
        let size = if shift == 0.0 { 1.0 } else { 0.0 };
        if let (&[place], &[entry]) = (places, entries) {
            let pivot = entry + shift;
            return (pivot.abs() > RANK_TOLERANCE * pivot.abs().max(size)).then(|| Self::Scalar(place, 1.0 / pivot));
        }
        let len = places.len();
        let matrix = DMatrix::from_fn(len, len, |r, c| entries[c * len + r] + if r == c { shift } else { 0.0 });
        Some(Self::Matrix(places.to_vec(), Factors::regular(matrix, size)?))
    }
}

/// For each of the border's unknowns: its row and its column, in the blocks' places.
#[derive(Default)]
pub struct Border {
    pub rows: Vec<Vec<f64>>,
    pub columns: Vec<Vec<f64>>,
}

impl Arrow {
    /// `owners` gives each unknown's block, if it has one. No entry may join two blocks.
    pub fn new(owners: &[Option<usize>], entries: &[Entry]) -> Option<Self> {
        let (inner, outer): (Vec<usize>, Vec<usize>) = (0..owners.len()).partition(|&k| owners[k].is_some());
        let mut sizes = vec![0; owners.iter().flatten().max().map_or(0, |last| last + 1)];
        // Each unknown's place, and its rank in its block or in the border.
        let mut places = vec![(0, 0); owners.len()];
        for (place, (&unknown, &block)) in inner.iter().zip(owners.iter().flatten()).enumerate() {
            places[unknown] = (place, sizes[block]);
            sizes[block] += 1;
        }
        outer.iter().enumerate().for_each(|(rank, &unknown)| places[unknown].1 = rank);
        // The blocks lie end to end in one list, each as its entries by columns, and in another as its places.
        let mut firsts = vec![(0, 0)];
        sizes.iter().enumerate().for_each(|(k, size)| firsts.push((firsts[k].0 + size * size, firsts[k].1 + size)));
        let (mut squares, mut members) = (vec![0.0; firsts[sizes.len()].0], vec![0; inner.len()]);
        for (&unknown, &block) in inner.iter().zip(owners.iter().flatten()) {
            members[firsts[block].1 + places[unknown].1] = places[unknown].0;
        }
        let (mut corner, zeros) = (DMatrix::zeros(outer.len(), outer.len()), vec![vec![0.0; inner.len()]; outer.len()]);
        let mut border = Border { rows: zeros.clone(), columns: zeros };
        for &(row, column, value) in entries {
            let ((row_place, r), (column_place, c)) = (places[row], places[column]);
            *match (owners[row], owners[column]) {
                (Some(block), Some(_)) => &mut squares[firsts[block].0 + c * sizes[block] + r],
                (Some(_), None) => &mut border.columns[c][row_place],
                (None, Some(_)) => &mut border.rows[r][column_place],
                (None, None) => &mut corner[(r, c)],
            } += value;
        }
        let mut is_shifted = false;
        let blocks = firsts.windows(2).map(|ends| {
            let (own, places) = (&squares[ends[0].0..ends[1].0], &members[ends[0].1..ends[1].1]);
            let regular = Block::new(places, own, 0.0);
            is_shifted |= regular.is_none();
            regular.or_else(|| Block::new(places, own, BLOCK_SHIFT))
        });
        let mut this = Self::from_parts([inner, outer].concat(), blocks.collect::<Option<_>>()?, border, corner, 0.0)?;
        // Then the solution for nearly any right side is of the order of the shift's inverse.
        let probe = || this.solve((1..=owners.len()).map(irregular).collect());
        this.rests_on_a_shift = is_shifted && probe().is_none_or(|solution| magnitude(&solution) * BLOCK_SHIFT > 1e-3);
        Some(this)
    }

    /// `corner` has the entries among the border's unknowns. The complement is singular if a pivot is negligible beside
    /// the largest, or beside `size`. `None` if a block has no sound inverse.
    pub fn from_parts(
        order: Vec<usize>,
        blocks: Vec<Block>,
        mut border: Border,
        mut corner: DMatrix<f64>,
        size: f64,
    ) -> Option<Self> {
        for (c, column) in border.columns.iter_mut().enumerate() {
            solve_blocks(&blocks, column)?;
            border.rows.iter().enumerate().for_each(|(r, row)| corner[(r, c)] -= dot(row, column));
        }
        let complement = Factors::regular(corner.clone(), size).unwrap_or_else(|| Factors::singular(&corner));
        Some(Self { order, blocks, border, complement, rests_on_a_shift: false })
    }

    /// If so, solutions are least-squares ones part by part.
    pub fn is_singular(&self) -> bool {
        let singular = |block: &Block| matches!(block, Block::Matrix(_, factors) if factors.is_singular());
        self.rests_on_a_shift || self.complement.is_singular() || self.blocks.iter().any(singular)
    }

    pub fn has_negative_determinant(&self) -> bool {
        let negative = |block: &&Block| match block {
            Block::Scalar(_, inverse) => *inverse < 0.0,
            Block::Matrix(_, factors) => factors.has_negative_determinant(),
        };
        (self.blocks.iter().filter(negative).count() % 2 == 1) != self.complement.has_negative_determinant()
    }

    /// Unknowns past the end of `right` have 0 there, and are left out of the solution.
    pub fn solve(&self, mut right: Vec<f64>) -> Option<Vec<f64>> {
        let mut inner: Vec<f64> = self.order.iter().map(|&k| right.get(k).copied().unwrap_or(0.0)).collect();
        let mut outer = inner.split_off(self.order.len() - self.border.rows.len());
        solve_blocks(&self.blocks, &mut inner)?;
        outer.iter_mut().zip(&self.border.rows).for_each(|(entry, row)| *entry -= dot(row, &inner));
        let outer = self.complement.solve(outer)?;
        self.border.columns.iter().zip(&outer).for_each(|(column, weight)| add_scaled(&mut inner, -weight, column));
        let len = right.len();
        self.order
            .iter()
            .zip(inner.into_iter().chain(outer))
            .filter(|(k, _)| **k < len)
            .for_each(|(&k, value)| right[k] = value);
        Some(right)
    }
}

fn solve_blocks(blocks: &[Block], vector: &mut [f64]) -> Option<()> {
    for block in blocks {
        match block {
            Block::Scalar(place, inverse) => vector[*place] *= inverse,
            Block::Matrix(places, factors) => {
                let solution = factors.solve(places.iter().map(|&at| vector[at]).collect())?;
                places.iter().zip(solution).for_each(|(&at, value)| vector[at] = value);
            }
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn it_agrees_with_the_dense_system() {
        let (mut random, owners) = (Random::new(2), [Some(0), None, Some(2), Some(0), Some(2), None, Some(3)]);
        for _ in 0..20 {
            let joined = |r: usize, c: usize| owners[r] == owners[c] || owners[r].and(owners[c]).is_none();
            let dense = DMatrix::from_fn(7, 7, |r, c| if joined(r, c) { random.uniform() - 0.5 } else { 0.0 });
            let entries: Vec<Entry> =
                (0..49).map(|k| (k / 7, k % 7, dense[(k / 7, k % 7)])).filter(|entry| entry.2 != 0.0).collect();
            let arrow = Arrow::new(&owners, &entries).unwrap();
            let solution = arrow.solve(vec![1.0; 7]).unwrap();
            assert!((&dense * nalgebra::DVector::from_vec(solution)).iter().all(|entry| (entry - 1.0).abs() < 1e-8));
            assert_eq!(arrow.has_negative_determinant(), dense.determinant() < 0.0);
        }
    }
}
