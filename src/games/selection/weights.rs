//! Weights are given by position in a list of equilibria, and an edit may change that list.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::Zero;

use super::data::{Counted, LeaderAction, SelectionGame};
use crate::Result;
use crate::input::normal_form;

/// The actions that each follower plays, as text. They go by name where a follower's number of actions has changed.
type Support = String;

impl SelectionGame {
    /// For each plan: the weights that it had `before` an edit, on those equilibria that still exist. A mixed one is still
    /// the same while its actions are, and a new one has the weight 1.
    pub fn carried_weights(&self, before: &Self) -> Result<Vec<Option<Vec<f64>>>> {
        let carried = |(k, plan): (usize, &LeaderAction)| {
            let earlier = before.actions.get(k).filter(|earlier| earlier.weights == plan.weights);
            let (Some(earlier), Some(weights), true) =
                (earlier, &plan.weights, before.actions.len() == self.actions.len())
            else {
                return Ok(plan.weights.clone());
            };
            let is_resized = earlier.payoffs.shape != plan.payoffs.shape;
            let mut known = BTreeMap::<Support, Vec<f64>>::new();
            for (support, &weight) in before.supports(earlier, is_resized)?.into_iter().zip(weights).rev() {
                known.entry(support).or_default().push(weight);
            }
            let weight_of = |support: &Support| known.get_mut(support).and_then(Vec::pop).unwrap_or(1.0);
            let weights: Vec<f64> = self.supports(plan, is_resized)?.iter().map(weight_of).collect();
            Ok(weights.iter().any(|&weight| weight > 0.0).then_some(weights))
        };
        self.actions.iter().enumerate().map(carried).collect()
    }

    fn supports(&self, plan: &LeaderAction, by_name: bool) -> Result<Vec<Support>> {
        let listing = normal_form::list(&plan.payoffs, &self.parameters, self.equilibria == Counted::All)?;
        let played = |(follower, mix): (usize, &Vec<BigRational>)| {
            let names = plan.action_names.as_ref().filter(|_| by_name).and_then(|names| names.get(follower));
            let name = |k: usize| names.and_then(|names| names.get(k)).cloned().unwrap_or(format!("Action {}", k + 1));
            (0..mix.len()).filter(|&k| !mix[k].is_zero()).map(name).collect::<Vec<_>>().join("\n") + "\n\n"
        };
        Ok(listing.profiles.iter().map(|profile| profile.iter().enumerate().map(played).collect()).collect())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn game(table: Value, counted: &str) -> SelectionGame {
        let plan = json!({ "payoffs": [table, table], "leaderPayoffs": table, "weights": [5, 7] });
        serde_json::from_str(&json!({ "actions": [plan], "equilibria": counted }).to_string()).unwrap()
    }

    #[test]
    fn a_weight_stays_with_its_equilibrium() {
        let before = game(json!([[2, 0], [0, 1]]), "pure");
        let carried = |table, counted| game(table, counted).carried_weights(&before).unwrap().remove(0).unwrap();
        assert_eq!(carried(json!([[3, 0], [0, 1]]), "pure"), [5.0, 7.0]);
        assert_eq!(carried(json!([[-1, 0], [0, 1]]), "pure"), [7.0]);
        assert_eq!(carried(json!([[2, 0, 0], [0, 1, 0], [0, 0, 1]]), "pure"), [5.0, 7.0, 1.0]);
        let mut with_the_mix = carried(json!([[2, 0], [0, 1]]), "all");
        with_the_mix.sort_by(f64::total_cmp);
        assert_eq!(with_the_mix, [1.0, 5.0, 7.0]);
    }
}
