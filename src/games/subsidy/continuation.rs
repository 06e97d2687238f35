//! A logit equilibrium by path following, for games where relaxation cycles.
//!
//! The equilibria form a curve that starts at uniform play for rationality 0 and reaches every
//! rationality, perhaps after turning back. It is followed by arc length, in the coordinates
//! y = asinh(ln x) and s = ln λ, in which it straightens out as λ grows.
//! Reference: Turocy, "A dynamic homotopy interpretation of the logistic quantal response equilibrium correspondence", 2005.

use nalgebra::{DMatrix, DVector};

use super::Subsidy;
use super::table::Contraction;
use crate::game::Game;
use crate::vector::{dot, largest, softmax};

const MAX_STEPS: usize = 3000;

/// The equilibrium on the principal branch, for payoff `tables` with the subsidies added.
pub fn follow(game: &Subsidy, tables: &[f64]) -> Option<Vec<f64>> {
    let size = game.layout.profile_len();
    let curve = Curve { game, tables };
    let range = largest(tables.iter().copied()) + largest(tables.iter().map(|payoff| -payoff));
    let goal = game.rationality.ln();
    let first = (0.1 / (range * game.layout.followers() as f64)).ln().min(goal);
    let upward = DVector::from_fn(size + 1, |k, _| f64::from(k == size));

    let uniform = game.centre(&[]).into_iter().map(|chance| chance.ln().asinh());
    let (mut point, mut tangent) = curve.correct(DVector::from_iterator(size + 1, uniform.chain([first])), &upward)?;
    let mut stride = 0.2;
    for _ in 0..MAX_STEPS {
        let mut guess = &point + &tangent * stride;
        let arriving = guess[size] >= goal;
        if arriving {
            guess = &point + &tangent * ((goal - point[size]) / tangent[size]);
        }
        match curve.correct(guess.clone(), if arriving { &upward } else { &tangent }) {
            // A long correction or a sharp turn may be a jump to another branch.
            Some((next, onward)) if (&next - &guess).norm() < 0.3 * stride + 1e-6 && onward.dot(&tangent) > 0.9 => {
                if arriving {
                    return Some(curve.profile(&next).0);
                }
                (point, tangent, stride) = (next, onward, (stride * 1.5).min(2.0));
            }
            _ if stride < 1e-7 => return None,
            _ => stride /= 2.0,
        }
    }
    None
}

struct Curve<'a> {
    game: &'a Subsidy,
    tables: &'a [f64],
}

impl Curve<'_> {
    /// Newton's method across `heading`. Returns the point on the curve and the unit tangent there.
    fn correct(&self, mut point: DVector<f64>, heading: &DVector<f64>) -> Option<(DVector<f64>, DVector<f64>)> {
        let size = point.len() - 1;
        for _ in 0..12 {
            let (residual, mut matrix) = self.linearise(&point);
            matrix.set_row(size, &heading.transpose());
            let factors = matrix.lu();
            let change = factors.solve(&residual)?;
            point -= &change;
            match change.amax() {
                moved if moved < 1e-7 => {
                    let tangent = factors.solve(&DVector::from_fn(size + 1, |k, _| f64::from(k == size)))?;
                    return Some((point, tangent.normalize()));
                }
                moved if moved < 5.0 => {}
                _ => return None,
            }
        }
        None
    }

    /// The mixes at a point, and for each follower the log of the total that they were divided by.
    fn profile(&self, point: &DVector<f64>) -> (Vec<f64>, Vec<f64>) {
        let layout = &self.game.layout;
        let mut profile: Vec<f64> = point.iter().take(layout.profile_len()).map(|y| y.sinh()).collect();
        let totals = (0..layout.followers()).map(|i| softmax(&mut profile[layout.range(i)]));
        let totals = totals.map(|(top, total)| top + total.ln()).collect();
        (profile, totals)
    }

    /// For each follower: its chances add up to 1, and against its likeliest action each other one
    /// has log odds of λ times the difference in value. The last row is left for the heading.
    fn linearise(&self, point: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let (layout, size) = (&self.game.layout, point.len() - 1);
        let (rationality, (profile, totals)) = (point[size].exp(), self.profile(point));
        let (mixes, mut contraction) = (self.game.mixes(&profile), Contraction::default());
        let interaction = self.game.jacobian(self.tables, &profile, vec![0.0; size]).among(&Vec::from_iter(0..size));
        let (mut residual, mut matrix) = (DVector::zeros(size + 1), DMatrix::zeros(size + 1, size + 1));
        for (i, total) in totals.iter().enumerate() {
            let own = layout.range(i);
            let values = contraction.keep(self.game.table(self.tables, i), &mixes, i, i);
            let anchor = own.clone().max_by(|&a, &b| profile[a].total_cmp(&profile[b])).unwrap_or(own.start);
            residual[anchor] = *total;
            own.clone().for_each(|k| matrix[(anchor, k)] = profile[k] * point[k].cosh());
            for k in own.clone().filter(|&k| k != anchor) {
                let advantage = rationality * (values[k - own.start] - values[anchor - own.start]);
                residual[k] = point[k].sinh() - point[anchor].sinh() - advantage;
                for others in (0..mixes.len()).filter(|&j| j != i).map(|j| layout.range(j)) {
                    let slopes: Vec<f64> =
                        others.clone().map(|b| interaction[(k, b)] - interaction[(anchor, b)]).collect();
                    let mean = dot(&slopes, &profile[others.clone()]);
                    others.zip(slopes).for_each(|(b, slope)| {
                        matrix[(k, b)] = -rationality * (slope - mean) * profile[b] * point[b].cosh()
                    });
                }
                (matrix[(k, k)], matrix[(k, anchor)], matrix[(k, size)]) =
                    (point[k].cosh(), -point[anchor].cosh(), -advantage);
                let length = matrix.row(k).amax();
                matrix.row_mut(k).unscale_mut(length);
                residual[k] /= length;
            }
        }
        (residual, matrix)
    }
}
