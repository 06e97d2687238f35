//! The derivatives that [`Game`](crate::Game) asks for.

use super::Model;
use super::frame::Frame;
use crate::game::{DMatrix, Jacobian, Outcome, Row};
use crate::vector::unit_vector;

impl Model {
    pub fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut field = Vec::new();
        self.linearised(strategy, profile, &mut |member, frame| {
            let (follower, mut gradient) = (self.follower_of(member), vec![0.0; self.follower_of(member).own.end]);
            follower.objective.add_gradient(&frame.work, 1.0, &mut gradient);
            field.extend_from_slice(&gradient[follower.own.clone()]);
        });
        field
    }

    pub fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        let mut transposed = DMatrix::zeros(profile.len(), profile.len());
        self.linearised(strategy, profile, &mut |member, frame| {
            let own = self.layout.range(member);
            let rows: Vec<Vec<f64>> =
                (0..own.len()).map(|k| self.field_slopes(member, frame, &unit_vector(own.len(), k))).collect();
            for (by_slot, row) in
                rows.into_iter().zip(transposed.as_mut_slice().chunks_mut(profile.len()).skip(own.start))
            {
                frame.spread(by_slot, Some(member), profile, &mut [], row);
            }
        });
        Jacobian::Dense(transposed.transpose())
    }

    pub fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        let mut unused = vec![0.0; profile.len()];
        self.linearised(strategy, profile, &mut |member, frame| {
            let by_slot = self.field_slopes(member, frame, &weights[self.layout.range(member)]);
            frame.spread(by_slot, Some(member), profile, gradient, &mut unused);
        });
    }

    pub fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        let (mut frame, mut by_slot) = (Frame::new(self, strategy, profile), vec![0.0; self.slots.count()]);
        let constraints =
            self.constraints.iter().zip(&weights.constraints).map(|((excess, sign), weight)| (excess, sign * weight));
        for (formula, weight) in
            constraints.chain([(&self.objective, weights.objective)]).filter(|&(_, weight)| weight != 0.0)
        {
            formula.linearise(&frame.inputs, &mut frame.work);
            formula.add_gradient(&frame.work, weight, &mut by_slot);
        }
        frame.spread(by_slot, None, profile, by_strategy, by_profile);
    }

    pub fn row_pullback(&self, follower: usize, row: usize, strategy: &[f64], weights: &Row, gradient: &mut [f64]) {
        self.follower_of(follower).row_pullback(row, &self.origin(follower, strategy), weights, gradient);
    }

    /// Calls `visit` for each member, in its own view and with its objective linearised.
    fn linearised(&self, strategy: &[f64], profile: &[f64], visit: &mut dyn FnMut(usize, &mut Frame)) {
        let (mut frame, units) = (Frame::new(self, strategy, profile), &self.units().followers.variables);
        let own_units = self.followers.iter().flat_map(|follower| &units[self.layout.range(follower.first_member)]);
        frame.work.input_units = std::iter::repeat_n(&0.0, strategy.len()).chain(own_units).copied().collect();
        for member in 0..self.layout.followers() {
            frame.enter(member, profile);
            self.follower_of(member).objective.linearise(&frame.inputs, &mut frame.work);
            visit(member, &mut frame);
        }
    }

    /// After a member's objective is linearised: the derivative in the slots of `weights`ᵀ times its own gradient.
    fn field_slopes(&self, member: usize, frame: &mut Frame, weights: &[f64]) -> Vec<f64> {
        let (follower, mut by_slot) = (self.follower_of(member), vec![0.0; self.slots.count()]);
        follower.objective.add_hessian_product(&mut frame.work, &follower.direction(weights), &mut by_slot);
        by_slot
    }
}
