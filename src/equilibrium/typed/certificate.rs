//! Proves that no follower can gain: by concavity or an exact integer program, and otherwise by interval arithmetic.

use super::Nash;
use super::conditions::Side;
use crate::game::Proof;
use crate::response::{Boxes, Replies};

/// Operations on intervals for all followers together, and the least and the most that one of them gets.
const OPERATIONS: usize = 1_200_000;
const OPERATIONS_EACH: (usize, usize) = (20_000, 150_000);

impl Nash {
    pub fn certify(&self, strategy: &[f64], profile: &[f64], regret: f64) -> Proof {
        let (mut replies, mut solution, mut proof) = (Replies::new(self, strategy), None, Proof::Proved);
        let operations = (OPERATIONS / self.layout.followers()).clamp(OPERATIONS_EACH.0, OPERATIONS_EACH.1);
        replies.frame.load(profile);
        for (member, own) in self.layout.ranges().enumerate() {
            let follower = self.follower_of(member);
            if replies.reply_of(member, profile, &mut vec![0.0; own.len()]).is_err() {
                return Proof::Open;
            }
            let global = replies.responders[self.roles[member]].is_global()
                && !follower.formulas().any(|formula| formula.is_rough(&|slot| follower.own.contains(&slot)));
            if global && !follower.is_curved() {
                continue;
            }
            let mut multipliers = Vec::new();
            if !follower.constraints.is_empty() {
                let conditions = self.conditions();
                let (point, sides) = solution.get_or_insert_with(|| {
                    let point = self.with_multipliers(strategy, profile);
                    (point.clone(), conditions.sides(&point))
                });
                if global && !sides[conditions.variables_of(self, member)].contains(&Side::Held) {
                    continue;
                }
                let multiplier = |c: usize| point[conditions.column_of(self, member, self.slots.count() + c)];
                multipliers.extend((0..follower.constraints.len()).map(multiplier));
            }
            let boxes =
                Boxes::new(follower, &replies.frame.inputs, &self.units().followers.variables[own], multipliers);
            match boxes.prove(regret, self.scales().payoff, operations) {
                Proof::Refuted => return Proof::Refuted,
                Proof::Open => proof = Proof::Open,
                Proof::Proved => {}
            }
        }
        proof
    }
}
