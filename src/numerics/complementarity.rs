//! A point of a box at which each entry of a field is zero, or pushes its unknown against a bound. Semismooth Newton on the
//! Fischer-Burmeister function, with a line search.
//! Reference: Facchinei and Pang, "Finite-Dimensional Variational Inequalities and Complementarity Problems", 2003, chapter 9.

use super::arrow::{Arrow, Entry};
use crate::vector::{add_scaled, all_finite, dot, magnitude};

const MAX_ITERATIONS: usize = 60;
/// Each leap about halves the part of a crowd that is wrongly off its bounds.
const MAX_LEAPS: usize = 25;
/// From this residual, one more leap leaves only rounding.
const LANDED: f64 = 1e-10;
const MAX_HALVINGS: i32 = 14;
const TARGET_RESIDUAL: f64 = 1e-14;
/// This will do once rounding has stopped progress.
const ACCEPTABLE_RESIDUAL: f64 = 1e-9;
/// After a step below this share of the point's size, only rounding is left.
const LAST_STEP: f64 = 1e-12;
/// Added to the diagonal where Newton's own step leads nowhere, as a proximal term.
const SHIFTS: [f64; 3] = [0.0, 1e-2, 1.0];

/// Unknowns and values should be of about 1.
pub trait Field {
    /// It may first correct unknowns that the others determine.
    fn values(&mut self, point: &mut [f64]) -> Vec<f64>;

    /// Some rows of it, at the point last given to `values`. An entry's row is its place among those.
    fn jacobian(&mut self, rows: &[usize]) -> Vec<Entry>;
}

/// Moves `point` to a solution, with each unknown that is held by a bound exactly on it. Returns whether the solution has
/// index +1, as any that draws the flow along the field must have. `None` if none was found. `owners` are as in [`Arrow`].
pub fn solve(
    field: &mut dyn Field,
    bounds: &[(f64, f64)],
    owners: &[Option<usize>],
    point: &mut [f64],
) -> Option<bool> {
    let measure = |field: &mut dyn Field, point: &mut [f64]| measure(field, bounds, point, smooth_min);
    let (mut values, mut parts, mut residuals) = measure(field, point)?;
    let mut attracts = true;
    'newton: for iteration in 0..MAX_ITERATIONS {
        if iteration > 0 && magnitude(&residuals) <= TARGET_RESIDUAL {
            break;
        }
        let jacobian = free_rows(field, &parts);
        for shift in SHIFTS {
            let Some(system) = linearised(owners, &jacobian, &parts, shift) else { continue };
            let Some(step) = system.solve(residuals.clone()).filter(|step| all_finite(step)) else { continue };
            attracts = !system.has_negative_determinant();
            let last = magnitude(&step) <= LAST_STEP * magnitude(point).max(1.0)
                && magnitude(&residuals) <= ACCEPTABLE_RESIDUAL;
            for share in (0..MAX_HALVINGS).map(|halvings| 0.5_f64.powi(halvings)) {
                let moved = |k: usize| (point[k] - share * step[k]).clamp(bounds[k].0, bounds[k].1);
                let mut trial: Vec<f64> = (0..point.len()).map(moved).collect();
                let falls = |(_, _, after): &(_, _, Vec<f64>)| {
                    last || dot(after, after) < (1.0 - 1e-4 * share) * dot(&residuals, &residuals)
                };
                if let Some(found) = measure(field, &mut trial).filter(falls) {
                    point.copy_from_slice(&trial);
                    (values, parts, residuals) = found;
                    if last { break 'newton } else { continue 'newton }
                }
                if magnitude(&residuals) <= ACCEPTABLE_RESIDUAL {
                    break 'newton;
                }
            }
        }
        break;
    }
    for ((unknown, value), &(lower, upper)) in point.iter_mut().zip(values).zip(bounds) {
        if !(lower..=upper).contains(&(*unknown + value)) {
            *unknown = (*unknown + value).clamp(lower, upper);
        }
    }
    (magnitude(&residuals) <= ACCEPTABLE_RESIDUAL).then_some(attracts)
}

