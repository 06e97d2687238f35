//! The steepest direction that several gradients agree on, among those that keep some constraints and bounds.
//!
//! It is the shortest vector Σ aⱼ gⱼ − Σ λₖ nₖ, with the a a convex combination and the λ ≥ 0, once the entries that a
//! bound blocks are set to zero. For one gradient that is the projected gradient, and the λ are its multipliers. The
//! weights are improved one at a time, which takes time linear in the vectors' length. That zigzags between normals that
//! are nearly parallel, so one short gradient starts from the multipliers that a quadratic program gives.
//! Reference: Burke, Lewis and Overton, "A robust gradient sampling algorithm", 2005.

use super::quadratic_program::projection_multipliers;
use super::root::{Root, falling_root};
use crate::vector::{add_scaled, clamp, negated, norm, unit_vector};

/// The quadratic program takes time cubic in the vectors' length.
const MAX_EXACT_ENTRIES: usize = 64;
const MAX_SWEEPS: usize = 300;
/// A sweep that takes less than this share off the squared length ends the search.
const LEAST_PROGRESS: f64 = 1e-9;
/// A weight is settled when the direction is this near to a right angle with the weight's vector.
const RIGHT_ANGLE: f64 = 1e-10;

pub struct Ascent {
    pub direction: Vec<f64>,
    /// The direction's length, which is the rate of climb along it.
    pub slope: f64,
    /// One for each normal.
    pub multipliers: Vec<f64>,
}

/// Requires at least one gradient. `cone` has each entry's least and greatest move: 0 at a bound, and otherwise infinite.
///
/// The slope is never below the true one, so a small slope proves stationarity however the search ended.
/// It stops early once the slope is at most `enough`.
pub fn steepest_ascent(gradients: &[Vec<f64>], normals: &[&[f64]], cone: &[(f64, f64)], enough: f64) -> Ascent {
    // Several gradients come with each constraint's normal at several points. Solved exactly, the slight angles
    // between those would close off directions that are open.
    let exact = (gradients.len() == 1 && cone.len() <= MAX_EXACT_ENTRIES)
        .then(|| exact_multipliers(&gradients[0], normals, cone));
    let mut multipliers = exact.flatten().unwrap_or_else(|| vec![0.0; normals.len()]);
    let (mut sum, mut shares) = (Sum { entries: gradients[0].clone(), cone }, unit_vector(gradients.len(), 0));
    normals.iter().zip(&multipliers).for_each(|(normal, price)| add_scaled(&mut sum.entries, -price, normal));
    let mut slope = sum.length();
    for _ in 0..MAX_SWEEPS {
        if slope <= enough {
            break;
        }
        for (normal, multiplier) in normals.iter().zip(&mut multipliers) {
            *multiplier += sum.shorten(normal, (-*multiplier, f64::INFINITY), slope);
        }
        for (from, to) in (0..gradients.len()).flat_map(|to| (0..to).map(move |from| (from, to))) {
            let mut difference = gradients[from].clone();
            add_scaled(&mut difference, -1.0, &gradients[to]);
            let moved = sum.shorten(&difference, (-shares[to], shares[from]), slope);
            (shares[from], shares[to]) = (shares[from] - moved, shares[to] + moved);
        }
        let before = std::mem::replace(&mut slope, sum.length());
        if slope * slope >= (1.0 - LEAST_PROGRESS) * before * before {
            break;
        }
    }
    Ascent { direction: sum.clipped().collect(), slope, multipliers }
}

/// The multipliers of the gradient's projection on the directions that keep the constraints and the bounds.
fn exact_multipliers(gradient: &[f64], normals: &[&[f64]], cone: &[(f64, f64)]) -> Option<Vec<f64>> {
    let mut bounds = Vec::new();
    for (k, &(least, most)) in cone.iter().enumerate() {
        let axis = unit_vector(cone.len(), k);
        bounds.extend((least == 0.0).then(|| negated(&axis)));
        bounds.extend((most == 0.0).then_some(axis));
    }
    let rows = normals.iter().copied().chain(bounds.iter().map(Vec::as_slice));
    let multipliers = projection_multipliers(gradient, rows.map(|normal| (normal, false)), 0.0)?;
    Some(multipliers[..normals.len()].iter().map(|multiplier| multiplier.max(0.0)).collect())
}

/// The weighted sum, before its blocked entries are set to zero.
struct Sum<'a> {
    entries: Vec<f64>,
    cone: &'a [(f64, f64)],
}

