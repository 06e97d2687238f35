//! A choice that beats a solution, continued to the points around it. It stays a threat until it breaks a constraint.
//! References: Moore and Bard, "The mixed integer linear bilevel programming problem", 1990; Fischetti, Ljubić, Monaci and
//! Sinnl, "A new general-purpose algorithm for mixed-integer bilevel linear programs", 2017.

use super::player::{Player, beyond};
use super::system::System;
use crate::numerics::branch_and_bound::{Constraint, Leaf, TOLERANCE, Tree};
use crate::numerics::polynomial::{ONE, Quadratic};
use crate::vector::CompactSort;

/// An equation whose unknowns are left with less than this share of its size depends on earlier ones.
const LEAST_PIVOT: f64 = 1e-9;

/// For each column that is the rival's: its value, as an affine function of the others.
pub struct Rival(Vec<Option<Quadratic>>);

impl Rival {
    /// From its values at `point`. The `moving` columns keep the `equations` as they are there, the earlier ones first,
    /// and the rest of its `own` stay.
    fn new(point: &[f64], own: &[usize], moving: &[usize], equations: impl Iterator<Item = Quadratic>) -> Self {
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

    /// Some players' replies at `point`, as they would follow the others' choices within `bounds`: tight constraints stay
    /// so, and free choices stay the best.
    pub fn of_players(system: &System, players: &[&Player], point: &[f64], bounds: &[(f64, f64)]) -> Self {
        let (mut own, mut moving, mut equations) = (Vec::new(), Vec::new(), Vec::new());
        for player in players {
            let tight = || player.rows.iter().filter(|row| is_tight(row.constraint.excess(), point));
            let held = player.bounds(&system.program.bounds).filter(|bound| is_tight(bound, point));
            let held: Vec<usize> = held.filter_map(|bound| bound.columns().next()).collect();
            own.extend(player.own.clone().chain(player.rows.iter().filter_map(|row| row.price)));
            let is_free = |column: &&usize| !held.contains(column) && !system.program.whole.contains(column);
            moving.extend(player.marginal.iter().filter(is_free));
            moving.extend(tight().filter_map(|row| row.price));
            // These come first, so that no other equation can make their whole numbers fractions.
            for (column, row) in tight().filter_map(|row| yielding(system, player, &row.constraint, point, bounds)) {
                moving.push(column);
                equations.push(row);
            }
            equations.extend(tight().map(|row| row.constraint.excess().clone()));
            let slopes = player.marginal.iter().zip(&player.stationarity);
            equations.extend(slopes.filter(|(column, _)| !held.contains(column)).map(|(_, slope)| slope.clone()));
        }
        Self::new(point, &own, &moving, equations.into_iter())
    }

    /// A player who takes the same step from wherever it is.
    pub fn by_step(player: &Player, step: &[f64]) -> Self {
        let moved = |column: usize| player.own.contains(&column).then(|| beyond(column, 1.0, -step[column]));
        Self((0..step.len()).map(moved).collect())
    }

    /// A whole equilibrium of concave followers, with its prices, as it would follow the strategy. With it come the
    /// functions of which one is above 0 wherever it is an equilibrium no longer.
    pub fn of_equilibrium(system: &System, point: &[f64]) -> (Self, Vec<Quadratic>) {
        let (program, is_zero) = (&system.program, |side: &Quadratic| is_tight(side, point));
        let (tied, decided): (Vec<_>, Vec<_>) = program.pairs.iter().partition(|pair| pair.iter().all(is_zero));
        let zeros = decided.iter().chain(&tied).map(|pair| &pair[usize::from(!is_zero(&pair[0]))]);
        let equations =
            program.constraints.iter().filter(|constraint| constraint.is_equation()).map(Constraint::excess);
        let own: Vec<usize> = (system.columns.leading..point.len()).collect();
        let is_free = |column: &usize| !system.root.tableau.is_fixed(*column) && !program.whole.contains(column);
        let moving: Vec<usize> = own.iter().copied().filter(is_free).collect();
        let rival = Self::new(point, &own, &moving, equations.chain(zeros.clone()).cloned());
        let limits =
            program.constraints.iter().flat_map(Constraint::sides).chain(program.pairs.iter().flatten().cloned());
        let escapes = limits.chain(zeros.map(Quadratic::negated)).map(|limit| rival.of(&limit)).collect();
        (rival, escapes)
    }

    /// The functions of which one is above 0 wherever it is not open to a player.
    pub fn limits(&self, system: &System, player: &Player) -> impl Iterator<Item = Quadratic> {
        let rows = player.rows.iter().flat_map(|row| row.constraint.sides());
        rows.chain(player.bounds(&system.program.bounds)).map(|limit| self.of(&limit))
    }

    /// What a function would be with the rival's choices.
    pub fn of(&self, function: &Quadratic) -> Quadratic {
        function.substituted(&|column| self.0[column].clone())
    }
}

/// A whole number that a row can only push back, by whole steps, as when the leader takes an item away. Following that row
/// keeps the rival alive. Reference: Fischetti, Ljubić, Monaci and Sinnl, "Interdiction games and monotonicity", 2019.
fn yielding(
    system: &System,
    player: &Player,
    row: &Constraint,
    point: &[f64],
    bounds: &[(f64, f64)],
) -> Option<(usize, Quadratic)> {
    let mut own = row.excess().linear().filter(|(column, _)| player.own.contains(column));
    let ((column, weight), None) = (own.next()?, own.next()) else { return None };
    let scaled = row.excess().clone().scaled(1.0 / weight.abs());
    let others = scaled.keeping(|other, _| other != column && other != ONE);
    let is_loosest = others.range(bounds).low >= others.value(point) - TOLERANCE;
    (system.root.takes_whole_steps(&scaled) && is_loosest && !others.is_constant()).then_some((column, scaled))
}

pub fn is_tight(excess: &Quadratic, point: &[f64]) -> bool {
    excess.value(point) >= -TOLERANCE * excess.size(point)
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
