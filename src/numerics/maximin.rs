//! The mix x that maximises the least of a few linear objectives o·x, among mixes with c·x ≥ 0 for each constraint c.
//!
//! The simplex method on the dual program, whose origin is feasible. No library does this in exact numbers, and the same
//! loop serves for floats.

use super::tableau::{Entry, Tableau};

/// Pivots allowed for each row and column. Programs take about one.
const PIVOTS: usize = 50;

#[derive(Debug, PartialEq)]
pub enum Maximin<T> {
    /// Proportional to the best mix.
    Found(Vec<T>),
    /// No mix meets the constraints.
    Infeasible,
    IterationLimit,
}

/// Requires an objective, and lists of one length above 0. In whole numbers the answer is exact. Floats should be of about
/// 1, and the caller must check that the answer meets the constraints.
pub fn maximin<T: Entry>(objectives: &[Vec<T>], constraints: &[Vec<T>]) -> Maximin<T> {
    // With weights w on the later objectives and prices y on the constraints, the dual maximises u, by which the value
    // falls short of the highest entry.
    let (first, later) = (&objectives[0], &objectives[1..]);
    let highest = objectives.iter().flatten().fold(&first[0], |top, entry| if entry > top { entry } else { top });
    let row = |u: T, w: Vec<T>, y: Vec<T>, bound: T| [vec![u], w, y, vec![bound]].concat();
    let for_action = |i: usize| {
        let gains = later.iter().map(|objective| objective[i].clone() - first[i].clone()).collect();
        let slacks = constraints.iter().map(|constraint| constraint[i].clone()).collect();
        row(T::one(), gains, slacks, highest.clone() - first[i].clone())
    };
    let mut rows: Vec<Vec<T>> = (0..first.len()).map(for_action).collect();
    let no_prices = vec![T::zero(); constraints.len()];
    rows.push(row(T::zero(), vec![T::one(); later.len()], no_prices.clone(), T::one()));
    rows.push(row(-T::one(), vec![T::zero(); later.len()], no_prices, T::zero()));
    let (goal, variables) = (first.len() + 1, objectives.len() + constraints.len());
    let mut tableau = Tableau::new(rows, goal, variables);
    for _ in 0..PIVOTS * (goal + variables) {
        let costs = &tableau.rows[goal];
        let steepest = (0..variables).fold(0, |best, c| if costs[c] < costs[best] { c } else { best });
        if !(-costs[steepest].clone()).is_clearly_positive() {
            let price = |i: usize| tableau.nonbasic.iter().position(|&slack| slack == variables + i).map(|c| &costs[c]);
            let weight =
                |i: usize| price(i).filter(|price| price.is_clearly_positive()).cloned().unwrap_or_else(T::zero);
            return Maximin::Found((0..first.len()).map(weight).collect());
        }
        let Some(leaving) = tableau.leaving_row(steepest) else { return Maximin::Infeasible };
        tableau = tableau.pivot(leaving, steepest);
    }
    Maximin::IterationLimit
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    fn exactly(objectives: &[&[i32]], constraints: &[&[i32]]) -> Maximin<BigInt> {
        let whole = |lists: &[&[i32]]| -> Vec<Vec<BigInt>> {
            lists.iter().map(|list| list.iter().map(|&entry| entry.into()).collect()).collect()
        };
        maximin(&whole(objectives), &whole(constraints))
    }

    #[test]
    fn it_solves_a_zero_sum_game_in_either_kind_of_number() {
        let Maximin::Found(weights) = exactly(&[&[3, 0], &[0, 1]], &[]) else { panic!() };
        assert_eq!(&weights[0] * 3, weights[1]);
        let Maximin::Found(mix) = maximin(&[vec![1.0, 0.0], vec![0.0, 1.0 / 3.0]], &[]) else { panic!() };
        assert!((mix[0] - 0.25).abs() + (mix[1] - 0.75).abs() < 1e-15);
    }

    #[test]
    fn constraints_may_leave_one_point_or_none() {
        let Maximin::Found(weights) = exactly(&[&[5, 0]], &[&[1, -2], &[-1, 2]]) else { panic!() };
        assert!(weights[0] == &weights[1] * 2 && weights[1] > BigInt::ZERO);
        assert_eq!(exactly(&[&[5, 0]], &[&[1, -2], &[-2, 1]]), Maximin::Infeasible);
    }

    #[test]
    fn a_flat_objective_and_a_single_action_still_give_a_mix() {
        let Maximin::Found(weights) = exactly(&[&[0, 0, 0]], &[&[0, 0, 0], &[-1, -1, 0]]) else { panic!() };
        assert!(weights[..2] == [BigInt::ZERO; 2] && weights[2] > BigInt::ZERO);
        assert_eq!(exactly(&[&[-4]], &[]), Maximin::Found(vec![1.into()]));
    }
}
