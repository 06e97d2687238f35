//! The normal of a region's boundary, where all that can be asked is whether a point is inside.
//!
//! Rays are sent out along one direction from nearby points, and bisection finds where each crosses. The differences
//! between those distances are the boundary's slopes.

use super::root::bisect;
use crate::Random;
use crate::vector::{add_scaled, dot};

/// How far the rays start behind the origin and to its side, so that at a corner they all meet one face.
const RETREAT: f64 = 1e-4;
/// The distance between rays. The boundary's curvature spoils the normal in proportion to it.
const SPACING: f64 = RETREAT / 100.0;
/// The largest slope that is measured. A steeper one means that the rays only graze the boundary.
const STEEPEST: f64 = 30.0;
/// The accuracy of a slope. It is well below what the test of a local optimum must tell from zero.
const SLOPE_ACCURACY: f64 = 3e-6;
/// How far from 1 the normal's product with the direction may be. A larger error shows that the rays met two faces.
const CONSISTENCY: f64 = 1e-3;
const ATTEMPTS: usize = 6;

/// The outward normal where the boundary crosses `direction`, a unit vector, within `reach` of the origin.
///
/// Requires that the origin is inside, and lengths in which the boundary curves by about 1 or less. Only points between
/// the `limits` on each entry are tried. `None` if no flat piece of boundary was met.
pub fn boundary_normal(
    direction: &[f64],
    reach: f64,
    limits: &[(f64, f64)],
    inside: &mut dyn FnMut(&[f64]) -> bool,
) -> Option<Vec<f64>> {
    let (mut random, margin) = (Random::new(0), (STEEPEST + 1.0) * SPACING);
    let movable = |k: usize| limits[k].1 - limits[k].0 > 2.0 * margin;
    (0..ATTEMPTS).find_map(|_| {
        let retreat = |k: usize| match RETREAT * (random.uniform() - 0.5 - direction[k]) {
            entry if movable(k) => entry.clamp(limits[k].0 + margin, limits[k].1 - margin),
            _ => 0.0,
        };
        let mut point: Vec<f64> = (0..direction.len()).map(retreat).collect();
        let distance = crossing(&point, direction, (0.0, reach + STEEPEST * RETREAT), inside)?;
        add_scaled(&mut point, distance, direction);
        let slope = |k: usize| {
            let mut beside = point.clone();
            beside[k] += if movable(k) { SPACING } else { 0.0 };
            // Many entries have no effect, and two trials show that.
            let widths = [2.0 * SLOPE_ACCURACY, STEEPEST].map(|slope| slope * SPACING);
            let shift = widths.into_iter().find_map(|width| crossing(&beside, direction, (-width, width), inside))?;
            Some(-shift / SPACING)
        };
        let normal: Vec<f64> = (0..direction.len()).map(slope).collect::<Option<_>>()?;
        ((dot(&normal, direction) - 1.0).abs() <= CONSISTENCY).then_some(normal)
    })
}

/// Where a ray leaves the region, if it is inside at the first of `ends` and outside at the second.
fn crossing(from: &[f64], direction: &[f64], ends: (f64, f64), inside: &mut dyn FnMut(&[f64]) -> bool) -> Option<f64> {
    let mut holds = |distance: f64| {
        let mut point = from.to_vec();
        add_scaled(&mut point, distance, direction);
        inside(&point)
    };
    let halvings = ((ends.1 - ends.0) / (4.0 * SLOPE_ACCURACY * SPACING)).log2().ceil() as usize;
    (holds(ends.0) && !holds(ends.1)).then(|| bisect(ends, halvings, holds)).map(|(near, far)| near.midpoint(far))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::distance;

    const OPEN: [(f64, f64); 2] = [(-1.0, 1.0); 2];

    #[test]
    fn it_measures_a_slanted_and_a_curved_boundary() {
        let slanted = boundary_normal(&[1.0, 0.0], 1e-3, &OPEN, &mut |x| x[0] - 3.0 * x[1] < 5e-4);
        assert!(distance(&slanted.unwrap(), &[1.0, -3.0]) < 2e-4);
        let circle = boundary_normal(&[0.0, 1.0], 1e-3, &OPEN, &mut |x| (x[0] + 0.6).hypot(x[1] + 0.8) <= 1.0);
        assert!(distance(&circle.unwrap(), &[0.75, 1.0]) < 1e-3);
    }

    #[test]
    fn at_a_corner_it_measures_one_face() {
        let diagonal = [0.5_f64.sqrt(); 2];
        let normal = boundary_normal(&diagonal, 1e-3, &OPEN, &mut |x| x[0] <= 0.0 && x[1] <= 0.0).unwrap();
        assert!(normal[0].abs().min(normal[1].abs()) < 2e-4, "{normal:?}");
    }

    #[test]
    fn it_keeps_within_the_limits() {
        let normal = boundary_normal(&[1.0, 0.0, 0.0], 1e-3, &[OPEN[0], (0.0, 1.0), (0.0, 0.0)], &mut |x| {
            assert!(x[1] >= 0.0 && x[2] == 0.0);
            x[0] + 0.5 * x[1] < 0.0
        });
        assert!(distance(&normal.unwrap(), &[1.0, 0.5, 0.0]) < 2e-4);
    }

    #[test]
    fn there_is_no_normal_without_a_boundary() {
        for everywhere in [true, false] {
            assert_eq!(boundary_normal(&[1.0, 0.0], 1e-3, &OPEN, &mut |_| everywhere), None);
        }
    }
}
