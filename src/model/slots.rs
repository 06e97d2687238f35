//! The inputs of a game's formulas: the leader's variables, each follower's as written, a member's traits, and the sums.
//! Several like followers share their slots, which hold one member at a time.

use std::ops::Range;

use crate::formula::Formula;

#[derive(Clone, Default)]
pub struct Slots {
    /// How many are the leader's.
    pub leading: usize,
    /// One for each variable.
    pub names: Vec<String>,
    pub lists: Vec<Vec<f64>>,
    /// Each reads only earlier ones.
    pub sums: Vec<Sum>,
}

/// A term, added up over the members of one family of like followers.
#[derive(Clone)]
pub struct Sum {
    pub family: usize,
    pub term: Formula,
}

impl Slots {
    /// What sets a member apart from its like: its number, and then its own entry of each list.
    pub fn traits(&self) -> Range<usize> {
        self.names.len()..self.names.len() + 1 + self.lists.len()
    }

    /// `rank` counts within a family, from 0. A list that is too short is one that this family does not read.
    pub fn trait_of(&self, slot: usize, rank: usize) -> f64 {
        match (slot - self.traits().start).checked_sub(1) {
            Some(list) => self.lists[list].get(rank).copied().unwrap_or(0.0),
            None => (rank + 1) as f64,
        }
    }

    pub fn of_sum(&self, sum: usize) -> usize {
        self.traits().end + sum
    }

    pub fn sum_at(&self, slot: usize) -> Option<usize> {
        slot.checked_sub(self.of_sum(0)).filter(|sum| *sum < self.sums.len())
    }

    pub fn count(&self) -> usize {
        self.of_sum(self.sums.len())
    }

    /// For a message: the first few of the variables from `first` on, with their values.
    pub fn describe(&self, first: usize, values: &[f64]) -> String {
        let entry = |(name, value): (&String, &f64)| match value.abs() {
            size if size == 0.0 || (1e-3..1e6).contains(&size) => format!("{name} = {}", (value * 1e6).round() / 1e6),
            _ => format!("{name} = {value:.1e}"),
        };
        let shown: Vec<String> = self.names[first..].iter().zip(values).take(4).map(entry).collect();
        shown.join(", ") + if values.len() > shown.len() { ", …" } else { "" }
    }
}
