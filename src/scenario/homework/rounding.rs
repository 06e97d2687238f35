//! When a rounded answer is right: it is the right value, rounded to decimals that leave two figures or more.

use crate::input::number::scaled;
use crate::vector::magnitude;

/// The share by which the solver's own value may be off. A value that near to halfway may be rounded either way.
const SOLVER_ERROR: f64 = 2e-6;

/// Whether `typed` is `right`, rounded to no fewer decimals than leave `size` two figures.
fn is_rounded(typed: f64, right: f64, size: f64) -> bool {
    let own = scaled(&format!("{typed:e}")).map_or(0, |(_, power)| -power);
    let least = 1.0 - (size * (1.0 + SOLVER_ERROR)).log10().floor();
    (typed - right).abs() <= 0.5 * 10f64.powf(-least.max(own.into()).max(0.0)) + SOLVER_ERROR * size
}

/// `within` is the tolerance, as a share of the right value.
pub fn is_right(typed: f64, right: f64, within: f64) -> bool {
    (typed - right).abs() <= (within + SOLVER_ERROR) * right.abs() || is_rounded(typed, right, right.abs())
}

/// Each entry may have its own number of decimals. In a mix, one may instead be what the others leave.
pub fn is_rounded_strategy(typed: &[f64], right: &[f64], is_mix: bool) -> bool {
    let size = magnitude(right);
    let off = typed.iter().zip(right).filter(|(typed, right)| !is_rounded(**typed, **right, size)).count();
    let is_remainder = is_mix && (typed.iter().sum::<f64>() - 1.0).abs() <= SOLVER_ERROR;
    typed.len() == right.len() && off <= usize::from(is_remainder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_figures_are_enough_and_one_is_not() {
        let right =
            [(0.33, 1.0 / 3.0), (1.5, 1.5393), (2.4, 2.349_999_9), (2.3, 2.35), (13.0, 12.6), (0.3, 0.304), (0.0, 0.0)];
        let wrong = [(0.3, 1.0 / 3.0), (2.0, 1.5393), (0.34, 1.0 / 3.0), (1200.0, 1152.0), (0.0, 0.004), (0.001, 0.0)];
        assert!(right.iter().all(|&(typed, right)| is_right(typed, right, 0.0)));
        assert!(wrong.iter().all(|&(typed, right)| !is_right(typed, right, 0.0)));
        assert!(is_right(1160.0, 1152.0, 0.01) && !is_right(1165.0, 1152.0, 0.01));
    }

    #[test]
    fn the_largest_entry_sets_a_strategys_fewest_decimals() {
        let right = [2.0376, 0.0412, 1.3449];
        assert!(is_rounded_strategy(&[2.0, 0.0, 1.34], &right, false));
        assert!(!is_rounded_strategy(&[2.0, 0.0, 1.0], &right, false));
        let thirds = [1.0 / 3.0; 3];
        assert!(
            is_rounded_strategy(&[0.33, 0.33, 0.34], &thirds, true) && is_rounded_strategy(&[0.33; 3], &thirds, true)
        );
        assert!(
            !is_rounded_strategy(&[0.33, 0.33, 0.4], &thirds, true)
                && !is_rounded_strategy(&[0.3, 0.3, 0.4], &thirds, true)
        );
    }
}
