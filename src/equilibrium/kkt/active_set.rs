//! Which of the followers' bounds and rows hold with equality at a profile.

use nalgebra::{DMatrix, DVector};

use crate::game::{Game, Polytope, Row};
use crate::numerics::pseudo_inverse::pseudo_inverse;

/// A variable this near to a bound, beside its unit, is on it. Best responses land on bounds exactly.
const AT_BOUND: f64 = 1e-12;
/// A row with less slack than this, beside its terms, is tight. Rows are met only up to rounding.
const TIGHT: f64 = 1e-8;

/// The variables that may move at a profile, and the constraints that they move along.
#[derive(Clone)]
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
        let (field, units) = (game.spaces_move().then(|| game.field(strategy, profile)), game.follower_units());
        for follower in 0..game.layout().followers() {
            let range = game.layout().range(follower);
            let (space, own, first) = (game.space(follower, strategy), &profile[range.clone()], free.len());
            let unit = |k: usize| units.map_or(1.0, |units| units.variables[range.start + k]);
            let inside = |k: usize| {
                (own[k] - space.lower[k]).min(space.upper[k] - own[k]) > AT_BOUND * own[k].abs().max(unit(k))
            };
            let tight = |row: &Row| {
                let terms = row.coefficients.iter().enumerate().map(|(k, coefficient)| coefficient.abs() * unit(k));
                row.equality || row.slack(own) <= TIGHT * terms.fold(row.bound.abs(), f64::max)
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

    pub fn size(&self) -> usize {
        self.free.len() + self.rows.len()
    }

    /// The rows' multipliers ν, from stationarity: Cᵀν = F on the free variables.
    pub fn multipliers(&self, game: &dyn Game, field: &[f64]) -> Option<Vec<f64>> {
        let units = self.free_units(game);
        let mut columns = DMatrix::zeros(self.free.len(), self.rows.len());
        let mut lengths = Vec::new();
        for (r, row) in self.rows.iter().enumerate() {
            row.entries.iter().for_each(|&(at, coefficient)| columns[(at, r)] = coefficient * units[at]);
            // Rows may be in any units, and a small one must not pass for zero.
            lengths.push(columns.column(r).amax());
            columns.column_mut(r).unscale_mut(lengths[r]);
        }
        let field = DVector::from_iterator(units.len(), self.free.iter().zip(&units).map(|(&k, unit)| field[k] * unit));
        let scaled = pseudo_inverse(&columns)? * field;
        Some(scaled.iter().zip(lengths).map(|(multiplier, length)| multiplier / length).collect())
    }

    /// The unit of each free variable.
    pub fn free_units(&self, game: &dyn Game) -> Vec<f64> {
        let units = game.follower_units();
        self.free.iter().map(|&k| units.map_or(1.0, |units| units.variables[k])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_that_gives_way_is_followed_by_the_variable_that_gains_most_for_its_room() {
        let row = Row { coefficients: vec![1.0, 4.0, 1.0], bound: 0.0, equality: false };
        let space = Polytope { lower: vec![0.0; 3], upper: vec![9.0, 9.0, 0.0], rows: Vec::new() };
        // A unit of the row is worth 2 to the first and 6/4 to the second. The third is held by its own bound.
        assert_eq!(pressing_on(&row, &space, &[0.0; 3], &[2.0, 6.0, 7.0]), Some(0));
        assert_eq!(pressing_on(&row, &space, &[0.0; 3], &[1.0, 6.0, 7.0]), Some(1));
        assert_eq!(pressing_on(&row, &space, &[0.0; 3], &[-1.0, 0.0, 7.0]), None);
    }
}
