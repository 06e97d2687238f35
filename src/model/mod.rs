//! A typed game, compiled: who chooses what and earns what. Nothing here solves anything.

mod follower;
mod frame;
mod merged;
mod sections;
mod slopes;
mod slots;
mod units;
mod written;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::formula::{Comparison, Formula, Relation};
use crate::game::{Layout, Outcome, Polytope};
use crate::vector::largest;
pub use follower::{Constraint, Follower, Seat};
pub use frame::Frame;
pub use slots::{Slots, Sum};
pub use units::{SHARES, Units, finite_part, in_units};
pub use written::{Written, WrittenOut};

#[derive(Clone)]
pub struct Model {
    pub layout: Layout,
    pub slots: Slots,
    /// To be maximised.
    pub objective: Formula,
    /// The leader's constraints, as typed.
    pub relations: Vec<Relation>,
    /// Each holds when its formula times its sign is at most 0. An equation gives two.
    pub constraints: Vec<(Formula, f64)>,
    /// As written. Those that the engine knows are their members.
    pub followers: Vec<Follower>,
    /// For each member, its index in `followers`.
    pub roles: Vec<usize>,
    /// Each one's excess, and whether it is an equation.
    pub shared: Vec<(Formula, bool)>,
    /// The named expressions that have one value for all.
    pub named: Vec<(String, Formula)>,
    /// In the followers' objectives and bounds; at least 1.
    pub largest_number: f64,
    units: OnceCell<Units>,
}

impl Model {
    pub fn new(
        layout: Layout,
        slots: Slots,
        (objective, relations): (Formula, Vec<Relation>),
        followers: Vec<Follower>,
        shared: Vec<(Formula, bool)>,
    ) -> Self {
        let signs =
            |relation: &Relation| if relation.comparison == Comparison::Equal { &[1.0, -1.0][..] } else { &[1.0] };
        let constraints = relations
            .iter()
            .flat_map(|relation| signs(relation).iter().map(|&sign| (relation.excess(), sign)))
            .collect();
        let bounds = followers
            .iter()
            .flat_map(Follower::bounds)
            .flat_map(|(lower, upper)| [-lower, upper])
            .filter(|bound| bound.is_finite());
        let numbers = followers.iter().map(|follower| follower.objective.largest_number());
        Self {
            largest_number: largest(bounds.chain(numbers)).max(1.0),
            roles: followers
                .iter()
                .enumerate()
                .flat_map(|(index, follower)| std::iter::repeat_n(index, follower.count))
                .collect(),
            layout,
            slots,
            objective,
            relations,
            constraints,
            followers,
            shared,
            named: Vec::new(),
            units: OnceCell::new(),
        }
    }

    pub fn follower_of(&self, member: usize) -> &Follower {
        &self.followers[self.roles[member]]
    }

    /// See [`Slots::traits`].
    pub fn trait_of(&self, slot: usize, member: usize) -> f64 {
        self.slots.trait_of(slot, member - self.follower_of(member).first_member)
    }

    /// The member whose variable a follower's slot is, as `viewer` sees it, and its place among that member's.
    pub fn owner_of(&self, slot: usize, viewer: usize) -> (usize, usize) {
        let role = self.followers.partition_point(|other| other.own.end <= slot);
        let owner = &self.followers[role];
        (if role == self.roles[viewer] { viewer } else { owner.first_member }, slot - owner.own.start)
    }

    /// Whether a follower stands for several who differ in nothing, and choose real numbers from spaces of their own.
    pub fn has_like_members(&self, role: usize) -> bool {
        let follower = &self.followers[role];
        let terms = self.slots.sums.iter().filter(|sum| sum.family == role).map(|sum| &sum.term);
        follower.count > 1
            && follower.whole.is_empty()
            && follower.constraints.iter().all(|constraint| constraint.shared.is_some() || !constraint.coupled)
            && !follower
                .formulas()
                .chain(terms)
                .flat_map(Formula::inputs)
                .any(|slot| self.slots.traits().contains(&slot))
    }

    pub fn is_coupled(&self) -> bool {
        self.followers.iter().any(Follower::is_coupled)
    }

    /// Whether no follower's payoff or constraints read another's choice.
    pub fn are_independent(&self) -> bool {
        let is_alone = |follower: &Follower| {
            let is_given = |slot: usize| {
                slot < self.slots.leading || self.slots.traits().contains(&slot) || follower.own.contains(&slot)
            };
            follower.formulas().flat_map(Formula::inputs).all(is_given)
        };
        self.layout.followers() == 1 || self.followers.iter().all(is_alone)
    }

    pub fn has_stages(&self) -> bool {
        self.followers.iter().any(|follower| follower.stage != self.followers[0].stage)
    }