/// Tries to bring `point` to a solution by the primal-dual active-set method, and leaves it as it was if that fails.
/// Whole steps, which may leave the box, send most of a crowd to its bounds at once, where a line search would creep.
/// Reference: Hintermüller, Ito and Kunisch, "The primal-dual active set strategy as a semismooth Newton method", 2002.
pub fn leap(field: &mut dyn Field, bounds: &[(f64, f64)], owners: &[Option<usize>], point: &mut [f64]) {
    let (mut trial, mut last_size) = (point.to_vec(), f64::INFINITY);
    for leap in 0..MAX_LEAPS {
        let Some((values, mut parts, mut residuals)) = measure(field, bounds, &mut trial, sharp_min) else { return };
        // A cap that is broken by less than that may still be broken noticeably, since a crowd's units are generous.
        let size = magnitude(&residuals);
        if size <= f64::EPSILON || size.max(last_size) <= LANDED {
            return (0..point.len()).for_each(|k| point[k] = trial[k].clamp(bounds[k].0, bounds[k].1));
        }
        last_size = size;
        // A start may come without its prices, and at a price of 0 the whole crowd would leave its bounds.
        for k in (0..trial.len()).filter(|&k| leap == 0 && owners[k].is_some()) {
            parts[k] = Residual::staying(trial[k], bounds[k], values[k]);
            residuals[k] = parts[k].value;
        }
        let jacobian = free_rows(field, &parts);
        let step = |&shift: &f64| {
            linearised(owners, &jacobian, &parts, shift)?.solve(residuals.clone()).filter(|step| all_finite(step))
        };
        let Some(step) = SHIFTS.iter().find_map(step) else { return };
        add_scaled(&mut trial, -1.0, &step);
    }
}

/// The field's values, and each unknown's residual with and without its derivatives. `None` where any is undefined.
fn measure(
    field: &mut dyn Field,
    bounds: &[(f64, f64)],
    point: &mut [f64],
    min: Min,
) -> Option<(Vec<f64>, Vec<Residual>, Vec<f64>)> {
    let values = field.values(point);
    let parts: Vec<Residual> = (0..point.len()).map(|k| residual(point[k], bounds[k], values[k], min)).collect();
    let residuals: Vec<f64> = parts.iter().map(|part| part.value).collect();
    (all_finite(&values) && all_finite(&residuals)).then_some((values, parts, residuals))
}

/// The field's Jacobian, without the rows of unknowns that are held on a bound.
fn free_rows(field: &mut dyn Field, parts: &[Residual]) -> Vec<Entry> {
    let rows: Vec<usize> = (0..parts.len()).filter(|&k| parts[k].by_field != 0.0).collect();
    let mut entries = field.jacobian(&rows);
    entries.iter_mut().for_each(|(row, ..)| *row = rows[*row]);
    entries
}

fn linearised(owners: &[Option<usize>], jacobian: &[Entry], parts: &[Residual], shift: f64) -> Option<Arrow> {
    let coupled = jacobian.iter().map(|&(row, column, slope)| (row, column, parts[row].by_field * slope));
    let diagonal = parts.iter().enumerate().map(|(k, part)| (k, k, part.by_unknown - shift * part.by_field));
    Arrow::new(owners, &coupled.chain(diagonal).collect::<Vec<_>>())
}

/// Zero where one unknown's condition holds, with its derivatives.
struct Residual {
    value: f64,
    by_unknown: f64,
    by_field: f64,
}

impl Residual {
    /// For an unknown that keeps to its side: on a bound, or where its field is zero.
    fn staying(unknown: f64, (lower, upper): (f64, f64), field: f64) -> Self {
        if unknown <= lower || unknown >= upper {
            Self { value: 0.0, by_unknown: 1.0, by_field: 0.0 }
        } else {
            Self { value: -field, by_unknown: 0.0, by_field: -1.0 }
        }
    }
}

