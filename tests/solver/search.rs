//! The method `search` on the built-in games.

use serde_json::json;
use stackelberg::Random;
use stackelberg::leader::{Status, score};

use crate::algorithm::best_dilemma_welfare;
use crate::support::*;

#[test]
fn it_reaches_the_known_optimum_and_gives_only_a_proved_bound() {
    let solution = solve(&dilemma(), json!({}));
    assert_sound(&solution);
    assert_near(solution.value.objective, best_dilemma_welfare(), 1e-6);
    assert_eq!(solution.status, Status::Converged);
    // No mix is worth more than the best cell.
    let bound = solution.bound.unwrap();
    assert!(bound.proved && bound.value == 6.0);
}

#[test]
fn it_moves_the_hunters_to_stag_from_every_start() {
    for (rationality, budget) in [(5.0, 0.5), (5.0, 0.1), (2.0, 1.0), (100.0, 0.5)] {
        let solution = solve(&subsidy(stag_hunt()["payoffs"].take(), rationality, budget), json!({}));
        assert_sound(&solution);
        assert!(solution.value.distinct == 1 && solution.value.profile[0][0] > 0.9, "at {rationality}, {budget}");
        assert!(solution.value.objective > solution.baseline.objective + 1.0);
    }
}

#[test]
fn it_reports_under_the_oracle_that_is_asked_for() {
    for oracle in ["tracked", "optimistic", "pessimistic"] {
        for game in [stag_hunt(), random_security(2, 3, 12), random_insurance(1, 4)] {
            let solution = solve(&game, json!({ "oracle": oracle }));
            assert_sound(&solution);
            assert!(solution.value.samples.len() == 1 && solution.value.objective > solution.baseline.objective);
        }
    }
}

#[test]
fn it_beats_algorithm_1_on_the_papers_instances() {
    let security = with(&paper("security", 31), "/budgetRule", json!("expected"));
    for game in [with(&paper("subsidy", 1), "/budget", json!(3)), paper("insurance", 1), security] {
        let (found, descent) = (solve(&game, json!({})), solve(&game, json!({ "method": "gradient", "steps": 2000 })));
        assert_sound(&found);
        let fresh = scenario(&game, json!({ "seed": 99 }));
        let earned = |strategy: &[f64]| score(fresh.game().unwrap(), &fresh.solver, strategy).unwrap();
        let again = earned(&found.strategy);
        assert!(again.objective > earned(&descent.strategy).objective);
        assert_near(again.objective, found.value.objective, 1e-6 + 5.0 * again.objective_error);
    }
}

#[test]
fn one_huge_payoff_does_not_blind_the_methods_to_a_small_budget() {
    for method in ["search", "gradient"] {
        let payoffs = "[[[1e9, 1], [7, 2]], [[6, 7], [1, 2]]]";
        let game = format!(r#"{{ "kind": "subsidy", "payoffs": {payoffs}, "rationality": 1.5, "budget": 3 }}"#);
        let json = format!(r#"{{ "version": 1, "game": {game}, "solver": {{ "method": "{method}" }} }}"#);
        let solution = stackelberg::Scenario::from_json(&json).unwrap().run().unwrap().finish().unwrap();
        // Ada always cooperates; paying Ben 3 to join her has him do so with chance 1 / (1 + exp(−3)).
        let within_reach = 1e9 / (1.0 + (-3.0_f64).exp());
        assert!(solution.value.objective > within_reach && solution.value.constraints[0] < 1e-8, "{solution:?}");
        assert!(!solution.singular, "{method}");
    }
}

#[test]
fn it_prefers_an_equilibrium_that_the_followers_reach_to_one_that_they_circle() {
    // Here the best profile within the budget is just unstable. Avoiding it may cost less than a twentieth of the budget would.
    let [poorer, found] =
        [1.9, 2.0].map(|budget| solve(&with(&paper("subsidy", 19), "/budget", json!(budget)), json!({})));
    assert_sound(&found);
    assert!(
        !found.value.fallback && found.value.objective > poorer.value.objective,
        "{} {}",
        found.value.objective,
        poorer.value.objective
    );
}

/// The most welfare of any profile that a budget can hold in equilibrium, by a random search with shrinking steps. Each action
/// must be paid what its payoff less ln x / λ falls short of the follower's highest.
fn best_affordable_welfare(payoffs: &[[[f64; 3]; 3]; 2], rationality: f64, budget: f64) -> f64 {
    let merit = |logits: &[[f64; 3]; 2]| {
        let mixes = logits.map(|own| own.map(|logit| logit.exp() / own.iter().map(|other| other.exp()).sum::<f64>()));
        let (mut welfare, mut cost) = (0.0, 0.0);
        for (i, table) in payoffs.iter().enumerate() {
            let against = |a: usize| if i == 0 { table[a] } else { table.map(|row| row[a]) };
            let values = [0, 1, 2].map(|a| dot(&against(a), &mixes[1 - i]));
            let levels = [0, 1, 2].map(|a| values[a] - mixes[i][a].ln() / rationality);
            welfare += dot(&mixes[i], &values);
            cost += levels.into_iter().fold(f64::MIN, f64::max) - dot(&mixes[i], &levels);
        }
        if cost <= budget { welfare } else { budget - cost }
    };
    let climb = |mut random: Random| {
        let (mut logits, mut best) = ([[0.0; 3]; 2], f64::MIN);
        for step in 0..20_000 {
            let stride = 20.0 * 0.9995_f64.powi(step) * random.uniform().powi(2);
            let trial = logits.map(|own| own.map(|logit| logit + stride * (random.uniform() - 0.5)));
            if merit(&trial) > best {
                (logits, best) = (trial, merit(&trial));
            }
        }
        best
    };
    (0..20).map(Random::new).map(climb).fold(f64::MIN, f64::max)
}

#[test]
fn it_divides_a_subsidy_so_that_no_rival_equilibrium_remains() {
    // Payments that follow rarity alone leave a second equilibrium here.
    let payoffs = [[[1, 0, 8], [2, 6, 10], [10, 4, 2]], [[9, 8, 1], [0, 10, 8], [6, 1, 2]]];
    let solution = solve(&subsidy(json!(payoffs), 5.0, 0.2), json!({}));
    assert_eq!((solution.value.distinct, solution.status), (1, Status::Converged));
    let payoffs = payoffs.map(|table| table.map(|row| row.map(f64::from)));
    assert_near(solution.value.objective, best_affordable_welfare(&payoffs, 5.0, 0.2), 1e-3);
}
