//! Units for some columns in which the terms of each of several affine functions are of like size.
//! Reference: Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination", 1972.

use super::polynomial::{ONE, Quadratic};

/// Each about halves the error in the logarithms, where the functions are well connected.
const SWEEPS: usize = 16;
/// As many follow, in which no function raises a logarithm by more than this. So a "big M" is outvoted.
const MOST_RISE: f64 = 1.0;

/// A power of two for each column, and 1 for a `whole` one. None is larger than its bounds allow a column to be.
pub fn equilibrate(functions: &[Quadratic], bounds: &[(f64, f64)], whole: &[usize]) -> Vec<f64> {
    let reach = |&(lower, upper): &(f64, f64)| Some(lower.abs().max(upper.abs())).filter(|reach| reach.is_normal());
    let mut logs: Vec<f64> = bounds.iter().map(|bounds| reach(bounds).map_or(0.0, f64::log2)).collect();
    whole.iter().for_each(|&column| logs[column] = 0.0);
    let in_logs = |function: &Quadratic| function.terms().iter().map(|term| (term.0, term.2.abs().log2())).collect();
    let rows: Vec<Vec<(usize, f64)>> =
        functions.iter().filter(|function| function.terms().len() > 1).map(in_logs).collect();
    for most_rise in [f64::INFINITY, MOST_RISE].into_iter().flat_map(|most| [most; SWEEPS]) {
        let mut votes = vec![(0.0, 0.0); logs.len()];
        for row in &rows {
            let size = |&(column, log): &(usize, f64)| log + logs.get(column).unwrap_or(&0.0);
            let mean = row.iter().map(size).sum::<f64>() / row.len() as f64;
            for term in row.iter().filter(|term| term.0 != ONE) {
                votes[term.0] = (votes[term.0].0 + most_rise.min(mean - size(term)), votes[term.0].1 + 1.0);
            }
        }
        for (column, (change, count)) in votes.into_iter().enumerate().filter(|(column, _)| !whole.contains(column)) {
            let most = reach(&bounds[column]).map_or(f64::INFINITY, f64::log2);
            logs[column] = (logs[column] + change / f64::max(count, 1.0)).min(most);
        }
    }
    logs.into_iter().map(|log| log.round().exp2()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::polynomial::tests::affine;

    #[test]
    fn units_follow_the_coefficients_and_not_a_loose_bound() {
        let rows = [affine(&[1e-6, 1e3, 0.0, -1.0]), affine(&[2e-6, -1e3, 0.0, 3.0]), affine(&[0.0, 1e3, 1.0, 0.0])];
        let units = equilibrate(&rows, &[(0.0, 1e15), (f64::NEG_INFINITY, f64::INFINITY), (0.0, 9.0)], &[2]);
        assert!(
            [units[0] / 1e6, units[1] / 1e-3].iter().all(|ratio| (0.25..=4.0).contains(ratio)) && units[2] == 1.0,
            "{units:?}"
        );
    }

    #[test]
    fn a_big_constant_on_a_whole_number_is_outvoted() {
        let rows = [affine(&[1.0, 0.0, -100.0]), affine(&[1.0, -1e9, 0.0])];
        assert!(equilibrate(&rows, &[(0.0, 1e9), (0.0, 1.0)], &[1])[0] <= 1024.0);
    }

    #[test]
    fn a_column_in_no_row_takes_its_bound_or_one() {
        assert_eq!(equilibrate(&[], &[(-1000.0, 3.0), (0.0, f64::INFINITY), (0.0, 0.0)], &[]), [1024.0, 1.0, 1.0]);
    }
}
