//! The values of a game's slots at one strategy and profile. Moving from one member to the next takes constant time.

use super::Model;
use crate::formula::{Formula, Workspace};
use crate::vector::{add_scaled, compensated_sum};

pub struct Frame<'a> {
    game: &'a Model,
    pub inputs: Vec<f64>,
    totals: Vec<f64>,
    pub work: Workspace,
}

impl<'a> Frame<'a> {
    /// With every follower at zero, and no sums worked out.
    pub fn empty(game: &'a Model, strategy: &[f64]) -> Self {
        let mut inputs = strategy.to_vec();
        inputs.resize(game.slots.count(), 0.0);
        Self { game, inputs, totals: vec![0.0; game.slots.sums.len()], work: Workspace::default() }
    }

    pub fn new(game: &'a Model, strategy: &[f64], profile: &[f64]) -> Self {
        let mut frame = Self::empty(game, strategy);
        frame.load(profile);
        frame
    }

    /// Leaves the frame as the leader sees it.
    pub fn load(&mut self, profile: &[f64]) {
        let Model { followers, slots, .. } = self.game;
        followers.iter().for_each(|follower| self.seat(follower.first_member, profile));
        for (k, sum) in slots.sums.iter().enumerate() {
            let mut term = |member: usize| {
                self.seat(member, profile);
                self.value(&sum.term)
            };
            self.totals[k] = compensated_sum(followers[sum.family].members().map(&mut term));
            self.inputs[slots.of_sum(k)] = self.totals[k];
        }
    }

    pub fn load_traits(&mut self, member: usize) {
        self.game.slots.traits().for_each(|slot| self.inputs[slot] = self.game.trait_of(slot, member));
    }

    fn seat(&mut self, member: usize, profile: &[f64]) {
        self.inputs[self.game.follower_of(member).own.clone()]
            .copy_from_slice(&profile[self.game.layout.range(member)]);
        self.load_traits(member);
    }

    fn show_totals(&mut self) {
        self.inputs[self.game.slots.of_sum(0)..].copy_from_slice(&self.totals);
    }

    /// Takes one member's own view of the profile that was loaded.
    pub fn enter(&mut self, member: usize, profile: &[f64]) {
        let game = self.game;
        self.seat(member, profile);
        self.show_totals();
        for &sum in &game.follower_of(member).own_sums {
            self.inputs[game.slots.of_sum(sum)] -= self.value(&game.slots.sums[sum].term);
        }
    }

    /// For the member last entered, whose part of `profile` has changed. Sums that it does not read need a new `load`.
    pub fn update(&mut self, member: usize, profile: &[f64]) {
        let game = self.game;
        self.seat(member, profile);
        for &sum in &game.follower_of(member).own_sums {
            self.totals[sum] = self.inputs[game.slots.of_sum(sum)] + self.value(&game.slots.sums[sum].term);
        }
    }

    pub fn value(&mut self, formula: &Formula) -> f64 {
        formula.value(&self.inputs, &mut self.work)
    }

    /// Whether the member last entered may choose as it does, if each constraint may be broken by `slack`.
    pub fn allows(&mut self, member: usize, slack: f64) -> bool {
        let follower = self.game.follower_of(member);
        let mut choices = follower.bounds().zip(&self.inputs[follower.own.clone()]);
        choices.all(|((lower, upper), own)| (lower - slack..=upper + slack).contains(own))
            && follower.constraints.iter().all(|constraint| {
                let excess = self.value(&constraint.excess);
                (if constraint.equality { excess.abs() } else { excess }) <= slack
            })
    }

    /// Adds derivatives in the slots to those in the strategy and the profile. `viewer` is the member whose view they are in.
    pub fn spread(
        &mut self,
        mut by_slot: Vec<f64>,
        viewer: Option<usize>,
        profile: &[f64],
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        let game @ Model { followers, slots, layout, .. } = self.game;
        let mut hand_over = |member: usize, by_slot: &mut [f64]| {
            let own = &mut by_slot[game.follower_of(member).own.clone()];
            add_scaled(&mut by_profile[layout.range(member)], 1.0, own);
            own.fill(0.0);
        };
        viewer.into_iter().for_each(|member| hand_over(member, &mut by_slot));
        self.show_totals();
        for (k, sum) in slots.sums.iter().enumerate().rev() {
            let weight = by_slot[slots.of_sum(k)];
            for member in followers[sum.family].members().filter(|&member| weight != 0.0 && Some(member) != viewer) {
                self.seat(member, profile);
                sum.term.linearise(&self.inputs, &mut self.work);
                sum.term.add_gradient(&self.work, weight, &mut by_slot);
                hand_over(member, &mut by_slot);
            }
        }
        followers.iter().for_each(|follower| hand_over(follower.first_member, &mut by_slot));
        add_scaled(by_strategy, 1.0, &by_slot);
    }
}