impl Sum<'_> {
    fn clipped(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().zip(self.cone).map(|(&entry, &(least, most))| clamp(entry, least, most))
    }

    fn length(&self) -> f64 {
        self.clipped().map(|entry| entry * entry).sum::<f64>().sqrt()
    }

    /// Takes off the multiple of `vector`, within `ends`, that leaves the shortest sum. Returns that multiple.
    fn shorten(&mut self, vector: &[f64], ends: (f64, f64), length: f64) -> f64 {
        let size = norm(vector);
        let overlap = |multiple: f64| {
            let mut totals = (0.0, 0.0);
            for ((entry, &(least, most)), rate) in self.entries.iter().zip(self.cone).zip(vector) {
                let moved = entry - multiple * rate;
                if (least..=most).contains(&moved) {
                    totals = (totals.0 + moved * rate, totals.1 - rate * rate);
                }
            }
            totals
        };
        let multiple = match falling_root(ends, 0.0, length / size, RIGHT_ANGLE * length * size, overlap) {
            Root::At(multiple) | Root::AtEnd(multiple) | Root::Jump(multiple, _) => multiple,
            Root::NotFound => 0.0,
        };
        add_scaled(&mut self.entries, -multiple, vector);
        multiple
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    const AT_LOWER: (f64, f64) = (0.0, f64::INFINITY);

    #[test]
    fn a_gradient_is_projected_onto_a_constraint_only_if_it_presses_on_it() {
        let pressing = steepest_ascent(&[vec![3.0, 1.0]], &[&[1.0, 1.0]], &[FREE; 2], 0.0);
        assert!(distance(&pressing.direction, &[1.0, -1.0]) < 1e-9 && (pressing.multipliers[0] - 2.0).abs() < 1e-9);
        let leaving = steepest_ascent(&[vec![-3.0, 1.0]], &[&[1.0, 1.0]], &[FREE; 2], 0.0);
        assert_eq!((leaving.direction, leaving.multipliers), (vec![-3.0, 1.0], vec![0.0]));
    }

    #[test]
    fn a_corner_of_a_bound_and_a_constraint_is_stationary() {
        let ascent = steepest_ascent(&[vec![3.0, 1.0]], &[&[1.0, 1.0]], &[FREE, AT_LOWER], 0.0);
        assert!(ascent.slope < 1e-9 && (ascent.multipliers[0] - 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_ridge_leads_along_itself_and_a_peak_nowhere() {
        let mut gradients = vec![vec![5.0, 0.1], vec![-2.0, 0.1]];
        assert!(distance(&steepest_ascent(&gradients, &[], &[FREE; 2], 0.0).direction, &[0.0, 0.1]) < 1e-9);
        gradients.push(vec![0.0, -1.0]);
        assert!(steepest_ascent(&gradients, &[], &[FREE; 2], 1e-9).slope <= 1e-9);
    }

    #[test]
    fn opposite_repeated_and_zero_normals_do_no_harm() {
        let normals: [&[f64]; 4] = [&[1.0, 0.0], &[-1.0, 0.0], &[-1.0, 0.0], &[0.0, 0.0]];
        assert!(
            distance(&steepest_ascent(&[vec![-4.0, 2.0]], &normals, &[FREE; 2], 0.0).direction, &[0.0, 2.0]) < 1e-9
        );
    }

    #[test]
    fn the_tip_of_a_narrow_wedge_is_stationary() {
        let normals: [&[f64]; 2] = [&[1e-3, 1.0], &[1e-3, -1.0]];
        let ascent = steepest_ascent(&[vec![1.0, 0.5]], &normals, &[FREE; 2], 0.0);
        assert!(ascent.slope < 1e-9 && distance(&ascent.multipliers, &[500.25, 499.75]) < 1e-6);
    }

    #[test]
    fn long_vectors_give_the_direction_that_short_ones_do() {
        let direction = |len: usize| {
            let padded = |start: [f64; 3]| [&start[..], &vec![0.0; len - 3]].concat();
            let mut cone = vec![FREE; len];
            cone[2] = AT_LOWER;
            steepest_ascent(&[padded([1.0, 3.0, -2.0])], &[&padded([-1.0, 1.0, 0.0])], &cone, 0.0).direction
        };
        for len in [3, MAX_EXACT_ENTRIES + 1] {
            assert!(distance(&direction(len)[..3], &[2.0, 2.0, 0.0]) < 1e-6);
        }
    }

    #[test]
    fn an_equation_seen_from_both_sides_of_a_kink_leaves_the_way_along_it_open() {
        let gradients = [vec![1.0, 0.0, 1.0], vec![1.0, 0.0, -1.0]];
        let normals: [&[f64]; 4] = [&[0.0, 1.0, 0.0], &[0.0, -1.0, 0.0], &[1e-4, 1.0, 0.0], &[-1e-4, -1.0, 0.0]];
        assert!(steepest_ascent(&gradients, &normals, &[FREE; 3], 0.0).slope > 0.99);
    }

    #[test]
    fn no_variables_are_stationary() {
        assert_eq!(steepest_ascent(&[vec![]], &[&[]], &[], 0.0).slope, 0.0);
    }
}
