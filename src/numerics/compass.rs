//! A peak of a function of one variable, from its values alone: try a step each way, keep the best, halve the step.
//! Reference: Kolda, Lewis and Torczon, "Optimization by direct search", 2003.

/// The best `(point, value)` found from `best`, with steps of `stride` / 2, / 4 and so on.
///
/// Requires nothing of the function, which may jump, or be −∞ where it is undefined. The value never falls. If it has one
/// peak within `stride` of the start and both sides of that are no higher, the result is within the last step of the peak.
pub fn compass_search(
    mut best: (f64, f64),
    mut stride: f64,
    halvings: usize,
    mut value: impl FnMut(f64) -> f64,
) -> (f64, f64) {
    for _ in 0..halvings {
        stride /= 2.0;
        let sides = [best.0 - stride, best.0 + stride].into_iter().map(|point| (point, value(point)));
        // Lazily, since with one peak a better first side settles it.
        best = sides.into_iter().find(|side| side.1 > best.1).unwrap_or(best);
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn peak(value: impl Fn(f64) -> f64) -> f64 {
        compass_search((0.0, value(0.0)), 1.0, 30, value).0
    }

    #[test]
    fn it_finds_a_smooth_peak_and_a_kink() {
        assert!((peak(|x| -(x - 0.3).powi(2)) - 0.3).abs() < 1e-8);
        assert!((peak(|x| -(x + 0.4).abs()) + 0.4).abs() < 1e-8);
    }

    #[test]
    fn it_stays_on_the_high_side_of_a_jump_or_an_undefined_stretch() {
        for beyond in [-1.0, f64::NEG_INFINITY, f64::NAN] {
            let found = peak(|x| if x < 0.7 { x } else { beyond });
            assert!(found < 0.7 && found > 0.7 - 1e-8);
        }
    }

    #[test]
    fn it_does_not_move_on_a_flat_stretch() {
        assert_eq!(peak(|_| 1.0), 0.0);
    }
}
