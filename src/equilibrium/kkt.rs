//! The followers' joint KKT matrix at an equilibrium, and solves with its transpose.
//!
//! With J = ∂F/∂x on the free variables and C the active rows, the matrix is K = [J Cᵀ; C 0].

use nalgebra::{DMatrix, DVector, Dyn, LU};

use crate::game::{Game, Jacobian};
use crate::vector::{dot, magnitude};

/// Pivots and singular values this far below the largest count as zero.
const RANK_TOLERANCE: f64 = 1e-10;

/// The variables that may move at a profile, and the constraints that they move along.
pub struct ActiveSet {
    /// Indices into the profile of the variables that are not held at a bound.
    pub free: Vec<usize>,
    pub rows: Vec<ActiveRow>,
}

pub struct ActiveRow {
    pub follower: usize,
    /// The row's index in the follower's space.
    pub index: usize,
    /// Its nonzero coefficients, by position in `free`.
    pub entries: Vec<(usize, f64)>,
}

impl ActiveSet {
    pub fn at(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Self {
        let (mut free, mut rows) = (Vec::with_capacity(profile.len()), Vec::new());
        for follower in 0..game.layout().followers() {
            let range = game.layout().range(follower);
            let (space, own, first) = (game.space(follower, strategy), &profile[range.clone()], free.len());
            let inside =
                |k: usize| (own[k] - space.lower[k]).min(space.upper[k] - own[k]) > 1e-12 * own[k].abs().max(1.0);
            free.extend((0..own.len()).filter(|&k| inside(k)).map(|k| range.start + k));
            for (index, row) in space.rows.iter().enumerate() {
                let size = row.bound.abs().max(magnitude(&row.coefficients));
                if row.equality || row.bound - dot(&row.coefficients, own) <= 1e-8 * size {
                    let entries: Vec<(usize, f64)> = (first..free.len())
                        .map(|at| (at, row.coefficients[free[at] - range.start]))
                        .filter(|&(_, coefficient)| coefficient != 0.0)
                        .collect();
                    if !entries.is_empty() {
                        rows.push(ActiveRow { follower, index, entries });
                    }
                }
            }
        }
        Self { free, rows }
    }

    fn size(&self) -> usize {
        self.free.len() + self.rows.len()
    }

    /// The rows' multipliers ν, from stationarity: Cᵀν = F on the free variables.
    pub fn multipliers(&self, field: &[f64]) -> Vec<f64> {
        let mut columns = DMatrix::zeros(self.free.len(), self.rows.len());
        for (r, row) in self.rows.iter().enumerate() {
            row.entries.iter().for_each(|&(at, coefficient)| columns[(at, r)] = coefficient);
        }
        let field = DVector::from_iterator(self.free.len(), self.free.iter().map(|&k| field[k]));
        (pseudo_inverse(columns) * field).data.into()
    }
}

/// Kᵀ, factorised.
pub enum Kkt {
    Regular {
        factors: LU<f64, Dyn, Dyn>,
        scaling: Vec<f64>,
    },
    /// Gives the minimum-norm least-squares solution.
    Singular {
        inverse: DMatrix<f64>,
        scaling: Vec<f64>,
    },
}

impl Kkt {
    pub fn new(jacobian: &Jacobian, active: &ActiveSet) -> Self {
        let jacobian = &jacobian.among(&active.free);
        let scaling = balance(active, |k| jacobian[(k, k)].abs());
        let factors = transposed(jacobian, active, &scaling).lu();
        let pivots = factors.lu_internal().diagonal();
        let least = RANK_TOLERANCE * magnitude(pivots.as_slice());
        if pivots.iter().all(|pivot| pivot.abs() > least) {
            return Self::Regular { factors, scaling };
        }
        // One factor for all variables, since any other scaling changes which solution is the shortest.
        let steepest = magnitude(jacobian.diagonal().as_slice());
        let scaling = balance(active, |_| steepest);
        Self::Singular { inverse: pseudo_inverse(transposed(jacobian, active, &scaling)), scaling }
    }

    pub fn is_singular(&self) -> bool {
        matches!(self, Self::Singular { .. })
    }

    /// Solves Kᵀ y = [`right`; 0].
    pub fn solve_transposed(&self, right: impl Iterator<Item = f64>) -> Vec<f64> {
        let (Self::Regular { scaling, .. } | Self::Singular { scaling, .. }) = self;
        let padded = right.chain(std::iter::repeat(0.0)).zip(scaling).map(|(value, scale)| value * scale);
        let mut solution = DVector::from_iterator(scaling.len(), padded);
        match self {
            Self::Regular { .. } if scaling.is_empty() => {}
            Self::Regular { factors, .. } => _ = factors.solve_mut(&mut solution),
            Self::Singular { inverse, .. } => solution = inverse * solution,
        }
        solution.iter().zip(scaling).map(|(value, scale)| value * scale).collect()
    }
}

/// Factors that bring J's diagonal and C's rows to size 1. Without them, a rarely played action
/// or payoffs in the billions would make a sound matrix look singular.
fn balance(active: &ActiveSet, curvature: impl Fn(usize) -> f64) -> Vec<f64> {
    let curvatures: Vec<f64> = (0..active.free.len()).map(curvature).collect();
    let steepest = Some(magnitude(&curvatures)).filter(|&most| most > 0.0).unwrap_or(1.0);
    let mut scaling: Vec<f64> =
        curvatures.iter().map(|&own| 1.0 / (if own > 1e-14 * steepest { own } else { steepest }).sqrt()).collect();
    for row in &active.rows {
        let longest =
            row.entries.iter().map(|&(at, coefficient)| (coefficient * scaling[at]).abs()).fold(0.0, f64::max);
        scaling.push(1.0 / longest);
    }
    scaling
}

fn transposed(jacobian: &DMatrix<f64>, active: &ActiveSet, scaling: &[f64]) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(active.size(), active.size());
    for c in 0..active.free.len() {
        for r in 0..active.free.len() {
            matrix[(r, c)] = jacobian[(c, r)] * scaling[r] * scaling[c];
        }
    }
    for (r, row) in (active.free.len()..).zip(&active.rows) {
        for &(at, coefficient) in &row.entries {
            matrix[(r, at)] = coefficient * scaling[r] * scaling[at];
            matrix[(at, r)] = matrix[(r, at)];
        }
    }
    matrix
}

/// The Moore-Penrose inverse; zero for a matrix that is empty or not finite.
pub fn pseudo_inverse(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let (rows, columns) = matrix.shape();
    let usable = !matrix.is_empty() && matrix.iter().all(|entry| entry.is_finite());
    usable
        .then(|| nalgebra::SVD::try_new_unordered(matrix, true, true, f64::EPSILON, 1000 + 100 * rows))
        .flatten()
        .and_then(|svd| {
            let least = RANK_TOLERANCE * magnitude(svd.singular_values.as_slice());
            svd.pseudo_inverse(least).ok()
        })
        .unwrap_or_else(|| DMatrix::zeros(columns, rows))
}
