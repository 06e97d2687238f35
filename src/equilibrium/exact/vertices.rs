//! The vertices of a best-response polytope {x ≥ 0, M x ≤ 1}, for M > 0.
//!
//! A walk over bases by integer pivoting. The lexicographic ratio test perturbs a degenerate
//! polytope into a simple one, whose graph is connected and reaches every vertex of the original.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::numerics::tableau::Tableau;

/// One bit for each coordinate, or each row, or each of both.
pub type Labels = u128;

pub struct Vertex {
    /// Proportional to the point.
    weights: Vec<BigInt>,
    /// One bit for each coordinate above zero.
    pub played: Labels,
    /// One bit for each row of M that holds with equality: the opponent's best responses.
    pub tight: Labels,
}

impl Vertex {
    pub fn mix(&self) -> Vec<BigRational> {
        let total: BigInt = self.weights.iter().sum();
        self.weights.iter().map(|weight| BigRational::new_raw(weight.clone(), total.clone())).collect()
    }
}

/// The most tableau entries that [`vertices`] can work out. No polytope has more vertices than the dual of a cyclic one
/// (McMullen's upper bound theorem), and each takes one pivot.
pub fn most_work(rows: usize, columns: usize) -> f64 {
    let choose = |n: usize, k: usize| (0..k).map(|j| (n - j) as f64 / (j + 1) as f64).product::<f64>();
    let (low, high) = (columns / 2, columns.div_ceil(2).saturating_sub(1));
    (choose(rows + low, low) + choose(rows + high, high)).round() * (rows * columns) as f64
}

/// Every vertex but the origin, for the matrix with the given entries.
pub fn vertices(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> BigInt) -> Vec<Vertex> {
    let row = |r| (0..columns).map(|c| entry(r, c)).chain([BigInt::one()]).collect();
    let origin = Tableau::new((0..rows).map(row).collect(), rows, columns);
    let mut seen = BTreeSet::new();
    seen.insert(basis(&origin));
    let mut found = BTreeMap::new();
    let mut pending = vec![origin];
    while let Some(tableau) = pending.pop() {
        let vertex = vertex(&tableau);
        if vertex.played != 0 {
            found.insert((vertex.played, vertex.tight), vertex);
        }
        for column in 0..columns {
            let Some(row) = tableau.leaving_row(column) else { continue };
            if seen.insert(basis(&tableau) ^ (1 << tableau.basic[row]) ^ (1 << tableau.nonbasic[column])) {
                pending.push(tableau.pivot(row, column));
            }
        }
    }
    found.into_values().collect()
}

fn basis(tableau: &Tableau<BigInt>) -> Labels {
    tableau.basic.iter().map(|variable| 1 << variable).sum()
}

fn vertex(Tableau { rows, basic, nonbasic, .. }: &Tableau<BigInt>) -> Vertex {
    let columns = nonbasic.len();
    let mut vertex = Vertex { weights: vec![BigInt::zero(); columns], played: 0, tight: (1 << rows.len()) - 1 };
    for (row, &variable) in rows.iter().zip(basic).filter(|(row, _)| !row[columns].is_zero()) {
        if variable < columns {
            vertex.weights[variable] = row[columns].clone();
            vertex.played |= 1 << variable;
        } else {
            vertex.tight ^= 1 << (variable - columns);
        }
    }
    vertex
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_on_work_is_exact_for_a_polygon_and_a_polyhedron() {
        // Seven sides give seven corners, and eight faces give 2 × 8 − 4.
        assert_eq!((most_work(5, 2), most_work(5, 3)), (7.0 * 10.0, 12.0 * 15.0));
    }

    #[test]
    fn a_vertex_on_more_rows_than_it_needs_is_found_once_with_all_of_them() {
        // 4x + 2y ≤ 1, 2x + 4y ≤ 1 and 3x + 3y ≤ 1 all meet at (1/6, 1/6).
        let found = vertices(3, 2, |row, column| [[4, 2], [2, 4], [3, 3]][row][column].into());
        let labels: Vec<(Labels, Labels)> = found.iter().map(|vertex| (vertex.played, vertex.tight)).collect();
        assert_eq!(labels, [(0b01, 0b001), (0b10, 0b010), (0b11, 0b111)]);
        assert_eq!(found[2].mix(), vec![BigRational::new(1.into(), 2.into()); 2]);
    }
}
