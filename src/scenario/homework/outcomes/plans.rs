//! The names of a game whose leader picks one plan.

use super::super::values::{Role, Values};
use super::{Outcome, Situation, entries_of, no_one_moves_at_once, numbers_of};
use crate::scenario::ActionValues;
use crate::{Error, Result, Scenario};

/// For each plan: what an optimist, a pessimist and a stochastic leader go by, and its number of equilibria.
type Plan = [f64; 4];

/// `picks` has each of those leaders' plan, and then the one that is played.
fn values(scenario: &Scenario, plans: &[Plan], picks: [usize; 4]) -> Values {
    let mut values = numbers_of(scenario);
    values.add_each("plan", "the number of the leader's plan", vec![(picks[3] + 1) as f64], Role::Move);
    values.add("payoff", "what that plan earns on average", plans[picks[3]][2]);
    for (leader, pick) in ["optimist", "pessimist"].into_iter().zip(picks) {
        values.add(leader, &format!("the number of the {leader}'s plan"), (pick + 1) as f64);
        values.add(&format!("{leader}_earns"), &format!("what the {leader} earns on average"), plans[pick][2]);
    }
    let lists = [
        ("highest", "the payoff at the best equilibrium of plan"),
        ("lowest", "the payoff at the worst equilibrium of plan"),
        ("mean", "the mean payoff of plan"),
        ("equilibria", "the number of equilibria of plan"),
    ];
    for (k, (stem, meaning)) in lists.into_iter().enumerate() {
        values.add_list(stem, meaning, &plans.iter().map(|plan| plan[k]).collect::<Vec<_>>(), Role::Result);
    }
    values
}

pub fn names(scenario: &Scenario, plans: usize) -> Values {
    values(scenario, &vec![[0.0; 4]; plans], [0; 4])
}

pub fn outcome(scenario: &Scenario, situation: &Situation) -> Result<Outcome> {
    let comparison = scenario.compare_selection()?;
    let summary =
        |plan: &ActionValues| [plan.optimistic, plan.pessimistic, plan.expected, plan.equilibria.len() as f64];
    let (plans, choice): (Vec<Plan>, _) = (comparison.actions.iter().map(summary).collect(), comparison.choice);
    let given = match situation {
        Situation::Solved => None,
        Situation::AtOnce => return Err(no_one_moves_at_once()),
        Situation::After(given) => {
            let number = entries_of(given, &names(scenario, plans.len()))?[0];
            let plan = (0..plans.len()).find(|k| number == Some((k + 1) as f64));
            Some(
                plan.ok_or_else(|| Error::plain(format!("the given plan must be a number from 1 to {}", plans.len())))?,
            )
        }
    };
    let picks = [choice.optimistic, choice.pessimistic, choice.stochastic, given.unwrap_or(choice.stochastic)];
    let mut rivals = Vec::new();
    for (slot, belief) in [(0, 0), (1, 1), (3, 2)].into_iter().take(if given.is_some() { 2 } else { 3 }) {
        for tied in (0..plans.len()).filter(|&k| k != picks[slot] && plans[k][belief] == plans[picks[slot]][belief]) {
            let mut picks = picks;
            picks[slot] = tied;
            rivals.push(values(scenario, &plans, picks));
        }
    }
    Ok(Outcome::new(values(scenario, &plans, picks), comparison.actions.iter().all(|plan| plan.complete), || rivals))
}
