//! Other ways to write the leader's objective. A follower's duality gap is 0 at its best reply, and holds the same
//! price × quantity that the leader earns. So adding it can make the objective linear or concave.
//! Reference: Labbé, Marcotte and Savard, "A bilevel model of taxation and its application to optimal highway pricing", 1998.

use super::system::System;
use crate::numerics::polynomial::Quadratic;

/// One in which the products of the leader's and the followers' choices cancel, as far as they can, which suits a tax or
/// a toll. And one in which they double, which suits a leader who competes with its followers.
pub fn rewritings(system: &System, objective: &Quadratic) -> Vec<Quadratic> {
    let gap =
        Some(objective).filter(|objective| !objective.is_concave()).map(|objective| fitted_gap(system, objective));
    gap.filter(|gap| !gap.is_constant())
        .map_or(Vec::new(), |gap| [-1.0, 1.0].map(|sign| objective.plus(sign, &gap)).into())
}

/// A linear function that equals this one at every equilibrium, if the gaps give one. Otherwise this one.
pub fn linear_if_possible(system: &System, function: Quadratic) -> Quadratic {
    Some(function.plus(-1.0, &fitted_gap(system, &function))).filter(Quadratic::is_affine).unwrap_or(function)
}

/// The sum of gaps whose products of the leader's and the followers' choices are nearest to a function's.
fn fitted_gap(system: &System, function: &Quadratic) -> Quadratic {
    let (leading, choices) = (system.columns.leading, system.columns.leading..system.columns.len());
    let crossed = |function: &Quadratic| function.keeping(|first, second| first < leading && choices.contains(&second));
    let (wanted, mut fitted) = (crossed(function), Vec::new());
    for gap in system.gaps.iter().filter(|_| !wanted.is_constant()) {
        let held = crossed(gap);
        if !held.is_constant() {
            fitted.extend_from_slice(gap.clone().scaled(overlap(&held, &wanted) / overlap(&held, &held)).terms());
        }
    }
    fitted.into_iter().collect()
}

/// The sum of the products of like terms' coefficients.
fn overlap(a: &Quadratic, b: &Quadratic) -> f64 {
    let like = |first, second| b.terms().binary_search_by_key(&(first, second), |term| (term.0, term.1)).ok();
    a.terms().iter().filter_map(|&(first, second, own)| Some(own * b.terms()[like(first, second)?].2)).sum()
}