    pub fn has_families(&self) -> bool {
        self.followers.iter().any(|follower| follower.is_family)
    }

    /// Whether no formula has a kink or a jump.
    pub fn is_smooth(&self) -> bool {
        !self.formulas().any(|formula| formula.is_rough(&|_| true))
    }

    pub fn has_kinks(&self) -> bool {
        self.formulas().any(Formula::has_kinks)
    }

    pub fn has_jumps(&self) -> bool {
        self.formulas().any(|formula| formula.has_jumps(&|_| true))
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let leaders = self
            .constraints
            .iter()
            .map(|(excess, _)| excess)
            .chain([&self.objective])
            .chain(self.slots.sums.iter().map(|sum| &sum.term));
        self.followers.iter().flat_map(Follower::formulas).chain(leaders)
    }

    /// Whether each follower chooses real numbers from a polytope of its own, as in the paper.
    pub fn is_on_polytopes(&self) -> bool {
        let plain = self.followers.iter().all(|follower| follower.whole.is_empty() && !follower.is_curved());
        plain && !self.is_coupled() && !self.has_families() && self.shared.is_empty()
    }

    /// Those of the strategy and then the profile, end to end, that are whole numbers.
    pub fn whole_columns(&self) -> Vec<usize> {
        let of_member = |member: usize| {
            self.follower_of(member).whole.iter().map(move |k| self.slots.leading + self.layout.range(member).start + k)
        };
        self.layout.whole.iter().copied().chain((0..self.layout.followers()).flat_map(of_member)).collect()
    }

    /// It leaves out curved constraints, and those that other followers move.
    pub fn space(&self, follower: usize, strategy: &[f64]) -> Cow<'_, Polytope> {
        let written = self.follower_of(follower);
        written.space(&if written.moves() { self.origin(follower, strategy) } else { Vec::new() }, false)
    }

    /// For each entry of a profile, the interval that it must lie in.
    pub fn ranges(&self, strategy: &[f64]) -> Vec<(f64, f64)> {
        (0..self.layout.followers()).flat_map(|member| self.space(member, strategy).bounding_box()).collect()
    }

    pub fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let mut frame = Frame::new(self, strategy, profile);
        let constraints = self.constraints.iter().map(|(excess, sign)| sign * frame.value(excess)).collect();
        Outcome { objective: frame.value(&self.objective), constraints }
    }

    pub fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        let mut frame = Frame::new(self, strategy, profile);
        frame.enter(follower, profile);
        frame.value(&self.follower_of(follower).objective)
    }

    /// Each member's payoff, to be maximised.
    pub fn payoffs(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut frame = Frame::new(self, strategy, profile);
        let payoff = |member: usize| {
            frame.enter(member, profile);
            frame.value(&self.follower_of(member).objective)
        };
        (0..self.layout.followers()).map(payoff).collect()
    }

    /// Each member's payoff, as it was typed.
    pub fn earnings(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        self.payoffs(strategy, profile)
            .iter()
            .enumerate()
            .map(|(member, payoff)| self.follower_of(member).sense * payoff + 0.0)
            .collect()
    }

    /// Each named expression that is defined here.
    pub fn values(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, f64> {
        let mut frame = Frame::new(self, strategy, profile);
        let values = self.named.iter().map(|(name, formula)| (name.clone(), frame.value(formula) + 0.0));
        values.filter(|(_, value)| value.is_finite()).collect()
    }

    /// The slots as a member sees them, with every follower at zero.
    fn origin(&self, member: usize, strategy: &[f64]) -> Vec<f64> {
        let mut frame = Frame::empty(self, strategy);
        frame.load_traits(member);
        frame.inputs
    }
}

#[cfg(test)]
mod tests {
    use crate::games::formula::tests::{model, player, taxed_market};

    #[test]
    fn each_member_of_a_family_sees_its_own_choice_and_the_whole_sum() {
        let (game, profile) = (taxed_market(3), [1.0, 2.0, 3.0]);
        assert_eq!([0, 1, 2].map(|member| game.payoff(member, &[2.0], &profile)), [4.0, 8.0, 12.0]);
        assert_eq!(game.outcome(&[2.0], &profile).objective, 12.0);
    }

    #[test]
    fn a_followers_range_moves_with_the_strategy() {
        let mut follower = player("y", 10.0, "y");
        follower["constraints"] = ["2 y <= x"].into();
        let game = model(player("x", 40.0, "y"), &[follower]);
        assert_eq!([6.0, 40.0].map(|strategy| game.ranges(&[strategy])[0]), [(0.0, 3.0), (0.0, 10.0)]);
    }
}
