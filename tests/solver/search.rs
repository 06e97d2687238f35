//! The method `search` on the built-in games.

use serde_json::json;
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
        assert!(solution.value.objective > 9.5e8 && solution.value.constraints[0] < 1e-8, "{solution:?}");
        assert!(!solution.singular, "{method}");
    }
}

#[test]
fn it_prefers_an_equilibrium_that_the_followers_reach_to_one_that_they_circle() {
    // Here the best profile within the budget is just unstable.
    let solution = solve(&with(&paper("subsidy", 19), "/budget", json!(2)), json!({}));
    assert!(!solution.value.fallback && solution.value.objective > 18.89);
}

#[test]
fn it_divides_a_subsidy_so_that_no_rival_equilibrium_remains() {
    // Payments that follow rarity alone leave a second equilibrium here, and earn 16.18.
    let payoffs = json!([[[1, 0, 8], [2, 6, 10], [10, 4, 2]], [[9, 8, 1], [0, 10, 8], [6, 1, 2]]]);
    let solution = solve(&subsidy(payoffs, 5.0, 0.2), json!({}));
    assert_eq!((solution.value.distinct, solution.status), (1, Status::Converged));
    assert_near(solution.value.objective, 16.2485, 1e-3);
}
