//! Solves with a large Kᵀ by products alone, each linear in the size of the Jacobian's tiles.
//!
//! The method is generalised conjugate residuals, which has GMRES's iterates and no Hessenberg matrix.
//! Reference: Eisenstat, Elman and Schultz, "Variational iterative methods for nonsymmetric systems", 1983.

use super::{ActiveRow, ActiveSet, balance};
use crate::game::Tile;
use crate::vector::{add_scaled, dot};

const TOLERANCE: f64 = 1e-12;
const MAX_ROUNDS: usize = 400;

pub struct Iterative {
    diagonal: Vec<f64>,
    tiles: Vec<Tile>,
    free: Vec<usize>,
    rows: Vec<ActiveRow>,
    scaling: Vec<f64>,
}

impl Iterative {
    /// The solver for the scaled Kᵀ, and the scaling.
    pub fn new(diagonal: Vec<f64>, tiles: Vec<Tile>, active: &ActiveSet) -> (Self, Vec<f64>) {
        let scaling = balance(active, &active.free.iter().map(|&k| diagonal[k]).collect::<Vec<_>>());
        (
            Self { diagonal, tiles, free: active.free.clone(), rows: active.rows.clone(), scaling: scaling.clone() },
            scaling,
        )
    }

    /// A right-hand side with no pattern lies outside the range of a singular matrix.
    pub fn is_singular(&self) -> bool {
        !self.solve((0..self.scaling.len()).map(|k| (k as f64 * 0.618_033_988_7).fract() - 0.4).collect()).1
    }

    /// The solution with the least residual found, and whether that residual is negligible.
    pub fn solve(&self, mut residual: Vec<f64>) -> (Vec<f64>, bool) {
        let (mut solution, start) = (vec![0.0; residual.len()], dot(&residual, &residual).sqrt());
        // Orthonormal images, each with the direction that gives it.
        let mut basis: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        while dot(&residual, &residual).sqrt() > TOLERANCE * start && basis.len() < MAX_ROUNDS {
            // Where the last round gained nothing the residual is no new direction, but the last image is.
            let seeds = [Some(&residual), basis.last().map(|(image, _)| image)];
            let Some((image, direction)) = seeds.into_iter().flatten().find_map(|seed| self.extend(&basis, seed))
            else {
                break;
            };
            let amount = dot(&image, &residual);
            add_scaled(&mut solution, amount, &direction);
            add_scaled(&mut residual, -amount, &image);
            basis.push((image, direction));
        }
        (solution, dot(&residual, &residual).sqrt() <= 1e4 * TOLERANCE * start)
    }

    fn extend(&self, basis: &[(Vec<f64>, Vec<f64>)], seed: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        let (mut image, mut direction) = (self.product(seed), seed.to_vec());
        for (known, known_direction) in basis {
            let overlap = dot(known, &image);
            add_scaled(&mut image, -overlap, known);
            add_scaled(&mut direction, -overlap, known_direction);
        }
        let length = dot(&image, &image).sqrt();
        let novel = length > 1e-6 * dot(seed, seed).sqrt();
        image.iter_mut().chain(&mut direction).for_each(|value| *value /= length);
        novel.then_some((image, direction))
    }

    fn product(&self, vector: &[f64]) -> Vec<f64> {
        let vector: Vec<f64> = vector.iter().zip(&self.scaling).map(|(value, scale)| value * scale).collect();
        let (mut spread, mut coupled) = (vec![0.0; self.diagonal.len()], vec![0.0; self.diagonal.len()]);
        self.free.iter().zip(&vector).for_each(|(&k, &value)| spread[k] = value);
        self.tiles.iter().for_each(|tile| tile.add_transposed_product(&spread, &mut coupled));
        let mut product: Vec<f64> = self.free.iter().map(|&k| coupled[k] + self.diagonal[k] * spread[k]).collect();
        for (row, price) in self.rows.iter().zip(&vector[self.free.len()..]) {
            row.entries.iter().for_each(|&(at, coefficient)| product[at] += coefficient * price);
            product.push(row.entries.iter().map(|&(at, coefficient)| coefficient * vector[at]).sum());
        }
        product.iter_mut().zip(&self.scaling).for_each(|(value, scale)| *value *= scale);
        product
    }
}
