//! Formulas, as each player's objective, as a constraint, and as a named expression.
#![no_main]

use serde_json::json;
use stackelberg::Scenario;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for place in 0..7 {
        let mut formulas =
            ["a*t*q - t^2", "t <= 4", "q*(a - t - q - r)", "q + r <= 9 + t", "a - sum(s)", "sum(s) <= t", "s (P - i)"];
        formulas[place] = text;
        let [leader, leader_rule, follower, follower_rule, named, shared, member] = formulas;
        let variable = |name: &str| json!({"name": name, "min": 0, "max": 10});
        let game = json!({
            "kind": "formula",
            "parameters": {"a": 12, "β": 0.5},
            "define": {"P": named},
            "shared": [shared],
            "leader": {"variables": [variable("t")], "maximize": leader, "constraints": [leader_rule]},
            "followers": [
                {"variables": [variable("q"), variable("r")], "maximize": follower, "constraints": [follower_rule]},
                {"count": 3, "variables": [variable("s")], "minimize": member},
            ],
        });
        match Scenario::from_json(&json!({"version": 1, "game": game}).to_string()) {
            Ok(scenario) => assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario),
            Err(error) => assert!(error.position.is_none_or(|at| at <= text.chars().count()), "{error}"),
        }
    }
});
