//! The forms in which a game may give ∂F/∂x. The more structure it shows, the cheaper a gradient is.

use std::ops::Range;

use nalgebra::DMatrix;

use crate::vector::{add_dots, add_rows, add_scaled, dot};

/// The derivative of the followers' field in the profile: entry (r, c) is ∂F_r/∂x_c.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Jacobian {
    /// Every entry.
    Dense(DMatrix<f64>),
    /// Small independent blocks, plus the low-rank product `left` × `right`ᵀ.
    Blocks {
        /// Each variable is in exactly one.
        blocks: Vec<Block>,
        /// One row per variable, and few columns.
        left: DMatrix<f64>,
        /// The same shape as `left`.
        right: DMatrix<f64>,
    },
    /// A diagonal, plus rectangles that lie off it. All else is zero.
    Tiles {
        /// One entry per variable.
        diagonal: Vec<f64>,
        /// They do not overlap.
        tiles: Vec<Tile>,
    },
}

/// The entries among a few variables.
#[derive(Clone, Debug)]
pub struct Block {
    /// Indices into the profile.
    pub variables: Vec<usize>,
    /// A square, row by row.
    pub entries: Vec<f64>,
}

/// A rectangle of entries.
#[derive(Clone, Debug)]
pub struct Tile {
    /// The row and the column of its first entry.
    pub corner: (usize, usize),
    /// Its entries.
    pub entries: DMatrix<f64>,
}

impl Jacobian {
    /// Adds Jᵀ × `vector` to `product`.
    pub(crate) fn add_transposed_product(&self, vector: &[f64], product: &mut [f64]) {
        match self {
            Self::Dense(all) => add_dots(&mut product[..all.ncols()], all.as_slice(), vector),
            Self::Tiles { diagonal, tiles } => {
                (0..vector.len()).for_each(|k| product[k] += diagonal[k] * vector[k]);
                tiles.iter().for_each(|tile| tile.add_transposed_product(vector, product));
            }
            Self::Blocks { blocks, left, right } => {
                let size = vector.len().max(1);
                for (left, right) in left.as_slice().chunks(size).zip(right.as_slice().chunks(size)) {
                    add_scaled(product, dot(left, vector), right);
                }
                for block in blocks {
                    for (&r, row) in block.variables.iter().zip(block.entries.chunks(block.variables.len().max(1))) {
                        block.variables.iter().zip(row).for_each(|(&c, entry)| product[c] += entry * vector[r]);
                    }
                }
            }
        }
    }

    /// The entries among some of the variables, which must be listed in rising order.
    pub(crate) fn among(&self, variables: &[usize]) -> DMatrix<f64> {
        let size = variables.len();
        let mut matrix = DMatrix::zeros(size, size);
        match self {
            Self::Dense(all) => matrix = DMatrix::from_fn(size, size, |r, c| all[(variables[r], variables[c])]),
            Self::Blocks { blocks, left, right } => {
                matrix = DMatrix::from_fn(size, size, |r, c| {
                    (0..left.ncols()).map(|k| left[(variables[r], k)] * right[(variables[c], k)]).sum()
                });
                for block in blocks {
                    let kept = block.kept(variables);
                    for (&(a, r), &(b, c)) in kept.iter().flat_map(|row| kept.iter().map(move |column| (row, column))) {
                        matrix[(r, c)] += block.entries[a * block.variables.len() + b];
                    }
                }
            }
            Self::Tiles { diagonal, tiles } => {
                variables.iter().enumerate().for_each(|(at, &k)| matrix[(at, at)] = diagonal[k]);
                let span = |first: usize, len: usize| {
                    variables.partition_point(|&k| k < first)..variables.partition_point(|&k| k < first + len)
                };
                for Tile { corner: (top, side), entries } in tiles {
                    let rows = span(*top, entries.nrows());
                    for c in span(*side, entries.ncols()) {
                        rows.clone().for_each(|r| matrix[(r, c)] = entries[(variables[r] - top, variables[c] - side)]);
                    }
                }
            }
        }
        matrix
    }
}

impl Block {
    /// For each of its variables that is in the rising list `variables`: its place here, and its place there.
    pub(crate) fn kept(&self, variables: &[usize]) -> Vec<(usize, usize)> {
        self.variables
            .iter()
            .enumerate()
            .filter_map(|(here, k)| Some((here, variables.binary_search(k).ok()?)))
            .collect()
    }
}

impl Tile {
    /// Adds this part of J × `vector` to `product`.
    pub(crate) fn add_product(&self, vector: &[f64], product: &mut [f64]) {
        let (rows, columns) = self.ranges();
        add_rows(&mut product[rows], &vector[columns], self.entries.as_slice());
    }

    /// Adds this part of Jᵀ × `vector` to `product`.
    pub(crate) fn add_transposed_product(&self, vector: &[f64], product: &mut [f64]) {
        let (rows, columns) = self.ranges();
        add_dots(&mut product[columns], self.entries.as_slice(), &vector[rows]);
    }

    /// Its rows and its columns in J.
    fn ranges(&self) -> (Range<usize>, Range<usize>) {
        let (top, left) = self.corner;
        (top..top + self.entries.nrows(), left..left + self.entries.ncols())
    }
}