fn residual(unknown: f64, (lower, upper): (f64, f64), field: f64, min: Min) -> Residual {
    let (inner, by_room_above, by_field) = min(upper - unknown, field);
    let (value, by_room_below, by_inner) = min(unknown - lower, -inner);
    Residual { value, by_unknown: by_room_below + by_inner * by_room_above, by_field: -by_inner * by_field }
}

/// It has the sign of min(a, b), and comes with its derivatives in both.
type Min = fn(f64, f64) -> (f64, f64, f64);

/// A near tie goes to the field, so that a constraint which is just met counts as binding.
fn sharp_min(room: f64, field: f64) -> (f64, f64, f64) {
    if room < field - LAST_STEP { (room, 1.0, 0.0) } else { (field, 0.0, 1.0) }
}

fn smooth_min(a: f64, b: f64) -> (f64, f64, f64) {
    let length = (a * a + b * b).sqrt();
    match () {
        () if a == f64::INFINITY => (b, 0.0, 1.0),
        () if length == 0.0 => (0.0, 0.5, 0.5),
        () => (
            if a + b > 0.0 { 2.0 * a * b / (a + b + length) } else { a + b - length },
            1.0 - a / length,
            1.0 - b / length,
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The field `constants` + `slopes` × point.
    struct Linear([f64; 2], [[f64; 2]; 2]);

    impl Field for Linear {
        fn values(&mut self, point: &mut [f64]) -> Vec<f64> {
            (0..2).map(|k| self.0[k] + dot(&self.1[k], point)).collect()
        }

        fn jacobian(&mut self, rows: &[usize]) -> Vec<Entry> {
            (0..2 * rows.len()).map(|k| (k / 2, k % 2, self.1[rows[k / 2]][k % 2])).collect()
        }
    }

    fn solved(mut field: Linear, upper: f64, mut point: [f64; 2]) -> Option<([f64; 2], bool)> {
        let attracts = solve(&mut field, &[(0.0, upper); 2], &[None; 2], &mut point)?;
        Some((point.map(|entry| (1e11 * entry).round() / 1e11), attracts))
    }

    #[test]
    fn a_leap_finds_the_bounds_that_bind_or_leaves_the_point_alone() {
        let leapt = |mut field: Linear| {
            let mut point = [9.0, 9.0];
            leap(&mut field, &[(0.0, f64::INFINITY); 2], &[None; 2], &mut point);
            point.map(|entry| (1e11 * entry).round() / 1e11)
        };
        assert_eq!(leapt(Linear([6.0, 1.0], [[-2.0, -1.0], [-1.0, -2.0]])), [3.0, 0.0]);
        assert_eq!(leapt(Linear([1.0, 1.0], [[0.0; 2]; 2])), [9.0, 9.0]);
    }

    #[test]
    fn it_lands_on_bounds_and_tells_a_saddle() {
        assert_eq!(
            solved(Linear([6.0, 1.0], [[-2.0, -1.0], [-1.0, -2.0]]), f64::INFINITY, [9.0, 9.0]),
            Some(([3.0, 0.0], true))
        );
        assert_eq!(
            solved(Linear([-1.0, -1.0], [[-1.0, 3.0], [3.0, -1.0]]), 1.0, [0.49, 0.51]),
            Some(([0.5, 0.5], false))
        );
        // A linear payoff under a cap, with the cap's price.
        assert_eq!(
            solved(Linear([3.0, -2.0], [[0.0, -1.0], [1.0, 0.0]]), f64::INFINITY, [0.0, 0.0]),
            Some(([2.0, 3.0], true))
        );
        assert_eq!(solved(Linear([1.0, 1.0], [[0.0; 2]; 2]), f64::INFINITY, [0.0, 0.0]), None);
    }
}
