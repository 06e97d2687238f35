//! The followers' joint KKT matrix at an equilibrium, and solves with its transpose.
//!
//! With J = ∂F/∂x on the free variables and C the active rows, the matrix is K = [J Cᵀ; C 0].

mod bordered;
mod dense;
mod iterative;

use nalgebra::{DMatrix, DVector};

use crate::game::{Game, Jacobian, Polytope, Row};
use crate::vector::{dot, magnitude};
use bordered::Bordered;
use dense::Factors;
pub use dense::pseudo_inverse;
use iterative::Iterative;

/// Up to this size the full matrix is quick to factorise, and gives the true minimum-norm solution where it is singular.
const DENSE_SIZE: usize = 160;

/// The variables that may move at a profile, and the constraints that they move along.
pub struct ActiveSet {
    /// Indices into the profile of the variables that are not held at a bound.
    pub free: Vec<usize>,
    pub rows: Vec<ActiveRow>,
}

#[derive(Clone)]
pub struct ActiveRow {
    pub follower: usize,
    /// The row's index in the follower's space.
    pub index: usize,
    /// Its nonzero coefficients, by position in `free`.
    pub entries: Vec<(usize, f64)>,
}

/// For a tight row whose variables are all at bounds: the one that would follow the row if it gave way.
/// With 0 ≤ q ≤ cap and cap = 0, a q that wants to rise is held by the row, not by its bound.
fn pressing_on(row: &Row, space: &Polytope, own: &[f64], field: &[f64]) -> Option<usize> {
    let has_room = |k: usize| if field[k] > 0.0 { own[k] < space.upper[k] } else { own[k] > space.lower[k] };
    let price = |k: usize| field[k] / row.coefficients[k];
    let pressing = (0..own.len()).filter(|&k| field[k] * row.coefficients[k] > 0.0 && has_room(k));
    pressing.reduce(|keenest, k| if price(k) > price(keenest) { k } else { keenest })
}

impl ActiveSet {
    pub fn at(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Self {
        let (mut free, mut rows) = (Vec::with_capacity(profile.len()), Vec::new());
        let field = game.spaces_move().then(|| game.field(strategy, profile));
        for follower in 0..game.layout().followers() {
            let range = game.layout().range(follower);
            let (space, own, first) = (game.space(follower, strategy), &profile[range.clone()], free.len());
            let inside =
                |k: usize| (own[k] - space.lower[k]).min(space.upper[k] - own[k]) > 1e-12 * own[k].abs().max(1.0);
            let tight = |row: &Row| {
                let size = row.bound.abs().max(magnitude(&row.coefficients));
                row.equality || row.bound - dot(&row.coefficients, own) <= 1e-8 * size
            };
            free.extend((0..own.len()).filter(|&k| inside(k)).map(|k| range.start + k));
            if let Some(field) = &field {
                let pinning =
                    |row: &&Row| tight(row) && (0..own.len()).all(|k| row.coefficients[k] == 0.0 || !inside(k));
                let pressing = |row: &Row| pressing_on(row, &space, own, &field[range.clone()]);
                for k in space.rows.iter().filter(pinning).filter_map(pressing) {
                    if let Err(at) = free.binary_search(&(range.start + k)) {
                        free.insert(at, range.start + k);
                    }
                }
            }
            for (index, row) in space.rows.iter().enumerate() {
                if tight(row) {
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

/// Kᵀ, ready for solves.
pub struct Kkt {
    method: Method,
    scaling: Vec<f64>,
}

enum Method {
    Dense(Factors),
    Bordered(Bordered),
    Iterative(Iterative),
}

impl Kkt {
    pub fn new(jacobian: &Jacobian, active: &ActiveSet) -> Self {
        let large = active.size() > DENSE_SIZE;
        if let Jacobian::Blocks { blocks, left, right } = jacobian {
            let (bordered, scaling) = Bordered::new(blocks, left, right, active);
            if large || !bordered.singular {
                return Self { method: Method::Bordered(bordered), scaling };
            }
        }
        match jacobian {
            Jacobian::Tiles { diagonal, tiles } if large => {
                let (iterative, scaling) = Iterative::new(diagonal.clone(), tiles.clone(), active);
                Self { method: Method::Iterative(iterative), scaling }
            }
            jacobian => {
                let (factors, scaling) = dense::factorise(&jacobian.among(&active.free), active);
                Self { method: Method::Dense(factors), scaling }
            }
        }
    }

    pub fn is_singular(&self) -> bool {
        match &self.method {
            Method::Dense(factors) => factors.is_singular(),
            Method::Bordered(bordered) => bordered.singular,
            Method::Iterative(iterative) => iterative.is_singular(),
        }
    }

    /// Solves Kᵀ y = [`right`; 0].
    pub fn solve_transposed(&self, right: impl Iterator<Item = f64>) -> Vec<f64> {
        let padded =
            right.chain(std::iter::repeat(0.0)).zip(&self.scaling).map(|(value, scale)| value * scale).collect();
        let mut solution = match &self.method {
            Method::Dense(factors) => factors.solve(padded),
            Method::Bordered(bordered) => bordered.solve(padded),
            Method::Iterative(iterative) => iterative.solve(padded).0,
        };
        solution.iter_mut().zip(&self.scaling).for_each(|(value, scale)| *value *= scale);
        solution
    }
}

/// Factors that bring J's diagonal and C's rows to size 1. Without them, a rarely played action
/// or payoffs in the billions would make a sound matrix look singular.
fn balance(active: &ActiveSet, diagonal: &[f64]) -> Vec<f64> {
    let curvatures: Vec<f64> = diagonal.iter().map(|entry| entry.abs()).collect();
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
