//! The vertices of a best-response polytope {x ≥ 0, M x ≤ 1}, for M > 0.
//!
//! A walk over bases by integer pivoting. The lexicographic ratio test perturbs a degenerate
//! polytope into a simple one, whose graph is connected and reaches every vertex of the original.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

pub struct Vertex {
    /// Proportional to the point.
    weights: Vec<BigInt>,
    /// One bit for each coordinate above zero.
    pub played: u32,
    /// One bit for each row of M that holds with equality: the opponent's best responses.
    pub tight: u32,
}

impl Vertex {
    pub fn mix(&self) -> Vec<BigRational> {
        let total: BigInt = self.weights.iter().sum();
        self.weights.iter().map(|weight| BigRational::new_raw(weight.clone(), total.clone())).collect()
    }
}

/// Every vertex but the origin, for the matrix with the given entries.
pub fn vertices(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> BigInt) -> Vec<Vertex> {
    let origin = Tableau {
        rows: (0..rows).map(|r| (0..columns).map(|c| entry(r, c)).chain([BigInt::one()]).collect()).collect(),
        basic: (columns..columns + rows).collect(),
        nonbasic: (0..columns).collect(),
        determinant: BigInt::one(),
    };
    let mut seen = BTreeSet::from([origin.basis()]);
    let mut found = BTreeMap::new();
    let mut pending = vec![origin];
    while let Some(tableau) = pending.pop() {
        let vertex = tableau.vertex();
        if vertex.played != 0 {
            found.insert((vertex.played, vertex.tight), vertex);
        }
        for column in 0..columns {
            let Some(row) = tableau.leaving_row(column) else { continue };
            if seen.insert(tableau.basis() ^ (1 << tableau.basic[row]) ^ (1 << tableau.nonbasic[column])) {
                pending.push(tableau.pivot(row, column));
            }
        }
    }
    found.into_values().collect()
}

/// Row r says: determinant × basic[r] + Σ rows[r][c] × nonbasic[c] = the row's last entry.
/// Variables are numbered with the coordinates first and the slacks after them.
#[derive(Clone)]
struct Tableau {
    rows: Vec<Vec<BigInt>>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    determinant: BigInt,
}

impl Tableau {
    fn basis(&self) -> u32 {
        self.basic.iter().map(|variable| 1 << variable).sum()
    }

    fn vertex(&self) -> Vertex {
        let columns = self.nonbasic.len();
        let mut vertex =
            Vertex { weights: vec![BigInt::zero(); columns], played: 0, tight: (1 << self.rows.len()) - 1 };
        for (row, &variable) in self.rows.iter().zip(&self.basic).filter(|(row, _)| !row[columns].is_zero()) {
            if variable < columns {
                vertex.weights[variable] = row[columns].clone();
                vertex.played |= 1 << variable;
            } else {
                vertex.tight ^= 1 << (variable - columns);
            }
        }
        vertex
    }

    fn leaving_row(&self, entering: usize) -> Option<usize> {
        (0..self.rows.len())
            .filter(|&r| self.rows[r][entering].is_positive())
            .min_by(|&a, &b| self.compare_ratios(a, b, entering))
    }

    /// Compares two rows' ratios; ties go on to the slacks' columns, which hold the perturbation.
    fn compare_ratios(&self, a: usize, b: usize, entering: usize) -> Ordering {
        let columns = self.nonbasic.len();
        let by_column =
            |c: usize| (&self.rows[a][c] * &self.rows[b][entering]).cmp(&(&self.rows[b][c] * &self.rows[a][entering]));
        let by_slack = |slack: usize| match self.nonbasic.iter().position(|&variable| variable == slack) {
            Some(c) => by_column(c),
            None => (self.basic[a] == slack).cmp(&(self.basic[b] == slack)),
        };
        by_column(columns).then_with(|| {
            (columns..columns + self.rows.len()).map(by_slack).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    fn pivot(&self, row: usize, column: usize) -> Self {
        let pivot = &self.rows[row][column];
        let entry = |r: usize, c: usize| match (r == row, c == column) {
            (true, true) => self.determinant.clone(),
            (true, false) => self.rows[r][c].clone(),
            (false, true) => -&self.rows[r][c],
            (false, false) => {
                (&self.rows[r][c] * pivot - &self.rows[r][column] * &self.rows[row][c]) / &self.determinant
            }
        };
        let (mut basic, mut nonbasic) = (self.basic.clone(), self.nonbasic.clone());
        std::mem::swap(&mut basic[row], &mut nonbasic[column]);
        let rows = (0..basic.len()).map(|r| (0..=nonbasic.len()).map(|c| entry(r, c)).collect()).collect();
        Self { rows, basic, nonbasic, determinant: pivot.clone() }
    }
}
