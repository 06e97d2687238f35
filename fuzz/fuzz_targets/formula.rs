//! Formulas, as each player's objective and as each player's constraint.
#![no_main]

use serde_json::json;
use stackelberg::Scenario;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for place in 0..4 {
        let mut formulas = ["a*t*q - t^2", "t <= 4", "q*(a - t - q - r)", "q + r <= 9 + t"];
        formulas[place] = text;
        let [leader, leader_rule, follower, follower_rule] = formulas;
        let variable = |name: &str| json!({"name": name, "min": 0, "max": 10});
        let game = json!({
            "kind": "formula",
            "parameters": {"a": 12, "β": 0.5},
            "leader": {"variables": [variable("t")], "maximize": leader, "constraints": [leader_rule]},
            "followers": [
                {"variables": [variable("q"), variable("r")], "maximize": follower, "constraints": [follower_rule]},
                {"variables": [variable("s")], "maximize": "s*(a - q - s)"},
            ],
        });
        match Scenario::from_json(&json!({"version": 1, "game": game}).to_string()) {
            Ok(scenario) => assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario),
            Err(error) => assert!(error.position.is_none_or(|at| at <= text.chars().count()), "{error}"),
        }
    }
});
