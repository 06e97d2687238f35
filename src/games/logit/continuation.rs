//! A logit equilibrium by path following, for games where relaxation cycles.
//!
//! The equilibria form a curve that starts at uniform play for rationality 0 and reaches every
//! rationality, perhaps after turning back. It is followed by arc length, in the coordinates
//! y = asinh(ln x) and s = ln λ, in which it straightens out as λ grows.
//! Reference: Turocy, "A dynamic homotopy interpretation of the logistic quantal response equilibrium correspondence", 2005.

use nalgebra::{DMatrix, DVector};

use super::Logit;
use super::table::Contraction;
use crate::numerics::continuation::follow_curve;
use crate::vector::{dot, range, softmax};

/// The equilibrium on the principal branch.
pub fn follow(logit: &Logit, tables: &[f64]) -> Option<Vec<f64>> {
    let (curve, goal) = (Curve { logit, tables }, logit.rationality.ln());
    // At so low a rationality, play is nearly uniform.
    let first = (0.1 / (range(tables) * logit.layout.followers() as f64)).ln().min(goal);
    let start = logit.uniform_play().into_iter().map(|chance| chance.ln().asinh()).chain([first]).collect();
    let end = follow_curve(&|point| curve.linearise(point), DVector::from_vec(start), goal).ok()?;
    Some(curve.profile(&end).0)
}

struct Curve<'a> {
    logit: &'a Logit,
    tables: &'a [f64],
}

impl Curve<'_> {
    /// The mixes at a point, and for each follower the log of the total that they were divided by.
    fn profile(&self, point: &DVector<f64>) -> (Vec<f64>, Vec<f64>) {
        let layout = &self.logit.layout;
        let mut profile: Vec<f64> = point.iter().take(layout.profile_len()).map(|y| y.sinh()).collect();
        let totals = layout.ranges().map(|own| softmax(&mut profile[own]));
        let totals = totals.map(|(top, total)| top + total.ln()).collect();
        (profile, totals)
    }

    /// For each follower: its chances add up to 1, and against its likeliest action each other one
    /// has log odds of λ times the difference in value.
    fn linearise(&self, point: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let (layout, size) = (&self.logit.layout, point.len() - 1);
        let (rationality, (profile, totals)) = (point[size].exp(), self.profile(point));
        let (mixes, mut contraction) = (self.logit.mixes(&profile), Contraction::default());
        let interaction = self.logit.jacobian(self.tables, &profile, vec![0.0; size]).among(&Vec::from_iter(0..size));
        let (mut residual, mut matrix) = (DVector::zeros(size + 1), DMatrix::zeros(size + 1, size + 1));
        for (i, total) in totals.iter().enumerate() {
            let own = layout.range(i);
            let values = contraction.keep(self.logit.table(self.tables, i), &mixes, i, i);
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
