//! A choice that beats a solution, continued to the points around it. It stays a threat until it breaks a constraint.
//! References: Moore and Bard, "The mixed integer linear bilevel programming problem", 1990; Fischetti, Ljubić, Monaci and
//! Sinnl, "A new general-purpose algorithm for mixed-integer bilevel linear programs", 2017.

use crate::numerics::branch_and_bound::{Leaf, TOLERANCE, Tree};
use crate::numerics::polynomial::{ONE, Quadratic};
use crate::vector::CompactSort;

/// An equation whose unknowns are left with less than this share of its size depends on earlier ones.
const LEAST_PIVOT: f64 = 1e-9;

/// For each column that is the rival's: its value, as an affine function of the others.
pub struct Rival(Vec<Option<Quadratic>>);

impl Rival {
    /// From its values at `point`. The `moving` columns keep the `equations` as they are there, the earlier ones first,
    /// and the rest of its `own` stay.
    pub fn new(point: &[f64], own: &[usize], moving: &[usize], equations: impl Iterator<Item = Quadratic>) -> Self {
        let mut rates: Vec<Option<Quadratic>> = vec![None; point.len()];
        own.iter()
            .filter(|column| !moving.contains(column))
            .for_each(|&column| rates[column] = Some(Quadratic::default()));
        for equation in equations {
            let left = equation.keeping(|column, _| column != ONE).substituted(&|column| rates[column].clone());
            let unknowns = left.linear().filter(|(column, _)| moving.contains(column));
            let pivot = unknowns.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let Some((column, weight)) = pivot.filter(|pivot| pivot.1.abs() > LEAST_PIVOT * equation.steepest()) else {
                continue;
            };
            let solved = left.keeping(|other, _| other != column).scaled(-1.0 / weight);
            for rate in rates.iter_mut().flatten().filter(|rate| rate.columns().any(|other| other == column)) {
                *rate = rate.substituted(&|other| (other == column).then(|| solved.clone()));
            }
            rates[column] = Some(solved);
        }
        let through_the_point = |column: usize| {
            let rate = rates[column].clone().unwrap_or_default().keeping(|other, _| !own.contains(&other));
            rate.plus(point[column] - rate.value(point), &Quadratic::constant(1.0))
        };
        Self((0..point.len()).map(|column| own.contains(&column).then(|| through_the_point(column))).collect())
    }

    /// What a function would be with the rival's choices.
    pub fn of(&self, function: &Quadratic) -> Quadratic {
        function.substituted(&|column| self.0[column].clone())
    }
}

/// Rules out a leaf's point: one of the `escapes` must be above 0, or else the `cut` must be at most 0. Where none can be
/// within the tree's `root` bounds, the cut serves the whole tree.
pub fn rule_out(tree: &mut Tree, leaf: Leaf, root: &[(f64, f64)], mut escapes: Vec<Quadratic>, cut: Quadratic) {
    let point = leaf.point.columns.clone();
    let can_rise = |escape: &Quadratic, bounds| escape.range(bounds).high > TOLERANCE * escape.size(&point).max(1.0);
    if !escapes.iter().any(|escape| can_rise(escape, root)) {
        return tree.cut(leaf, cut);
    }
    escapes.retain(|escape| can_rise(escape, leaf.bounds()));
    let nearness = |escape: &Quadratic| escape.value(&point) / escape.size(&point);
    escapes.order_by(|a, b| nearness(b).total_cmp(&nearness(a)));
    tree.split(leaf, escapes, cut);
}

/// Whether a cut is broken by so much that the tree will notice.
pub fn cuts_off(cut: &Quadratic, point: &[f64]) -> bool {
    cut.value(point) > 4.0 * TOLERANCE * cut.size(point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::polynomial::tests::affine;

    #[test]
    fn it_keeps_the_equations_that_it_can_and_leaves_the_rest() {
        // Columns 1 and 2 move and column 3 stays. The last equation contradicts the first two.
        let equations = [[1.0, 1.0, 1.0, 1.0, 7.0], [0.0, 1.0, -1.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0, 0.0]];
        let rival = Rival::new(&[1.0, 2.0, 2.0, 5.0], &[1, 2, 3], &[1, 2], equations.iter().map(|each| affine(each)));
        let at_three = [0, 1, 2, 3].map(|column| rival.of(&Quadratic::column(column)).value(&[3.0, 9.0, 9.0, 9.0]));
        assert_eq!(at_three, [3.0, 1.0, 1.0, 5.0]);
    }
}
