//! Anderson acceleration, a quasi-Newton method for x = BR(x) that needs no derivatives.
//! Reference: Walker and Ni, "Anderson acceleration for fixed-point iterations", 2011.

use crate::vector::{add_scaled, all_finite, dot};

const MEMORY: usize = 8;

#[derive(Default)]
pub struct Anderson {
    /// The last round's residual and reply.
    last: Option<(Vec<f64>, Vec<f64>)>,
    /// Orthonormal changes in the residual, each with the matching change in the reply.
    secants: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Anderson {
    /// Replaces `profile` by the mix of past replies whose residual should be least, measured in `units`.
    pub fn advance(&mut self, profile: &mut [f64], reply: &[f64], units: Option<&[f64]>) {
        let mut residual: Vec<f64> = reply.iter().zip(&*profile).map(|(reply, own)| reply - own).collect();
        residual.iter_mut().zip(units.unwrap_or_default()).for_each(|(entry, unit)| *entry /= unit);
        if let Some((mut residual_change, mut reply_change)) = self.last.take() {
            add_scaled(&mut residual_change, -1.0, &residual);
            add_scaled(&mut reply_change, -1.0, reply);
            self.remember(residual_change, reply_change);
        }
        profile.copy_from_slice(reply);
        for (direction, effect) in &self.secants {
            add_scaled(profile, -dot(direction, &residual), effect);
        }
        if !all_finite(profile) {
            profile.copy_from_slice(reply);
        }
        self.last = Some((residual, reply.to_vec()));
    }

    fn remember(&mut self, direction: Vec<f64>, effect: Vec<f64>) {
        let length = dot(&direction, &direction).sqrt();
        if length == 0.0 {
            return;
        }
        let (mut novel, mut novel_effect) = (direction.clone(), effect.clone());
        for (known, known_effect) in &self.secants {
            let overlap = dot(known, &novel);
            add_scaled(&mut novel, -overlap, known);
            add_scaled(&mut novel_effect, -overlap, known_effect);
        }
        let mut norm = dot(&novel, &novel).sqrt();
        // A secant that adds no new direction means that the old ones are stale.
        if self.secants.len() == MEMORY || norm < 1e-4 * length {
            self.secants.clear();
            (novel, novel_effect, norm) = (direction, effect, length);
        }
        novel.iter_mut().chain(&mut novel_effect).for_each(|value| *value /= norm);
        self.secants.push((novel, novel_effect));
    }
}
