//! The insurance game's own cases.

use serde_json::{Value, json};
use stackelberg::leader::Status;

use crate::support::*;

fn pair() -> Value {
    json!({ "kind": "insurance", "weights": [[1.5, 0.4], [0.8, 1.2]], "losses": [60, 90], "costs": [6, 8],
        "riskAversion": 0.3, "attackBias": 0.01, "followerNames": ["Bank", "Shop"] })
}

#[test]
fn a_customer_gives_up_when_the_odds_are_hopeless() {
    // Its payoff has a peak at high protection either way, but past some odds doing nothing is higher still.
    let protection = |bias: f64| {
        let mut reply = [0.0];
        build(&with(&pair(), "/attackBias", json!(bias))).best_response(0, &[0.0; 4], &[0.0; 2], &mut reply).unwrap();
        reply[0]
    };
    assert!(protection(0.1) > 5.0 && protection(0.3) == 0.0);
}

#[test]
fn even_odds_reach_the_proved_bound() {
    let game = with(&pair(), "/attackBias", json!(0));
    let solution = solve(&game, json!({}));
    let bound = solution.bound.unwrap();
    assert_near(solution.value.objective, 0.3 * 150.0 / 2.0, 1e-6);
    assert!(bound.proved && bound.gap < 1e-6);
    let details = build(&game).details(&solution.strategy, &solution.value.profile.concat());
    assert!(
        distance(&details["risk"], &[0.5; 2]) < 1e-9 && details["gain"].iter().all(|gain| (0.0..1e-6).contains(gain))
    );
}

#[test]
fn an_optimum_where_a_customer_only_just_protects_is_confirmed() {
    for seed in 2..=5 {
        let solution = solve(&with(&paper("insurance", seed), "/riskAversion", json!(0.3)), json!({}));
        assert!(solution.value.profile.concat().iter().any(|&protection| protection > 0.0));
        assert_eq!(solution.status, Status::Converged);
    }
}

#[test]
fn edge_cases_have_global_best_responses_and_sound_solutions() {
    let alone = json!({ "kind": "insurance", "weights": [[1]], "losses": [50], "costs": [2], "riskAversion": 1, "attackBias": 0.1 });
    for (pointer, value) in [
        ("/riskAversion", json!(0)),
        ("/riskAversion", json!(50)),
        ("/losses/0", json!(0)),
        ("/losses", json!([0, 0])),
        ("/losses", json!([6e9, 9e9])),
        ("/costs", json!([1e-9, 1e9])),
        ("/weights/0/0", json!(0)),
        ("/weights/0/1", json!(-0.3)),
        ("/attackBias", json!(-0.05)),
        ("/attackBias", json!(0.06)),
        ("", alone),
    ] {
        println!("{pointer} = {value}");
        let game = with(&pair(), pointer, value);
        (0..4).for_each(|seed| assert_best_responses_are_global(&*build(&game), seed));
        let (found, descent) = (solve(&game, json!({})), solve(&game, json!({ "method": "gradient", "steps": 500 })));
        assert_sound(&found);
        assert_sound(&descent);
        assert!(found.value.objective <= found.bound.unwrap().value + 1e-6);
    }
}

#[test]
fn bad_input_is_refused_by_field() {
    for (pointer, value, field) in [
        ("/costs/0", json!(0), "game.costs[0]"),
        ("/losses/1", json!(-1), "game.losses[1]"),
        ("/losses", json!(vec![1; 501]), "game.losses"),
        ("/weights/1", json!([1]), "game.weights[1]"),
        ("/weights/1/1", json!(-1), "game.weights[1][1]"),
        ("/riskAversion", json!(-1), "game.riskAversion"),
        ("/followerNames", json!([]), "game.followerNames"),
    ] {
        assert_refused(&with(&pair(), pointer, value), field);
    }
}
