//! A sparse square system whose unknowns form blocks that meet only through a border. Factorising it takes time linear in
//! the number of blocks.

use nalgebra::DMatrix;

use super::factors::Factors;
use crate::vector::{add_scaled, dot};

/// A singular block gets this on its diagonal, since the border may be what makes the whole regular.
const BLOCK_SHIFT: f64 = 1e-9;

/// A row, a column and a value. Entries in one place add up.
pub type Entry = (usize, usize, f64);

pub struct Arrow {
    blocks: Vec<Block>,
    /// The unknowns that are in no block.
    border: Vec<usize>,
    /// Of the border's Schur complement.
    complement: Factors,
}

struct Block {
    unknowns: Vec<usize>,
    factors: Factors,
    /// For each of the border's unknowns: its column in this block's rows, solved for, and its row in this block's columns.
    columns: DMatrix<f64>,
    rows: DMatrix<f64>,
}

impl Arrow {
    /// `owners` gives each unknown's block, if it has one. No entry may join two blocks, and entries should be of about 1.
    pub fn new(owners: &[Option<usize>], entries: &[Entry]) -> Option<Self> {
        let mut members = vec![Vec::new(); owners.iter().flatten().max().map_or(0, |last| last + 1)];
        let (mut border, mut places) = (Vec::new(), Vec::new());
        for (unknown, owner) in owners.iter().enumerate() {
            let list = owner.map_or(&mut border, |block| &mut members[block]);
            places.push(list.len());
            list.push(unknown);
        }
        let zeros = |size: usize| [size, border.len(), border.len()].map(|columns| DMatrix::zeros(size, columns));
        let mut parts: Vec<_> = members.iter().map(|unknowns| zeros(unknowns.len())).collect();
        let mut complement = DMatrix::zeros(border.len(), border.len());
        for &(row, column, value) in entries {
            let (r, c) = (places[row], places[column]);
            *match (owners[row], owners[column]) {
                (Some(block), Some(_)) => &mut parts[block][0][(r, c)],
                (Some(block), None) => &mut parts[block][1][(r, c)],
                (None, Some(block)) => &mut parts[block][2][(c, r)],
                (None, None) => &mut complement[(r, c)],
            } += value;
        }
        let mut blocks = Vec::new();
        for (unknowns, [own, mut columns, rows]) in
            members.into_iter().zip(parts).filter(|(unknowns, _)| !unknowns.is_empty())
        {
            let size = unknowns.len();
            let shifted = || Factors::regular(&own + DMatrix::from_diagonal_element(size, size, BLOCK_SHIFT), 0.0);
            let factors = Factors::regular(own.clone(), 1.0).or_else(shifted)?;
            for (c, column) in columns.as_mut_slice().chunks_mut(size).enumerate() {
                column.copy_from_slice(&factors.solve(column.to_vec())?);
                rows.as_slice().chunks(size).enumerate().for_each(|(r, row)| complement[(r, c)] -= dot(row, column));
            }
            blocks.push(Block { unknowns, factors, columns, rows });
        }
        let complement = Factors::regular(complement.clone(), 0.0).unwrap_or_else(|| Factors::singular(&complement));
        Some(Self { blocks, border, complement })
    }

    /// If so, solutions are least-squares ones on the border.
    pub fn is_singular(&self) -> bool {
        self.complement.is_singular()
    }

    pub fn has_negative_determinant(&self) -> bool {
        let parts = self.blocks.iter().map(|block| &block.factors).chain([&self.complement]);
        parts.filter(|factors| factors.has_negative_determinant()).count() % 2 == 1
    }

    pub fn solve(&self, mut right: Vec<f64>) -> Option<Vec<f64>> {
        let picked = |unknowns: &[usize]| -> Vec<f64> { unknowns.iter().map(|&k| right[k]).collect() };
        let (mut reduced, mut solved) = (picked(&self.border), Vec::new());
        for block in &self.blocks {
            let own = block.factors.solve(picked(&block.unknowns))?;
            reduced
                .iter_mut()
                .zip(block.rows.as_slice().chunks(own.len()))
                .for_each(|(entry, row)| *entry -= dot(row, &own));
            solved.push(own);
        }
        let border = self.complement.solve(reduced)?;
        for (block, mut own) in self.blocks.iter().zip(solved) {
            block
                .columns
                .as_slice()
                .chunks(own.len())
                .zip(&border)
                .for_each(|(column, weight)| add_scaled(&mut own, -weight, column));
            block.unknowns.iter().zip(own).for_each(|(&k, value)| right[k] = value);
        }
        self.border.iter().zip(border).for_each(|(&k, value)| right[k] = value);
        Some(right)
    }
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
