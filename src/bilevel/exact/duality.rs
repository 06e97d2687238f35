//! Other ways to write the leader's objective. A follower's duality gap is 0 at its best reply, and holds the same
//! price × quantity that the leader earns. So adding it can make the objective linear or concave.
//! Reference: Labbé, Marcotte and Savard, "A bilevel model of taxation and its application to optimal highway pricing", 1998.

use super::system::System;
use crate::numerics::polynomial::{ONE, Quadratic};

/// One in which the products of the leader's and the followers' choices cancel, as far as they can, which suits a tax or
/// a toll. And one in which they double, which suits a leader who competes with its followers.
pub fn rewritings(system: &System, objective: &Quadratic) -> Vec<Quadratic> {
    let (leading, choices) = (system.columns.leading, system.columns.leading..system.columns.len());
    let crossed = |function: &Quadratic| function.keeping(|first, second| first < leading && choices.contains(&second));
    let (wanted, blocks) = (crossed(objective), blocks(system));
    if wanted.is_constant() || objective.is_concave() {
        return Vec::new();
    }
    let mut fitted = Vec::new();
    for block in choices.clone().filter(|&column| blocks[column] == column) {
        let parts = system.gaps.iter().filter(|(column, _)| blocks[*column] == block);
        let gap: Quadratic = parts.flat_map(|(_, part)| part.terms()).copied().collect();
        let held = crossed(&gap);
        if !held.is_constant() {
            fitted.extend_from_slice(gap.scaled(overlap(&held, &wanted) / overlap(&held, &held)).terms());
        }
    }
    let fitted: Quadratic = fitted.into_iter().collect();
    if fitted.is_constant() { Vec::new() } else { [-1.0, 1.0].map(|sign| objective.plus(sign, &fitted)).into() }
}

/// The sum of the products of like terms' coefficients.
fn overlap(a: &Quadratic, b: &Quadratic) -> f64 {
    let like = |first, second| b.terms().binary_search_by_key(&(first, second), |term| (term.0, term.1)).ok();
    a.terms().iter().filter_map(|&(first, second, own)| Some(own * b.terms()[like(first, second)?].2)).sum()
}

/// For each column, one that stands for all those that share a price with it. Each such block has a gap of its own.
fn blocks(system: &System) -> Vec<usize> {
    let mut blocks: Vec<usize> = (0..system.program.bounds.len()).collect();
    for player in &system.players {
        for (&column, slope) in player.continuous.iter().zip(&player.stationarity) {
            for price in slope.columns().filter(|price| (system.columns.len()..ONE).contains(price)) {
                let (kept, merged) = (blocks[column].min(blocks[price]), blocks[column].max(blocks[price]));
                blocks.iter_mut().filter(|block| **block == merged).for_each(|block| *block = kept);
            }
        }
    }
    blocks
}
