//! The method `gradient`: Algorithm 1.

use serde_json::{Value, json};
use stackelberg::Solution;
use stackelberg::leader::Status;

use crate::support::*;

fn descend(game: &Value, mut solver: Value) -> Solution {
    solver["method"] = json!("gradient");
    let solution = solve(game, solver);
    assert_sound(&solution);
    solution
}

fn gain(solution: &Solution) -> f64 {
    solution.value.objective - solution.baseline.objective
}

/// With a budget of 2, each prisoner cooperates with the chance p at which p (1 + ln(p / (1 − p))) = 1.
pub fn best_dilemma_welfare() -> f64 {
    let (mut low, mut high) = (0.5_f64, 1.0);
    for _ in 0..50 {
        let chance = (low + high) / 2.0;
        *(if chance * (1.0 + (chance / (1.0 - chance)).ln()) < 1.0 { &mut low } else { &mut high }) = chance;
    }
    2.0 + 4.0 * low
}

#[test]
fn adam_reaches_the_known_optimum() {
    let solution = descend(&dilemma(), json!({}));
    assert_near(solution.value.objective, best_dilemma_welfare(), 0.02);
    assert_eq!((solution.status, solution.steps), (Status::Converged, 5000));
}

#[test]
fn plain_steps_climb_more_slowly() {
    let gain = |optimizer| gain(&descend(&paper("subsidy", 1), json!({ "optimizer": optimizer, "steps": 300 })));
    assert!(0.0 < gain("plain") && gain("plain") < gain("adam") / 5.0);
}

#[test]
fn a_huge_learning_rate_still_ends_feasible() {
    for optimizer in ["adam", "plain"] {
        let solution = descend(&dilemma(), json!({ "learningRate": 1e12, "optimizer": optimizer, "steps": 200 }));
        assert!(solution.strategy.iter().all(|subsidy| subsidy.is_finite() && *subsidy >= 0.0));
    }
}

#[test]
fn nothing_is_gained_with_no_budget_or_no_payoffs() {
    let zeros = subsidy(json!([[[0, 0], [0, 0]], [[0, 0], [0, 0]]]), 1.0, 1.0);
    for game in [with(&dilemma(), "/budget", json!(0)), zeros] {
        assert_near(gain(&descend(&game, json!({ "steps": 300 }))), 0.0, 1e-8);
        assert_near(gain(&solve(&game, json!({}))), 0.0, 1e-8);
    }
}

#[test]
fn a_follower_with_one_action_is_not_paid() {
    let game = subsidy(json!([[[5, 0]], [[0, 1]]]), 1.0, 1.0);
    for solution in [descend(&game, json!({})), solve(&game, json!({}))] {
        assert_eq!(solution.value.profile[0], [1.0]);
        // The other is paid as one prisoner is, and the welfare is 1 + 4p in place of 2 + 4p.
        assert_near(solution.value.objective, best_dilemma_welfare() - 1.0, 0.02);
        assert!(solution.strategy[..2].iter().all(|&paid| paid < 0.01));
    }
}

#[test]
fn the_random_oracle_meets_the_budget_in_expectation() {
    let solution = descend(&random_security(2, 3, 12), json!({ "oracle": "random", "steps": 1000 }));
    assert!(solution.value.samples.len() > 1 && gain(&solution) > 0.0);
}

#[test]
fn several_constraints_all_hold() {
    let game = paper("insurance", 1);
    let solution = descend(&game, json!({}));
    assert_eq!(solution.value.constraints.len(), 10);
    assert!(solution.value.constraints.iter().all(|&excess| excess <= 1e-8));
    // Under full cover no one protects, and each pays γ L √(q (1 − q)) for it, with q = σ(v L). Steps from no cover get most of that.
    let losses = game["losses"].as_array().unwrap().iter().map(|loss| loss.as_f64().unwrap());
    let full_cover: f64 = losses.map(|loss| 0.1 * loss / (2.0 * (0.01 * loss / 2.0).cosh())).sum();
    assert!(gain(&solution) > 0.75 * full_cover, "{} of {full_cover}", gain(&solution));
}

#[test]
fn rescaling_money_rescales_the_descent() {
    let rich = subsidy(json!([[[3000, 0], [4000, 1000]], [[3000, 4000], [0, 1000]]]), 1e-3, 2000.0);
    let [small, large] = [dilemma(), rich].map(|game| descend(&game, json!({ "steps": 400 })).value.objective);
    assert_near(large / 1000.0, small, 1e-6);
}

#[test]
fn steps_are_not_shortened_while_the_strategy_still_travels() {
    // After the first steps have raised a, the objective looks level, while b keeps a steady pace.
    let game = typed(player("a:0:1 b:0:1", "1e5 a + x", &[]), &[player("x", "-(x - b)^2", &[])]);
    let reached =
        |steps| descend(&game, json!({ "steps": steps, "learningRate": 1e-4, "start": [0.999, 0] })).strategy[1];
    assert_near(reached(1000) / reached(100), 10.0, 1e-3);
}
